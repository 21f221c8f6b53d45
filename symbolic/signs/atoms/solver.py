"""The one place that calls z3. Its `unsat` is trusted; its models are only guesses."""

import math
import os
import signal
import threading
import time
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from queue import SimpleQueue
from typing import Any

from flint import fmpq

from symbolic.core.budget import allowance, checkpoint, on_timer, time_left

_POLL = 0.01


@dataclass(frozen=True)
class Engine:
    """A z3 tactic and its settings. Which is fastest on a problem cannot be told in advance."""

    tactic: str
    settings: tuple[tuple[str, Any], ...] = ()


CELLS = Engine("qfnra-nlsat")
LINEARISING = Engine("smt")
ENGINES = (
    CELLS,
    LINEARISING,
    *(Engine("qfnra-nlsat", (("variable_ordering_strategy", n),)) for n in (1, 3, 4, 5)),
    *(Engine("qfnra-nlsat", (("shuffle_vars", True), ("reorder", False), ("seed", n))) for n in (1, 2)),
)


@dataclass(frozen=True)
class Answer:
    unsat: bool = False
    model: dict[Hashable, Any] | None = None
    rounded: frozenset[Hashable] = field(default_factory=frozenset)
    """The variables whose values in the model are irrational."""

    @property
    def known(self) -> bool:
        return self.unsat or self.model is not None


def solve(
    assertions: Iterable[str], variables: Iterable[Hashable], seconds: float, engine: Engine = CELLS
) -> Answer:
    """Decide SMT-LIB assertions over real variables, given by number, and propositions, given by name."""
    names = {f"v{key}" if isinstance(key, int) else str(key): key for key in variables}
    script = "".join(
        f"(declare-const {name} {'Real' if isinstance(names[name], int) else 'Bool'})"
        for name in sorted(names)
    )
    script += "".join(f"(assert {text})" for text in assertions)
    checkpoint()
    with _timer_ignored():
        answer = _run(script, names, min(allowance(seconds), time_left()), engine)
    if not answer.known:
        checkpoint()
    return answer


@contextmanager
def _timer_ignored() -> Iterator[None]:
    """z3's bindings count references by hand, so a budget's exception inside them could corrupt memory."""
    if (
        time_left() == math.inf
        or not hasattr(signal, "setitimer")
        or threading.current_thread() is not threading.main_thread()
    ):
        yield
        return
    try:
        signal.signal(signal.SIGVTALRM, lambda *_: None)
        yield
    finally:
        signal.signal(signal.SIGVTALRM, on_timer)


def _run(script: str, names: dict[str, Hashable], seconds: float, engine: Engine) -> Answer:
    import z3

    solver = _tactic(engine, threading.get_ident()).solver()
    try:
        solver.from_string(script)
        verdict = _watchdog(os.getpid(), threading.get_ident()).check(solver, seconds)
        if verdict != z3.sat:
            return Answer(unsat=verdict == z3.unsat)
        model = solver.model()
        found = {names[name.name()]: model[name] for name in model if name.name() in names}
    except z3.Z3Exception as error:
        if "cancel" not in str(error):
            raise
        return Answer()
    values: dict[Hashable, Any] = {key: fmpq(0) if isinstance(key, int) else False for key in names.values()}
    rounded = frozenset(key for key, value in found.items() if isinstance(value, z3.AlgebraicNumRef))
    for key, value in found.items():
        near = value.approx(25) if key in rounded else value
        values[key] = fmpq(near.as_string()) if isinstance(key, int) else z3.is_true(near)
    return Answer(model=values, rounded=rounded)


def forget_earlier_problems() -> None:
    """What z3 solved before steers its search, so each claim starts it afresh."""
    with _timer_ignored():
        _tactic.cache_clear()
        _context.cache_clear()


@cache
def _context(thread: int) -> Any:
    import z3

    return z3.Context()


@cache
def _tactic(engine: Engine, thread: int) -> Any:
    import z3

    return z3.With(z3.Tactic(engine.tactic, _context(thread)), ctx=_context(thread), **dict(engine.settings))


class _Watchdog:
    """Interrupts a solver by processor time. z3's own time-out is by the wall clock, so it varies with load.

    One thread serves call after call, since starting one costs more than most calls do.
    """

    def __init__(self) -> None:
        self.task: tuple[Any, float] | None = None
        self.calls: SimpleQueue[None] = SimpleQueue()
        self.lock = threading.Lock()
        """Keeps the thread from being the one to free a solver, which z3 does not allow."""
        threading.Thread(target=self._watch, daemon=True).start()

    def _watch(self) -> None:
        while True:
            self.calls.get()
            while self.task is not None:
                time.sleep(_POLL)
                with self.lock:
                    if self.task is not None and time.process_time() > self.task[1]:
                        self.task[0].interrupt()

    def check(self, solver: Any, seconds: float) -> Any:
        try:
            self.task = solver, time.process_time() + seconds
            self.calls.put(None)
            return solver.check()
        finally:
            with self.lock:
                self.task = None


@cache
def _watchdog(process: int, thread: int) -> _Watchdog:
    return _Watchdog()
