"""What a quantity measures."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

Exponent = int | Fraction


class Dimension(NamedTuple):
    """Powers of force, length and time. An angle has none."""

    force: Exponent = 0
    length: Exponent = 0
    time: Exponent = 0

    def times(self, other: "Dimension") -> "Dimension":
        return Dimension(self.force + other.force, self.length + other.length, self.time + other.time)

    def power(self, exponent: Exponent) -> "Dimension":
        return Dimension(self.force * exponent, self.length * exponent, self.time * exponent)


@dataclass(frozen=True)
class Kind:
    """A dimension with its meaning: a couple and an energy share one, but not their units."""

    name: str
    dimension: Dimension


NUMBER = Kind("pure number", Dimension())
COUNT = Kind("whole number", Dimension())
ANGLE = Kind("angle", Dimension())
LENGTH = Kind("length", Dimension(length=1))
AREA = Kind("area", Dimension(length=2))
TIME = Kind("time", Dimension(time=1))
FORCE = Kind("force", Dimension(force=1))
MASS = Kind("mass", Dimension(1, -1, 2))
MOMENT = Kind("couple", Dimension(1, 1))
ENERGY = Kind("energy", Dimension(1, 1))
TORSION_RATE = Kind("couple per angle", Dimension(1, 1))
POWER = Kind("power", Dimension(1, 1, -1))
PRESSURE = Kind("pressure", Dimension(1, -2))
FORCE_PER_LENGTH = Kind("force per length", Dimension(1, -1))
MASS_PER_LENGTH = Kind("mass per length", Dimension(1, -2, 2))
SPEED = Kind("speed", Dimension(0, 1, -1))
ANGULAR_SPEED = Kind("speed of rotation", Dimension(time=-1))
ACCELERATION = Kind("acceleration", Dimension(0, 1, -2))

_USUAL = {
    kind.dimension: kind
    for kind in (
        *(NUMBER, LENGTH, AREA, TIME, FORCE, MASS, MOMENT, POWER, PRESSURE),
        *(FORCE_PER_LENGTH, MASS_PER_LENGTH, SPEED, ANGULAR_SPEED, ACCELERATION),
    )
}


def usual_kind(dimension: Dimension) -> Kind:
    """The kind that a dimension most often stands for in statics."""
    if kind := _USUAL.get(dimension):
        return kind
    powers = zip(Dimension._fields, dimension, strict=True)
    return Kind(" × ".join(name if n == 1 else f"{name}^{n}" for name, n in powers if n), dimension)
