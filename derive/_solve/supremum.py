"""The least upper bound of an expression over a region, found one symbol at a time.

For fixed values of the other symbols, one symbol runs over an interval. Where the derivative has a
proved sign, the supremum lies at an end of it, and where that sign turns once, at the turn. Each such
move gives the exact supremum over the interval, so the number that is left at last is the least bound.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import Literal, NamedTuple

import sympy
from sympy import Dummy, Expr, Mul, Symbol

from derive._algebra.forms import size, tidy
from derive._algebra.isolate import isolate, linear_parts
from derive._algebra.numeric import in_order
from derive._solve.region import Constraint, Region
from derive._solve.signs import NEGATIVE, POSITIVE, ZERO, Sign, Signs, factored, in_sines, sign_of_number

DEPTH = 3  # of bounds that are sought only to prove a sign for another


class Empty(Exception):
    """No point satisfies the constraints."""


class End(NamedTuple):
    at: Expr
    open: bool


@dataclass(frozen=True)
class Move:
    """`before` is nowhere above `after`, which it reaches or approaches as `symbol` goes to `to`."""

    how: Literal["rises", "falls", "turns", "compared"]
    symbol: Symbol
    before: Expr
    slope: Expr
    to: End
    after: Expr
    strictly: bool = False  # the slope is never zero
    rivals: tuple[tuple[End, Expr], ...] = ()  # each place that was compared, with the value there

    @property
    def never_reached(self) -> bool:
        return self.strictly and self.to.open


class Summit(NamedTuple):
    value: Expr
    moves: tuple[Move, ...]


class Climber:
    """One search. It remembers the signs that it has proved."""

    def __init__(self) -> None:
        self.signs = cache(self._signs)

    def _signs(self, region: Region, depth: int) -> Signs:
        return Signs(region, lambda node, side: self._sign_by_bound(node, side, region, depth))

    def _sign_by_bound(self, node: Expr, side: int, region: Region, depth: int) -> Sign | None:
        try:
            summit = self.climb(-side * node, region, depth - 1) if depth else None
        except Empty:
            return None
        top = summit and sign_of_number(summit.value)
        if summit is None or top not in (NEGATIVE, ZERO):
            return None
        return Sign(side, top == NEGATIVE or any(move.never_reached for move in summit.moves))

    def climb(self, form: Expr, region: Region, depth: int = DEPTH) -> Summit | None:
        """The supremum, which may be infinite, with the moves that prove it."""
        if not form.free_symbols and (depth < DEPTH or not region.constraints):
            return Summit(form, ())
        if form.free_symbols and not self.signs(region, depth).continuous(form):
            return None
        for symbol in self._order(form, region):
            for move, rest in self._moves(form, symbol, region, depth):
                if summit := self.climb(move.after if move else form, rest, depth):
                    return Summit(summit.value, ((move,) if move else ()) + summit.moves)
        return None

    def _order(self, form: Expr, region: Region) -> list[Symbol]:
        """Symbols that the constraints give outright come first, and then those with a short derivative."""

        def effort(symbol: Symbol) -> tuple[int, int]:
            buried = sum(linear_parts(each.gap, symbol) is None for each in region.constraints)
            return buried, size(form.diff(symbol))

        held = form.free_symbols.union(*(each.gap.free_symbols for each in region.constraints))
        return sorted(in_order(held), key=effort)

    def _moves(
        self, form: Expr, x: Symbol, region: Region, depth: int
    ) -> Iterator[tuple[Move | None, Region]]:
        ends = self._ends(x, region, depth)
        if ends is None:
            return
        rest = self._projected(x, region, ends, depth)
        if not form.has(x):
            yield None, rest
            return
        slope, sign = _slope(form, x, self.signs(region, depth))
        if sign:
            there = self.signs(rest, depth)
            side = sign.side or 1
            end = _nearest(ends[side], side, there)
            if end and (after := _approached(form, x, end.at, side, there)) is not None:
                yield Move("rises" if side > 0 else "falls", x, form, slope, end, after, sign.strict), rest
            return
        move = self._turn(form, x, slope, ends, region, rest, depth)
        if move is None and form.free_symbols == {x}:
            move = self._compared(form, x, slope, ends, region, rest, depth)
        if move:
            yield move, rest

    def _ends(self, x: Symbol, region: Region, depth: int) -> dict[int, list[End]] | None:
        """What bounds x from above (+1) and from below (-1)."""
        _, low, high = region.range_of(x)
        ends = {-1: [End(low, True)], 1: [End(high, True)]}
        for gap, strict in region.constraints:
            if gap.has(x):
                if (crossing := self._crossing(gap, x, region, depth)) is None:
                    return None
                ends[-crossing[1]].append(End(crossing[0], strict))
        return ends

    def _crossing(self, gap: Expr, x: Symbol, region: Region, depth: int) -> tuple[Expr, int] | None:
        """The one x at which `gap` vanishes, and the sign that it has beyond."""
        signs = self.signs(region.loosened(x), depth)
        _, slope = _slope(gap, x, signs)
        if slope is None or not slope.strict or not signs.continuous(gap):
            return None
        if parts := linear_parts(gap, x):
            return shortest(-parts[1] / parts[0]), slope.side
        _, low, high = region.range_of(x)
        for root in isolate(gap, x) or ():
            inside = signs.continuous(root) and _between(root, [End(low, True)], [End(high, True)], signs)
            if inside and shortest(signs.unwound(gap.xreplace({x: root}))) == 0:
                return root, slope.side
        return None

    def _projected(self, x: Symbol, region: Region, ends: dict[int, list[End]], depth: int) -> Region:
        """Where the other symbols leave room for x."""
        rest = region.without(x)
        signs, needed = self.signs(rest, depth), []
        for low, high in product(ends[-1], ends[1]):
            if low.at.is_infinite or high.at.is_infinite:
                continue
            room = Constraint(high.at - low.at, low.open or high.open)
            sign = signs.of(room.gap)
            if sign == NEGATIVE or (room.strict and sign is not None and sign.side <= 0):
                raise Empty
            if sign is None or sign.side < 0 or (room.strict and not sign.strict):
                needed.append(room)
        return rest.also(*needed)

    def _turn(
        self,
        form: Expr,
        x: Symbol,
        slope: Expr,
        ends: dict[int, list[End]],
        region: Region,
        rest: Region,
        depth: int,
    ) -> Move | None:
        """The slope is positive up to one point and negative after it."""
        signs, there = self.signs(region, depth), self.signs(rest, depth)
        factors = Mul.make_args(factored(slope))
        turning = [factor for factor in factors if not signs.never_zero(factor)]
        others = signs.of(Mul(*(factor for factor in factors if factor not in turning)))
        if len(turning) != 1 or others is None:
            return None
        crossing = self._crossing(others.side * turning[0], x, region, depth)
        if crossing is None or crossing[1] > 0 or not _between(crossing[0], ends[-1], ends[1], there):
            return None
        after = _approached(form, x, crossing[0], 1, there)
        return None if after is None else Move("turns", x, form, slope, End(crossing[0], False), after)

    def _compared(
        self,
        form: Expr,
        x: Symbol,
        slope: Expr,
        ends: dict[int, list[End]],
        region: Region,
        rest: Region,
        depth: int,
    ) -> Move | None:
        """In one symbol: the greatest of the values at the two ends and at every stationary point."""
        there = self.signs(rest, depth)
        low, high = _nearest(ends[-1], -1, there), _nearest(ends[1], 1, there)
        zeros = self._zeros(slope, x, region, depth)
        if low is None or high is None or zeros is None or low.at.free_symbols or high.at.free_symbols:
            return None
        inside = sorted({zero for zero in zeros if low.at < zero < high.at}, key=float)
        places = [(low, -1), *((End(zero, False), 1) for zero in inside), (high, 1)]
        rivals = [(place, _approached(form, x, place.at, side, there)) for place, side in places]
        if any(value is None for _, value in rivals):
            return None
        best, after = max(rivals, key=lambda rival: (sympy.N(rival[1], 40), not rival[0].open))
        return Move("compared", x, form, slope, best, after, rivals=tuple(rivals))

    def _zeros(self, slope: Expr, x: Symbol, region: Region, depth: int) -> list[Expr] | None:
        signs, zeros = self.signs(region, depth), []
        for factor in Mul.make_args(factored(slope)):
            base = factor.base if factor.is_Pow and factor.exp.is_Integer else factor
            if signs.never_zero(base):
                continue
            polynomial = base.as_poly(x)
            if polynomial is not None and polynomial.domain in (sympy.ZZ, sympy.QQ):
                zeros += polynomial.real_roots()
            elif crossing := self._crossing(base, x, region, depth):
                zeros.append(crossing[0])
            else:
                return None
        return None if any(zero.has(sympy.CRootOf) for zero in zeros) else zeros


def shortest(expression: Expr) -> Expr:
    """An equal form, through the identities for sums of angles where they shorten it."""
    opened = sympy.expand_trig(expression)
    forms = [expression, tidy(expression), tidy(in_sines(expression)), tidy(opened)]
    best = min(forms, key=size)
    return best if expression.has(sympy.cot) else best.replace(sympy.cot, lambda x: 1 / sympy.tan(x))


def without_gap(form: Expr, x: Symbol, end: Expr) -> Expr | None:
    """An equal form that has a value at `end`, where one is found."""
    forms = (form, tidy(sympy.expand_trig(form)), tidy(sympy.expand_trig(in_sines(form))))
    return next((each for each in forms if not each.xreplace({x: end}).has(sympy.zoo, sympy.nan)), None)


def _slope(form: Expr, x: Symbol, signs: Signs) -> tuple[Expr, Sign | None]:
    """The derivative, in a form that shows its sign if it has one."""
    slope = form.diff(x)
    for rewritten in (shortest, _in_whole_angles, factored):
        if sign := signs.of(shown := rewritten(slope)):
            return shown, sign
    return shortest(slope), None


def _in_whole_angles(expression: Expr) -> Expr:
    return tidy(in_sines(expression))


def _nearest(ends: list[End], side: int, signs: Signs) -> End | None:
    """The end that x meets first as it moves to this side."""
    finite = [end for end in ends if not end.at.is_infinite]
    for end in finite:
        if all(signs.not_negative(side * (other.at - end.at)) for other in finite):
            return end
    return None if finite else ends[0]


def _between(point: Expr, lows: list[End], highs: list[End], signs: Signs) -> bool:
    gaps = [point - end.at for end in lows if not end.at.is_infinite]
    gaps += [end.at - point for end in highs if not end.at.is_infinite]
    return all(map(signs.not_negative, gaps))


def _approached(form: Expr, x: Symbol, end: Expr, side: int, signs: Signs) -> Expr | None:
    """The limit as x moves to this side and meets `end`, for all values of the other symbols."""
    form = form if end.is_infinite else without_gap(form, x, end) or form
    top, bottom = sympy.fraction(factored(form))
    if not end.is_infinite:
        above, below, whole = (signs.unwound(part.xreplace({x: end})) for part in (top, bottom, form))
        if signs.continuous(above) and signs.continuous(below) and signs.never_zero(below):
            forms = [above / below] if whole.has(sympy.zoo, sympy.nan) else [whole, above / below]
            return min(map(shortest, forms), key=size)
    if top.is_polynomial(x) and bottom.is_polynomial(x):
        return _of_ratio(top / bottom, x, end, side, signs)
    if form.free_symbols != {x} or end.free_symbols:
        return None
    limit = sympy.limit(form, x, end, "-" if side > 0 else "+")
    return limit if limit.is_number and limit.is_extended_real and not limit.has(sympy.AccumBounds) else None


def _of_ratio(ratio: Expr, x: Symbol, end: Expr, side: int, signs: Signs) -> Expr | None:
    """Close to the end, a ratio of polynomials behaves as its lowest terms in the distance left."""
    left = Dummy("t")
    near = ratio.xreplace({x: side / left if end.is_infinite else end - side * left})
    (top_power, top), (bottom_power, bottom) = (
        min(sympy.Poly(part, left).terms(), key=lambda term: term[0])
        for part in sympy.fraction(sympy.cancel(near))
    )
    if not signs.never_zero(bottom):
        return None
    if top_power >= bottom_power:
        return shortest(top / bottom) if top_power == bottom_power else sympy.Integer(0)
    sign = signs.of(top / bottom)
    return sign.side * sympy.oo if sign in (POSITIVE, NEGATIVE) else None
