"""A six-line band brake in handcalcs and in efficalc, and a comparison of formulae in Math-Verify."""

from math import exp, pi

import efficalc
import math_verify
from efficalc.report_builder import ReportBuilder
from handcalcs.decorator import handcalc


@handcalc(jupyter_display=False)
def _brake(M: float, r: float, mu: float, theta: float, a: float, c: float, L: float) -> float:
    beta = theta * pi / 180
    k = exp(mu * beta)
    F = M / r
    T_C = F / (k - 1)
    T_A = T_C * k
    P = (T_A * a - T_C * c) / L
    return P  # noqa: RET504 (handcalcs prints assignments only)


def with_handcalcs(couple: float) -> str:
    return str(_brake(couple, 0.14, 0.3, 210, 0.15, 0.04, 0.34)[0])


def with_efficalc(couple: float) -> str:
    def brake() -> None:
        numbers = {"M": couple, "r": 0.14, "mu": 0.3, "theta": 210, "a": 0.15, "c": 0.04, "L": 0.34}
        M, r, mu, theta, a, c, L = (efficalc.Input(name, value) for name, value in numbers.items())
        beta = efficalc.Calculation("beta", theta * efficalc.PI / 180)
        k = efficalc.Calculation("k", efficalc.exp(mu * beta))
        F = efficalc.Calculation("F", M / r)
        T_C = efficalc.Calculation("T_C", F / (k - 1))
        T_A = efficalc.Calculation("T_A", T_C * k)
        efficalc.Calculation("P", (T_A * a - T_C * c) / L, result_check=True)

    return str(ReportBuilder(brake).get_html_as_str())


def with_math_verify(n: int) -> None:
    """`n` makes the pair fresh, so that no cache answers for it."""
    pair = (rf"$\frac{{{n} x (b^2 - a^2)}}{{2 (b - a)}}$", rf"$\frac{{{n}}}{{2}} x (a + b)$")
    if not math_verify.verify(*map(math_verify.parse, pair)):
        raise RuntimeError("Math-Verify did not find the pair equal")
