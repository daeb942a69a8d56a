"""The shipped belt problems against textbook figures, and against plain arithmetic under other givens."""

from functools import cache
from math import asin, ceil, cos, exp, log, pi, sin, sqrt

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import derive

load = cache(derive.load)

TEXTBOOK = {
    "belt-sander": {"T_min": "11.98 lb", "mu_w": "1.900"},
    "flywheel-band": {"M_cw": "397 lb*in", "M_ccw": "397 lb*in"},
    "one-way-brake": {"M": "432 N*m", "mu_min": "0.219"},
    "differential-brake": {"P_cw": "646 N", "P_ccw": "47.0 N"},
    "self-locking-brake": {"mu_min": "0.361"},
    "bucket-turning-drum": {"W_a": "23.3 lb", "W_b": "95.1 lb", "W_c": "68.8 lb"},
    "bucket-fixed-drum": {"W_a": "18.92 lb", "W_b": "334 lb", "W_c": "242 lb"},
    "three-pulleys": {
        "m_min_a": "1.847 kg",
        "m_max_a": "34.7 kg",
        "m_min_b": "2.81 kg",
        "m_max_b": "22.8 kg",
    },
    "three-pulleys-driven": {"m_a": "5.55 kg", "m_b": "8.00 kg"},
    "three-pulleys-offset": {
        "m_min_a": "2.28 kg",
        "m_max_a": "28.1 kg",
        "m_min_b": "3.46 kg",
        "m_max_b": "18.49 kg",
    },
    "load-over-drum": {"P_min": "612 N", "P_max": "1572 N", "alpha": "38.7 deg"},
    "bar-cord-block": {"m_min": "6.16 kg", "m_max": "28.3 kg"},
    "hitching-post": {"T": "8.10 kN"},
    "rope-two-bars": {"P": "3.30 kN"},
    "flywheel-lever-brake": {"P": "568 N"},
    "lined-band-brake": {"M": "3.27 kN*m", "F": "2.85 kN"},
    "v-belt-count": {
        "v": "29.1 ft/s",
        "T_c": "3.78 lb",
        "T_slack": "15.76 lb",
        "M": "341 lb*in",
        "H": "9.73 hp",
        "belts": "3",
    },
    "v-belt-power": {"v": "33.0 m/s", "T_c": "244 N", "T_slack": "298 N", "M": "90.2 N*m", "H": "33.1 kW"},
    "crossed-belt": {"beta": "199.2 deg", "L": "4.98 m", "H": "2.74 kW"},
    "best-belt-speed": {
        "H": "14.81 kW",
        "T_mean": "1322 N",
        "T_net": "682 N",
        "v_best": "24.3 m/s",
        "H_max": "15.02 kW",
    },
}


def sander(M, r, beta, mu_s, N, mu_p):
    return M / r / (exp(mu_s * beta) - 1), M / r / N - mu_p


def flywheel_band(r, beta, mu_k, a, L, P):
    slack = P * L / a / (1 + exp(mu_k * beta))
    return [slack * (exp(mu_k * beta) - 1) * r] * 2


def brake(r, M, beta, mu_k, a, c, L):
    slack = M / r / (exp(mu_k * beta) - 1)
    tight = slack + M / r
    return (tight * a - slack * c) / L, (slack * a - tight * c) / L


def bucket(signs, coefficients):
    def weights(W, theta, mu_s, mu_k):
        pulls = [W * (sin(theta) + mu * cos(theta)) for mu in (-mu_s, mu_s, mu_k)]
        on_drum = [
            sign * {"s": mu_s, "k": mu_k}[which] for sign, which in zip(signs, coefficients, strict=True)
        ]
        return [pull * exp(mu * (pi / 2 + theta)) for pull, mu in zip(pulls, on_drum, strict=True)]

    return weights


def pulleys(m_B, beta_C, beta_D, beta_E, mu_s):
    wraps = (beta_C + beta_D + beta_E, beta_C + beta_E)
    return [m_B * exp(sign * mu_s * wrap) for wrap in wraps for sign in (-1, 1)]


def driven_pulleys(m_B, beta_C, beta_D, beta_E, mu_s, mu_k):
    total = beta_C + beta_D + beta_E
    return [m_B * exp(mu_s * driven - mu_k * (total - driven)) for driven in (beta_C, beta_E)]


def load_over_drum(m, g, mu, P):
    return m * g / exp(mu * pi / 2), m * g * exp(mu * pi / 2), log(m * g / P) / mu - pi / 2


def bar_cord_block(m_bar, phi, gamma, beta, mu_c, theta, mu_b):
    cord = 0.75 * m_bar * cos(phi) / cos(gamma)
    return [cord * exp(-sign * mu_c * beta) / (sin(theta) + sign * mu_b * cos(theta)) for sign in (1, -1)]


def lever_brake(M, d, beta, mu, a, c, L):
    return brake(d / 2, M, beta, mu, a, c, L)[:1]


def lined_brake(b, r, h, l, beta, p_max, mu):
    tight = p_max * b * r
    slack = tight / exp(mu * beta)
    return (tight - slack) * r, slack * (l - h) / l


def v_belt(n, d, beta, alpha, mu, w, g, T_max, H_req=None):
    v = n * d / 2
    flung = w / g * v**2
    slack = flung + (T_max - flung) / exp(mu * beta / sin(alpha / 2))
    power = (T_max - slack) * v
    return v, flung, slack, (T_max - slack) * d / 2, power, *([ceil(H_req / power)] if H_req else [])


def crossed(d_1, d_2, C, n_1, T_2, mu):
    lean = asin((d_1 + d_2) / 2 / C)
    wrap = pi + 2 * lean
    return wrap, 2 * C * cos(lean) + wrap * (d_1 + d_2) / 2, T_2 * (1 - exp(-mu * wrap)) * n_1 * d_1 / 2


def best_speed(b, t, sigma, m, beta, mu, v):
    tight, grip = sigma * b * t, 1 - exp(-mu * beta)
    net, best = tight - m * v**2, sqrt(tight / 3 / m)
    mean = net * (1 - grip / 2)
    return net * grip * v, mean + m * v**2, mean, best, 2 / 3 * tight * grip * best


BY_HAND = {
    "belt-sander": sander,
    "flywheel-band": flywheel_band,
    "one-way-brake": lambda r, beta, a, c, T_max: (T_max * (1 - c / a) * r, log(a / c) / beta),
    "differential-brake": brake,
    "self-locking-brake": lambda beta, a, c: [log(a / c) / beta],
    "bucket-turning-drum": bucket((-1, -1, -1), "kks"),
    "bucket-fixed-drum": bucket((-1, 1, 1), "ssk"),
    "three-pulleys": pulleys,
    "three-pulleys-driven": driven_pulleys,
    "three-pulleys-offset": pulleys,
    "load-over-drum": load_over_drum,
    "bar-cord-block": bar_cord_block,
    "hitching-post": lambda m, g, n, phi, mu: [m * g * exp(mu * (2 * pi * n + phi))],
    "rope-two-bars": lambda m, g, mu, d, s: [m * g * exp(mu * (pi / 2 + 2 * asin(d / s)))],
    "flywheel-lever-brake": lever_brake,
    "lined-band-brake": lined_brake,
    "v-belt-count": v_belt,
    "v-belt-power": v_belt,
    "crossed-belt": crossed,
    "best-belt-speed": best_speed,
}


@pytest.mark.parametrize("problem_id", TEXTBOOK)
def test_textbook_figures(problem_id):
    assert {name: a.text for name, a in load(problem_id).solve().answers.items()} == TEXTBOOK[problem_id]


@pytest.mark.parametrize("problem_id", BY_HAND)
@settings(max_examples=15)
@given(scales=st.lists(st.floats(0.96, 1.04), min_size=9, max_size=9))
def test_other_givens(problem_id, scales):
    problem = load(problem_id)
    changed = {
        n: f"{g.value * s:.7f} {g.unit}" for (n, g), s in zip(problem.given.items(), scales, strict=False)
    }
    solution = problem.solve(changed)
    numbers = {name: value.si for name, value in solution.given.items()}
    expected = list(BY_HAND[problem_id](**numbers))
    assert [a.si for a in solution.answers.values()] == pytest.approx(expected, rel=1e-9)
    from_formulas = [float(a.expression.subs(numbers)) for a in solution.answers.values()]
    assert from_formulas == pytest.approx(expected, rel=1e-9)


def marched(slack, mu, wrap, groove=pi, flung=0.0, links=20_000):
    """A belt of short straight links, each joint about to slip. No limit is taken."""
    tension, half = slack, wrap / links / 2
    grip = mu / sin(groove / 2) * sin(half)
    for _ in range(links):
        tension = (tension * (cos(half) + grip) - 2 * grip * flung) / (cos(half) - grip)
    return tension


@settings(max_examples=10)
@given(mu=st.floats(0.05, 0.6), wrap=st.floats(0.5, 6), groove=st.floats(0.6, 3), speed=st.floats(0, 20))
def test_the_laws_agree_with_a_chain_of_links(mu, wrap, groove, speed):
    numbers = {"T_1": 500, "mu": mu, "beta": wrap, "alpha": groove, "m": 0.8, "v": speed}
    expected = {
        "flat-belt-law": marched(500, mu, wrap),
        "v-belt-law": marched(500, mu, wrap, groove),
        "running-v-belt-law": marched(500, mu, wrap, groove, 0.8 * speed**2),
    }
    for problem_id, tension in expected.items():
        derived = load(problem_id).solve().answers["T_2"].expression
        assert float(derived.subs(numbers)) == pytest.approx(tension, rel=1e-5)
