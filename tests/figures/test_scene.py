import math
from cmath import rect
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from derive._figure.drawing import Drawing
from derive._figure.lettering import in_line, typeset
from derive._figure.outlines import outlines
from derive._figure.placement import box_of, overlaps
from derive._figure.plot import Mark, plot
from derive._figure.scene import (
    CORD,
    DOWN,
    LOAD,
    OUTLINE,
    RIGHT,
    TALLEST,
    UP,
    WIDEST,
    Arc,
    Label,
    Path,
    Scene,
    beside,
)

points = st.builds(complex, st.integers(-60, 60), st.integers(-60, 60))
texts = st.sampled_from(["T", "T_{\\text{max}}", "\\mu_k\\,dN", "\\frac{d}{2}", "90^\\circ + \\theta"])


def scene_of(shapes, labels):
    return Scene(0j, 100, 100, tuple(shapes), tuple(labels))


def along(shape, steps=300):
    if isinstance(shape, Arc):
        return [shape.point(n / steps) for n in range(steps + 1)]
    corners = shape.points + shape.points[:1] * shape.closed
    return [a + (b - a) * n / steps for a, b in pairwise(corners) for n in range(steps + 1)]


def test_overlaps_are_found():
    label = Label("T", 0j)
    assert overlaps(scene_of([Path((-9 - 9j, 20 + 20j), OUTLINE)], [label])) == ["T touches a line"]
    assert overlaps(scene_of([Arc(3 - 20j, 23, 0, math.pi, OUTLINE)], [label])) == ["T touches a line"]
    assert overlaps(scene_of([], [label, Label("P", 4 + 3j)])) == ["T touches P"]


def test_a_line_that_only_passes_a_label_is_no_overlap():
    shapes = [Path((-20 - 5j, 5 + 20j), OUTLINE), Arc(3 + 3j, 15, 0, math.tau, OUTLINE, closed=True)]
    assert overlaps(scene_of(shapes, [Label("T", 0j)])) == []


@settings(max_examples=40)
@given(st.lists(st.tuples(texts, points, points), min_size=1, max_size=8), st.integers(5, 50))
def test_labels_keep_clear_however_crowded(arrows, radius):
    d = Drawing()
    d.circle(0j, radius)
    for text, at, other in arrows:
        d.force(text, at, other - at or UP)
        d.dimension(text, at, other)
    scene = d.scene()
    assert overlaps(scene) == []
    assert len(scene.labels) == len(arrows) + sum(a != b for _, a, b in arrows)
    inked = [point for shape in scene.shapes for point in along(shape, 60)]
    for left, bottom, right, top in map(box_of, scene.labels):
        assert not any(left < p.real < right and bottom < p.imag < top for p in inked)
        inked += [complex(left, bottom), complex(right, top)]
    for point in inked:
        inside = point - scene.corner
        assert 0 <= inside.real <= scene.width and 0 <= inside.imag <= scene.height


def test_a_label_stands_where_it_was_asked_to_when_there_is_room():
    d = Drawing()
    d.label("A", 0j, RIGHT)
    d.label("B", 100j)
    (left, bottom, _, top), centred = map(box_of, d.scene().labels)
    assert 0 < left < 5 and bottom == pytest.approx(-top)
    assert centred[0] == pytest.approx(-centred[2])


@pytest.mark.parametrize("push", [False, True])
def test_a_force_is_drawn_as_its_data_says(push):
    d = Drawing(scale=10)
    d.force("P", 2 + 1j, 3 * DOWN, push=push)
    scene = d.scene()
    (force,), (arrow,) = scene.forces, scene.shapes
    assert force == ("P", 20 + 10j, DOWN)
    assert arrow.points[1] - arrow.points[0] == 30 * DOWN and arrow.heads == 1
    assert arrow.points[push] == force.at


@pytest.mark.parametrize("sense", [1, -1])
def test_a_couple_is_drawn_as_its_data_says(sense):
    d = Drawing()
    d.couple("M", 0j, sense)
    scene = d.scene()
    *_, head = outlines(scene.shapes[0])
    assert scene.couples[0].sense == sense
    assert head.points[0].real * sense < 0  # over the top, counterclockwise ends on the left


@given(st.floats(-7, 7), st.floats(0.1, 6.2), st.sampled_from([1, -1]))
def test_the_curves_of_an_arc_lie_on_its_circle(start, sweep, sense):
    (outline,) = outlines(Arc(5j, 40, start, sense * sweep, LOAD))
    p = outline.points
    assert p[-1] == pytest.approx(5j + rect(40, start + sense * sweep))
    for n in range(0, len(p) - 1, 3):
        assert abs((p[n] + 3 * p[n + 1] + 3 * p[n + 2] + p[n + 3]) / 8 - 5j) == pytest.approx(40, abs=0.02)


def test_a_dimension_can_measure_one_component():
    d = Drawing()
    d.dimension("x", 0j, 80 + 30j, 10, along=RIGHT)
    (measure,) = (shape for shape in d.scene().shapes if shape.heads)
    assert measure.points == (40j, 80 + 40j)


def test_what_is_not_finite_is_left_out_and_what_is_huge_shrinks():
    d = Drawing()
    d.force("P", complex(math.nan, 0), UP)
    d.dimension("a", 0j, complex(math.inf, 0))
    d.ground(0j, complex(math.nan, 0))
    d.line(0j, 1e7 + 1e7j)
    d.label("A", 1e7 + 1e7j, UP)
    scene = d.scene()
    assert [label.tex for label in scene.labels] == ["A"]
    assert scene.width <= WIDEST and scene.height <= TALLEST


def test_scenes_wrap_into_rows_and_keep_their_forces():
    d = Drawing()
    d.bar(0j, 150)
    d.force("P", 150, DOWN)
    row = beside([d.scene()] * 5)
    assert row.width <= WIDEST and overlaps(row) == []
    assert len({force.at for force in row.forces}) == 5
    assert len({force.at.imag for force in row.forces}) == 3


@pytest.mark.parametrize(
    ("stacked", "slashed"),
    [
        (r"\frac{d}{2}", "d/2"),
        (r"\frac{R_1 + R_2}{2}", "(R_1 + R_2)/2"),
        (r"\frac{a}{2 b}", "a/(2 b)"),
        (r"\frac{a}{bc}", "a/(bc)"),
        (r"\frac{a}{\mu_k}", r"a/\mu_k"),
        (r"\frac{a}{R_{\text{max}}}", r"a/R_{\text{max}}"),
        (r"\frac{\frac{a}{b}}{c}", "a/b/c"),
        (r"\frac{2}{3} L", "(2/3) L"),
        (r"\sin\frac{\alpha}{2}", r"\sin(\alpha/2)"),
        (r"\frac{a}{b}^2", "(a/b)^2"),
    ],
)
def test_a_fraction_on_one_line_keeps_its_value(stacked, slashed):
    assert in_line(stacked) == slashed


@given(st.text(alphabet="\\{}_^' aT1+-μ$", max_size=12))
def test_any_label_can_be_measured(text):
    assert typeset(text).width >= 0


def test_a_plot_puts_its_marks_on_the_curve():
    scene = plot(lambda x: x * x - 4, 0, 4, x_label="x", y_label="y", marks=[Mark(2, "x_1")], width=200)
    (dot,) = (shape for shape in scene.shapes if isinstance(shape, Arc))
    (curve,) = (shape for shape in scene.shapes if shape.style == CORD)
    (zero,) = (shape for shape in scene.shapes if shape.style.dashed)
    assert dot.centre in curve.points
    assert dot.centre == pytest.approx(100 + 1j * zero.points[0].imag)
    assert {"0", "1", "4", "10", "x_1"} <= {label.tex for label in scene.labels}


@pytest.mark.parametrize(
    "function",
    [math.tan, lambda x: math.nan, lambda x: 0.0, lambda x: 7.0, lambda x: 1e-9 * x, lambda x: 1e12 * x],
)
def test_awkward_functions_still_plot(function):
    scene = plot(function, 0, math.pi, x_label="x", y_label="y")
    assert overlaps(scene) == [] and scene.width < 300 and scene.height < 180
