"""Dimensions. A bare number may hide a unit, so only what is certain can be at fault."""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from derive._check import tree
from derive._check.tree import Node
from derive._units import kinds
from derive._units.kinds import Dimension, usual_kind

_NONE = Dimension()
_BY_INITIAL = {**dict.fromkeys("FNPQ", kinds.FORCE.dimension), "M": kinds.MOMENT.dimension}
_GRAVITIES = (9.81, 9.8, 9.807, 9.80665, 10, 32.2, 32.17, 32.174, 386, 386.4)


class Measure(NamedTuple):
    dimension: Dimension
    is_sure: bool = True


class Mixed(Exception):
    """Quantities of different kinds are added or equated."""


def _named(dimension: Dimension) -> str:
    name = usual_kind(dimension).name
    return f"{'an' if name[0] in 'aeiou' else 'a'} {name}"


def is_usual(name: str, dimension: Dimension) -> bool:
    """Whether a symbol's letter is one that textbooks keep for this dimension."""
    initial = "F" if name[:2] in ("T_", "W_") else name.split("_")[0]
    return _BY_INITIAL.get(initial) == dimension


class Dimensions:
    def __init__(self, measures: Mapping[str, Measure]) -> None:
        self.measures = measures
        self.learnt: dict[str, Measure] = {}

    def relation(self, left: Node, right: Node) -> None:
        """Raises Mixed. What it shows about the symbols is left in `learnt`."""
        self.sum((left, right), "is set equal to")

    def of(self, node: Node) -> Measure | None:
        node = tree.likelier(node) if node.name != "unit" else node
        match node.op:
            case "symbol":
                return self.measures.get(node.name[2:] if node.name[1:2] == " " else node.name)
            case "unit" if node.unit:
                return Measure(node.unit.dimension)
            case "neg":
                return self.of(node.args[0])
            case "add":
                return self.sum(node.args, "is added to")
            case "mul" | "inv":
                return self.product(node)
            case "pow" | "call":
                return self.function(node)
        return None

    def product(self, node: Node) -> Measure | None:
        found = list(tree.factors(node))
        total, is_sure, is_known = _NONE, True, True
        for index, (factor, exponent) in enumerate(found):
            following = found[index + 1] if index + 1 < len(found) else (factor, 0)
            if _is_bare(factor):
                has_unit = following[0].op == "unit"
                is_sure &= has_unit or factor.op in ("pi", "call") or _is_in_fraction(found, index)
            elif measure := self.of(factor):
                total, is_sure = total.times(measure.dimension.power(exponent)), is_sure and measure.is_sure
            else:
                is_known = False
        if not is_known or _is_bare(node) or (total == _NONE and not is_sure):
            return None
        return Measure(total, is_sure)

    def function(self, node: Node) -> Measure | None:
        inner = self.of(node.args[0])
        if node.op == "pow" or node.name in ("sqrt", "abs"):
            lone = tree.lone_quantity(node.args[1]) if node.op == "pow" else None
            exponent = lone[0].value if lone else {"sqrt": 0.5, "abs": 1}.get(node.name)
            if inner is None or exponent is None or abs(exponent) > 12:
                return None
            return inner._replace(dimension=inner.dimension.power(Fraction(exponent).limit_denominator(12)))
        if node.name in ("ceil", "floor"):
            return None
        if inner and inner.is_sure and inner.dimension != _NONE and node.name not in ("ln", "log10"):
            raise Mixed(f"{node.name} is taken of {_named(inner.dimension)}")
        return None if _is_bare(node) else Measure(_NONE)

    def sum(self, terms: tuple[Node, ...], verb: str) -> Measure | None:
        measures = [self.of(term) for term in terms]
        found = sorted(filter(None, measures), key=lambda measure: not measure.is_sure)
        if not found:
            return None
        ordered = [measure for measure in measures if measure]
        for other in ordered[1:]:
            if other.dimension != ordered[0].dimension and _cannot_agree(ordered[0], other, terms):
                raise Mixed(f"{_named(ordered[0].dimension)} {verb} {_named(other.dimension)}")
        for term, measure in zip(terms, measures, strict=True):
            if measure is None:
                self.learn(term, found[0])
        return found[0]

    def learn(self, term: Node, measure: Measure) -> None:
        term = tree.likelier(term)
        if term.op == "symbol" and term.name[1:2] != " ":
            self.learnt[term.name] = Measure(
                measure.dimension, measure.is_sure or is_usual(term.name, measure.dimension)
            )
        elif term.op in ("neg", "add"):
            for inner in term.args:
                if self.of(inner) is None:
                    self.learn(inner, measure)
        elif term.op == "mul":
            unknown = [(f, n) for f, n in tree.factors(term) if not _is_bare(f) and self.of(f) is None]
            if len(unknown) == 1 and unknown[0][1] == 1:
                rest = [f if n > 0 else tree.inv(f) for f, n in tree.factors(term) if f is not unknown[0][0]]
                known = self.of(tree.mul(*rest)) or Measure(_NONE, False)
                dimension = measure.dimension.times(known.dimension.power(-1))
                self.learn(unknown[0][0], Measure(dimension, measure.is_sure and known.is_sure))


def _is_bare(node: Node) -> bool:
    if node.op == "call" and node.name in tree.TRIGONOMETRIC and not tree.symbols(node):
        return not any(inner.unit and any(inner.unit.dimension) for inner in tree.walk(node))
    return node.op not in ("symbol", "unit", "measure") and all(map(_is_bare, node.args))


def _is_in_fraction(found: list[tuple[Node, int]], index: int) -> bool:
    """The 2 and 3 of ⅔ hide no unit."""
    pairs = (found[max(0, index - 1) : index + 1], found[index : index + 2])
    return any(
        [n for _, n in pair] == [1, -1] and all(f.name in ("1", "2", "3", "4") for f, _ in pair)
        for pair in pairs
    )


def _cannot_agree(first: Measure, second: Measure, terms: tuple[Node, ...]) -> bool:
    if first.is_sure and second.is_sure:
        return True
    is_weight_and_mass = {first.dimension, second.dimension} == {kinds.FORCE.dimension, kinds.MASS.dimension}
    has_symbols = any(tree.symbols(term) for term in terms)
    has_gravity = any(node.value in _GRAVITIES for term in terms for node in tree.walk(term))
    return is_weight_and_mass and not has_gravity and not has_symbols
