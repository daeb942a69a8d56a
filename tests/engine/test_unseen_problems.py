"""Problems that do not ship, as a newcomer would write them, against plain arithmetic."""

from math import asin, atan, cos, exp, hypot, log, pi, radians, sin, tan

import pytest
from problems import saved

import derive

BOLLARD = '[drum.B]\nwrap = "beta"\nmu = "mu"\nends = ["F", "P"]\ntight = "F"\n'
BRAKE = """[drum.E]
wrap = "240 deg"
mu = "mu"
radius = "r"
couple = "M"
ends = ["T_1", "T_2"]
tight = "T_2"
[lever.O]
clockwise = { P = "600 mm", T_2 = "30 mm" }
counterclockwise = { T_1 = "150 mm" }
"""
DRIVE = """[drive.D]
diameter = "d"
rotation = "900 rpm"
other_diameter = "600 mm"
centres = "2 m"
mu = 0.3
tight = "T_1"
slack = "T_2"
power = "H"
"""
BLOCK = '[block.A]\nweight = "W"\nmu = "mu"\nslope = "theta"\n'
SCREW = '[screw.S]\nradius = "r"\nload = "W"\ncouple = "M"\n'
TWO_BLOCKS = (
    f'{BLOCK}tension = "T_A"\n[block.B]\nweight = "Q"\nmu = "mu"\nslope = "gamma"\ntension = "T_B"\n'
    '[drum.C]\nwrap = "theta + gamma"\nmu = "mu"\n[cable.c]\nover = ["C"]\nends = ["T_A", "T_B"]\n'
)
SCISSOR = """[mechanism.lift]
coordinates = { theta = ["5 deg", "80 deg"] }
loads = [{ weight = "W", at = "CD" }, { force = "P", at = "B", direction = "left" }, FRICTION]
[mechanism.lift.points]
A = [0, 0]
B = ["L*cos(theta)", 0]
D = { from = "A", length = "L", angle = "theta" }
C = { from = "B", length = "L", angle = "180 deg - theta" }
"""


@pytest.fixture
def solve(tmp_path):
    def solved(body, part, *equations, **given):
        lines = [f'{name} = "{value}"' for name, value in given.items()]
        lines += [body, *(f'[[equation]]\nholds = "{holds}"' for holds in equations), "[[part]]", part]
        solution = derive.solve(saved(tmp_path, "\n".join(["[given]", *lines])))
        assert solution.render("md")
        return solution.answers

    return solved


def between(name):
    return f'range = {{ {name} = ["low", "high"] }}'


def values(answers):
    return [answer.si for answer in answers.values()]


def test_a_range_turns_unstated_senses_to_agree_along_a_cord(solve):
    pegs = "".join(
        f'[drum.{name}]\nwrap = "90 deg"\nmu = "mu"\nends = ["T", "{end}"]\n' for name, end in ("AW", "BP")
    )
    found = solve(pegs, between("P"), W="100 N", mu=0.3)
    assert values(found) == pytest.approx([100 / exp(0.3 * pi), 100 * exp(0.3 * pi)])


def test_two_blocks_need_no_stated_sense(solve):
    a, b = radians(30), radians(50)
    found = solve(TWO_BLOCKS, between("Q"), W="200 N", theta="30 deg", gamma="50 deg", mu=0.2)
    limits = [200 * (sin(a) + mu * cos(a)) * exp(mu * (a + b)) / (sin(b) - mu * cos(b)) for mu in (-0.2, 0.2)]
    assert values(found) == pytest.approx(limits)


def test_senses_that_no_cord_ties_must_be_stated(solve):
    pegs = "".join(f'[drum.{n}]\nwrap = "90 deg"\nmu = "mu"\nends = ["T_{n}", "S_{n}"]\n' for n in "AB")
    with pytest.raises(derive.InputError, match="no cord ties it"):
        solve(pegs, between("S_B"), "T_B = 2*T_A", S_A="100 N", mu=0.3)


def test_ranges_that_are_open_at_an_end(solve):
    gentle = solve(TWO_BLOCKS, between("Q"), W="200 N", theta="8 deg", gamma="10 deg", mu=0.2)
    assert values(gentle) == [0, None]
    assert values(solve(BLOCK, between("theta"), W="1 kN", mu=0.3)) == pytest.approx([0, atan(0.3)])
    rough = solve(BOLLARD, between("mu"), F="600 N", P="100 N", beta="1 rev")
    assert values(rough) == [pytest.approx(log(6) / 2 / pi), None]
    locked = solve(f'{SCREW}lead_angle = "2 deg"\nmu = "mu"', between("M"), W="1 kN", r="20 mm", mu=0.1)
    assert values(locked) == pytest.approx([0, 20 * tan(radians(2) + atan(0.1))])


def test_a_given_zero_load_lets_the_size_cancel(solve, tmp_path):
    assert values(solve(BRAKE, 'find = ["mu"]', P=0)) == pytest.approx([log(5) / radians(240)])
    with pytest.raises(derive.InputError, match="only while P is zero"):
        derive.solve(tmp_path / "problem.toml", {"P": "symbol"})


@pytest.mark.parametrize("couple", ["300 N*m", "symbol"])
def test_a_brake_locks_whatever_its_couple(solve, couple):
    assert solve(BRAKE, 'find = ["P"]', M=couple, r="200 mm", mu=0.5)["P"].text == "self-locking"


def test_a_heavy_lever_locks_or_must_be_held_up(solve):
    heavy = BRAKE.replace('P = "600 mm"', 'P = "600 mm", W = "300 mm"')
    assert solve(heavy, 'find = ["M"]', P="30 N", W="20 N", r="0.2 m", mu=0.5)["M"].text == "self-locking"
    assert "opposite" in solve(heavy, 'find = ["P"]', M="3 N*m", W="200 N", r="0.2 m", mu=0.25)["P"].words


def power_per_newton(d):
    return (1 - exp(-0.3 * (pi - 2 * asin((0.6 - d) / 4)))) * 30 * pi * d / 2


def test_a_drive_is_solved_for_its_diameter(solve):
    found = solve(DRIVE, 'find = ["d"]', T_1="2 kN", H=f"{2000 * power_per_newton(0.3)} W")
    assert found["d"].si == pytest.approx(0.3)


def test_a_given_number_of_belts_shares_the_power(solve):
    found = solve(f'{DRIVE}belts = "n"\ndemand = "H_t"', 'find = ["T_1"]', d="0.3 m", n=4, H_t="60 kW")
    assert found["T_1"].si == pytest.approx(15000 / power_per_newton(0.3))


def test_a_peak_in_which_other_unknowns_cancel(solve):
    screw = f'{SCREW}lead_angle = "theta"\nmu = "mu"\nefficiency = "eta"'
    found = solve(screw, 'maximize = { eta = "theta" }\nfind = ["eta", "theta"]', mu=0.15)
    phi = atan(0.15)
    assert values(found) == pytest.approx([(1 - sin(phi)) / (1 + sin(phi)), pi / 4 - phi / 2])


def test_a_peak_that_an_end_beats_says_so(solve):
    part = 'maximize = { y = "x" }\nfind = ["y"]'
    found = solve("[unknown]\nx = { from = -2, to = 3 }", part, "y = x^3 - a*x", a=3)
    assert (found["y"].si, "local" in found["y"].words) == (pytest.approx(2), True)


def test_a_ladder_of_any_weight_and_length(solve):
    balances = ("N + mu*R = W", "R = mu*N", "W*L/2*cos(theta) = R*L*sin(theta) + mu*R*L*cos(theta)")
    assert values(solve("", 'find = ["mu"]', *balances, theta="60 deg")) == pytest.approx([tan(pi / 12)])


@pytest.mark.parametrize(("a", "b"), [(90, 30), (30, 90), (0, 30), (30, 0)])
def test_substitution_steps_round_a_zero(solve, a, b):
    balances = ("A*cos(alpha) = B*cos(beta)", "A*sin(alpha) + B*sin(beta) = W")
    found = solve("", 'find = ["A", "B"]', *balances, W="100 N", alpha=f"{a} deg", beta=f"{b} deg")
    assert values(found) == pytest.approx([100 * cos(radians(x)) / sin(radians(a + b)) for x in (b, a)])


def test_a_quadratic_with_no_square_term(solve):
    assert values(solve("", 'find = ["x"]', "a*x^2 + b*x = 4", a=0, b=2)) == pytest.approx([2])
    assert solve("", 'find = ["x"]', "a*x^2 + b*x = 4", a=1e-10, b=2)["x"].si == pytest.approx([-2e10, 2])


def test_a_screw_advances_by_its_lead_in_a_turn(solve):
    jack, given = f'{SCREW}pitch = "p"\nmu = 0.1', {"p": "10 mm", "v": "300 mm/min"}
    assert solve(jack, 'find = ["N"]', "v = N*p/(2*pi)", **given)["N"].text == "30.0 rpm"
    with pytest.raises(derive.InputError, match="length per turn"):
        solve(jack, 'find = ["N"]', "v = N*p", **given)


def test_an_answer_that_the_roots_share_comes_once(solve):
    found = solve("", 'find = ["y", "x"]', "x^2 = a", "y = 2*a", a=4)
    assert values(found) == [8, [-2, 2]]


def test_squaring_brings_no_false_formula(solve):
    given = dict.fromkeys("Wab", "symbol")
    signs = "[unknown]\n" + "".join(f"{name} = {{ positive = true }}\n" for name in "WabP")
    form = solve(signs, 'find = ["P"]', "(P - W)*a = b*sqrt(P^2 + W^2)", **given)["P"].expression
    pull = float(form.subs({"W": 5, "a": 3, "b": 1}))
    assert (pull - 5) * 3 == pytest.approx(hypot(pull, 5))


def test_a_part_may_scale_a_given(solve):
    part = 'given = { mu = "0.8*mu", beta = "beta + 1 rev" }\nfind = ["P"]'
    answer = solve(BOLLARD, part, F="5 kN", mu=0.3, beta="180 deg")["P"]
    assert answer.si == pytest.approx(5000 * exp(-0.24 * 3 * pi))
    assert float(answer.expression.subs({"F": 5000, "mu": 0.3, "beta": pi})) == pytest.approx(answer.si)


def test_a_target_form_may_take_a_ratio_at_its_value(solve):
    part = 'find = { P = { form = "F*exp(-beta/2)" } }'
    assert solve(BOLLARD, part, F="symbol", beta="symbol", mu=0.5)["P"].text == "F*exp(-beta/2)"
    with pytest.raises(derive.InputError, match="target form is false"):
        solve(BOLLARD, part, F="symbol", beta="symbol", mu=0.4)


def test_units_are_inferred_from_plain_equations(solve):
    assert solve("", 'find = ["Q"]', "P*a - Q*b = 0", P="5 lb", a="3 in", b="2 in")["Q"].text == "7.50 lb"
    assert solve("", 'find = ["beta"]', "F = P*exp(mu*beta)", F="3 N", P="1 N", mu=0.3)["beta"].unit == "deg"
    assert solve('[hanging.A]\nmass = "50 kg"\ntension = "T"', 'find = ["T"]')["T"].si == pytest.approx(490.5)


@pytest.mark.parametrize(
    ("holds", "message"),
    [
        ("F*d - x - d = 0", "is a length"),
        ("x = 2*pi*N*F*d/60", "rad/s"),
        ("x = pi*d*N", "rad/s"),
        ("x = theta*pi/180", "radians"),
        ("x = 9.81*m", r"m\*g"),
        ("theta = 2.3*log(F/x)", "log10"),
        ("x = ln(F)", "pure number"),
        ("x = cosh(d)", "pure number"),
        ("x = d^theta", "pure number"),
        ("ceil(x/d) = 3", "rounded"),
    ],
)
def test_formulas_that_would_give_a_wrong_number(solve, holds, message):
    with pytest.raises(derive.InputError, match=message):
        solve("", 'find = ["x"]', holds, F="1 N", d="2 m", N="200 rpm", theta="30 deg", m="3 kg")


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ('given = { Beta = "2 rev" }\nfind = ["P"]', "Did you mean 'beta'"),
        ('given = { P = "F" }\nfind = ["F"]', "could mean its earlier value"),
        ('find = ["P"]\n[[part]]\ngiven = { mu = 0.1 }\nfind = { Q = "P", k = "Q/P" }', "could mean"),
        ('find = ["P"]\n[[part]]\nfind = ["mu"]', 'add given = { P = "P" }'),
        ('given = { P = "1 kN" }\nfind = { mu = { unit = "deg" } }', "no value in deg"),
    ],
)
def test_parts_that_could_be_misread(solve, parts, message):
    with pytest.raises(derive.InputError, match=message):
        solve(BOLLARD, parts, F="5 kN", mu=0.3, beta="1 rev")


def test_a_point_that_no_load_needs_can_be_asked_for(solve):
    found = solve(SCISSOR.replace("FRICTION", ""), 'find = ["y_C"]', W="3 kN", P="4 kN", L="1 m")
    assert values(found) == pytest.approx([0.6])


def test_a_joint_that_the_file_does_not_show_needs_the_normal_force_given(solve):
    given = {"W": "3 kN", "L": "1 m", "theta": "30 deg", "mu": 0.2}
    rubbing = SCISSOR.replace("FRICTION", '{ friction = "mu", at = "B", slides = "left" }')
    with pytest.raises(derive.InputError, match="Give 'normal'"):
        solve(rubbing, 'find = ["P"]', **given)
    told = rubbing.replace('slides = "left"', 'slides = "left", normal = "W/2"')
    assert values(solve(told, 'find = ["P"]', **given)) == pytest.approx([3000 / tan(pi / 6) + 300])


def test_many_coupled_equations_are_solved_in_numbers(solve):
    rows = [[(i * j * j + i) % 11 + 7 * (i == j) for j in range(9)] for i in range(9)]
    sums = [" + ".join(f"(a + {c}*b)*x_{j}" for j, c in enumerate(row)) for row in rows]
    totals = [sum((2 + 0.5 * c) * (j + 1) for j, c in enumerate(row)) for row in rows]
    equations = [f"{left} = {right}" for left, right in zip(sums, totals, strict=True)]
    assert values(solve("", 'find = ["x_0", "x_8"]', *equations, a=2, b=0.5)) == pytest.approx([1, 9])


def test_an_earlier_formula_keeps_the_givens_that_a_later_part_hides(solve):
    parts = 'find = { P_1 = "P" }\n[[part]]\ngiven = { P = "P_1/2" }\nfind = { wider = "beta" }'
    wider = solve(BOLLARD, parts, F="symbol", mu=0.3, beta="1 rev")["wider"]
    assert wider.si == pytest.approx(2 * pi + log(2) / 0.3)
    assert float(wider.expression.subs({"mu": 0.3, "beta": 2 * pi})) == pytest.approx(wider.si)


def test_an_answer_given_as_a_size_goes_back_with_its_sign(solve):
    bar = """[mechanism.bar]
coordinates = ["theta"]
loads = [{ weight = "W", at = "B" }, { couple = "M", on = "AB", sense = "clockwise" }]
points = { A = [0, 0], B = { from = "A", length = "2 m", angle = "theta" } }"""
    parts = 'find = ["M"]\n[[part]]\ngiven = { M = "M", theta = "0 deg" }\nfind = { level = "W" }'
    assert values(solve(bar, parts, W="10 N", theta="60 deg")) == pytest.approx([10, 5])


def test_theta_is_an_angle_by_its_name_alone(solve):
    assert solve("", 'find = ["theta"]', "s = r*theta", s="3 m", r="2 m")["theta"].text == "85.9 deg"
    with pytest.raises(derive.InputError, match="has no unit"):
        solve("", 'find = ["s"]', "s = r*theta", theta=90, r="2 m")


def test_a_force_listed_twice_is_not_lost(solve):
    lever = '[lever.O]\nclockwise = { P = "1 m", "(P)" = "3 m" }\ncounterclockwise = { Q = "1 m" }'
    with pytest.raises(derive.InputError, match="listed twice"):
        solve(lever, 'find = ["Q"]', P="1 N")


def test_a_principal_value_that_fails_points_to_the_other_quadrants(solve):
    polar = ("R*cos(theta) = -3 N", "R*sin(theta) = 4 N")
    signs = "[unknown]\nR = { positive = true }\n"
    with pytest.raises(derive.NoSolution, match="another quadrant"):
        solve(signs, 'find = ["R"]', *polar)
    ranged = signs + 'theta = { from = "0 deg", to = "360 deg" }'
    assert values(solve(ranged, 'find = ["R"]', *polar)) == pytest.approx([5])
