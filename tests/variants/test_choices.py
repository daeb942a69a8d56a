import math
from collections import Counter
from itertools import combinations

import pytest

from derive._problem.loading import load_problem
from derive._solve.derivation import Derivation
from derive._solve.slips import wrong_answers
from derive._variants.key import make_key

BETA = math.radians(210)


def brake_force(ratio, r=0.14):
    slack = 150 / (r * (ratio - 1))
    return (0.15 * ratio - 0.04) * slack / 0.34


def bucket(mu_slope, mu_drum):
    weight = 200 * 4.4482216152605
    return weight * (0.5 - mu_slope * math.sqrt(0.75)) / math.exp(mu_drum * math.radians(120))


@pytest.mark.parametrize(
    ("problem", "answer", "slip", "value"),
    [
        ("differential-brake", "P_cw", "degrees", brake_force(math.exp(0.3 * 210))),
        ("differential-brake", "P_cw", "tight", brake_force(math.exp(-0.3 * BETA))),
        ("differential-brake", "P_cw", "diameter", brake_force(math.exp(0.3 * BETA), r=0.28)),
        ("self-locking-brake", "mu_min", "log", math.log10(150 / 40) / BETA),
        ("load-over-drum", "P_max", "mass", 100 * math.exp(0.3 * math.pi / 2)),
        ("bucket-turning-drum", "W_a", "static", bucket(0.35, 0.35)),
        ("bucket-turning-drum", "W_a", "kinetic", bucket(0.25, 0.25)),
        ("bucket-turning-drum", "W_a", "sign", bucket(-0.35, 0.25)),
        ("v-belt-power", "v", "rpm", 3500 * 0.09),
        ("v-belt-power", "T_slack", "half", 244.0237 + 1055.9763 / math.exp(0.33 * 2.792527 / 0.587785)),
    ],
)
def test_each_slip_gives_what_a_student_would_get(problem, answer, slip, value):
    wrong = wrong_answers(Derivation(load_problem(problem)).solve())[answer]
    assert pytest.approx(value, rel=1e-5) in [option.values[0] for option in wrong if slip in option.slip]


@pytest.mark.parametrize(
    "problem", ["differential-brake", "v-belt-count", "crank-cylinder-angle", "chair-pivot"]
)
@pytest.mark.parametrize("choices", [4, 8])
def test_one_option_is_right_and_no_two_are_close(problem, choices):
    for sheet in make_key(problem, count=6, seed=3, choices=choices).sheets:
        [variant] = sheet.variants
        for name, answer in variant.solution.answers.items():
            options = variant.options[name]
            assert "".join(option.letter for option in options) == "ABCDEFGH"[:choices]
            assert [option.quantities for option in options if not option.slip] == [answer.quantities]
            assert all(q.value > 0 for option in options for q in option.quantities)
            for one, other in combinations(options, 2):
                pairs = zip(one.quantities, other.quantities, strict=True)
                assert any(abs(a.rounded / b.rounded - 1) > 0.03 for a, b in pairs)


def test_neither_letter_nor_size_gives_the_answer_away(capstan):
    variants = [sheet.variants[0] for sheet in make_key(capstan(), count=120, seed=1, choices=4).sheets]
    by_size = [
        sorted(variant.options["T"], key=lambda option: option.quantities[0].si) for variant in variants
    ]
    assert max(Counter(variant.letter("T") for variant in variants).values()) < 48
    assert max(Counter([option.slip for option in options].index("") for options in by_size).values()) < 72
