"""Printing an equation with its picture, reason and working, and nothing twice."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from sympy import Expr

from derive._elements.statements import Equation, Picture, Values
from derive._steps import Line, Step, Text


@dataclass
class Memory:
    """What the earlier parts of one solution have printed."""

    equations: set[tuple[Expr, Expr]] = field(default_factory=set)
    drawings: list[object] = field(default_factory=list)
    paragraphs: list[tuple[Step, ...]] = field(default_factory=list)
    results: dict[tuple[object, ...], str] = field(default_factory=dict)  # with the part that found each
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
        elif not tag:
            return
        if with_line:
            self.add(Line(sides, label=equation.label, tag=tag))

    def is_bare(self, equation: Equation) -> bool:
        """Whether stating it now would print no words."""
        return id(equation) in self._done or not (equation.lead or equation.reason)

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


def _joined(last: Step, step: Step) -> Line | None:
    if not (isinstance(last, Line) and isinstance(step, Line)) or len(step.terms) < 2:
        return None
    if last.tag or last.relations or step.tag or step.relations or step.label:
        return None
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
