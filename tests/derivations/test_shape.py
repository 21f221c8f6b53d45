import mpmath
import pytest
from sympy import exp, log, sin

from derivations import Derivation, DomainError, InputError, Phi_inv, PrecisionError

d = Derivation("Shapes")
x = d.symbols("x", "(0, 1)")
y, a, b = d.symbols("y a b")
t = d.symbols("t", "(0, oo)")
d.define("beta", x ** (a - 1) * (1 - x) ** (b - 1))
d.define("lognormal", exp(-(log(t) ** 2) / 2) / t)
d.define("bump", exp(-(y**2)) + a, assuming=a > 0)
d.define("cube", y**3)
d.define("waves", sin(20 * x))
d.define("mirrored", (Phi_inv(1 - x) - 1) ** 2)
d.define("pole", 1 / y)
d.define("narrowed", y, assuming=y > a)


@pytest.mark.parametrize(
    ("a", "b", "name"),
    [(2, 5, "bell"), ("0.5", "0.25", "U"), (3, 1, "increasing"), ("0.5", 2, "decreasing"), (1, 1, "flat")],
)
def test_the_beta_density(a, b, name):
    shape = d["beta"].shape("x", a=a, b=b)
    assert shape.name == name
    turn = [(float(a) - 1) / (float(a) + float(b) - 2)] if name in ("bell", "U") else []
    assert [*shape.modes, *shape.antimodes] == pytest.approx(turn, rel=1e-14)
    assert len(shape.modes) == (name == "bell")


def test_every_digit_of_a_mode_is_right():
    shape = d["lognormal"].shape("t", digits=40)
    with mpmath.workdps(50):
        assert abs(shape.modes[0] - mpmath.exp(-1)) < 1e-40
    assert shape.ends == (0, 0)


def test_a_mode_at_zero():
    assert d["bump"].shape("y", a=1).modes == (0,)


def test_a_level_point_is_no_turn():
    shape = d["cube"].shape("y")
    assert (shape.name, shape.modes, shape.ends) == ("increasing", (), (-mpmath.inf, mpmath.inf))


def test_many_turns():
    shape = d["waves"].shape("x")
    assert shape.name == "wavy"
    assert shape.modes == pytest.approx([(4 * n + 1) * mpmath.pi / 40 for n in range(3)])


def test_a_falling_change_of_variable_keeps_left_and_right():
    shape = d["mirrored"].shape("x")
    assert (shape.name, shape.antimodes) == ("U", pytest.approx((mpmath.ncdf(-1),)))


def test_what_cannot_be_certified_is_refused():
    with pytest.raises(PrecisionError, match="pole"):
        d["pole"].shape("y")
    with pytest.raises(DomainError, match="every y"):
        d["narrowed"].shape("y", a=0)
    with pytest.raises(DomainError):
        d["bump"].shape("y", a=-1)
    with pytest.raises(InputError, match="needs a value for b"):
        d["beta"].shape("x", a=1)
