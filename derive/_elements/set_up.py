"""The sketch that goes with a problem's statement."""

from collections.abc import Iterator, Sequence
from typing import Any

from derive._elements.base import Element
from derive._elements.statements import Values
from derive._figure.scene import Scene, beside
from derive._steps import Figure

_PAGE_HEIGHT = 560
_RIGGED = ("drum.", "drive.", "lever.", "hanging.")


def set_up(elements: Sequence[Element], values: Values) -> Figure | None:
    """`values` holds the givens alone, so that the sketch can give no answer away."""
    scenes = list(dict.fromkeys(_scenes(elements, values)))
    if not scenes or (scene := beside(scenes)).height > _PAGE_HEIGHT:
        return None
    return Figure(scene, "The set-up, with its dimensions")


def _scenes(elements: Sequence[Any], values: Values) -> Iterator[Scene]:
    if any(element.place.startswith(_RIGGED) for element in elements):
        from derive._elements.rig_picture import rig_scenes

        scenes, elements = rig_scenes(elements, values)
        yield from scenes
    thrusts = [element for element in elements if element.place.startswith("thrust.")]
    if len(thrusts) > 1:
        from derive._elements.thrust_picture import stack

        if pile := stack(thrusts, values):
            yield pile
            elements = [element for element in elements if not element.place.startswith("thrust.")]
    yield from filter(None, (element.sketch(values) for element in elements))
