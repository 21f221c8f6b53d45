from itertools import product
from pathlib import Path
from random import Random

import pytest
from sympy import Rational, S, pi

from numeric.balls import truth
from symbolic.core.goal import Goal
from symbolic.signs.atoms import axioms

LANDMARKS = [S.Zero, S.One, S.NegativeOne, S.Half, Rational(1, 10**9), Rational(-7), Rational(30)]
TURNS = [n * pi / 2 + offset for n in range(-4, 5) for offset in (Rational(1, 1000), Rational(-1, 1000))]


def points(symbols, trigonometric):
    rng = Random(0)
    if len(symbols) <= 2:
        yield from product(LANDMARKS + TURNS * trigonometric, repeat=len(symbols))
    for _ in range(60):
        yield tuple(Rational(rng.randint(-999, 999), rng.choice([150, 1000])) for _ in symbols)


@pytest.mark.parametrize("axiom", [*axioms.AXIOMS, *axioms.LEMMAS], ids=lambda axiom: axiom.name)
def test_against_ball_arithmetic(axiom):
    symbols = sorted(axiom.formula.free_symbols, key=str)
    trigonometric = axiom.term.func.__name__ in ("sin", "cos")
    found = [
        truth(axiom.formula.at(dict(zip(symbols, point, strict=True))), {})
        for point in points(symbols, trigonometric)
    ]
    assert False not in found
    assert found.count(True) > 0.9 * len(found)


@pytest.mark.parametrize("position", range(len(axioms.LEMMAS)), ids=[lemma.name for lemma in axioms.LEMMAS])
def test_each_lemma_follows_from_those_before_it(position, proves, monkeypatch):
    lemma = axioms.LEMMAS[position]
    monkeypatch.setattr(axioms, "LEMMAS", axioms.LEMMAS[:position])
    assert proves(Goal(lemma.formula))


def test_the_manual_lists_them_all():
    manual = (Path(__file__).parents[3] / "docs" / "methods.md").read_text(encoding="utf-8")
    assert [axiom.name for axiom in (*axioms.AXIOMS, *axioms.LEMMAS) if axiom.name not in manual] == []
