"""A mechanism in one part of a problem: its frame, its loads, and all that it states."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

import sympy
from sympy import Expr, Symbol

from derive._algebra.numeric import in_order, symbols_of
from derive._elements.base import Setting
from derive._elements.linkage import fields, friction
from derive._elements.linkage.assembly import Assembly
from derive._elements.linkage.fields import symbols_in
from derive._elements.linkage.frame import Frame, spelt, subscript
from derive._elements.linkage.loads import DEAD_CENTRE, Applied, Loading
from derive._elements.statements import Assumption, Condition, Equation, Picture, Statement, Values, Variable
from derive._errors import InputError, NoSolution, located
from derive._laws.plane import ZERO
from derive._laws.virtual import Kinematics
from derive._laws.virtual_steps import Displacements, Work, listed, maths
from derive._notation.formula import read_name
from derive._notation.layout import fenced
from derive._notation.nodes import variation
from derive._notation.printer import tex
from derive._notation.symbols import is_small
from derive._steps import Figure, Step, Text, chain
from derive._units import kinds

if TYPE_CHECKING:
    from derive._elements.mechanism import Mechanism

MOST_POINTS, MOST_COORDINATES = 40, 6
_LONGEST_RATIO, _LONGEST_TERM = 22, 32
_COUNTS = ("no", "one", "two", "three", "four", "five", "six")


class Model:
    def __init__(self, mechanism: "Mechanism", setting: Setting, backwards: bool) -> None:
        self.mechanism, self.setting = mechanism, setting
        self.motion = Kinematics(_ranges(mechanism))
        if len(mechanism.points) > MOST_POINTS or len(self.motion.ranges) > MOST_COORDINATES:
            raise InputError(f"a mechanism may have {MOST_POINTS} points and {MOST_COORDINATES} coordinates")
        self.frame = Frame(self.motion, self._name)
        self.assembly = Assembly(mechanism, self.frame, setting.known)
        self.assembly.build()
        self.shown = Displacements(self.motion)
        self.picture: Picture = self._displaced  # one object, so that equations can share it
        self._name_long_ratios((*self.motion.dependent, *self.assembly.hinged), _LONGEST_RATIO)
        with located(place=f"{mechanism.place}.plates"):
            self.plates = [self.frame.split(plate) for plate in mechanism.plates]
        self.loads: list[Applied] = []
        self.contacts: list[friction.Contact] = []
        for number, load in enumerate(mechanism.loads, 1):
            with located(place=f"{mechanism.place}.loads[{number}]"):
                self.assembly.resolve(load)
                self.loads.append(self._applied(load, backwards))
        self.assembly.resolve(tuple(setting.written))
        if not self.by_energy:
            self._name_long_ratios(self.shown.needed(work.through for work in self.works), _LONGEST_TERM)
        for contact in self.contacts:
            if contact.body:
                with located(place=f"{mechanism.place}.loads[{self.loads.index(contact.friction) + 1}]"):
                    friction.balance(contact, self.loads, self.frame)

    def _name(self, name: str) -> Symbol:
        """x_B and y_B mean the point's position, unless the file uses them otherwise."""
        if name in self._measures:
            return self._measures[name]
        if name[:2] in ("x_", "y_") and Symbol(name) not in self._spoken_for:
            self.setting.taken.add(name)
            return Symbol(name)
        return self.setting.own(self.mechanism, name)

    @cached_property
    def _measures(self) -> dict[str, Symbol]:
        """The file's own names for lengths and angles, by the names that they would otherwise get."""
        named = {}
        for stem, table in (("L", self.mechanism.lengths), ("theta", self.mechanism.angles)):
            for key, text in table.items():
                named[f"{stem}_{subscript(*text.split())}"] = Symbol(read_name(key))
                self.setting.taken.add(read_name(key))
        return named

    @cached_property
    def _spoken_for(self) -> set[Symbol]:
        mechanism, earlier = self.mechanism, set[Symbol]()
        taken = {*self.motion.ranges, *self._measures.values()}
        taken |= self.setting.known & set(symbols_in((mechanism.points, mechanism.links, mechanism.loads)))
        rivals = self.setting.elements[
            : next(n for n, e in enumerate(self.setting.elements) if e.place == mechanism.place)
        ]
        for name, point in mechanism.points.items():
            earlier |= set(symbols_in(point))
            shared = any(name in getattr(rival, "points", ()) for rival in rivals)
            taken |= {
                s for s in (Symbol(f"{axis}_{read_name(name)}") for axis in "xy") if shared or s in earlier
            }
        return taken

    def _name_long_ratios(self, symbols: Iterable[Symbol], limit: int) -> None:
        motion = self.motion
        for symbol in symbols:
            for coordinate in motion.independent:
                if motion.is_long(symbol, coordinate, limit):
                    name = self.frame.fresh("n")
                    motion.name_ratio(symbol, coordinate, name)

    def _applied(self, load: object, backwards: bool) -> Applied:
        loading = Loading(self.frame)
        match load:
            case fields.PointForce():
                return loading.force(load)
            case fields.Weight():
                return loading.weight(load)
            case fields.Moment():
                return loading.couple(load)
            case fields.Spring():
                return loading.spring(load)
            case fields.TorsionSpring():
                return loading.torsion(load)
            case fields.Member():
                return loading.member(load)
        assert isinstance(load, fields.Rubbing)
        alone = sum(isinstance(other, fields.Rubbing) for other in self.mechanism.loads) == 1
        self.contacts.append(friction.contact_of(load, loading, self.setting.known, backwards, alone))
        return self.contacts[-1].friction

    @cached_property
    def works(self) -> list[Work]:
        return [load.work for load in self.loads if load.work]

    @property
    def by_energy(self) -> bool:
        mechanism = self.mechanism
        named = (mechanism.energy, mechanism.stiffness, mechanism.stability)
        return mechanism.method == "energy" or mechanism.critical or any(name is not None for name in named)

    def statements(self) -> Iterator[Statement]:
        self._refuse_hidden_ties()
        yield Assumption(
            f"The links are rigid, and the {'pins' if self.contacts else 'joints'} have no friction."
        )
        yield Assumption("Weights that are not mentioned are negligible.")
        yield from self._geometry()
        for load in self.loads:
            yield from load.statements
        if self.by_energy:
            from derive._elements.linkage.energy import Energy

            yield from Energy(self).statements()
        else:
            yield from self._virtual_work()

    def _refuse_hidden_ties(self) -> None:
        """A symbol that an outside equation ties to a coordinate would be differentiated as a constant."""
        motion, equations = self.motion, self.setting.equations
        tied = {*motion.ranges, *motion.relations}
        for _ in equations:
            for equation in equations:
                if tied & (symbols := symbols_of(equation.left) | symbols_of(equation.right)):
                    tied |= symbols - self.setting.known
        if hidden := [symbol for symbol in in_order(tied & self.placing) if not motion.moving(symbol)]:
            raise InputError(
                f"{hidden[0]} places a point, and an equation outside the mechanism ties it to the position",
                "If it changes with the motion, add it to 'coordinates' and move the equation to "
                "'constraints'. If it is constant, move the equation to 'instant'.",
            )

    def _displaced(self, values: Values) -> Figure:
        from derive._elements.linkage.picture import displaced

        return displaced(self, values)

    def _layout(self) -> Text:
        """The axes, the coordinates and where the points lie."""
        motion, points = self.motion, self.frame.points
        pairs = (r",\ ".join(tex(motion.thawed(part)) for part in at) for at in points.values())
        places = [f"{spelt(name)} at ${fenced(pair)}$" for name, pair in zip(points, pairs, strict=True)]
        count = len(motion.independent)
        prose = (
            f"The mechanism has {_COUNTS[count]} degree{'s' * (count > 1)} of freedom, "
            f"{maths(*motion.independent)}. Axes with $x$ to the right and $y$ upward put {listed(places)}."
        )
        if held := [name for name, at in points.items() if any(motion.thawed(part) != part for part in at)]:
            prose += f" For the fixed {listed(map(spelt, held))}, this holds only at the present instant."
        return Text(prose, "Geometry")

    @cached_property
    def opening(self) -> tuple[Step, ...]:
        """The layout, and the positions on which the loads' work rests."""
        order = self.shown.needed(work.through for work in self.works)
        asides = [self.frame.asides[symbol] for symbol in order if symbol in self.frame.asides]
        steps = [self._layout(), *([Text(" ".join(asides))] if asides else []), *self.shown.positions(order)]
        for equation in self.assembly.equations:
            if equation.working and equation.left in self.motion.instant:
                steps += [Text(equation.reason), *equation.working, chain(equation.left, equation.right)]
        return self.shown.once(steps)

    def displacements(self, symbols: Iterable[Symbol]) -> tuple[Step, ...]:
        independent, steps = self.motion.independent, self.shown.steps(symbols)
        prose = f"Let {maths(*independent)} grow by {maths(*map(variation, independent))}."
        return self.shown.once((Text(prose, "Virtual displacements"), *steps)) if steps else ()

    def _geometry(self) -> Iterator[Statement]:
        motion, frame = self.motion, self.frame
        angles = self.angle_symbols
        for symbol, span in motion.ranges.items():
            yield Variable(symbol, kinds.ANGLE if symbol in angles else None, within=span)
        yield from frame.conditions
        for equation in self.assembly.equations:
            working = self.shown.once((*self.opening, Text(equation.reason), *equation.working))
            yield replace(equation, lead="", reason="", working=working, picture=self.picture)
        for symbol, formula in motion.formulas.items():
            if symbol in frame.spans:
                note = [Text(frame.notes[symbol])] if frame.notes[symbol] else []
                yield Variable(symbol, frame.kinds[symbol], keep=symbol in motion.kept)
                yield Equation(
                    symbol, motion.now(formula), working=(*self.opening, *note), picture=self.picture
                )
        for (symbol, coordinate), name in motion.ratios.items():
            working = (*self.opening, *self.displacements([symbol]), Text("where"))
            stuck = f"a dead centre: here ${tex(symbol)}$ can change while ${tex(coordinate)}$ stands still"
            over, under = sympy.fraction(motion.now(motion.formulas[name]))
            yield Variable(name, keep=True)
            yield Condition(sympy.Abs(under, evaluate=False), ZERO, stuck, strict=True, concerns=(name,))
            yield Equation(name, over / under, working=working, picture=self.picture, singular=stuck)

    @cached_property
    def placing(self) -> frozenset[Symbol]:
        """The symbols of the points and links."""
        return frozenset(symbols_in((self.mechanism.points, self.mechanism.links)))

    @cached_property
    def inputs(self) -> frozenset[Symbol]:
        """The symbols of the file that no formula of the mechanism settles."""
        symbols = {*self.motion.ranges, *symbols_in(self.mechanism)} - self.motion.relations.keys()
        return frozenset(symbol for symbol in symbols if not is_small(symbol.name))

    @cached_property
    def angle_symbols(self) -> frozenset[Symbol]:
        """What stands inside a sine or a cosine, or twists a spring."""
        parts = [part for at in self.frame.points.values() for part in at]
        inside = [wave.args[0] for part in parts for wave in part.atoms(sympy.sin, sympy.cos, sympy.tan)]
        inside += [load.angle for load in self.mechanism.loads if isinstance(load, fields.TorsionSpring)]
        terms = (term.as_coeff_Mul()[1] for angle in inside for term in sympy.Add.make_args(angle))
        return frozenset(term for term in terms if term.is_Symbol)

    def _virtual_work(self) -> Iterator[Statement]:
        independent, through = self.motion.independent, [work.through for work in self.works]
        forces = [self.shown.generalised(self.works, coordinate) for coordinate in independent]
        self.refuse_idle(forces)
        working = (*self.opening, *self.displacements(through), *self.shown.principle(self.works))
        for coordinate, force in zip(independent, forces, strict=True):
            label = tex(variation(coordinate)) if len(independent) > 1 else ""
            if force != 0:
                yield Equation(
                    force, ZERO, label=label, working=working, picture=self.picture, singular=DEAD_CENTRE
                )
        yield from self._friction(forces)

    def refuse_idle(self, forces: list[Expr]) -> None:
        """An unknown load that does no work in this position can never be found."""
        if all(force == 0 for force in forces):
            raise InputError("none of the loads does any work as the mechanism moves", "Check their points.")
        working = frozenset().union(*map(symbols_of, forces), *(symbols_of(c.balance) for c in self.contacts))
        for load in self.loads:
            idle = load.size.is_Symbol and load.size not in working | self.setting.known
            if idle and load.style in ("force", "couple", "cylinder", "cord"):
                fault = f"the mechanism is at a dead centre for {load.size}, which does no work as it moves"
                raise NoSolution(
                    fault, f"No value of {load.size} balances the other loads. Check where it acts."
                )

    def _friction(self, forces: list[Expr]) -> Iterator[Statement]:
        mechanism = self.mechanism
        driving, driven = (
            x if isinstance(x, list) else [x] if x is not None else []
            for x in (mechanism.input, mechanism.output)
        )
        asked = mechanism.efficiency is not None or mechanism.locking is not None
        if asked and len(forces) > 1:
            raise InputError("efficiency and locking need a mechanism with one degree of freedom")
        if self.contacts or mechanism.locking is not None:
            unknown = [x.size for x in self.loads if x.style in ("force", "couple", "cylinder", "cord")]
            drivers = driving or [
                size for size in unknown if size.is_Symbol and size not in self.setting.known
            ]
            driver = drivers[0] if len(drivers) == len(forces) == 1 else None
            yield from friction.locking(self.contacts, forces[0], driver, mechanism.locking)
        if len(forces) == 1:
            yield from friction.one_motion(self.contacts, self.shown)
        for contact in self.contacts:
            if contact.body:
                yield from friction.tells_apart(contact, self.frame)
                yield from friction.normal_force(contact, partial(self._free_body, contact))
        if mechanism.efficiency is not None:
            if not (driving and driven):
                raise InputError(
                    "an efficiency needs 'input' and 'output'", 'Name the loads, like input = "M".'
                )
            yield from friction.efficiency(mechanism.efficiency, self.loads, driving, driven, self.shown)

    def _free_body(self, contact: friction.Contact, values: Values) -> Figure:
        from derive._elements.linkage.picture import free_body

        return free_body(self, contact, values)


def _ranges(mechanism: "Mechanism") -> dict[Symbol, tuple[Expr, Expr] | None]:
    if isinstance(mechanism.coordinates, list):
        ranges: dict[Symbol, tuple[Expr, Expr] | None] = dict.fromkeys(mechanism.coordinates)
    else:
        ranges = {}
        for name, span in mechanism.coordinates.items():
            with located(place=f"{mechanism.place}.coordinates.{name}"):
                ends = span if isinstance(span, list) else [span.low, span.high]
                if len(ends) == 1:
                    raise InputError(
                        "a range has two ends", 'Write it like ["0 deg", "90 deg"], or [] for none.'
                    )
                ranges[Symbol(read_name(name))] = (ends[0], ends[1]) if ends else None
    if not ranges:
        raise InputError("a mechanism needs a coordinate", 'Write coordinates = ["theta"].')
    return ranges
