"""A LaTeX document of one formula, whose body can be pasted into a paper."""

from collections.abc import Iterator

from sympy import Basic, Expr, Symbol, ordered

from symbolic.core.applied import Root
from symbolic.core.binding import fresh_symbol
from symbolic.core.definition import Definition
from symbolic.core.domain import REAL, Domain
from symbolic.core.special import Phi, Phi2, Phi_inv, Psi, phi
from symbolic.printing.code.plan import Sharing, one_line
from symbolic.printing.names import escape_latex, latex_name
from symbolic.printing.typeset import latex

_LEGEND = {
    (Phi, Phi_inv, Psi): r"$\Phi$ is the standard normal distribution function.",
    (phi, Psi): r"$\varphi$ is the standard normal density.",
    (Psi,): r"$\Psi = \Phi/\varphi$.",
    (Phi2,): r"$\Phi_2(s, t, \rho)$ is the bivariate standard normal distribution function.",
}


def _roots(node: Basic) -> dict[str, Root]:
    """Each function that is defined by an equation, at its own parameters."""
    found = {}
    for root in ordered(node.atoms(Root)):
        found[root.name] = root(*root.parameters)
        found |= _roots(found[root.name].problem)
    return found


def _range(symbol: Symbol, domain: Domain) -> str:
    if domain == REAL:
        return f"${latex(symbol)}$ real"
    opening, closing = "[" if domain.low_closed else "(", "]" if domain.high_closed else ")"
    return rf"${latex(symbol)} \in {opening}{latex(domain.low)}, {latex(domain.high)}{closing}$"


def _left_side(definition: Definition) -> str:
    """A derivative is named as in dcdf_drho, and typeset as a derivative."""
    name, operators = definition.name, ""
    for _ in range(definition.source.count("derivative in ")):
        for symbol in sorted(definition.domains, key=lambda each: -len(each.name)):
            if name.startswith("d") and name.endswith(f"_d{symbol}"):
                name = name[1:].removesuffix(f"_d{symbol}")
                operators += rf"\frac{{\partial}}{{\partial {latex(symbol)}}} "
                break
    return operators + latex_name(name)


def _equations(definition: Definition) -> Iterator[str]:
    """The formula, then the parts that were given a letter to keep it on the page."""
    letters: dict[Expr, Symbol] = {}
    taken = {Symbol(name, real=True) for s in definition.expr.atoms(Symbol) for name in (s.name, "u")}
    taken |= set(definition.domains)
    parts = []
    for part in Sharing([definition.expr], shortest=12, longest=60).steps(definition.expr):
        written = latex(part.xreplace(letters))
        letters[part] = fresh_symbol("u", taken | set(letters.values()))
        parts.append(f"{latex(letters[part])} &= {written}")
    yield f"{_left_side(definition)} &= {latex(definition.expr.xreplace(letters))}"
    yield from parts


def latex_page(definition: Definition) -> str:
    roots = _roots(definition.expr)
    for condition in definition.conditions:
        roots |= _roots(condition.formula)
    lines = [rf"\noindent{{}}{escape_latex(one_line(definition.source or definition.name))}"]
    lines += [r"\begin{align*}", " \\\\\n".join(_equations(definition)), r"\end{align*}"]
    if definition.domains:
        lines.append(f"for {', '.join(_range(*pair) for pair in definition.domains.items())}.")
    for condition in definition.conditions:
        lines += ["It needs", rf"\[ {latex(condition.formula)}. \]"]
    for root in roots.values():
        body, unknown, low, high = map(latex, root.problem.args[:4])
        arguments = ", ".join(map(latex, root.parameters))
        function = latex(root) + (f"({arguments})" if arguments else "")
        lines += [rf"${function}$ is the one ${unknown} \in ({low}, {high})$ at which", rf"\[ {body} = 0. \]"]
    shown = [
        definition.expr,
        *(c.formula for c in definition.conditions),
        *(r.problem for r in roots.values()),
    ]
    lines += [words for functions, words in _LEGEND.items() if any(node.has(*functions) for node in shown)]
    preamble = [r"\documentclass{article}", r"\usepackage{amsmath}", r"\begin{document}"]
    return "\n".join([*preamble, *lines, r"\end{document}"]) + "\n"
