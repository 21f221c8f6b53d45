"""Checking many claims in parallel, each after the claims that it uses."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Future
from queue import SimpleQueue
from typing import Any

from derivations.authoring.claims import Claim
from derivations.checking.claim import check_claim
from derivations.checking.result import Result
from derivations.checking.workers import common_data, workers
from symbolic.errors import InputError, unknown_name

DEFAULT_SECONDS = 60.0

Batch = tuple[Mapping[str, Claim], Sequence[str]]
"""One derivation's claims, and the ids to check."""


def matching(claims: Iterable[str], id: str) -> list[str]:
    """The claim with this id, and its parts."""
    return [name for name in claims if name == id or name.startswith(f"{id}/")]


def selected(claims: Mapping[str, Claim], ids: Sequence[str]) -> list[str]:
    for id in ids:
        if not matching(claims, id):
            raise unknown_name("claim", id, claims)
    wanted = {name for id in ids for name in matching(claims, id)}
    return [name for name in claims if name in wanted or not ids]


def with_lemmas(claims: Mapping[str, Claim], ids: Sequence[str]) -> list[str]:
    """The ids, and those of all the claims they rest on, in the order stated."""
    needed = set(ids)
    for id in reversed(list(claims)):
        if id in needed:
            needed.update(claims[id].lemmas)
    return [id for id in claims if id in needed]


def check_claims(
    batches: Sequence[Batch], jobs: int | None, seconds: float, typeset: bool = False
) -> Iterator[tuple[int, Claim, Result]]:
    """Yield (batch number, claim, result) as each finishes, for the lemmas of the claims asked for too."""
    waiting = [(n, claims[id]) for n, (claims, ids) in enumerate(batches) for id in with_lemmas(claims, ids)]
    verdicts: dict[tuple[int, str], str] = {}
    running: dict[Future[Any], tuple[int, Claim]] = {}
    finished: SimpleQueue[Future[Any]] = SimpleQueue()
    with workers(jobs, len(waiting), seconds, [dict(claims) for claims, _ in batches]) as pool:
        while waiting or running:
            ready = [(n, claim) for n, claim in waiting if all((n, id) in verdicts for id in claim.lemmas)]
            waiting = [entry for entry in waiting if entry not in ready]
            for n, claim in ready:
                proved = [id for id in claim.lemmas if verdicts[n, id] == "proved"]
                future = pool.submit(_check, n, claim.id, proved, seconds, typeset)
                running[future] = n, claim
                future.add_done_callback(finished.put)
            future = finished.get()
            n, claim = running.pop(future)
            result = _outcome(pool, future)
            verdicts[n, claim.id] = result.verdict
            yield n, claim, result


def _outcome(pool: Any, future: Future[Any]) -> Result:
    try:
        return pool.outcome(future)
    except InputError as error:
        return Result("open", str(error))


def _check(batch: int, id: str, proved: Sequence[str], seconds: float, typeset: bool) -> Result:
    claims = common_data()[batch]
    return check_claim(claims[id], {lemma: claims[lemma] for lemma in proved}, seconds, typeset)
