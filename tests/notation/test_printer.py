import math
import re

import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from latex2sympy2_extended import latex2sympy
from latex2sympy2_extended.latex2sympy2 import ConversionConfig
from sympy import Derivative, Integral, Rational, Symbol, asin, ceiling, cos, exp, log, pi, sin, sqrt, tan

from derive._notation.nodes import Between, Factors, Over, Terms, differential, plain, variation
from derive._notation.printer import tex, tex_with_numbers
from derive._render.displays import cut
from derive._units.quantity import DEGREE, ONE, RADIAN, Quantity
from derive._units.reading import read_quantity

mu, mu_k, alpha, beta, theta = sympy.symbols("mu mu_k alpha beta theta")
a, b, c, g, l, m, n, r, x = sympy.symbols("a b c g l m n r x")
P, T, V, T_1, T_2, R_1, R_2 = sympy.symbols("P T V T_1 T_2 R_1 R_2")


@pytest.mark.parametrize(
    ("expression", "latex"),
    [
        (exp(mu * beta) - 1, r"e^{\mu\beta} - 1"),
        (T_2 - T_1, "T_2 - T_1"),
        (T_1 * exp(mu_k * beta), r"T_1 e^{\mu_k\beta}"),
        (T_1 * exp(mu * beta / sin(alpha / 2)), r"T_1 e^{\mu\beta/\sin(\alpha/2)}"),
        (mu * P * (R_1 + R_2) / 2, r"\frac{1}{2}\mu P(R_1 + R_2)"),
        (
            2 * mu * P * (R_2**3 - R_1**3) / (3 * sin(theta) * (R_2**2 - R_1**2)),
            r"\frac{2}{3}\,\frac{\mu P}{\sin\theta}\,\frac{R_2^3 - R_1^3}{R_2^2 - R_1^2}",
        ),
        (Factors(Rational(2, 3), Over(mu * P, sin(theta))), r"\frac{2}{3}\,\frac{\mu P}{\sin\theta}"),
        (Factors(2, Rational(1, 3)), r"2\left(\frac{1}{3}\right)"),
        (g * m, "mg"),
        (Symbol("grade") * r, r"\text{grade} \cdot r"),
        (sympy.cbrt(a / (pi * b)), r"\sqrt[3]{\frac{a}{\pi b}}"),
        (sqrt(2 * g * l), r"\sqrt{2gl}"),
        (2 * pi * r * differential(r), r"2\pi r\,dr"),
        (variation(x) * sin(alpha), r"\sin\alpha\,\delta x"),
        (log(T_2 / T_1) / beta, r"\frac{1}{\beta}\ln\frac{T_2}{T_1}"),
        (asin(a / b), r"\sin^{-1}\frac{a}{b}"),
        (cos(theta) ** 2, r"\cos^2\theta"),
        (sin(theta + pi / 9), r"\sin(20^\circ + \theta)"),
        (cos(pi * r / (2 * a)), r"\cos\frac{\pi r}{2a}"),
        (ceiling(n), r"\lceil n\rceil "),
        (r ** (n + 2), "r^{n + 2}"),
        (Integral(1 / T, (T, T_1, T_2)), r"\int_{T_1}^{T_2} \frac{dT}{T}"),
        (Derivative(V, theta, 2), r"\frac{d^2V}{d\theta^2}"),
        (Between(log(T), T, T_1, T_2), r"\left[\ln T\right]_{T_1}^{T_2}"),
        (Rational(7, 20) * P, "0.35P"),
        (Symbol("e") * exp(x), r"e\exp(x)"),
        (Symbol("140 mm") * P, r"(140\,\text{mm})P"),
        (
            Terms(Factors(P, l * cos(theta)), Factors(-1, T * sin(alpha), a)),
            r"P(l\cos\theta) - (T\sin\alpha)a",
        ),
        (Terms(a, Factors(-1, Terms(b, -c))), "a - (b - c)"),
        (Terms(a, Factors(-1, -b)), "a - (-b)"),
    ],
)
def test_prints_as_a_textbook_would(expression, latex):
    assert tex(expression) == latex


@pytest.mark.parametrize(
    ("name", "latex"),
    [
        ("T_max", r"T_{\text{max}}"),
        ("mu_12", r"\mu_{12}"),
        ("theta0", r"\theta_0"),
        ("m_min_a", r"m_{\text{min},a}"),
        ("F_BC", "F_{BC}"),
        ("AB", r"\overline{AB}"),
        ("ratio", r"\text{ratio}"),
    ],
)
def test_names(name, latex):
    assert tex(Symbol(name)) == latex


@pytest.mark.parametrize(
    ("expression", "latex"),
    [
        (a * T_2, r"(1606.4\,\text{N})(0.34\,\text{m})"),
        (T_2 - T_1, r"1606.4\,\text{N} - (-3\,\text{N})"),
        (-T_1, r"-(-3\,\text{N})"),
        (a**2, r"(0.34\,\text{m})^2"),
        (P * exp(mu * theta), "Pe^{(0.3)(0.5236)}"),
        (theta + sin(theta), r"0.5236\,\text{rad} + \sin 30^\circ"),
        (sin(theta + pi / 9), r"\sin(20^\circ + 30^\circ)"),
        (sin(theta + mu), r"\sin(0.3 + 0.5236\,\text{rad})"),
        (sin(pi * mu), r"\sin[(180^\circ)(0.3)]"),
    ],
)
def test_numbers_take_the_places_of_symbols(expression, latex):
    written = {a: "0.34 m", T_2: "1606.4 N", T_1: "-3 N", mu: "0.3", theta: "0.5236 rad"}
    values = {symbol: read_quantity(text) for symbol, text in written.items()}
    assert tex_with_numbers(expression, values, {theta: read_quantity("30 deg")}) == latex


def _grow(inner):
    pairs = st.tuples(inner, inner)
    joins = [sympy.Add, sympy.Mul, lambda p, q: p - q, lambda p, q: p / q, Terms, Factors, Over]
    functions = [sin, cos, tan, exp, log, sqrt, lambda p: -p, lambda p: p**2, lambda p: Factors(-1, p)]
    return st.one_of(
        st.builds(lambda join, pair: join(*pair), st.sampled_from(joins), pairs),
        st.builds(lambda join, pair: join(*pair), st.sampled_from(joins), pairs),
        st.builds(lambda function, p: function(p), st.sampled_from(functions), inner),
    )


SYMBOLS = (a, b, P, mu, theta)
NUMBERS = (*map(sympy.Integer, (2, 3, -1)), Rational(1, 2), Rational(-2, 3), Rational(7, 20), pi)
expressions = st.recursive(st.sampled_from(SYMBOLS * 2 + NUMBERS), _grow, max_leaves=8)
points = st.tuples(*[st.sampled_from([0.37, 0.81, 1.3, -0.59, 2.2])] * len(SYMBOLS))


def read_back(latex):
    """By latex2sympy2, told only where a product is meant: it takes P(a + b) for a call and 2(3) for 5."""
    latex = (
        re.sub(r"\\,\\text\{rad\}|\\,|\\left|\\right|\\Big[lr]?", " ", latex)
        .replace("[", "(")
        .replace("]", ")")
    )
    latex = re.sub(r"([\d.]+)\^\\circ", r"{(\1 \\cdot \\pi / 180)}", latex)
    latex = re.sub(r"(\\(?:sin|cos|tan|ln)(?:\^\d|\^\{\d+\})?)\s*\{(\([^()]*\))\}", r"\1\2", latex)
    latex = re.sub(r"(\\(?:sin|cos|tan|cot|ln|exp)(?:\^\d|\^\{\d+\})?)\s*\(", r"\1<", latex)
    latex = re.sub(r"(?<=[\w)}])(?<!cdot)(?<!times)\s*\(", r" \\cdot (", latex)
    latex = re.sub(r"\)\s*(?=[\w{]|\\(?!cdot|times))", r") \\cdot ", latex).replace("<", "(")
    config = ConversionConfig(interpret_as_mixed_fractions=False, lowercase_symbols=False)
    return latex2sympy(latex, normalization_config=None, conversion_config=config)


def value_at(expression, point):
    by_name = {symbol.name: value for symbol, value in zip(SYMBOLS, point, strict=True)}
    return complex(
        expression.xreplace({s: sympy.Float(by_name[s.name]) for s in expression.free_symbols}).evalf()
    )


def ordinary_value(expression, point):
    """Leaves out points on a pole or a branch cut, where rounding decides."""
    for part in sympy.preorder_traversal(plain(expression)):
        assume(not part.has(sympy.zoo, sympy.nan, sympy.I))
    try:
        values = [value_at(plain(part), point) for part in sympy.postorder_traversal(expression)]
    except (TypeError, ZeroDivisionError, OverflowError):
        assume(False)
    assume(all(value.imag == 0 and 1e-6 < abs(value) < 1e4 for value in values))
    return values[-1]


@settings(max_examples=120, deadline=None)
@given(expressions, points)
def test_printed_maths_has_the_value_of_its_expression(expression, point):
    expected = ordinary_value(expression, point)
    assert value_at(read_back(tex(expression)), point) == pytest.approx(expected, rel=1e-6)


@settings(max_examples=80, deadline=None)
@given(expressions, points)
def test_a_line_of_numbers_has_the_value_of_its_expression(expression, point):
    expected = ordinary_value(expression, point)
    values = {s: Quantity(v, RADIAN if s == theta else ONE) for s, v in zip(SYMBOLS, point, strict=True)}
    latex = tex_with_numbers(expression, values, {theta: Quantity(math.degrees(point[-1]), DEGREE)})
    assert not re.search(r"[-+] *-", latex)
    assert value_at(read_back(latex), point) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    "expression",
    [
        (a + 2 * b * P - mu * theta + a * b) / (a * P - b + 3 * mu * a) - P,
        Factors(P, Over(a + b + mu * P + theta, a * b - mu * theta + P), b),
        sqrt(a**2 + b**2 + P**2 + mu**2 + 17) * exp(a * b - mu * P + theta * b + a / b + mu * a * b),
    ],
)
def test_cutting_a_line_into_rows_keeps_its_value(expression):
    point = (0.37, 0.81, 1.3, 0.59, 2.2)
    rows = cut(tex(expression), 7, 7)
    assert len(rows) > 2
    assert value_at(read_back(" ".join(rows)), point) == pytest.approx(value_at(plain(expression), point))
