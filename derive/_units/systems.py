"""The units in which a problem is worked and answered."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

from derive._errors import InputError
from derive._units import kinds
from derive._units.kinds import Kind
from derive._units.quantity import DEGREE, ONE, RADIAN, Quantity, Unit
from derive._units.reading import read_quantity, read_unit
from derive._units.vocabulary import UNITS, product, system_of

SystemName = Literal["si", "us"]

_GRAVITY = {"si": "9.81 m/s^2", "us": "32.2 ft/s^2"}
# Units of force and length to work in, the most usual first.
_BASES = {
    "si": (("N", "m"), ("N", "mm"), ("kN", "m"), ("kN", "mm")),
    "us": (("lb", "in"), ("lb", "ft"), ("kip", "ft"), ("kip", "in")),
}
# Where a coherent unit has a name of its own, that is used.
_OWN_NAMES = {
    kinds.MASS: "kg Mg slug",
    kinds.MASS_PER_LENGTH: "kg/m Mg/m slug/ft",
    kinds.PRESSURE: "Pa kPa MPa GPa psi ksi",
    kinds.POWER: "W kW",
    kinds.ENERGY: "J kJ",
}
# Units for answers, from the smallest up.
_LADDERS = {
    "si": {
        kinds.FORCE: "mN N kN MN",
        kinds.LENGTH: "um mm m km",
        kinds.AREA: "mm^2 m^2",
        kinds.MASS: "g kg Mg",
        kinds.MOMENT: "N*mm N*m kN*m MN*m",
        kinds.ENERGY: "mJ J kJ MJ",
        kinds.TORSION_RATE: "N*m/rad kN*m/rad",
        kinds.POWER: "mW W kW MW",
        kinds.PRESSURE: "Pa kPa MPa GPa",
        kinds.FORCE_PER_LENGTH: "N/m kN/m MN/m",
        kinds.MASS_PER_LENGTH: "g/m kg/m",
        kinds.SPEED: "mm/s m/s",
        kinds.ACCELERATION: "m/s^2",
    },
    "us": {
        kinds.FORCE: "lb kip",
        kinds.MASS: "slug",
        kinds.POWER: "hp",
        kinds.PRESSURE: "psi ksi",
        kinds.SPEED: "ft/s",
        kinds.ACCELERATION: "ft/s^2",
    },
}
# The largest number to print before a larger unit takes over. 1572 N shows its four figures; 8100 N
# would hide that it has three.
_CEILING = {"si": 1999.5, "us": 99_950.0}


@dataclass(frozen=True)
class System:
    name: SystemName
    force: Unit
    length: Unit
    given: tuple[Unit, ...] = ()  # the units of the problem's givens

    def __hash__(self) -> int:
        return hash((self.force.text, self.length.text, len(self.given)))

    @property
    def gravity(self) -> Quantity:
        return read_quantity(_GRAVITY[self.name])

    def working_unit(self, kind: Kind) -> Unit:
        """One of a coherent set, so that a line of working needs no conversion factor."""
        if (unit := self._working_units.get(kind)) is None:
            unit = self._working_units[kind] = _coherent(kind, self.force, self.length)
        return unit

    @cached_property
    def _working_units(self) -> dict[Kind, Unit]:
        return {}

    def answer_unit(self, kind: Kind, si: float) -> Unit:
        """A unit that the givens use, if it suits this size; else one with a sensible prefix."""
        familiar, ladder = _answer_units(self, kind)
        size, ceiling = abs(si), _CEILING[self.name]
        if not size:
            return familiar[0] if familiar else self._usual(kind, ladder)
        for unit in familiar:
            if 1 <= size / unit.factor * (1 + 1e-9) < ceiling:
                return unit
        usual = self._usual(kind, ladder)
        if kind not in (kinds.LENGTH, kinds.AREA) and 0.1 <= size / usual.factor < ceiling:
            return usual
        fitting = (u for u in ladder if size / u.factor < (100 if u.text == "um" else ceiling))
        return next(fitting, ladder[-1])

    def _usual(self, kind: Kind, ladder: tuple[Unit, ...]) -> Unit:
        return next((unit for unit in ladder if self.name == "si" and unit.factor == 1), ladder[0])


def choose_system(givens: Iterable[Quantity], kinds: Iterable[Kind]) -> System:
    """The system that most givens are in, with the working units that need the fewest conversions."""
    return _choose(tuple(quantity.unit for quantity in givens), frozenset(kinds))


@lru_cache(maxsize=256)
def _choose(given: tuple[Unit, ...], needed: frozenset[Kind]) -> System:
    # A load says more about the system than a size does, and g says nothing.
    votes = [(system_of(u), 1.5 if u.dimension.force else 1) for u in given if u.kind != kinds.ACCELERATION]
    lead = sum(weight * {"us": 1, "si": -1, "": 0}[name] for name, weight in votes)
    name: SystemName = "us" if lead > 0 else "si"
    needed |= {unit.kind for unit in given}
    # With arms in millimetres, couples in kN*m would all start with 0.0.
    small_parts = kinds.MOMENT in needed and UNITS["mm"] in given

    def cost(system: System) -> float:
        if system.force.text in ("kN", "kip") and (system.force not in given or small_parts):
            return float("inf")
        if system.length.text == "mm" and any(_measured_by_the_metre(kind) for kind in needed):
            return float("inf")
        if kinds.MASS in needed and system.working_unit(kinds.MASS).text not in UNITS:
            return float("inf")
        return sum(not _same_size(unit, system.working_unit(unit.kind)) for unit in given)

    own = tuple(dict.fromkeys(unit for unit in given if system_of(unit) in (name, "")))
    return min((System(name, UNITS[force], UNITS[length], own) for force, length in _BASES[name]), key=cost)


def _measured_by_the_metre(kind: Kind) -> bool:
    """Masses, speeds, powers and couples read badly in units built on the millimetre."""
    return bool(kind.dimension.time and kind.dimension.length) or kind.dimension == kinds.MOMENT.dimension


def _same_size(one: Unit, other: Unit) -> bool:
    return abs(one.factor / other.factor - 1) < 1e-12


@lru_cache(maxsize=512)
def _coherent(kind: Kind, force: Unit, length: Unit) -> Unit:
    if kind.dimension == ONE.dimension:
        return RADIAN if kind == kinds.ANGLE else ONE
    bases = list(zip((force, length, UNITS["s"]), kind.dimension, strict=True))
    if any(power % 1 for _, power in bases):
        raise InputError(f"no unit measures {kind.name}", "Look for a root of a quantity that has a unit.")
    radians = {kinds.ANGULAR_SPEED: 1, kinds.TORSION_RATE: -1}.get(kind, 0)
    unit = product([*((base, int(power)) for base, power in bases), (RADIAN, radians)])
    named = (read_unit(text) for text in _OWN_NAMES.get(kind, "").split())
    return next((own for own in named if _same_size(own, unit)), unit)


@lru_cache(maxsize=512)
def _answer_units(system: System, kind: Kind) -> tuple[tuple[Unit, ...], tuple[Unit, ...]]:
    """The givens' units of this kind, largest first, and the ladder to fall back on."""
    if kind.dimension == ONE.dimension:
        return (), (DEGREE if kind == kinds.ANGLE else ONE,)
    familiar = sorted((unit for unit in system.given if unit.kind == kind), key=lambda unit: -unit.factor)
    if kind == kinds.ANGULAR_SPEED:
        return (), (familiar[0] if familiar else UNITS["rpm"],)
    if texts := _LADDERS[system.name].get(kind):
        return tuple(familiar), tuple(map(read_unit, texts.split()))
    if system.name == "si":
        return tuple(familiar), (_coherent(kind, UNITS["N"], UNITS["m"]),)
    small = UNITS["in"] if kind == kinds.LENGTH else system.length
    ladder = (_coherent(kind, UNITS["lb"], small), _coherent(kind, UNITS["kip"], UNITS["ft"]))
    return tuple(familiar), ladder if kind.dimension.force >= 0 else ladder[:1]
