"""The shape of a lever: straight, or bent to meet the two ends of a band square on."""

from cmath import phase, rect
from math import copysign, cos, inf, log, pi, sin
from typing import NamedTuple

from sympy import Expr

from derive._elements.rig_parts import Beam, Pulley, Term
from derive._figure.scene import DOWN, LEFT, RIGHT, UP

_SPAN, _HEIGHT = 170.0, 170.0


class Pull(NamedTuple):
    """A force on a lever, in points from the pivot."""

    term: Term
    at: complex
    direction: complex
    corded: bool = False

    @property
    def force(self) -> Expr:
        return self.term.force

    def scaled(self, by: float) -> "Pull":
        return Pull(self.term, self.at * by, self.direction, self.corded)


def straight_lever(beam: Beam, corded: frozenset[Expr], lean: int = 1) -> tuple[tuple[Pull, ...], float]:
    """Cords pull upward and all else downward. Also gives the scale.

    The bar tilts so that the first slanted load is vertical; `lean` is the side to which a cord slants.
    """
    sides = [term.sense if term.force in corded else -term.sense for term in beam.terms]
    reaches = [side * term.length for side, term in zip(sides, beam.terms, strict=True)]
    scale = _SPAN / (max(0, *reaches) - min(0, *reaches) or 1)
    scale *= 0.8 if any(term.slant for term in beam.terms) else 1
    slanted = [
        (t, side) for t, side in zip(beam.terms, sides, strict=True) if t.slant and t.force not in corded
    ]
    tilt = slanted[0][0].slant * slanted[0][1] if slanted else 0.0
    pulls = []
    for term, side, reach in zip(beam.terms, sides, reaches, strict=True):
        if term.force in corded:
            direction = UP * rect(1, lean * term.slant if reach else 0.5)
        else:
            direction = DOWN * rect(1, -side * term.slant)
        pulls.append(Pull(term, rect(scale, tilt) * reach, direction * rect(1, tilt), term.force in corded))
    return tuple(pulls), scale


def band_brake(beam: Beam, pulley: Pulley) -> tuple[tuple[Pull, ...], complex, float, float] | None:
    """The pulls, and the drum's centre, radius and bearing of ends[0]. None if no such lever can exist.

    The drum is to scale where the arms allow it, and otherwise as near as they allow.
    """
    ends = [term for end in pulley.ends for term in beam.terms if term.force == end]
    if len(ends) != 2 or pulley.wrap > 1.9 * pi or any(term.slant for term in beam.terms):
        return None
    first, second = (term.sense * term.length for term in ends)
    wrap, size = pulley.wrap, max(abs(first), abs(second))
    # Both ends are tangents, which ties the radius to the free length of the first.
    fixed = first * cos(wrap) + second
    lengths = [size * n for n in (1.2, 0.8, 1.8, 0.5, 2.6, 0.3, 4, 6)]
    if pulley.radius and abs(sin(wrap)) > 1e-3:
        lengths.append((fixed - pulley.radius * (1 - cos(wrap))) / sin(wrap))
    options = [(length, (fixed - length * sin(wrap)) / (1 - cos(wrap) or inf)) for length in lengths]
    options = [(length, radius) for length, radius in options if radius > 1e-6 * size]
    options.sort(key=lambda option: round(abs(log(option[1] / (pulley.radius or size))), 6))
    normal = LEFT if abs(first) >= abs(second) else rect(1, wrap)  # the longer arm lies level
    for length, radius in options:
        centre = -normal * complex(radius + first, length)
        other = normal * rect(1, -wrap)
        pulls = [
            Pull(ends[0], -first * normal, normal * DOWN, True),
            Pull(ends[1], second * other, other * UP, True),
        ]
        if min(((centre - pull.at) / pull.direction).real for pull in pulls) < 0.3 * radius:
            continue
        pulls += [_handle(term, centre, radius) for term in beam.terms if term not in ends]
        points = [0j, centre + radius * (1 + 1j), centre - radius * (1 + 1j), *(pull.at for pull in pulls)]
        xs, ys = [p.real for p in points], [p.imag for p in points]
        scale = min(1.2 * _SPAN / (max(xs) - min(xs)), _HEIGHT / (max(ys) - min(ys)), 64 / radius)
        if radius * scale > 17 and all(distance(centre, 0j, p.at) > radius + 13 / scale for p in pulls):
            scaled = tuple(pull.scaled(scale) for pull in pulls)
            return scaled, centre * scale, radius * scale, phase(normal)
    return None


def distance(point: complex, a: complex, b: complex) -> float:
    """From the point to the segment."""
    along = min(1, max(0, ((point - a) / (b - a)).real)) if a != b else 0
    return abs(a + along * (b - a) - point)


def _handle(term: Term, centre: complex, radius: float) -> Pull:
    """Level and pushed down, unless the drum is in the way."""
    usual = RIGHT * copysign(1, -term.sense * term.length)
    clear = (way for way in (usual, -usual) if distance(centre, 0j, way * term.length) > 1.25 * radius)
    way = next(clear, -centre / abs(centre))
    return Pull(term, way * term.length, way * UP * term.sense)
