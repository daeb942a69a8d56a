"""Where a step stands in its file, and how its source reads."""

import re
from bisect import bisect_right

from derive._check.reading.sides import Side
from derive._check.reading.tokens import Token
from derive._check.report import CheckedStep

_LAYOUT = re.compile(r"\$+|\\\\\*?|(?<!\\)&|\\[()]")
_LATEX_SIGNS = {"≈": r"\approx", "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "∝": r"\propto"}
_LONGEST_SOURCE = 2000


class Places:
    def __init__(self, text: str, file_lines: list[int] | None) -> None:
        self.text = text
        self.line_starts = [0, *(found.end() for found in re.finditer("\n", text))]
        self.file_lines = file_lines  # for a notebook: the line of the file that each line came from

    def of(self, offset: int) -> tuple[int, int]:
        """The line and the column."""
        index = bisect_right(self.line_starts, offset) - 1
        line = self.file_lines[min(index, len(self.file_lines) - 1)] if self.file_lines else index + 1
        return line, offset - self.line_starts[index] + 1

    def source(self, side: Side) -> str:
        written = self.text[side.start : min(side.end, side.start + _LONGEST_SOURCE)]
        text = " ".join(_LAYOUT.sub(" ", written).split())
        if side.is_latex:  # it may begin or end inside a command's braces
            excess = text.count("{") - text.count("}") - text.count(r"\{") + text.count(r"\}")
            text = "{" * -excess + text + "}" * excess
        return text

    def lone_step(self, side: Side, message: str) -> CheckedStep:
        span = (side.start, side.end)
        return CheckedStep(*self.of(side.start), self.source(side), "unchecked", message, span, side.is_latex)

    def step(self, left: Side, sign: Token, right: Side) -> CheckedStep:
        """A step, as yet unchecked. It stands on the line where its right side begins."""
        line_start = self.line_starts[bisect_right(self.line_starts, right.start) - 1]
        start = left.start if left.end > line_start and not left.is_empty else sign.start
        line, column = self.of(start if start >= line_start else right.start)
        is_latex = left.is_latex or right.is_latex
        shown = _LATEX_SIGNS.get(sign.text, sign.text) if is_latex else sign.text
        source = f"{self.source(left)} {shown} {self.source(right)}".strip()
        return CheckedStep(line, column, source, "unchecked", "", (start, max(right.end, sign.end)), is_latex)
