"""Any quantity as the unknown, several roots, conditions in words, and problems that do not add up."""

from math import exp, pi, radians, sqrt

import pytest
from problems import answers, saved, shipped, with_parts

import derive

BRAKE = {"r": 0.14, "M": 150, "beta": radians(210), "mu_k": 0.3, "a": 0.15, "c": 0.04, "L": 0.34}
CLOCKWISE = '[[part]]\nwhen = { E.tight = "T_A" }\n'


def equations(*texts):
    return "".join(f'[[equation]]\nholds = "{text}"\n' for text in texts)


@pytest.mark.parametrize("name", BRAKE)
def test_any_given_can_be_the_unknown(tmp_path, name):
    part = f'{CLOCKWISE}given = {{ P = "645.7629188 N" }}\nfind = ["{name}"]'
    assert answers(saved(tmp_path, with_parts("differential-brake", part))) == {
        name: pytest.approx(BRAKE[name])
    }


def test_a_later_part_uses_an_earlier_answer(tmp_path):
    parts = f'{CLOCKWISE}find = {{ P_1 = "P" }}\n{CLOCKWISE}given = {{ P = "2*P_1" }}\nfind = {{ M_2 = "M" }}'
    assert answers(saved(tmp_path, with_parts("differential-brake", parts)))["M_2"] == pytest.approx(300)


def test_a_formula_keeps_apart_one_name_with_two_values(tmp_path):
    parts = '[[part]]\nfind = { y_1 = "y" }\n[[part]]\ngiven = { a = "5 m" }\nfind = { z = "y + y_1" }'
    answer = derive.solve(saved(tmp_path, f'[given]\na = "2 m"\n{equations("y = 3*a")}{parts}')).answers["z"]
    assert answer.si == float(answer.expression.subs({"a": 2})) == 21


def test_an_open_belt_slips_on_its_smaller_pulley(tmp_path):
    found = answers(saved(tmp_path, shipped("crossed-belt", ("crossed = true", ""))))
    assert found["beta"] == pytest.approx(radians(172.649), rel=1e-5)
    assert found["L"] == pytest.approx(2 * 1.95 + pi * 0.325 + 0.125**2 / 1.95, rel=1e-5)


def test_one_cable_over_many_drums(tmp_path):
    drums = "".join(f'[drum.D{n}]\nwrap = "20 deg"\nmu = 0.01\n' for n in range(1200))
    cable = f'[cable.c]\nover = {[f"D{n}" for n in range(1200)]}\nends = ["W", "P"]\ntoward = "P"\n'
    path = saved(tmp_path, f'[given]\nW = "10 N"\n{drums}{cable}[[part]]\nfind = ["P"]')
    assert answers(path)["P"] == pytest.approx(10 * exp(0.01 * radians(20) * 1200))


def test_both_roots_of_a_quadratic_stay_paired(tmp_path):
    text = f'[given]\nA = "6 m^2"\ns = "5 m"\n{equations("x*y = A", "x + y = s")}[[part]]\nfind = ["x", "y"]'
    found = answers(saved(tmp_path, text))
    assert sorted(zip(found["x"], found["y"], strict=True)) == [pytest.approx((2, 3)), pytest.approx((3, 2))]


def test_a_root_that_squaring_brought_in_is_dropped(tmp_path):
    text = f'[given]\nk = 2\n{equations("sqrt(x + k) = x")}[[part]]\nfind = ["x"]'
    assert answers(saved(tmp_path, text)) == {"x": pytest.approx(2)}


def test_a_range_gives_every_root_and_the_page_says_how(tmp_path):
    ranged = '[given]\nk = 0.5\n[unknown]\ntheta = { from = "0 deg", to = "180 deg" }\n'
    solution = derive.solve(
        saved(tmp_path, f'{ranged}{equations("sin(theta) = k*theta")}[[part]]\nfind = ["theta"]')
    )
    assert solution.answers["theta"].si == pytest.approx([0, 1.895494267])
    assert solution.answers["theta"].expression is None
    assert "numerical search" in solution.render("md")


def test_a_peak_is_the_greatest_and_not_the_least(tmp_path):
    text = (
        f'[given]\nk = 6\n{equations("y = k*x - x^3")}[[part]]\nmaximize = {{ y = "x" }}\nfind = ["x", "y"]'
    )
    assert answers(saved(tmp_path, text)) == pytest.approx({"x": sqrt(2), "y": 4 * sqrt(2)})


def test_a_brake_that_locks_says_so_and_keeps_its_other_answer():
    solution = derive.solve("differential-brake", {"mu_k": 0.5})
    assert solution.answers["P_cw"].si == pytest.approx(538.7, rel=1e-3)
    assert (solution.answers["P_ccw"].si, solution.answers["P_ccw"].text) == (None, "self-locking")
    assert "self-locking" in solution.notes[0]
    assert "self-locking" in solution.render("md")


def test_a_slack_cable_is_said_in_words(tmp_path):
    drum = '[drum.D]\nwrap = "90 deg"\nmu = 0.2\nends = ["T_1", "T_2"]\ntight = "T_2"\n'
    text = f'[given]\nW = "10 N"\nF = "30 N"\n{drum}{equations("T_1 + F = W")}[[part]]\nfind = ["T_2"]'
    answer = derive.solve(saved(tmp_path, text)).answers["T_2"]
    assert (answer.si, answer.text) == (None, "the cable goes slack")


def test_a_range_prints_as_one_inequality():
    assert r"1.847\,\text{kg} \le m_A \le 34.7\,\text{kg}" in derive.solve("three-pulleys").render()


def test_a_range_may_have_no_upper_end():
    found = derive.solve("bar-cord-block", {"mu_b": 0.9}).answers
    assert found["m_min"].si == pytest.approx(4.39, rel=2e-3)
    assert found["m_max"].si is None
    assert "no upper limit" in found["m_max"].text


def test_a_range_may_reach_down_to_nothing(tmp_path):
    text = with_parts("bucket-fixed-drum", '[[part]]\nwhen = { C.motion = "up", cable.toward = "T_A" }\n')
    found = answers(saved(tmp_path, text + 'range = { W_A = ["least", "most"] }'), {"theta": "10 deg"})
    assert found == {"least": 0, "most": pytest.approx(849.5, rel=1e-3)}


def test_symbols_and_numbers_mix():
    solution = derive.solve("flat-belt-law", {"mu": 0.3, "beta": "180 deg"})
    assert (solution.answers["T_2"].si, solution.answers["T_2"].text) == (None, "2.566*T_1")
    assert (
        derive.solve("flat-belt-law", {"mu": 0.3, "beta": "0.5 rev", "T_1": "1 kN"}).answers["T_2"].text
        == "2.57 kN"
    )


@pytest.mark.parametrize(
    ("problem_id", "given", "words"),
    [
        ("v-belt-power", {"n": "20000 rpm"}, "belt lifts off"),
        ("load-over-drum", {"P": "2 kN"}, r"part \(b\).*negative"),
        ("self-locking-brake", {"c": "200 mm"}, "coefficient of friction cannot be"),
        ("belt-sander", {"M": "0.01 lb*ft"}, "would have to be negative"),
        ("rope-two-bars", {"d": "70 mm"}, "no value of theta"),
        ("differential-brake", {"mu_k": 0}, "no finite"),
    ],
)
def test_givens_with_no_solution(problem_id, given, words):
    with pytest.raises(derive.NoSolution, match=words):
        derive.solve(problem_id, given)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (shipped("differential-brake", ('radius = "r"', 'radius = "rr"')), "too few.*rr.*Did you mean 'r'"),
        (
            f'[given]\na = "1 m"\n{equations("x + y = a")}[[part]]\nfind = ["x"]',
            "x and y are unknown, with 1 eq",
        ),
        (
            with_parts("differential-brake", f'{CLOCKWISE}given = {{ P = "600 N" }}\nfind = ["T_A"]'),
            "lever.B, drum.E conflict",
        ),
        (
            f'[given]\na = "1 m"\n{equations("x + y = a", "2*x + 2*y = 2*a")}[[part]]\nfind = ["x"]',
            r"equation\[1\], equation\[2\] repeat or contradict",
        ),
        (with_parts("differential-brake", '[[part]]\nrange = { P = ["low", "high"] }'), "no one range"),
        (
            shipped("bucket-fixed-drum", ('"down", cable.toward = "T_C"', '"down", cable.toward = "T_A"')),
            "goes down",
        ),
    ],
)
def test_equations_that_do_not_add_up(tmp_path, text, words):
    with pytest.raises(derive.DeriveError, match=words):
        derive.solve(saved(tmp_path, text))


def with_target(form):
    return shipped("flat-belt-law", ('find = ["T_2"]', f'find = {{ T_2 = {{ form = "{form}" }} }}'))


def test_a_true_target_form_is_printed(tmp_path):
    page = derive.solve(saved(tmp_path, with_target("T_1*(cosh(mu*beta) + sinh(mu*beta))"))).render()
    assert r"\cosh" in page.rpartition(r"\boxed")[2]


def test_a_false_target_form_gets_a_counter_example(tmp_path):
    with pytest.raises(derive.InputError, match=r"target form is false: at T_1 = .*beta = .*mu = "):
        derive.solve(saved(tmp_path, with_target("T_1*(1 + mu*beta)")))
