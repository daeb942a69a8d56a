"""Least upper bounds, with the steps that prove them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import sympy
from sympy import Expr, Symbol

from derive._algebra.numeric import in_order
from derive._budget import OutOfTime, time_limit
from derive._errors import NoSolution
from derive._notation.nodes import plain
from derive._notation.printer import tex
from derive._solve.region import Constraint, Range, Region
from derive._solve.signs import NEGATIVE, sign_of_number
from derive._solve.supremum import Climber, Empty, End, Move, Summit, without_gap
from derive._steps import Line, Relation, Step, Text

SECONDS = 20.0
Intervals = Mapping[Symbol, tuple[Expr, Expr]]


@dataclass(frozen=True)
class Bound:
    value: Expr
    steps: tuple[Step, ...]


def prove_upper_bound(
    name: Symbol, form: Expr, assuming: Sequence[tuple[Expr, Expr]], intervals: Intervals
) -> Bound:
    """The least number that `form` never exceeds.

    Each pair of `assuming` is (larger, smaller). Each symbol runs over its open interval, or over all
    numbers if it has none.
    """
    form = _exact(form)
    try:
        region = _region(form, assuming, intervals)
        with time_limit(SECONDS):
            in_angles, angle_region, renamed = _in_angles(name, form, region)
            summit = Climber().climb(in_angles, angle_region)
    except Empty:
        fault = f"the assumptions leave no values at all, so {name} has no bound to find"
        raise NoSolution(fault, "Check them against each other and against the ranges.") from None
    except OutOfTime:
        summit = None
    if summit is None:
        cure = "Narrow the symbols' ranges under [unknown], or assume more."
        raise NoSolution(f"no least upper bound of {name} could be proved under these assumptions", cure)
    if summit.value.is_infinite:
        last = summit.moves[-1]
        fault = f"{name} has no upper bound: it grows without limit as {last.symbol} goes to {last.to.at}"
        raise NoSolution(
            fault.replace(" oo", " infinity"), "Assume more, or narrow that range under [unknown]."
        )
    return Bound(summit.value, (_opening(name, region, assuming), *renamed, *_steps(name, summit)))


def _exact(expression: Expr) -> Expr:
    expression = plain(
        sympy.Float(expression) if isinstance(expression, float) else expression + sympy.S.Zero
    )
    return expression.xreplace(
        {number: sympy.Rational(repr(float(number))) for number in expression.atoms(sympy.Float)}
    )


def _region(form: Expr, assuming: Sequence[tuple[Expr, Expr]], intervals: Intervals) -> Region:
    constraints = [Constraint(_exact(larger) - _exact(smaller)) for larger, smaller in assuming]
    ranges: dict[Symbol, Range] = {}
    while waiting := form.free_symbols.union(*(each.gap.free_symbols for each in constraints)) - set(ranges):
        for symbol in waiting:
            low, high = map(_exact, intervals.get(symbol, (-sympy.oo, sympy.oo)))
            constraints += [Constraint(symbol - low, True)] if low.free_symbols else []
            constraints += [Constraint(high - symbol, True)] if high.free_symbols else []
            ranges[symbol] = Range(
                symbol, -sympy.oo if low.free_symbols else low, sympy.oo if high.free_symbols else high
            )
    if any(not each.gap.free_symbols and sign_of_number(each.gap) == NEGATIVE for each in constraints):
        raise Empty
    held = sorted((each for each in constraints if each.gap.free_symbols), key=str)
    return Region(tuple(ranges[symbol] for symbol in in_order(set(ranges))), tuple(held))


def _in_angles(name: Symbol, form: Expr, region: Region) -> tuple[Expr, Region, list[Step]]:
    """Where tan⁻¹ takes a positive multiple of a symbol that may be any positive number, use that angle."""
    positive = {symbol for symbol, low, high in region.ranges if (low, high) == (0, sympy.oo)}
    steps: list[Step] = []
    for count, node in enumerate(sorted(form.atoms(sympy.atan), key=str), 1):
        number, powers = node.args[0].as_independent(*positive, as_Add=False)
        exponents, angle = powers.as_powers_dict(), Symbol(f"gamma_{count}")
        x = next((s for s in in_order(positive) if exponents.get(s) == 1), None)
        taken = any(each.symbol == angle for each in region.ranges)
        if x is None or taken or not (number.is_positive and set(exponents) <= positive and form.has(node)):
            continue
        swap = {node: angle, x: sympy.tan(angle) * x / node.args[0]}
        ranges = (*region.without(x).ranges, Range(angle, sympy.S.Zero, sympy.pi / 2))
        region = Region(
            ranges, tuple(Constraint(gap.xreplace(swap), strict) for gap, strict in region.constraints)
        )
        form, positive = form.xreplace(swap), positive - {x}
        steps += [
            Text(f"In place of ${tex(x)}$, use an angle that may be any acute one:"),
            Line((angle, node)),
        ]
    return form, region, [*steps, Text("Then"), Line((name, form))] if steps else []


def _opening(name: Symbol, region: Region, assuming: Sequence[tuple[Expr, Expr]]) -> Text:
    facts = [fact for each in region.ranges if (fact := _range_tex(each))]
    facts += [f"{tex(larger)} \\ge {tex(smaller)}" for larger, smaller in assuming]
    facts += [f"{tex(each.gap)} > 0" for each in region.constraints if each.strict]
    *most, last = [f"${fact}$" for fact in facts] or [""]
    where = f" where {', '.join(most)} and {last}" if most else f" where {last}" if last else ""
    return Text(f"Seek the largest that ${tex(name)}$ can be{where}.")


def _range_tex(within: Range) -> str:
    symbol, low, high = within
    if high.is_infinite:
        return "" if low.is_infinite else f"{tex(symbol)} > {tex(low)}"
    return f"{'' if low.is_infinite else tex(low) + ' < '}{tex(symbol)} < {tex(high)}"


def _steps(name: Symbol, summit: Summit) -> Iterator[Step]:
    below: Relation = "≤"
    for count, move in enumerate(summit.moves):
        below = "<" if move.never_reached else below
        subject = "This bound" if count else f"With the rest held fixed, ${tex(name)}$"
        if not count and len(move.before.free_symbols) == 1:
            subject = f"The value of ${tex(name)}$"
        yield from (_compared if move.how == "compared" else _one_way)(move, subject)
        yield from _reached(name, move, below)
    if summit.moves:
        yield Text(f"No smaller bound holds, since ${tex(name)}$ comes as close to this one as we please.")
    else:
        yield Text(f"${tex(name)}$ has the same value throughout.")


def _reached(name: Symbol, move: Move, below: Relation) -> Iterator[Step]:
    """The new bound, with the value put in where that shows how it comes."""
    x, end = move.symbol, move.to.at
    ready = None if end.is_infinite or move.how == "compared" else without_gap(move.before, x, end)
    if ready is None:
        yield Line((name, move.after), (below,))
        return
    if ready != move.before:
        yield Line((move.before, ready))
    put_in = ready.xreplace({x: end})
    yield (
        Line((name, move.after), (below,))
        if put_in == move.after
        else Line((name, put_in, move.after), (below, "="))
    )


def _one_way(move: Move, subject: str) -> Iterator[Step]:
    x, derivative = tex(move.symbol), sympy.Derivative(move.before, move.symbol)
    if move.how == "turns":
        yield Text(f"{subject} rises with ${x}$ and then falls, because its derivative changes sign once:")
        yield Line((derivative, move.slope))
        yield Text(f"So it is greatest where the derivative vanishes, at ${x} = {tex(move.to.at)}$:")
        return
    rises = move.how == "rises"
    relation: Relation = (">" if rises else "<") if move.strictly else ("≥" if rises else "≤")
    verb = move.how if move.strictly else f"never {'falls' if rises else 'rises'}"
    yield Text(f"{subject} {verb} as ${x}$ grows, because its derivative keeps one sign:")
    yield Line((derivative, move.slope, sympy.S.Zero), ("=", relation))
    if move.to.open:
        yield Text(f"So it is bounded by its limit {_place(move.symbol, move.to)}:")
    else:
        yield Text(
            f"So it is greatest at the {'largest' if rises else 'least'} ${x}$ allowed, ${tex(move.to.at)}$:"
        )


def _compared(move: Move, subject: str) -> Iterator[Step]:
    yield Text(
        f"{subject} is greatest at an end of the range of ${tex(move.symbol)}$, or where this vanishes:"
    )
    yield Line((sympy.Derivative(move.before, move.symbol), move.slope))
    values = "; ".join(f"${_number_tex(value)}$ {_place(move.symbol, at)}" for at, value in move.rivals)
    yield Text(f"Its values are: {values}. The greatest is the bound:")


def _place(symbol: Symbol, end: End) -> str:
    if end.open:
        return f"as ${tex(symbol)}$ tends to ${_number_tex(end.at)}$"
    return f"where ${tex(symbol)}$ is ${tex(end.at)}$"


def _number_tex(number: Expr) -> str:
    return tex(number) if not number.is_infinite else r"\infty" if number > 0 else r"-\infty"
