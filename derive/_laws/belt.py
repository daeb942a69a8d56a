"""The belt kernel: from the forces on a differential element to the law that links the two tensions.

The element subtends dθ and is about to slip towards its tighter end. The belt has no stiffness
and no weight. Options put it in a groove, and give it mass and speed.
"""

from dataclasses import dataclass
from functools import cache

import sympy
from sympy import Dummy, Expr, Integral, Symbol, cos, sin
from sympy.integrals.rationaltools import ratint

from derive._algebra.isolate import isolate, linear_parts, unwrapped
from derive._laws.belt_picture import element_figure
from derive._notation.nodes import Between, Factors, Over, Terms, differential, plain
from derive._steps import Law, Step, Text, chain

TENSION, ANGLE = Symbol("T"), Symbol("theta")
SLACK, TIGHT, WRAP, FRICTION = Symbol("T_1"), Symbol("T_2"), Symbol("beta"), Symbol("mu")
GROOVE, CENTRIFUGAL = Symbol("alpha"), Symbol("T_c")
MASS_PER_LENGTH, SPEED, RADIUS, WIDTH, PRESSURE = (Symbol(name) for name in "mvrbp")
dT, dN, dθ = differential(TENSION), differential(Symbol("N")), differential(ANGLE)


@dataclass(frozen=True)
class BeltLaw:
    law: Law
    tight: Expr  # in SLACK, FRICTION, WRAP and, by the options, GROOVE and CENTRIFUGAL
    centrifugal: Expr  # in MASS_PER_LENGTH and SPEED; zero for a belt at rest
    normal: Expr  # dN on one face, in TENSION and dθ


@cache
def belt_law(grooved: bool = False, running: bool = False) -> BeltLaw:
    faces = 2 if grooved else 1
    half = Over(dθ, 2)
    pressing = Factors(faces, dN, sin(GROOVE / 2)) if grooved else dN
    flung = [Factors(Factors(MASS_PER_LENGTH, RADIUS, dθ), Over(SPEED**2, RADIUS))] if running else []
    pulled = Terms(TENSION, dT)
    along = Terms(Factors(pulled, cos(half)), Factors(-1, TENSION, cos(half)), -faces * FRICTION * dN)
    across = Terms(pressing, *flung, Factors(-1, pulled, sin(half)), Factors(-1, TENSION, sin(half)))
    steps: list[Step] = [
        element_figure(grooved, running),
        Text(_introduction(grooved, running)),
        chain(along, sympy.S.Zero, label=r"\sum F_t = 0"),
        chain(across, sympy.S.Zero, label=r"\sum F_n = 0"),
    ]

    (growth,) = isolate(_first_order(along), dT)
    (normal,) = isolate(_first_order(across), dN)
    steps += [
        Text(
            "To first order, the cosine of a small angle is 1, its sine is the angle, "
            r"and $dT\,d\theta$ drops out."
        ),
        chain(dT, growth),
        chain(dN, normal),
    ]

    # Whatever part of the tension does not press the belt on the drum is centrifugal.
    slope, offset = linear_parts(normal, TENSION) or (1, 0)
    centrifugal = sympy.cancel(-offset / slope)
    pressing_tension = TENSION - CENTRIFUGAL if running else TENSION
    if running:
        steps += [
            Text("Part of the tension only keeps the belt on its circle. Call it the centrifugal tension:"),
            chain(CENTRIFUGAL, centrifugal),
        ]
    normal = slope * pressing_tension
    rate = growth.xreplace({dN: normal}) / dθ
    constant, in_tension = rate.as_independent(TENSION, as_Add=False)
    steps += [
        Text("Eliminate $dN$ and separate the variables."),
        chain(dT, rate * dθ),
        chain(Over(dT, in_tension), constant * dθ),
    ]
    integration, tight = _integrated(in_tension, constant)
    name = f"the {'running ' * running}{'V' if grooved else 'flat'}-belt law"
    result = chain(TIGHT, tight)
    return BeltLaw(Law(name, (*steps, *integration, result), result), tight, centrifugal, normal)


def _introduction(grooved: bool, running: bool) -> str:
    sentences = [
        r"Take an element of belt that subtends $d\theta$, with tensions $T$ and $T + dT$ at its ends."
    ]
    if grooved:
        sentences.append(
            r"Each flank of the groove, of full angle $\alpha$, presses on it with $dN$ "
            r"and resists slip with $\mu\,dN$."
        )
    else:
        sentences.append(r"The drum presses on it with $dN$ and resists slip with $\mu\,dN$.")
    if running:
        sentences.append(
            r"Its mass $mr\,d\theta$ runs round a circle of radius $r$ at speed $v$, "
            "which adds an outward inertial force."
        )
    return " ".join([*sentences, "Sum the forces along the tangent and the normal."])


def _first_order(balance: Expr) -> Expr:
    scale = Dummy()
    shrunk = plain(balance).xreplace({small: scale * small for small in (dT, dN, dθ)})
    return shrunk.xreplace({scale: 0}) + shrunk.diff(scale).xreplace({scale: 0})


def _integrated(in_tension: Expr, constant: Expr) -> tuple[list[Step], Expr]:
    """dT / in_tension = constant dθ, from the slack end to the tight one."""
    left = Between(ratint(1 / in_tension, TENSION, real=False), TENSION, SLACK, TIGHT)
    right = Between(constant * ratint(sympy.S.One, ANGLE), ANGLE, 0, WRAP)
    ratio = sympy.exp(plain(left)).expand(power_exp=True, mul=False)
    tight = unwrapped(ratio - sympy.exp(plain(right)), TIGHT)
    steps: list[Step] = [
        Text(r"Integrate over the wrap $\beta$, from the slack tension $T_1$ to the tight tension $T_2$."),
        chain(Integral(1 / in_tension, (TENSION, SLACK, TIGHT)), Integral(constant, (ANGLE, 0, WRAP))),
        chain(left, right),
        chain(sympy.log(ratio), plain(right)),
    ]
    return steps, tight


@cache
def contact_pressure(running: bool = False) -> tuple[Law, Expr]:
    """The pressure under a flat belt, in TENSION, WIDTH and RADIUS (and CENTRIFUGAL)."""
    belt = belt_law(running=running)
    normal = belt.normal
    area = Factors(WIDTH, RADIUS, dθ)
    pressure = normal / plain(area)
    steps = (
        Text(r"The normal force on an element bears on a strip $b$ wide and $r\,d\theta$ long."),
        chain(PRESSURE, Over(dN, area), Over(normal, area), pressure),
    )
    name = f"the {'running ' * running}band-pressure law"
    return Law(name, steps, chain(PRESSURE, pressure), (belt.law,)), pressure
