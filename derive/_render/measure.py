"""How wide maths will be in Latin Modern, in ems, without running TeX."""

from collections.abc import Sequence
from string import ascii_letters

from derive._render import vocabulary as known
from derive._render.maths import Node


def _letters(hundredths: str) -> dict[str, float]:
    return {letter: int(n) / 100 for letter, n in zip(ascii_letters, hundredths.split(), strict=True)}


_ITALIC = _letters(
    "53 43 43 52 47 60 51 58 34 47 55 32 88 60 48 50 48 48 47 36 57 52 74 57 53 51 "
    "75 81 79 86 80 78 79 91 52 65 92 68 108 91 79 78 79 77 67 72 79 81 108 91 80 75"
)
_UPRIGHT = _letters(
    "51 56 44 56 44 38 51 56 28 31 54 28 84 56 50 56 55 39 39 39 56 54 73 54 54 44 "
    "75 71 72 76 68 65 78 75 36 51 78 62 92 75 78 68 78 76 56 72 75 76 104 75 77 61"
) | {**dict.fromkeys("0123456789/", 0.5), **dict.fromkeys(".,;:'!", 0.28), **dict.fromkeys("() -", 0.36)}
_TOKENS = {
    **{token: 0.62 if token[1:2].islower() else 0.84 for token in known.ORDINARY},
    **{
        token: 1.0 if "rrow" in token or token in (r"\to", r"\ll", r"\gg") else 0.78
        for token in known.RELATIONS
    },
    **dict.fromkeys(known.BINARY, 0.78),
    **dict.fromkeys(known.OPENING | known.CLOSING, 0.5),
    **{token: sum(_UPRIGHT[letter] for letter in token[1:]) for token in known.FUNCTIONS},
    **dict.fromkeys(known.LARGE, 1.45),
    **dict.fromkeys([r"\implies", r"\iff", r"\Longrightarrow", r"\longrightarrow"], 2.4),
    **dict.fromkeys([r"\dots", r"\ldots", r"\cdots"], 1.4),
    **dict.fromkeys([*"0123456789/", r"\circ", r"\theta", r"\delta", r"\rho"], 0.5),
    **dict.fromkeys([*".,;:|[]!", r"\cdot", r"\prime"], 0.28),
    "(": 0.39,
    ")": 0.39,
    r"\int": 1.0,
    r"\infty": 1.0,
    r"\colon": 0.72,
    **known.SPACES,
    **_ITALIC,
}
_PADDING = {"binary": 0.45, "relation": 0.56, "operator": 0.3, "punctuation": 0.17}
# TeX's styles, and the size of each beside the text.
DISPLAY, TEXT, SCRIPT, SMALLEST = range(4)
_SCALE = (1.0, 1.0, 0.78, 0.67)
_TALL_BRACKET = 0.76


def text_width(text: str) -> float:
    return sum(_UPRIGHT.get(character, 0.8) for character in text)


def width(nodes: Sequence[Node], style: int = DISPLAY) -> float:
    return sum(node_width(node, style) for node in nodes)


def node_width(node: Node, style: int = DISPLAY) -> float:
    total = _body_width(node, style) + (_PADDING.get(node.kind, 0) if style < SCRIPT else 0)
    if node.below or node.above:
        smaller = SCRIPT if style < SCRIPT else SMALLEST
        total += max(width(node.below, smaller), width(node.above, smaller)) + 0.05
    return total


def _body_width(node: Node, style: int) -> float:
    scale = _SCALE[style]
    if node.kind == "text":
        return scale * text_width(node.tail) * (1.15 if node.head == r"\textbf" else 1)
    if not node.arguments:
        return scale * _TOKENS.get(node.head, _TALL_BRACKET)
    if node.head.endswith("frac"):
        inner = TEXT if node.head == r"\dfrac" else min(style + 1, SMALLEST)
        return max(width(part, inner) for part in node.arguments) + 0.22
    inside = width(node.arguments[0], style)
    if node.kind == "fence":
        return inside + scale * (2 * _TALL_BRACKET + 0.3)
    if node.head in (r"\mathbf", r"\boldsymbol"):
        return 1.2 * inside
    return inside + {r"\sqrt": 1.0 + 0.4 * len(node.tail), r"\boxed": 1.2}.get(node.head, 0)
