"""The ways to read what a writer leaves unsaid, and a relation as plain arithmetic under one of them."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from derive._check import tree
from derive._check.judging import digits
from derive._check.judging.evaluation import Point, value
from derive._check.tree import Node, add, mul, neg
from derive._units import kinds
from derive._units.quantity import DEGREE, Unit
from derive._units.vocabulary import UNITS, system_of

Doubt = tuple[str, float]

ALL_RADIANS: Doubt = ("radians", 0)
ALL_DEGREES: Doubt = ("degrees", 0)
ROUND_GRAVITY: Doubt = ("gravity", 0)
_ANGLE_NAMES = frozenset({"theta", "phi", "alpha", "beta", "gamma", "psi", "lambda"})
# Bare numbers that may be conversions, with the units that they convert.
_CONVERSIONS: dict[float, tuple[str, ...]] = {
    **dict.fromkeys((12, 144, 1728, 25.4), ("in", "psi", "ft")),
    **dict.fromkeys((30, 60, 720, 3600, 6000, 30000, 60000, 6e7, 19100), ("rpm", "min", "h", "hp")),
    **dict.fromkeys((5252, 63025, 7121, 9549, 9.549, 9.549e6, 0.1047, 0.2618, 3.82), ("rpm", "hp")),
    **dict.fromkeys((550, 6600, 33000, 396000, 746, 0.746, 1.341), ("hp",)),
    **dict.fromkeys((1000, 1e6, 0.001), ("kN", "kW", "kJ", "kPa", "MPa", "Mg", "mm", "kip", "km")),
    **dict.fromkeys((4.448, 4.45, 0.3048, 0.0254), ("lb", "ft", "in")),
    100: ("%", "cm"),
    2000: ("ton",),
}
_PER_DEGREE = Node("constant", name="deg", value=DEGREE.factor)
_MOST_SYSTEMS = 10


class Known(NamedTuple):
    """The value of a symbol, in the unit it was written in."""

    number: float  # unrounded, where the steps before allow
    written: float
    error: float
    unit: Unit | None


class Reading(NamedTuple):
    """Bare numbers count in these units of force and length. `face` leaves some units unconverted."""

    force: Unit = UNITS["N"]
    length: Unit = UNITS["m"]
    flips: frozenset[Doubt] = frozenset()
    face: str = ""  # all, result, turns, or both the result and the turns

    def scale(self, unit: Unit) -> float:
        force, length, time = unit.dimension
        turns = any(name in ("rev", "rpm") for name, _ in unit.parts)
        if (self.face == "all" and (force or length or time)) or (
            turns and self.face in ("all", "turns", "both")
        ):
            return 1.0
        # The unit of time is such that g keeps its usual number.
        usual = UNITS["ft" if system_of(self.length) == "us" else "m"]
        second = math.sqrt(self.length.factor / usual.factor)
        return float(unit.factor / (self.force.factor**force * self.length.factor**length * second**time))


def is_angle_name(name: str) -> bool:
    return name.split("_")[0].rstrip("'") in _ANGLE_NAMES


def decided(node: Node, flips: frozenset[Doubt], keep_rest: bool = False) -> Node:
    """The node with its doubts settled: these the other way, and the rest the likelier way or not at all."""

    def choose(inner: Node) -> Node:
        if inner.op != "either":
            return inner
        return inner.args[1] if (inner.name, inner.value) in flips else inner if keep_rest else inner.args[0]

    return tree.rewrite(node, choose)


class _Lowered(NamedTuple):
    node: Node
    is_angle: bool = False
    is_bare: bool = False  # made of numbers with no unit, and of symbols whose values have none


class Lowering:
    """Turns trees into arithmetic, and gathers the values and errors of the known symbols in them."""

    def __init__(self, reading: Reading, known: Callable[[str], Known | None]) -> None:
        self.reading, self.known = reading, known
        self.constants: Point = {}
        self.errors: Point = {}
        self.took_degrees = self.is_in_exponent = False
        self.bound: tuple[str, ...] = ()
        self.error_of: Callable[[str], float] = digits.as_input

    def relation(self, left: Node, right: Node, is_step: bool = False, data: Collection[str] = ()) -> Node:
        """Left minus right. In the step under test, a number that is new on the right may be rounded."""
        result = result_side(left, right)
        seen = {node.name for node in tree.walk(left) if node.op == "number"} if is_step else set()
        sides = []
        for index, side in enumerate((left, right)):
            if index == result:
                self.error_of = digits.as_result if is_step else digits.as_input
            elif is_step and index == 1:
                self.error_of = lambda text: (
                    digits.as_input(text)
                    if text in seen or digits.significant(float(text)) in data
                    else digits.as_worked_out(text, bool(tree.symbols(right)))
                )
            else:
                self.error_of = digits.as_input
            is_at_face = index == result and self.reading.face in ("result", "both")
            sides.append(self.lower(_without_unit(side) if is_at_face else side))
        first, second = self.as_angles(sides)
        return add(first, neg(second))

    def lower(self, node: Node) -> _Lowered:
        op = node.op
        if op == "number":
            return _Lowered(
                node._replace(error=self.error_of(node.name)) if node.name else node, is_bare=True
            )
        if op == "symbol":
            return self.symbol(node)
        if op == "unit" and node.unit:
            constant = Node("constant", name=node.unit.text, value=self.reading.scale(node.unit))
            return _Lowered(constant, node.unit.kind is kinds.ANGLE)
        if not node.args:
            return _Lowered(node, is_bare=op == "pi")
        if op == "either":
            return self.lower(node.args[(node.name, node.value) in self.reading.flips])
        if op == "mul":
            return self.product(node)
        if op == "call":
            return self.call(node)
        if op == "integral":
            limits = [self.lower(limit).node for limit in node.args[1:]]
            self.bound += (node.name,)
            body = self.lower(node.args[0]).node
            self.bound = self.bound[:-1]
            return _Lowered(_integral(body, limits, node.name))
        if op == "pow" and node.args[1].op == "number":
            base = self.lower(node.args[0])
            exponent = (
                node.args[1]
                if node.args[1].value < 10 and len(node.args[1].name) < 4
                else self.lower(node.args[1]).node
            )
            return _Lowered(tree.power(base.node, exponent), is_bare=base.is_bare)
        parts = [self.lower(arg) for arg in node.args]
        args = self.as_angles(parts) if op == "add" else [part.node for part in parts]
        is_angle = op in ("add", "neg") and any(part.is_angle for part in parts)
        return _Lowered(node._replace(args=tuple(args)), is_angle, all(part.is_bare for part in parts))

    def symbol(self, node: Node) -> _Lowered:
        name = node.name
        known = None if name in self.bound else self.known(name)
        if known is None:
            return _Lowered(node, is_angle_name(name))
        scale = self.reading.scale(known.unit) if known.unit else 1.0
        is_round = name == "g" and ROUND_GRAVITY in self.reading.flips
        self.constants[name] = 10.0 if is_round else known.number * scale
        self.errors[name] = known.error * scale
        is_wrap = self.is_in_exponent and abs(known.number) < math.tau  # no belt wraps through 2°
        if known.unit is None and is_angle_name(name) and ALL_DEGREES in self.reading.flips and not is_wrap:
            return _Lowered(mul(node, _PER_DEGREE), True)
        return _Lowered(node, known.unit is not None and known.unit.kind is kinds.ANGLE, known.unit is None)

    def product(self, node: Node) -> _Lowered:
        written = list(tree.factors(node))
        parts = [(self.lower(factor), exponent) for factor, exponent in written]
        nodes = [part.node if exponent > 0 else tree.inv(part.node) for part, exponent in parts]
        angles = sum(exponent for part, exponent in parts if part.is_angle)
        is_scaled = all(part.is_angle or part.is_bare for part, _ in parts)
        half_turn = _half_turn(written)
        is_written_angle = any(part.is_angle and not _is_free(part.node, self.constants) for part, _ in parts)
        if half_turn > 0 or (half_turn < 0 and angles == 1 and is_written_angle):
            # In 210° × π/180 and 2.25 × 180/π, the 180 is 180°.
            if is_scaled:
                return _Lowered(mul(*nodes, _PER_DEGREE if half_turn > 0 else tree.inv(_PER_DEGREE)), True)
            if half_turn < 0:
                nodes.append(tree.inv(_PER_DEGREE))
        return _Lowered(mul(*nodes), angles == 1 and is_scaled, all(part.is_bare for part, _ in parts))

    def call(self, node: Node) -> _Lowered:
        outside, self.is_in_exponent = self.is_in_exponent, node.name == "exp"
        argument = self.lower(node.args[0])
        self.is_in_exponent = outside
        inner = argument.node
        if (
            node.name in tree.TRIGONOMETRIC
            and argument.is_bare
            and self.is_in_degrees(inner, in_function=True)
        ):
            inner, self.took_degrees = mul(inner, _PER_DEGREE), True
        is_angle = node.name in tree.INVERSE_TRIGONOMETRIC or (node.name == "abs" and argument.is_angle)
        is_bare = not is_angle and (
            argument.is_bare or (node.name in tree.TRIGONOMETRIC and not _is_free(inner, self.constants))
        )
        return _Lowered(node._replace(args=(inner,)), is_angle, is_bare)

    def as_angles(self, terms: Sequence[_Lowered]) -> list[Node]:
        """Beside an angle, a bare number may be in degrees."""
        if not any(term.is_angle for term in terms):
            return [term.node for term in terms]
        nodes = []
        for term in terms:
            is_degrees = term.is_bare and self.is_in_degrees(term.node, in_function=False)
            self.took_degrees |= is_degrees
            nodes.append(mul(term.node, _PER_DEGREE) if is_degrees else term.node)
        return nodes

    def is_in_degrees(self, node: Node, in_function: bool) -> bool:
        size = abs(value(node, self.constants))
        if not size > 0 or (ALL_RADIANS in self.reading.flips and not (in_function and size > math.tau)):
            return False
        if ALL_DEGREES in self.reading.flips:
            return True
        if any(inner.op == "pi" for inner in tree.walk(node)):
            return False
        return size > math.tau or (in_function and (size > 1.6 or size.is_integer()))


def _integral(body: Node, limits: list[Node], variable: str) -> Node:
    """With its constant factors outside, which spares a double integral most of its work."""
    found = [(factor if exponent > 0 else tree.inv(factor)) for factor, exponent in tree.factors(body)]
    inside = [factor for factor in found if variable in tree.symbols(factor)]
    outside = [factor for factor in found if variable not in tree.symbols(factor)]
    return mul(
        *outside,
        Node("integral", (mul(*inside), *limits), variable) if inside else add(limits[1], neg(limits[0])),
    )


def _is_free(node: Node, constants: Point) -> bool:
    return any(name not in constants for name in tree.symbols(node))


def _half_turn(factors: list[tuple[Node, int]]) -> int:
    """1 for a product with 180/π in it, -1 for one with π/180, else 0."""
    pis = sum(exponent for factor, exponent in factors if factor.op == "pi")
    if not pis or any(factor.unit is DEGREE and exponent * pis < 0 for factor, exponent in factors):
        return 0
    halves = sum(exponent for factor, exponent in factors if factor.name in ("180", "360"))
    return halves if halves == -pis and abs(halves) == 1 else 0


def _without_unit(side: Node) -> Node:
    lone = tree.lone_quantity(side)
    return lone[0] if lone else side


def result_side(left: Node, right: Node) -> int | None:
    """Which side is a lone number, if either is."""
    return 1 if tree.lone_quantity(right) else 0 if tree.lone_quantity(left) else None


def value_in_si(node: Node, values: Mapping[str, float]) -> float:
    """The value of a side as it was read, with its units. NaN if it has none, or a symbol has none."""
    try:
        return value(Lowering(Reading(), lambda name: None).lower(node).node, dict(values))
    except KeyError:
        return math.nan


def _systems(seen: Sequence[Unit]) -> Iterator[Reading]:
    """Units of force and length that the text has used, the latest first, then the usual ones."""
    parts = [UNITS[name] for unit in seen for name, _ in unit.parts if name in UNITS]
    is_us = next((system for unit in seen if (system := system_of(unit))), "si") == "us"
    usual = [UNITS[name] for name in (("lb", "in", "ft") if is_us else ("N", "m"))]
    forces, lengths = (
        list(dict.fromkeys(unit for unit in (*parts, *usual) if unit.dimension == kind.dimension))
        for kind in (kinds.FORCE, kinds.LENGTH)
    )
    # A result in kPa or Mg speaks of kilonewtons, and one in MPa of millimetres.
    names = {unit.text for unit in parts}
    forces += [UNITS["kN"]] * bool(names & {"kPa", "kW", "kJ", "Mg", "t"}) + [UNITS["kip"]] * ("ksi" in names)
    lengths += [UNITS["mm"]] * ("MPa" in names)
    for force in dict.fromkeys(forces):
        for length in dict.fromkeys(lengths):
            yield Reading(force, length)


def plausible(
    step: tuple[Node, Node], others: Iterable[Node], known: Mapping[str, Known], seen: Sequence[Unit]
) -> Iterator[Reading]:
    """Every reading that could change the step's truth, the likeliest first."""
    own = [node for side in step for node in tree.walk(side)]
    nodes = own + [node for other in others for node in tree.walk(other)]
    units = [node.unit for node in nodes if node.unit] + [k.unit for k in known.values() if k.unit]
    systems = list(_systems([*units, *seen]))[:_MOST_SYSTEMS]
    yield systems[0]
    numbers = [node for node in nodes if node.op == "number" and node.value]
    has_bare = len(numbers) > sum(node.op == "unit" for node in nodes) or any(
        not k.unit for k in known.values()
    )
    has_bare |= any(map(_lacks_units, step))
    if not (has_bare and any(any(unit.dimension) for unit in units)):
        systems = systems[:1]
    yield from systems[1:]
    faces = []
    if has_conversion(nodes, units):
        faces += ["all", "result"]
    elif units and any(_lacks_units(side) and not tree.lone_quantity(side) for side in step):
        faces.append("all")
    if has_bare and any(name in ("rev", "rpm") for unit in units for name, _ in unit.parts):
        faces += ["turns", "both"] if "result" in faces else ["turns"]
    for face in faces:
        yield from (system._replace(face=face) for system in (systems[:1] if face == "all" else systems))
    for flips in _flips(own, nodes, has_bare or bool(numbers)):
        yield from (system._replace(flips=flips) for system in systems[:4])


def has_conversion(nodes: list[Node], units: list[Unit]) -> bool:
    names = {name for unit in units for name, _ in unit.parts}
    measured = [node.args[0] for node in nodes if node.op == "mul" and node.args[-1].op == "unit"]
    bare = [node for node in nodes if node.op == "number" and not any(node is other for other in measured)]
    sizes = [size for size, converted in _CONVERSIONS.items() if not names.isdisjoint(converted)]
    return any(math.isclose(node.value, size, rel_tol=1e-3) for node in bare for size in sizes)


def _lacks_units(side: Node) -> bool:
    nodes = list(tree.walk(side))
    has_unit = any(node.unit and any(node.unit.dimension) for node in nodes)
    return (
        not has_unit and any(node.op == "number" and node.value for node in nodes) and not tree.symbols(side)
    )


def _flips(own: list[Node], nodes: list[Node], has_numbers: bool) -> Iterator[frozenset[Doubt]]:
    doubts = list(dict.fromkeys((node.name, node.value) for node in nodes if node.op == "either"))
    choices = [frozenset({doubt}) for doubt in doubts[:6]]
    choices += [frozenset(d for d in doubts if d[0] == kind) for kind in ("letter", "slash", "unit")]
    choices.append(frozenset((node.name, node.value) for node in own if node.op == "either"))
    has_angle = any(
        node.name in tree.TRIGONOMETRIC
        or node.name in tree.INVERSE_TRIGONOMETRIC
        or is_angle_name(node.name)
        or (node.unit is not None and node.unit.kind is kinds.ANGLE)
        for node in nodes
    )
    if has_angle and has_numbers:
        choices += [frozenset({ALL_DEGREES}), frozenset({ALL_RADIANS})]
    if any(node.op == "symbol" and node.name == "g" for node in nodes):
        choices.append(frozenset({ROUND_GRAVITY}))
    return iter(dict.fromkeys(filter(None, choices)))
