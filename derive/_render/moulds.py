"""Variants of a problem share a few page layouts, so Jinja sets each layout once, with holes for the text.

This is right only for a template that prints markup and shares as they are, or asks whether they are empty.
The shipped document.tex does no more than that; in case it is edited, each mould is tried once against Jinja.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import count
from os import urandom
from typing import Any

from markupsafe import Markup

from derive._render.blocks import Answers, Ask, Illustrated, Page, Part, Passage, Picture, Row
from derive._render.templating import fill_template

Layout = tuple[Any, ...]  # a type, then its fields; a field is a layout, a hole or a fixed value

_HOLE = object()
_EDGE = urandom(16).hex()  # of a hole in the output; no text holds it
_SEQUENCES = {list, tuple}
_TUPLES = {*_SEQUENCES, Passage, Row, Picture, Ask, Part}
_RECORDS = {Page, Illustrated, Answers}


@dataclass
class _Mould:
    pieces: list[str]  # the output, with a hole at each odd place
    holes: list[int]  # which text goes into each
    fits: bool | None = None  # not known before its first use

    def filled(self, texts: list[str]) -> str:
        pieces = [*self.pieces]
        pieces[1::2] = [texts[hole] for hole in self.holes]
        return "".join(pieces)


def latex_document(context: Mapping[str, object]) -> str:
    """The same as the shipped document.tex, filled with this context."""
    texts: list[str] = []
    mould = _mould(_layout(list, context.items(), texts))
    if mould.fits:
        return mould.filled(texts)
    document = fill_template("document.tex", "tex", None, context)
    if mould.fits is None:
        mould.fits = mould.filled(texts) == document
    return document


def _layout(kind: type, fields: Iterable[Any], texts: list[str]) -> Layout:
    """What belongs in the holes is added to `texts`."""
    layout: list[Any] = [kind]
    for field in fields:
        kind = type(field)
        if (kind is Markup or kind is float) and field:
            texts.append(field if kind is Markup else str(field))
            layout.append(_HOLE)
        elif kind in _TUPLES:
            layout.append(_layout(kind, field, texts))
        elif kind in _RECORDS:
            layout.append(_layout(kind, vars(field).values(), texts))
        else:
            layout.append(field)
    return tuple(layout)


@lru_cache(maxsize=128)
def _mould(layout: Layout) -> _Mould:
    try:
        pieces = fill_template("document.tex", "tex", None, dict(_with_holes(layout, count()))).split(_EDGE)
        return _Mould(pieces, list(map(int, pieces[1::2])))
    except (TypeError, ValueError):
        return _Mould([], [], fits=False)


def _with_holes(field: Any, numbers: Iterator[int]) -> Any:
    if field is _HOLE:
        return Markup(f"{_EDGE}{next(numbers)}{_EDGE}")
    if not isinstance(field, tuple):
        return field
    kind, *fields = field
    filled = [_with_holes(each, numbers) for each in fields]
    return kind(filled) if kind in _SEQUENCES else kind(*filled)
