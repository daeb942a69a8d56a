"""One document in the making: it knows which laws it has printed and which images it needs."""

import re
from pathlib import Path

from markupsafe import Markup
from sympy import Expr

from derive._errors import InputError, did_you_mean, located
from derive._figure.tikz import tikz
from derive._notation.prose import plain_text
from derive._render.blocks import Ask, Illustrated, Page, Part, Picture
from derive._render.citations import Citations
from derive._render.displays import links_of
from derive._render.flow import LINE, Flow, share_of
from derive._render.images import data_uri, encoded, read_image
from derive._render.moulds import latex_document
from derive._render.options import Options
from derive._render.templating import fill_template, inline_maths
from derive._steps import Figure, Question, Worked
from derive._units.quantity import Quantity

FORMATS = ("pdf", "tex", "html", "md")
_LONGEST_BESIDE_A_SKETCH = 1200  # characters; a longer statement must be free to run over the page


class Composer:
    """The format "pdf" is LaTeX too, with figures that only pdfTeX can set but that it sets quickly."""

    def __init__(self, format: str, options: Options | None = None) -> None:
        if format not in FORMATS:
            raise InputError(f"'{format}' is not a format", did_you_mean(str(format), FORMATS))
        self.format = format
        self.language = "tex" if format == "pdf" else format
        self.options = options or Options()
        self.images: dict[str, bytes] = {}  # files that LaTeX needs beside it
        self.sources: list[Path] = []  # where they came from
        self._links: dict[str, str] = {}  # Markdown keeps its pictures at the end
        self._drawn = False
        self._flow = Flow(self.language, self._picture)
        self._citations = Citations(self.options.brief)

    def prose(self, prose: str) -> Markup:
        return self._flow.prose(prose)

    def maths(self, maths: str | Expr | Quantity) -> Markup:
        return inline_maths(maths, self.language)

    def forget_laws(self) -> None:
        """Let the next solution stand on its own."""
        self._citations = Citations(self.options.brief)

    def question(self, question: Question, number: str = "") -> Page:
        paragraphs = [
            self.prose(text.strip()) for text in re.split(r"\n\s*\n", question.statement) if text.strip()
        ]
        asks = [Ask(label, self.prose(text)) for label, text in question.asks if text]
        title = self.prose(question.title)
        sketch = self._sketch(question) if question.sketch else None
        return Page(number, title, plain_text(question.title), paragraphs, asks, sketch, [], [], [], [])

    def solution(self, worked: Worked, number: str = "") -> Page:
        page = self.question(worked.question, number)
        self._citations.start_problem(number)
        page.givens = [self.maths(" ".join(links_of(line))) for line in worked.givens]
        page.assumptions = [self.prose(assumption) for assumption in worked.assumptions]
        page.preparation = self._flow.blocks(self._citations.placed(worked.preparation))
        page.parts = [
            Part(part.label, self.prose(part.ask), self._flow.blocks(self._citations.placed(part.steps)))
            for part in worked.parts
        ]
        return page

    def fill(self, template: str, **context: object) -> str:
        shared = {
            "paper": self.options.paper,
            "tikz": self._drawn and self.format == "tex",
            "links": [(label, Markup(address)) for address, label in self._links.items()],
        }
        if template == "document.tex" and not self.options.templates:
            return latex_document(shared | context)
        return fill_template(template, self.language, self.options.templates, shared | context)

    def _sketch(self, question: Question) -> Illustrated:
        assert question.sketch
        length = len(question.statement) + sum(len(text) + 50 for _, text in question.asks)
        share, rest = share_of(question.sketch, 0.5 * LINE if length < _LONGEST_BESIDE_A_SKETCH else 0)
        return Illustrated(self._picture(question.sketch), [], [], share, rest)

    def _picture(self, figure: Figure) -> Picture:
        description = plain_text(figure.description)
        if isinstance(figure.content, Path):
            with located(file=str(figure.content)):
                return Picture(self._image(figure.content, description), description)
        self._drawn = True
        if self.format == "pdf":
            from derive._figure.pdf import picture

            return Picture(Markup(picture(figure.content)), description)
        if self.format == "tex":
            return Picture(Markup(tikz(figure.content)), description)
        from derive._figure.svg import svg

        drawing = svg(figure.content, description)
        if self.format == "md":
            return Picture(self._link(encoded("image/svg+xml", drawing.encode())), description)
        return Picture(Markup(drawing), description)

    def _image(self, path: Path, description: str) -> Markup:
        image = read_image(path)
        self.sources.append(path)
        if self.format == "html":
            return Markup('<img src="%s" alt="%s">') % (data_uri(image), description)
        if self.format == "md":
            return self._link(data_uri(image))
        self.images[image.name] = image.data
        return Markup(rf"\includegraphics[width=0.7\linewidth,height=65mm,keepaspectratio]{{{image.name}}}")

    def _link(self, address: str) -> Markup:
        return Markup(self._links.setdefault(address, f"figure-{len(self._links) + 1}"))
