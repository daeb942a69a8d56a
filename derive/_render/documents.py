"""Whole documents of worked solutions, or of questions alone."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from derive._errors import InputError, located
from derive._files import write_file
from derive._render.blocks import Page
from derive._render.composer import FORMATS, Composer
from derive._render.options import Options
from derive._steps import Question, Worked

Item = Worked | Question
_SUFFIXES = {f".{format}": format for format in FORMATS} | {".htm": "html", ".markdown": "md"}


def render(items: Sequence[Item], format: str, options: Options | None = None) -> str:
    """The text of a "tex", "md" or "html" document."""
    return compose(items, Composer(format, options))


def render_pdf(items: Sequence[Item], options: Options | None = None) -> bytes:
    from derive._render.engine import compile_pdf

    composer = Composer("pdf", options)
    return compile_pdf(compose(items, composer), composer.images)


def fragment(item: Item, options: Options | None = None) -> str:
    """HTML with its own style, to stand inside a notebook or another page."""
    composer = Composer("html", options)
    return composer.fill("fragment.html", page=_page(item, "", composer))


def compose(items: Sequence[Item], composer: Composer) -> str:
    if not items:
        raise InputError("there is nothing to put in the document", "Give it a solution or a question.")
    pages = [_page(item, str(n) if len(items) > 1 else "", composer) for n, item in enumerate(items, 1)]
    return composer.fill(f"document.{composer.language}", pages=pages)


def _page(item: Item, number: str, composer: Composer) -> Page:
    return composer.solution(item, number) if isinstance(item, Worked) else composer.question(item, number)


def format_of(path: Path) -> str:
    if format := _SUFFIXES.get(path.suffix.lower()):
        return format
    raise InputError("this name shows no format", "End it with .pdf, .tex, .html or .md.", file=str(path))


def save(
    items: Sequence[Item], path: str | Path, options: Options | None = None, inputs: Iterable[Path] = ()
) -> None:
    """Write the format that the suffix names. A .tex gets its images beside it."""
    path = Path(path)
    composer = Composer(format_of(path), options)
    text = compose(items, composer)
    inputs = [*inputs, *composer.sources]
    if composer.options.templates:
        inputs += Path(composer.options.templates).iterdir()
    if composer.format == "pdf":
        _save_pdf(items, path, composer, text, inputs)
        return
    write_file(path, text, inputs=inputs)
    for name, data in composer.images.items():
        write_file(path.with_name(name), data)


def _save_pdf(items: Sequence[Item], path: Path, composer: Composer, source: str, inputs: list[Path]) -> None:
    from derive._render.engine import NoEngine, compile_pdf

    try:
        with located(file=str(path)):
            write_file(path, compile_pdf(source, composer.images), inputs=inputs)
    except NoEngine as error:
        # The .tex is the next best thing, but nobody asked for it, so it replaces nothing.
        latex = path.with_suffix(".tex")
        if latex.is_file() and latex.read_bytes() != render(items, "tex", composer.options).encode():
            error.cure += f" Or write {latex} with -o and compile it elsewhere."
        else:
            save(items, latex, composer.options, inputs)
            error.cure += f" The LaTeX is in {latex}."
        raise
