"""Any input gives a report or our own error; right arithmetic passes and wrong arithmetic does not."""

import contextlib
import math

from hypothesis import given, settings
from hypothesis import strategies as st

from derive._check.checking import check_text
from derive._errors import DeriveError

TOKENS = r"""
$ $$ \[ \] { } ( ) [ ] | ^ _ = = = = < \le \approx + - \pm * / , ; : . & \\ ' % ° ² ₁ ½ √ μ θ
0 1 2 0.5 30 1e308 x y T T_1 N m g d e V V' dT \theta \mu \pi \delta \Delta \sin \tan^{-1} \ln \log
\sqrt \frac \int \int_0^1 \sum \text{ \text{N} \mathrm{kg} \boxed{ \left( \right) \right| \quad
\Rightarrow \begin{align} \end{align} \max \frac{dV}{dx} \newcommand{\a}{ \a #1 or if (a) (b) Problem
"""
PIECES = [*TOKENS.split(), " ", "\n", "\n\n"]

NAMES = st.sampled_from(["x", "y", "T", "N", "m", "g", "V", r"\theta", r"\mu", r"\delta x", "dx", "V'"])
NUMBERS = st.sampled_from(["0", "1", "2", "0.5", "981", r"30^\circ", r"5\text{ kN}", "3 m", "1e200"])
SHAPES = [
    "{} + {}",
    "{} - {}",
    "({})({})",
    r"\frac{{{}}}{{{}}}",
    "({})^{{{}}}",
    r"\sin({}) {}",
    r"\ln({}) \pm {}",
]
SHAPES += [r"\sqrt{{{}}} {}", r"\int_0^{{{}}} ({}) dx", r"\frac{{d}}{{dx}}({}) {}", r"[{}]_0^{{{}}}"]
SIDES = st.recursive(
    NAMES | NUMBERS, lambda inner: st.builds(str.format, st.sampled_from(SHAPES), inner, inner), max_leaves=4
)
CHAINS = st.builds(
    str.join,
    st.sampled_from([" = ", " = ", " = ", r" \approx ", " < "]),
    st.lists(SIDES, min_size=2, max_size=3),
)
LEADS = st.sampled_from(["", "so", "If", "(b)", "Equilibrium:"])


@settings(max_examples=400, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=25).map(" ".join) | st.text(max_size=40), st.booleans())
def test_any_text(text, is_maths):
    with contextlib.suppress(DeriveError):
        report = check_text(f"$${text}$$" if is_maths else text)
        assert all(1 <= step.line <= report.text.count("\n") + 1 and step.message for step in report.steps)


@settings(max_examples=60, deadline=None)
@given(st.lists(st.tuples(LEADS, CHAINS), min_size=1, max_size=5))
def test_any_equations(lines):
    report = check_text("\n".join(f"{lead} $${chain}$$" for lead, chain in lines))
    assert {step.line for step in report.steps} == set(range(1, len(lines) + 1))


@settings(max_examples=40, deadline=None)
@given(st.integers(20, 900), st.integers(10, 60), st.integers(40, 400), st.sampled_from([0.5, 0.9, 1.04, 2]))
def test_a_belt_calculation(slack, hundredths, degrees, factor):
    def verdict(tight):
        givens = f"T1 = {slack} N\nmu = {hundredths / 100}\nbeta = {degrees} deg\n"
        return check_text(f"{givens}T2 = T1*exp(mu*beta)\nT2 = {tight:.1f} N").steps[-1].verdict

    tight = slack * math.exp(hundredths / 100 * math.radians(degrees))
    assert verdict(tight) == "ok"
    assert verdict(tight * factor) == "wrong"
