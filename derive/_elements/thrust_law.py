"""Fits the pressure kernel to one thrust bearing: which law, in which symbols."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import sympy
from sympy import Expr, Symbol

from derive._elements.base import Setting
from derive._elements.statements import Equation, Picture, Statement, Values, Variable
from derive._errors import InputError, did_you_mean
from derive._laws.pressure import Contact, Distribution, Names, contact, uniform_pressure, uniform_wear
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


def law_name(thrust: "Thrust") -> str:
    """ "uniform", "wear", or nothing for a law that the user wrote out."""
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
    one_couple: Expr  # of one face or collar
    meanings: Mapping[Symbol, Expr]
    statements: tuple[Statement, ...]  # about the symbols that the law brought in

    def put_in(self, expression: Expr) -> Expr:
        factors = sympy.Mul.make_args(expression.xreplace(self.meanings))
        powers = (factor.as_base_exp() for factor in factors)
        if not self.meanings.keys() & expression.free_symbols:
            return expression
        return sympy.Mul(*((gathered(base) if base.is_Add else base) ** n for base, n in powers))

    @cached_property
    def renaming(self) -> tuple[Step, ...]:
        pairs = [f"${tex(meaning)}$ for ${tex(symbol)}$" for symbol, meaning in self.meanings.items()]
        listed = " and ".join(filter(None, (", ".join(pairs[:-1]), *pairs[-1:])))
        return (Text(f"Here, put {listed}."),) if pairs else ()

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
    surface = fitting.surface()
    shared = thrust.collars is not None and thrust.count is not None
    if shared:
        law_load = fitting.standing_for(load / thrust.collars, "P_1")
    else:
        law_load = fitting.symbol(lambda each: each.load if each.load is not None else load, "P", "W")
    if thrust.count is not None:
        law_couple = setting.own(fitting.leader, "M_1")
    else:
        law_couple = fitting.symbol(
            lambda each: each.couple if each.couple is not None else couple, "M", "M_f"
        )
        fitting.meanings.pop(law_couple, None)
    mu = fitting.symbol(lambda each: each.friction, "mu")
    pressure = fitting.pressure_symbol()
    distribution = fitting.distribution(surface, pressure, law_load)
    taken = frozenset(name for name in setting.taken if name.startswith(("phi", "psi", "u", "w", "I_")))
    found = contact(surface, distribution, Names(law_load, mu, law_couple, pressure, taken))
    setting.taken.update(symbol.name for symbol, _ in found.numerical)
    one = couple if thrust.count is None else law_couple
    return Applied(found, thrust.surface, load, couple, one, fitting.meanings, tuple(fitting.statements))


class _Fitting:
    """Chooses the law's symbols: the problem's own wherever all bearings that share the law agree."""

    def __init__(self, thrust: "Thrust", setting: Setting) -> None:
        self.thrust = thrust
        self.setting = setting
        self.peers = [e for e in setting.elements if e is thrust or _shares_law(e, thrust)] or [thrust]
        self.leader = self.peers[0]
        self.meanings: dict[Symbol, Expr] = {}
        self.statements: list[Statement] = []

    def named(self, field: Expr | None, kind: Kind, *names: str) -> Expr:
        if field is not None:
            return field
        symbol = self.setting.own(self.thrust, *names)
        self.statements.append(Variable(symbol, kind, positive=True))
        return symbol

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

    def pressure_symbol(self) -> Symbol:
        law = self.thrust.peak_pressure if law_name(self.thrust) == "uniform" else self.thrust.pressure
        return law if law == Symbol("p") else self.setting.own(self.leader, "p", "q")

    def distribution(self, surface: Surface, pressure: Symbol, load: Symbol) -> Distribution:
        if law_name(self.thrust) == "uniform":
            return uniform_pressure(pressure)
        if law_name(self.thrust) == "wear":
            return uniform_wear(surface, self.setting.own(self.leader, "k", "C"))
        law, sizes = self.thrust.pressure, self.thrust.surface.sizes
        self._check_written(law, sizes)
        lengths = sizes | {RADIUS, surface.coordinate}
        if not _may_be_pressure(law, lengths):
            constant = self.setting.own(self.thrust, "k", "C")
            return Distribution(constant * law, constant)
        loads = self.thrust.load.free_symbols if self.thrust.load is not None else set()
        if law.free_symbols & loads:
            cure = 'Write its shape with a constant, like "p0*(1 - r/R)": the load fixes the constant.'
            raise self._error("the pressure law holds the load itself", cure)
        factors = [s for s in law.free_symbols - lengths if s not in sympy.factor_terms(law / s).free_symbols]
        factors.sort(key=lambda s: (s in self.setting.known or is_literal(s), s.name[0] != "p", s.name))
        if factors and not is_literal(factors[0]):
            return Distribution(sympy.factor_terms(law) if law.is_Add else law, factors[0])
        return Distribution(law, None)

    def _check_written(self, law: Expr, sizes: frozenset[Symbol]) -> None:
        for variable in {RADIUS, self.thrust.surface.coordinate}:
            if variable in sizes or (variable in self.setting.known and variable in law.free_symbols):
                fault = (
                    f"'{variable}' is the position in a pressure law, so it cannot be a given or a size too"
                )
                raise self._error(fault, "Give that quantity another name, such as R.")
        for symbol in law.free_symbols - self.setting.known - sizes:
            is_word = symbol.name.replace("_", "").isalpha() and len(symbol.name.partition("_")[0]) > 2
            if is_word and law.is_Symbol and symbol.name != "sigma":
                cure = f"{did_you_mean(symbol.name, _NAMED)} Or write a formula in r."
                raise self._error(f"there is no pressure law called '{symbol}'", cure)

    def _error(self, fault: str, cure: str) -> InputError:
        return InputError(fault, cure, place=f"{self.thrust.place}.pressure")


def _shares_law(element: object, thrust: "Thrust") -> bool:
    def traits(each: "Thrust") -> tuple[object, ...]:
        return law_name(each), each.surface.name, each.faces is None, each.collars is None

    is_general = law_name(thrust) and thrust.sphere_radius is None
    return bool(is_general and isinstance(element, type(thrust)) and traits(element) == traits(thrust))


def _may_be_pressure(law: Expr, lengths: frozenset[Symbol]) -> bool:
    """False for a mere shape, such as 1 − r/R: some term of it has nothing that could hold a force."""
    if law.is_Symbol:
        return bool(read_quantity(law.name).unit.dimension.force) if is_literal(law) else law not in lengths
    if law.is_Mul:
        return any(_may_be_pressure(factor, lengths) for factor in law.args)
    if law.is_Add or isinstance(law, sympy.Min | sympy.Max | sympy.Abs):
        return all(_may_be_pressure(term, lengths) for term in law.args if term != 0)
    return bool(law.is_Pow and law.exp.is_positive and _may_be_pressure(law.base, lengths))
