"""Lines of maths as aligned rows that stay inside the margin."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from derive._notation.layout import fenced
from derive._notation.printer import tex, tex_with_numbers
from derive._notation.quantities import quantity_tex, unit_tex
from derive._render.breaking import rows_of
from derive._render.maths import NotMaths, read_maths, write_maths
from derive._render.measure import width
from derive._render.tex_text import escape_tex
from derive._steps import Converted, Line, Term, WithNumbers
from derive._units.quantity import Quantity, digits_of

RELATIONS = {"=": "=", "≈": r"\approx", "<": "<", "≤": r"\le", ">": ">", "≥": r"\ge", "≠": r"\ne"}
TAG_ROOM = 3.2  # in ems, as are all widths here
SHORT_SIDE = 4.6  # a left side up to this wide has its equals sign aligned with its neighbours'
_WIDEST_LABEL = 11.0
_INDENT = 1.0
_MOST_KEPT_TOGETHER = 5  # rows, on one page
_SHORT_FRACTION = 1.6
_WITH_DIGITS = (Quantity, WithNumbers, Converted)
# Every digit is as wide as any other, so one variant's measurements serve for all.
_ALL_EIGHTS = bytes.maketrans(b"012345679", b"8" * 9)


class Row(NamedTuple):
    """What stands to the left and to the right of the point of alignment."""

    left: str
    right: str
    tag: str = ""
    continued: bool = False  # by the next row


class Arranged(NamedTuple):
    """A line in rows. Neighbours of one `family` are aligned with each other."""

    family: str
    rows: tuple[Row, ...]
    left: float
    right: float
    comfortable: bool  # nothing had to be cut but the chain itself

    @property
    def height(self) -> float:
        return sum([1.5 + 1.2 * ((r"\frac" in row.right) + (r"\dfrac" in row.right)) for row in self.rows])


def term_tex(term: Term) -> str:
    if not isinstance(term, _WITH_DIGITS):
        return tex(term)
    if isinstance(term, Quantity):
        return quantity_tex(term)
    if isinstance(term, WithNumbers):
        return tex_with_numbers(term.expression, term.values, term.degrees)
    return _conversion_tex(term)


_BY_PI = {
    ("deg", "rad"): (r"\pi\,\text{rad}", r"180^\circ"),
    ("rev", "rad"): (r"2\pi\,\text{rad}", r"1\,\text{rev}"),
    ("rev/s", "rad/s"): (r"2\pi\,\text{rad}", r"1\,\text{rev}"),
    ("rpm", "rad/s"): (r"2\pi\,\text{rad}/\text{s}", r"60\,\text{rpm}"),
    ("rev/min", "rad/s"): (r"2\pi\,\text{rad}/\text{s}", r"60\,\text{rev}/\text{min}"),
}


@lru_cache(maxsize=256)
def _conversion_tex(conversion: Converted) -> str:
    """The quantity times a fraction that equals one."""
    old, new = conversion.quantity.unit, conversion.into.unit
    if (old.text, new.text) in _BY_PI:
        above, below = _BY_PI[old.text, new.text]
    elif (new.text, old.text) in _BY_PI:
        below, above = _BY_PI[new.text, old.text]
    else:
        ratio = old.factor / new.factor
        grows = (len(digits_of(ratio)), ratio < 1) <= (len(digits_of(1 / ratio)), ratio >= 1)
        size = ratio if grows else 1 / ratio
        exact = len(digits_of(size)) <= 8
        figures = None if exact else (conversion.into.figures or 5) + 1
        many = quantity_tex(Quantity(size, new if grows else old, figures))
        above, below = (many, "1" + unit_tex(old.text)) if grows else ("1" + unit_tex(new.text), many)
    return f"({quantity_tex(conversion.quantity)})" + fenced(rf"\frac{{{above}}}{{{below}}}")


def links_of(line: Line) -> tuple[str, ...]:
    """The first term, then each further term after its relation. A term that only repeats is left out."""
    last, *terms = map(term_tex, line.terms)
    links = [last]
    for relation, term in zip(line.relations or "=" * len(terms), terms, strict=True):
        if term != last or relation != "=" or len(links) == 1:
            links.append(f"{RELATIONS[relation]} {term}")
        last = term
    return tuple(links)


@lru_cache(maxsize=1024)
def safe_maths(latex: str, escape: Callable[[str], str] = escape_tex) -> str:
    """Maths from anywhere, for TeX. What cannot be passed on is shown as it was typed."""
    try:
        return write_maths(read_maths(latex), escape)
    except NotMaths:
        return rf"\text{{{escape(latex)}}}"


def _shape(latex: str) -> str:
    return latex.encode(errors="replace").translate(_ALL_EIGHTS).decode()  # much quicker than str.translate


@lru_cache(maxsize=4096)
def width_of(latex: str) -> float:
    return _shape_width(_shape(latex))


@lru_cache(maxsize=8192)
def _shape_width(shape: str) -> float:
    try:
        return width(read_maths(shape))
    except NotMaths:
        return 0.5 * len(shape)


def cut(latex: str, room: float, widest: float, *, times: bool = True) -> list[str]:
    """One expression in rows of at most `room`; see `rows_of`."""
    if width_of(latex) <= room:
        return [latex]
    digits = iter(re.findall("[0-9]", latex))
    rows = _shape_rows(_shape(latex), round(room, 1), round(widest, 1), times)
    return [re.sub("8", lambda _: next(digits), row) for row in rows]


@lru_cache(maxsize=1024)
def _shape_rows(shape: str, room: float, widest: float, times: bool) -> tuple[str, ...]:
    if r"\sqrt[" in shape:
        widest = float("inf")  # opening this root would move its index, and so the order of the digits
    try:
        return tuple(write_maths(row) for row in rows_of(read_maths(shape), room, widest, times=times))
    except NotMaths:
        return (shape,)


def shrunk(latex: str, room: float) -> str:
    """The last resort, for a row that cannot be cut."""
    if width_of(latex) <= room:
        return latex
    return rf"\resizebox{{{room:.1f}em}}{{!}}{{$\displaystyle {latex}$}}"


@lru_cache(maxsize=256)
def with_large_fractions(latex: str) -> str:
    """TeX shrinks a fraction inside another. Only a very short one can bear that."""
    if latex.count(r"\frac") < 2:
        return latex
    for position in _inner_fractions(_shape(latex)):
        latex = f"{latex[: position + 1]}d{latex[position + 1 :]}"
    return latex


@lru_cache(maxsize=1024)
def _inner_fractions(shape: str) -> list[int]:
    """Where the long ones start, from the last to the first."""
    found, outer_end = [], 0
    for match in re.finditer(r"\\frac", shape):
        end = _end_of_group(shape, _end_of_group(shape, match.end()))
        if match.start() >= outer_end:
            outer_end = end
        elif _shape_width(shape[match.start() : end]) > _SHORT_FRACTION:
            found.append(match.start())
    return found[::-1]


def _end_of_group(latex: str, start: int) -> int:
    depth = 0
    for index in range(start, len(latex)):
        depth += (latex[index] == "{") - (latex[index] == "}")
        if not depth:
            return index + 1
    return len(latex)


def must_be_cut(links: Sequence[str], room: float) -> bool:
    """A quick sign that no arrangement of this chain is `comfortable`."""
    return max(map(width_of, map(with_large_fractions, links))) > room - _INDENT


@lru_cache(maxsize=2048)
def arrange(links: tuple[str, ...], room: float, label: str = "", tag: str = "") -> Arranged:
    """A chain, broken at its relations, and further where it must be."""
    room -= TAG_ROOM if tag else 0
    links = tuple(map(with_large_fractions, links))
    widest_link = max(map(width_of, links))
    above: list[Row] = []
    if label and not (width_of(label) <= _WIDEST_LABEL and width_of(label) + widest_link + 3 <= room):
        above = [Row("", row, continued=True) for row in cut(label + r"\colon", room, room)]
        family, left = "flush", ""
    elif label:
        family, left = "labelled", label + r"\colon\quad"
    elif len(links) > 1 and width_of(links[0]) <= SHORT_SIDE:
        family, left, links = "short", links[0], links[1:]
    else:
        family, left = "flush", ""
    room -= width_of(left)
    if not above and (size := sum(map(width_of, links))) <= room and not links[0].startswith("-"):
        right, comfortable = size + (TAG_ROOM if tag else 0), widest_link <= room - _INDENT
        return Arranged(family, (Row(left, " ".join(links), tag),), width_of(left), right, comfortable)
    rights = _packed(links, room, hanging=family != "short")
    if rights[0].startswith("-"):
        rights[0] = "{-}" + rights[0][1:]  # after the & of an alignment, TeX would space it as a subtraction
    together = len(rights) <= _MOST_KEPT_TOGETHER
    rows = [Row("" if i else left, right, "", together) for i, right in enumerate(rights[:-1])]
    rows.append(Row("" if rows else left, rights[-1], tag))
    right = max(map(width_of, [row.right for row in above] + rights)) + (TAG_ROOM if tag else 0)
    comfortable = len(above) < 2 and widest_link <= room - _INDENT and rights[-1] != r"\quad = 0"
    return Arranged(family, (*above, *rows), width_of(left), right, comfortable)


def _packed(links: Sequence[str], room: float, hanging: bool) -> list[str]:
    rows: list[str] = []
    for group in _groups(links, room, _INDENT if hanging else 0):
        text, indent = " ".join(group), r"\quad " if hanging and rows else ""
        if rows and text == "= 0" and width_of(rows[-1]) + width_of(text) <= room:
            rows[-1] += " = 0"
        elif len(group) > 1 or width_of(indent + text) <= room:
            rows.append(indent + text)
        else:
            first, *rest = cut(text, room - 2 * _INDENT, room - 4 * _INDENT)
            rows += [indent + first, *(r"\qquad " + row for row in rest)]
    return rows


def _groups(links: Sequence[str], room: float, indent: float) -> list[list[str]]:
    groups: list[list[str]] = [[]]
    used = 0.0
    for link in links:
        size = width_of(link)
        if groups[-1] and used + size > room:
            groups.append([])
            used = indent
        groups[-1].append(link)
        used += size
    # A lone value looks lost, so it takes the numbers that gave it down with it.
    lone_value = len(groups) > 1 and len(groups[-1]) == 1 and len(groups[-2]) > 1 + bool(indent)
    if lone_value and used + width_of(groups[-2][-1]) <= room:
        groups[-1].insert(0, groups[-2].pop())
    return groups
