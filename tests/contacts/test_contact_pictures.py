"""Each arrow agrees with the balance beside it, and labels stay clear over many variants."""

from cmath import phase
from itertools import pairwise

import pytest
import sympy
from sympy import Symbol

from derive._figure.placement import overlaps
from derive._notation.nodes import plain
from derive._problem.loading import load_problem
from derive._solve.derivation import Derivation
from derive._steps import Figure, Line

VARIED = {
    "pipe-rollers": ("d", "in", (2, 6)),
    "rolling-disk": ("grade", "", (0.005, 0.04, 0.3)),
    "car-rolling": ("b", "mm", (1, 5)),
    "rail-car": ("D", "in", (28, 40)),
    "coasting-wheel": ("grade", "", (0.01, 0.04)),
    "incline-efficiency": ("alpha", "deg", (5, 20, 40, 60)),
    "screw-jack-efficiency": ("theta", "deg", (2, 10, 30)),
    "screw-clamp": ("mu", "", (0.05, 0.1, 0.13, 0.2, 0.3, 0.4)),
    "bolt-with-collar": ("mu", "", (0.05, 0.1, 0.15, 0.3)),
    "lifting-wedge": ("alpha", "deg", (5, 10, 15, 20, 25, 30, 35, 45)),
    "block-on-slope": ("h", "ft", (0, 0.5, 1, 2, 3, 5)),
    "pulley-on-shaft": ("mu", "", (0.1, 0.2, 0.35)),
}


def pictured(name):
    """Each free-body scene, with the lines that follow it, part by part."""
    for part in Derivation(load_problem(name)).solve().worked.parts:
        starts = [i for i, step in enumerate(part.steps) if isinstance(step, Figure)]
        for start, end in pairwise([*starts, len(part.steps)]):
            yield part.steps[start].content, [s for s in part.steps[start:end] if isinstance(s, Line)]


def sign(number):
    return 0 if abs(number) < 1e-9 else 1 if number > 0 else -1


@pytest.mark.parametrize(
    "name",
    ["pipe-rollers", "rail-car", "screw-clamp", "lifting-wedge", "block-on-slope", "incline-efficiency"],
)
def test_arrows_agree_with_the_sums_of_forces(name):
    compared = 0
    for scene, lines in pictured(name):
        normal = next((f.direction for f in scene.forces if f.symbol == Symbol("N")), 1j)
        axes = {r"\sum F_x = 0": normal / 1j, r"\sum F_y = 0": normal}
        for line in lines:
            if axis := axes.pop(line.label, None):
                angles = dict.fromkeys(sympy.symbols("alpha theta"), 0.1) | {Symbol("phi"): 0.3}
                terms = [
                    term.as_coeff_Mul() for term in sympy.Add.make_args(plain(line.terms[0]).subs(angles))
                ]
                written = {size: sign(share) for share, size in terms}
                drawn = {plain(f.symbol): sign((f.direction / axis).real) for f in scene.forces}
                assert written == {size: side for size, side in drawn.items() if side}
                compared += 1
    assert compared >= 2


def test_the_reaction_changes_sides_when_the_pulley_turns_back():
    sides = []
    for scene, _ in list(pictured("pulley-on-shaft"))[:2]:
        at = {str(force.symbol): force for force in scene.forces}
        assert phase(at["R"].direction) == pytest.approx(phase(1j))
        sides.append(sign((at["R"].at - (at["P"].at + at["W"].at) / 2).real))
    assert sides == [1, -1]


@pytest.mark.parametrize("name", VARIED)
def test_labels_stay_clear(name):
    problem, (given, unit, values) = load_problem(name), VARIED[name]
    derivation = Derivation(problem)
    for value in values:
        worked = derivation.solve(problem.read_givens({given: f"{value} {unit}".strip()})).worked
        figures = [
            worked.question.sketch,
            *(s for p in worked.parts for s in p.steps if isinstance(s, Figure)),
        ]
        assert len(figures) > 1
        assert not [fault for figure in figures for fault in overlaps(figure.content)], value
