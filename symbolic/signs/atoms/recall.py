"""Lemmas looked up by their factors, which is far quicker than handing them to the solver."""

from sympy import exp

from symbolic.algebra.knowledge import PLUS
from symbolic.algebra.polynomials import Ratio, support
from symbolic.algebra.reading import Reader
from symbolic.core.logic import Compare
from symbolic.core.special import Phi, phi
from symbolic.signs.atoms import axioms


def recall_lemmas(reader: Reader, value: Ratio) -> list[str]:
    """Learn the lemmas that settle a factor of the value, and return their names."""
    used = []
    for part, _ in reader.knowledge.undecided(value)[1]:
        atoms = [reader.atoms[index] for index in support(part)]
        uses = [use for use in reader.applications if use.head is Phi and use.value.support <= support(part)]
        if len(uses) != 1 or not any(isinstance(atom, phi | exp) for atom in atoms):
            continue
        (u,), mass = uses[0].arguments, uses[0].value
        for given in ({axioms.u: u, Phi(axioms.u): mass}, {axioms.u: -u, Phi(axioms.u): -mass + 1}):
            for lemma in axioms.LEMMAS:
                if (
                    not lemma.about_pair
                    and isinstance(lemma.formula, Compare)
                    and lemma.formula.op == ">"
                    and len(reader.signs(Ratio(part))) > 1
                ):
                    reader.learn(reader.read_guarded(lemma.formula.difference, given), PLUS)
                    used += [lemma.name] if len(reader.signs(Ratio(part))) == 1 else []
    return used
