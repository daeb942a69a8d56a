"""The load and the friction couple of a surface of revolution, from the pressure on a ring element."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import sympy
from sympy import Expr, Symbol, pi

from derive._laws.integration import Definite, Integration, definite, integrate, with_cosines
from derive._laws.pressure_picture import ring_figure
from derive._laws.surfaces import POLAR_ANGLE, RADIUS, Surface, cone, flat
from derive._laws.textbook import arranged, gathered, quotient
from derive._notation.nodes import Between, Factors, Over, differential
from derive._notation.printer import tex
from derive._steps import Law, Step, Text, chain

PRESSURE, CONSTANT, LOAD, COUPLE, MU = sympy.symbols("p k P M mu")
_AREA, _NORMAL, _AXIAL, _FRICTION, _MOMENT = (differential(Symbol(name)) for name in "ANPFM")


@dataclass(frozen=True)
class Distribution:
    """A pressure law. Its `constant`, if it has one, is a factor that the load fixes."""

    pressure: Expr
    constant: Symbol | None
    name: str = ""  # "uniform wear"
    reason: str = ""

    @property
    def shape(self) -> Expr:
        return self.pressure.xreplace({self.constant: sympy.S.One}) if self.constant else self.pressure


def uniform_pressure(p: Symbol = PRESSURE) -> Distribution:
    return Distribution(p, p, "uniform pressure", f"The pressure ${tex(p)}$ is the same on every ring.")


def uniform_wear(surface: Surface, k: Symbol = CONSTANT) -> Distribution:
    """Wear goes as pressure times distance slid, and the worn surfaces must still fit."""
    reason = "A ring wears in proportion to its pressure and to the distance it slides, which goes as $r$. "
    if surface.shape == "sphere":
        reason += r"The shaft sinks along its axis, so the depth worn goes as $\cos\phi$."
        return Distribution(k * surface.facing / RADIUS, k, "uniform wear", reason)
    return Distribution(
        k / RADIUS, k, "uniform wear", reason + "All rings wear alike, so the pressure goes as $1/r$."
    )


@dataclass(frozen=True)
class Names:
    """The symbols to derive a law in."""

    load: Symbol = LOAD
    mu: Expr = MU
    couple: Symbol = COUPLE
    pressure: Symbol = PRESSURE
    spare: tuple[Symbol, Symbol] = sympy.symbols("psi u")  # for substitutions: an angle, and any other
    integrals: tuple[Symbol, Symbol] = sympy.symbols("I_1 I_2")  # for those with no closed form


@dataclass(frozen=True)
class Contact:
    """What the integrals give."""

    surface: Surface
    distribution: Distribution
    names: Names
    law: Law
    load: Expr  # in terms of the pressure
    constant: Expr | None  # in terms of the load
    couple: Expr  # in terms of the load, if the law has a constant
    numerical: tuple[tuple[Symbol, Expr], ...]  # symbols that stand for integrals with no closed form
    needs_positive: frozenset[Expr]
    divisors: frozenset[Expr]  # integration divided by these

    @cached_property
    def load_law(self) -> Law:
        """The same derivation, cited for what it says of the load."""
        constant = self.distribution.constant
        result = chain(constant, self.constant) if constant else chain(self.names.load, self.load)
        return replace(self.law, result=result)


@lru_cache(maxsize=256)
def contact(surface: Surface, distribution: Distribution, names: Names) -> Contact:
    """Add up the rings for the load, fix the law's constant by it, and add them up for the couple."""
    load, mu, couple = names.load, names.mu, names.couple
    pressure, positive = with_cosines(surface.along(distribution.pressure), surface.coordinate)
    normal = 2 * pi * surface.radius * surface.width * pressure
    sums = _Sums(surface, names, set(positive))
    steps = [ring_figure(surface, load, couple), *_ring(surface, distribution, normal, names)]
    steps.append(Text("The axial parts of all the rings together carry the load.", "Load"))
    carried = sums.add_up(load, normal * surface.facing, steps)
    constant = None
    if distribution.constant:
        constant = quotient(load * distribution.constant, carried)
        steps.append(chain(distribution.constant, constant))
    steps.append(Text("The moments of all the rings together make the friction couple.", "Couple"))
    result = sums.add_up(couple, mu * surface.radius * normal, steps)
    if distribution.constant:
        steps.append(Text(f"Put in ${tex(distribution.constant)}$ and simplify."))
        rest = arranged(result / distribution.constant, mu)
        unsimplified = Factors(*(rest.args if isinstance(rest, Factors) else [rest]), constant)
        result = quotient(load * result, carried)
        steps.append(chain(couple, unsimplified, arranged(result, mu, load)))
    law = Law(_name(surface, distribution), tuple(steps), chain(couple, arranged(result, mu, load)))
    provisos = tuple(sums.numerical), frozenset(sums.positive), frozenset(sums.divisors)
    return Contact(surface, distribution, names, law, carried, constant, result, *provisos)


def _name(surface: Surface, distribution: Distribution) -> str:
    law = distribution.name or f"the pressure $p = {tex(distribution.pressure)}$"
    return f"the law for a {surface.name} under {law}"


def _ring(surface: Surface, distribution: Distribution, normal: Expr, names: Names) -> Iterator[Step]:
    step, mu = differential(surface.coordinate), names.mu
    yield Text(_where(surface), "Ring element")
    area = Factors(2, pi, RADIUS, Factors(surface.width, step) if surface.width != 1 else step)
    if surface.shape == "cone":
        area = Factors(2, pi, RADIUS, Over(step, surface.facing))
    if surface.shape == "sphere":
        yield chain(_AREA, area, Factors(2 * pi * surface.radius * surface.width, step))
    else:
        yield chain(_AREA, area)
    yield Text(distribution.reason or "The pressure on the ring follows the given law.")
    if distribution.pressure != names.pressure:
        yield chain(names.pressure, distribution.pressure)
    yield chain(_NORMAL, Factors(names.pressure, _AREA), Factors(normal, step))
    if surface.facing == 1:
        yield Text("The face is square to the axis, so all of this normal force is axial.")
        yield chain(_AXIAL, _NORMAL)
    else:
        yield Text("Round the ring the radial parts of this force cancel, which leaves its axial part.")
        yield chain(_AXIAL, Factors(surface.facing, _NORMAL), Factors(normal * surface.facing, step))
    yield Text("Friction acts round the ring, with the arm $r$ about the axis.")
    yield chain(_FRICTION, Factors(mu, _NORMAL))
    yield chain(_MOMENT, Factors(RADIUS, _FRICTION), Factors(mu * surface.radius * normal, step))


def _where(surface: Surface) -> str:
    if surface.shape == "sphere":
        width = tex(Factors(surface.width, differential(POLAR_ANGLE)))
        return (
            rf"Take the thin ring at the angle $\phi$ from the axis. Its radius is "
            f"$r = {tex(surface.radius)}$ and its width is ${width}$."
        )
    if surface.shape == "cone":
        width = tex(Over(differential(RADIUS), surface.facing))
        return (
            f"Take the thin ring between the radii $r$ and $r + dr$. Along the slope its width is ${width}$."
        )
    return "Take the thin ring between the radii $r$ and $r + dr$."


class _Sums:
    """Integrates over one surface, and keeps what the closed forms rest on."""

    def __init__(self, surface: Surface, names: Names, positive: set[Expr]) -> None:
        self.surface = surface
        self.names = names
        self.positive = positive
        self.divisors: set[Expr] = set()
        self.numerical: list[tuple[Symbol, Expr]] = []

    def add_up(self, total: Symbol, integrand: Expr, steps: list[Step]) -> Expr:
        start = definite(integrand, self.surface.coordinate, self.surface.lower, self.surface.upper)
        done = integrate(start, *self.names.spare)
        self.positive |= done.needs_positive
        if done.substitution:
            steps += [chain(total, _times(start.factor, start.integral)), Text(_announced(done))]
        last = done.last
        if done.antiderivative is None:
            return self._numerically(total, last, steps)
        self.divisors |= done.divisors
        value = gathered(last.factor * done.difference)
        brackets = Between(done.antiderivative, last.variable, last.lower, last.upper)
        steps.append(chain(total, _times(last.factor, last.integral), _times(last.factor, brackets), value))
        return value

    def _numerically(self, total: Symbol, last: Definite, steps: list[Step]) -> Expr:
        name = self.names.integrals[len(self.numerical)]
        self.numerical.append((name, last.integral))
        steps.append(Text(f"No closed form was found for this integral. Call it ${tex(name)}$."))
        steps.append(chain(total, _times(last.factor, last.integral), last.factor * name))
        return last.factor * name


def _times(factor: Expr, rest: Expr) -> Expr:
    return rest if factor == 1 else Factors(factor, rest)


def _announced(done: Integration) -> str:
    assert done.substitution
    left, right = done.substitution.left, done.substitution.right
    old, new = done.start.variable, done.last.variable
    inner = new if left == old else old
    slope = Factors(right.diff(inner), differential(inner))
    if right.diff(inner) == 1:
        slope = differential(inner)
    return f"Substitute ${tex(left)} = {tex(right)}$, so that ${tex(differential(left))} = {tex(slope)}$."


def standard_contacts() -> Iterator[Contact]:
    """Discs, rings and cones under uniform pressure and uniform wear, in a textbook's symbols."""
    for ends in ((sympy.S.Zero, Symbol("R")), sympy.symbols("R_1 R_2")):
        for surface in (flat(ends[0], ends[1]), cone(ends[0], ends[1], Symbol("theta"))):
            for distribution in (uniform_pressure(), uniform_wear(surface)):
                yield contact(surface, distribution, Names())
