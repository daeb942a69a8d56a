"""What a thrust bearing states about its pressure: the load it carries, its peak, and that it is possible."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING

import sympy
from sympy import Expr, Symbol

from derive._elements.statements import (
    Assumption,
    Condition,
    Decided,
    Decision,
    Equation,
    Statement,
    Values,
    Variable,
)
from derive._elements.thrust_law import Applied, law_name
from derive._errors import InputError, NoSolution
from derive._laws.profile import Numbers, Profile
from derive._laws.surfaces import RADIUS, Surface
from derive._laws.textbook import quotient
from derive._notation.nodes import is_literal
from derive._notation.printer import tex
from derive._notation.prose import plain_text
from derive._steps import Step, Text, chain
from derive._units import kinds

if TYPE_CHECKING:
    from derive._elements.thrust import Thrust

_CARRIES = "The pressure carries the load."
_CURE = "A pressure law must be real and not negative all over the contact, and add up to a finite load."


def pressure_statements(thrust: "Thrust", applied: Applied, known: frozenset[Symbol]) -> Iterator[Statement]:
    if not law_name(thrust):
        yield from _possible(thrust, applied)
        yield from _numerical(thrust, applied, known)
        yield from _carried(thrust, applied)
    elif law_name(thrust) == "wear":
        yield Assumption("Wear is in proportion to the pressure and to the distance slid.")
    if thrust.peak_pressure is not None:
        yield from _peak(thrust, applied)


def _cited(thrust: "Thrust", applied: Applied, left: Expr, right: Expr, reason: str, *more: Step) -> Equation:
    """`right` is in the law's symbols."""
    working = (*more, *applied.renaming(right))
    found, lead = applied.contact, thrust.lead
    law = found.law if isinstance(right, sympy.Integral) else found.load_law
    return Equation(
        left, applied.put_in(right), lead, reason, law=law, working=working, picture=applied.picture
    )


def _numbers(profile: Profile, values: Values) -> Numbers:
    return {symbol: values.si(symbol) for symbol in profile.symbols if values.has(symbol)}


def _possible(thrust: "Thrust", applied: Applied) -> Iterator[Statement]:
    found, place = applied.contact, f"{thrust.place}.pressure"
    profile = applied.profile
    law = plain_text(f"the pressure ${tex(thrust.pressure)}$")
    if fault := Profile(profile.surface, profile.pressure).fault({}):
        raise InputError(f"{law} {fault}", _CURE, place=place)

    def check(values: Values) -> Decided:
        if fault := profile.fault(_numbers(profile, values)):
            raise NoSolution(f"with these givens {law} {fault}", _CURE, place=place)
        return Decided(())

    yield Variable(RADIUS, kinds.LENGTH)
    yield Decision(_deciding(profile), (), check, always=True)
    if set(profile.symbols) - applied.surface.sizes:
        yield Assumption("The pressure is nowhere negative, and it carries a finite load.")
    for size in sorted(found.needs_positive - applied.surface.sizes, key=sympy.default_sort_key):
        fails = (
            "it has another closed form: write the number into the law"
            if size.is_Symbol
            else "it carries an infinite load"
        )
        yield Condition(size, sympy.S.Zero, f"{law} needs ${tex(size)} > 0$, or {fails}", strict=True)
    for divisor in sorted(found.divisors, key=sympy.default_sort_key):
        if not divisor.free_symbols <= found.surface.sizes:
            fault = f"{law} has another closed form when ${tex(divisor)} = 0$: write that number into the law"
            yield Condition(sympy.Abs(divisor), sympy.S.Zero, fault, strict=True)


def _deciding(profile: Profile) -> tuple[Symbol, ...]:
    """A cone's angle does not change what a law does, so the test need not wait for it."""
    shaping = sympy.Tuple(profile.along, profile.surface.lower, profile.surface.upper)
    return tuple(symbol for symbol in profile.symbols if shaping.has(symbol))


def _numerical(thrust: "Thrust", applied: Applied, known: frozenset[Symbol]) -> Iterator[Statement]:
    surface = applied.surface
    for name, integral in applied.contact.numerical:
        yield Variable(name, keep=True)
        yield _cited(thrust, applied, name, integral, f"The integral ${tex(name)}$ is evaluated numerically.")
    # Each trial costs a quadrature, so look for an unknown edge among likely sizes only.
    for edge in (
        (surface.lower, surface.upper) if applied.contact.numerical and surface.shape != "sphere" else ()
    ):
        size = edge.as_coeff_Mul()[1]
        if size.is_Symbol and size not in known and not is_literal(size):
            yield Variable(size, within=(Symbol("0.1 mm"), Symbol("5 m")))


def _carried(thrust: "Thrust", applied: Applied) -> Iterator[Statement]:
    found = applied.contact
    if constant := found.distribution.constant:
        yield Variable(constant, positive=True)
        yield _cited(thrust, applied, constant, found.constant, _CARRIES)
        return
    load = applied.put_in(found.names.load)
    share = applied.put_in(found.load) / load
    if not share.is_number:
        yield _cited(thrust, applied, load, found.load, _CARRIES)
    elif share != 1:
        cure = 'Write its shape with a constant, like "p0*(1 - r/R)", and the load will fix that.'
        raise InputError(
            f"this pressure adds up to {share} times the load", cure, place=f"{thrust.place}.pressure"
        )


def _peak(thrust: "Thrust", applied: Applied) -> Iterator[Statement]:
    found = applied.contact
    if law_name(thrust) == "uniform":
        yield _cited(thrust, applied, thrust.peak_pressure, found.constant, _CARRIES)
    elif law_name(thrust) == "wear":
        yield from _peak_at(thrust, applied, (found.surface.lower,))
        fault = "under uniform wear the pressure on the axis is infinite, so the contact needs a hole"
        yield Condition(applied.surface.lower, sympy.S.Zero, fault, strict=True)
    elif positions := Profile(found.surface, found.distribution.shape).peak_positions():
        yield from _peak_at(thrust, applied, positions)
        profile = applied.profile
        yield Decision(_deciding(profile), (), partial(_confirm, thrust, profile, positions), always=True)
    else:
        yield from _numerical_peak(thrust, applied)


def _peak_at(thrust: "Thrust", applied: Applied, positions: tuple[Expr, ...]) -> Iterator[Statement]:
    found, peak = applied.contact, thrust.peak_pressure
    surface, constant = found.surface, found.distribution.constant
    heights = [surface.along(found.distribution.shape).xreplace({surface.coordinate: x}) for x in positions]
    if any(height.has(sympy.zoo, sympy.nan) for height in heights):
        raise _no_peak(thrust)
    height = sympy.Max(*heights, evaluate=False) if len(heights) > 1 else heights[0]
    reason = f"The pressure is greatest {_where(surface, positions)}."
    if constant is None and height != peak:
        yield _cited(thrust, applied, peak, height, reason)
    elif constant is not None and constant * height != peak:
        value = quotient(height * found.names.load, found.load / constant)
        yield _cited(thrust, applied, peak, value, reason, chain(peak, constant * height))


def _where(surface: Surface, positions: tuple[Expr, ...]) -> str:
    edges = {
        surface.lower: "on the axis" if surface.lower == 0 else "at the inner edge",
        surface.upper: "at the rim",
    }
    level = f"where its slope is zero, at ${tex(surface.coordinate)} = {tex(positions[0])}$"
    return " or ".join(edges.get(position, level) for position in positions)


def _confirm(thrust: "Thrust", profile: Profile, positions: tuple[Expr, ...], values: Values) -> Decided:
    """The place of the peak was chosen on trial values, so test it on the real ones."""
    claimed = [values.si(profile.along.xreplace({profile.surface.coordinate: x})) for x in positions]
    numbers = _numbers(profile, values)
    if numbers.keys() >= set(_deciding(profile)) and all(map(math.isfinite, claimed)):
        for completed in islice(profile.completions(numbers), 1):
            if profile.summit(completed)[1] > max(claimed) * (1 + 1e-6):
                fault = f"with these givens the pressure is not greatest {_where(profile.surface, positions)}"
                raise NoSolution(
                    plain_text(fault), "Write their numbers into the law.", place=f"{thrust.place}.pressure"
                )
    return Decided(())


def _no_peak(thrust: "Thrust") -> InputError:
    cure = "Give the contact an inner radius, choose another law, or leave out peak_pressure."
    return InputError("this pressure grows without limit, so it has no peak", cure, place=thrust.place)


def _numerical_peak(thrust: "Thrust", applied: Applied) -> Iterator[Statement]:
    if not isinstance(thrust.peak_pressure, Symbol):
        fault = "no formula gives this law's peak, so it can be found but not given"
        raise InputError(fault, 'Write a name, like "p_max".', place=f"{thrust.place}.peak_pressure")
    profile = Profile(applied.surface, applied.contact.distribution.pressure)
    yield Decision(profile.symbols, (thrust.peak_pressure,), partial(_search, thrust, profile))


def _search(thrust: "Thrust", profile: Profile, values: Values) -> Decided:
    numbers = _numbers(profile, values)
    if len(numbers) < len(profile.symbols):
        fault = "no formula gives this law's peak"
        raise NoSolution(fault, "Give every given a number.", place=f"{thrust.place}.peak_pressure")
    fraction, height = profile.summit(numbers)
    if height == math.inf:
        raise _no_peak(thrust)
    surface = profile.surface
    kind = kinds.ANGLE if surface.shape == "sphere" else kinds.LENGTH
    position = surface.lower + sympy.Float(fraction) * (surface.upper - surface.lower)
    steps = (
        Text("A numerical search across the contact finds where the pressure is greatest.", "Peak pressure"),
        chain(surface.coordinate, values.quantity(position, kind)),
        chain(thrust.peak_pressure, values.quantity(sympy.Float(height), kinds.PRESSURE)),
    )
    return Decided(steps, {thrust.peak_pressure: height})
