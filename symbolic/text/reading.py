"""The entry points: a whole problem, a formula, an expression, a domain, a number."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from sympy import Basic, Expr, Rational, S, Symbol
from sympy.core.evalf import PrecisionExhausted

from symbolic.core.binding import real_symbol
from symbolic.core.budget import budget
from symbolic.core.domain import REAL, Domain
from symbolic.core.goal import Goal, Problem, Requirement
from symbolic.core.logic import MIRROR, SIGNS, AllOf, AnyOf, Compare, Formula, conjuncts
from symbolic.core.shapes import Limit
from symbolic.definedness import Collector
from symbolic.errors import InputError
from symbolic.evident import evident_signs
from symbolic.real import NoValue
from symbolic.text import sizes
from symbolic.text.formulas import Builder
from symbolic.text.roles import names_used
from symbolic.text.scanner import is_latex, scan
from symbolic.text.source import Source, Vocabulary
from symbolic.text.spellings import FUNCTION_NAMES
from symbolic.text.syntax import kind_of, parse_tree
from symbolic.text.tokens import Token

_PLAIN_DECIMAL = re.compile(r"-?(?:0|[1-9][0-9]{0,200})(?:\.[0-9]{1,200})?(?:[eE][-+]?[0-9]{1,3})?")
_KIN_OF_PI = frozenset({"sin", "cos", "tan", "atan", "erf", "erfc", "Phi", "phi", "Psi", "Phi2"})


@dataclass(frozen=True)
class Reading:
    problem: Problem
    remarks: tuple[str, ...] = ()
    """The reading taken wherever the notation allowed more than one."""


@dataclass(frozen=True)
class Parsed:
    """A formula or an expression, and what must hold for it, as it was written, to have a value."""

    value: Any
    requirements: tuple[Requirement, ...] = ()
    remarks: tuple[str, ...] = ()


@contextmanager
def _within_limits() -> Iterator[None]:
    """A last defence, for work that the limits on size did not foresee."""
    finished = False
    try:
        with budget(sizes.MAX_SECONDS):
            yield
            finished = True
    except RecursionError:
        raise InputError(sizes.TOO_DEEP) from None
    except (OverflowError, MemoryError):
        raise InputError("A number in this text is too large to work with. Take logarithms.") from None
    if not finished:
        raise InputError(
            f"Reading this text took over {sizes.MAX_SECONDS} seconds, which is the limit. Simplify it."
        )


def _scanned(texts: Sequence[str], vocabulary: Vocabulary) -> list[tuple[Source, list[Token]]]:
    """Typed texts go first, so that a name such as PD is known by the time LaTeX would split it."""
    scanned = {}
    for text in sorted(dict.fromkeys(texts), key=is_latex):
        source = Source(text, vocabulary)
        scanned[text] = source, scan(source)
        vocabulary.used |= names_used(scanned[text][1])
    return [scanned[text] for text in texts]


def _real(node: Basic, source: Source) -> Any:
    if node.has(S.ImaginaryUnit, S.ComplexInfinity, S.NaN):
        raise source.error(
            "This has no real value: look for a root, a logarithm or a power of a negative number.", 0
        )
    return node


def _formula(source: Source, tokens: list[Token], collector: Collector) -> Formula:
    return _real(Builder(source, collector).formula(parse_tree(tokens, source)), source)


def _single(source: Source, tokens: list[Token]) -> Any:
    tree = parse_tree(tokens, source)
    if len(tree.children) > 1:
        message = "Did not expect a comma here. Write 0.5 and 1000, not 0,5 or 1,000."
        raise source.error(message, tree.children[1].start_pos)  # type: ignore[union-attr]
    return tree.children[0]


def parse_formula(text: str, names: Iterable[str] = ()) -> Parsed:
    """Read a statement. `names` are taken as declared variables, whatever else they could mean."""
    vocabulary, collector = Vocabulary(set(names)), Collector()
    with _within_limits():
        value = _formula(*_scanned([text], vocabulary)[0], collector)
    return Parsed(value, collector.requirements, tuple(vocabulary.remarks))


def parse_expression(text: str, names: Iterable[str] = ()) -> Parsed:
    """Read an expression, oo or -oo. `names` are taken as declared variables."""
    vocabulary, collector = Vocabulary(set(names)), Collector()
    with _within_limits():
        source, tokens = _scanned([text], vocabulary)[0]
        value = _real(Builder(source, collector).extended(_single(source, tokens)), source)
    return Parsed(value, collector.requirements, tuple(vocabulary.remarks))


def parse_name(text: str) -> str:
    r"""The plain spelling of a name: sigma_T for σ_T or $\sigma_T$."""
    source = Source(text, Vocabulary({text.strip()} - {"and", "or", "not"}))
    tokens = scan(source, declaring=True)
    if [each.type for each in tokens] != ["NAME"]:
        raise source.error("Expected a name: a letter, then letters, digits and subscripts.", 0)
    return tokens[0].value


def _clear_sign(constant: Expr) -> int | None:
    """Only ever used to refuse input, when it is None or the wrong one."""
    if len(signs := evident_signs(constant)) == 1:
        return min(signs)
    try:
        value = constant.evalf(30, strict=True)
    except PrecisionExhausted:
        return None
    return (1 if value > 0 else -1) if value.is_Float and value else None


def _clearly_holds(condition: Formula) -> bool:
    if isinstance(condition, AllOf | AnyOf):
        return (all if isinstance(condition, AllOf) else any)(map(_clearly_holds, condition.args))
    return isinstance(condition, Compare) and _clear_sign(condition.difference) in SIGNS[condition.op]


def _check_constant(values: Iterable[Expr], requirements: Iterable[Requirement], text: str) -> None:
    shown = Source(text, Vocabulary()).excerpt(0, len(text))
    for value in values:
        if value.free_symbols:
            raise InputError(
                f"'{shown}' holds a name where a number is needed, such as 0.05, 5%, 1e-3 or 1/3."
            )
        if value.has(NoValue):
            raise InputError(f"'{shown}' has no real value.")
    for requirement in requirements:
        if not _clearly_holds(requirement.condition):
            raise InputError(f"'{shown}' may have no real value, because of {requirement.subexpression}.")


def parse_number(text: str) -> Expr:
    """An exact real constant: 0.05, 5%, 1e-3, 1/3, sqrt(2)."""
    if _PLAIN_DECIMAL.fullmatch(text):
        return Rational(*Decimal(text).as_integer_ratio())
    parsed = parse_expression(text)
    if parsed.value in (S.Infinity, S.NegativeInfinity):
        raise InputError(f"'{text.strip()}' is not a finite number.")
    with _within_limits():
        _check_constant([parsed.value], parsed.requirements, text)
    return parsed.value


def _nonempty(domain: Domain, text: str) -> Domain:
    if domain.low is S.NegativeInfinity or domain.high is S.Infinity:
        return domain
    width = _clear_sign(domain.high - domain.low)
    if width == 1 or (width == 0 and domain.low_closed and domain.high_closed):
        return domain
    shown = Source(text, Vocabulary()).excerpt(0, len(text))
    raise InputError(f"No number lies in '{shown}'. Its lower end must be clearly below its upper end.")


def parse_domain(text: str) -> Domain:
    """An interval with constant ends, such as (0, 1] or [0, oo); or `real`."""
    collector = Collector()
    with _within_limits():
        source, tokens = _scanned([text], Vocabulary())[0]
        domain = Domain(*Builder(source, collector).interval(_single(source, tokens)))
        _check_constant([domain.low, domain.high], collector.requirements, text)
        return _nonempty(domain, text)


def _clauses(tokens: list[Token], joints: tuple[str, ...] = ("COMMA", "AND", "COLUMN")) -> list[list[Token]]:
    """What stands between the joints that are in no bracket."""
    clauses: list[list[Token]] = [[]]
    depth = 0
    for each in tokens:
        depth += {"OPEN": 1, "CASES": 1, "CLOSE": -1, "END_CASES": -1}.get(each.type, 0)
        if each.type in joints and depth == 0:
            clauses.append([])
        else:
            clauses[-1].append(each)
    return clauses


def _declared_names(tokens: list[Token]) -> list[str]:
    """In `0 < x < pi` only x is declared; in `pi > 0`, pi is."""
    used = names_used(tokens)
    kinds = ["START", *(each.type for each in tokens), "END"]
    names = [
        (each.value, kinds[n + 2] == "IN")
        for n, each in enumerate(tokens)
        if each.type == "NAME"
        and kinds[n] != "IN"
        and (each.value in used or kinds[n + 2] in ("IN", "RELATION"))
    ]
    others = [name for name, subject in names if subject or name not in ("e", "pi")]
    return others or [name for name, _ in names[:1]]


def _bound_of(part: Formula) -> tuple[Symbol, dict[str, Any]] | None:
    """The symbol and the end of its Domain that a comparison with a constant sets."""
    if not isinstance(part, Compare) or part.op in ("==", "!="):
        return None
    for symbol, op, end in ((part.left, part.op, part.right), (part.right, MIRROR[part.op], part.left)):
        if symbol.is_Symbol and end.is_number:
            side = "low" if op.startswith(">") else "high"
            return symbol, {side: end, f"{side}_closed": op.endswith("=")}
    return None


def _declare(
    source: Source, tokens: list[Token], domains: dict[Symbol, Domain], collector: Collector
) -> list[Formula]:
    """Add constant bounds to the domains, and return what else the declaration says."""
    if all(kind_of(item) == "NAME" for item in parse_tree(tokens, source).children[::2]):
        return []
    before = len(collector.requirements)
    parts = conjuncts(_formula(source, tokens, collector))
    # An end whose existence is in doubt is safe only as a hypothesis, which guards no more than follows it.
    plain = len(collector.requirements) == before
    rest = []
    for part in parts:
        symbol, end = (_bound_of(part) if plain else None) or (None, {})
        domain = domains.get(symbol, REAL)
        if symbol is not None and all(getattr(domain, key) == getattr(REAL, key) for key in end):
            domains[symbol] = _nonempty(replace(domain, **end), source.text)
        else:
            rest.append(part)
    return rest


def _declare_constants_assumed(assumptions: list[tuple[Source, list[Token]]], vocabulary: Vocabulary) -> None:
    """Nobody assumes `e > 0` of Euler's number."""
    clauses = [clause for _, tokens in assumptions for clause in _clauses(tokens)]
    for clause in clauses:
        names = {each.value for each in clause if each.type == "NAME"}
        if names in ({"e"}, {"pi"}) and not names <= vocabulary.declared:
            vocabulary.declared |= names
            vocabulary.remark(f"Read {min(names)} as a variable, since an assumption is about it alone.")


def _note_pi(texts: list[list[Token]], vocabulary: Vocabulary) -> None:
    """Away from angles and the normal density, pi is as often a profit, a probability or inflation."""
    names = {each.value for tokens in texts for each in tokens if each.type == "NAME"}
    functions = {FUNCTION_NAMES[name] for name in names & FUNCTION_NAMES.keys()}
    variables = names - {"pi", "e"} - FUNCTION_NAMES.keys()
    if "pi" in names - vocabulary.declared and variables and not functions & _KIN_OF_PI:
        vocabulary.remark("Read pi as 3.141... To make it a variable, declare it.")


def parse_problem(
    claim: str, variables: Sequence[str] | Mapping[str, str] = (), assumptions: Sequence[str] = ()
) -> Reading:
    """Read a claim with its declarations and assumptions. A name that is not declared is real.

    Variables are texts such as "x in (0, 1]" and "0 < rho < 1", or a mapping from names to domains.
    """
    vocabulary, collector = Vocabulary(), Collector()
    domains: dict[Symbol, Domain] = {}
    hypotheses: list[Formula] = []

    def assume(parts: Iterable[Formula]) -> None:
        for part in parts:
            hypotheses.append(part)
            collector.assume(part)

    with _within_limits():
        declarations = []
        if isinstance(variables, Mapping):
            domains = _mapped_domains(variables)
        else:
            for text in variables:
                source = Source(text, vocabulary)
                declarations.append((source, scan(source, declaring=True)))
                for clause in _clauses(declarations[-1][1]):
                    domains |= {real_symbol(name): REAL for name in _declared_names(clause)}
        vocabulary.declared |= {symbol.name for symbol in domains}
        *assumed, claimed = _scanned([*assumptions, claim], vocabulary)
        _declare_constants_assumed(assumed, vocabulary)
        for source, tokens in declarations:
            assume(_declare(source, tokens, domains, collector))
        for source, tokens in assumed:
            assume(conjuncts(_formula(source, tokens, collector)))
        goal = Goal(_formula(*claimed, collector), domains, tuple(hypotheses))
        _note_scopes(goal.claim, claimed[1], vocabulary)
        texts = [tokens for _, tokens in (*assumed, claimed)]
        _note_unused(goal, vocabulary, texts)
        _note_pi(texts, vocabulary)
    return Reading(Problem(goal, collector.requirements), tuple(vocabulary.remarks))


def _mapped_domains(variables: Mapping[str, str]) -> dict[Symbol, Domain]:
    domains = {}
    for name, text in variables.items():
        symbol = real_symbol(parse_name(name))
        if symbol in domains:
            raise InputError(f"{symbol} is declared twice, in two spellings. Keep one.")
        try:
            domains[symbol] = parse_domain(text)
        except InputError as error:
            raise InputError(f"In the domain of {symbol}: {error}") from None
    return domains


def _note_scopes(claim: Formula, tokens: list[Token], vocabulary: Vocabulary) -> None:
    """Where a manuscript's reader could take a part of the claim to reach further than it does."""
    for name in sorted(map(str, {limit.variable for limit in claim.atoms(Limit)} & claim.free_symbols)):
        vocabulary.remark(f"{name} also stands outside its limit, where it is a free variable.")
    if len(_clauses(tokens, ("COMMA",))) > 1:
        vocabulary.remark("Read the comma as 'and': both parts are claimed. Give a condition with --assume.")


def _note_unused(goal: Goal, vocabulary: Vocabulary, texts: list[list[Token]]) -> None:
    """A declared name that nothing uses, beside an undeclared one, is most likely a misspelling."""
    written = {each.value for tokens in texts for each in tokens if each.type == "NAME"}
    unused = sorted(vocabulary.declared - written - {symbol.name for symbol in goal.symbols})
    undeclared = [symbol.name for symbol in goal.symbols if symbol not in goal.domains]
    if unused and undeclared:
        vocabulary.remark(
            f"Declared but not used: {', '.join(unused)}. Taken as real: {', '.join(undeclared)}."
        )
