"""A pulley, lever or shaft in its bearing, and as a free body with its friction circle."""

from cmath import rect
from functools import lru_cache
from math import isfinite, pi, sqrt

from derive._elements.contact_parts import angle_of, lean
from derive._elements.journal import FreeJournal, Journal
from derive._elements.statements import Values
from derive._figure.drawing import Drawing
from derive._figure.scene import CORD, DASHED, DOWN, HOLLOW, SHADED, THIN, UP, Scene
from derive._laws.balance import UP as QUARTER

_LARGEST, _SMALLEST, _SHAFT, _CIRCLE = 50.0, 30.0, 19.0, 10.0  # in points: the bearing is enlarged


def set_up(journal: Journal, values: Values) -> Scene:
    return _set_up(journal, *_arms(journal, values), angle_of(journal.pull_angle, values, 0.0))


def free_body(journal: Journal, body: FreeJournal, values: Values) -> Scene:
    angle = angle_of(journal.pull_angle, values)
    sizes = [values.si(force.size) for force in body.applied]
    known = all(map(isfinite, sizes))
    resultant = sum(
        rect(size if known else 1.0, angle_of(force.direction, values))
        for size, force in zip(sizes, body.applied, strict=True)
    )
    heading = -resultant / abs(resultant) if resultant else UP
    heading = complex(round(heading.real, 2), round(heading.imag, 2))  # so that variants share a drawing
    return _free_body(journal, body, *_arms(journal, values), angle, heading)


def _arms(journal: Journal, values: Values) -> tuple[float, float]:
    """The arms of the load and of the pull, in points."""
    sizes = [0.0 if arm is None else values.si(arm, 1.0) for arm in journal.arms]
    load, pull = (size and round(max(_SMALLEST, _LARGEST * size / max(sizes))) for size in sizes)
    return (1.4 * load, 1.4 * pull) if journal.is_lever else (load, pull)


def _body(drawing: Drawing, journal: Journal, load: float, pull: float, angle: float) -> None:
    if journal.is_lever:
        for end in (-load, rect(pull, angle)):
            if end:
                drawing.bar(0j, end, width=7)
        drawing.circle(0j, _SHAFT + 5)
        return
    for radius in sorted({load, pull} - {0.0}, reverse=True):
        drawing.circle(0j, radius)


@lru_cache(maxsize=64)
def _set_up(journal: Journal, load: float, pull: float, angle: float) -> Scene:
    drawing, reach, shaft = Drawing(), max(load, pull, _SHAFT + 9), _SHAFT - 4
    _body(drawing, journal, load, pull, angle)
    if not load and not pull:
        drawing.circle(0j, shaft + 9)
        drawing.ground(-40 - (shaft + 9) * 1j, 40 - (shaft + 9) * 1j)
    drawing.circle(0j, shaft, SHADED)
    if journal.diameter is None:
        drawing.radius(journal.radius, 0j, shaft, -0.35 * pi)
    else:
        drawing.dimension(journal.diameter, -shaft, shaft, -shaft - 16 - (0 if load or pull else 8))
    carried = journal.load or journal.mass or ""
    if load:
        drawing.line(-load, -load - (reach + 14) * 1j, style=CORD)
        drawing.block(-load - (reach + 36) * 1j, width=26, label=carried)
    else:
        drawing.force(journal.carried(), shaft * UP, DOWN, push=True, length=reach + 14)
    if journal.pull is not None:
        at = rect(pull, angle)
        drawing.force(journal.pull, at, journal.effort_sense * DOWN * rect(1, angle), length=reach)
    if journal.couple is not None:
        drawing.couple(journal.couple, 0j, -journal.effort_sense, reach + 9, pi / 5)
    _dimensions(drawing, journal, load, pull, angle)
    return drawing.scene()


def _dimensions(drawing: Drawing, journal: Journal, load: float, pull: float, angle: float) -> None:
    load_arm, pull_arm = journal.arms
    if journal.is_lever:
        if load_arm is not None:
            drawing.dimension(load_arm, -load, 0j, _SHAFT + 13)
        if pull_arm is not None:
            drawing.dimension(pull_arm, 0j, rect(pull, angle), _SHAFT + 13 if angle < 1 else -_SHAFT - 13)
    else:
        for arm, radius, bearing in ((load_arm, load, 0.8 * pi), (pull_arm, pull, 0.3 * pi)):
            if arm is not None and (bearing > pi / 2 or arm != load_arm):
                drawing.radius(arm, 0j, radius, bearing)
    if journal.pull is not None and journal.pull_angle not in (0, QUARTER):
        plumb = journal.effort_sense * DOWN
        lean(drawing, journal.pull_angle, rect(pull, angle), plumb, plumb * rect(1, angle))


@lru_cache(maxsize=256)
def _free_body(
    journal: Journal, body: FreeJournal, load: float, pull: float, angle: float, heading: complex
) -> Scene:
    drawing, reach = Drawing(), max(load, pull, _SHAFT)
    _body(drawing, journal, load, pull, angle)
    drawing.circle(0j, _SHAFT, HOLLOW if load or pull else SHADED)
    drawing.circle(0j, _CIRCLE, DASHED)
    drawing.pin(0j)
    touch = _CIRCLE * heading * -1j * journal.sense
    drawing.label(body.circle, -touch * _SHAFT / _CIRCLE, -touch)
    drawing.line(0j, -touch, style=THIN, heads=1)
    # A pulley is pushed at the top of its hole, and a shaft from below.
    half_chord = heading * sqrt(_SHAFT**2 - _CIRCLE**2)
    drawing.line(touch - half_chord, touch + half_chord, style=DASHED)
    if load or pull:
        drawing.force(body.reaction, touch + half_chord, heading, length=reach + 4)
    else:
        drawing.force(body.reaction, touch - half_chord, heading, push=True, length=34)
    drawing.force(body.load.size, -load + 0j, DOWN, push=not load, length=44)
    if body.weight:
        drawing.force(body.weight.size, 0j, DOWN, length=reach + 18)
    if body.pull:
        drawing.force(
            body.pull.size, rect(pull, angle), journal.effort_sense * DOWN * rect(1, angle), length=44
        )
    if journal.couple is not None:
        drawing.couple(journal.couple, 0j, -journal.effort_sense, reach + 10, pi / 8)
    drawing.turning("", 0j, -journal.sense, reach + 10, -0.6 * pi, 0.6)
    return drawing.scene()
