"""LaTeX maths as MathML that holds no markup of the writer's."""

import html
import re
from functools import lru_cache
from typing import TYPE_CHECKING

from derive._render import vocabulary as known
from derive._render.maths import NotMaths, read_maths, write_maths

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

# Numbers that change from variant to variant. Not the 23 of x^23, which TeX reads as two numbers.
_NUMBER = re.compile(r"(?<![\d^_.a-zA-Z\[])(\d+\.\d+|\d\d+)")
_FIRST_STAND_IN = 7_000_000
_STAND_IN = re.compile(r"7\d{6}")
_FUNCTIONS = {name[1:] for name in known.FUNCTIONS}
_THIN = '<mspace width="0.17em"></mspace>'
# Words wait in a private plane, where latex2mathml reads no command or brace in them.
_PRIVATE = 0xF0000
_HIDDEN = {code: _PRIVATE + code for code in range(128)}
_SHOWN = {hidden: code for code, hidden in _HIDDEN.items()} | {_PRIVATE + ord(" "): 0xA0}


def mathml(latex: str, *, display: bool = False) -> str:
    """A <math> element, or the source as text if it is not maths that we know."""
    pieces = _NUMBER.split(latex)
    numbers = pieces[1::2]
    pieces[1::2] = map(str, range(_FIRST_STAND_IN, _FIRST_STAND_IN + len(numbers)))
    if (converted := _converted("".join(pieces))) is None:
        return f"<code>{html.escape(latex)}</code>"
    filled = _STAND_IN.sub(lambda match: _number_for(match[0], numbers), converted) if numbers else converted
    return f'<math displaystyle="true">{filled}</math>' if display else f"<math>{filled}</math>"


def _number_for(stand_in: str, numbers: list[str]) -> str:
    index = int(stand_in) - _FIRST_STAND_IN
    return numbers[index] if index < len(numbers) else stand_in


@lru_cache(maxsize=4096)
def _converted(latex: str) -> str | None:
    from latex2mathml.converter import convert_to_element

    try:
        nodes = read_maths(latex)
    except NotMaths:
        return None
    source = write_maths(nodes, lambda words: words.translate(_HIDDEN))
    try:
        row = convert_to_element(source.replace(r"\colon", r"\text{:}") or "{}")[0]
    except Exception:  # its errors share no base class
        return None
    return _children(row)


def _text(element: "Element") -> str:
    return html.unescape(element.text or "").translate(_SHOWN)


def _is_function(element: "Element") -> bool:
    base = element[0] if element.tag in ("msup", "msub") and len(element) else element
    return base.tag == "mi" and base.text in _FUNCTIONS


def _children(row: "Element") -> str:
    """TeX's thin spaces around sin and ln, and its tight minus sign, which MathML leaves to the writer."""
    pieces, items = [], list(row)
    for index, item in enumerate(items):
        before = next((earlier for earlier in items[:index][::-1] if earlier.tag != "mspace"), None)
        after = items[index + 1] if index + 1 < len(items) else None
        follows_operator = before is not None and before.tag == "mo" and _text(before) not in ")]|"
        if item.tag == "mo" and _text(item) in "+−" and follows_operator:
            item.set("form", "prefix")
        if item.tag == "mo" and _text(item) == "/":
            item.attrib |= {"lspace": "0", "rspace": "0"}
        if _is_function(item) and before is not None and not follows_operator and not _is_function(before):
            pieces.append(_THIN)
        pieces.append(_markup(item))
        if _is_function(item) and after is not None and after.tag != "mo":
            pieces.append(_THIN)
    return "".join(pieces)


def _markup(element: "Element") -> str:
    text = _text(element)
    if element.tag == "msup" and len(element) == 2 and _text(element[1]) == "∘":
        return f"<mrow>{_markup(element[0])}<mtext>°</mtext></mrow>"
    if element.tag == "mi" and len(text) == 1 and "Α" <= text <= "Ω":
        element.set("mathvariant", "normal")
    if element.tag == "mo" and text == "―":
        text = "‾"
    attributes = "".join(f' {name}="{html.escape(value)}"' for name, value in element.attrib.items())
    inside = _children(element) if element.tag == "mrow" else "".join(map(_markup, element))
    return f"<{element.tag}{attributes}>{html.escape(text)}{inside}</{element.tag}>"
