"""The pressure kernel against textbook results and a plain sum over rings."""

import math
from itertools import pairwise

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational, cos, exp, log, pi, sin, sqrt

from derive._algebra.numeric import compiled
from derive._laws.pressure import (
    Distribution,
    Names,
    contact,
    standard_contacts,
    uniform_pressure,
    uniform_wear,
)
from derive._laws.profile import Profile
from derive._laws.surfaces import cap, cone, flat
from derive._notation.nodes import Between, plain
from derive._notation.printer import tex
from derive._steps import Line, Text

r, phi, k, n, b, a, mu, P, M, R, R_1, R_2, theta = sympy.symbols("r phi k n b a mu P M R R_1 R_2 theta")
ZERO = sympy.S.Zero
DISC, RING, HEMISPHERE = flat(ZERO, R), flat(R_1, R_2), cap(a, ZERO, pi / 2)


def derived(surface, shape):
    return contact(surface, Distribution(k * shape, k), Names())


@pytest.mark.parametrize(
    ("surface", "shape", "couple"),
    [
        (DISC, 1, 2 * mu * P * R / 3),
        (DISC, 1 / r, mu * P * R / 2),
        (DISC, 1 - r / R, mu * P * R / 2),
        (DISC, 1 - r**2 / R**2, 8 * mu * P * R / 15),
        (DISC, sqrt(1 - r**2 / R**2), 3 * pi * mu * P * R / 16),
        (DISC, sqrt(R**2 - r**2), 3 * pi * mu * P * R / 16),
        (DISC, 1 / sqrt(R**2 - r**2), pi * mu * P * R / 4),
        (DISC, r**n, mu * P * R * (n + 2) / (n + 3)),
        (DISC, log(R / r), 4 * mu * P * R / 9),
        (RING, 1 / r, mu * P * (R_1 + R_2) / 2),
        (RING, 1 / r**2, mu * P * (R_2 - R_1) / log(R_2 / R_1)),
        (cone(R_1, R_2, theta), 1, 2 * mu * P * (R_2**3 - R_1**3) / (3 * sin(theta) * (R_2**2 - R_1**2))),
        (HEMISPHERE, 1, pi * mu * P * a / 2),
        (HEMISPHERE, cos(phi), mu * P * a),
        (HEMISPHERE, sqrt(1 - r**2 / a**2), mu * P * a),
    ],
)
def test_known_couples_come_in_closed_form(surface, shape, couple):
    assert derived(surface, shape).couple == couple


def test_a_worn_hemisphere_sinks_along_its_axis():
    assert contact(HEMISPHERE, uniform_wear(HEMISPHERE), Names()).couple == 2 * mu * P * a / pi


def test_results_print_as_in_a_textbook():
    worn = contact(RING, uniform_wear(RING), Names())
    new = contact(RING, uniform_pressure(), Names())
    assert tex(worn.law.result.terms[1]) == r"\frac{1}{2}\mu P(R_1 + R_2)"
    assert tex(new.law.result.terms[1]) == r"\frac{2}{3}\mu P\frac{R_2^3 - R_1^3}{R_2^2 - R_1^2}"


def test_the_steps_run_from_the_ring_to_the_couple():
    for found in standard_contacts():
        lines = [step for step in found.law.steps if isinstance(step, Line)]
        subjects = [line.terms[0].name for line in lines if line.terms[0].name != "p"]
        assert [name for name in subjects if name != "k"] == [
            "d A",
            "d N",
            "d P",
            "d F",
            "d M",
            "P",
            "M",
            "M",
        ]
        assert sum(any(term.has(Between) for term in line.terms) for line in lines) == 2


def test_an_integral_with_no_closed_form_is_named_as_such():
    found = derived(DISC, exp(-(r**3) / R**3))
    assert [name.name for name, _ in found.numerical] == ["I_1", "I_2"]
    assert any(isinstance(step, Text) and "No closed form" in step.prose for step in found.law.steps)


def by_rings(point, pressure, rings=1500):
    """Load and couple for μ = 1, from the frustum between each pair of points on the meridian."""
    # The points crowd at the edges, where a root has an infinite slope.
    points = [point((1 - math.cos(math.pi * i / rings / 2)) / 2) for i in range(2 * rings + 1)]
    load = couple = 0.0
    for (start, end), middle in zip(pairwise(points[::2]), points[1::2], strict=True):
        normal = pressure(middle.real) * 2 * math.pi * middle.real * abs(end - start)
        load += normal * (end - start).real / abs(end - start)
        couple += normal * middle.real
    return load, couple


POWERS = st.sampled_from([Rational(n, 2) for n in (-1, 1, 2, 3, 4, 6)])
WEIGHTS = st.fractions(0.125, 3, max_denominator=8).map(Rational)
PIECES = st.one_of(
    POWERS.map(lambda power: (r / R) ** power),
    POWERS.map(lambda power: (1 - r / R) ** abs(power)),
    POWERS.map(lambda power: (1 - r**2 / R**2) ** abs(power)),
    st.builds(lambda c, power: (1 + c * r / R) ** power, WEIGHTS, POWERS),
    WEIGHTS.map(lambda c: exp(-c * r / R)),
    WEIGHTS.map(lambda c: exp(-c * r**2 / R**2)),
    WEIGHTS.map(lambda c: 2 + sin(c * r / R)),
    st.sampled_from([cos(pi * r / (2 * R)), (r / R) ** n, sqrt(1 - r**2 / b**2), 1 / (1 + r / b)]),
)
LAWS = (
    PIECES
    | st.builds(lambda f, c, g: f + c * g, PIECES, WEIGHTS, PIECES)
    | st.builds(sympy.Mul, PIECES, PIECES)
)


@pytest.mark.parametrize("shape", ["disc", "ring", "cone", "cap", "zone"])
@settings(max_examples=20, deadline=None)
@given(law=LAWS, outer=st.floats(0.05, 2), hole=st.floats(0.1, 0.8), angle=st.floats(0.3, 1.5))
def test_any_law_agrees_with_a_sum_over_rings(shape, law, outer, hole, angle):
    inner, alpha, beta = (0 if shape in ("disc", "cap") else hole * outer), *sympy.symbols("alpha beta")
    sphere = outer / math.sin(angle)
    start = math.asin(inner / sphere)
    numbers = {R: outer, R_1: inner, theta: angle, a: sphere, alpha: angle, beta: start}
    numbers |= {n: 1.3, b: 1.2 * outer, k: 5.0, mu: 0.3}

    def point(t):
        if shape in ("cap", "zone"):
            polar = start + t * (angle - start)
            return sphere * complex(math.sin(polar), -math.cos(polar))
        radius = inner + t * (outer - inner)
        return complex(radius, radius / math.tan(angle) if shape == "cone" else 0)

    surfaces = {"disc": DISC, "ring": flat(R_1, R), "cone": cone(R_1, R, theta)}
    found = derived(surfaces.get(shape) or cap(a, ZERO if shape == "cap" else beta, alpha), law)
    pressure = sympy.lambdify(r, (k * law).subs(numbers), "math")
    load, couple = by_rings(point, pressure)
    numbers |= {P: load, M: 0.3 * couple}
    numbers |= {name: compiled(integral)(numbers) for name, integral in found.numerical}
    assert compiled(found.constant)(numbers) == pytest.approx(5.0, rel=1e-5)
    assert compiled(found.couple)(numbers) == pytest.approx(0.3 * couple, rel=1e-5)
    for line in found.law.steps:
        if isinstance(line, Line) and line.terms[0] in (P, M):
            printed = [compiled(plain(term))(numbers) for term in line.terms]
            assert printed == pytest.approx([printed[0]] * len(printed), rel=1e-5)


@pytest.mark.parametrize(
    ("surface", "law", "known", "fault"),
    [
        (DISC, 1 - 2 * r / R, {}, "is negative near the outer edge"),
        (DISC, r / R - 1, {}, "is negative near the axis"),
        (
            DISC,
            (r / R - Rational(503, 1000)) ** 2 - Rational(1, 10**6),
            {},
            "is negative part of the way out",
        ),
        (DISC, 1 - r / b, {R: 2.0, b: 1.9}, "is negative"),
        (DISC, 1 / r**2, {}, "infinite load"),
        (DISC, 1 / (R - r), {}, "infinite load"),
        (DISC, r**-n, {n: 2.5}, "infinite load"),
        (RING, 1 / r**2, {R_1: 0.0, R_2: 1.0}, "infinite load"),
        (DISC, 1 / (r - b) ** 2, {R: 1.0, b: 0.37}, "is infinite part of the way out"),
        (DISC, 1 / (r - b) ** 2, {R: 1.0, b: 0.5}, "is infinite part of the way out"),
        (DISC, sqrt(1 - r**2 / b**2), {R: 1.0, b: 0.95}, "no real value near the outer edge"),
        (HEMISPHERE, 1 / cos(phi), {}, "infinite couple"),
    ],
)
def test_an_impossible_law_is_named(surface, law, known, fault):
    assert fault in Profile(surface, law).fault(known)


@pytest.mark.parametrize(
    ("surface", "law", "known"),
    [
        (DISC, 1 / r, {}),
        (DISC, r**-n, {n: 1.9}),
        (DISC, r**-n, {}),
        (RING, 1 / r**3, {}),
        (DISC, 1 / sqrt(R**2 - r**2), {}),
        (DISC, 1 - r / b, {}),
        (DISC, 1 - r / b, {R: 2.0, b: 2.0}),
        (DISC, (r - R / 2) ** 2, {}),
        (DISC, exp(-400 * r**2 / R**2), {}),
        (DISC, sympy.Max(0, 1 - 20 * r / R), {}),
    ],
)
def test_a_possible_law_passes(surface, law, known):
    assert Profile(surface, law).fault(known) == ""


@pytest.mark.parametrize(
    ("surface", "law", "positions"),
    [
        (DISC, 1 - r / R, (0,)),
        (RING, r**2, (R_2,)),
        (DISC, r * (R - r), (R / 2,)),
        (DISC, 1 + n * r / R, (0, R)),
        (DISC, 1 + n * r / R - r**2 / R**2, ()),
    ],
)
def test_the_peak_has_a_formula_only_if_it_holds_for_any_givens(surface, law, positions):
    assert Profile(surface, law).peak_positions() == positions
