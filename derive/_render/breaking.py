"""Cutting one long expression into rows that fit."""

from collections.abc import Sequence

from derive._render.maths import Node, Nodes
from derive._render.measure import node_width, width

_TIMES = Node("binary", r"\times")
_OPEN, _CLOSE = Node("opening", r"\Bigl["), Node("closing", r"\Bigr]")
_SLASH = Node("binary", r"\Big/")
_HALF = (Node("ordinary", "1"), Node("ordinary", "/"))
# What a cut costs. One inside brackets is worse than any outside them.
_AT_SUM, _AT_SLASH, _AT_PRODUCT, _AT_LETTER, _IN_BRACKETS, _SHORT_ROW = 0, 1, 2, 12, 4, 5


def rows_of(nodes: Nodes, room: float, widest: float, *, times: bool = True) -> list[Nodes]:
    """Rows of at most `room` ems, cut before signs and between factors.

    A fraction, root or bracket stays whole unless it is wider than `widest`. With `times`, a row
    that starts with a factor shows the sign.
    """
    if width(nodes) <= room:
        return [nodes]
    flat = _opened(nodes, widest - node_width(_TIMES))
    widths, costs = [node_width(node) for node in flat], _cut_costs(flat)
    rows: list[Nodes] = []
    start = 0
    while start < len(flat):
        joiner = (_TIMES,) if times and start and flat[start].kind not in ("binary", "relation") else ()
        end = _best_end(widths, costs, start, room - width(joiner))
        rows.append((*joiner, *flat[start:end]))
        start = end
    return rows


def _best_end(widths: list[float], costs: list[int | None], start: int, room: float) -> int:
    best, least, used = len(widths), None, 0.0
    for end in range(start + 1, len(widths) + 1):
        used += widths[end - 1]
        if used > room and least is not None:
            return best
        if end < len(widths) and (cost := costs[end]) is not None:
            cost += _SHORT_ROW if used < room / 4 else 0
            if least is None or cost <= least:
                best, least = end, cost
    return len(widths)


def _cut_costs(nodes: Sequence[Node]) -> list[int | None]:
    """The cost of a cut before each node, where one may be made."""
    costs: list[int | None] = []
    depth = 0
    for index, node in enumerate(nodes):
        cost = _cut_cost(nodes[index - 1], node) if index else None
        costs.append(None if cost is None else cost + _IN_BRACKETS * depth)
        depth += (node.kind == "opening") - (node.kind == "closing")
    return costs


def _cut_cost(last: Node, node: Node) -> int | None:
    if node.kind == "binary":
        in_a_quantity = (
            last.kind == "text" if node.head == r"\cdot" else node == _TIMES and last.head.isdigit()
        )
        return (
            None
            if in_a_quantity
            else _AT_SLASH
            if node == _SLASH
            else _AT_SUM
            if node.head in "+-"
            else _AT_PRODUCT
        )
    if node.kind == "relation":
        return _AT_SUM
    if last.kind not in ("ordinary", "closing", "fence", "command", "text") or "/" in (last.head, node.head):
        return None
    if node.kind in ("opening", "fence", "operator", "command"):
        return _AT_PRODUCT
    if last.kind != "ordinary" and node.kind == "ordinary":
        return _AT_PRODUCT
    # Not in sin 2x, and not between the d and the x of a differential.
    after_letter = last.head.isalpha() or last.below or last.above
    return _AT_LETTER if node.head.isalpha() and after_letter and last.head != "d" else None


def _opened(nodes: Nodes, widest: float) -> Nodes:
    """The same maths, with whatever is too wide rewritten along the line."""
    flat: list[Node] = []
    for index, node in enumerate(nodes):
        inside = _along_the_line(node, _touches(nodes, index)) if node_width(node) > widest else None
        flat += [node] if inside is None else _opened(inside, widest)
    return tuple(flat)


def _touches(nodes: Nodes, index: int) -> bool:
    """Whether anything but a plus, a minus or a relation stands beside this node."""
    beside = (*nodes[max(index - 1, 0) : index], *nodes[index + 1 : index + 2])
    return any(
        node.head not in ("+", "-") and node.kind not in ("relation", "opening", "closing") for node in beside
    )


def _along_the_line(node: Node, touched: bool) -> Nodes | None:
    if node.head == "e" and node.above and not node.below:
        return (Node("operator", r"\exp"), _OPEN, *node.above, _CLOSE)
    if node.kind == "fence":
        closing = Node("closing", r"\Bigr" + node.tail, below=node.below, above=node.above)
        return (Node("opening", r"\Bigl" + node.head), *node.arguments[0], closing)
    if node.below or node.above:
        return None
    if node.head.endswith("frac"):
        top, bottom = node.arguments
        ratio = (_OPEN, *top, _CLOSE, _SLASH, _OPEN, *bottom, _CLOSE)
        return (Node("opening", r"\Bigl("), *ratio, Node("closing", r"\Bigr)")) if touched else ratio
    if node.head == r"\sqrt":
        index = (Node("ordinary", character) for character in node.tail or "2")
        return (_OPEN, *node.arguments[0], _CLOSE._replace(above=(*_HALF, *index)))
    return None
