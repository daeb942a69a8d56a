"""Drums, levers and loads reduced to what a drawing needs: plain numbers and labels.

What has no number gets usual proportions, so nothing here can give an answer away.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from math import atan, isfinite, pi
from typing import Any, NamedTuple

import sympy
from sympy import Expr, Symbol

from derive._algebra.numeric import compiled, in_order, symbols_of
from derive._elements.base import Element
from derive._elements.statements import Values
from derive._figure.canvas import Text
from derive._notation.printer import tex

USUAL_WRAP, USUAL_BAND, USUAL_ANGLE = 2.4, 3.7, 0.5
Arms = Sequence[tuple[Expr, Expr]]


class Pulley(NamedTuple):
    name: str
    ends: tuple[Expr, Expr]
    wrap: float
    measured: bool  # whether `wrap` is its real size
    radius: float | None
    handed: bool  # whether the file's clockwise fixes which end is which
    element: str  # its place in the file
    apart: tuple[tuple[str, Expr, float], ...] = ()  # neighbours, and how far off; 0 with no number


class Load(NamedTuple):
    name: str
    tension: Expr
    label: Expr


class Slope(NamedTuple):
    name: str
    tension: Expr
    label: Expr
    angle: float
    angle_label: Text


class Term(NamedTuple):
    """A force on a lever, `length` along the bar and `slant` from square to it."""

    force: Expr
    sense: int
    length: float
    length_label: Expr
    slant: float = 0.0
    slant_label: Text = ""
    from_bar: bool = False  # the labelled angle is measured from the bar, not from its normal


class Beam(NamedTuple):
    name: str
    terms: tuple[Term, ...]


Part = Pulley | Load | Slope | Beam


def table_of(element: Element) -> str:
    return element.place.partition(".")[0]


def parts_of(elements: Sequence[Any], values: Values) -> tuple[dict[str, Part], list[Element]]:
    """The parts by their places, and the elements that draw themselves."""
    tables: dict[str, list[Any]] = {}
    for element in elements:
        tables.setdefault(table_of(element), []).append(element)
    pulleys = list(_pulleys(tables, values))
    cabled = frozenset(end for pulley in pulleys for end in pulley.ends)
    parts: dict[str, Part] = {pulley.element: pulley for pulley in pulleys}
    for load in tables.get("hanging", ()):
        parts[load.place] = Load(load.name, load.tension, _carried(load))
    for block in tables.get("block", ()):
        if block.tension in cabled and not block.forces:
            parts[block.place] = Slope(block.name, block.tension, _carried(block), *_slope(block, values))
    for lever in tables.get("lever", ()):
        arms = list(lever.clockwise.items()), list(lever.counterclockwise.items())
        parts[lever.place] = beam_of(lever.name, *arms, values, cabled)
    return parts, [element for element in elements if element.place not in parts]


def beam_of(
    name: str, clockwise: Arms, counterclockwise: Arms, values: Values, cabled: frozenset[Expr]
) -> Beam:
    listed = [(force, -1, *_split(arm)) for force, arm in clockwise]
    listed += [(force, 1, *_split(arm)) for force, arm in counterclockwise]
    hand_first = [length for _, _, length, _, _ in sorted(listed, key=lambda row: row[0] in cabled)]
    lengths = _lengths(hand_first, values)
    terms = []
    for force, sense, length, angle, from_bar in listed:
        slant = 0.0 if angle is None else angle_or_usual(angle, values)
        slant = pi / 2 - slant if from_bar else slant
        terms.append(Term(force, sense, lengths[length], length, slant, angle or "", from_bar))
    return Beam(name, tuple(terms))


def angle_or_usual(angle: Expr, values: Values) -> float:
    value = values.si(angle)
    if not isfinite(value):
        value = compiled(angle)({symbol: values.si(symbol, USUAL_ANGLE) for symbol in symbols_of(angle)})
    return value if isfinite(value) else USUAL_ANGLE


def _pulleys(tables: dict[str, list[Any]], values: Values) -> Iterator[Pulley]:
    drums = {drum.name: drum for drum in tables.get("drum", ())}
    ends = {name: drum.ends for name, drum in drums.items()}
    apart: dict[str, list[tuple[str, Expr, float]]] = {name: [] for name in ends}
    for cable in tables.get("cable", ()):
        for (one, other), distance in zip(pairwise(cable.over), cable.centres or (), strict=False):
            apart[one].append((other, distance, values.si(distance, 0.0)))
            apart[other].append((one, distance, values.si(distance, 0.0)))
        between = cable.between or [Symbol(f"{cable.place} {n}") for n in range(len(cable.over) - 1)]
        ends.update(zip(cable.over, pairwise([cable.ends[0], *between, cable.ends[1]]), strict=False))
    for name, drum in drums.items():
        if ends[name]:
            handed = drum.ends is not None and (drum.couple is not None or drum.turns == "driven")
            pulley = _pulley(drum, ends[name], handed, values)
            yield pulley._replace(apart=tuple(apart[name])) if apart[name] else pulley
    for drive in tables.get("drive", ()):
        if drive.centres is None or drive.other_diameter is None:
            yield _pulley(drive, (drive.tight, drive.slack), True, values)


def _pulley(drum: Any, ends: tuple[Expr, Expr], handed: bool, values: Values) -> Pulley:
    wrap = 0.0 if drum.wrap is None else values.si(drum.wrap, 0.0)
    measured = wrap > 0
    if not measured and drum.wrap is not None and not drum.wrap.is_Symbol:
        wrap = angle_or_usual(drum.wrap, values)
    if not wrap > 0:
        wrap = USUAL_BAND if drum.couple is not None and table_of(drum) == "drum" else USUAL_WRAP
    size = drum.radius if drum.diameter is None else drum.diameter
    radius = 0.0 if size is None else values.si(size, 0.0) / (1 if drum.diameter is None else 2)
    return Pulley(drum.name, ends, wrap, measured, radius if radius > 0 else None, handed, drum.place)


def _carried(body: Any) -> Expr:
    return body.weight if body.mass is None else body.mass


def _slope(block: Any, values: Values) -> tuple[float, Text]:
    if block.level:
        return 0.0, ""
    if block.slope is not None:
        return angle_or_usual(block.slope, values), block.slope
    return atan(values.si(block.grade, USUAL_ANGLE)), rf"\tan^{{-1}}({tex(block.grade)})"


@lru_cache(maxsize=256)
def _split(arm: Expr) -> tuple[Expr, Expr | None, bool]:
    """An arm `d cos x` or `d sin x` is a force at d along the bar, slanted by x."""
    slants = [factor for factor in sympy.Mul.make_args(arm) if isinstance(factor, sympy.cos | sympy.sin)]
    if len(slants) != 1 or arm == slants[0]:
        return arm, None, False
    return arm / slants[0], slants[0].args[0], isinstance(slants[0], sympy.sin)


def _lengths(arms: list[Expr], values: Values) -> dict[Expr, float]:
    """Lengths with no number come in falling sizes, the hand's arm being the longest."""
    lengths = {arm: values.si(arm) for arm in arms}
    if not all(map(isfinite, lengths.values())):
        hand = lengths[arms[0]]
        longest = hand if hand > 0 else 2.4 * max(filter(isfinite, lengths.values()), default=0) or 1.0
        symbols = dict.fromkeys(symbol for arm in arms for symbol in in_order(symbols_of(arm)))
        guesses = {s: values.si(s, longest / (1 + 1.5 * n * n)) for n, s in enumerate(symbols)}
        lengths = {arm: abs(compiled(arm)(guesses)) for arm in arms}
    return {arm: length if isfinite(length) else 1.0 for arm, length in lengths.items()}
