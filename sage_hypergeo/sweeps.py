"""Ask one question of many inputs, on ipyparallel's engines, and keep the answers on disk."""

from __future__ import annotations

import os
import pickle
from collections.abc import Callable, Iterable, Iterator, Sized
from concurrent.futures import FIRST_COMPLETED, wait
from functools import partial
from hashlib import sha256
from importlib import import_module
from itertools import islice
from numbers import Number
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any, NamedTuple

from .arguments import read_natural

#: Errors that mean "this input is refused". Any other stops the sweep, since it points to a bug.
_REFUSALS = (ValueError, TypeError, ArithmeticError, NotImplementedError)


class Outcome(NamedTuple):
    """What became of one input: its ``value``, or the ``error`` that refused it (``None`` if there was none)."""

    input: Any
    value: Any
    error: str | None


def _answer(question: Callable[[Any], Any], inputs: bytes) -> bytes:
    """Run one chunk. Data travels as bytes, so that only main threads unpickle Sage's objects."""
    rows: list[tuple[Any, Any, str | None]] = []
    for item in pickle.loads(inputs):
        try:
            rows.append((item, question(item), None))
        except _REFUSALS as error:
            rows.append((item, None, f"{type(error).__name__}: {error}"))
    return pickle.dumps(rows, protocol=4)


def _store(path: Path, data: bytes) -> None:
    """Write a whole file or none."""
    unfinished = path.with_suffix(".partial")
    with unfinished.open("wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    unfinished.replace(path)


def _read(path: Path) -> list[Outcome]:
    return [Outcome(*row) for row in pickle.loads(path.read_bytes())]


def _fingerprint(value: Any) -> Any:
    """What tells one question from another: its code, and the numbers and text that it refers to."""
    if isinstance(value, partial):
        return _fingerprint((value.func, value.args, tuple(value.keywords.items())))
    if isinstance(value, FunctionType):
        named = [value.__globals__.get(name) for name in value.__code__.co_names]
        outside = [*named, *(cell.cell_contents for cell in value.__closure__ or ())]
        return _fingerprint((value.__code__, value.__defaults__, *(v for v in outside if isinstance(v, (Number, str)))))
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, _fingerprint(value.co_consts)
    if isinstance(value, tuple):
        return tuple(map(_fingerprint, value))
    return value if isinstance(value, (Number, str)) else getattr(value, "__name__", type(value).__name__)


def _claim(folder: Path, question: Callable[[Any], Any]) -> None:
    """Make sure that answers already in the folder are to this question."""
    path, mark = folder / "question.sha256", sha256(repr(_fingerprint(question)).encode()).hexdigest().encode()
    if any(folder.glob("*.pickle")) and path.exists() and path.read_bytes() != mark:
        raise ValueError(f"{folder} holds answers to another question; use a new folder, or delete {path} to keep them")
    _store(path, mark)


def sweep(
    question: Callable[[Any], Any],
    inputs: Iterable[Any],
    folder: str | os.PathLike[str],
    client: Any = None,
    *,
    chunk_size: int = 100,
    retries: int = 3,
    progress: bool = True,
) -> Iterator[Outcome]:
    r"""
    Call ``question`` on each input, and return an iterator over the outcomes, in order.

    Each chunk is written to ``folder`` as soon as it is done. A second call with the same
    folder, inputs and chunk size does only what is missing. It is refused if the code of ``question``, or a
    number that it names, has changed; a change in a function that it calls goes unnoticed.

    INPUT:

    - ``question`` -- a function of one input

    - ``inputs`` -- an iterable of picklable values, in the same order on each run

    - ``folder`` -- where the results are kept

    - ``client`` -- an ``ipyparallel.Client``, or ``None`` to work in this process

    - ``chunk_size`` -- how many inputs make one task

    - ``retries`` -- how often ipyparallel sends a chunk again, for instance after its engine died

    - ``progress`` -- whether to show a progress bar

    OUTPUT: named tuples ``(input, value, error)``. An input that raises ``ValueError``, ``TypeError``,
    ``ArithmeticError`` or ``NotImplementedError`` has the message as its ``error``, and the sweep goes on.

    EXAMPLES::

        sage: from sage_hypergeo import HypergeometricFunction as F, sweep
        sage: def question(b):
        ....:     return F([1/3, 2/3], [b]).is_algebraic()
        sage: for outcome in sweep(question, [1/2, 1, 0], tmp_dir(), progress=False):
        ....:     print(outcome.input, outcome.value, outcome.error)
        1/2 True None
        1 False None
        0 None ValueError: the parameters (1/3, 2/3) and (0,) do not define a hypergeometric function: ...
    """
    size, folder = read_natural(chunk_size, "chunk_size"), Path(folder)
    if size == 0:
        raise ValueError("chunk_size must be at least 1, not 0")
    folder.mkdir(parents=True, exist_ok=True)
    _claim(folder, question)
    total = len(inputs) if isinstance(inputs, Sized) else None
    bar = _optional("tqdm.auto").tqdm(total=total, unit=" inputs") if progress else None
    advance = (lambda _: None) if bar is None else bar.update
    paths: list[Path] = []

    def missing() -> Iterator[tuple[Path, int, bytes]]:
        source = iter(inputs)
        while chunk := list(islice(source, size)):
            path = folder / f"{size}-{len(paths):08d}.pickle"
            paths.append(path)
            stored = [outcome.input for outcome in _read(path)] if path.exists() else []
            if stored != chunk[: len(stored)]:
                raise ValueError(f"{path} holds other inputs; use a new folder, or the same inputs in the same order")
            if len(stored) == len(chunk):
                advance(len(chunk))
            else:
                yield path, len(chunk), pickle.dumps(chunk, protocol=4)

    try:
        if client is None:
            results: Any = ((path, count, _answer(question, data)) for path, count, data in missing())
        else:
            results = _on_cluster(client, question, missing(), read_natural(retries, "retries"))
        for path, count, data in results:
            _store(path, data)
            advance(count)
    finally:
        if bar is not None:
            bar.close()
    return (outcome for path in paths for outcome in _read(path))


def _optional(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError as error:
        raise ImportError(f"this sweep needs {error.name}: install sage_hypergeo with its 'sweep' extra") from error


def _answer_remotely(question: bytes, inputs: bytes) -> bytes:
    return _answer(pickle.loads(question), inputs)


def _on_cluster(
    client: Any, question: Callable[[Any], Any], chunks: Iterator[tuple[Path, int, bytes]], retries: int
) -> Iterator[tuple[Path, int, bytes]]:
    """Keep ipyparallel's scheduler supplied with a few chunks for each engine, and yield results as they come."""
    packed = _optional("cloudpickle").dumps(question)  # with the global names that it uses, if typed at the prompt
    view = client.load_balanced_view()
    view.set_flags(retries=retries)
    running: dict[Any, tuple[Path, int]] = {}
    failures: list[Exception] = []
    try:
        while True:
            for path, count, data in islice(chunks, 0 if failures else max(4 * len(client.ids) + 1 - len(running), 0)):
                running[view.apply_async(_answer_remotely, packed, data)] = path, count
            if not running:
                break
            finished: set[Any] = wait(running, timeout=5, return_when=FIRST_COMPLETED).done
            for task in finished:
                path, count = running.pop(task)
                try:
                    data = task.get()
                except Exception as error:  # the chunks in flight are still worth keeping
                    failures.append(error)
                else:
                    yield path, count, data
                    for store in (client.results, client.metadata, view.results):
                        store.pop(task.msg_ids[0], None)
            if running and not client.ids:
                raise RuntimeError("every engine has stopped; start new ones and call sweep again to resume")
    finally:
        for task in running:
            if not task.ready() and client.ids:
                view.abort(task.msg_ids, block=False)
    if failures:
        raise failures[0]
