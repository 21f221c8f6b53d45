"""Where the blocks of a sweep run: here, in worker processes, or on a Dask cluster."""

import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from typing import Any

from pebble import ProcessExpired

from derivations.checking.workers import workers
from symbolic.errors import InputError

Runner = Callable[[Callable[..., Any], Sequence[tuple[Any, ...]]], Iterator[Any]]
"""Yields the function's result for each tuple of arguments, in order."""

_CONNECTING_SECONDS = 10
_STAFFING_SECONDS = 60
_BLOCK_SECONDS = 3600
# Blocks are written in order, so only this many may be under way or waiting at once.
_LOCAL_WINDOW = 64
_CLUSTER_WINDOW = 256


def _windowed(
    submit: Callable[..., Any], tasks: Sequence[tuple[Any, ...]], size: int
) -> Iterator[tuple[Any, Any]]:
    """Each task with its future, in order, while later ones are kept running."""
    pending: deque[tuple[Any, Any]] = deque()
    for task in tasks:
        pending.append((task, submit(*task)))
        if len(pending) >= size:
            yield pending.popleft()
    while pending:
        yield pending.popleft()


@contextmanager
def on_this_machine(jobs: int | None, blocks: int) -> Iterator[Runner]:
    if jobs == 1 or (blocks == 1 and jobs is None):
        yield lambda function, tasks: (function(*task) for task in tasks)
        return
    with workers(jobs, blocks, _BLOCK_SECONDS) as pool:

        def run(function: Callable[..., Any], tasks: Sequence[tuple[Any, ...]]) -> Iterator[Any]:
            for task, future in _windowed(lambda *each: pool.submit(function, *each), tasks, _LOCAL_WINDOW):
                try:
                    if isinstance(future.exception(), ProcessExpired):
                        future = pool.submit(function, *task)
                    yield future.result()
                except (ProcessExpired, BrokenExecutor, TimeoutError, MemoryError) as error:
                    cause = str(error) or type(error).__name__
                    raise InputError(
                        f"A worker failed on this sweep ({cause}). Try it with --jobs 1."
                    ) from None

        yield run


@contextmanager
def on_cluster(address: str) -> Iterator[Runner]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError(
            '--scheduler needs Dask, the extra `cluster`. Run pip install "dask[distributed]".'
        ) from None
    if not address.strip():
        raise InputError("--scheduler needs the address that `dask scheduler` prints, as tcp://HOST:PORT.")
    try:
        client = Client(address, timeout=_CONNECTING_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({error!s:.100}). Check the address."
        ) from None

    def run(function: Callable[..., Any], tasks: Sequence[tuple[Any, ...]]) -> Iterator[Any]:
        try:
            for _, future in _windowed(lambda *each: client.submit(function, *each), tasks, _CLUSTER_WINDOW):
                yield _awaited(future, client, address)
        except InputError:
            raise
        except KilledWorker:
            raise InputError(
                "One block of this sweep killed every worker that tried it. See their logs."
            ) from None
        except Exception as error:
            advice = "Check that it is still up, and that its workers have this version of derivations."
            raise InputError(
                f"The cluster at {address} failed ({type(error).__name__}: {error!s:.200}). {advice}"
            ) from None

    with client:
        yield run


def _awaited(future: Any, client: Any, address: str) -> Any:
    """Dask reruns the work of a lost worker on the others, but would wait for ever if none is left."""
    staffed = time.monotonic()
    while True:
        try:
            return future.result(timeout=1)
        except TimeoutError:
            if client.nthreads():
                staffed = time.monotonic()
            elif time.monotonic() - staffed > _STAFFING_SECONDS:
                raise InputError(
                    f"The cluster at {address} has no workers. Start some with `dask worker`."
                ) from None
