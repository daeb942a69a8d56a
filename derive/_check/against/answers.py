"""What marks a step as the answer to one question and not to another: its name and its label."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from derive._check.against.saying import Said
from derive._check.against.truth import Target, Truth

_OPPOSITES = ({"min", "max"}, {"cw", "ccw"})


@dataclass(frozen=True)
class Offered:
    """A step that is taken as the text's answer."""

    target: Target
    said: Said
    status: Literal["right", "wrong", "doubtful"]
    note: str = ""


def stem(name: str) -> str:
    return name.partition("_")[0]


def kinship(name: str, target: Target) -> int:
    """2 for the problem's own name, 1 for the same letter with a subscript that means nothing else here."""
    if name in (target.name, target.symbol):
        return 2
    return int(stem(name) in (stem(target.name), stem(target.symbol)) and name not in target.world.named)


def names_another(name: str, target: Target, other: Target) -> bool:
    """P_max is not the least P, whatever its value."""
    marks, ours, theirs = (set(each.split("_")[1:]) for each in (name, target.name, other.name))
    is_opposite = any(marks & pair == theirs & pair == pair - ours != pair for pair in _OPPOSITES)
    return is_opposite or name == other.name != other.symbol


class Labels:
    """The writer's labels of parts, where they can be taken for the problem's."""

    def __init__(self, said: Sequence[Said], truth: Truth) -> None:
        self.targets = truth.targets
        own = list(dict.fromkeys(target.part for target in truth.targets if target.part))
        used = {each.claim.part for each in said} - {""}
        # A lone last label may be left over from the question, copied out above the work.
        self.trusted = set(own) if used <= set(own) and used != set(own[-1:]) else set()

    def of(self, said: Said) -> str:
        return said.claim.part if said.claim.part in self.trusted else ""

    def alike(self, target: Target) -> list[Target]:
        """The other answers that are values of the same quantity."""
        return [
            other for other in self.targets if other.symbol == target.symbol and other.name != target.name
        ]

    def instead(self, said: Said, target: Target) -> list[Target]:
        """Those of them that the step's own part asks for, if this one belongs to another."""
        label = self.of(said)
        return [other for other in self.alike(target) if label and other.part == label != target.part]
