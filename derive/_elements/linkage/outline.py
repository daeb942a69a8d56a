"""The hardware of a mechanism as it is drawn: bars, pins, guides, springs and cylinders."""

from cmath import rect
from collections.abc import Iterable, Mapping
from math import pi

from derive._elements.linkage.frame import Pair
from derive._elements.linkage.loads import Applied
from derive._elements.linkage.pose import Pose
from derive._figure.canvas import Text, letter, unit
from derive._figure.drawing import Drawing
from derive._figure.scene import BODY, CORD, DASHED, DOWN, HOLLOW, LEFT, RIGHT, SHADED, SOLID, THIN, UP

_TWO_ENDED = ("spring", "cylinder", "cord")


def lies_on(point: complex, start: complex, end: complex) -> bool:
    share = (point - start) / (end - start) if end != start else 1j
    return abs(share.imag) < 1e-6 and -1e-6 < share.real < 1 + 1e-6


class Outline:
    def __init__(self, pose: Pose, width: float, height: float, names: Iterable[str] = ()) -> None:
        self.pose, self.model, self.frame, self.at = pose, pose.model, pose.model.frame, pose.points
        corners = [self.at[name] for name in names or self.at]
        for load in self.model.loads:
            if load.drum and not names:
                corners += [self.at[load.points[0]] + pose.value(load.drum[0]) * 1j**n for n in range(4)]
        self.d = Drawing.fitting(corners, width, height)
        self.centre = sum(self.at.values()) / len(self.at)
        self.bars = [
            ends for ends in self.frame.links if not any(self._inside(ends, o) for o in self.frame.links)
        ]

    def _inside(self, short: Pair, long: Pair) -> bool:
        """Whether one link is only a stretch of another."""
        carried = any(name in self.frame.carried for name in (*short, *long))
        return (
            short != long
            and carried
            and all(lies_on(self.at[n], self.at[long[0]], self.at[long[1]]) for n in short)
        )

    def neighbours(self, name: str, members: bool = True) -> list[complex]:
        """The directions in which links, and springs or cylinders, leave a point."""
        pairs = [
            *self.frame.links,
            *self.model.plates,
            *(x.points for x in self.model.loads if members and x.style in _TWO_ENDED),
        ]
        others = (other for ends in pairs if name in ends for other in ends if other != name)
        return [unit(self.at[other] - self.at[name]) for other in others]

    def clear_side(
        self, name: str, choices: Iterable[complex] = (), taken: Iterable[complex] = ()
    ) -> complex:
        """Of these directions, the first that is nearly as far from all that meets there as any."""
        busy = [*self.neighbours(name), *taken]
        choices = list(choices) or [rect(1, pi / 4 * n) for n in (1, 3, 2, 7, 5, 0, 4, 6)]
        room = [min((abs(choice - way) for way in busy), default=2.0) for choice in choices]
        return next(
            choice
            for choice, gap in zip(choices, room, strict=True)
            if gap >= min(1.0 if len(choices) == 4 else 1.2, max(room))
        )

    def ghost(self, places: Mapping[str, complex]) -> None:
        for start, end in self.bars if places else ():
            self.d.line(places[start], places[end], style=DASHED)
        for load in self.model.loads if places else ():
            if load.drum:
                self.d.circle(places[load.points[0]], self.pose.value(load.drum[0]), DASHED)
        for name, place in places.items():
            if abs(place - self.at[name]) > self.d.pt(3) and name not in self.frame.carried:
                self.d.circle(place, self.d.pt(1.3), THIN)

    def bodies(self) -> None:
        d, drums = self.d, [load for load in self.model.loads if load.drum]
        for load in drums:
            assert load.drum
            d.circle(self.at[load.points[0]], self.pose.value(load.drum[0]))
        for plate in self.model.plates:
            self._plate([self.at[name] for name in plate])
        for name, (through, way) in self.frame.guides.items():
            self._guide(name, through, self.pose.vector(way), moving=any(map(self.model.motion.moving, way)))
        for name in self.at:
            if self.is_support(name):
                d.support(self.at[name], self.footing(name))
        for start, end in self.bars:
            if any(load.drum and start in load.drum[1] and self._on_drum(end, load) for load in drums):
                d.line(self.at[start], self.at[end], style=THIN)
            else:
                d.bar(self.at[start], self.at[end])

    def _plate(self, corners: list[complex]) -> None:
        if len(corners) > 2:
            self.d.polygon(*corners)
        else:
            overhang = unit(corners[-1] - corners[0]) * self.d.pt(10)
            self.d.bar(corners[0] - overhang, corners[-1] + overhang, SHADED, width=7)

    def _on_drum(self, name: str, load: Applied) -> bool:
        assert load.drum
        return abs(self.at[name] - self.at[load.points[0]]) <= 1.001 * self.pose.value(load.drum[0])

    def is_support(self, name: str) -> bool:
        pivots = (
            through for through, way in self.frame.guides.values() if any(map(self.model.motion.moving, way))
        )
        return not self.frame.moves(name) and (bool(self.neighbours(name)) or name in pivots)

    def footing(self, name: str) -> complex:
        return self.clear_side(name, (DOWN, UP, LEFT, RIGHT))

    def guide_side(self, name: str, way: complex) -> complex:
        """Where the guide's fixed surface lies: behind the normal force, or away from the links."""
        for contact in self.model.contacts:
            if contact.at == name:
                return -self.pose.vector(contact.pushed)
        return self.clear_side(name, sorted((way * 1j, way * -1j), key=lambda side: side.imag))

    def _guide(self, name: str, through: str | None, way: complex, moving: bool) -> None:
        d, at = self.d, self.at[name]
        step = unit(way) * d.pt(1)
        if moving and through is not None:
            d.bar(self.at[through], at + unit(at - self.at[through]) * d.pt(18), width=3)
        else:
            side = self.guide_side(name, unit(way)) * d.pt(1)
            if any((link / side).real > 0.2 / d.pt(1) for link in self.neighbours(name, members=False)):
                self._rod(at, 34 * step)  # a wall would stand in the link's way
            else:
                d.ground(at + side * (5.5 - 24j), at + side * (5.5 + 24j))
            if through is not None and not self.neighbours(through):
                d.line(self.at[through], at, style=DASHED)
        d.polygon(
            *(at + step * corner for corner in (9 + 5.5j, -9 + 5.5j, -9 - 5.5j, 9 - 5.5j)), style=SHADED
        )

    def _rod(self, middle: complex, half: complex) -> None:
        self.d.bar(middle - half, middle + half, HOLLOW, width=3)
        self.d.ground(middle + half * (1 - 0.25j), middle + half * (1 + 0.25j))

    def member(self, load: Applied, label: Text) -> None:
        """A spring, a cylinder or a cord, as hardware."""
        d, start = self.d, self.at[load.points[0]]
        if load.style == "torsion":
            d.line(*(start + rect(d.pt(3 + n / 7), n * pi / 12) for n in range(56)), style=THIN)
            side = self.clear_side(load.points[0], taken=[self.clear_side(load.points[0])])
            d.label(label, start + side * d.pt(11), side)
        elif len(load.points) == 1:
            assert load.direction
            way = self.pose.vector(load.direction) * d.pt(1)
            d.spring(start + 9 * way * (load.points[0] in self.frame.guides), start + 52 * way, label)
            d.ground(start + way * (52 - 9j), start + way * (52 + 9j))
        elif load.style == "spring":
            d.spring(start, self.at[load.points[1]], label)
        elif load.style == "cord":
            d.line(start, self.at[load.points[1]], style=CORD)
        else:
            base, tip = sorted(load.points, key=self.frame.moves)
            start, reach = self.at[base], self.at[tip] - self.at[base]
            half = unit(reach) * d.pt(4.5) * 1j
            d.bar(start, start + reach, HOLLOW, width=2.4)
            corners = ((0.14, 1), (0.6, 1), (0.6, -1), (0.14, -1))
            d.polygon(*(start + share * reach + side * half for share, side in corners), style=BODY)

    def pins(self, names: Iterable[str] = ()) -> None:
        for name in names or self.at:
            taken = [self.footing(name)] if self.is_support(name) else []
            if name in self.frame.guides:
                taken.append(self.guide_side(name, unit(self.pose.vector(self.frame.guides[name][1]))))
            taken += [self.arrow_side(x) for x in self.model.loads if x.points == (name,) and x.direction]
            side = self.clear_side(name, taken=taken)
            if self.neighbours(name) and (name not in self.frame.carried or len(self.neighbours(name)) > 1):
                self.d.pin(self.at[name])
            else:
                self.d.circle(self.at[name], self.d.pt(1.3), SOLID)
            self.d.label(
                letter(name), self.at[name] + side * self.d.pt(8 if name in self.frame.guides else 3), side
            )

    def arrow_side(self, load: Applied) -> complex:
        """On which side of its point a force is drawn: ahead of it, unless something is in the way."""
        assert load.direction
        way = unit(self.pose.vector(load.direction))
        if load.style in ("weight", "spring") or load.drum:
            return way
        springs = [
            self.pose.vector(x.direction)
            for x in self.model.loads
            if x.style == "spring" and x.points == load.points and x.direction
        ]
        busy = [*self.neighbours(load.points[0]), *springs]
        return (
            -way
            if any(abs(way - other) < 1.1 for other in busy) and all(abs(way + other) > 0.6 for other in busy)
            else way
        )
