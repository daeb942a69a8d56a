"""Surfaces of revolution, each swept out by a ring as one coordinate runs between two limits."""

from dataclasses import dataclass
from typing import Literal

import sympy
from sympy import Expr, Symbol

RADIUS = Symbol("r")
POLAR_ANGLE = Symbol("phi")


@dataclass(frozen=True)
class Surface:
    shape: Literal["flat", "cone", "sphere"]
    coordinate: Symbol
    lower: Expr
    upper: Expr
    radius: Expr  # of the ring
    width: Expr  # of the ring, along the surface, for a unit step of the coordinate
    facing: Expr  # the axial component of the unit normal
    half_angle: Expr | None = None  # of a cone

    @property
    def name(self) -> str:
        whole, hollow = {
            "flat": ("disc", "flat ring"),
            "cone": ("cone", "truncated cone"),
            "sphere": ("spherical cap", "spherical zone"),
        }[self.shape]
        return whole if self.lower == 0 else hollow

    @property
    def sizes(self) -> frozenset[Symbol]:
        """The symbols that fix its geometry."""
        parts = sympy.Tuple(self.lower, self.upper, self.radius, self.facing)
        return frozenset(parts.free_symbols - {self.coordinate})

    def along(self, expression: Expr) -> Expr:
        """An expression in r, as one in the coordinate."""
        return expression.xreplace({RADIUS: self.radius})


def flat(inner: Expr, outer: Expr) -> Surface:
    return Surface("flat", RADIUS, inner, outer, RADIUS, sympy.S.One, sympy.S.One)


def cone(inner: Expr, outer: Expr, half_angle: Expr) -> Surface:
    sine = sympy.sin(half_angle)
    return Surface("cone", RADIUS, inner, outer, RADIUS, 1 / sine, sine, half_angle)


def cap(sphere: Expr, start: Expr, end: Expr) -> Surface:
    """The part of a sphere of radius `sphere` that lies between two angles from the axis."""
    angle = POLAR_ANGLE
    return Surface("sphere", angle, start, end, sphere * sympy.sin(angle), sphere, sympy.cos(angle))
