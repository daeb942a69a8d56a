"""Any input gives a report or our own error; right arithmetic passes and wrong arithmetic does not."""

import contextlib
import math

from hypothesis import given, settings
from hypothesis import strategies as st

from derive._check.checking import check_text
from derive._errors import DeriveError

PIECES = [r"$", r"$$", r"\[", r"\]", r"{", r"}", r"(", r")", r"[", r"]", r"|", r"^", r"_", r"=", r"=", r"=", r"=", r"<", r"\le", r"\approx", r"+", r"-", r"\pm", r"*", r"/", r",", r";", r":", r".", r"&", r"\\", r"'", r"%", r"°", r"²", r"₁", r"½", r"√", r"μ", r"θ", r"0", r"1", r"2", r"0.5", r"30", r"1e308", r"x", r"y", r"T", r"T_1", r"N", r"m", r"g", r"d", r"e", r"V", r"V'", r"dT", r"\theta", r"\mu", r"\pi", r"\delta", r"\Delta", r"\sin", r"\tan^{-1}", r"\ln", r"\log", r"\sqrt", r"\frac", r"\int", r"\int_0^1", r"\sum", r"\text{", r"\text{N}", r"\mathrm{kg}", r"\boxed{", r"\left(", r"\right)", r"\right|", r"\quad", r"\Rightarrow", r"\begin{align}", r"\end{align}", r"\max", r"\frac{dV}{dx}", r"\newcommand{\a}{", r"\a", r"#1", r"or", r"if", r"(a)", r"(b)", r"Problem", r"Solution"] + [" ", "\n", "\n\n"]  # fmt: skip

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
        text = f"T1 = {slack} N\nmu = {hundredths / 100}\nbeta = {degrees} deg\nT2 = T1*exp(mu*beta)\nT2 = {tight:.1f} N"
        return check_text(text).steps[-1].verdict

    tight = slack * math.exp(hundredths / 100 * math.radians(degrees))
    assert verdict(tight) == "ok"
    assert verdict(tight * factor) == "wrong"
