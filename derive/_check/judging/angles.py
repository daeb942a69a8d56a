"""Angles that a text takes as small, so that a sine, a tangent and the angle itself are one."""

from collections.abc import Collection

from derive._check import tree
from derive._check.tree import Node


def linear(node: Node, angles: Collection[str]) -> Node:
    """To the first order in these angles."""

    def change(inner: Node) -> Node:
        names = tree.symbols(inner) if inner.op == "call" else {}
        if not names or not all(name in angles for name in names):
            return inner
        return {"sin": inner.args[0], "tan": inner.args[0], "cos": tree.ONE}.get(inner.name, inner)

    return tree.rewrite(node, change)


def taken_as_small(left: Node, right: Node) -> str:
    """The angle of sin θ = tan θ or tan θ = θ. Taken exactly, these would make it zero."""
    names = list(tree.symbols(left) | tree.symbols(right))
    if len(names) != 1 or left == right or tree.is_small(names[0]):
        return ""
    return names[0] if linear(left, names) == linear(right, names) == tree.symbol(names[0]) else ""
