"""A rig is checked as a piece of apparatus: tangents, wraps, arms and senses, measured off its geometry."""

import math
from cmath import rect

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import symbols

from derive._elements.rig import rigs
from derive._elements.rig_parts import Beam, Load, Pulley, Slope, Term

T_A, T_B, P, m, a, c, L = symbols("T_A T_B P m a c L")
senses = st.sampled_from([1, -1])


def pulley(name, ends, degrees, radius=None, handed=False):
    return Pulley(
        name, ends, math.radians(degrees or 140), degrees is not None, radius, handed, f"drum.{name}"
    )


def cable(*wraps, far=None):
    tensions = [T_A, *symbols(f"T_1:{len(wraps)}"), T_B]
    drums = [pulley(f"D{n}", tuple(tensions[n : n + 2]), wrap) for n, wrap in enumerate(wraps)]
    return (*drums, Load("A", T_A, m), far or Load("B", T_B, m))


def assert_cords_are_tangent(rig):
    """Each cord that meets a drum carries on from the band without a kink."""
    for wound in rig.wound:
        for bearing, outward in ((wound.start, -1j), (wound.start + wound.sweep, 1j)):
            point, way = wound.centre + rect(wound.radius, bearing), rect(1, bearing) * outward
            for cord in (*rig.cords, *(cord[::-1] for cord in rig.cords)):
                if abs(cord[0] - point) < 1e-6:
                    along = (cord[1] - point) / abs(cord[1] - point)
                    assert along == pytest.approx(way * math.copysign(1, wound.sweep), abs=1e-6)
                    break
            else:
                assert any(abs(end.at - point) < 1e-6 for end in rig.ends)


@pytest.mark.parametrize("wraps", [(180,), (90, 90), (120, 120, 180), (150, 120, 90), (180,) * 7])
def test_a_cable_that_can_hang_is_one_rig(wraps):
    (rig,) = rigs(cable(*wraps))
    assert [end.heading for end in rig.ends] == pytest.approx([-1j, -1j])
    assert [math.degrees(abs(wound.sweep)) for wound in rig.wound] == pytest.approx(wraps)
    assert_cords_are_tangent(rig)


def test_wraps_that_leave_a_mass_askew_are_cut_into_panels():
    first, second = rigs(cable(150, 100, 90))
    assert len(first.wound) == 3 and first.ends[-1].part is None
    assert second.ends[0].part.name == "B"


def test_a_very_long_cable_is_cut_into_pieces_that_fit_the_page():
    counts = [len(rig.wound) for rig in rigs(cable(*[120] * 30))]
    assert sum(counts) == 30 and max(counts) <= 7


def test_an_endless_belt_closes():
    (rig,) = rigs((pulley("A", (T_A, T_B), 180), pulley("B", (T_B, T_A), 180)))
    assert len(rig.cords) == 2 and not rig.ends
    assert_cords_are_tangent(rig)


def test_a_wrap_with_no_number_takes_the_size_that_fits():
    (rig,) = rigs(cable(None, far=Slope("B", T_B, m, 0.5, "")))
    assert abs(rig.wound[0].sweep) == pytest.approx(math.pi / 2 + 0.5)


@settings(max_examples=60)
@given(
    st.lists(st.integers(1, 11).map(lambda n: 30 * n), min_size=1, max_size=4), st.sampled_from([0, 30, 60])
)
def test_any_cable_is_drawn_truly_and_whole(wraps, slope):
    parts = cable(*wraps, far=Slope("B", T_B, m, math.radians(slope), ""))
    laid = rigs(parts)
    drawn = [w.pulley for rig in laid for w in rig.wound] + [
        e.part for rig in laid for e in rig.ends if e.part
    ]
    assert sorted(part.name for part in drawn) == sorted(part.name for part in parts)
    for rig in laid:
        assert_cords_are_tangent(rig)
        assert all(abs(wound.sweep) == pytest.approx(wound.pulley.wrap) for wound in rig.wound)
        for end in rig.ends:
            if end.part:
                fall = 1 if isinstance(end.part, Load) else math.sin(end.part.angle)
                assert end.heading.imag == pytest.approx(-fall, abs=1e-6)


@settings(max_examples=150)
@given(
    st.integers(60, 340),
    st.integers(50, 300),
    st.integers(0, 300),
    st.integers(10, 300),
    senses,
    senses,
    senses,
)
def test_any_band_brake_has_its_true_arms_and_senses(wrap, radius, first, second, one, two, hand):
    terms = (Term(T_A, one, first, a), Term(T_B, two, second, c), Term(P, hand, 500, L))
    laid = rigs((pulley("E", (T_A, T_B), wrap, radius, handed=True), Beam("O", terms)))
    moments = {pull.force: (pull.at.conjugate() * pull.direction).imag for pull in laid[0].pulls}
    scale = abs(moments[P]) / 500
    assert [moments[t.force] / scale for t in terms] == pytest.approx(
        [t.sense * t.length for t in terms], abs=1e-6
    )
    (wound,) = (wound for rig in laid for wound in rig.wound)
    assert wound.sweep == pytest.approx(-math.radians(wrap))
    for rig in laid:
        assert_cords_are_tangent(rig)
    for drum_end, lever_end in laid[0].cords:
        (pull,) = (pull for pull in laid[0].pulls if pull.corded and pull.at == lever_end)
        assert pull.direction * abs(drum_end - lever_end) == pytest.approx(drum_end - lever_end)


def test_a_differential_brake_is_one_rig_to_scale():
    terms = (Term(T_A, -1, 150, a), Term(T_B, 1, 40, c), Term(P, 1, 340, L))
    (rig,) = rigs((pulley("E", (T_A, T_B), 210, 140, handed=True), Beam("B", terms)))
    assert rig.wound[0].radius / abs(rig.pulls[2].at) == pytest.approx(140 / 340)


def test_a_lever_that_no_band_could_pull_so_is_drawn_apart():
    terms = (Term(T_A, 1, 150, a), Term(T_B, -1, 40, c), Term(P, -1, 340, L))
    lever, drum = rigs((pulley("E", (T_A, T_B), 180, 95, handed=True), Beam("B", terms)))
    assert not lever.wound and drum.beam is None
