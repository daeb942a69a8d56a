"""Seeded chance that is the same on every machine and in every release. Change nothing here."""

from collections.abc import Iterator
from hashlib import sha256


def shuffled(size: int, *seed: object) -> Iterator[int]:
    """Each of range(size) once, in the seed's order. It holds only what it has given out."""
    prefix = "\0".join(map(str, seed))
    moved: dict[int, int] = {}
    for position in range(size):
        digest = sha256(f"{prefix}\0{position}".encode("utf-8", "replace")).digest()
        other = position + int.from_bytes(digest, "big") % (size - position)
        yield moved.get(other, other)
        moved[other] = moved.get(position, position)
        moved.pop(position, None)
