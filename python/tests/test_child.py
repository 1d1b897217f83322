"""The life of the child process. A tolerance of 0 makes a solve endless."""

import contextlib
import multiprocessing
import re
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

import saddle
from saddle import _child, _frame

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses fork and /proc")


def test_ctrl_c_keeps_the_best_point(chairs):
    def interrupt(progress):
        if progress.iterations > 1000 and not sent:
            sent.append(True)
            signal.raise_signal(signal.SIGINT)

    sent = []
    s = saddle.solve(chairs, tol=0, progress=interrupt)
    assert (s.status, s.objective) == ("interrupted", pytest.approx(37))
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert saddle.solve(chairs).status == "optimal"


@pytest.mark.parametrize("delay", [0.05, 0.5])
def test_ctrl_c_is_heard_before_the_first_frame_and_after(chairs, delay):
    saddle.solve(chairs)
    threading.Timer(delay, signal.pthread_kill, [threading.get_ident(), signal.SIGINT]).start()
    assert saddle.solve(chairs, tol=0).status == "interrupted"


def test_ctrl_c_is_never_lost_in_a_loop_of_short_solves(chairs):
    solver = saddle.Solver(chairs)
    for _ in range(20):
        solver.solve()
        timer = threading.Timer(0.005, signal.pthread_kill, [threading.get_ident(), signal.SIGINT])
        with contextlib.suppress(KeyboardInterrupt):
            timer.start()
            assert any(solver.solve().status == "interrupted" for _ in range(100_000))


def test_a_callbacks_exception_ends_the_solve(chairs):
    with pytest.raises(ZeroDivisionError):
        saddle.solve(chairs, tol=0, progress=lambda _: 1 / 0)
    assert saddle.solve(chairs).status == "optimal"


def test_a_death_is_an_exception(chairs):
    def kill(_):
        for child in _child._children:
            child._process.kill()

    with pytest.raises(saddle.ChildError, match="killed by signal 9"):
        saddle.solve(chairs, tol=0, progress=kill)
    assert saddle.solve(chairs).status == "optimal"


def test_a_fault_is_not_taken_for_bad_input(chairs, monkeypatch):
    fault = _frame.Frame("error", {"message": "lp: the ordering has failed with a panic", "fault": True})
    with monkeypatch.context() as patch:
        receive = _child.Child._receive
        patch.setattr(_child.Child, "_receive", lambda child: receive(child) and fault)
        with pytest.raises(saddle.ChildError, match="the ordering has failed"):
            saddle.solve(chairs)
    assert saddle.solve(chairs).status == "optimal"


def test_a_missing_command_is_an_exception(chairs, monkeypatch, tmp_path):
    monkeypatch.setenv("SADDLE_EXECUTABLE", str(tmp_path / "absent"))
    with pytest.raises(saddle.ChildError, match="absent"):
        saddle.Solver(chairs).solve()


def largest(limit):
    return saddle.solve(saddle.Model([1], [[1]], row_upper=limit, maximize=True)).objective


def test_threads_and_forks_get_their_own_answers():
    limits = list(range(1, 50))
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(largest, limits)) == pytest.approx(limits)
    with multiprocessing.get_context("fork").Pool(3) as forks:
        assert forks.map(largest, limits) == pytest.approx(limits)
    assert largest(7) == pytest.approx(7)


def test_no_child_outlives_its_parent():
    # The fork lives on, and must not hold the child's input open.
    script = """
import os, sys, saddle
def report(_):
    if os.fork():
        print(next(iter(saddle._child._children))._process.pid, flush=True)
    sys.stdin.read()
    os._exit(0)
saddle.solve(saddle.Model([1], [[1]], 1), tol=0, progress=report)
"""
    with (
        subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as parent,
        open(f"/proc/{int(parent.stdout.readline())}/fd/1", "rb", buffering=0) as replies,
    ):
        parent.kill()
        # A child that lived on would write a few frames a second, without end.
        assert any(not replies.read(1 << 16) for _ in range(300))


def test_ctrl_c_can_raise(chairs):
    def interrupt(_):
        signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        saddle.solve(chairs, tol=0, progress=interrupt, raise_on_interrupt=True)
    with pytest.raises(KeyboardInterrupt):
        saddle.linprog([1], [[-1]], [-1], callback=interrupt, options={"tol": 0})
    assert saddle.solve(chairs).status == "optimal"


def test_an_idle_child_gives_its_memory_back():
    n = 400_000
    model = saddle.Model(np.ones(n), sparse.eye_array(n) + sparse.eye_array(n, k=1), 1)
    saddle.solve(model, max_iters=1)
    status = Path(f"/proc/{_child._idle[-1]._process.pid}/status")

    def kilobytes(key):
        return int(re.search(rf"{key}:\s*(\d+)", status.read_text())[1])

    assert any(time.sleep(0.1) or 3 * kilobytes("VmRSS") < kilobytes("VmHWM") for _ in range(300))
