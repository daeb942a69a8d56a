"""Numbers for drawing a mechanism. What has no value gets a likely one."""

from cmath import isfinite
from collections.abc import Iterator, Sequence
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
    motion = model.motion
    symbols = model.inputs
    given = {symbol: value for symbol in symbols if not isnan(value := values.si(symbol))}
    given |= {s: x for s in motion.instant if s not in given and not isnan(x := values.si(motion.now(s)))}
    for coordinate in model.angle_symbols.intersection(motion.independent, given):
        # Stability is judged from a displaced position, and a sought angle needs room for its label.
        sought = coordinate not in model.setting.known and coordinate not in motion.instant
        if (model.by_energy and sought) or (abs(given[coordinate]) < _NARROW and (model.by_energy or sought)):
            given[coordinate] = (1 + motion.independent.index(coordinate)) * _TILT
            given = {s: value for s, value in given.items() if s not in motion.dependent}
    open_ = in_order(symbols - given.keys())
    for numbers in _guesses(model, given, open_):
        numbers = _closed(
            model, numbers, [q for q in open_ if q in motion.ranges and q not in motion.instant]
        )
        pose = Pose(model, numbers)
        if numbers and isfinite(sum(pose.points.values())):
            return pose
    return None


def _guesses(
    model: "Model", given: dict[Symbol, float], open_: list[Symbol]
) -> Iterator[dict[Symbol, float]]:
    placing = model.placing - model.angle_symbols
    usual = median([abs(value) for s, value in given.items() if s in placing and value] or [1.0])
    random = Random(0) if open_ else None
    for attempt in range(_ATTEMPTS if open_ else 1):
        shares = {
            symbol: random.uniform(0.1, 0.9) if attempt and random else _LIKELY_SHARE for symbol in open_
        }
        numbers = dict(given)
        for rank, symbol in enumerate(q for q in open_ if q in model.angle_symbols):
            numbers[symbol] = shares[symbol] * pi / 2 * (1 + 0.5 * (rank % 2))
        numbers |= {s: usual * share / _LIKELY_SHARE for s, share in shares.items() if s not in numbers}
        for rank, symbol in enumerate(q for q in model.motion.ranges if q in shares):
            if span := model.motion.ranges[symbol]:
                low, high = sorted(compiled(end)(numbers) for end in span)
                low = max(low, 0) if high > 0 else low
                high = min(high, low + pi / 2) if symbol in model.angle_symbols and not attempt else high
                numbers[symbol] = low + shares[symbol] * (1 + 0.5 * (rank % 2)) * (high - low) / (
                    1 + bool(attempt) / 2
                )
        yield numbers


def _completed(
    model: "Model", numbers: dict[Symbol, float], keep: Sequence[Symbol] = ()
) -> dict[Symbol, float]:
    """With every quantity that follows by a formula. Fixed points stay where they first were."""
    motion = model.motion
    for symbol, formula in (*((s, None) for s in motion.ranges), *motion.formulas.items()):
        if formula is not None and symbol not in keep:
            numbers[symbol] = compiled(formula)(numbers)
        if symbol in motion.frozen:
            numbers.setdefault(motion.frozen[symbol], numbers[symbol])
    return numbers


def _closed(model: "Model", numbers: dict[Symbol, float], open_: list[Symbol]) -> dict[Symbol, float]:
    """With the open coordinates moved until the constraints hold; empty if they cannot."""
    motion = model.motion

    settled_now = [] if model.by_energy else motion.instant

    def settled(trial: Sequence[float]) -> dict[Symbol, float]:
        result = numbers | dict(zip(loose, trial, strict=True))
        result |= {symbol: compiled(motion.now(symbol))(result) for symbol in settled_now}
        return _completed(model, result)

    def gaps(trial: Sequence[float]) -> list[float]:
        result = settled(trial)
        return [compiled(left)(result) - compiled(right)(result) for left, right in ties]

    ties = [(e.left, e.right) for e in model.assembly.equations if e.left not in motion.instant]
    loose = sorted(open_, key=list(motion.ranges).index)[-len(ties) :] if ties else []
    if len(loose) != len(ties) or not ties:
        loose = []
        return settled(())
    boxes = [_box(model, symbol, numbers) for symbol in loose]
    trials = [[numbers[symbol] for symbol in loose], *starts(boxes)[:12]]
    sizes = typical_sizes(gaps, trials)
    roots = (newton(gaps, start, boxes, sizes) for start in trials if sizes)
    return next((settled(root) for root in roots if root is not None), {})


def _box(model: "Model", symbol: Symbol, numbers: dict[Symbol, float]) -> tuple[float, float]:
    if span := model.motion.ranges[symbol]:
        low, high = sorted(compiled(end)(numbers) for end in span)
        return low, high
    return (-pi, pi) if symbol in model.angle_symbols else (0.0, 10 * numbers.get(symbol, nan))
