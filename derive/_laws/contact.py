"""What a slipping contact does to its reaction: the angle of friction and the friction circle."""

from functools import cache

import sympy
from sympy import Expr, Symbol

from derive._laws.balance import DOWN, LEFT, UP, Acting, solved, sum_x, sum_y, with_tangents
from derive._notation.nodes import Factors, Over, Terms, plain
from derive._notation.printer import tex
from derive._steps import Law, Text, chain

MU, PHI, NORMAL, REACTION = (Symbol(name) for name in ("mu", "phi", "N", "R"))
_FRICTION = Symbol("F")

# The reaction, leaning from the normal, against its two parts.
_PARTS = (Acting(REACTION, UP - PHI), Acting(_FRICTION, LEFT), Acting(NORMAL, DOWN))


def _parts() -> tuple[Expr, Expr]:
    """The friction and the normal force, in terms of the reaction."""
    return solved(sum_x(_PARTS), _FRICTION), solved(sum_y(_PARTS), NORMAL)


@cache
def angle_of_friction() -> Law:
    """Its result is tan φ in terms of μ."""
    friction, normal = _parts()
    tangent, at_slip = with_tangents(friction / normal), Over(Factors(MU, NORMAL), NORMAL)
    said = Text(
        r"Where a contact slips, its normal force $N$ and its friction $\mu N$ are the two parts of one "
        r"reaction $R$, which leans from the normal by the angle of friction $\phi$."
    )
    steps = (said, chain(tangent, Over(friction, normal), at_slip, plain(at_slip)))
    return Law("the friction-angle law", steps, chain(tangent, plain(at_slip)))


@cache
def friction_circle(radius: Expr, circle: Symbol) -> Law:
    """Its result is the circle's radius in terms of the shaft's and of φ."""
    reaction = Symbol("F_R") if REACTION in (circle, *radius.free_symbols) else REACTION
    whole, part = Factors(reaction, circle), Factors(_parts()[0].xreplace({REACTION: reaction}), radius)
    said = Text(
        f"The shaft, of radius ${tex(radius)}$, touches its bearing along one line. The normal force there "
        f"passes through the centre, so the moment of the reaction ${tex(reaction)}$ is that of its friction "
        f"part. Whichever way it points, its line misses the centre by the same distance ${tex(circle)}$, "
        "and so is tangent to the friction circle of that radius."
    )
    result = chain(circle, solved(Terms(whole, Factors(-1, part)), circle))
    return Law("the friction-circle law", (said, chain(whole, part)), result)


def _sides(law: Law) -> tuple[Expr, Expr]:
    left, right = law.result.terms
    return left, right


def friction_angle(mu: Expr) -> Expr:
    tangent, value = _sides(angle_of_friction())
    return tangent.inverse()(value.xreplace({MU: mu}))


def circle_radius(circle: Law, angle: Expr) -> Expr:
    return _sides(circle)[1].xreplace({PHI: angle})


def small_circle_radius(circle: Law, mu: Expr) -> Expr:
    """Where φ is so small that its sine is its tangent."""
    tangent, value = _sides(angle_of_friction())
    small = _sides(circle)[1].xreplace({sympy.sin(PHI): tangent})
    return small.xreplace({tangent: value.xreplace({MU: mu})})
