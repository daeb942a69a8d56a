"""Each load's virtual work and potential energy, and the forces that it puts on the points."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

import sympy
from sympy import Expr, Symbol, pi

from derive._elements.base import weight_of
from derive._elements.linkage import fields
from derive._elements.linkage.fields import only_one
from derive._elements.linkage.frame import Frame, spelt, subscript, summed
from derive._elements.statements import Condition, Equation, Sense, Statement, Variable
from derive._errors import InputError, did_you_mean
from derive._laws.balance import signed
from derive._laws.plane import ZERO, Vector, neat
from derive._laws.virtual import inside_out
from derive._laws.virtual_steps import Work
from derive._notation.formula import read_name
from derive._notation.nodes import Factors, plain, variation
from derive._notation.printer import tex
from derive._units import kinds

Style = Literal["force", "weight", "couple", "spring", "torsion", "cylinder", "cord", "friction"]

DEAD_CENTRE = "a dead centre: here the unknown load does no work, so no value of it balances the others"
_WORDS = {(1, 0): "to the right", (-1, 0): "to the left", (0, 1): "upward", (0, -1): "downward"}


@dataclass(eq=False)
class Applied:
    """One load. A positive `size` acts on `points[0]` along `direction`, or turns in the sense `turn`."""

    style: Style
    size: Expr
    points: tuple[str, ...]
    direction: Vector | None = None
    turn: int = 0
    work: Work | None = None
    stored: Expr | None = None  # a spring's energy
    stretching: str = ""  # how a spring's deflection follows from its relaxed state
    label: Expr | None = None  # in the set-up, where that is not its size
    drum: tuple[Expr, tuple[str, str]] | None = None  # radius, and a line on the drum
    statements: list[Statement] = field(default_factory=list)


def heading(direction: Vector) -> str:
    """ "upward", or nothing for a slanting direction."""
    return next((words for (x, y), words in _WORDS.items() if direction.x == x and direction.y == y), "")


class Loading:
    """Turns the tables of loads into what they do."""

    def __init__(self, frame: Frame) -> None:
        self.frame, self.motion = frame, frame.motion

    def force(self, load: fields.PointForce) -> Applied:
        frame, at = self.frame, self.frame.point(load.at)
        key = only_one(load, "direction", "along", "square_to")
        words: tuple[str, ...]
        if load.direction is not None:
            unit = Vector.polar(1, load.direction)
            words = (
                heading(unit) or "in the direction shown",
                heading(unit * -1) or "opposite to the direction shown",
            )
        else:
            start, end = frame.pair(getattr(load, key))
            unit = frame.unit(start, end).turned(ZERO if key == "along" else pi / 2)
            words = tuple(
                f"in the direction from {spelt(a)} to {spelt(b)}" for a, b in ((start, end), (end, start))
            )
            if key == "square_to":
                words = (
                    f"square to {spelt(*sorted((start, end)))}, as shown",
                    "opposite to the direction shown",
                )
        applied = Applied("force", load.force, (at,), unit, statements=_sense(load.force, *words))
        if load.drum is not None:
            return self._wound(applied, load.drum, unit)
        applied.work = self.travelling(load.force, f"${tex(load.force)}$", at, unit)
        return applied

    def travelling(self, size: Expr, subject: str, at: str, unit: Vector) -> Work | None:
        """The work of a force at a point: its size times the point's displacement along it."""
        frame, acts = self.frame, f"{subject} acts {heading(unit)}".strip()
        if heading(unit):
            axis = "x" if unit.y == 0 else "y"
            if not self.motion.moving(getattr(frame.points[at], axis)):
                return None
            sign, symbol = frame.axis(at, axis)
            return _work(size, sign * int(getattr(unit, axis)), symbol, acts)
        moving = dict.fromkeys(symbol for part in frame.points[at] for symbol in self.motion.moving(part))
        slopes = {s: neat(unit.dot(Vector(*(part.diff(s) for part in frame.points[at])))) for s in moving}
        if not any(map(self.motion.moving, slopes.values())):
            travel = sympy.Add(*(slope * symbol for symbol, slope in slopes.items()))
            if travel == 0:
                return None
            sign, symbol = frame.measure(travel, kinds.LENGTH, f"s_{at}", at)
            if symbol not in moving:
                frame.asides[symbol] = (
                    f"${tex(symbol)}$ is the distance that {spelt(at)} travels along {subject}."
                )
        else:
            sign, symbol = 1, frame.fresh(f"s_{at}")
            why = f"The displacement of {spelt(at)} along {subject} is"
            self.motion.define_change(symbol, summed(tuple(frame.changes(at, unit))), why)
            frame.record(symbol, kinds.LENGTH, at)
        return _work(size, sign, symbol, acts)

    def _wound(self, applied: Applied, drum: fields.Wound, unit: Vector) -> Applied:
        frame, (centre,), line = self.frame, applied.points, self.frame.pair(drum.on)
        if any(map(self.motion.moving, unit)):
            raise InputError("a cord that leaves a drum must keep its direction")
        applied.turn, applied.drum = _turn(drum.sense), (drum.radius, line)
        sign, angle = frame.rotation(*line)
        travel = unit.dot(frame.points[centre]) + applied.turn * sign * drum.radius * angle
        start = travel.xreplace(dict.fromkeys(self.motion.moving(travel), ZERO))
        travel -= 0 if start.has(sympy.zoo, sympy.nan) else start
        name = f"s_{applied.size.name.replace('_', '')}" if applied.size.is_Symbol else f"s_{centre}"
        sign, symbol = frame.measure(neat(travel), kinds.LENGTH, name, centre)
        frame.asides[symbol] = (
            f"The end of the cord travels as far as the centre {spelt(centre)} does, and by the length that "
            f"unwinds as well; ${tex(symbol)}$ measures this travel."
        )
        applied.work = _work(applied.size, sign, symbol, f"${tex(applied.size)}$ acts")
        return applied

    def weight(self, load: fields.Weight) -> Applied:
        size = load.weight if only_one(load, "weight", "mass") == "weight" else weight_of(load.mass)
        points = self.frame.split(load.at, 1, 2)
        at = points[0] if len(points) == 1 else self._middle(points[0], points[1])
        down = Vector(ZERO, -sympy.S.One)
        subject = f"The weight ${tex(size)}$" + (f" of {spelt(*points)}" if len(points) == 2 else "")
        work = self.travelling(size, subject, at, down)
        if work and work.sign < 0 and work.through.name.startswith("y_"):
            work = replace(work, why="Weight acts downward, against $\\delta y$: its term is negative.")
        return Applied("weight", size, (at,), down, work=work, label=load.mass)

    def _middle(self, start: str, end: str) -> str:
        frame = self.frame
        name = f"G_{subscript(start, end)}"
        frame.points[name] = ((frame.points[start] + frame.points[end]) * sympy.S.Half).multiplied_out()
        frame.carried[name] = start, end
        return name

    def couple(self, load: fields.Moment) -> Applied:
        ends, turn = self.frame.pair(load.on), _turn(load.sense)
        words = (load.sense, "clockwise" if turn > 0 else "counterclockwise")
        applied = Applied("couple", load.couple, ends, turn=turn, statements=_sense(load.couple, *words))
        if any(map(self.motion.moving, self.frame.line(*ends))):
            sign, symbol = self.frame.rotation(*ends)
            acts = f"${tex(load.couple)}$ acts {load.sense}"
            applied.work = _work(load.couple, sign * turn, symbol, acts)
        return applied

    def member(self, load: fields.Member) -> Applied:
        key, (start, end) = only_one(load, "push", "pull", "cord"), self.frame.pair(load.between)
        size, sign = getattr(load, key), 1 if key == "push" else -1
        length = self.frame.length(start, end)
        noun = "cord" if key == "cord" else "cylinder"
        does = "push" if sign > 0 else "pull"
        direction = self.frame.line(start, end) * (-sign / length)
        applied = Applied("cord" if key == "cord" else "cylinder", size, (start, end), direction)
        applied.work = _work(size, sign, length, f"The {noun}'s {does} ${tex(size)}$ acts")
        if key == "cord":
            slack = f"the cord {spelt(start, end)} would have to push, so it goes slack"
            applied.statements = [Condition(size, ZERO, slack)]
        else:
            applied.statements = _sense(size, *("the cylinder pushes", "the cylinder pulls")[::sign])
        return applied

    def spring(self, load: fields.Spring) -> Applied:
        frame = self.frame
        if only_one(load, "between", "at") == "between":
            if load.direction is not None:
                raise InputError("a spring between two points takes its direction from them")
            points: tuple[str, ...] = frame.pair(load.between or "")
            through = frame.length(points[0], points[1])
            sign, direction = 1, frame.line(points[0], points[1]) * (1 / through)
        else:
            if load.direction is None or load.relaxed is None or self.motion.moving(load.direction):
                raise InputError(
                    "a spring at one point needs 'relaxed', and the fixed 'direction' of its anchor"
                )
            points, direction = (frame.point(load.at or ""),), Vector.polar(1, load.direction)
            pulled = self.travelling(ZERO, "the spring", points[0], direction)
            if pulled is None:
                raise InputError(f"{points[0]} does not move along this spring")
            sign, through = -pulled.sign, pulled.through
        free = (
            load.free
            if only_one(load, "free", "relaxed") == "free"
            else self._when(through, load.relaxed or {})
        )
        tension = load.tension or frame.fresh("F_s", f"F_{subscript(*points)}")
        stretch = neat(sign * (self.motion.opened(through) - free))
        if load.relaxed is None:
            reason = f"The spring's free length is ${tex(free)}$."
        else:
            where = " and ".join(
                f"${tex(Symbol(read_name(q)))}$ is ${tex(at)}$" for q, at in load.relaxed.items()
            )
            reason = f"The spring is relaxed when {where}, and then ${tex(through)}$ is ${tex(free)}$."
        work = _work(tension, -sign, through, f"The spring's tension ${tex(tension)}$ acts")
        applied = Applied("spring", tension, points, direction, work=work)
        applied.stretching = reason
        self._elastic(applied, load.spring, stretch, f"{reason} Its tension is the rate times the stretch:")
        applied.statements += [Variable(tension, kinds.FORCE), Sense(tension, "tension", "compression")]
        return applied

    def torsion(self, load: fields.TorsionSpring) -> Applied:
        at = self.frame.point(load.at)
        moment = load.moment or self.frame.fresh(f"M_{at}")
        if not self.motion.moving(load.angle):
            raise InputError(
                "the spring's angle never changes", "Write it in the coordinates or a named angle."
            )
        sign, through = self.frame.measure(load.angle, kinds.ANGLE, f"phi_{at}", at)
        work = _work(moment, -sign, through, f"The spring's couple ${tex(moment)}$ acts")
        applied = Applied("torsion", moment, (at,), work=work)
        reason = f"The couple at {spelt(at)} is the rate times the angle of twist:"
        self._elastic(applied, load.torsion, load.angle - load.free, reason)
        applied.statements.append(Variable(moment, kinds.MOMENT))
        return applied

    def _elastic(self, applied: Applied, rate: Expr, stretch: Expr, reason: str) -> None:
        applied.label, applied.stored = rate, rate * stretch**2 / 2
        force = rate * self.motion.now(stretch)
        applied.statements.append(Equation(applied.size, force, "Spring", reason))

    def _when(self, symbol: Symbol, position: Mapping[str, Expr]) -> Expr:
        """A quantity's value with the coordinates set so."""
        values = {Symbol(read_name(name)): value for name, value in position.items()}
        for name in values:
            if name not in self.motion.ranges:
                cure = did_you_mean(name.name, map(str, self.motion.ranges))
                raise InputError(f"'{name}' in 'relaxed' is not a coordinate", cure)
        formula = self.motion.opened(symbol, fully=True)
        if missing := [q.name for q in self.motion.moving(formula) if q not in values]:
            raise InputError(f"'relaxed' must also give {', '.join(missing)}")
        return neat(inside_out(formula.xreplace(values)))


def _turn(sense: str) -> int:
    return 1 if sense == "counterclockwise" else -1


def _sense(size: Expr, *words: str) -> list[Statement]:
    return [Sense(size, words[0], words[1])] if size.is_Symbol else []


def _work(size: Expr, sign: int, symbol: Symbol, acts: str) -> Work:
    small, pause = f"${tex(variation(symbol))}$", " " if acts.endswith("acts") else ", "
    ending = (
        f"in the sense of {small}: its term is positive"
        if sign > 0
        else f"against {small}: its term is negative"
    )
    return Work(size, sign, symbol, f"{acts}{pause}{ending}.")


def potential(applied: Applied, frame: Frame) -> Expr | None:
    """Its term of V. A constant load loses energy as it does work."""
    if applied.stored is not None or applied.work is None:
        return applied.stored
    work, motion = applied.work, frame.motion
    follows = work.through in motion.relations and work.through not in motion.formulas
    if applied.style == "friction" or follows or motion.moving(plain(work.size)):
        what = (
            "friction" if applied.style == "friction" else "a load that turns or changes with the mechanism"
        )
        raise InputError(f"{what} has no potential energy", 'Use method = "work".')
    return signed(-work.sign, Factors(work.size) if work.size.is_Mul else work.size, work.through)
