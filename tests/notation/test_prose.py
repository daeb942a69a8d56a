import pytest

from derive._notation.prose import fill, placeholders, plain_text, quantity_tex, split_prose
from derive._units.reading import read_quantity


@pytest.mark.parametrize(
    ("written", "latex"),
    [
        ("140 mm", r"140\,\text{mm}"),
        ("210 deg", r"210^\circ"),
        ("150 N*m", r"150\,\text{N}\cdot\text{m}"),
        ("9.81 m/s^2", r"9.81\,\text{m}/\text{s}^2"),
        ("75 %", r"75\%"),
        ("1.5e-7 m", r"1.5 \times 10^{-7}\,\text{m}"),
    ],
)
def test_quantities(written, latex):
    assert quantity_tex(read_quantity(written)) == latex


def test_givens_are_filled_in_outside_maths_only():
    givens = {"r": read_quantity("140 mm"), "mu_k": None}
    prose = r"Radius {r}, friction {μ_k}, and $\frac{r}{2}$."
    assert placeholders(prose) == ["r", "mu_k"]
    assert fill(prose, givens) == r"Radius $r = 140\,\text{mm}$, friction $\mu_k$, and $\frac{r}{2}$."


def test_dollars_that_are_money_stay_text():
    assert split_prose(r"It costs $5 or $6, or \$7.") == ("It costs $5 or $6, or $7.",)
    assert split_prose("At $5 a metre, find $x$.") == ("At $5 a metre, find ", "x", ".")
    assert plain_text(fill("{P} costs $5", {"P": None})) == "P costs $5"


def test_plain_text_for_terminals():
    assert plain_text(r"$\mu_k \le \frac{T_{\text{max}}}{2P}$ at $30^\circ$") == "mu_k ≤ T_max/(2P) at 30°"
    assert plain_text(r"$5\,\text{N}\cdot\text{m}$") == "5 N*m"
