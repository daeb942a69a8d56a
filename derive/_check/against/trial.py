"""Trying the writer's equations with the solution's values put in."""

from collections.abc import Iterable, Mapping, Sequence

from derive._check import tree
from derive._check.judging.calculus import CALCULUS
from derive._check.judging.inference import Finding, Query, test
from derive._check.judging.knowledge import Fact, Premises
from derive._check.judging.readings import Known
from derive._check.tree import Node
from derive._units.quantity import Unit

Sides = tuple[Node, Node]


def names_in(sides: Iterable[Node]) -> list[str]:
    return list(dict.fromkeys(name for side in sides for name in tree.symbols(side)))


def is_arithmetic(sides: Iterable[Node]) -> bool:
    """Whether values can be put into it: a derivative needs a formula."""
    return not any(node.op in CALCULUS for side in sides for node in tree.walk(side))


def tried(
    sides: Sides, values: Mapping[str, Known], units: Sequence[Unit], facts: Sequence[Fact] = ()
) -> Finding:
    """Under the reading that suits it best."""
    held = {
        name: Fact(tree.symbol(name), tree.number(known.number), 0, 0, known)
        for name, known in values.items()
    }
    return test(Query(*sides, units), Premises(held, facts))
