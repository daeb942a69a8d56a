"""LaTeX maths as a tree. What is read here and written back is well formed and holds only known commands."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from derive._render import vocabulary as known
from derive._render.tex_text import escape_tex

DEEPEST = 100
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|\s+|.", re.DOTALL)
_KINDS = {
    token: kind
    for kind, tokens in {
        "ordinary": known.ORDINARY,
        "binary": known.BINARY,
        "relation": known.RELATIONS,
        "operator": known.FUNCTIONS | known.LARGE,
        "opening": known.OPENING,
        "closing": known.CLOSING,
        "punctuation": known.PUNCTUATION,
        "space": known.SPACES,
    }.items()
    for token in tokens
}
_BEFORE_A_SIGN = ("binary", "relation", "operator", "opening", "punctuation")


class NotMaths(ValueError):
    """Not well formed, or a command that is not in the vocabulary."""


class Node(NamedTuple):
    """A token, a text, a group in braces, a fence from \\left to \\right, or a command."""

    kind: str
    head: str
    arguments: "tuple[Nodes, ...]" = ()
    tail: str = ""  # the words of a text, the closing delimiter of a fence, the index of a root
    below: "Nodes" = ()
    above: "Nodes" = ()


Nodes = tuple[Node, ...]


@lru_cache(maxsize=4096)
def read_maths(latex: str) -> Nodes:
    return _Reader(latex).run_until("")


class _Reader:
    def __init__(self, latex: str) -> None:
        self.pending = _TOKEN.findall(unicodedata.normalize("NFC", latex))[::-1]
        self.depth = 0

    def take(self) -> str:
        """The next token in its usual spelling, or nothing at the end."""
        while self.pending:
            token = self.pending.pop()
            spelt = known.SYNONYMS.get(token, known.UNICODE.get(token))
            if spelt is not None:
                self.pending += _TOKEN.findall(spelt)[::-1]
            elif not token.isspace() and token not in known.IGNORED:
                return token
        return ""

    def run_until(self, end: str) -> Nodes:
        nodes: list[Node] = []
        while (token := self.take()) != end:
            if token in ("^", "_", "'"):
                self._attach(token, nodes)
            else:
                nodes.append(_as_sign(self._node(token), nodes))
        return tuple(nodes)

    def _attach(self, token: str, nodes: list[Node]) -> None:
        script = (Node("ordinary", r"\prime"),) if token == "'" else self._argument()
        script = tuple(_as_sign(node, []) for node in script[:1]) + script[1:]
        base = nodes.pop() if nodes and nodes[-1].kind != "space" else Node("group", "", ((),))
        # TeX refuses a second script; x⁻¹ and x'' mean one longer script.
        below, above = (script, ()) if token == "_" else ((), script)
        nodes.append(base._replace(below=base.below + below, above=base.above + above))

    def _argument(self) -> Nodes:
        node = self._node(self.take())
        return node.arguments[0] if node.kind == "group" else (node,)

    def _node(self, token: str) -> Node:
        if token in _KINDS or (token.isascii() and token.isalnum()):
            return Node(_KINDS.get(token, "ordinary"), token)
        self.depth += 1
        if self.depth > DEEPEST:
            raise NotMaths(f"it is nested more than {DEEPEST} deep")
        node = self._compound(token)
        self.depth -= 1
        return node

    def _compound(self, token: str) -> Node:
        if token == "{":
            return Node("group", "", (self.run_until("}"),))
        if token == r"\left":
            return Node("fence", self._delimiter(), (self.run_until(r"\right"),), self._delimiter())
        if token in known.SIZES:
            delimiter = self._delimiter()
            return Node(_KINDS[delimiter], token + delimiter)
        if token in known.TEXTS:
            return Node("text", token, tail=self._words())
        if token in known.ARGUMENTS:
            index = self._root_index() if token == r"\sqrt" else ""
            arguments = tuple(self._argument() for _ in range(known.ARGUMENTS[token]))
            return Node("operator" if token == r"\operatorname" else "command", token, arguments, index)
        if len(token) == 1 and not token.isascii():
            return Node("text", r"\text", tail=token)
        if token in ("", "}", r"\right"):
            raise NotMaths("its braces or its \\left and \\right do not match")
        raise NotMaths(f"{token} is not supported")

    def _delimiter(self) -> str:
        if (token := self.take()) not in known.DELIMITERS:
            raise NotMaths("a bracket is missing")
        return token

    def _root_index(self) -> str:
        if self.pending[-1:] != ["["]:
            return ""
        self.take()
        index = "".join(node.head for node in self.run_until("]"))
        if not (index.isascii() and index.isalnum()):
            raise NotMaths("the index of a root must be a number or a letter")
        return index

    def _words(self) -> str:
        if self.take() != "{":
            raise NotMaths("\\text needs braces")
        words, depth = "", 1
        while self.pending:
            token = self.pending.pop()
            depth += (token == "{") - (token == "}")
            if not depth:
                return words
            if token.isspace() or token in known.SPACES or token == "~":
                words += " "
            elif token not in ("{", "}"):
                words += token[1] if len(token) == 2 and not token[1].isalpha() else token
        raise NotMaths("its braces do not match")


def _as_sign(node: Node, before: list[Node]) -> Node:
    """A plus or minus with nothing on its left belongs to what follows."""
    if node.kind == "binary":
        last = next((earlier for earlier in reversed(before) if earlier.kind != "space"), None)
        if last is None or last.kind in _BEFORE_A_SIGN:
            return node._replace(kind="sign")
    return node


def write_maths(nodes: Sequence[Node], escape: Callable[[str], str] = escape_tex) -> str:
    """LaTeX again, with `escape` applied to the words of each \\text."""
    pieces = [""]
    for index, node in enumerate(nodes):
        piece = _written(node, escape)
        if index and _wants_space(nodes[index - 1], pieces[-1], node, piece):
            pieces.append(" ")
        pieces.append(piece)
    return "".join(pieces)


def _wants_space(last: Node, before: str, node: Node, piece: str) -> bool:
    if node.head == r"\cdot" and last.kind == "text":
        return False
    if last.head == r"\cdot" and node.kind == "text":
        return False
    if node.kind in ("binary", "relation") or last.kind in ("binary", "relation"):
        return True
    if piece[0] in "([" and before[-1] == "]":
        return True  # Markdown would make a link of ](
    return piece[0].isalnum() and bool(last.below or last.above or (before[-1].isalpha() and len(before) > 1))


def _written(node: Node, escape: Callable[[str], str]) -> str:
    insides = [write_maths(argument, escape) for argument in node.arguments]
    if node.kind == "fence":
        gap = " " if node.head[-1].isalpha() else ""
        text = rf"\left{node.head}{gap}{insides[0]}\right{node.tail}"
    elif node.kind == "text":
        text = f"{node.head}{{{escape(node.tail)}}}"
    else:
        text = (
            node.head
            + (f"[{node.tail}]" if node.tail else "")
            + "".join(f"{{{inside}}}" for inside in insides)
        )
    for mark, script in (("_", node.below), ("^", node.above)):
        if script:
            inside = write_maths(script, escape)
            text += mark + (inside if len(inside) == 1 or inside == r"\circ" else f"{{{inside}}}")
    return text
