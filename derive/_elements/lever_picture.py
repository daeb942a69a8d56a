"""A lever, in the set-up and as a free body."""

from cmath import phase, rect
from collections.abc import Sequence
from functools import lru_cache

from sympy import Expr, Symbol

from derive._elements.base import Setting
from derive._elements.rig import rigs_in
from derive._elements.rig_levers import Pull
from derive._elements.statements import Values
from derive._figure.canvas import letter, unit
from derive._figure.drawing import Drawing
from derive._figure.scene import DASHED, DOWN, LEFT, RIGHT, UP
from derive._steps import Figure


def lever_figure(values: Values, name: str, setting: Setting) -> Figure:
    """It has the shape that it has in the set-up."""
    pulls = next(rig.pulls for rig in rigs_in(setting, values) if rig.beam and rig.beam.name == name)
    reach = max(abs(pull.at) for pull in pulls)
    shortest = min((abs(pull.at) for pull in pulls if pull.at), default=1)
    span = max(abs(a.at - b) for a in pulls for b in (0j, *(pull.at for pull in pulls)))
    scale = min(170 / span, max(120 / span, 24 / shortest)) if reach else 1
    return _free_body(name, tuple(pull.scaled(scale) for pull in pulls))


def draw_lever(d: Drawing, pulls: Sequence[Pull], clear: float = 18) -> None:
    """The bars from a pivot at the origin, with their lengths `clear` of them. `d` is in points."""
    arms: dict[complex, list[Pull]] = {}
    longest = max((pull.at for pull in pulls), key=abs)
    for pull in sorted(pulls, key=lambda pull: abs(pull.at)):
        if pull.at:
            arms.setdefault(_rounded(unit(pull.at)), []).append(pull)
    for way, along in arms.items():
        if -way not in arms:
            d.bar(0j, along[-1].at * _overhang([pull.term.length_label for pull in along]))
        elif phase(way) > phase(_rounded(-way)):
            d.bar(arms[-way][-1].at, along[-1].at)
    for way, along in arms.items():
        side = -1 if (_loaded_side(along[0]) / way).imag > 0 else 1
        lengths = {pull.term.length_label: pull.at for pull in along}
        first = 9.0
        if abs(way.imag) < 0.01 or along[-1].at == longest:  # beyond any arm that is bent this way
            first = max(clear, *(side * (pull.at / way).imag + 19 for pull in pulls))
        for row, (label, at) in enumerate(lengths.items()):
            d.dimension(label, 0j, at, side * (first + (18 + 16 * abs(way.imag)) * row), above=first > 9)
    for pull in pulls:
        if pull.term.slant_label != "" and pull.at:
            _mark_slant(d, pull)


def draw_pull(d: Drawing, pull: Pull) -> None:
    push = _loaded_side(pull) != pull.direction
    d.force(
        pull.force,
        pull.at - 2.5 * push * pull.direction,
        pull.direction,
        push,
        40 if pull.term.slant and pull.corded else 26,
    )


@lru_cache(maxsize=256)
def _free_body(name: str, pulls: tuple[Pull, ...]) -> Figure:
    d = Drawing()
    draw_lever(d, pulls)
    for pull in pulls:
        draw_pull(d, pull)
    pin = name if letter(name) and name.isalnum() else "R"
    barred = any(pull.at.real < -1 and abs(pull.at.imag) < 8 for pull in pulls)
    d.force(Symbol(f"{pin}_x"), 0j if barred else 2.5 * LEFT, RIGHT, push=not barred, length=20)
    d.force(Symbol(f"{pin}_y"), 0j, UP, length=20)
    d.pin(0j, letter(name), DOWN + LEFT)
    return Figure(d.scene(), "Free-body diagram of the lever")


def _overhang(lengths: list[Expr]) -> float:
    """A bar that is loaded at L/2 and 2L/3 runs on to L."""
    fractions, wholes = zip(*(length.as_coeff_Mul() for length in lengths), strict=True)
    return max(1.0, 1 / float(fractions[-1])) if len(set(fractions)) > 1 == len(set(wholes)) else 1.0


def _loaded_side(pull: Pull) -> complex:
    """The side on which its arrow or cord lies. The dimensions take the other."""
    return pull.direction if pull.corded or pull.direction.imag > 0 else -pull.direction


def _mark_slant(d: Drawing, pull: Pull) -> None:
    bar, arrow = unit(pull.at), _loaded_side(pull)
    if abs(arrow.real) < 1e-9 and not pull.corded:  # an upright load: the angle is the bar's own tilt
        at, arm, reference = 0j, bar, UP if pull.term.from_bar else RIGHT if bar.real > 0 else LEFT
    else:
        normal = bar * UP if (arrow / bar).imag > 0 else bar * DOWN
        at, arm = pull.at, arrow
        reference = (bar if (arrow / bar).real > 0 else -bar) if pull.term.from_bar else normal
    d.line(at, at + rect(38, phase(reference)), style=DASHED)
    d.angle(pull.term.slant_label, at, phase(reference), phase(arm / reference), 24)


def _rounded(way: complex) -> complex:
    return complex(round(way.real, 3) + 0.0, round(way.imag, 3) + 0.0)
