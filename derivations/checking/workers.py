"""Worker processes with hard limits on time and memory. A hang or a crash costs one `open` verdict."""

import math
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from multiprocessing.connection import wait
from typing import Any

from pebble import CONSTS, ProcessExpired, ProcessPool

from derivations.checking.result import Result
from numeric.certified_sympy import certified_signs
from symbolic.errors import InputError

MEMORY_BYTES = 4 << 30
MOST_SECONDS = 86_400
_GRACE_SECONDS = 1
# python-flint leaks a little, so a worker is replaced long before that could reach its cap.
_TASKS_A_WORKER = 150
_given: list[Any] = []


class Workers:
    def __init__(self, pool: ProcessPool, seconds: float):
        self._pool, self._seconds = pool, seconds

    def submit(self, job: Callable[..., Any], *arguments: Any) -> Future[Any]:
        # Limits count processor time, so that load changes no verdict. The clock catches a job that sleeps.
        clock = 4 * self._seconds + 5
        return self._pool.schedule(
            _limited, [job, arguments, self._seconds * 1.1 + _GRACE_SECONDS], timeout=clock
        )

    def outcome(self, future: Future[Any]) -> Any:
        """What the job returned, or an `open` Result that says how it failed. Bad input is raised."""
        try:
            return future.result()
        except InputError:
            raise
        except Exception as error:
            stopped = isinstance(error, ProcessExpired) and -error.exitcode == getattr(
                signal, "SIGPROF", None
            )
            if stopped or isinstance(error, TimeoutError):
                return Result("open", f"out of time after {self._seconds:g} s", seconds=self._seconds)
            if isinstance(error, MemoryError):
                return Result("open", f"out of memory: a claim may use {MEMORY_BYTES >> 30} GB")
            if os.environ.get("DERIVATIONS_DEBUG"):
                print(getattr(error, "traceback", ""), file=sys.stderr)
            return Result("open", f"the checker failed on this claim ({type(error).__name__}: {error})")


@contextmanager
def workers(jobs: int | None, tasks: int, seconds: float, common: Any = None) -> Iterator[Workers]:
    """A pool that leaves no process behind, however the block ends. Each worker is given `common` once."""
    if jobs is not None and jobs < 1:
        raise InputError(f"The number of jobs must be at least 1, not {jobs}.")
    if not (math.isfinite(seconds) and 0 < seconds <= MOST_SECONDS):
        raise InputError(f"The time-out must be above 0 and at most {MOST_SECONDS} seconds, not {seconds:g}.")
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    method = multiprocessing.get_start_method(allow_none=True) or (
        "fork" if sys.platform == "linux" else "spawn"
    )
    CONSTS.sleep_unit = 0.03
    pool = ProcessPool(
        max(1, min(jobs or cores, tasks)),
        max_tasks=_TASKS_A_WORKER,
        initializer=_prepare,
        initargs=[common],
        context=multiprocessing.get_context(method),
    )
    try:
        yield Workers(pool, seconds)
    finally:
        pool.stop()
        pool.join()


def common_data() -> Any:
    """In a worker, what its pool was given as `common`."""
    return _given[0]


def _prepare(common: Any) -> None:
    _given[:] = [common]
    sys.unraisablehook = _ignore_interruptions
    sys.set_int_max_str_digits(0)
    threading.Thread(target=_leave_with_parent, daemon=True).start()
    if sys.platform == "linux":
        import resource

        with open("/proc/self/statm") as statistics:
            cap = int(statistics.read().split()[0]) * resource.getpagesize() + MEMORY_BYTES
        soft, hard = resource.getrlimit(resource.RLIMIT_AS)
        if soft == resource.RLIM_INFINITY or cap < soft:
            resource.setrlimit(resource.RLIMIT_AS, (cap, hard))


def _ignore_interruptions(unraisable: Any) -> None:
    """A budget may run out as a generator is freed, which cannot pass that on. Its timer will fire again."""
    if "OutOfTime" not in repr(unraisable.exc_value):
        sys.__unraisablehook__(unraisable)


def _leave_with_parent() -> None:
    parent = multiprocessing.parent_process()
    if parent is not None:
        wait([parent.sentinel])
        os._exit(1)


def _limited(job: Callable[..., Any], arguments: tuple[Any, ...], seconds: float) -> Any:
    """The timer's signal ends the process even inside a C library."""
    _set_timer(seconds)
    try:
        with certified_signs():
            return job(*arguments)
    finally:
        _set_timer(0)


def _set_timer(seconds: float) -> None:
    if hasattr(signal, "setitimer"):
        signal.signal(signal.SIGPROF, signal.SIG_DFL)
        signal.setitimer(signal.ITIMER_PROF, seconds)
