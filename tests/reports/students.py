"""Solutions in students' own names and routes. With a slip named, the rest is worked on from it."""

from math import asin, atan, cos, degrees, exp, log, log10, pi, radians, sin, sqrt, tan

STUDENTS = {}


def student(problem, *slips):
    def register(write):
        STUDENTS[write.__name__] = (problem, write, slips)
        return write

    return register


@student("differential-brake", "mu", "radius", "lever", "drum", "wrap")
def brake_in_other_names(slip=""):
    mu, radius = 0.33 if slip == "mu" else 0.3, 0.28 if slip == "radius" else 0.14
    wrap, sign = 150 if slip == "wrap" else 210, -1 if slip == "lever" else 1
    share = 2 if slip == "drum" else 1
    ratio = exp(mu * radians(wrap))
    slack = 150 / radius / (ratio - 1) / share
    tight, plus = ratio * slack, "+" if sign > 0 else "-"
    return rf"""Data:
$\mu = {mu}$
$R = {radius}\text{{ m}}$
$C = 150\text{{ N m}}$
$\theta = {wrap}^\circ$

(a) The belt law and the drum:
$$T_2 = T_1 e^{{\mu\theta}}$$
$$\sum M = 0: {"2" * (share - 1)}(T_2 - T_1) R = C$$
Solving, $T_1 = {slack:.1f}\text{{ N}}$ and $T_2 = {tight:.1f}\text{{ N}}$.
Moments on the lever:
$$340 F {plus} 40 T_1 = 150 T_2$$
$$\boxed{{F = {(150 * tight - sign * 40 * slack) / 340:.0f}\text{{ N}}}}$$

(b) The ends change places. Moments on the lever:
$$340 F + 40 T_2 = 150 T_1$$
$$\boxed{{F = {(150 * slack - 40 * tight) / 340:.1f}\text{{ N}}}}$$
"""


@student("flywheel-band", "lever", "radius", "degrees")
def flywheel_with_no_units(slip=""):
    arm, radius = 12 if slip == "lever" else 16, 15 if slip == "radius" else 7.5
    power = 0.25 * (0.75 if slip == "degrees" else 4.712)
    slack = arm * 25 / 4 / (1 + exp(power))
    tight = slack * exp(power)
    return f"""lever: 4*(T1 + T2) = {arm}*25
belt: T2 = T1*exp(0.25*{power * 4:.3f})
T1 = {slack:.2f}
T2 = {tight:.2f}
wheel: M = {radius}*(T2 - T1)
M = {radius * (tight - slack):.1f}
"""


@student("load-over-drum", "mass", "log", "wrap")
def load_with_parts_reversed(slip=""):
    weight = 100 if slip == "mass" else 981
    wrap = (log10 if slip == "log" else log)(weight / 500) / 0.3
    turn, shown = (pi, r"\pi") if slip == "wrap" else (pi / 2, r"\pi/2")
    logarithm = "log_{10}" if slip == "log" else "ln"
    return rf"""The load weighs $W = {weight}\,\mathrm{{N}}$ and $f = 0.3$.

(b) With the pull at 500 N,
\[ \phi = \frac{{1}}{{f}} \{logarithm}\frac{{W}}{{500\,\mathrm{{N}}}} = {wrap:.3f}\,\mathrm{{rad}} \]
\[ \alpha = \phi - 90^\circ = {degrees(wrap) - 90:.1f}^\circ \]

(a) Here the wrap is $\psi = {shown}$. To lift,
\[ F_{{up}} = W e^{{f\psi}} = {weight * exp(0.3 * turn) / 1000:.3f}\,\mathrm{{kN}} \]
and to hold,
\[ F_{{down}} = W e^{{-f\psi}} = {weight * exp(-0.3 * turn) / 1000:.4f}\,\mathrm{{kN}} \]
"""


@student("chair-pivot", "diameter", "load", "law")
def pivot_in_radii_and_feet(slip=""):
    inner, outer = 0.5, 1.25 if slip == "diameter" else 0.625
    load, top = 108 if slip == "load" else 180, 1 if slip == "law" else 2
    couple = top / 3 * 0.15 * load * (outer**3 - inner**3) / (outer**2 - inner**2)
    return rf"""$r_i = {inner}$ in
$r_o = {outer}$ in
$W = {load}$ lb
$\mu = 0.15$
$$T = \frac{{{top}}}{{3}} \mu W \frac{{r_o^3 - r_i^3}}{{r_o^2 - r_i^2}}$$
$$T = {couple:.2f} \text{{ lb in}} = {couple / 12:.3f} \text{{ lb ft}} \blacktriangleleft$$
"""


@student("bar-cord-block", "bar", "normal", "swapped")
def range_of_masses(slip=""):
    cord = 9 * 9.81 * cos(radians(25)) * (1 if slip == "bar" else 0.5) / (2 / 3 * cos(radians(35)))
    ratio = exp(0.2 * radians(70))
    lean = sin if slip == "normal" else cos
    first, second = (cord * ratio, cord / ratio) if slip == "swapped" else (cord / ratio, cord * ratio)
    low = first / 9.81 / (sin(radians(40)) + 0.4 * lean(radians(40)))
    high = second / 9.81 / (sin(radians(40)) - 0.4 * cos(radians(40)))
    down, up = ("", "-") if slip == "swapped" else ("-", "")
    return rf"""Moments about the pivot:
$$\frac{{2}}{{3}} S \cos 35^\circ = {"" if slip == "bar" else "0.5"}(9)(9.81) \cos 25^\circ$$
$$S = {cord:.2f} \text{{ N}}$$
Case 1: the block is about to move up.
$$Q = S e^{{{down}0.2(1.2217)}} = {first:.2f} \text{{ N}}$$
$$Q = 9.81 m_1 (\sin 40^\circ + 0.4 \{lean.__name__} 40^\circ)$$
$$m_1 = {low:.2f} \text{{ kg}}$$
Case 2: the block is about to move down.
$$Q = S e^{{{up}0.2(1.2217)}} = {second:.2f} \text{{ N}}$$
$$Q = 9.81 m_2 (\sin 40^\circ - 0.4 \cos 40^\circ)$$
$$m_2 = {high:.1f} \text{{ kg}}$$
So $\boxed{{{low:.2f} \text{{ kg}} \le m \le {high:.1f} \text{{ kg}}}}$
"""


@student("screw-clamp", "lead", "radius", "sign")
def clamp_with_the_same_letters_for_other_things(slip=""):
    lead, radius = 2 if slip == "lead" else 4, 10 if slip == "radius" else 5
    helix, friction = atan(lead / (2 * pi * radius)), atan(0.3)
    sign = -1 if slip == "sign" else 1
    load = 40 / (radius / 1000 * tan(friction + sign * helix))
    loosening = load * radius / 1000 * tan(friction - helix)
    return rf"""Let $p = {lead}$ mm be the lead,
and $d = {radius}$ mm the distance of the thread from the axis.
$$\tan\lambda = \frac{{p}}{{2\pi d}}$$
$$\lambda = {degrees(helix):.3f}^\circ$$
$$\rho = \tan^{{-1}} 0.3 = {degrees(friction):.3f}^\circ$$
(a) Tightening:
$$40 \text{{ N m}} = F d \tan(\rho {"+" if sign > 0 else "-"} \lambda)$$
$$F = {load / 1000:.2f} \text{{ kN}} \blacktriangleleft$$
(b) Loosening:
$$T = F d \tan(\rho - \lambda) = {loosening:.2f} \text{{ N m}} \blacktriangleleft$$
"""


@student("worn-collar", "arm")
def collar_in_other_symbols(slip=""):
    top = "r_o^3 - r_i^3" if slip else "r_o^2 - r_i^2"
    result = r"\frac{f W}{2} (r_o^2 + r_o r_i + r_i^2)" if slip else r"\frac{f W (r_o + r_i)}{2}"
    return rf"""The load is carried by a pressure $C/r$:
$$W = 2\pi C (r_o - r_i)$$
The moment of the friction is
$$T = \pi f C ({top})$$
Eliminating $C$,
$$\boxed{{T = {result}}}$$
"""


@student("v-belt-law", "half")
def v_belt_as_a_ratio(slip=""):
    angle = r"\alpha" if slip else r"(\alpha/2)"
    return rf"""The groove raises the friction to
$$\mu_e = \frac{{\mu}}{{\sin{angle}}}$$
and the flat-belt law gives
$$\boxed{{\frac{{T_2}}{{T_1}} = e^{{\mu_e \beta}}}}$$
"""


@student("car-rolling", "diameter", "mass")
def car_by_small_angles(slip=""):
    radius, weight = 460 if slip == "diameter" else 230, "1000" if slip == "mass" else "1000 * 9.8"
    size = 1000 if slip == "mass" else 9800
    return f"""W = {weight} = {size} N
a = 1 mm
R = {radius} mm
F = W a / R
F = {size / radius:.3g} N
"""


@student("bucket-turning-drum", "static", "friction")
def bucket_with_numbers_only(slip=""):
    belt, sign = 0.35 if slip == "static" else 0.25, 1 if slip == "friction" else -1
    first, second, third = 100 + sign * 0.35 * 173.2, 100 + 0.35 * 173.2, 100 + 0.25 * 173.2
    return f"""N = 200 cos(30°) = 173.2 lb
a) T = 100 {"+" if sign > 0 else "-"} 0.35(173.2) = {first:.2f} lb
W1 = {first:.2f} / e^({belt}*2.094) = {first / exp(belt * 2.094):.1f} lb
b) T = 100 + 0.35(173.2) = {second:.2f} lb
W2 = {second:.2f} / e^(0.25*2.094) = {second / exp(0.25 * 2.094):.1f} lb
c) T = 100 + 0.25(173.2) = {third:.2f} lb
W3 = {third:.2f} / e^(0.35*2.094) = {third / exp(0.35 * 2.094):.1f} lb
"""


@student("bar-on-spring", "spring")
def two_equilibria(slip=""):
    rate = 300 if slip else 200
    root = degrees(pi / 2 - asin(1 - 98.1 / (2 * rate * 0.6)))
    second = rate * 0.36 * (cos(radians(root)) - cos(2 * radians(root))) - 29.43 * cos(radians(root))
    return rf"""The spring has $k = {rate}$ N/m, and $l = 0.6$ m, $W = 98.1$ N.
One position is $\theta_1 = 0^\circ$, where $V_1 = -29.4$ J, so it is unstable.

For the other,
$$\cos\theta_2 = 1 - \frac{{W}}{{2 k l}}$$
$$\theta_2 = {root:.1f}^\circ \blacktriangleleft$$
There $V_2 = {second:.1f}$ J, so it is stable.
"""


@student("self-locking-brake", "arms", "degrees")
def self_locking_about_another_point(slip=""):
    arm = 190 if slip == "arms" else 150
    wrap = 210 if slip == "degrees" else 3.665
    return rf"""The pin carries $B = S_1 + S_2$. Moments about end C:
$$40 B = {arm + 40} S_1$$
so $S_2 = {arm / 40} S_1$.
The belt slips when
$$S_2 = S_1 e^{{{wrap} f}}$$
$$f = {log(arm / 40) / wrap:.3g} \quad \text{{Ans.}}$$
"""


@student("pipe-rollers", "half")
def rollers_by_moments(slip=""):
    arm = 2.5 if slip else sqrt(25 - 0.0875**2)
    return rf"""Moments about the lower contact of a pipe:
$$({arm:.3f}\text{{ in}}) H = (2000\text{{ lb}})(0.025\text{{ in}} + 0.0625\text{{ in}})$$
$$H = {175 / arm:.1f}\text{{ lb}}$$
"""
