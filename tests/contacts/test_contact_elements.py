"""Problems that a user might write: other unknowns, ranges, symbols, and givens that cannot work."""

from math import asin, atan, cos, hypot, pi, radians, sin, tan
from pathlib import Path

import pytest
import sympy

from derive._errors import InputError, NoSolution
from derive._problem.loading import read_problem
from derive._solve.derivation import Derivation


def solution(element, part, **givens):
    """`element` and `part` are TOML lines, separated by semicolons."""
    listed = [f'{name} = "{value}"' for name, value in givens.items()]
    lines = ["format = 1", 'title = "A trial"', "[given]", *listed, element, "[[part]]", part]
    solved = Derivation(read_problem("\n".join(lines).replace("; ", "\n"), Path("trial.toml"))).solve()
    assert solved.worked.parts[0].steps
    return solved


def numbers(element, part, **givens):
    return [q.si for answer in solution(element, part, **givens).answers.values() for q in answer.quantities]


def words(element, part, **givens):
    return " ".join(
        word for answer in solution(element, part, **givens).answers.values() for word in answer.words
    )


BLOCK = '[block.A]; weight = "W"; mu = "mu"'
RAMP = f'{BLOCK}; slope = "theta"'
PULLED = f'{BLOCK}; forces = [{{ size = "P", angle = "alpha" }}]'
SHOVED = f'{RAMP}; motion = "up"; forces = [{{ size = "P", from_horizontal = "0 deg" }}]'
WHEEL = '[wheel.A]; radius = "r"; resistance = "b"; axle_radius = "a"; mu = "mu"; weight = "W"; force = "P"'
PULLEY = '[journal.A]; radius = "a"; pulley_radius = "r"; mu = "mu"; load = "W"; pull = "P"'
JACK = '[screw.A]; radius = "r"; pitch = "p"; mu = "mu"; load = "W"; couple = "M"'
COLLARED = f'{JACK}; collar_radius = "c"; collar_mu = "mu_c"; verdict = "kind"'
WEDGE = '[wedge.A]; angle = "alpha"; mu = "mu"; load = "W"; force = "P"'
FIND_P, RANGE_P = 'find = ["P"]', 'range = { P = ["P_min", "P_max"] }'
CART = {"W": "2000 N", "r": "0.2 m", "b": "0.01 m", "a": "0.05 m", "mu": 0.3}
CART_LEAN = asin(0.05) + asin(0.25 * sin(atan(0.3)))
THREAD = {"W": "5000 N", "r": "0.02 m", "p": "0.03 m"}
LEAD = atan(0.03 / (2 * pi * 0.02))


def test_block_dragged_at_an_angle():
    found = numbers(f'{PULLED}; motion = "right"', FIND_P, W="100 N", mu=0.4, alpha="25 deg")
    assert found == pytest.approx([40 / (cos(radians(25)) + 0.4 * sin(radians(25)))])


def test_range_of_a_horizontal_push_on_a_slope():
    found = numbers(SHOVED, RANGE_P, W="100 N", mu=0.25, theta="30 deg")
    assert found == pytest.approx([100 * tan(pi / 6 + s * atan(0.25)) for s in (-1, 1)])


@pytest.mark.parametrize(("mu", "degrees"), [(0, 0), (0.3, 0), (0, 30)])
def test_givens_of_zero_are_not_divided_by(mu, degrees):
    found = numbers(SHOVED, FIND_P, W="100 N", mu=mu, theta=f"{degrees} deg")
    assert found == pytest.approx([100 * tan(radians(degrees) + atan(mu))])


def test_angle_of_repose_both_ways():
    sliding = f'{RAMP}; motion = "down"'
    assert numbers(sliding, 'find = ["theta"]', W="9 N", mu=0.5) == pytest.approx([atan(0.5)])
    assert numbers(sliding, 'find = ["mu"]', W="9 N", theta="20 deg") == pytest.approx([tan(radians(20))])


def test_block_that_lifts_off():
    with pytest.raises(NoSolution, match="lifts off"):
        solution(f'{PULLED}; verdict = "v"', 'find = ["v"]', W="10 N", P="50 N", mu=0.4, alpha="60 deg")


@pytest.mark.parametrize(
    ("push", "said"), [(39, "stays put"), (40, "about to slide"), (41, "slides to the right")]
)
def test_block_on_the_level(push, said):
    pushed = f'{BLOCK}; forces = [{{ size = "P" }}]; verdict = "v"'
    assert said in words(pushed, 'find = ["v"]', W="100 N", P=f"{push} N", mu=0.4)


def test_block_that_needs_no_cable():
    tied = f'{RAMP}; tension = "T"; motion = "down"'
    assert "friction alone" in words(tied, 'find = ["T"]', W="100 N", mu=0.5, theta="10 deg")


def test_push_that_cannot_move_a_block_is_not_a_number():
    assert words(SHOVED, FIND_P, W="100 N", mu=0.9, theta="60 deg") == "self-locking"


def test_wheel_with_both_resistances_on_a_slope():
    found = numbers(f'{WHEEL}; slope = "alpha"', RANGE_P, alpha="20 deg", **CART)
    alpha = radians(20)
    assert found == pytest.approx([2000 * sin(alpha + s * CART_LEAN) / cos(CART_LEAN) for s in (-1, 1)])


@pytest.mark.parametrize(("name", "value"), [("r", 0.2), ("b", 0.01), ("a", 0.05), ("mu", 0.3), ("W", 2000)])
def test_wheel_solved_backwards(name, value):
    found = numbers(WHEEL, f'find = ["{name}"]', P=f"{2000 * tan(CART_LEAN)} N", **CART)
    assert found == pytest.approx([value])


def test_wheel_with_both_small_angle_forms():
    small = f"{WHEEL}; small_angle = true; small_friction_angle = true"
    assert numbers(small, FIND_P, **CART) == pytest.approx([2000 * (0.01 + 0.05 * 0.3) / 0.2])
    assert sum("small" in said for said in solution(small, FIND_P, **CART).worked.assumptions) == 2


def test_slope_on_which_rollers_coast():
    rollers = '[rollers.A]; radius = "r"; resistance = "b"; slope = "alpha"'
    assert numbers(rollers, 'find = ["alpha"]', r="50 mm", b="2 mm") == pytest.approx([asin(0.04)])


def test_shaft_under_a_central_load():
    shaft = '[journal.A]; diameter = "d"; mu = "mu"; load = "W"; couple = "M"; speed = "n"; power = "H"'
    couple = 4000 * 0.03 * 0.1 / hypot(1, 0.1)
    found = numbers(shaft, 'find = ["M", "H"]', d="60 mm", mu=0.1, W="4 kN", n="300 rpm")
    assert found == pytest.approx([couple, couple * 10 * pi])


def test_friction_of_a_pulley_from_its_two_tensions():
    found = numbers(PULLEY, 'find = ["mu"]', a="20 mm", r="100 mm", W="500 N", P="560 N")
    assert found == pytest.approx([tan(asin(100 * 60 / 1060 / 20))])


@pytest.mark.parametrize("degrees", [0, 35, 90, 140])
def test_slanting_pull_on_a_heavy_pulley(degrees):
    heavy = f'{PULLEY}; weight = "G"; pull_angle = "beta"'
    low, high = numbers(
        heavy, RANGE_P, a="20 mm", r="100 mm", W="500 N", G="80 N", mu=0.3, beta=f"{degrees} deg"
    )
    for pull, sense in ((low, -1), (high, 1)):
        reaction = hypot(pull * sin(radians(degrees)), 580 + pull * cos(radians(degrees)))
        assert (pull - 500) * 100 == pytest.approx(sense * reaction * 20 * sin(atan(0.3)))


def test_pulley_in_symbols():
    answers = solution(
        f"{PULLEY}; small_angle = true", FIND_P, **dict.fromkeys(("a", "r", "W", "mu"), "symbol")
    ).answers
    a, r, load, mu = sympy.symbols("a r W mu")
    assert sympy.cancel(answers["P"].formula - load * (r + mu * a) / (r - mu * a)) == 0


def test_overhauling_screw_rests_between_two_couples():
    found = numbers(JACK, 'range = { M = ["M_min", "M_max"] }', mu=0.1, **THREAD)
    assert found == pytest.approx([100 * tan(LEAD + s * atan(0.1)) for s in (-1, 1)])


@pytest.mark.parametrize(("name", "value"), [("mu", 0.1), ("p", 0.03), ("W", 5000)])
def test_screw_solved_backwards(name, value):
    couple = f"{100 * tan(LEAD + atan(0.1))} N*m"
    assert numbers(JACK, f'find = ["{name}"]', M=couple, mu=0.1, **THREAD) == pytest.approx([value])


@pytest.mark.parametrize(
    ("mu", "collar", "said"),
    [(0.3, 0, "self-locking"), (0.1, 0.02, "overhauling"), (0.1, 0.2, "self-locking")],
)
def test_a_collar_may_hold_a_screw_that_would_overhaul(mu, collar, said):
    assert words(COLLARED, 'find = ["kind"]', mu=mu, mu_c=collar, c="30 mm", **THREAD) == said


@pytest.mark.parametrize(("motion", "collar", "signs"), [("lower", 0.2, (-1, 1)), ("hold", 0.02, (1, -1))])
def test_collar_friction_always_resists(motion, collar, signs):
    found = numbers(
        f'{COLLARED}; motion = "{motion}"', 'find = ["M"]', mu=0.1, mu_c=collar, c="30 mm", **THREAD
    )
    assert found == pytest.approx([signs[0] * 100 * tan(LEAD - atan(0.1)) + signs[1] * collar * 150])


def test_screw_that_jams():
    assert "jam" in words(JACK, 'find = ["M"]', mu=5, **THREAD)


def test_wedge_with_friction_everywhere():
    alpha, phi = radians(8), atan(0.3)
    face = 1000 * cos(phi) / cos(alpha + 2 * phi)
    found = numbers(WEDGE, FIND_P, W="1 kN", alpha="8 deg", mu=0.3)
    assert found == pytest.approx([face * sin(alpha + 2 * phi) / cos(phi)])


@pytest.mark.parametrize("degrees", [8, 22])
def test_wedge_drawn_out_whichever_side_of_the_guide_is_pressed(degrees):
    lean = radians(degrees) - atan(0.3)
    face = 1000 / (cos(lean) + 0.3 * abs(sin(lean)))
    found = numbers(f'{WEDGE}; motion = "lower"', FIND_P, W="1 kN", alpha=f"{degrees} deg", mu=0.3)
    assert found == pytest.approx([face * (0.3 * cos(lean) - sin(lean))])


def test_steepest_wedge_that_locks():
    found = numbers(f'{WEDGE}; mu_guide = 0; motion = "hold"', 'find = ["alpha"]', W="1 kN", P="0 N", mu=0.2)
    assert found == pytest.approx([2 * atan(0.2)])


def test_wedge_that_jams():
    assert "jam" in words(WEDGE, FIND_P, W="1 kN", alpha="50 deg", mu=0.6)


@pytest.mark.parametrize(
    ("element", "givens", "said"),
    [
        (WHEEL, CART | {"b": "0.3 m"}, "rolling resistance"),
        (WHEEL, CART | {"a": "0.3 m"}, "axle"),
        (PULLEY, {"a": "2 in", "r": "1 in", "W": "5 lb", "mu": 0.2}, "shaft"),
        (SHOVED, {"W": "1 kN", "theta": "-5 deg", "mu": 0.2}, "rise to the right"),
        (WEDGE, {"W": "1 kN", "alpha": "100 deg", "mu": 0.2}, "angle"),
        ('[wheel.A]; radius = "r"; weight = "W"; force = "P"', CART, "nothing resists"),
        ('[wheel.A]; radius = "r"; resistance = "b"', CART, "coast"),
        ('[journal.A]; radius = "a"; mu = "mu"; load = "W"; pull = "P"', CART, "pulley_radius"),
        ('[screw.A]; radius = "r"; mu = "mu"; load = "W"; couple = "P"', CART, "pitch"),
        (f'{BLOCK}; slip = "sliding"; tension = "P"', CART, "motion"),
    ],
)
def test_what_cannot_work_is_named(element, givens, said):
    with pytest.raises((InputError, NoSolution), match=said):
        solution(element, FIND_P, **givens)
