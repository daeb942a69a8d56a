"""What a slipping contact does to its reaction: the angle of friction and the friction circle."""

from functools import cache

import sympy
from sympy import Expr, Symbol

from derive._laws.balance import DOWN, LEFT, UP, Acting, solved, sum_x, sum_y, without_reaction
from derive._notation.nodes import Factors, Over, Terms
from derive._steps import Law, Text, chain

MU, PHI, NORMAL, FRICTION, REACTION = (Symbol(name) for name in ("mu", "phi", "N", "F", "R"))
RADIUS, CIRCLE = Symbol("r"), Symbol("r_f")

# The reaction, leaning from the normal, against its two parts.
_PARTS = (Acting(REACTION, UP - PHI), Acting(FRICTION, LEFT), Acting(NORMAL, DOWN))


@cache
def angle_of_friction() -> Law:
    """Its result is tan φ in terms of μ."""
    ratio = without_reaction(_PARTS, REACTION, FRICTION) / NORMAL
    result = chain(ratio, MU)
    steps = (
        Text(
            r"The normal force $N$ and the friction $F$ are the two parts of one reaction $R$, "
            r"which leans from the normal by an angle $\phi$. At slip, friction is $\mu$ times $N$."
        ),
        chain(FRICTION, solved(sum_x(_PARTS), FRICTION)),
        chain(NORMAL, solved(sum_y(_PARTS), NORMAL)),
        chain(ratio, Over(FRICTION, NORMAL), MU),
    )
    return Law("the angle of friction", steps, result)


@cache
def friction_circle() -> Law:
    """Its result is r_f in terms of r and φ."""
    friction = solved(sum_x(_PARTS), FRICTION)
    moments = Terms(Factors(REACTION, CIRCLE), Factors(-1, friction, RADIUS))
    steps = (
        Text(
            r"A shaft of radius $r$ touches its bearing along one line. The normal force there passes "
            r"through the centre, so only the friction part of the reaction $R$ has a moment about it. "
            r"The line of $R$ therefore misses the centre by a distance $r_f$, whichever way it points: "
            r"it is tangent to a circle of that radius."
        ),
        chain(Factors(REACTION, CIRCLE), Factors(friction, RADIUS)),
    )
    return Law("the friction circle", steps, chain(CIRCLE, solved(moments, CIRCLE)))


def friction_angle(mu: Expr) -> Expr:
    tangent, value = angle_of_friction().result.terms
    return tangent.inverse()(value.xreplace({MU: mu}))


def circle_radius(radius: Expr, angle: Expr) -> Expr:
    return friction_circle().result.terms[-1].xreplace({RADIUS: radius, PHI: angle})


def small_circle_radius(radius: Expr, mu: Expr) -> Expr:
    """The friction circle where φ is so small that its sine is its tangent."""
    tangent, value = angle_of_friction().result.terms
    small = friction_circle().result.terms[-1].xreplace({sympy.sin(PHI): tangent}).xreplace({tangent: value})
    return small.xreplace({RADIUS: radius, MU: mu})
