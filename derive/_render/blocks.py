"""What a template is handed. Every piece of text in here is already markup of the document's format."""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from markupsafe import Markup


class Row(NamedTuple):
    left: Markup  # of the point of alignment
    right: Markup
    tag: str
    continued: bool  # by the next row


class Picture(NamedTuple):
    markup: Markup
    description: str


class Passage(NamedTuple):
    """A paragraph with the displays that follow it. Each display is a run of aligned rows."""

    lead: Markup
    text: Markup
    displays: tuple[tuple[Row, ...], ...]
    introduces: bool = False  # what follows, so that no page may end with it
    kind: str = "passage"


@dataclass
class Answers:
    """Boxes side by side; or one box of `rows`, or of `words`, where that fills the line."""

    kind: ClassVar[str] = "answers"
    boxes: list[Markup]
    rows: list[Row]
    words: Markup


@dataclass
class Illustrated:
    """A picture, beside its `blocks` or, if they are too wide for that, between them and `before`."""

    kind: ClassVar[str] = "illustrated"
    picture: Picture
    before: "list[Block]"
    blocks: "list[Block]"
    share: float  # of the line that the picture takes when it stands beside; else 0
    rest: float


@dataclass(frozen=True, eq=False)
class Derivation:
    """A law in full. Documents share it, so nothing in it may be changed."""

    kind: ClassVar[str] = "derivation"
    name: Markup
    blocks: "list[Block]"


Block = Passage | Answers | Illustrated | Derivation


class Ask(NamedTuple):
    label: str
    text: Markup


class Part(NamedTuple):
    label: str
    ask: Markup
    blocks: list[Block]


@dataclass
class Page:
    """A question, with its solution if it has `parts`."""

    number: str
    title: Markup
    name: str  # the title as plain text
    statement: list[Markup]  # paragraphs
    asks: list[Ask]
    sketch: Illustrated | None
    givens: list[Markup]
    assumptions: list[Markup]
    preparation: list[Block]
    parts: list[Part]
