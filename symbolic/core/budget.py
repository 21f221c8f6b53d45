"""Nested budgets of processor time, so that a busy machine changes no verdict."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

# The timer repeats because it may come at a bad moment, and a C callback can swallow the exception.
_TICK = 0.02


class OutOfTime(BaseException):
    """Not an Exception, so that no `except Exception` in a library hides it."""


class _Deadlines(threading.local):
    current = math.inf
    patience = 1.0


_deadlines = _Deadlines()


def time_left() -> float:
    return _deadlines.current - time.process_time()


def allowance(seconds: float) -> float:
    """The time for a try that is meant to be brief."""
    return seconds * _deadlines.patience


@contextmanager
def patience(factor: float) -> Iterator[None]:
    """Lengthen the brief tries, so that a proof which just missed one is not lost to a slow moment."""
    outer, _deadlines.patience = _deadlines.patience, factor
    try:
        yield
    finally:
        _deadlines.patience = outer


def checkpoint() -> None:
    """Stop if the budget is spent. Long loops call it for platforms that have no timer signal."""
    if time_left() <= 0:
        raise OutOfTime


def on_timer(_: int, frame: FrameType | None) -> None:
    """Interrupt the work, but never a destructor or a budget's own bookkeeping."""
    if time_left() > 0:
        return
    while frame is not None:
        if frame.f_code.co_name == "__del__" or frame.f_code in _BOOKKEEPING:
            return
        frame = frame.f_back
    raise OutOfTime


def _set_deadline(deadline: float) -> None:
    _deadlines.current = deadline
    if hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread():
        if deadline == math.inf:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        else:
            signal.signal(signal.SIGVTALRM, on_timer)
            signal.setitimer(signal.ITIMER_VIRTUAL, max(time_left(), 0) + _TICK / 4, _TICK)


class budget:
    """Run the block for at most `seconds`, then abandon it and go on. An outer budget still binds.

    It is no generator, since one that is interrupted as it ends would restore a stale deadline when freed.
    """

    def __init__(self, seconds: float):
        self._seconds = seconds

    def __enter__(self) -> None:
        # Each new budget restarts the timer, so a run of brief ones could outlast an outer deadline.
        checkpoint()
        self._outer = _deadlines.current
        self._deadline = min(self._outer, time.process_time() + self._seconds)
        _set_deadline(self._deadline)

    def __exit__(self, kind: Any, error: BaseException | None, traceback: Any) -> bool:
        _set_deadline(self._outer)
        # C libraries wrap the interruption in errors of their own.
        wrapped = isinstance(error, Exception) and time.process_time() >= self._deadline
        if not (wrapped or isinstance(error, OutOfTime)):
            return False
        checkpoint()
        return True


_BOOKKEEPING = (budget.__enter__.__code__, budget.__exit__.__code__)
