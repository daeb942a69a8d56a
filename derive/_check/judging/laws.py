"""Whether a new equation is a law that the engine derives, in the writer's own symbols."""

from collections.abc import Iterator
from functools import cache
from itertools import permutations
from typing import TYPE_CHECKING, NamedTuple

from derive._check import tree
from derive._check.judging import roots
from derive._check.judging.calculus import CALCULUS
from derive._check.judging.evaluation import value
from derive._check.judging.readings import Lowering, Reading, is_angle_name
from derive._check.judging.sampling import drawn
from derive._check.tree import Node

if TYPE_CHECKING:
    from sympy import Expr


class _Law(NamedTuple):
    name: str
    residual: Node


def _role(name: str) -> str:
    if name.startswith("mu") or name == "f":
        return "friction"
    if is_angle_name(name):
        return "angle"
    return {**dict.fromkeys("TFPWQM", "load"), **dict.fromkeys("Rr", "radius")}.get(name[0], name)


def law_stated(left: Node, right: Node) -> str | None:
    names = list(tree.symbols(left) | tree.symbols(right))
    roles = sorted(map(_role, names))
    if roles.count("friction") != 1 or not 4 <= len(names) <= 7 or roles.count("load") < 2:
        return None
    if any(node.op in CALCULUS for side in (left, right) for node in tree.walk(side)):
        return None
    # Only now is it worth loading SymPy and the kernels.
    is_belt = any(node.name in ("exp", "ln") for side in (left, right) for node in tree.walk(side))
    if not is_belt and not ("radius" in roles and any(name[0] in "MT" for name in names)):
        return None
    residual = Lowering(Reading(), lambda name: None).relation(left, right)
    for law in _belt_laws(len(names)) if is_belt else _bearing_laws():
        own = list(tree.symbols(law.residual))
        if sorted(map(_role, own)) == roles and any(
            _agree(law, residual, dict(zip(own, order, strict=True))) for order in _namings(own, names)
        ):
            return law.name
    return None


def _namings(own: list[str], names: list[str]) -> Iterator[tuple[str, ...]]:
    roles = list(map(_role, own))
    return (
        order
        for order in permutations(names)
        if all(_role(n) == role for n, role in zip(order, roles, strict=True))
    )


def _agree(law: _Law, residual: Node, naming: dict[str, str]) -> bool:
    subject = law.residual.args[0].name
    if subject == "M" and naming[subject][0] not in "MT":
        return False
    for seed in range(2):
        point = {name: drawn(name, seed) * (0.1 if name in ("T_c", "m") else 1) for name in naming}
        point[subject] = -value(law.residual.args[1], point)
        if not roots.is_solved(residual, {naming[name]: x for name, x in point.items()}):
            return False
    return True


@cache
def _belt_laws(symbol_count: int) -> list[_Law]:
    from derive._laws.belt import CENTRIFUGAL, TIGHT, belt_law

    laws = []
    for grooved, running in ((False, False), (True, False), (False, True), (True, True)):
        if symbol_count - 4 - grooved in ((1, 2) if running else (0,)):
            derived = belt_law(grooved=grooved, running=running)
            forms = dict.fromkeys((derived.tight, derived.tight.xreplace({CENTRIFUGAL: derived.centrifugal})))
            laws += [_law(derived.law.name, TIGHT.name, form) for form in forms]
    return laws


@cache
def _bearing_laws() -> list[_Law]:
    from derive._laws.pressure import standard_contacts

    return [_law(contact.law.name, "M", contact.couple) for contact in standard_contacts()]


def _law(name: str, subject: str, formula: "Expr") -> _Law:
    return _Law(name, tree.add(tree.symbol(subject), tree.neg(_node(formula))))


def _node(expression: "Expr") -> Node:
    if expression.is_Symbol:
        return tree.symbol(expression.name)
    if expression.is_number:
        return tree.number(float(expression))
    args = tuple(map(_node, expression.args))
    name = type(expression).__name__.lower()
    return Node(name, args) if name in ("add", "mul", "pow") else tree.call(name, args[0])
