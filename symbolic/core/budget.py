"""Nested budgets of processor time, so that a busy machine changes no verdict."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

# The timer repeats because a destructor or a C callback can swallow the exception.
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


def checkpoint(*_: Any) -> None:
    """Stop if the budget is spent. Long loops call it for platforms that have no timer signal."""
    if time_left() <= 0:
        raise OutOfTime


def _set_deadline(deadline: float) -> None:
    _deadlines.current = deadline
    if hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread():
        if deadline == math.inf:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        else:
            signal.signal(signal.SIGVTALRM, checkpoint)
            signal.setitimer(signal.ITIMER_VIRTUAL, max(time_left(), 0) + _TICK / 4, _TICK)


@contextmanager
def budget(seconds: float) -> Iterator[None]:
    """Run the block for at most `seconds`, then abandon it and go on. An outer budget still binds."""
    outer = _deadlines.current
    deadline = min(outer, time.process_time() + seconds)
    try:
        try:
            _set_deadline(deadline)
            yield
        finally:
            _deadlines.current = outer
    except OutOfTime:
        checkpoint()
    except Exception:
        # C libraries wrap the interruption in errors of their own.
        if time.process_time() < deadline:
            raise
        checkpoint()
    finally:
        _set_deadline(outer)
