"""Fits the pressure kernel to one thrust bearing: which law, in which symbols."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import sympy
from sympy import Expr, Symbol

from derive._elements.base import Setting
from derive._elements.statements import Equation, Picture, Statement, Values, Variable
from derive._errors import InputError, did_you_mean
from derive._laws.pressure import (
    PRESSURE,
    Contact,
    Distribution,
    Names,
    contact,
    uniform_pressure,
    uniform_wear,
)
from derive._laws.profile import Profile
from derive._laws.surfaces import POLAR_ANGLE, RADIUS, Surface, cap, cone, flat
from derive._laws.textbook import gathered
from derive._notation.nodes import is_literal
from derive._notation.printer import tex
from derive._steps import Figure, Step, Text
from derive._units import kinds
from derive._units.kinds import Kind
from derive._units.reading import read_quantity

if TYPE_CHECKING:
    from derive._elements.thrust import Thrust

_NAMED = ("uniform", "wear")
_ALSO_CALLED = {"uniform pressure": "uniform", "new": "uniform", "uniform wear": "wear", "worn": "wear"}


def read_law_name(written: object) -> object:
    """Words are a law's name. As a formula, "uniform wear" would be a product, and so a constant."""
    words = " ".join(re.split(r"[\s_-]+", str(written).strip().lower()))
    name = _ALSO_CALLED.get(words, words)
    if name in _NAMED:
        return name
    if re.fullmatch(r"[A-Za-z]{3,}([\s-]+[A-Za-z]+)+", str(written).strip()):
        raise _no_such_law(str(written))
    return written


def _no_such_law(name: str, place: str = "") -> InputError:
    cure = f"{did_you_mean(name, _NAMED)} Or write a formula in r."
    return InputError(f"there is no pressure law called '{name}'", cure, place=place)


def law_name(thrust: "Thrust") -> str:
    """The law's name in a file, or nothing for a law that the user wrote out."""
    if thrust.pressure is None:
        return "uniform"
    return thrust.pressure.name if thrust.pressure.is_Symbol and thrust.pressure.name in _NAMED else ""


@dataclass(frozen=True, eq=False)
class Applied:
    """A law, and what its symbols stand for in one bearing."""

    contact: Contact
    surface: Surface  # in the problem's symbols
    load: Expr
    couple: Expr
    count: Expr  # of faces or collars, before any rounding up
    one_couple: Expr  # of one face or collar
    meanings: Mapping[Symbol, Expr]
    statements: tuple[Statement, ...]  # about the symbols that the law brought in

    def put_in(self, expression: Expr) -> Expr:
        factors = sympy.Mul.make_args(expression.xreplace(self.meanings))
        powers = (factor.as_base_exp() for factor in factors)
        if not self.meanings.keys() & expression.free_symbols:
            return expression
        return sympy.Mul(*((gathered(base) if base.is_Add else base) ** n for base, n in powers))

    def counting(self, count: Expr) -> "Applied":
        meanings = {
            symbol: meaning.xreplace({self.count: count}) for symbol, meaning in self.meanings.items()
        }
        return replace(self, count=count, meanings=meanings)

    def renaming(self, expression: Expr) -> tuple[Step, ...]:
        used = [pair for pair in self.meanings.items() if expression.has(pair[0])]
        pairs = [f"${tex(meaning)}$ for ${tex(symbol)}$" for symbol, meaning in used]
        listed = " and ".join(filter(None, (", ".join(pairs[:-1]), *pairs[-1:])))
        return (Text(f"Put {listed}."),) if pairs else ()

    @cached_property
    def profile(self) -> Profile:
        return Profile(self.surface, self.contact.distribution.shape, bool(self.contact.numerical))

    @cached_property
    def picture(self) -> Picture:
        def draw(values: Values) -> Figure:
            from derive._elements.thrust_picture import free_body

            return Figure(free_body(self, values), "The load, the couple and the pressure on one contact")

        return draw


def apply_law(thrust: "Thrust", setting: Setting) -> Applied:
    fitting = _Fitting(thrust, setting)
    load = fitting.named(thrust.load, kinds.FORCE, "P", "W")
    couple = fitting.named(thrust.couple, kinds.MOMENT, "M", "M_f")
    count, surface = fitting.count(), fitting.surface()
    names = fitting.names(load, couple, count)
    found = contact(surface, fitting.distribution(surface, names.pressure), names)
    one = couple if thrust.count is None else names.couple
    return Applied(
        found, thrust.surface, load, couple, count, one, fitting.meanings, tuple(fitting.statements)
    )


class _Fitting:
    """Chooses the law's symbols: the problem's own wherever all bearings that share the law agree."""

    def __init__(self, thrust: "Thrust", setting: Setting) -> None:
        self.thrust = thrust
        self.setting = setting
        alike = (element for element in setting.elements if isinstance(element, type(thrust)))
        self.peers = [other for other in alike if _share_law(other, thrust)] or [thrust]
        self.leader = self.peers[0]
        self.meanings: dict[Symbol, Expr] = {}
        self.statements: list[Statement] = []

    def named(self, field: Expr | None, kind: Kind, *names: str) -> Expr:
        if field is not None:
            return field
        symbol = self.setting.own(self.thrust, *names)
        self.statements.append(Variable(symbol, kind, positive=True))
        return symbol

    def count(self) -> Expr:
        """An unknown count is found as a fraction first, and then rounded up."""
        count = self.thrust.count
        if count is None or not count.is_Symbol or count in self.setting.settled:
            return sympy.S.One if count is None else count
        exact = self.named(None, kinds.NUMBER, f"{count}_exact")
        things = "faces" if self.thrust.collars is None else "collars"
        reason = f"Round up, since only whole {things} can be fitted."
        self.statements.append(Equation(count, sympy.ceiling(exact), f"Number of {things}", reason))
        return exact

    def names(self, load: Expr, couple: Expr, count: Expr) -> Names:
        thrust, own = self.thrust, self.setting.own
        if thrust.collars is not None and count != 1:
            carried = self.standing_for(
                load / count, f"{load.name[0] if load.is_Symbol and not is_literal(load) else 'P'}_1"
            )
        else:
            carried = self.symbol(lambda each: load if each.load is None else each.load, "P", "W")
        if count != 1:
            turning = own(self.leader, "M_1")
        else:
            turning = self.symbol(lambda each: couple if each.couple is None else each.couple, "M", "M_f")
        written = thrust.peak_pressure if law_name(thrust) == "uniform" else thrust.pressure
        pressure = PRESSURE if written == PRESSURE else own(self.leader, "p", "q")
        names = Names(carried, self.symbol(lambda each: each.friction, "mu"), turning, pressure)
        if law_name(thrust):
            return names
        spare = (
            own(thrust, "psi") if thrust.sphere_radius else own(thrust, "phi", "psi"),
            own(thrust, "u", "w"),
        )
        return replace(names, spare=spare, integrals=(own(thrust, "I_1", "I"), own(thrust, "I_2", "I")))

    def symbol(self, read: Callable[["Thrust"], Expr], *names: str) -> Symbol:
        meaning = read(self.thrust)
        is_plain = meaning.is_Symbol and not is_literal(meaning) and meaning not in (RADIUS, POLAR_ANGLE)
        if is_plain and all(read(peer) == meaning for peer in self.peers):
            return meaning
        return self.standing_for(meaning, *names)

    def standing_for(self, meaning: Expr, *names: str) -> Symbol:
        symbol = self.setting.own(self.leader, *names)
        if symbol != meaning:
            self.meanings[symbol] = meaning
        return symbol

    def surface(self) -> Surface:
        actual = self.thrust.surface
        stem = "alpha" if actual.shape == "sphere" else "R"
        if actual.lower == 0:
            ends = actual.lower, self._size(lambda each: each.surface.upper, stem, f"{stem}_2")
        else:
            inner = self._size(lambda each: each.surface.lower, f"{stem}_1", f"{stem}_i")
            ends = inner, self._size(lambda each: each.surface.upper, f"{stem}_2", f"{stem}_o")
        if actual.shape == "sphere":
            return cap(self._size(lambda each: each.sphere_radius, "a", "R_s"), *ends)
        if actual.shape == "cone":
            return cone(*ends, self._size(lambda each: each.surface.half_angle, "theta", "alpha"))
        return flat(*ends)

    def _size(self, read: Callable[["Thrust"], Expr], *names: str) -> Expr:
        size = read(self.thrust)
        if isinstance(size, sympy.asin):
            angle = self.setting.own(self.thrust, *names)
            reason = "The edge of the contact lies at this angle from the axis."
            self.statements += [Variable(angle, kinds.ANGLE, True), Equation(angle, size, "Geometry", reason)]
            return angle
        # A written law speaks of the problem's sizes, so the limits must be in them too.
        return self.symbol(read, *names) if law_name(self.thrust) else size

    def distribution(self, surface: Surface, pressure: Symbol) -> Distribution:
        if law_name(self.thrust) == "uniform":
            return uniform_pressure(pressure)
        if law_name(self.thrust) == "wear":
            return uniform_wear(surface, self.setting.own(self.leader, "k", "C"))
        return self._written(self.thrust.pressure, surface)

    def _written(self, law: Expr, surface: Surface) -> Distribution:
        sizes = self.thrust.surface.sizes
        self._check_written(law, sizes)
        lengths = sizes | {RADIUS, surface.coordinate}
        if not _may_be_pressure(law, lengths):
            constant = self.setting.own(self.thrust, "k", "C")
            return Distribution(constant * law, constant)
        loads = self.thrust.load.free_symbols if self.thrust.load is not None else set()
        if law.free_symbols & loads:
            return Distribution(law, None)
        factors = [s for s in law.free_symbols - lengths if s not in sympy.factor_terms(law / s).free_symbols]
        factors.sort(key=lambda s: (s in self.setting.known or is_literal(s), s.name[0] != "p", s.name))
        if factors and not is_literal(factors[0]):
            return Distribution(sympy.factor_terms(law) if law.is_Add else law, factors[0])
        return Distribution(law, None)

    def _check_written(self, law: Expr, sizes: frozenset[Symbol]) -> None:
        place = f"{self.thrust.place}.pressure"
        if law == 0:
            raise InputError(
                "a pressure of zero carries no load", 'Write a formula in r, or "uniform".', place=place
            )
        if law.is_Symbol and law not in self.setting.known and re.match(r"(?!sigma)[A-Za-z]{3}", law.name):
            raise _no_such_law(law.name, place)
        for position in (RADIUS, self.thrust.surface.coordinate):
            if position in sizes or position in self.setting.known & law.free_symbols:
                fault = f"'{position}' is the position in a pressure law, so it cannot be a given or a size"
                raise InputError(fault, "Give that quantity another name, such as R.", place=place)


def _share_law(other: "Thrust", thrust: "Thrust") -> bool:
    def traits(each: "Thrust") -> tuple[object, ...]:
        return law_name(each), each.surface.name, each.faces is None, each.collars is None

    is_general = law_name(thrust) and thrust.sphere_radius is None
    return bool(is_general and traits(other) == traits(thrust))


def _may_be_pressure(law: Expr, lengths: frozenset[Symbol]) -> bool:
    """False for a mere shape, such as 1 − r/R: some term of it has nothing that could hold a force."""
    if law.is_Symbol:
        return bool(read_quantity(law.name).unit.dimension.force) if is_literal(law) else law not in lengths
    if law.is_Mul:
        return any(_may_be_pressure(factor, lengths) for factor in law.args)
    if law.is_Add or isinstance(law, sympy.Min | sympy.Max | sympy.Abs):
        return all(_may_be_pressure(term, lengths) for term in law.args if term != 0)
    return bool(law.is_Pow and law.exp.is_positive and _may_be_pressure(law.base, lengths))
