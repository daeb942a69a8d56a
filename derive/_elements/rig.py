"""Lays out drums, levers and loads that share tensions as one piece of apparatus.

Wraps, arms and senses are always true. Where they cannot all be met in one piece, the cable is
cut, and the pieces become rigs of their own. Lengths are in points.
"""

from cmath import phase, rect
from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations, pairwise, product
from math import pi, sqrt, tau
from typing import NamedTuple

from sympy import Expr

from derive._elements.base import Setting
from derive._elements.rig_levers import Pull, band_brake, distance, straight_lever
from derive._elements.rig_parts import Beam, Load, Part, Pulley, Slope, parts_of
from derive._elements.statements import Values
from derive._figure.scene import DOWN, UP

_STRAND, _FARTHEST = 40.0, 200.0
_FITS = 0.02  # radians by which a cable may miss the direction that its load needs
_MOST_PULLEYS = 7  # as many as fit across the page

Run = list[tuple[Pulley, bool]]  # pulleys in order, and whether the cable meets ends[0] first


class Wound(NamedTuple):
    pulley: Pulley
    centre: complex
    radius: float
    start: float  # the bearing at which ends[0] leaves
    sweep: float  # from there round to ends[1]


class End(NamedTuple):
    """Where a cable ends: at a load, or at nothing that is drawn here."""

    tension: Expr
    part: Load | Slope | None
    at: complex
    heading: complex


class Rig(NamedTuple):
    """A lever's pivot is the origin."""

    wound: tuple[Wound, ...] = ()
    cords: tuple[tuple[complex, complex], ...] = ()
    ends: tuple[End, ...] = ()
    beam: Beam | None = None
    pulls: tuple[Pull, ...] = ()


@lru_cache(maxsize=4)
def rigs_in(setting: Setting, values: Values) -> tuple[Rig, ...]:
    """All the free bodies of one case stand as they do in these."""
    return rigs(tuple(parts_of(setting.elements, values)[0].values()))


@lru_cache(maxsize=256)
def rigs(parts: tuple[Part, ...]) -> tuple[Rig, ...]:
    """Every part appears in exactly one of them."""
    left = _Unplaced(parts)
    placed = [_from_lever(part, left) for part in parts if isinstance(part, Beam)]
    while left.loads:
        placed.append(_from_load(left.loads.pop(0), left))
    while left.pulleys:
        placed.append(_from_free_end(left))
    return tuple(placed)


def coiled(wrap: float) -> tuple[float, float]:
    """The angle to draw for a wrap, and how far its coils spread. Many turns are drawn as five."""
    if wrap < tau - 0.15:
        return wrap, 0.0
    drawn = min(wrap, wrap % tau + 4 * tau)
    return drawn, 3.4 * drawn / tau


class _Unplaced:
    def __init__(self, parts: tuple[Part, ...]) -> None:
        self.pulleys = [part for part in parts if isinstance(part, Pulley)]
        self.loads = [part for part in parts if isinstance(part, Load | Slope)]

    def follow(self, tension: Expr) -> tuple[Run, Expr]:
        """The pulleys that a cable passes from here on, and its tension at the far end."""
        run, others = Run(), list(self.pulleys)
        while len(run) < _MOST_PULLEYS and (pulley := next((p for p in others if tension in p.ends), None)):
            others.remove(pulley)
            forward = pulley.ends[0] == tension
            run.append((pulley, forward))
            tension = pulley.ends[forward]
        return run, tension

    def load(self, tension: Expr) -> Load | Slope | None:
        return next((load for load in self.loads if load.tension == tension), None)

    def take(self, rig: Rig) -> Rig:
        for wound in rig.wound:
            self.pulleys.remove(wound.pulley)
        self.loads = [load for load in self.loads if all(load is not end.part for end in rig.ends)]
        return rig


def _from_lever(beam: Beam, left: _Unplaced) -> Rig:
    forces = [term.force for term in beam.terms]
    hung = {force: load for force in forces if isinstance(load := left.load(force), Load)}
    runs = {force: found for force in forces if (found := left.follow(force))[0]}
    for run, far in runs.values():
        if len(run) == 1 and far in runs and (brake := band_brake(beam, run[0][0])):
            pulls, centre, radius, start = brake
            wound = Wound(run[0][0], centre, radius, start, -run[0][0].wrap)
            return left.take(Rig((wound,), _band(wound, pulls), (), beam, pulls))
    levers = []
    for lean in (1, -1):
        pulls, scale = straight_lever(beam, frozenset(runs) - set(hung), lean)
        ends = tuple(End(p.force, hung[p.force], p.at + 52 * DOWN, DOWN) for p in pulls if p.force in hung)
        cords = tuple((end.at - 52 * DOWN, end.at) for end in ends)
        levers.append(Rig((), cords, ends, beam, pulls))
    for force, (run, far) in runs.items():
        if far not in forces and force not in hung:
            starts = [(rig, p.at, p.direction) for rig in levers for p in rig.pulls if p.force == force]
            if rig := _threaded(starts, run, far, left.load(far), scale):
                return left.take(rig)
    return left.take(levers[0])


def _band(wound: Wound, pulls: tuple[Pull, ...]) -> tuple[tuple[complex, complex], ...]:
    bearings = dict(zip(wound.pulley.ends, (wound.start, wound.start + wound.sweep), strict=True))
    return tuple(
        (wound.centre + rect(wound.radius, bearings[p.force]), p.at) for p in pulls if p.force in bearings
    )


def _from_load(load: Load | Slope, left: _Unplaced) -> Rig:
    run, far = left.follow(load.tension)
    starts = [(Rig(ends=(End(load.tension, load, 0j, -way),)), 0j, way) for way in _ways_from(load)]
    rig = _threaded(starts, run, far, left.load(far)) or _threaded(starts, [], load.tension, None)
    assert rig is not None
    return left.take(rig)


def _from_free_end(left: _Unplaced) -> Rig:
    _, near = left.follow(left.pulleys[0].ends[1])
    run, far = left.follow(near)
    if len(run) == 2 and (loop := _loop(run, near, far)):
        return left.take(loop)
    for tried, end in ((run, far), (run[:1], run[0][0].ends[run[0][1]])):
        pulley, forward = tried[0]
        heading = UP * rect(1, (pulley.wrap - pi) / 2 * (1 if forward else -1))  # the wrap lies on top
        if rig := _threaded([(Rig(ends=(End(near, None, 0j, -heading),)), 0j, heading)], tried, end, None):
            return left.take(rig)
    raise AssertionError("one pulley alone can always be drawn")


def _loop(run: Run, near: Expr, far: Expr) -> Rig | None:
    """Two wraps that make one turn are an endless belt. Where its tension changes, it is cut open."""
    (first, forward), (second, onward) = run
    if abs(first.wrap + second.wrap - tau) > _FITS or (forward != onward and first.handed and second.handed):
        return None
    side = -1 if (onward if second.handed else forward) else 1
    heading = -side * rect(1, -side * first.wrap)
    start = (Rig(ends=(End(near, None, 0j, -heading),)), 0j, heading)
    rig = _walk(start, run, [side * first.wrap, side * second.wrap], End(far, None, 0j, 0j), 0, (1, 3.6, 1))
    if _collides(rig):
        return None
    start_end, last_end = rig.ends
    if near == far and abs(phase((start_end.at - last_end.at) / last_end.heading)) < _FITS:
        return rig._replace(cords=(*rig.cords, (last_end.at, start_end.at)), ends=())
    return rig


def _ways_from(load: Load | Slope) -> tuple[complex, ...]:
    """The directions in which a cable can leave it."""
    return (UP,) if isinstance(load, Load) else (rect(1, load.angle), rect(1, pi - load.angle))


def _threaded(
    starts: list[tuple[Rig, complex, complex]],
    run: Run,
    far: Expr,
    load: Load | Slope | None,
    scale: float = 0,
) -> Rig | None:
    """The best way to carry on from one of these starts, over the pulleys, to the load."""
    for goal in dict.fromkeys((load, None)):
        routes = [
            (cost, start, turns)
            for start in starts
            for cost, turns in _routes(start[2], run, _ways_from(goal) if goal else ())
        ]
        routes.sort(key=lambda route: route[0])
        for stretches, (_, start, turns) in product(_stretches(len(run) + 1), routes[:4]):
            rig = _walk(start, run, turns, End(far, goal, 0j, 0j), scale, stretches)
            if not _collides(rig):
                return rig
    return None


@lru_cache
def _stretches(strands: int) -> list[tuple[float, ...]]:
    """Ways to lengthen the strands until nothing collides, the most compact first."""
    factors = (1, 1.9, 3.2)
    return (
        sorted(product(factors, repeat=strands), key=sum)
        if strands < 5
        else [(f,) * strands for f in factors]
    )


def _routes(heading: complex, run: Run, ways: tuple[complex, ...]) -> Iterator[tuple[float, list[float]]]:
    """The signed turn at each pulley, with a cost, for each route that arrives against one of `ways`."""
    usual = [-1 if forward else 1 for _, forward in run]
    choices = [
        (side,) if pulley.handed else (side, -side) for side, (pulley, _) in zip(usual, run, strict=True)
    ]
    free = next((n for n, (pulley, _) in enumerate(run) if not pulley.measured), None)
    for sides in product(*choices):
        turns = [side * pulley.wrap for side, (pulley, _) in zip(sides, run, strict=True)]
        arrival = heading * rect(1, sum(turns))
        cost = sum(a != b for a, b in zip(sides, usual, strict=True)) / (len(run) or 1) + abs(sum(turns)) / 99
        cost += sum(abs(a + b) > 1.01 * pi for a, b in pairwise(turns))  # it would curl back on itself
        if not ways:
            yield cost + 2 * (abs((arrival**2).imag) > _FITS) + 3 * (abs(sum(turns)) > tau), turns
        for way in ways:
            miss = phase(-way / arrival)
            if abs(miss) < _FITS:
                yield cost, turns
            elif free is not None:  # a wrap with no number takes the size that fits
                fitted = sides[free] * ((sides[free] * (turns[free] + miss)) % tau or tau)
                yield cost + abs(fitted), [*turns[:free], fitted, *turns[free + 1 :]]


def _walk(
    start: tuple[Rig, complex, complex],
    run: Run,
    turns: list[float],
    end: End,
    scale: float,
    stretches: tuple[float, ...],
) -> Rig:
    rig, at, heading = start
    wound, cords = list[Wound](), list(rig.cords)
    radii = _radii([pulley for pulley, _ in run], scale)
    for n, ((pulley, forward), turn, radius) in enumerate(zip(run, turns, radii, strict=True)):
        inward = heading * (1j if turn > 0 else -1j)
        spread = coiled(abs(turn))[1]
        centre = at + inward * (radius + spread * (not forward))
        stretch = stretches[n]
        if n and stretch == 1:
            offset = centre - wound[-1].centre
            length = _to_scale(wound[-1], pulley, offset / heading) or _lined_up(offset, heading)
        else:
            length = stretch * _STRAND + spread + radius * bool(rig.beam)
            length *= bool(n or rig.beam or rig.ends[0].part)  # a free end needs only its arrow
        cords.append((at, at + heading * length))
        centre += heading * length
        entry = phase(-inward)
        wound.append(Wound(pulley, centre, radius, *((entry, turn) if forward else (entry + turn, -turn))))
        at, heading = centre + rect(radius + spread * forward, entry + turn), heading * rect(1, turn)
    length = stretches[-1] * _STRAND if end.part else 0 if run else 14
    cords.append((at, at + heading * length))
    end = end._replace(at=cords[-1][1], heading=heading)
    return rig._replace(
        wound=tuple(wound), cords=tuple(c for c in cords if c[0] != c[1]), ends=(*rig.ends, end)
    )


def _radii(pulleys: list[Pulley], scale: float) -> list[float]:
    usual = 34.0 if len(pulleys) == 1 else 26.0
    scale = scale or usual / max((pulley.radius for pulley in pulleys if pulley.radius), default=1)
    return [min(56.0, max(18.0, pulley.radius * scale)) if pulley.radius else usual for pulley in pulleys]


def _to_scale(last: Wound, pulley: Pulley, offset: complex) -> float:
    """A strand's length that puts two centres their stated distance apart, or 0. `offset` is along it."""
    apart = next((size for name, _, size in pulley.apart if name == last.pulley.name), 0.0)
    drawn = apart * last.radius / last.pulley.radius if last.pulley.radius else 0.0
    return sqrt(drawn**2 - offset.imag**2) - offset.real if abs(offset) < drawn < _FARTHEST else 0.0


def _lined_up(offset: complex, heading: complex) -> float:
    """A strand's length that puts the next pulley level with the last or right above it, if one is handy."""
    lengths = [-a / b for a, b in ((offset.real, heading.real), (offset.imag, heading.imag)) if abs(b) > 1e-6]
    return next((length for length in lengths if 20 < length < 95), 1.4 * _STRAND)


def _collides(rig: Rig) -> bool:
    if len(rig.wound) < 2 and not rig.beam and sum(bool(end.part) for end in rig.ends) < 2:
        return False
    discs = [(wound.centre, wound.radius) for wound in rig.wound]
    discs += [(end.at + 15 * end.heading, 14.5) for end in rig.ends if end.part]
    lines = [*rig.cords, *((end.at, end.at + 30 * end.heading) for end in rig.ends if not end.part)]
    if any(distance(centre, 0j, pull.at) < radius + 14 for centre, radius in discs for pull in rig.pulls):
        return True
    if any(_cross(*a, *b) for n, a in enumerate(rig.cords) for b in rig.cords[n + 2 :]):
        return True
    return any(abs(a - b) < r + s + 5 for (a, r), (b, s) in combinations(discs, 2)) or any(
        distance(centre, a, b) < radius - 0.1 for centre, radius in discs for a, b in lines
    )


def _cross(a: complex, b: complex, c: complex, d: complex) -> bool:
    def parts(p: complex, q: complex, r: complex, s: complex) -> bool:
        return ((r - p) / (q - p)).imag * ((s - p) / (q - p)).imag < -1e-9

    return parts(a, b, c, d) and parts(c, d, a, b)
