"""What shafts, threads and wedges share: the angle of friction, the friction circle, three senses."""

from collections.abc import Iterator
from typing import Literal, Self

from sympy import Expr, Symbol

from derive._elements.base import Element, Rough, Setting, weight_of
from derive._elements.slots import Load, Mass
from derive._elements.statements import Assumption, Condition, Equation, Statement, Variable
from derive._laws import contact
from derive._laws.balance import ZERO
from derive._notation.printer import tex
from derive._units import kinds


class Slipping(Rough):
    """A rough contact that is about to slip, or is sliding."""

    slip: Literal["impending", "sliding"] = "impending"

    @property
    def sliding(self) -> bool:
        return self.slip == "sliding"

    def angle_of_friction(self, angle: Expr, sliding: bool) -> Iterator[Statement]:
        if angle.is_Symbol:
            yield Variable(angle, kinds.ANGLE, positive=True)
        state = "slides, so its friction is kinetic" if sliding else "is at the point of slipping"
        yield Equation(
            angle,
            contact.friction_angle(self.coefficient(sliding)),
            "Angle of friction",
            f"The contact {state}.",
            law=contact.angle_of_friction(),
        )

    def own_angle(self, setting: Setting, sliding: bool) -> Symbol:
        names = ("phi", "phi_f") if self.mu is not None else ("phi_k" if sliding else "phi_s",)
        return setting.own(self, *names)

    def friction_circle(
        self, setting: Setting, radius: Expr, circle: Symbol, small: bool
    ) -> Iterator[Statement]:
        yield from self.kinetic_below_static()
        yield Variable(circle, kinds.LENGTH, positive=True)
        law = contact.friction_circle(radius, circle)
        if small:
            yield Assumption(
                "The angle of friction is small, so the friction circle takes its small-angle form."
            )
            reason = r"The small-angle form takes $\sin\phi$ to be $\tan\phi$, the coefficient of friction."
            value = contact.small_circle_radius(law, self.coefficient(self.sliding))
        else:
            angle = self.own_angle(setting, self.sliding)
            yield from self.angle_of_friction(angle, self.sliding)
            reason, value = "The bearing's reaction is tangent to it.", contact.circle_radius(law, angle)
        yield Equation(circle, value, "Friction circle", reason, law=law)


class Lifting(Element):
    """A machine whose effort raises a load, just holds it, or lowers it against friction."""

    load: Load | None = None
    mass: Mass | None = None
    motion: Literal["raise", "hold", "lower"] = "raise"

    def reversed(self) -> Self:
        return self.model_copy(update={"motion": "hold" if self.motion == "raise" else "raise"})

    def slipping(self) -> str:
        return f"the load is about to {'rise' if self.sense > 0 else 'go down'}"

    @property
    def sense(self) -> int:
        """+1 when the load goes up."""
        return 1 if self.motion == "raise" else -1

    @property
    def effort_sense(self) -> int:
        """+1 when the effort acts so as to raise the load."""
        return -1 if self.motion == "lower" else 1

    def carried(self) -> Expr:
        return self.load if self.one_of("load", "mass") == "load" else weight_of(self.mass)

    def effort_needed(self, effort: Expr, noun: str) -> Condition:
        """A negative effort means that the machine does not do what the part supposes."""
        negative = f"${tex(effort)}$ would be negative"
        if self.motion == "hold":
            why = f"{negative}: the {noun} is self-locking, and friction holds the load with no effort"
            return Condition(effort, ZERO, why, outcome="self-locking")
        if self.motion == "lower":
            why = f"{negative}: the {noun} overhauls, so the load runs down by itself unless it is held"
            return Condition(effort, ZERO, why, outcome="overhauling")
        return Condition(
            effort, ZERO, f"{negative}: the {noun} jams, and no effort raises the load", outcome="jammed"
        )


def radius_of(element: Element, prefix: str = "") -> Expr:
    """The radius, which the file gives by itself or as a diameter."""
    field = element.one_of(f"{prefix}radius", f"{prefix}diameter")
    return getattr(element, field) / (2 if field.endswith("diameter") else 1)


def named_radius(
    element: Element, setting: Setting, *names: str, prefix: str = ""
) -> tuple[Expr, list[Statement]]:
    """The radius, under a symbol of its own where the file gives a diameter."""
    radius = radius_of(element, prefix)
    if getattr(element, f"{prefix}radius") is not None:
        return radius, []
    symbol = setting.own(element, *names)
    lead = f"{prefix}radius".replace("_", " ").capitalize()
    return symbol, [
        Variable(symbol, kinds.LENGTH, positive=True),
        Equation(symbol, radius, lead, "It is half the diameter."),
    ]
