"""Answer chunks of inputs, in this process or on ipyparallel's engines."""

from __future__ import annotations

import io
import os
import pickle
import signal
import time
import traceback
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, wait
from functools import lru_cache
from importlib import import_module
from itertools import islice
from types import ModuleType
from typing import Any, BinaryIO, NamedTuple

from sage.misc.cachefunc import CachedFunction, cached_function

from .. import limits
from .folder import Row, pack
from .identity import LruCache, is_library

Question = Callable[[Any], Any]

#: ``ipyparallel.Client``, which need not be installed.
Client = Any

#: Errors that mean "this input is refused". Any other stops the sweep, since it points to a bug.
_REFUSALS = (ValueError, TypeError, ArithmeticError, NotImplementedError)

#: How the error of an input that killed its process starts.
CRASH = "Crash: "


class Task(NamedTuple):
    """The chunk with that file name: its ``rows``, of which those at the places ``open`` still lack an answer."""

    name: str
    rows: list[Row]
    open: list[int]

    def inputs(self) -> list[bytes]:
        return [self.rows[i].input for i in self.open]


def optional(name: str) -> ModuleType:
    try:
        return import_module(name)
    except ImportError as error:
        raise ImportError(f"this sweep needs {error.name}: install sage_hypergeo with its 'sweep' extra") from error


def answer(question: Question, packed: bytes) -> Row:
    """Ask about one input. Data travels as bytes, so that only main threads unpickle Sage's objects."""
    try:
        value = question(pickle.loads(packed))
    except _REFUSALS as error:
        kind = limits.LimitExceeded if isinstance(error, limits.LimitExceeded) else type(error)
        return Row(packed, pack(None), f"{kind.__name__}: {error}")
    try:
        return Row(packed, pack(value), None)
    except Exception as error:  # each library has its own way to refuse
        raise pickle.PicklingError(f"the answer for {pickle.loads(packed)!r} cannot be stored: {error}") from error


def _answer_on_engine(question: bytes, inputs: list[bytes], bounds: dict[str, int], retries: int) -> list[Row]:
    """Work in a child process, so that an input that kills its process does not take the engine with it."""
    rows: list[Row] = []
    deaths, ask = 0, pickle.loads(question)
    while len(rows) < len(inputs):
        reader, writer = os.pipe()
        child = os.fork()
        if not child:
            os.close(reader)
            _answer_in_child(ask, inputs[len(rows) :], bounds, os.fdopen(writer, "wb"))
        os.close(writer)
        received, status = _collect(child, os.fdopen(reader, "rb"))
        if received and isinstance(received[-1], str):
            failed = pickle.loads(inputs[len(rows) + len(received) - 1])
            raise RuntimeError(f"the question failed on the input {failed!r}:\n{received[-1]}")
        rows += received
        deaths = 1 if received else deaths + 1
        if len(rows) < len(inputs) and deaths > retries:
            cause = f"signal {-status}" if status < 0 else f"exit status {status}"
            rows.append(Row(inputs[len(rows)], pack(None), f"{CRASH}this input ended its process, with {cause}"))
            deaths = 0
    return rows


def _answer_in_child(question: Question, inputs: list[bytes], bounds: dict[str, int], pipe: BinaryIO) -> None:
    """Send a row for each input, or the traceback of a bug. It never returns."""
    try:
        vars(limits).update(bounds)
        for packed in inputs:
            pipe.write(pack(answer(question, packed)))
            pipe.flush()
    except BaseException:
        pipe.write(pack(traceback.format_exc()))
        pipe.flush()
    finally:
        os._exit(0)


def _collect(child: int, pipe: BinaryIO) -> tuple[list[Any], int]:
    """All that a child sends, and its exit status."""
    received = []
    try:
        with pipe:
            while True:
                received.append(pickle.load(pipe))
    except (EOFError, pickle.UnpicklingError):
        pass
    except BaseException:  # the engine is interrupted
        os.kill(child, signal.SIGKILL)
        raise
    finally:
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    return received, status


def _by_value(question: Question, modules: list[ModuleType]) -> bytes:
    """Pickle the question with the user's code and globals as they are here, not as an engine would import them."""
    cloudpickle: Any = optional("cloudpickle")

    class Pickler(cloudpickle.CloudPickler):
        def reducer_override(self, value: Any) -> Any:
            if isinstance(value, (LruCache, CachedFunction)):  # these would travel by name
                inner = value.f if isinstance(value, CachedFunction) else value.__wrapped__
                if not is_library(inner.__module__):
                    return cached_function if isinstance(value, CachedFunction) else lru_cache, (inner,)
            return super().reducer_override(value)

    registered = cloudpickle.list_registry_pickle_by_value()
    added = [module for module in modules if module.__name__ not in registered]
    buffer = io.BytesIO()
    try:
        for module in added:
            cloudpickle.register_pickle_by_value(module)
        Pickler(buffer).dump(question)
    finally:
        for module in added:
            cloudpickle.unregister_pickle_by_value(module)
    return buffer.getvalue()


def _wait_for_engines(client: Client, seen_any: bool) -> None:
    """Return once an engine is connected. Engines may wait in a queue for hours, so time alone proves nothing."""
    started, told = time.monotonic(), False
    while not client.ids:
        launchers = list(getattr(getattr(client, "cluster", None), "engines", {}).values())
        stopped = all(launcher.state == "after" for launcher in launchers) if launchers else seen_any
        if stopped:
            raise RuntimeError("every engine has stopped; start new ones and call sweep again to resume")
        if not told and time.monotonic() > started + 10:
            warnings.warn("no engine is connected yet; the sweep waits for one", stacklevel=4)
            told = True
        time.sleep(0.2)


def on_cluster(
    client: Client, question: Question, modules: list[ModuleType], tasks: Iterator[Task], retries: int
) -> Iterator[tuple[Task, list[Row]]]:
    """Keep ipyparallel's scheduler supplied with a few chunks for each engine, and yield answers as they come."""
    lost_engine = optional("ipyparallel").EngineError
    packed, bounds = _by_value(question, modules), limits.current()
    view = client.load_balanced_view()
    view.set_flags(retries=0)  # its own retries wait for ever, once a task has failed on every engine
    waiting = [(task, 0) for task in islice(tasks, 1)]  # with the number of engines that each has lost
    running: dict[Any, tuple[Task, int]] = {}
    failures: list[Exception] = []
    seen_any = False
    try:
        while running or (waiting and not failures):
            if not running:
                _wait_for_engines(client, seen_any)
                seen_any = True
            while waiting and not failures and len(running) < 4 * len(client.ids):
                task, losses = waiting.pop()
                running[view.apply_async(_answer_on_engine, packed, task.inputs(), bounds, retries)] = task, losses
                waiting = waiting or [(task, 0) for task in islice(tasks, 1)]
            finished: set[Any] = wait(running, timeout=2, return_when=FIRST_COMPLETED).done
            for job in finished:
                task, losses = running.pop(job)
                try:
                    rows = job.get()
                except Exception as error:  # the chunks in flight are still worth keeping
                    if not isinstance(error, lost_engine) and getattr(error, "ename", "") != "EngineError":
                        failures.append(error)
                    elif losses < retries:
                        waiting.append((task, losses + 1))
                    else:
                        first = pickle.loads(task.inputs()[0])
                        failures.append(RuntimeError(f"{losses + 1} engines died on the chunk from {first!r} on"))
                else:
                    yield task, rows
                    for store in (client.results, client.metadata, view.results):
                        store.pop(job.msg_ids[0], None)
            if running and not finished:
                _wait_for_engines(client, seen_any)
    finally:
        for job in running:
            if not job.ready() and client.ids:
                view.abort(job.msg_ids, block=False)
    if failures:
        raise failures[0]
