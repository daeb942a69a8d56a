"""A paragraph and the maths under it: which lines share a row, and which are aligned with each other."""

from collections.abc import Sequence
from functools import lru_cache

from markupsafe import Markup

from derive._render.blocks import Passage, Row
from derive._render.chains import Chain
from derive._render.displays import (
    SHORT_SIDE,
    TAG_ROOM,
    Arranged,
    arrange,
    cut,
    shrunk,
    width_of,
    with_large_fractions,
)
from derive._render.listing import in_listing_order, listed
from derive._render.markup import prose_markup
from derive._render.mathml import mathml

_ON_A_PHONE, _SHORT_LINE = 17.0, 14.0  # ems
_EMPTY = Markup()


def passage(
    lead: str, text: str, chains: tuple[Chain, ...], room: float, language: str, compact: bool
) -> Passage:
    """With `compact`, short lines share a row."""
    lead += "." if lead and not lead.endswith((".", ":", "?")) else ""
    shared = len(chains) > 1 and _share_rows(chains, room, compact) and _along_rows(chains, room, language)
    displays = (shared,) if shared else _displays(chains, room, language)
    return Passage(prose_markup(lead, language), prose_markup(text, language), displays)


# One with no numbers in it serves every variant.
shared_passage = lru_cache(maxsize=1024)(passage)


def rows_in(arranged: Arranged, room: float, language: str) -> list[Row]:
    too_wide = language == "tex" and arranged.left + arranged.right > room
    room -= arranged.left + (TAG_ROOM if arranged.rows[-1].tag else 0)
    return [
        Row(Markup(left), Markup(shrunk(right, room) if too_wide else right), tag, continued)
        for left, right, tag, continued in arranged.rows
    ]


def web_maths(*links: str) -> Markup:
    """Pieces between which a browser may wrap. One too wide for a phone says how wide, and shrinks there."""
    markup = ""
    for link in links:
        for index, piece in enumerate(cut(with_large_fractions(link), _ON_A_PHONE, 30.0, times=False)):
            maths = mathml("{}" + piece if index and piece[0] in "+-" else piece, display=True)
            if (size := width_of(piece)) > _ON_A_PHONE:
                maths = maths.replace("<math", f'<math class="wide" style="--ems: {size:.1f}"', 1)
            markup += maths
    return Markup(markup)


def _displays(chains: Sequence[Chain], room: float, language: str) -> tuple[tuple[Row, ...], ...]:
    if language == "html":
        return (tuple(map(_web_row, chains)),) if chains else ()
    runs: list[list[Arranged]] = []
    for chain in chains:
        arranged = arrange(chain.links, room, chain.safe_label, chain.tag)
        if runs and _aligns(runs[-1], arranged, room, language):
            runs[-1].append(arranged)
        else:
            runs.append([arranged])
    return tuple(tuple(row for arranged in run for row in rows_in(arranged, room, language)) for run in runs)


def _share_rows(chains: Sequence[Chain], room: float, compact: bool) -> bool:
    if all(chain.states_a_value for chain in chains):
        return True
    defines = len(chains) > 2 and all(chain.defines for chain in chains)
    if not (compact or defines) or any(chain.label or chain.tag for chain in chains):
        return False
    sizes = [sum(map(width_of, chain.links)) for chain in chains]
    return max(sizes) <= _SHORT_LINE or (compact and sum(sizes) + 2.5 * len(sizes) <= room)


def _along_rows(chains: Sequence[Chain], room: float, language: str) -> tuple[Row, ...]:
    chains = in_listing_order(chains)
    if language == "html":
        *others, last = (" ".join(chain.links) for chain in chains)
        return (Row(_EMPTY, web_maths(*(item + r",\qquad" for item in others), last), "", False),)
    arranged = listed(chains, room)
    return tuple(rows_in(arranged, room, language)) if arranged else ()


def _aligns(run: list[Arranged], new: Arranged, room: float, language: str) -> bool:
    if language == "md" and (new.rows[-1].tag or run[-1].rows[-1].tag):
        return False  # a Markdown display has one tag for all its rows
    together = (*run, new)
    fits = max(a.left for a in together) + max(a.right for a in together) <= room
    return fits and new.family == run[-1].family


def _web_row(chain: Chain) -> Row:
    """A browser wraps the chain by itself, wherever it is cut into pieces."""
    links = chain.links
    if links[1:] == ("= 0",):  # alone on a row it looks lost
        links = (" ".join(links),)
    if chain.label:
        return Row(web_maths(chain.label + r"\colon\quad"), web_maths(*links), chain.tag, False)
    short = len(links) > 1 and width_of(links[0]) <= SHORT_SIDE
    return Row(web_maths(links[0]) if short else _EMPTY, web_maths(*links[short:]), chain.tag, False)
