"""Written maths as a light tree. Nothing is reordered or cancelled, and numbers keep their digits."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from derive._units.quantity import Unit


class Node(NamedTuple):
    """`op` is one of:

    number (`name` holds its digits), pi, symbol, unit, add, mul, neg, inv (1/x), pow,
    call (`name` is the function), integral and between (body, lower, upper; `name` is the variable),
    measure (the dx of an integral), antiderivative, derivative and at (`name` is the variable),
    vary (`name` is d or δ),
    either (the likelier reading, then the other; `name` is the kind of doubt and `value` its place).
    """

    op: str
    args: tuple["Node", ...] = ()
    name: str = ""
    value: float = 0.0
    error: float = 0.0  # how far a number may be from what it stands for
    unit: Unit | None = None


PI = Node("pi", value=math.pi)
TRIGONOMETRIC = frozenset({"sin", "cos", "tan", "cot", "sec", "csc"})
INVERSE_TRIGONOMETRIC = frozenset(f"a{name}" for name in TRIGONOMETRIC)


def number(value: float, digits: str = "") -> Node:
    return Node("number", name=digits, value=float(value))


ZERO, ONE = number(0), number(1)


def symbol(name: str) -> Node:
    return Node("symbol", name=name)


def add(*terms: Node) -> Node:
    return terms[0] if len(terms) == 1 else Node("add", terms)


def mul(*factors: Node) -> Node:
    return factors[0] if len(factors) == 1 else Node("mul", factors)


def neg(node: Node) -> Node:
    return Node("neg", (node,))


def inv(node: Node) -> Node:
    return Node("inv", (node,))


def power(base: Node, exponent: Node) -> Node:
    return Node("pow", (base, exponent))


def call(name: str, argument: Node) -> Node:
    return Node("call", (argument,), name)


def either(likelier: Node, other: Node, doubt: str, place: int = 0) -> Node:
    return Node("either", (likelier, other), doubt, place)


def walk(node: Node) -> Iterator[Node]:
    """The node and all below it, from left to right. Of two readings, only the likelier."""
    stack = [node]
    while stack:
        node = stack.pop()
        yield node
        stack.extend(node.args[:1] if node.op == "either" else reversed(node.args))


def symbols(node: Node) -> dict[str, None]:
    """The free symbols, in order. A dict, since the order of a set of strings varies between runs."""
    if node.op == "symbol":
        return {node.name: None}
    found: dict[str, None] = {}
    for index, arg in enumerate(node.args[:1] if node.op == "either" else node.args):
        if arg.args or arg.op == "symbol":
            inner = symbols(arg)
            if index == 0 and node.op in ("integral", "between"):
                inner.pop(node.name, None)
            found |= inner
    return found


def rewrite(node: Node, change: Callable[[Node], Node]) -> Node:
    """Apply a change to every node, from the leaves up."""
    if node.args:
        node = node._replace(args=tuple(rewrite(arg, change) for arg in node.args))
    return change(node)


def substitute(node: Node, values: Mapping[str, Node]) -> Node:
    if node.op == "symbol":
        return values.get(node.name, node)
    if not node.args:
        return node
    args = [substitute(arg, values) for arg in node.args]
    if node.op in ("integral", "between") and node.name in values:
        args[0] = substitute(node.args[0], {k: v for k, v in values.items() if k != node.name})
    return node._replace(args=tuple(args))


def factors(node: Node, exponent: int = 1) -> Iterator[tuple[Node, int]]:
    """The factors of a product or a fraction, each with 1 if it is above the line and -1 if below."""
    if node.op == "mul":
        for arg in node.args:
            yield from factors(arg, exponent)
    elif node.op == "inv":
        yield from factors(node.args[0], -exponent)
    else:
        yield node, exponent


def likelier(node: Node) -> Node:
    while node.op == "either":
        node = node.args[0]
    return node


def lone_quantity(node: Node) -> tuple[Node, Unit | None] | None:
    """The signed number and the unit of a side that is nothing else, such as -4.50 kN."""
    node = likelier(node)
    if node.op == "number":
        return node, None
    if node.op == "neg" and (inner := lone_quantity(node.args[0])):
        return inner[0]._replace(value=-inner[0].value), inner[1]
    if node.op == "mul" and [arg.op for arg in node.args] == ["number", "unit"]:
        return node.args[0], node.args[1].unit
    return None


def is_small(name: str) -> bool:
    """Whether a symbol is a differential or a virtual displacement: `d T`, `δ y_C`."""
    return name.startswith(("d ", "δ "))


def spoken(name: str) -> str:
    """A symbol as messages print it."""
    return name.replace(" ", "", 1) if name[1:2] == " " else name
