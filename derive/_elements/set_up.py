"""The sketch that goes with a problem's statement."""

from collections.abc import Sequence

from derive._elements.base import Element
from derive._elements.statements import Values
from derive._figure.scene import beside
from derive._steps import Figure


def set_up(elements: Sequence[Element], values: Values) -> Figure | None:
    """`values` holds the givens alone, so that the sketch can give no answer away."""
    scenes = [scene for element in elements if (scene := element.sketch(values))]
    return Figure(beside(scenes), "The set-up, with its dimensions.") if scenes else None
