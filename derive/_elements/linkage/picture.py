"""A mechanism's pictures: the set-up, the displaced position, and a link cut free."""

from cmath import phase
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING

from sympy import Symbol

from derive._algebra.numeric import symbols_of
from derive._elements.linkage.dimensions import mark_angles, mark_links, mark_supports
from derive._elements.linkage.friction import Contact
from derive._elements.linkage.loads import Applied
from derive._elements.linkage.outline import Outline
from derive._elements.linkage.pose import pose_of
from derive._elements.statements import Values
from derive._figure.canvas import unit
from derive._figure.drawing import Drawing
from derive._figure.scene import CORD, DASHED, DOWN, RIGHT, UP, Scene
from derive._laws.plane import ZERO
from derive._notation.nodes import variation
from derive._notation.printer import tex
from derive._steps import Figure

if TYPE_CHECKING:
    from derive._elements.linkage.model import Model

_HARDWARE = ("spring", "torsion", "cylinder", "cord")


def sketch(model: "Model", values: Values) -> Scene | None:
    if (pose := pose_of(model, values)) is None:
        return None
    outline = Outline(pose, 200, 135)
    outline.bodies()
    for load in model.loads:
        if load.style in _HARDWARE:
            outline.member(load, "" if load.label is None else load.label)
        elif load.style != "friction":
            _arrows(outline, load)
    outline.pins()
    mark_angles(outline)
    mark_links(outline)
    mark_supports(outline)
    return outline.d.scene()


def displaced(model: "Model", values: Values) -> Figure:
    description = "The mechanism with the loads that do work. Its displaced position is dashed."
    if (pose := pose_of(model, values)) is None:
        return Figure(Drawing().scene(), description)
    outline = Outline(pose, 150, 115)
    moved = pose.displaced(outline.d.pt(15))
    outline.ghost(moved)
    outline.bodies()
    for load in model.loads:
        if load.style == "torsion":
            outline.member(load, load.size)
        elif load.style == "spring" and model.by_energy:  # its force has no part in the working
            outline.member(load, "" if load.label is None else load.label)
        else:
            _arrows(outline, load)
    outline.pins()
    mark_angles(outline)
    _label_displacement(outline, moved)
    return Figure(outline.d.scene(), description)


def _label_displacement(outline: Outline, moved: Mapping[str, complex]) -> None:
    """δθ beside the dashed end of a link that θ turns; δx beside the point that x places."""
    frame, at = outline.frame, outline.at
    for q in outline.model.motion.independent if moved else ():
        turned = [ends for ends in outline.bars if q in symbols_of(frame.slant(*ends) or ZERO)]
        if turned:
            start, end = sorted(turned[0], key=frame.moves)
            across = unit(moved[end] - moved[start] - at[end] + at[start])
            spots = [
                (moved[start] + share * (moved[end] - moved[start]), across) for share in (0.75, 0.6, 0.9)
            ]
            outline.d.label(variation(q), *spots[0], *spots[1:])
        elif name := next((n for n, place in frame.points.items() if any(c.has(q) for c in place)), None):
            outline.d.label(variation(q), moved[name], moved[name] - at[name])


def free_body(model: "Model", contact: Contact, values: Values) -> Figure:
    description = "The body cut free, with the normal force and the friction force of the guide."
    if (pose := pose_of(model, values)) is None:
        return Figure(Drawing().scene(), description)
    names = [name for name in pose.points if name in contact.points]
    outline = Outline(pose, 100, 80, names)
    d = outline.d
    for ends in outline.bars:
        if set(ends) <= contact.points:
            d.bar(pose.points[ends[0]], pose.points[ends[1]])
    if contact.about is None:
        d.block(pose.points[contact.at] + d.pt(8) * DOWN, width=22, height=16)
    elif rough := [other for other in model.contacts if other.at == contact.about]:
        _arrows(outline, rough[0].reaction, names)
    else:
        _pin_forces(outline, contact.about)
    for load in (contact.reaction, *model.loads):
        _arrows(outline, load, names)
    outline.pins(names)
    mark_angles(outline, names)
    return Figure(d.scene(), description)


def _pin_forces(outline: Outline, pin: str) -> None:
    name = tex(Symbol(pin)) + "{}" * ("_" in pin)
    for axis, way in (("x", RIGHT), ("y", UP)):
        blocked = any(abs(way - link) < 0.7 for link in outline.neighbours(pin))
        outline.d.force(f"{name}_{axis}", outline.at[pin], way, blocked, 24)


def _arrows(outline: Outline, load: Applied, only: Collection[str] = ()) -> None:
    """A load as the equations have it: the arrows show where a positive value acts."""
    d, at, shown = outline.d, outline.at[load.points[0]], set(only or outline.at)
    if load.direction is None:
        if load.style == "couple" and set(load.points) <= shown:
            _couple(outline, load)
        return
    way = unit(outline.pose.vector(load.direction))
    if len(load.points) == 2:
        _end_forces(outline, load, way, shown)
    elif load.points[0] in shown and load.drum:
        radius = outline.pose.value(load.drum[0])
        leaves = at - load.turn * way * 1j * radius
        d.line(leaves, leaves + 1.2 * radius * way, style=CORD)
        d.force(load.size, leaves + 1.2 * radius * way, way)
    elif load.points[0] in shown:
        side = outline.arrow_side(load)
        on_slider = load.points[0] in outline.frame.guides and not only
        d.force(load.size, at + side * d.pt(9 * on_slider), way, push=side != way)


def _couple(outline: Outline, load: Applied) -> None:
    """Across the link, clear of the pin where its angle is marked."""
    pivot, other = (outline.at[name] for name in sorted(load.points, key=outline.frame.moves))
    arm = other - pivot
    centre = pivot + 0.76 * arm - unit(arm) * outline.d.pt(14)
    outline.d.couple(load.size, centre, load.turn, 14, phase(arm), 2.8)


def _end_forces(outline: Outline, load: Applied, way: complex, shown: set[str]) -> None:
    """What a spring, a cord or a cylinder does to each end that can move."""
    d, (start, end) = outline.d, (outline.at[name] for name in load.points)
    if set(load.points) <= shown:
        d.line(start, end, style=DASHED)
    pushes = (way * (end - start).conjugate()).real < 0
    both = all(map(outline.frame.moves, load.points))
    length = max(14, min(30, 0.42 * abs(end - start) / d.pt(1))) if both else 30
    for name, sign in zip(load.points, (1, -1), strict=True):
        if name in shown and outline.frame.moves(name):
            d.force(load.size, outline.at[name], sign * way, pushes, length)
