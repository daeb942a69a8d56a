"""A load on wheels, with rolling resistance at the ground, friction at the axle, or both."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from sympy import Expr

from derive._elements.base import Setting
from derive._elements.rolling import FreeRolling, Rolling
from derive._elements.slipping import Slipping, named_radius
from derive._elements.slots import Diameter, Distance, Name, Radius
from derive._elements.statements import Assumption, Condition, Statement, Values
from derive._errors import InputError
from derive._notation.printer import tex
from derive._steps import Figure

if TYPE_CHECKING:
    from derive._figure.scene import Scene


class Wheel(Rolling, Slipping):
    """The ground's reaction acts `resistance` ahead of the centre, and is tangent to the friction circle."""

    resistance: Distance | None = None
    axle_radius: Radius | None = None
    axle_diameter: Diameter | None = None
    small_friction_angle: bool = False
    circle: Name | None = None

    @property
    def has_axle(self) -> bool:
        return self.axle_radius is not None or self.axle_diameter is not None

    def state(self, setting: Setting) -> Iterator[Statement]:
        self._check_keys()
        yield Assumption("The wheel rolls without skidding, and its speed does not change.")
        yield from self.surface(setting)
        radius, halved = named_radius(self, setting, "r", "r_w")
        yield from halved
        circle = (self.circle or setting.own(self, "r_f")) if self.has_axle else None
        body = self.free_body(setting)
        picture = partial(self._picture, body, radius, circle)
        if self.resistance is not None:
            too_far = (
                f"the coefficient of rolling resistance ${tex(self.resistance)}$ is not less than the radius"
            )
            yield Condition(radius, self.resistance, too_far, strict=True)
        if circle is not None:
            axle, halved = named_radius(self, setting, "r_a", prefix="axle_")
            yield from halved
            yield Condition(radius, axle, "the axle is not smaller than the wheel", strict=True)
            yield from self.friction_circle(setting, axle, circle, self.small_friction_angle)
        offsets = tuple(offset for offset in (self.resistance, circle) if offset is not None)
        yield from self.leaning(
            body, offsets, radius, self.titled("Wheel"), self._line(body, circle), picture
        )
        reason = "The reaction leans alike at every wheel, so put the whole load on one."
        yield from self.steady(body, reason, picture)

    def sketch(self, values: Values) -> "Scene":
        from derive._elements.wheel_picture import set_up

        return set_up(self, values)

    def _check_keys(self) -> None:
        if not self.has_axle and (self.mu, self.mu_s, self.mu_k) != (None, None, None):
            fault = "the coefficient of friction is the axle's, and there is no axle"
            raise InputError(fault, "Give axle_radius or axle_diameter.", place=self.place)
        if not self.has_axle and self.resistance is None:
            cure = "Give resistance, or an axle with its coefficient of friction, or both."
            raise InputError("nothing resists the wheel's rolling", cure, place=self.place)

    def _line(self, body: FreeRolling, circle: Expr | None) -> str:
        acts = "at the point of contact"
        if self.resistance is not None:
            acts = f"on the rim, ${tex(self.resistance)}$ ahead of the centre"
        passes = "passes through the centre" if circle is None else "is tangent to the friction circle"
        return (
            f"The ground's reaction ${tex(body.reaction.size)}$ acts {acts}. "
            f"Its line {passes}, leaning back from the normal by ${tex(body.lean)}$."
        )

    def _picture(self, body: FreeRolling, radius: Expr, circle: Expr | None, values: Values) -> Figure:
        from derive._elements.wheel_picture import free_body

        scene = free_body(body, radius, self.resistance, circle, values)
        return Figure(scene, "Free-body diagram of the wheel, with the lean of the reaction exaggerated")
