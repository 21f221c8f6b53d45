import pytest
from typer.testing import CliRunner

from derivations.cli.app import app
from symbolic.errors import InputError

MODEL = """
from derivations import Derivation

d = Derivation("Margins")
x, rho = d.symbols("x rho", "(0, oo)")
d.define("cubed", rho * x**3)
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "model.py").write_text(MODEL)
    (tmp_path / "in.csv").write_text("size\n1\n2\n")

    def invoke(command, *arguments):
        return CliRunner().invoke(app, [command, "model.py.cubed", *arguments], catch_exceptions=False).stdout

    return invoke


def test_a_value_a_table_and_a_sweep_agree(run):
    assert run("eval", "ρ=50%", "x=2", "--digits", "3") == "4.00\n"
    assert run("eval", "ρ=50%", "--table", "in.csv", "--column", "x=size") == "size,cubed\n1,0.5\n2,4.0\n"
    assert run("eval", "ρ=50%", "--grid", "x=1:2:2") == "x,cubed\n1.0,0.5\n2.0,4.0\n"


def test_a_higher_derivative_as_code(run):
    namespace = {}
    exec(run("formula", "--diff", "x", "--diff", "ρ", "--to", "python"), namespace)
    assert namespace["ddcubed_dx_drho"](x=2, rho=5) == 12
    assert r"\frac{\partial}{\partial x} \mathrm{cubed} &= 3 \rho x^{2}" in run("formula", "--diff", "x")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("rho=1 x=1 -o out.csv", "--output goes with"),
        ("rho=1 --grid x=1:2:2 --digits 30", "single value"),
        ("rho=1 --grid x=1:2:2 --table in.csv", "not both"),
        ("rho=1 --table in.csv --jobs 2", "--jobs goes with --grid"),
        ("rho=1 ρ=2 x=1", "twice"),
        ("rho=1 x=1 --grid x=1:2:2", "both a value and a grid"),
        ("--grid x=1:2:2", "value or a grid for rho"),
        ("x=1 --grid roh=1:2:2", "Did you mean 'rho'"),
        ("rho=-1 --grid x=1:2:2", r"rho must be in \(0, oo\)"),
        ("rho=[1,2] --grid x=1:2:2", "--grid rho=1,2"),
        ("rho=1 --table absent.csv", "no file absent.csv"),
        ("rho=1 --grid x=1:2:2 -o absent/out.csv", "no folder absent"),
        ("rho=1 --grid x=1:2:2 -o out.xls", ".csv or .xlsx"),
        ("rho=1 --grid x=1:2:2000000 -o out.xlsx", "worksheet holds"),
    ],
)
def test_bad_requests(run, arguments, words):
    with pytest.raises(InputError, match=words):
        run("eval", *arguments.split())
