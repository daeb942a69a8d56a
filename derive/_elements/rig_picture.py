"""Draws the rigs of a set-up."""

from cmath import phase, rect
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from math import copysign, pi
from typing import Any, NamedTuple

import sympy
from sympy import Expr, Symbol

from derive._elements.base import Element
from derive._elements.drum_picture import bare_side, draw_drum
from derive._elements.lever_picture import draw_lever, draw_pull
from derive._elements.platen_picture import draw_platen
from derive._elements.rig import End, Rig, Wound, coiled, rigs
from derive._elements.rig_parts import Load, Slope, parts_of, table_of
from derive._elements.statements import Values
from derive._figure.canvas import Text, is_label, letter, unit
from derive._figure.drawing import Drawing
from derive._figure.scene import CORD, DASHED, DOWN, LEFT, LOAD, RIGHT, SHADED, THIN, UP, Scene
from derive._notation.printer import tex


class _Notes(NamedTuple):
    """What is written on a drum."""

    wrap: Text
    radius: Text
    diameter: Text
    couple: Text
    rotation: Text | None  # None for a drum that is not turned
    drag: int  # +1: it drags the band from ends[0] toward ends[1]; 0: the parts will say


def rig_scenes(elements: Sequence[Any], values: Values) -> tuple[list[Scene], list[Element]]:
    """The scenes of the belt elements, and the elements that are left to draw themselves."""
    parts, others = parts_of(elements, values)
    placed = {element.place: element for element in elements}
    scenes = []
    for rig in rigs(tuple(parts.values())):
        platen: Any = next((e for e in others if table_of(e) == "platen" and _closes(e, rig)), None)
        others = [element for element in others if element is not platen]
        notes = tuple(_notes(placed[wound.pulley.element], elements) for wound in rig.wound)
        scenes.append(_scene(rig, notes, platen and platen.force))
    for element in elements:
        if table_of(element) in ("drum", "drive"):
            scenes += _belt_scenes(element, element.place in parts, values)
    return scenes, others


def _closes(platen: Any, rig: Rig) -> bool:
    """Whether its run joins the rig's two loose ends in a straight line."""
    if len(rig.ends) != 2 or {end.tension for end in rig.ends if not end.part} != set(platen.ends):
        return False
    first, last = rig.ends
    return abs(unit(last.at - first.at) - first.heading) + abs(first.heading + last.heading) < 0.05


def _belt_scenes(belt: Any, drawn: bool, values: Values) -> Iterator[Scene]:
    paired = table_of(belt) == "drive" and not drawn
    if paired or belt.groove is not None or belt.width is not None:
        from derive._elements.drive_picture import flat_section, groove_section, two_pulleys

        if paired:
            yield two_pulleys(belt, values)
        if belt.groove is not None:
            yield groove_section(values.si(belt.groove, 0.66), belt.groove)
        elif belt.width is not None:
            yield flat_section(belt.width, getattr(belt, "thickness", None))


def _notes(drum: Any, elements: Sequence[Any]) -> _Notes:
    rotation, drag = None, 0
    if table_of(drum) == "drive":
        rotation, drag = drum.rotation or drum.speed or "", 1
    elif drum.ends is not None and drum.tight is not None and drum.turns != "free":
        rotation, drag = (
            drum.speed or ("" if drum.turns == "driven" else None),
            1 if drum.tight == drum.ends[0] else -1,
        )
    elif drum.turns == "driven" and drum.hauls is not None:
        cable = next((e for e in elements if drum.name in getattr(e, "over", ())), drum)
        rotation, drag = "", 1 if drum.hauls == cable.ends[1] else -1
    return _Notes(drum.wrap or "", drum.radius or "", drum.diameter or "", drum.couple or "", rotation, drag)


@lru_cache(maxsize=256)
def _scene(rig: Rig, notes: tuple[_Notes, ...], pressing: Expr | None) -> Scene:
    d = Drawing()
    for wound, note in zip(rig.wound, notes, strict=True):
        _drum(d, wound, note)
    for cord in rig.cords:
        d.line(*cord, style=CORD)
    for one, other in pairwise(rig.wound):
        for distance in (label for name, label, _ in one.pulley.apart if name == other.pulley.name):
            _centres(d, distance, one, other)
    if pressing is not None:
        first, last = rig.ends
        d.line(first.at, last.at, style=CORD)
        draw_platen(d, (first.at + last.at) / 2, unit(rig.wound[0].centre - first.at), pressing)
        return d.scene()
    if notes and rig.ends and not rig.ends[-1].part:
        _mark_departure(d, rig.wound[-1], notes[-1].wrap, rig.ends[-1])
    if rig.beam:
        _lever(d, rig)
    braked = rig.beam and any(wound.pulley.handed for wound in rig.wound)
    for end in rig.ends:
        if isinstance(end.part, Load):
            _load(d, end, end.part)
        elif isinstance(end.part, Slope):
            _slope(d, end, end.part)
        elif braked:
            _anchor(d, end)
        else:
            d.force(end.tension if _is_named(end.tension) else "", end.at, end.heading)
    return d.scene()


def _drum(d: Drawing, wound: Wound, note: _Notes) -> None:
    pulley, centre, radius, start, sweep = wound
    draw_drum(d, centre, radius, start, sweep, _in_degrees(note.wrap))
    middle, bare, rim = start + sweep / 2, bare_side(start, sweep), radius + coiled(abs(sweep))[1]
    sense = note.drag * copysign(1, sweep)
    has_couple, has_radius, has_diameter = map(is_label, (note.couple, note.radius, note.diameter))
    if note.rotation is not None and (is_label(note.rotation) or not has_couple):
        d.turning(note.rotation, centre, sense, rim + 8, middle, 1.0)
    elif has_couple and sense:
        d.couple(note.couple, centre, sense, rim + 9, middle, 1.1)
    elif has_couple:  # either way
        d.arc(centre, rim + 9, middle - 0.55, 1.1, LOAD, heads=2)
        d.label(note.couple, centre + rect(rim + 9, middle), rect(1, middle))
    if has_radius:
        d.radius(note.radius, centre, radius, bare + 0.35)
    elif has_diameter:
        spoke = rect(radius, bare + 0.35)
        d.line(centre - spoke, centre + spoke, style=THIN, heads=2)
        d.label(note.diameter, centre + 0.6 * spoke, spoke * UP, (centre + 0.6 * spoke, spoke * DOWN))
    d.pin(centre, letter(pulley.name), rect(1, bare - 0.5 * (has_radius or has_diameter)))


def _centres(d: Drawing, distance: Expr, one: Wound, other: Wound) -> None:
    """On the side where less of the two rims is wrapped."""
    left = unit(other.centre - one.centre) * 1j
    wrapped = sum(abs(w.sweep) * (rect(1, w.start + w.sweep / 2) / left).real for w in (one, other))
    clear = max(one.radius, other.radius) + 14
    d.dimension(distance, one.centre, other.centre, -copysign(clear, wrapped))


def _mark_departure(d: Drawing, wound: Wound, wrap: Text, end: End) -> None:
    """With a wrap of 90° + α, the cable leaves at α to the level or the upright."""
    whole, rest = _right_angles(wrap)
    sense = copysign(1, wound.sweep if wound.pulley.ends[1] == end.tension else -wound.sweep)
    angle = sense * (abs(wound.sweep) - float(whole))
    reference = end.heading * rect(1, -angle)
    if whole and rest.is_Symbol and 0.05 < abs(angle) < pi and abs((reference**2).imag) < 0.01:
        d.line(end.at, end.at + 38 * reference, style=DASHED)
        d.angle(rest, end.at, phase(reference), angle, 15)


@lru_cache(maxsize=256)
def _right_angles(wrap: Text) -> tuple[Expr, Expr]:
    """The fixed part of a wrap, if that is a whole number of degrees, and the rest."""
    if isinstance(wrap, str):
        return sympy.S.Zero, sympy.S.Zero
    whole, rest = wrap.as_independent(*wrap.free_symbols, as_Add=True)
    return (whole, rest) if (whole * 180 / sympy.pi).is_Integer else (sympy.S.Zero, wrap)


@lru_cache(maxsize=256)
def _in_degrees(wrap: Text) -> Text:
    whole, rest = _right_angles(wrap)
    if not whole:
        return wrap
    return rf"{whole * 180 / sympy.pi}^\circ" + (f" + {tex(rest)}".replace("+ -", "- ") if rest else "")


def _lever(d: Drawing, rig: Rig) -> None:
    assert rig.beam is not None
    arms = [unit(pull.at) for pull in rig.pulls if pull.at]
    straight = all(abs((arm / arms[0]).imag) < 0.01 for arm in arms)
    if straight:
        d.support(0j)
    draw_lever(d, rig.pulls, clear=24 if straight else 20)
    if not straight:  # a bracket would hide the shorter arm
        d.circle(0j, 4.2, SHADED)
    d.pin(0j, letter(rig.beam.name), UP)
    tied = {point for cord in rig.cords for point in cord}
    for pull in rig.pulls:
        if not any(abs(pull.at - point) < 0.01 for point in tied):
            draw_pull(d, pull)
        elif pull.at:
            d.pin(pull.at, _point_name(pull.force, rig), pull.at)


def _point_name(tension: Expr, rig: Rig) -> Text:
    """The end that carries T_A is the point A."""
    name = tension.name.partition("_")[2] if isinstance(tension, Symbol) else ""
    taken = {
        part.name for part in (rig.beam, *(w.pulley for w in rig.wound), *(e.part for e in rig.ends)) if part
    }
    return name if len(name) == 1 and name.isupper() and name not in taken else ""


def _load(d: Drawing, end: End, load: Load) -> None:
    centre = d.block(end.at + 22 * DOWN, width=28, label=load.label)
    if not _shows(load.label, load.name):
        d.label(letter(load.name), centre + 11 * DOWN, DOWN)


def _slope(d: Drawing, end: End, slope: Slope) -> None:
    """The cable runs along the slope, at the height of the block's middle."""
    along = end.heading if end.heading.real > 0 else -end.heading
    base = end.at + 16 * end.heading + 11 * along * DOWN
    d.block(base, along, 32, 22, slope.label)
    near, far = base - 25 * end.heading, base + 58 * end.heading
    d.ground(*sorted((near, far), key=lambda point: (point / along).real))
    if slope.angle:
        foot, top = sorted((near, far), key=lambda point: point.imag)
        level = RIGHT if top.real > foot.real else LEFT
        d.line(foot, foot + 46 * level, style=DASHED)
        d.angle(slope.angle_label, foot, phase(level), phase((top - foot) / level), 24)
    if not _shows(slope.label, slope.name):
        d.label(letter(slope.name), base + 22 * along * UP, along * UP)


def _anchor(d: Drawing, end: End) -> None:
    at = end.at + 32 * end.heading
    d.line(end.at, at, style=CORD)
    d.ground(at + 6 * end.heading * DOWN, at + 6 * end.heading * UP)


def _shows(label: Expr, name: str) -> bool:
    return isinstance(label, Symbol) and name in (label.name, label.name.partition("_")[2])


def _is_named(tension: Expr) -> bool:
    """The runs between a cable's drums get their names only when a part is solved."""
    return not (isinstance(tension, Symbol) and tension.name.startswith("cable."))
