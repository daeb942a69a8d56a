"""The common slips. Each name completes "This comes from ..."."""

DEGREES = "mixing up degrees and radians"
BASE_TEN = "log₁₀ in place of ln"
SIDES_SWAPPED = "swapping the tight and slack sides"
MASS_FOR_WEIGHT = "a mass in place of a weight"
STATIC_FOR_KINETIC = "the static coefficient in place of the kinetic"
KINETIC_FOR_STATIC = "the kinetic coefficient in place of the static"
DIAMETER = "a diameter in place of a radius"
FULL_ANGLE = "a full angle in place of a half angle"
SIGN = "a wrong sign"
UNITS = "a unit conversion"


def factor_of(size: float) -> str:
    return f"a factor of {size:g}"


def unconverted(unit: str) -> str:
    return f"leaving {unit} unconverted"
