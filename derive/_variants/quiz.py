"""Variants as questions for a course system, in no system's format yet."""

import base64
import hashlib
import html
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from derive._notation.prose import plain_text
from derive._render.composer import Composer
from derive._render.options import Options
from derive._units.quantity import Quantity
from derive._variants.sheets import Exam, Option, Progress, Variant

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_PICTURE = re.compile(
    r'<svg\b.*?</svg>|<img src="data:image/(?P<type>\w+);base64,(?P<data>[^"]*)"[^>]*>', re.DOTALL
)
# Course systems drop style sheets and inline drawings, but keep these attributes and image files.
_STYLES = {
    "line": "margin:0.5em 0 0.5em 1.5em",
    "tag": "margin-left:2em",
    "given": "margin-right:0.5em",
    "words": "margin-left:0.6em",
    "answers": "margin:0.6em 0 0.6em 1.5em",
    "answer": "display:inline-block;margin-right:1em;padding:0.4em 0.6em;border:1px solid;font-weight:normal",
    "law": "margin:1em 0;padding-left:1em;border-left:2px solid #9aa7b5",
}


class Html(NamedTuple):
    """Markup whose images are `files`. Each address starts with a NUL, for the folder that holds them."""

    markup: str
    files: dict[str, bytes]

    def within(self, folder: str) -> str:
        return self.markup.replace("\0", folder)


class Blank(NamedTuple):
    """One number to enter, or one choice to make."""

    name: str
    label: str  # HTML: the part and the symbol
    quantity: Quantity
    margin: float
    options: tuple[Option, ...]


@dataclass(frozen=True)
class Item:
    sheet: str
    question: Html
    solution: Html
    blanks: tuple[Blank, ...]  # none where the answers are formulas or words


@dataclass(frozen=True)
class Pool:
    """The variants of one problem, of which a quiz picks one for each student."""

    title: str
    items: tuple[Item, ...]


def pools_of(exam: Exam, options: Options | None, progress: Progress) -> list[Pool]:
    pools = []
    for index, problem in enumerate(exam.problems):
        sheets = exam.sheets if exam.varied[index] else exam.sheets[:1]
        items = []
        for done, sheet in enumerate(sheets, start=1):
            items.append(_item(exam, sheet.student.sheet, sheet.variants[index], Composer("html", options)))
            progress(f"Exporting {problem.id}", done, len(sheets))
        pools.append(Pool(f"{index + 1} {plain_text(problem.title)}", tuple(items)))
    return pools


def unmarked(exam: Exam) -> list[str]:
    """A warning for each problem with answers that a course system cannot mark."""
    warnings = []
    for problem, variant in zip(exam.problems, exam.sheets[0].variants, strict=True):
        answers = variant.solution.answers
        if not any(answer.quantities for answer in answers.values()):
            warnings.append(f"{problem.id} has no numbers to mark, so it is exported as an essay question.")
        elif names := [name for name, answer in answers.items() if not answer.quantities]:
            warnings.append(f"{problem.id}: the export marks numbers only, and so not {', '.join(names)}.")
    return warnings


def option_text(option: Option) -> str:
    return ", ".join(map(unit_signs, (quantity.text for quantity in option.quantities)))


def unit_signs(text: str) -> str:
    return text.replace("*", "·").replace(" deg", "°").replace("^2", "²")


def add(parent: Element, tag: str, text: object = None, **attributes: str) -> Element:
    element = SubElement(parent, tag, attributes)
    element.text = None if text is None else str(text)
    return element


def xml_bytes(root: Element) -> bytes:
    indent(root)
    text = _NOT_IN_XML.sub("", tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'.encode()


def _item(exam: Exam, sheet: str, variant: Variant, composer: Composer) -> Item:
    question = _portable(composer.fill("quiz.html", page=composer.question(variant.question), solved=False))
    solution = _portable(
        composer.fill("quiz.html", page=composer.solution(variant.solution.worked), solved=True)
    )
    return Item(sheet, question, solution, tuple(_blanks(exam, variant, composer)))


def _blanks(exam: Exam, variant: Variant, composer: Composer) -> Iterator[Blank]:
    for name, answer in variant.solution.answers.items():
        label = (f"({answer.part}) " if answer.part else "") + str(composer.maths(answer.symbol))
        options = variant.options.get(name, ())
        roots = sorted(answer.quantities, key=lambda quantity: quantity.si)[: 1 if options else None]
        for number, quantity in enumerate(roots, start=1):
            which = f" (value {number} of {len(roots)}, from the smallest)" if len(roots) > 1 else ""
            suffix = f" #{number}" if which else ""
            yield Blank(name + suffix, label + which, quantity, exam.margin(answer, quantity), options)


def _portable(markup: str) -> Html:
    files = {}

    def linked(picture: re.Match[str]) -> str:
        data = base64.b64decode(picture["data"]) if picture["type"] else picture[0].encode()
        name = f"figure-{hashlib.sha256(data).hexdigest()[:12]}.{picture['type'] or 'svg'}"
        files[name] = data
        described = re.search('(?:alt|aria-label)="([^"]*)"', picture[0])
        alt = html.escape(html.unescape(described[1])) if described else ""
        return f'<img src="\0{name}" alt="{alt}" style="max-width:100%">'

    markup = _PICTURE.sub(linked, _NOT_IN_XML.sub("", markup))
    markup = re.sub(
        r' class="([\w ]+)"', lambda m: f' style="{_STYLES[m[1]]}"' if m[1] in _STYLES else "", markup
    )
    return Html(re.sub(r"<(/?)figure>", r"<\1div>", markup), files)
