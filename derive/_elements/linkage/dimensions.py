"""The angles and lengths that are marked on a mechanism."""

from cmath import phase, rect
from collections.abc import Collection
from math import pi, remainder

from sympy import Expr

from derive._elements.linkage.outline import Outline, lies_on
from derive._figure.canvas import unit
from derive._figure.scene import DASHED, RIGHT, UP
from derive._laws.plane import ZERO


def _unsigned(expression: Expr) -> Expr:
    return -expression if expression.could_extract_minus_sign() else expression


def mark_angles(outline: Outline, only: Collection[str] = ()) -> None:
    """Each angle that places a link, marked once from the horizontal or the vertical."""
    frame, at, d, marked = outline.frame, outline.at, outline.d, set()
    rays = [(through, name) for name, (through, _) in frame.guides.items() if through is not None]
    for start, end in (*frame.links, *rays):
        turn = frame.slant(start, end)
        if turn is None or _unsigned(turn) in marked or not {start, end} <= set(only or at):
            continue
        marked.add(_unsigned(turn))
        sweep = outline.pose.value(turn)
        sweep = sweep if abs(sweep) < 2 * pi else remainder(sweep, 2 * pi)
        begin = phase(at[end] - at[start]) - sweep
        datum = at[start] + rect(d.pt(44 if abs(sweep) < 0.6 else 32), begin)
        if not outline.neighbours(start):  # a point of construction: lead the line to what it is level with
            datum = next((p for p in at.values() if p != at[start] and lies_on(datum, at[start], p)), datum)
        d.line(at[start], datum, style=DASHED)
        d.angle(_unsigned(turn), at[start], begin, sweep, 22)


def mark_links(outline: Outline) -> None:
    """Each length once, outside the mechanism; the shorter nearer where two lie along one bar."""
    at, d = outline.at, outline.d
    drums = [(load.points[0], *load.drum) for load in outline.model.loads if load.drum]
    spokes = {name for _, _, line in drums for name in line}
    marked: dict[Expr, tuple[complex, complex]] = {}
    for ends in sorted(outline.frame.links, key=lambda ends: abs(at[ends[0]] - at[ends[1]])):
        a, b, length = at[ends[0]], at[ends[1]], outline.frame.links[ends]
        if a == b or set(ends) <= spokes or length in marked:
            continue
        inward = ((outline.centre - a) / unit(b - a)).imag / d.pt(1)
        on_left = inward < -1 or (inward < 1 and (b - a).real > 0)
        covers = any(lies_on(p, a, b) and lies_on(q, a, b) for p, q in marked.values())
        d.dimension(length, a, b, (29 if covers else 15) * (1 if on_left else -1))
        marked[length] = a, b
    for centre, radius, _ in drums:
        d.radius(radius, at[centre], outline.pose.value(radius), -pi / 5)


def mark_supports(outline: Outline) -> None:
    """Where the fixed points and the guides stand, measured from the origin or the first fixed point."""
    frame, at, thawed = outline.frame, outline.at, outline.model.motion.thawed
    still = [n for n in at if not frame.moves(n) and all(thawed(part) == part for part in frame.points[n])]
    origin = min(still, key=lambda name: bool(at[name]), default="")
    others = [name for name in at if still and name != origin and frame.link(origin, name) is None]
    rows = columns = 0
    for name in sorted(others, key=lambda name: abs(at[name] - at[origin])):
        gaps = frame.points[name] - frame.points[origin]
        across, up = (gap if name in still or _is_telling(outline, name, gap) else ZERO for gap in gaps)
        if across != 0:
            above = outline.footing(name) == outline.footing(origin) == UP
            a, b = sorted((at[origin], at[name]), key=lambda point: point.real)
            outline.d.dimension(_unsigned(across), a, b, (26 + 14 * rows) * (1 if above else -1), RIGHT)
            rows += 1
        if up != 0:
            a, b = sorted((at[origin], at[name]), key=lambda point: point.imag)
            outline.d.dimension(_unsigned(up), a, b, _beside(outline, a, b, 26 + 16 * columns), UP)
            columns += 1


def _is_telling(outline: Outline, name: str, gap: Expr) -> bool:
    """Whether a moving point's offset is a coordinate, or says where its guide lies."""
    motion = outline.model.motion
    return _unsigned(gap) in motion.ranges or (name in outline.frame.guides and not motion.moving(gap))


def _beside(outline: Outline, a: complex, b: complex, gap: float) -> float:
    """The offset that takes an upright dimension out to the nearer edge of the mechanism."""
    xs, step = [point.real for point in outline.at.values()], outline.d.pt(1)
    left, right = (min(a.real, b.real) - min(xs)) / step, (max(xs) - max(a.real, b.real)) / step
    radii = (outline.pose.value(load.drum[0]) for load in outline.model.loads if load.drum)
    offset = gap + min(left, right, 40) + max(radii, default=0.0) / step / 2
    return offset if left <= right else -offset
