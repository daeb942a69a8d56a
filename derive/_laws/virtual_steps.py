"""The principle of virtual work, written out: positions, displacements, and δU = 0 term by term."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from sympy import Expr, Symbol

from derive._algebra.numeric import symbols_of
from derive._laws.balance import signed, total
from derive._laws.plane import ZERO
from derive._laws.virtual import Gradient, Kinematics, Relation
from derive._notation.nodes import Factors, Terms, plain, variation
from derive._notation.printer import tex
from derive._steps import Line, Step, Text, chain


@dataclass(frozen=True)
class Work:
    """A load's virtual work: sign × size × δ(through). `why` explains the sign."""

    size: Expr
    sign: int
    through: Symbol
    why: str

    @property
    def term(self) -> Expr:
        return signed(self.sign, self.size, variation(self.through))


def listed(items: Iterable[str]) -> str:
    """a, b and c."""
    *first, last = items
    return f"{', '.join(first)} and {last}" if first else last


def maths(*expressions: Expr) -> str:
    return listed(f"${tex(expression)}$" for expression in expressions)


def changes(gradient: Gradient) -> Expr:
    """Σ coefficient × δ."""
    return total(_times(slope, variation(symbol)) for symbol, slope in gradient.items() if slope != 0)


def _times(coefficient: Expr, small: Symbol) -> Expr:
    return signed(1, coefficient, small) if coefficient.is_Add else coefficient * small


class Displacements:
    """The steps that lead to each δ. A step is made once, so that a page prints it once."""

    def __init__(self, motion: Kinematics) -> None:
        self.motion = motion
        self._made: dict[Step, Step] = {}
        self._rates: dict[Symbol, dict[Symbol, Expr]] = {}

    def once(self, steps: Iterable[Step]) -> tuple[Step, ...]:
        return tuple(dict.fromkeys(self._made.setdefault(step, step) for step in steps))

    def needed(self, symbols: Iterable[Symbol]) -> list[Symbol]:
        """These and all that their δ's rest on, each after its own foundations."""
        order: dict[Symbol, None] = {}
        seen = set(self.motion.independent)

        def visit(symbol: Symbol) -> None:
            if symbol not in seen:
                seen.add(symbol)
                for relation in self._relations(symbol):
                    for other in relation.gradient:
                        visit(other)
                order[symbol] = None

        for symbol in symbols:
            visit(symbol)
        return list(order)

    def _relations(self, symbol: Symbol) -> list[Relation]:
        relations = self.motion.relations
        return [relations[symbol]] if symbol in relations else self.motion.constraints

    def positions(self, symbols: Iterable[Symbol]) -> tuple[Step, ...]:
        """The short formulas among those needed."""
        motion = self.motion
        short = (s for s in self.needed(symbols) if s in motion.formulas and s not in motion.kept)
        return self.once(chain(symbol, motion.thawed(motion.formulas[symbol])) for symbol in short)

    def steps(self, symbols: Iterable[Symbol]) -> tuple[Step, ...]:
        """Each δ in terms of the independent ones."""
        groups = [list(self._differentiated(symbol)) for symbol in self.needed(symbols)]
        groups.sort(key=lambda group: not self._is_direct(group))  # or it would trail under another's words
        return self.once(step for group in groups for step in group)

    def _is_direct(self, group: Sequence[Step]) -> bool:
        return len(group) == 1 and isinstance(group[0], Line) and len(group[0].terms) == 2

    def rates(self, symbol: Symbol) -> dict[Symbol, Expr]:
        """The coefficient of each independent δ in δ(symbol), at this instant."""
        motion = self.motion
        if symbol not in self._rates:
            self._rates[symbol] = {q: motion.now(motion.rate(symbol, q)) for q in motion.independent}
        return self._rates[symbol]

    def _differentiated(self, symbol: Symbol) -> Iterator[Step]:
        result = changes(self.rates(symbol))
        relation = self.motion.relations.get(symbol)
        if relation is None or (relation.sides and relation.sides[0] != symbol):
            for tie in self._relations(symbol):
                yield from self._implicit(tie)
            yield chain(variation(symbol), result)
            return
        if relation.why:
            yield Text(relation.why)
        direct = changes({s: self.motion.now(-g) for s, g in relation.gradient.items() if s != symbol})
        yield chain(variation(symbol), *dict.fromkeys((direct, result)))

    def _implicit(self, tie: Relation) -> Iterator[Step]:
        motion = self.motion
        left, right = tie.gradient, {}
        if not tie.sides:
            yield Text(tie.why)
        else:
            yield Text(f"{tie.why} Vary both sides:")
            yield Line(tuple(map(motion.thawed, tie.sides)), ("=",))
            left, right = map(motion.gradient, tie.sides)
        general = chain(*(changes({s: motion.thawed(g) for s, g in side.items()}) for side in (left, right)))
        yield general
        present = chain(*(changes({s: motion.now(g) for s, g in side.items()}) for side in (left, right)))
        if present != general:
            used = symbols_of(changes(tie.gradient))
            facts = [f"${tex(s)} = {tex(value)}$" for s, value in motion.instant.items() if s in used]
            yield Text(f"At this instant {listed(facts)}, so" if facts else "At this instant")
            yield present

    def generalised(self, works: Sequence[Work], coordinate: Symbol) -> Expr:
        """The coefficient of one independent δ in δU."""
        rates = ((work, self.rates(work.through)[coordinate]) for work in works)
        return total(_product(work.sign, work.size, rate) for work, rate in rates if rate != 0)

    def principle(self, works: Sequence[Work]) -> tuple[Step, ...]:
        """δU = 0, up to the point where the δ's drop out."""
        smalls = [variation(q) for q in self.motion.independent]
        lines = [chain(total(work.term for work in works), ZERO, label=r"\delta U = 0")]
        if any(work.through not in self.motion.independent for work in works):
            terms = self._gathered(works) if len(smalls) > 1 else self._substituted(works)
            lines.append(chain(total(terms), ZERO))
        if len(smalls) == 1:
            ending = f"The common factor {maths(*smalls)} is not zero, so it cancels:"
        else:
            ending = f"{maths(*smalls)} are independent, so the coefficient of each must vanish:"
        return self.once(
            (Text(" ".join(dict.fromkeys(w.why for w in works)), "Virtual work"), *lines, Text(ending))
        )

    def _substituted(self, works: Sequence[Work]) -> Iterator[Expr]:
        for work in works:
            if (change := changes(self.rates(work.through))) != 0:
                yield signed(work.sign, work.size, Terms(change) if isinstance(change, Factors) else change)

    def _gathered(self, works: Sequence[Work]) -> Iterator[Expr]:
        for coordinate in self.motion.independent:
            if (coefficient := self.generalised(works, coordinate)) != 0:
                yield Factors(coefficient, variation(coordinate))

    def line_of(self, name: Symbol, works: Sequence[Work], sign: int) -> Line:
        """δU of some of the loads, down to the independent δ's."""
        turned = [Work(work.size, sign * work.sign, work.through, "") for work in works]
        forms = (total(work.term for work in turned), total(self._gathered(turned)))
        return chain(variation(name), *dict.fromkeys(forms))


def _product(sign: int, size: Expr, rate: Expr) -> Expr:
    if rate.is_Add or plain(size).is_Add:
        return signed(sign, size, rate)
    return sign * plain(size) * rate
