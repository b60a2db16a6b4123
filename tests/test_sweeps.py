"""Sweeps, in this process and on a real local cluster."""

import os
import signal
import sys
from functools import partial
from pathlib import Path

import ipyparallel
import pytest
import sage.all
from sage.all import QQ
from sage.misc.verbose import set_verbose

from sage_hypergeo import HypergeometricFunction as F
from sage_hypergeo import sweep

INPUTS = [QQ(k) / 6 for k in range(-12, 48)]


def question(b):
    h = F(["1/3", "2/3"], [b])
    return h, h.good_reduction_primes()


def check(outcomes):
    outcomes = list(outcomes)
    assert [outcome.input for outcome in outcomes] == INPUTS
    for b, value, error in outcomes:
        if b in (-2, -1, 0):
            assert value is None and error.startswith("ValueError") and f"bottom parameter {b}" in error
        else:
            assert (value, error) == (question(b), None)


def test_a_stopped_sweep_resumes(tmp_path, capsys):
    asked = []

    def stopping(b):
        if len(asked) == 25:
            asked.append(None)
            raise KeyboardInterrupt
        asked.append(b)
        return question(b)

    with pytest.raises(KeyboardInterrupt):
        sweep(stopping, INPUTS, tmp_path, chunk_size=10)
    check(sweep(stopping, iter(INPUTS), tmp_path, chunk_size=10))
    assert asked[26:] == INPUTS[20:] and "20/60" in capsys.readouterr().err


def test_other_inputs_are_not_mistaken_for_the_stored_ones(tmp_path):
    sweep(question, INPUTS[:15], tmp_path, chunk_size=10, progress=False)
    check(sweep(question, INPUTS, tmp_path, chunk_size=10, progress=False))
    check(sweep(question, INPUTS, tmp_path, chunk_size=20, progress=False))
    with pytest.raises(ValueError, match="holds other inputs"):
        sweep(question, INPUTS[::-1], tmp_path, chunk_size=10, progress=False)


def test_another_question_is_not_given_the_stored_answers(tmp_path):
    def at(p):
        return lambda b: F(["1/3"], [b]).valuation(p)

    first = list(sweep(at(QQ(5)), [1, 2], tmp_path, progress=False))
    assert list(sweep(at(QQ(5)), [1, 2], tmp_path, progress=False)) == first
    for other in (at(QQ(7)), question, partial(pow, 2)):
        with pytest.raises(ValueError, match="another question"):
            sweep(other, [1, 2], tmp_path, progress=False)


def deadly_question(b):
    """Kill the engine that first meets one of the inputs."""
    mark = Path(os.environ["SWEEP_TEST_MARK"])
    if b == 3 and not mark.exists():
        mark.touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return question(b)


def test_an_engine_dies_and_no_result_is_lost(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    monkeypatch.setenv("SWEEP_TEST_MARK", str(tmp_path / "killed"))
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(filter(None, sys.path)))
    cluster = ipyparallel.Cluster(
        n=2, controller_ip="127.0.0.1", controller_args=["--ping=1000", "--HeartMonitor.max_heartmonitor_misses=5"]
    )
    with cluster as client:
        check(sweep(deadly_question, INPUTS, tmp_path / "results", client, chunk_size=5))
        assert (tmp_path / "killed").exists() and len(client.ids) == 1
        # A function typed at the prompt has no module that the engines could import.
        prompt = {**vars(sage.all), "__name__": "__main__", "F": F, "p": 7}
        typed = eval("lambda k: F([1 / QQ(k)], [])(Qp(p, 2)(p)).lift() + catalan_number(k)", prompt)
        outcomes = sweep(typed, [0, 1, 2], tmp_path / "more", client)
        assert [outcome.value for outcome in outcomes] == [None, typed(1), typed(2)]


def test_long_calls_report_progress(capsys):
    set_verbose(1)
    try:
        (F(["1/9", "4/9", "5/9"], ["1/3", 1]) % 19).annihilating_ore_polynomial()
    finally:
        set_verbose(0)
    assert "annihilator: power 2 of 2" in capsys.readouterr().out
