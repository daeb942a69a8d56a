"""What a thrust bearing states about its pressure: the load it carries, its peak, and that it is possible."""

from collections.abc import Iterator
from functools import partial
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
from derive._laws.textbook import quotient
from derive._notation.printer import tex
from derive._notation.prose import plain_text
from derive._steps import Step, Text, chain
from derive._units import kinds

if TYPE_CHECKING:
    from derive._elements.thrust import Thrust

_CURE = "A pressure law must be real and not negative all over the contact, and add up to a finite load."


def pressure_statements(thrust: "Thrust", applied: Applied) -> Iterator[Statement]:
    if not law_name(thrust):
        yield from _written_law(thrust, applied)
    elif law_name(thrust) == "wear":
        yield Assumption("Wear is in proportion to the pressure and to the distance slid.")
    if thrust.peak_pressure is not None:
        yield from _peak(thrust, applied)


def _cited(thrust: "Thrust", applied: Applied, left: Expr, right: Expr, reason: str, *more: Step) -> Equation:
    working = (*more, *applied.renaming)
    law, lead = applied.contact.law, thrust.lead
    return Equation(left, right, lead, reason, law=law, working=working, picture=applied.picture)


def _numbers(profile: Profile, values: Values) -> Numbers:
    return {symbol: values.si(symbol) for symbol in profile.symbols if values.has(symbol)}


def _written_law(thrust: "Thrust", applied: Applied) -> Iterator[Statement]:
    found, place = applied.contact, f"{thrust.place}.pressure"
    profile = Profile(applied.surface, found.distribution.shape)
    law = plain_text(f"the pressure ${tex(thrust.pressure)}$")
    if fault := profile.fault({}):
        raise InputError(f"{law} {fault}", _CURE, place=place)

    def check(values: Values) -> Decided:
        if fault := profile.fault(_numbers(profile, values)):
            raise NoSolution(f"with these givens {law} {fault}", _CURE, place=place)
        return Decided(())

    yield Decision(profile.symbols, (), check, always=True)
    if set(profile.symbols) - applied.surface.sizes:
        yield Assumption("The pressure is nowhere negative, and it carries a finite load.")
    for size in sorted(found.needs_positive - applied.surface.sizes, key=sympy.default_sort_key):
        fails = "its closed form does not hold" if size.is_Symbol else "it carries an infinite load"
        yield Condition(size, sympy.S.Zero, f"{law} needs ${tex(size)} > 0$, or {fails}", strict=True)
    for name, integral in found.numerical:
        yield Variable(name, keep=True)
        yield _cited(thrust, applied, name, integral, f"The integral ${tex(name)}$ is evaluated numerically.")
    if constant := found.distribution.constant:
        yield Variable(constant, positive=True)
        reason = f"The load and the law's constant ${tex(constant)}$ fix each other."
        yield _cited(thrust, applied, constant, applied.put_in(found.constant), reason)
    else:
        carried = applied.put_in(found.names.load)
        yield _cited(thrust, applied, carried, applied.put_in(found.load), "The pressure carries the load.")


def _peak(thrust: "Thrust", applied: Applied) -> Iterator[Statement]:
    found, peak = applied.contact, thrust.peak_pressure
    surface, distribution = found.surface, found.distribution
    if law_name(thrust) == "uniform":
        yield _cited(thrust, applied, peak, applied.put_in(found.constant), "The pressure carries the load.")
        return
    profile = Profile(surface, distribution.shape)
    position = surface.lower if law_name(thrust) else profile.peak_position()
    if position is None:
        yield from _numerical_peak(thrust, applied)
        return
    height = surface.along(distribution.pressure).xreplace({surface.coordinate: position})
    if height.has(sympy.zoo, sympy.nan):
        raise _no_peak(thrust)
    if law_name(thrust):
        fault = "under uniform wear the pressure on the axis is infinite, so the contact needs a hole"
        yield Condition(applied.surface.lower, sympy.S.Zero, fault, strict=True)
    value = height
    if distribution.constant:
        value = quotient(
            height / distribution.constant * found.names.load, found.load / distribution.constant
        )
    edges = {
        surface.lower: "on the axis" if position == 0 else "at the inner edge",
        surface.upper: "at the rim",
    }
    where = edges.get(position, f"where its slope is zero, at ${tex(surface.coordinate)} = {tex(position)}$")
    shown = [chain(peak, height)] if height not in (peak, value) else []
    if height != peak:
        yield _cited(
            thrust, applied, peak, applied.put_in(value), f"The pressure is greatest {where}.", *shown
        )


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
    if height == float("inf"):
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
