"""Printing an equation with its picture, reason and working, and nothing twice."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from sympy import Expr, Symbol

from derive._elements.statements import Equation, Picture, Values
from derive._steps import Boxed, Line, Step, Term, Text, chain
from derive._units.quantity import Quantity


@dataclass
class Memory:
    """What the earlier parts of one solution have printed."""

    equations: set[tuple[Expr, Expr]] = field(default_factory=set)
    drawings: list[object] = field(default_factory=list)
    paragraphs: list[tuple[Step, ...]] = field(default_factory=list)
    results: dict[tuple[object, ...], dict[Symbol, str]] = field(default_factory=dict)  # and in which part
    tags: int = 0

    def next_tag(self) -> str:
        self.tags += 1
        return str(self.tags)


class Sheet:
    """The steps of one run."""

    def __init__(self, memory: Memory) -> None:
        self.memory = memory
        self.steps: list[Step] = []
        self.lead = ""  # the run-in heading in force
        self._earlier_drawings = set(map(id, memory.drawings))
        self._earlier_paragraphs = list(memory.paragraphs)
        self._done: set[int] = set()

    def add(self, *steps: Step) -> None:
        """A line that only carries the last one on is joined to it."""
        for step in steps:
            if self.steps and (joined := _joined(self.steps[-1], step)):
                self.steps[-1] = joined
            else:
                self.steps.append(step)

    def under(self, heading: Text, line: Line) -> None:
        """One heading serves for all the lines that follow it."""
        last = next((step for step in reversed(self.steps) if not isinstance(step, Line)), None)
        self.add(*[heading] * (last != heading), line)

    def carry_on(self, names: Sequence[Term], terms: Sequence[Term]) -> None:
        """Put an answer's name and its last terms on the line that found it, if there is one."""
        *alias, symbol = names
        for index, line in reversed(list(enumerate(self.steps))):
            if isinstance(line, Line) and line.terms[0] == symbol and not line.relations:
                if line.tag or (alias and line.label):
                    break
                kept = line.terms[:-1] if _restates(terms[0], line.terms[-1]) else line.terms
                self.steps[index] = Line((*alias, *kept, *terms), label=line.label)
                return
        self.add(chain(*names, *terms))

    def box(self, answers: Sequence[Boxed]) -> None:
        """A last line that says no more than the one box gives way to it."""
        last, line = self.steps[-1] if self.steps else None, answers[0].line if len(answers) == 1 else None
        if line and isinstance(last, Line) and not (last.label or last.tag or last.relations):
            said = [term for term in last.terms[1:] if not isinstance(term, Symbol)]
            if (last.terms[0], *said) == line.terms and last.terms[-1] == line.terms[-1]:
                self.steps.pop()
        self.steps += answers

    def say(self, prose: str, lead: str = "") -> None:
        """A heading that is still in force is not repeated."""
        if prose or (lead and lead != self.lead):
            self.add(Text(prose, lead if lead != self.lead else ""))
        self.lead = lead

    def state(self, equation: Equation, values: Values, with_line: bool = True, tag: str = "") -> None:
        sides = (equation.left, equation.right)
        if self._is_first(equation):
            self.draw(equation.picture, values)
            self.say(equation.reason, equation.lead)
            if equation.law and sides not in self.memory.equations and self._is_first(equation.law):
                self.add(equation.law)
            self.memory.equations.add(sides)
            self.add_new(step for step in equation.working if self._is_first(step))
            if equation.working and not any(isinstance(step, Text) for step in self.steps):
                self.say("As before,")
        elif not tag:
            return
        if with_line:
            self.add(Line(sides, label=equation.label, tag=tag))

    def is_bare(self, equation: Equation) -> bool:
        """Whether stating it now would print no words."""
        has_words = equation.lead or equation.reason or any(isinstance(s, Text) for s in equation.working)
        return id(equation) in self._done or not has_words

    def ends_with_a_value(self) -> bool:
        last = self.steps[-1] if self.steps else None
        return isinstance(last, Line) and all(isinstance(term, Quantity) for term in last.terms[1:])

    def draw(self, picture: Picture | None, values: Values) -> None:
        # A bound method is a new object each time that it is looked up.
        if picture is None or not self._is_first(getattr(picture, "__self__", picture)):
            return
        figure = picture(values)
        if id(figure.content) not in self._earlier_drawings:
            self.memory.drawings.append(figure.content)
            self.add(figure)
            self.lead = ""

    def add_new(self, steps: Iterable[Step]) -> None:
        """Leave out each paragraph that an earlier part printed."""
        for paragraph in _paragraphs(steps):
            if len(paragraph) == 1 or paragraph not in self._earlier_paragraphs:
                self.memory.paragraphs.append(paragraph)
                self.add(*paragraph)

    def _is_first(self, thing: object) -> bool:
        is_first = id(thing) not in self._done
        self._done.add(id(thing))
        return is_first


def _restates(term: Term, other: Term) -> bool:
    if isinstance(term, Quantity) and isinstance(other, Quantity):
        return term.unit == other.unit
    return bool(term == other)


def _joined(last: Step, step: Step) -> Line | None:
    if not (isinstance(last, Line) and isinstance(step, Line)) or len(step.terms) < 2:
        return None
    if last.tag or last.relations or step.tag or step.relations or step.label:
        return None
    if last.terms[0] == step.terms[0] and isinstance(step.terms[0], Symbol) and not last.label:
        return Line((*last.terms, *step.terms[1 + (last.terms[-1] == step.terms[1]) :]))
    if (last.terms[0], last.terms[-1]) != step.terms[:2]:
        return None
    return Line((*last.terms, *step.terms[2:]), label=last.label)


def _paragraphs(steps: Iterable[Step]) -> Iterator[tuple[Step, ...]]:
    """Each text with the lines that follow it."""
    paragraph: list[Step] = []
    for step in steps:
        if paragraph and not isinstance(step, Line):
            yield tuple(paragraph)
            paragraph = []
        paragraph.append(step)
    if paragraph:
        yield tuple(paragraph)
