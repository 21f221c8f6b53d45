from random import Random

import pytest
from flint import fmpq

from symbolic.algebra.knowledge import ANY, MINUS, NOT_MINUS, PLUS, Knowledge, sign_of
from symbolic.algebra.polynomials import RING, Ratio, Unwieldy, combination, factors, rewritten, terms
from symbolic.signs.atoms.clauses import value_at

x, y, z = (Ratio(RING.gen(n)) for n in (0, 17, 200))


def random_polynomial(rng):
    total = Ratio.of(rng.randint(-2, 2))
    for _ in range(rng.randint(1, 3)):
        total += rng.choice((x, y, z)) * rng.choice((x, y, z, Ratio.of(1), Ratio.of(1))) * rng.randint(-2, 2)
    return total


def test_ratios_are_in_lowest_terms():
    assert (x * x - y * y) / (x * 2 + y * 2) == (x - y) / 2
    assert x / (x + 1) + Ratio.of(1) / (x + 1) == 1


def test_terms_and_factors_keep_their_generators():
    assert terms((y**3 * z * fmpq(-1, 2) + 4).top) == [(fmpq(-1, 2), ((17, 3), (200, 1))), (4, ())]
    unit, parts = factors(((y - z) ** 2 * (z * 2 + 1) * x).top)
    assert unit == 2
    assert {(Ratio(part), n) for part, n in parts} == {(x, 1), (y - z, 2), (z + fmpq(1, 2), 1)}


def test_a_power_is_rewritten():
    assert rewritten((x**5 + x**2 + x).top, 0, 2, y / z) == x * (y / z) ** 2 + y / z + x


def test_combinations():
    assert combination({"a": 1, "b": 3}, [{"a": 2}, {"a": 2, "b": 2}]) == [-1, fmpq(3, 2)]
    assert combination({"a": 1, "b": 3}, [{"a": 1, "b": 1}]) is None


def test_an_explosive_power_is_refused():
    with pytest.raises(Unwieldy):
        (x + y + z + 1) ** 400


def test_closed_ends_allow_zero():
    for low, expected in ((PLUS, PLUS), (NOT_MINUS, NOT_MINUS)):
        known = Knowledge()
        known.learn(x, low)
        known.learn(x - 1, MINUS)
        known.learn(y, PLUS)
        assert known.signs(x * y * 2 - x * x * y + x**3) == expected
        assert known.signs(x * 2 - 1) == ANY


def test_no_sign_found_is_broken_at_a_point_that_meets_what_was_learnt():
    rng, decided = Random(1), 0
    for _ in range(250):
        point = {n: fmpq(rng.randint(-2, 4), 2) for n in (0, 17, 200)}
        known = Knowledge()
        facts = [v - fmpq(rng.randint(-2, 4), 2) for v in (x, y, z) * 2] + [
            random_polynomial(rng) for _ in range(2)
        ]
        for fact in facts:
            known.learn(fact, sign_of(value_at(fact.top, point)) | rng.choice([frozenset(), frozenset({0})]))
        known.propagate()
        for value in [
            *facts,
            x,
            y,
            z - 1,
            *(random_polynomial(rng) * random_polynomial(rng) for _ in range(4)),
        ]:
            signs = known.signs(value)
            assert sign_of(value_at(value.top, point)) <= signs
            decided += signs != ANY
    assert decided > 2000
