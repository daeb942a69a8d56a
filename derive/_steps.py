"""A derivation as data. Steps know no output format.

Prose is plain text in which `$...$` holds LaTeX maths. It may come from a stranger's file.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypeAlias

from sympy import Expr, Symbol

from derive._units.quantity import Quantity

if TYPE_CHECKING:
    from derive._figure.scene import Scene

Relation = Literal["=", "≈", "<", "≤", ">", "≥", "≠"]


@dataclass(frozen=True)
class WithNumbers:
    """An expression with values in place of those symbols that have one.

    An angle's value is in radians. Inside sin, cos and tan it prints as its entry in `degrees`.
    """

    expression: Expr
    values: Mapping[Symbol, Quantity]
    degrees: Mapping[Symbol, Quantity]


@dataclass(frozen=True)
class Converted:
    """A quantity times the factor that changes its unit: 210° (π rad / 180°)."""

    quantity: Quantity
    into: Quantity


Term: TypeAlias = Expr | WithNumbers | Converted | Quantity


@dataclass(frozen=True)
class Line:
    """Displayed maths: terms joined by `relations`, or else by equals signs."""

    terms: tuple[Term, ...]
    relations: tuple[Relation, ...] = ()
    label: str = ""  # LaTeX that stands before a colon: \sum M_B = 0
    tag: str = ""  # the equation's number, without brackets


@dataclass(frozen=True)
class Text:
    """Prose, after a bold run-in heading if `lead` gives one."""

    prose: str
    lead: str = ""


@dataclass(frozen=True)
class Boxed:
    """An answer: a line, prose (a direction, a verdict in words), or both."""

    line: Line | None
    prose: str = ""


@dataclass(frozen=True)
class Figure:
    """A drawing or a user's image. In a run of steps it belongs with the text and lines after it."""

    content: "Scene | Path"
    description: str  # for readers who cannot see it


@dataclass(frozen=True, eq=False)
class Law:
    """A derivation that a document prints in full once and cites afterwards, by its `name`."""

    name: str  # "the flat-belt law"
    steps: "tuple[Step, ...]"
    result: Line
    rests_on: "tuple[Law, ...]" = ()  # to be derived first


Step = Line | Text | Boxed | Figure | Law


def chain(*terms: Term, label: str = "") -> Line:
    """a = b = c."""
    return Line(terms, label=label)


@dataclass(frozen=True)
class Question:
    """What a student is handed. It gives no answer away."""

    title: str
    statement: str
    asks: tuple[tuple[str, str], ...]  # each part's label ("a", or "" for a lone part) and prose
    sketch: Figure | None


@dataclass(frozen=True)
class WorkedPart:
    label: str
    ask: str
    steps: tuple[Step, ...]


@dataclass(frozen=True)
class Worked:
    """One whole worked solution."""

    question: Question
    givens: tuple[Line, ...]  # r = 140 mm, or a lone symbol
    assumptions: tuple[str, ...]
    preparation: tuple[Step, ...]  # conversions of units that all parts use
    parts: tuple[WorkedPart, ...]
