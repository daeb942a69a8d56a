"""Closed forms: each result with the earlier ones put in, until only givens are left."""

from collections.abc import Mapping

from sympy import Expr, Symbol

from derive._algebra.forms import depth, size, tidy
from derive._algebra.numeric import symbols_of
from derive._notation.nodes import plain

# Past this size nobody reads a closed form, and building them all would take quadratic time.
_LONGEST = 600
_DEEPEST = 90


class ClosedForms:
    """`definitions` are in the order of solving. None marks a value found only as a number."""

    def __init__(self, definitions: Mapping[Symbol, Expr | None], positive: frozenset[Symbol]) -> None:
        self.definitions = definitions
        self.positive = positive
        self._pending = iter(definitions.items())
        self._raw: dict[Symbol, Expr | None] = {}
        self._tidy: dict[Expr, Expr | None] = {}

    def of(self, expression: Expr) -> Expr | None:
        if expression not in self._tidy:
            raw = self.raw(expression)
            self._tidy[expression] = None if raw is None else tidy(raw, self.positive)
        return self._tidy[expression]

    def raw(self, expression: Expr) -> Expr | None:
        defined = [symbol for symbol in symbols_of(expression) if symbol in self.definitions]
        while not all(symbol in self._raw for symbol in defined):
            symbol, definition = next(self._pending)
            self._raw[symbol] = None if definition is None else self._put_in(definition)
        return self._put_in(expression)

    def _put_in(self, expression: Expr) -> Expr | None:
        earlier = {symbol: self._raw[symbol] for symbol in symbols_of(expression) if symbol in self._raw}
        if any(form is None for form in earlier.values()):
            return None
        form = plain(expression).xreplace(earlier)
        return form if size(form) <= _LONGEST and depth(form) <= _DEEPEST else None
