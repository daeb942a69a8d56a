"""The tables that a problem file may hold. Each element is imported when a file first uses it."""

from importlib import import_module

from derive._elements.base import Element

_CLASSES = {
    "drum": "Drum",
    "cable": "Cable",
    "lever": "Lever",
    "hanging": "Hanging",
    "drive": "Drive",
    "platen": "Platen",
    "block": "Block",
    "thrust": "Thrust",
    "handles": "Handles",
    "journal": "Journal",
    "wheel": "Wheel",
    "rollers": "Rollers",
    "screw": "Screw",
    "wedge": "Wedge",
    "mechanism": "Mechanism",
}
TABLES = tuple(_CLASSES)


def element_class(table: str) -> type[Element]:
    return getattr(import_module(f"derive._elements.{table}"), _CLASSES[table])
