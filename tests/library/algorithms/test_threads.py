"""Threads follow the usual controls, and change no bit."""

import multiprocessing
import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from threadpoolctl import ThreadpoolController, threadpool_limits

import interp
from interp._algorithms import threads
from interp.experiments import sweep
from truth import chebyshev_nodes


def work(_=None):
    x, f = chebyshev_nodes(40), np.random.default_rng(0).standard_normal((41, 9001))
    values = interp.Series(f[0, :1000])(np.linspace(-1, 1, 20001))
    return b"".join(v.tobytes() for v in (interp.factor(x).solve(f), values))


def test_any_number_of_threads_gives_the_same_bits(monkeypatch):
    results = set()
    for count in (1, 2, 5):
        monkeypatch.setattr(threads, "thread_count", lambda count=count: count)
        results.add(work())
    assert len(results) == 1


def test_callers_may_have_threads():
    with ThreadPoolExecutor(3) as pool:
        assert set(pool.map(work, range(3))) == {work()}


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
def test_a_forked_child_goes_on():
    expected = work()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(work).get(60) == expected


@pytest.mark.parametrize("name", ["OMP_NUM_THREADS", "NUMBA_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"])
def test_the_environment_limits_the_threads(monkeypatch, name):
    monkeypatch.setenv(name, "1")
    assert threads.thread_count() == 1


def test_a_blas_without_a_controller_limits_nothing(monkeypatch):
    for name in [name for name in os.environ if name.endswith("_THREADS")]:
        monkeypatch.delenv(name)
    monkeypatch.setattr(threads, "blas", lambda: ThreadpoolController().select(user_api="none"))
    monkeypatch.delattr(os, "sched_getaffinity", raising=False)  # as on macOS
    monkeypatch.setattr(os, "cpu_count", lambda: 10)
    assert threads.thread_count() == 10
    monkeypatch.setattr(os, "cpu_count", lambda: None)
    assert threads.thread_count() == 1


@pytest.fixture
def share(monkeypatch):
    """Shares 500 chunks between the caller and one helper."""
    monkeypatch.setattr(threads, "is_compiled", lambda *_: True)
    monkeypatch.setattr(threads, "thread_count", lambda: 2)
    return lambda task: threads.share(task, np.empty(16_000), 6_250_000)


@pytest.mark.parametrize("while_starting", [True, False])
def test_an_interrupt_leaves_the_helper_nothing_to_do(share, monkeypatch, while_starting):
    caller, start = threading.current_thread(), threading.Thread.start
    helpers, calls, has_returned = [], [], threading.Event()

    def started(thread):
        start(thread)
        helpers.append(thread)
        if while_starting:
            raise KeyboardInterrupt

    def chunk(some):
        if threading.current_thread() is caller:
            raise KeyboardInterrupt
        calls.append(has_returned.wait(30))

    monkeypatch.setattr(threading.Thread, "start", started)
    with pytest.raises(KeyboardInterrupt):
        share(chunk)
    has_returned.set()
    helpers[0].join()
    assert calls in ([], [True])  # the chunk at hand, for which the caller did not wait


def test_the_caller_waits_for_the_helper_and_gets_its_error(share):
    caller, has_begun, is_last = threading.current_thread(), threading.Event(), threading.Event()

    def chunk(some):
        if threading.current_thread() is not caller:
            has_begun.set()
            is_last.wait()
            time.sleep(0.05)
            raise MemoryError
        has_begun.wait()
        if some.stop == 16_000:
            is_last.set()

    with pytest.raises(MemoryError):
        share(chunk)


def test_the_caller_does_it_all_if_no_thread_can_start(share, monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    covered = []
    share(lambda some: covered.extend(range(16_000)[some]))
    assert covered == list(range(16_000))


needs_control = pytest.mark.skipif(
    not threads.blas().lib_controllers, reason="threadpoolctl cannot limit this BLAS"
)


@needs_control
def test_threadpoolctl_limits_the_threads():
    with threadpool_limits(1):
        assert threads.thread_count() == 1


@pytest.mark.slow
@pytest.mark.parametrize("jobs", [pytest.param(1, marks=needs_control), 2])
def test_sweeps_use_one_thread(jobs):
    def count(x, f):
        from interp._algorithms.threads import thread_count

        raise RuntimeError(thread_count())

    notes = sweep(n=1, methods=[], solvers=count, jobs=jobs)["note"]
    assert set(notes) == {"raised RuntimeError: 1"}
