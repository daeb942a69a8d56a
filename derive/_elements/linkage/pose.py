"""Numbers for drawing a mechanism. What has no value gets a likely one."""

from cmath import isfinite
from collections.abc import Sequence
from math import isnan, nan, pi
from random import Random
from statistics import median
from typing import TYPE_CHECKING

from sympy import Expr, Symbol

from derive._algebra.newton import newton, starts, typical_sizes
from derive._algebra.numeric import compiled, in_order
from derive._elements.statements import Values
from derive._laws.plane import Vector

if TYPE_CHECKING:
    from derive._elements.linkage.model import Model

_ATTEMPTS = 30
_LIKELY_SHARE = 0.42
_NARROW, _TILT = 0.03, 0.4


class Pose:
    """One position: a number for every symbol of the geometry."""

    def __init__(self, model: "Model", numbers: dict[Symbol, float]) -> None:
        self.model, self.numbers = model, numbers
        self.points = {name: self.vector(at) for name, at in model.frame.points.items()}

    def value(self, expression: Expr) -> float:
        return compiled(expression)(self.numbers)

    def vector(self, vector: Vector) -> complex:
        return complex(self.value(vector.x), self.value(vector.y))

    def displaced(self, reach: float) -> dict[str, complex]:
        """Every independent coordinate grows, until some point has moved by `reach`."""
        motion = self.model.motion
        span = max(abs(at - next(iter(self.points.values()))) for at in self.points.values()) or 1.0
        nudges = {q: 1e-6 * (1 if q in self.model.angle_symbols else span) for q in motion.independent}
        moved = dict(self.numbers)
        for symbol in (*motion.ranges, *self.model.assembly.hinged):
            rates = self.model.shown.rates(symbol)
            moved[symbol] += sum(self.value(rates[q]) * nudge for q, nudge in nudges.items())
        after = Pose(self.model, _completed(self.model, moved, keep=self.model.assembly.hinged)).points
        shifts = {name: after[name] - at for name, at in self.points.items()}
        most = max(map(abs, shifts.values()))
        if not (most and isfinite(sum(shifts.values()))):
            return {}
        return {name: self.points[name] + shift * reach / most for name, shift in shifts.items()}


def pose_of(model: "Model", values: Values) -> Pose | None:
    """The position that `values` gives, or one like it where they leave something open."""
    motion, given = model.motion, _given(model, values)
    blank = in_order(model.inputs - given.keys())
    loose = [q for q in motion.ranges if q in blank and q not in motion.instant]
    for attempt in range(_ATTEMPTS if blank else 1):
        numbers = _assembled(model, _guessed(model, given, blank, attempt), loose)
        pose = Pose(model, numbers)
        if numbers and isfinite(sum(pose.points.values())):
            return pose
    return None


def _given(model: "Model", values: Values) -> dict[Symbol, float]:
    motion = model.motion
    given = {s: value for s in model.inputs if not isnan(value := values.si(motion.instant.get(s, s)))}
    for rank, q in enumerate(motion.independent, 1):
        if q in given and q in model.angle_symbols:
            # Stability is judged from a displaced position, and a sought angle needs room for its label.
            sought = q not in model.setting.known and q not in motion.instant
            if sought + model.by_energy + (abs(given[q]) < _NARROW) >= 2:
                given = {s: value for s, value in given.items() if s not in motion.dependent} | {
                    q: rank * _TILT
                }
    return given


def _guessed(
    model: "Model", given: dict[Symbol, float], blank: list[Symbol], attempt: int
) -> dict[Symbol, float]:
    """At first, lengths like the given ones and acute angles that differ; later, a wider spread."""
    numbers, ranges = dict(given), model.motion.ranges
    lengths = [abs(given[s]) for s in model.placing - model.angle_symbols if given.get(s)]
    angles = [symbol for symbol in blank if symbol in model.angle_symbols]
    for symbol in sorted(blank, key=ranges.__contains__):
        is_angle = symbol in angles
        share = _LIKELY_SHARE * (1.5 if is_angle and angles.index(symbol) % 2 else 1)
        share = Random(f"{symbol} {attempt}").uniform(0.1, 0.9) if attempt else share
        low, high = 0.0, pi / 2 if is_angle else median(lengths or [1.0]) / _LIKELY_SHARE
        if span := ranges.get(symbol):
            low, high = sorted(compiled(end)(numbers) for end in span)
            low = max(low, 0) if high > 0 else low
            high = min(high, low + pi / 2) if is_angle and not attempt else high
        numbers[symbol] = low + share * (high - low)
    return numbers


def _completed(
    model: "Model", numbers: dict[Symbol, float], keep: Sequence[Symbol] = ()
) -> dict[Symbol, float]:
    """With every quantity that follows by a formula. Fixed points stay where they first were."""
    motion = model.motion
    for symbol in (*motion.ranges, *motion.formulas):
        if symbol in motion.formulas and symbol not in keep:
            numbers[symbol] = compiled(motion.formulas[symbol])(numbers)
        if symbol in motion.frozen:
            numbers.setdefault(motion.frozen[symbol], numbers[symbol])
    return numbers


def _assembled(model: "Model", numbers: dict[Symbol, float], loose: list[Symbol]) -> dict[Symbol, float]:
    """With the last loose coordinates moved until the constraints hold; empty if they cannot."""
    motion = model.motion
    ties = [tie for tie in model.assembly.equations if tie.left not in motion.instant]
    moved = loose[len(loose) - len(ties) :] if len(loose) >= len(ties) else []

    def settled(trial: Sequence[float]) -> dict[Symbol, float]:
        result = numbers | dict(zip(moved, trial, strict=True))
        if not model.by_energy:
            result |= {symbol: compiled(motion.now(symbol))(result) for symbol in motion.instant}
        return _completed(model, result)

    def gaps(trial: Sequence[float]) -> list[float]:
        result = settled(trial)
        return [compiled(tie.left)(result) - compiled(tie.right)(result) for tie in ties]

    if not moved:
        return settled(())
    boxes = [_box(model, symbol, numbers) for symbol in moved]
    trials = [[numbers[symbol] for symbol in moved], *starts(boxes)[:12]]
    sizes = typical_sizes(gaps, trials)
    roots = (newton(gaps, start, boxes, sizes) for start in trials if sizes)
    return next((settled(root) for root in roots if root is not None), {})


def _box(model: "Model", symbol: Symbol, numbers: dict[Symbol, float]) -> tuple[float, float]:
    if span := model.motion.ranges[symbol]:
        low, high = sorted(compiled(end)(numbers) for end in span)
        return low, high
    return (-pi, pi) if symbol in model.angle_symbols else (0.0, 10 * numbers.get(symbol, nan))
