"""Generated code is run, and compared with certified values."""

import csv
import ctypes
import math
import shutil
import subprocess

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName
from sympy import (
    Abs,
    Integral,
    Max,
    Min,
    Piecewise,
    Rational,
    atan,
    erf,
    exp,
    gamma,
    log,
    pi,
    sign,
    sqrt,
    symbols,
)

from numeric.balls import certified_value
from symbolic.core.applied import Root
from symbolic.core.binding import real_symbol
from symbolic.core.definition import Condition, Definition
from symbolic.core.domain import POSITIVE, REAL, UNIT, Domain
from symbolic.core.logic import Compare
from symbolic.core.special import Phi, Phi2, Phi_inv, Psi, phi
from symbolic.core.sums import Each, Entry, Total
from symbolic.errors import InputError
from symbolic.printing import generate

x, y, t, p, rho = symbols("x y t p rho", real=True)
AWKWARD = [
    real_symbol(name) for name in ("lambda", "r", "R", "d1", "y1", "int", "exp", "t1", "math", "σ", "a b")
]
SOURCE = 'Müller & Co\n=1+1\t*/ """ 100% \\end{document} ??/ \\'
LOSS = Phi((Phi_inv(p) + sqrt(rho) * x) / sqrt(1 - rho))
SHARED = log(x**2 - 1)


def case(name, expr, domains, *points, conditions=()):
    return Definition(name, expr, domains, conditions, SOURCE), points


CASES = [
    case("loss", LOSS, {p: UNIT, rho: UNIT, x: REAL}, (0.01, 0.2, 3), (1e-30, 0.5, -4), (0.7, 0.01, 0)),
    case("slope", LOSS.diff(rho), {p: UNIT, rho: UNIT, x: REAL}, (0.01, 0.2, 3), (1e-12, 0.9, 1)),
    case("survival", 1 - Phi(x), {x: REAL}, (-1,), (9,), (37,)),
    case("band", Phi(x) - Phi(y), {x: REAL, y: REAL}, (21, 20), (-20, -21), (1, -2)),
    case("mills", Phi(-x) / phi(x), {x: REAL}, (-6,), (4.9,), (5.1,), (31,), (1e6,)),
    case("quantile", Phi_inv(p), {p: UNIT}, (1e-300,), (1e-20,), (0.25,), (0.26,), (0.5001,), (1 - 2**-30,)),
    case(
        "joint",
        Phi2(x, y, rho),
        {x: REAL, y: REAL, rho: Domain(Rational(-1), Rational(1))},
        *(
            (0, 0, 0.5),
            (-8, -8, 0.5),
            (-5, -5, -0.5),
            (1, 2, -0.9),
            (3, -3, -0.999),
            (-2, -14, 0.999),
            (0.5, 0.5, 0.9999),
        ),
    ),
    case("small", (1 - exp(-x)) * log(1 + y), {x: REAL, y: POSITIVE}, (1e-13, 1e-17), (3, 1e9), (-0.5, 0.2)),
    case("logistic", 1 / (1 + exp(x)) + 1, {x: REAL}, (2,), (700,)),
    case(
        "signs",
        -(x**2) + 2**-y - x / (3 * y) + y ** Rational(-3, 2) - exp(-(x**2)),
        {x: REAL, y: POSITIVE},
        (-3, 2),
    ),
    case(
        "kinks",
        Max(x, y, 1) * Min(x, 0) + Abs(x) * sign(y) + erf(x) * atan(y) / pi,
        {x: REAL, y: REAL},
        (-2, -3),
    ),
    case("step", Max(x, y).diff(x), {x: REAL, y: REAL}),
    case(
        "guarded",
        Piecewise((SHARED**2 + SHARED, (x > 1) | (x < -1)), (7, True)),
        {x: REAL},
        (0,),
        (3,),
        (-2,),
    ),
    case("constant", Psi(0) / 10**30, {x: REAL}, (1,)),
    case(
        "class",
        sum((n + 1) * each for n, each in enumerate(AWKWARD))
        + exp((AWKWARD[0] + 1) ** 2) / (AWKWARD[0] + 1) ** 2,
        dict.fromkeys(AWKWARD, POSITIVE),
        range(1, len(AWKWARD) + 1),
    ),
    case("gap", x - y, {x: UNIT, y: UNIT}, (0.5, 0.25), conditions=(Condition(Compare(x, ">", y)),)),
]
GAP, STEP = CASES[-1][0], CASES[11][0]
OUTSIDE = [(0.25, 0.5), (1, 0.5)]

w, v = Entry("w", real=True), Entry("n", real=True)
MEAN = Total(w * v) / Total(w)
VARIANCE = Definition(
    "variance", Total(w * (v - MEAN) ** 2), {w: REAL, v: UNIT}, (Condition(Each(Compare(w, ">", 0))),)
)
ROOT = Root.define("k_star", t * exp(t) - x, t, 0, 9)
IMPLICIT = Definition("dk", ROOT.diff(x) + Integral(t, (t, 0, x)), {x: UNIT})


def expectations():
    for definition, points in CASES:
        for point in points:
            exact = dict(zip(definition.domains, map(Rational, point), strict=True))
            yield (
                definition,
                tuple(point),
                pytest.approx(float(certified_value(definition, exact, 17)), rel=1e-11, abs=0),
            )


def in_python(definition):
    namespace = {}
    exec(generate(definition, "python"), namespace)
    return list(namespace.values())[-1]


def test_python():
    for definition, point, expected in expectations():
        assert in_python(definition)(*point) == expected, (definition.name, point)
    for point in OUTSIDE:
        with pytest.raises(ValueError, match="needs x > y|x must be in"):
            in_python(GAP)(*point)
    assert [in_python(STEP)(2, 1), in_python(STEP)(1, 2)] == [1, 0]
    assert in_python(CASES[8][0])(1000) == 1


def test_python_takes_lists():
    assert in_python(VARIANCE)([1, 3], [0.25, 0.75]) == 0.1875
    for lists in (([1, -3], [0.2, 0.7]), ([1, 3], [0.2, 7]), ([1], [0.2, 0.7]), ([], [])):
        with pytest.raises(ValueError):
            in_python(VARIANCE)(*lists)


def test_roots_and_integrals_become_named_inputs():
    assert in_python(IMPLICIT)(x=0.5, k_star=1, integral_1=10) == pytest.approx(10 + 1 / (2 * math.e))
    assert "the one t in (0, 9) at which t*exp(t) - x = 0" in generate(IMPLICIT, "c")


@pytest.mark.parametrize(
    ("definition", "target", "words"),
    [
        (Definition("k", ROOT, {x: UNIT}), "python", "no closed form"),
        (Definition("g", gamma(x), {x: UNIT}), "c", "cannot be written in C"),
        (Definition("g", 10**400 * x, {x: UNIT}), "c", "beyond the range"),
        (VARIANCE, "excel", "lists"),
        (GAP, "pyton", "Did you mean 'python'"),
    ],
)
def test_what_a_target_cannot_express_is_refused(definition, target, words):
    with pytest.raises(InputError, match=words):
        generate(definition, target)


@pytest.mark.parametrize("target", ["latex", "python", "c", "excel"])
def test_the_output_names_its_source_and_domain(target):
    code = generate(Definition("gap", GAP.expr, GAP.domains, GAP.conditions, "Merton (1974), (12)"), target)
    assert all(words in code for words in ("Merton (1974), (12)", "(0, 1)", "x > y"))


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_c(tmp_path):
    definitions = [definition for definition, _ in CASES] + [VARIANCE, IMPLICIT]
    for n, definition in enumerate(definitions):
        (tmp_path / f"{n}.c").write_text(generate(definition, "c"), encoding="utf-8")
    flags = ["-Wall", "-Wextra", "-Werror", "-pedantic", "-fPIC", "-shared", "-o", "all.so"]
    subprocess.run(
        ["cc", *flags, *(f"{n}.c" for n in range(len(definitions))), "-lm"], cwd=tmp_path, check=True
    )
    library = ctypes.CDLL(str(tmp_path / "all.so"))

    def call(name, *arguments):
        function = getattr(library, name + "_" * (name == "class"))
        function.restype = ctypes.c_double
        return function(*arguments)

    for definition, point, expected in expectations():
        assert call(definition.name, *map(ctypes.c_double, point)) == expected, (definition.name, point)
    assert all(math.isnan(call("gap", *map(ctypes.c_double, point))) for point in OUTSIDE)
    pair = ctypes.c_double * 2
    assert call("variance", 2, pair(1, 3), pair(0.25, 0.75)) == 0.1875
    assert math.isnan(call("variance", 2, pair(1, -3), pair(0.25, 0.75)))


def paste(sheet, definition, point):
    """Do what the block's own instruction says, and return the result's cell."""
    rows = [line.split("\t") for line in generate(definition, "excel").splitlines()]
    values = iter(point)
    for number, row in enumerate(rows, 1):
        assert not row[0].startswith("=")
        if len(row) > 1:
            sheet.cell(number, 2, row[1] or next(values, None))
            sheet.defined_names[row[0]] = DefinedName(row[0], attr_text=f"{sheet.title}!$B${number}")
    return f"{sheet.title}!B{len(rows)}"


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_spreadsheet(tmp_path):
    book, cases = openpyxl.Workbook(), list(expectations())
    cases += [(GAP, point, "#N/A") for point in (*OUTSIDE, ())]
    for n, (definition, point, _) in enumerate(cases):
        cell = paste(book.create_sheet(f"case_{n}"), definition, point)
        book.worksheets[0].append([f'=TEXT({cell},"0.00000000000000E+000")'])
    book.save(tmp_path / "book.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "csv", "book.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=300)
    found = [row[0] for row in csv.reader((tmp_path / "book.csv").read_text().splitlines())]
    for (definition, point, expected), cell in zip(cases, found, strict=True):
        assert (cell if cell.startswith(("#", "Err")) else float(cell)) == expected, (definition.name, point)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex(tmp_path):
    definitions = [definition for definition, _ in CASES] + [VARIANCE, IMPLICIT]
    pages = [generate(definition, "latex") for definition in definitions]
    others = "".join(
        page.partition(r"\begin{document}")[2].removesuffix("\\end{document}\n") for page in pages[1:]
    )
    (tmp_path / "page.tex").write_text(
        pages[0].replace(r"\end{document}", others + r"\end{document}"), "utf-8"
    )
    command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "-interaction=nonstopmode", "page.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout[-1500:]
    assert all(page.count(r"\end{document}") == 1 for page in pages)
