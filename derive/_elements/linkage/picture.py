"""A mechanism's pictures: the set-up, the displaced position, and a link cut free."""

from cmath import phase, rect
from collections.abc import Iterable, Mapping
from math import pi
from typing import TYPE_CHECKING

import sympy
from sympy import Expr

from derive._algebra.numeric import symbols_of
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
    _angles(outline)
    _link_lengths(outline)
    _offsets(outline)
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
        if load.style == "torsion" or (load.style == "spring" and len(load.points) == 1 and not load.work):
            outline.member(load, load.size)
        else:
            _arrows(outline, load)
    outline.pins()
    _angles(outline)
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
        for axis, way in (("x", RIGHT), ("y", UP)):
            away = all(abs(way - other) > 0.7 for other in outline.neighbours(contact.about))
            d.force(
                f"{tex(sympy.Symbol(contact.about))}{{}}_{axis}".replace("{}", "{}" * ("_" in contact.about)),
                pose.points[contact.about],
                way,
                not away,
                24,
            )
    for load in (contact.reaction, *model.loads):
        _arrows(outline, load, names)
    outline.pins(names)
    _angles(outline, names)
    return Figure(d.scene(), description)


def _arrows(outline: Outline, load: Applied, only: Iterable[str] = ()) -> None:
    """A load as the equations have it: the arrows show where a positive value acts."""
    d, pose, at = outline.d, outline.pose, outline.at
    shown = set(only or at)
    if load.direction is None:
        if load.style == "couple" and set(load.points) <= shown:
            pivot, other = sorted(load.points, key=outline.frame.moves)
            d.couple(load.size, at[pivot], load.turn, 21, phase(at[other] - at[pivot]), 2.3)
        return
    way = unit(pose.vector(load.direction))
    if len(load.points) == 2:
        start, end = (at[name] for name in load.points)
        d.line(start, end, style=DASHED) if not only else None
        length = (
            min(30, 0.42 * abs(end - start) / d.pt(1)) if all(map(outline.frame.moves, load.points)) else 30
        )
        for name, sign in zip(load.points, (1, -1), strict=True):
            if name in shown and outline.frame.moves(name):
                pushes = (sign * way / (start + end - 2 * at[name] or 1)).real < 0
                d.force(load.size, at[name], sign * way, pushes, max(length, 14))
    elif load.points[0] in shown and load.drum:
        leaves = at[load.points[0]] - load.turn * way * 1j * pose.value(load.drum[0])
        end = leaves + way * 1.2 * pose.value(load.drum[0])
        d.line(leaves, end, style=CORD)
        d.force(load.size, end, way)
    elif load.points[0] in shown:
        side = outline.arrow_side(load)
        clearance = 9 * (load.points[0] in outline.frame.guides and not only)
        d.force(load.size, at[load.points[0]] + side * d.pt(clearance), way, push=side != way)


def _angles(outline: Outline, only: Iterable[str] = ()) -> None:
    """Each angle that places a link, marked once from the horizontal or the vertical."""
    frame, pose, d, marked = outline.frame, outline.pose, outline.d, set()
    rays = [(through, name) for name, (through, _) in frame.guides.items() if through is not None]
    for start, end in (*frame.links, *rays):
        if not {start, end} <= set(only or outline.at) or (turn := frame.slant(start, end)) is None:
            continue
        label = -turn if turn.could_extract_minus_sign() else turn
        if label not in marked:
            marked.add(label)
            sweep = (
                (pose.value(turn) + pi) % (2 * pi) - pi
                if abs(pose.value(turn)) > 2 * pi
                else pose.value(turn)
            )
            begin = phase(outline.at[end] - outline.at[start]) - sweep
            d.line(
                outline.at[start],
                outline.at[start] + rect(d.pt(44 if abs(sweep) < 0.6 else 32), begin),
                style=DASHED,
            )
            d.angle(label, outline.at[start], begin, sweep, 22)


def _link_lengths(outline: Outline) -> None:
    """Outside the mechanism, the shorter nearer where two lie along one bar."""
    at, placed = outline.at, list[tuple[complex, complex]]()
    links = sorted(outline.frame.links.items(), key=lambda link: abs(at[link[0][0]] - at[link[0][1]]))
    marked: set[Expr] = set()
    drums = {name for load in outline.model.loads if load.drum for name in load.drum[1]}
    for (start, end), length in links:
        a, b = at[start], at[end]
        if a == b or {start, end} <= drums or length in marked:
            continue
        marked.add(length)
        inward = ((outline.centre - a) / unit(b - a)).imag
        left = inward < -outline.d.pt(1) or (inward < outline.d.pt(1) and (b - a).real > 0)
        under = sum(
            all(
                abs(((p - a) / (b - a)).imag) < 1e-6 and -1e-6 < ((p - a) / (b - a)).real < 1 + 1e-6
                for p in other
            )
            for other in placed
        )
        outline.d.dimension(length, a, b, (15 + 14 * bool(under)) * (1 if left else -1))
        placed.append((a, b))
    for load in outline.model.loads:
        if load.drum:
            outline.d.radius(load.drum[0], at[load.points[0]], outline.pose.value(load.drum[0]), -pi / 5)


def _offsets(outline: Outline) -> None:
    """Where the fixed points stand, measured from the one at the origin or else the first."""
    frame, at, d = outline.frame, outline.at, outline.d
    frozen = set(outline.model.motion.frozen.values())
    still = [n for n in at if not frame.moves(n) and not any(symbols_of(c) & frozen for c in frame.points[n])]
    if not still:
        return
    origin = min(still, key=lambda name: bool(at[name]))
    xs, ys = [p.real for p in at.values()], [p.imag for p in at.values()]
    rows = [0, 0]
    for name in sorted(still, key=lambda name: abs(at[name] - at[origin])):
        if name == origin or frame.link(origin, name) is not None:
            continue
        for axis, (gap, along) in enumerate(
            zip(frame.points[name] - frame.points[origin], (RIGHT, UP), strict=True)
        ):
            if gap == 0:
                continue
            a, b = sorted((at[origin], at[name]), key=lambda p: (p / along).real)
            label = -gap if gap.could_extract_minus_sign() else gap
            if axis == 0:
                beyond = max(a.imag, b.imag) > outline.centre.imag and min(ys) < min(a.imag, b.imag)
                offset = 26.0 + 14 * rows[0]
                d.dimension(label, a, b, offset if beyond else -offset, along)
            else:
                leftward = min(a.real, b.real) - min(xs) <= max(xs) - max(a.real, b.real)
                clear = (min(a.real, b.real) - min(xs) if leftward else max(xs) - max(a.real, b.real)) / d.pt(
                    1
                )
                offset = 26 + 16 * rows[1] + min(clear, 40) + _drum_room(outline)
                d.dimension(label, a, b, offset if leftward else -offset, along)
            rows[axis] += 1


def _drum_room(outline: Outline) -> float:
    radii = (outline.pose.value(load.drum[0]) for load in outline.model.loads if load.drum)
    return max(radii, default=0.0) / outline.d.pt(2)
