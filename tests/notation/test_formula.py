import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import Expr, Rational, Symbol, symbols

from derive._errors import InputError
from derive._notation.formula import read_formula, read_name, read_relation, refuse_misread_units
from derive._notation.nodes import is_literal
from derive._units.reading import read_quantity

VALUES = {"a": 2, "b": 3, "m": 5, "h": 7, "mu_k": 0.3, "beta": 1.5, "e": 0.5, "E": 11, "I": 13, "lambda": 17}


def value_of(text):
    formula = read_formula(text)
    numbers = {s: read_quantity(s.name).si if is_literal(s) else VALUES[s.name] for s in formula.free_symbols}
    return float(formula.subs(numbers))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-a^2 + b**-1", -4 + 1 / 3),
        ("a^b^a", 512),
        ("a/b/m", 2 / 15),
        ("2a b", 12),
        ("2h", 14),
        ("a(b + 1)", 8),
        ("2πa", 4 * math.pi),
        ("a² − b", 1),
        ("a^2 m", 20),
        ("2*m", 10),
        ("2 m", 2),
        ("E I lambda", 11 * 13 * 17),
        ("e^(μₖ β)", math.exp(0.45)),
        ("e^{\\mu_{k}*\\beta}", math.exp(0.45)),
        ("sqrt(1 - e^2)", math.sqrt(0.75)),
        ("90 deg + beta", math.pi / 2 + 1.5),
        ("90 deg*m", math.pi / 2 * 5),
        ("a rev + 30°", 4 * math.pi + math.pi / 6),
        ("pi/2 rad", math.pi / 2),
        ("150 N*m/a", 75),
        ("a + 1 1/2 in", 2.0381),
        ("1/2 in", 0.0127),
        ("1,5*a", 3),
        ("atan2(1,5)", math.atan2(1, 5)),
        ("2 sec(beta) + sin^2(beta)", 2 / math.cos(1.5) + math.sin(1.5) ** 2),
        ("arcsin(mu_k) + acos(e)", math.asin(0.3) + math.acos(0.5)),
        ("log10(100 a) - ln(b) + log(b)", math.log10(200)),
        ("ceil(beta) + floor(beta) + abs(-a) + min(a, b) + max(a, b, m)", 12),
        ("12^0.999999999", 12**0.999999999),
    ],
)
def test_formulas_have_their_usual_meaning(text, value):
    assert value_of(text) == pytest.approx(value)


def test_decimals_are_exact():
    assert read_formula("0.1 + 0.2") == Rational(3, 10)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("9^9^9^9", "exponent is too large"),
        ("((a^100)^100)^100", "exponent is too large"),
        ("exp(a + 10^29*ln(2))", "exponent is too large"),
        ("exp(exp(exp(9)))", "exponent is too large"),
        ("(" * 41 + "a" + ")" * 41, "more than 40 deep"),
        ("a+" * 1001, "longer than"),
        ("a + * b", "column 5"),
        ("(a + b", "closing"),
        ("a = b", "out of place"),
        ("a/(b - b)", "division by zero"),
        ("sqrt(-1)", "no real value"),
        ("asin(2)", "no real value"),
        ("1/2a", "ambiguous"),
        ("1,500*a", "ambiguous"),
        ("max(a, 1,500)", "ambiguous"),
        ("sqrt(1,5)", "takes one value"),
        ("sin(30)", "30 deg"),
        ("sin beta", "needs brackets"),
        ("sine(beta)", "Did you mean 'sin'"),
        ("2*\beta", "escape"),
        ("__import__('os')", "out of place"),
    ],
)
def test_refusals_name_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        read_formula(text)


def test_forty_brackets_are_allowed():
    assert read_formula("(" * 40 + "a" + ")" * 40) == Symbol("a")


@pytest.mark.parametrize("text", ["2m", "2 m", "1/2 m v^2", "3 m/s"])
def test_a_unit_that_is_also_a_symbol_is_refused(text):
    refuse_misread_units(read_formula(text), {"a", "v"})
    with pytest.raises(InputError, match="unit or this problem's symbol m"):
        refuse_misread_units(read_formula(text), {"m", "v"})


@pytest.mark.parametrize("text", ["2 metre", "150 N*m", "900 kg/m^3"])
def test_a_plain_unit_stands_beside_a_symbol_m(text):
    formula = read_formula(text)
    refuse_misread_units(formula, {"m"})
    assert read_quantity(formula.name) == read_quantity(text)


def test_relations():
    assert read_relation("a <= b < c") == (list(symbols("a b c")), ["≤", "<"])
    with pytest.raises(InputError, match="two sides"):
        read_relation("a + b")


@pytest.mark.parametrize("text", ["mu_k", "μ_k", "µ_k", "μₖ", "μk", "\\mu_{k}"])
def test_names_become_ascii(text):
    assert read_name(text) == "mu_k"


PIECES = [
    *"ab e0129+-*/^(),.°²√½",
    "sin(",
    "exp(",
    "ln(",
    "asin(",
    "max(",
    "atan2(",
    "floor(",
    "pi",
    "deg",
    "mm",
]


@given(st.one_of(st.text(max_size=20), st.lists(st.sampled_from(PIECES), max_size=14).map("".join)))
def test_any_text_gives_a_formula_or_our_own_error(text):
    try:
        assert isinstance(read_formula(text), Expr)
    except InputError as error:
        assert str(error)
