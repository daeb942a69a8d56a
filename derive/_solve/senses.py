"""For a range: the senses of slip that a file leaves open, made to agree along each cord."""

from collections import defaultdict

from sympy import Expr, Symbol

from derive._elements.base import Element
from derive._errors import InputError


def aligned(elements: tuple[Element, ...], known: frozenset[Symbol]) -> tuple[Element, ...]:
    """What one element pays out, the next takes in."""
    poised = {element.place: element.poised() for element in elements}
    waiting = {element.place for element in elements if poised[element.place] is not element}
    holders: dict[Expr, list[str]] = defaultdict(list)
    for place, element in poised.items():
        for tension in element.cords().keys() - known:
            holders[tension].append(place)

    def spread(leaders: list[str]) -> None:
        for leader in leaders:
            cords = poised[leader].cords()
            for tension, way in cords.items():
                for other in waiting.intersection(holders[tension]):
                    theirs = poised[other].cords()
                    # Two pulleys under one endless belt share both tensions, and do not slip in turn.
                    if len(holders[tension]) == 2 and len(theirs.keys() & cords.keys()) == 1:
                        poised[other] = poised[other].reversed() if theirs[tension] == way else poised[other]
                        waiting.remove(other)
                        leaders.append(other)

    slipping = [place for place, element in poised.items() if element.slipping()]
    leaders = [place for place in slipping if place not in waiting] or slipping[:1]
    waiting.difference_update(leaders)
    spread(leaders)
    for place in slipping:
        if place in waiting:
            fault = f"its sense of slip is not stated, and no cord ties it to that of {leaders[0]}"
            raise InputError(fault, "State one sense for each; the range turns them all round.", place=place)
    return tuple(poised.values())
