"""The vocabulary of a statics figure.

Places are in the model's units. Sizes that have a default (an arrow's length, a dimension's offset)
are in points, so that they look the same at any scale.
"""

from cmath import isfinite, rect
from math import copysign, pi

from derive._figure.canvas import Canvas, Text, unit
from derive._figure.scene import BODY, DOWN, HOLLOW, LOAD, MOTION, RIGHT, THIN, UP, Couple, Force, Style


class Drawing(Canvas):
    def force(
        self, label: Text, at: complex, direction: complex, push: bool = False, length: float = 30
    ) -> None:
        """An arrow that starts at the point, or with `push` ends there."""
        along = unit(direction)
        if not along or not isfinite(at + along):
            return
        self._forces.append(Force(label, at * self.scale, along))
        twins = sum(abs(f.at - at * self.scale) + abs(f.direction - along) < 0.05 for f in self._forces[:-1])
        at += twins * along * self.pt(5) * 1j  # so that one arrow does not hide another
        outward = -along if push else along
        far = at + outward * self.pt(length)
        self.line(*((far, at) if push else (at, far)), style=LOAD, heads=1)
        side = at + 0.75 * (far - at)
        self.label(label, far, outward, (side, outward * 1j), (side, outward * -1j))

    def couple(
        self,
        label: Text,
        centre: complex,
        sense: float,
        radius: float = 18,
        middle: float = pi / 2,
        sweep: float = 0,
    ) -> None:
        """A curved arrow, counterclockwise for a positive `sense`, about the bearing `middle`."""
        self._curved(label, centre, sense, radius, middle, sweep, LOAD)
        self._couples.append(Couple(label, centre * self.scale, 1 if sense > 0 else -1))

    def turning(
        self,
        label: Text,
        centre: complex,
        sense: float,
        radius: float = 18,
        middle: float = pi / 2,
        sweep: float = 0,
    ) -> None:
        """A sense of rotation. It is dashed, so that nobody takes it for a load."""
        self._curved(label, centre, sense, radius, middle, sweep, MOTION)

    def motion(self, label: Text, at: complex, direction: complex, length: float = 22) -> None:
        self.arrow(label, at, at + unit(direction) * self.pt(length), MOTION)

    def arrow(self, label: Text, tail: complex, tip: complex, style: Style = THIN) -> None:
        along, middle = tip - tail, (tail + tip) / 2
        if abs(along) > self.pt(0.5):
            self.line(tail, tip, style=style, heads=1)
        self.label(label, tip, along, (middle, along * 1j), (middle, along * -1j), (tail, -along))

    def dimension(
        self,
        label: Text,
        a: complex,
        b: complex,
        offset: float = 14,
        along: complex | None = None,
        above: bool = False,
    ) -> None:
        """The distance from a to b, or its component `along`, drawn `offset` to the left of a → b."""
        axis = unit(b - a if along is None else along)
        span = ((b - a) * axis.conjugate()).real
        if not span:
            return
        axis *= copysign(1, span)
        out = axis * copysign(1, offset) * 1j
        start = a + out * (max(0, ((b - a) / out).real) + self.pt(abs(offset)))
        end, step = start + axis * abs(span), self.pt(1)
        for point, foot in ((a, start), (b, end)):
            if abs(foot - point) > 3 * step:
                self.line(point + 2 * step * out, foot + 3 * step * out, style=THIN)
        if abs(span) > 13 * step:
            self.line(start, end, style=THIN, heads=2)
        else:  # no room for the heads between the lines
            self.line(start, end, style=THIN)
            self.line(start - 9 * step * axis, start, style=THIN, heads=1)
            self.line(end + 9 * step * axis, end, style=THIN, heads=1)
        middle = (start + end) / 2
        side = -out if above and out.imag < -0.5 else out  # else on the side away from the body
        quarters = [(middle + n * (end - start) / 4, side) for n in (1, -1)]
        self.label(label, middle, side, (middle, -side), *quarters)

    def radius(self, label: Text, centre: complex, radius: float, angle: float) -> None:
        spoke = rect(radius, angle)
        self.line(centre, centre + spoke, style=THIN, heads=1)
        middle = centre + 0.55 * spoke
        self.label(label, middle, spoke * 1j, (middle, spoke * -1j), (centre + spoke, spoke))

    def angle(self, label: Text, vertex: complex, start: float, sweep: float, radius: float = 18) -> None:
        """An arc from the bearing `start`. A narrow angle is marked further out, where its label fits."""
        if abs(sweep) < 0.6:
            radius = max(radius, min(1.8 * radius, 12 / (abs(sweep) or 1)))
        self.arc(vertex, self.pt(radius), start, sweep, THIN, heads=int(abs(sweep) * radius > 16))
        first, *others = (rect(self.pt(radius), start + sweep * part) for part in (0.5, 0.3, 0.7))
        self.label(label, vertex + first, first, *((vertex + spoke, spoke) for spoke in others))

    def ground(self, a: complex, b: complex) -> None:
        """A fixed surface, hatched on the right of a → b."""
        if not isfinite(b - a):
            return
        strokes = max(2, min(80, round(abs(b - a) / self.pt(5))))
        slant = unit(b - a) * self.pt(3.5) * (-1 - 1j)
        for n in range(1, strokes + 1):
            top = a + (b - a) * n / strokes
            self.line(top, top + slant, style=THIN)
        self.line(a, b)

    def pin(self, at: complex, label: Text = "", toward: complex = UP + RIGHT) -> None:
        self.circle(at, self.pt(1.8), HOLLOW)
        self.label(label, at + unit(toward) * self.pt(2), toward)

    def support(self, at: complex, toward: complex = DOWN, label: Text = "") -> None:
        """A pin on a bracket, whose ground lies `toward`."""
        down = unit(toward) * self.pt(1)
        self.polygon(at, at + down * (11 - 6j), at + down * (11 + 6j))
        self.ground(at + down * (11 - 10j), at + down * (11 + 10j))
        self.pin(at, label, -toward)

    def roller(self, at: complex, toward: complex = DOWN, label: Text = "") -> None:
        down = unit(toward) * self.pt(1)
        self.circle(at, self.pt(5.5))
        self.ground(at + down * (5.5 - 14j), at + down * (5.5 + 14j))
        self.pin(at, label, -toward)

    def spring(self, a: complex, b: complex, label: Text = "") -> None:
        side, middle = unit(b - a) * self.pt(4) * 1j, (a + b) / 2
        coils = [a + (b - a) * (0.225 + 0.05 * n) + side * (-1) ** n for n in range(12)]
        self.line(a, a + 0.2 * (b - a), *coils, a + 0.8 * (b - a), b)
        self.label(label, middle + side, side, (middle - side, -side))

    def bar(self, a: complex, b: complex, style: Style = BODY, width: float = 5) -> None:
        half = unit(b - a) * self.pt(width / 2)
        nose = (-1j, 0.7 - 0.7j, 1, 0.7 + 0.7j, 1j)
        self.polygon(*(b + half * p for p in nose), *(a - half * p for p in nose), style=style)

    def block(
        self, base: complex, along: complex = RIGHT, width: float = 34, height: float = 22, label: Text = ""
    ) -> complex:
        """A box that stands on the middle of its base, on the left of `along`. Gives its centre."""
        step = unit(along) * self.pt(1)
        half, up = step * width / 2, step * height * 1j
        self.polygon(base - half, base + half, base + half + up, base - half + up)
        centre = base + up / 2
        self.label(label, centre, 0j, (centre + half, half), (centre - half, -half), (base + up, up))
        return centre

    def _curved(
        self,
        label: Text,
        centre: complex,
        sense: float,
        radius: float,
        middle: float,
        sweep: float,
        style: Style,
    ) -> None:
        sweep = copysign(sweep or min(1.2 * pi, 48 / radius), sense)
        self.arc(centre, self.pt(radius), middle - sweep / 2, sweep, style, heads=1)
        first, *others = (rect(self.pt(radius), middle + sweep * part) for part in (0, -0.4, 0.4))
        self.label(label, centre + first, first, *((centre + spoke, spoke) for spoke in others))
