"""What a variant must meet, beyond the conditions of the problem's elements."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise, permutations, product

import sympy
from sympy import Expr, Symbol

from derive._algebra.numeric import compiled, in_order
from derive._errors import InputError, did_you_mean, located
from derive._notation.formula import read_relation, refuse_misread_units
from derive._notation.nodes import is_literal
from derive._units.kinds import Dimension
from derive._units.quantity import Quantity
from derive._units.reading import read_quantity

# SI values by name. An answer with several roots has several.
Numbers = Mapping[str, tuple[float, ...]]

# Closer than this is equal: the last bits differ from one machine to the next.
_SLACK = 1e-9
_ORDERS = {"<": (-1,), "≤": (-1, 0), "=": (0,), "≥": (0, 1), ">": (1,)}
_MOST_DRIFT = 5


@dataclass(frozen=True)
class Rule:
    failure: str  # "'a > c' fails"
    names: frozenset[str]
    holds: Callable[[Numbers], bool]


def stated_rule(text: str, known: Mapping[str, Quantity]) -> Rule:
    """A condition of `require`. `known` has a sample of each given and answer that has a number."""
    with located(place="vary.require"):
        sides, signs = read_relation(text)
        symbols = in_order(set().union(*(side.free_symbols for side in sides)))
        for side in sides:
            refuse_misread_units(side, known)
        for symbol in symbols:
            if not is_literal(symbol) and symbol.name not in known:
                fault = f"in '{text}', '{symbol.name}' is not a given or an answer with a number"
                raise InputError(fault, did_you_mean(symbol.name, known))
        _check_units(text, sides, known)
    literals = {symbol: read_quantity(symbol.name).si for symbol in symbols if is_literal(symbol)}
    named = [symbol for symbol in symbols if symbol not in literals]
    functions = [compiled(side) for side in sides]

    def holds(numbers: Numbers) -> bool:
        for roots in product(*(numbers.get(symbol.name, ()) for symbol in named)):
            values = literals | dict(zip(named, roots, strict=True))
            pairs = pairwise(function(values) for function in functions)
            if any(_order(*pair) not in _ORDERS[sign] for pair, sign in zip(pairs, signs, strict=True)):
                return False
        return True

    return Rule(f"'{text}' fails", frozenset(symbol.name for symbol in named), holds)


def friction_rules(givens: Mapping[str, Quantity]) -> Iterator[Rule]:
    """μk stays below μs, also where no element knows the two."""
    for name in givens:
        static = name.replace("mu_k", "mu_s", 1)
        if name.startswith("mu_k") and static in givens:
            yield _below(name, static, or_equal=givens[name].si == givens[static].si)


def likeness_rules(givens: Mapping[str, Quantity], answers: Numbers) -> Iterator[Rule]:
    """With no ranges to go by, a variant keeps the original's proportions and the size of its answers."""
    for (small, one), (large, other) in permutations(givens.items(), 2):
        if one.unit.dimension == other.unit.dimension != Dimension() and _order(one.si, other.si) == -1:
            yield _below(small, large)
    for name, roots in answers.items():
        if name not in givens:
            yield _near(name, roots)


def _below(small: str, large: str, or_equal: bool = False) -> Rule:
    def holds(numbers: Numbers) -> bool:
        return _order(numbers[small][0], numbers[large][0]) in _ORDERS["≤" if or_equal else "<"]

    return Rule(f"{small} is not below {large}", frozenset({small, large}), holds)


def _near(name: str, original: tuple[float, ...]) -> Rule:
    def holds(numbers: Numbers) -> bool:
        ratios = (new / old for new, old in zip(numbers[name], original, strict=True) if old)
        return all(1 / _MOST_DRIFT < ratio * (1 + _SLACK) < _MOST_DRIFT for ratio in ratios)

    return Rule(f"{name} strays far from its original value", frozenset({name}), holds)


def _order(left: float, right: float) -> int | None:
    """-1, 0 or 1; None where a side has no value."""
    if abs(left - right) <= _SLACK * max(abs(left), abs(right)):
        return 0
    return -1 if left < right else 1 if left > right else None


def _check_units(text: str, sides: list[Expr], known: Mapping[str, Quantity]) -> None:
    """`P > 10` would silently mean newtons, and `beta > 200` radians."""
    terms = [term for side in sides for term in sympy.Add.make_args(side) if term != 0]
    dimensions = {_dimension(term, known) for term in terms} - {None}
    angle = any(
        side.is_Symbol and side.name in known and known[side.name].unit.text == "deg" for side in sides
    )
    if len(dimensions) > 1 or (angle and any(side.is_Rational and side != 0 for side in sides)):
        raise InputError(f"'{text}' compares unlike things", "Give each number its unit, as in 'P > 10 N'.")


def _dimension(term: Expr, known: Mapping[str, Quantity]) -> Dimension | None:
    """Of a product of whole powers; None for anything more involved."""
    total = Dimension()
    for factor in sympy.Mul.make_args(term):
        base, power = factor.as_base_exp()
        if isinstance(base, Symbol) and power.is_Integer:
            quantity = read_quantity(base.name) if is_literal(base) else known[base.name]
            total = total.times(quantity.unit.dimension.power(int(power)))
        elif not factor.is_number:
            return None
    return total
