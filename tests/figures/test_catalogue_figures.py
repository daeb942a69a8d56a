"""The figures of every shipped problem, checked from their scenes' data."""

import dataclasses
import math
from collections import defaultdict
from functools import cache

import pytest
import sympy

from derive._algebra.numeric import compiled
from derive._figure.placement import overlaps
from derive._figure.scene import CORD, THIN, WIDEST, Arc, Path
from derive._figure.svg import svg
from derive._notation.nodes import plain
from derive._problem.catalogue import entries
from derive._problem.loading import load_problem
from derive._solve.values import CaseValues
from derive._steps import Figure, Law, Line
from derive._units import kinds
from derive._variants.draw import Draw

every_problem = pytest.mark.parametrize("problem", [entry.id for entry in entries()])
VARIANTS = 12


@cache
def drawn(problem):
    return Draw(load_problem(problem))


@cache
def solutions(problem):
    draw = drawn(problem)
    return [draw.original, *draw.variants(seed=1, count=VARIANTS if draw.axes else 0)]


def figures_in(steps):
    for step in steps:
        if isinstance(step, Law):
            yield from figures_in(step.steps)
        elif isinstance(step, Figure):
            yield step


def working_figures(solution):
    return [figure for part in solution.worked.parts for figure in figures_in(part.steps)]


def free_bodies(solution):
    """Each equation that has a picture, with that picture and the numbers of its case."""
    for case in solution.cases:
        for equation in case.equations:
            if equation.picture:
                yield (
                    equation,
                    equation.picture(CaseValues(case.values, solution.display)).content,
                    case.values,
                )


def balances(equation):
    lines = [Line((equation.left, equation.right), label=equation.label), *equation.working]
    return [line for line in lines if isinstance(line, Line) and line.label.startswith(r"\sum")]


def coefficients(line, arrows, values):
    """What each arrow's symbol is multiplied by in a balance. A term in μN belongs to μN, not to N."""
    symbols = {plain(arrow.symbol) for arrow in arrows if not isinstance(arrow.symbol, str)}
    found = defaultdict(float)
    for term in sympy.Add.make_args(expanded(line.terms[0] - line.terms[1])):
        owners = [symbol for symbol in symbols if symbol.free_symbols <= term.free_symbols]
        if owners:
            owner = max(owners, key=lambda symbol: len(symbol.free_symbols))
            found[owner] += compiled(term / owner)(dict.fromkeys(term.free_symbols, 0.3) | values)
    return found


@cache
def expanded(expression):
    return sympy.expand_mul(plain(expression))


def x_axis(scene):
    """The drawn x axis: of two thin arrows from one point, the one that has the other on its left."""
    arrows = [s.points for s in scene.shapes if isinstance(s, Path) and s.style == THIN and s.heads == 1]
    for tail, *_, tip in arrows:
        if any(a == tail and abs(b - a - (tip - tail) * 1j) < 0.01 for a, *_, b in arrows):
            return (tip - tail) / abs(tip - tail)
    return 1


def moment_centre(scene):
    pins = [force.at for force in scene.forces if str(force.symbol).endswith("_y")]
    return (pins or [shape.centre for shape in scene.shapes if isinstance(shape, Arc) and shape.closed])[0]


def moment(force, centre):
    return ((force.at - centre).conjugate() * force.direction).imag


def effects(label, scene):
    """What each arrow adds to the sum that the label names, for a size of one."""
    if label.startswith(r"\sum M"):
        turning = [(force, moment(force, moment_centre(scene))) for force in scene.forces]
        return turning + [(couple, couple.sense) for couple in scene.couples]
    axis = x_axis(scene) * (1j if "F_y" in label else 1)
    return [(force, (force.direction / axis).real) for force in scene.forces]


def agreements(line, scene, values):
    """For each arrow in the balance, whether it has the sign there that it has in the picture."""
    written = coefficients(line, scene.forces + scene.couples, values)
    return [
        written[plain(arrow.symbol)] * effect > 0
        for arrow, effect in effects(line.label, scene)
        if not isinstance(arrow.symbol, str) and abs(written.get(plain(arrow.symbol), 0)) > 1e-9
    ]


@every_problem
def test_it_has_a_sketch_and_a_free_body_diagram(problem):
    solution = solutions(problem)[0]
    assert solution.question.sketch.content.labels
    assert any(figure.content.forces for figure in working_figures(solution))


@every_problem
def test_labels_overlap_nothing_in_any_variant(problem):
    figures = [f for s in solutions(problem) for f in (s.question.sketch, *working_figures(s))]
    for scene in {figure.content for figure in figures}:
        assert overlaps(scene) == []
        assert scene.width <= WIDEST
    assert all(figure.description for figure in figures)


@every_problem
def test_the_sketch_is_the_same_whatever_the_loads_and_friction(problem):
    """So an angle or a size that is to be found cannot be measured off it."""
    draw = drawn(problem)
    sketch = svg(draw.original.question.sketch.content)
    for name, given in draw.problem.givens.items():
        if given and (given.unit.kind not in (kinds.LENGTH, kinds.ANGLE, kinds.NUMBER) or "mu" in name):
            changed = draw.problem.read_givens({name: f"{given.value * 0.98:.6g} {given.unit.text}"})
            if name != "mu_s" or "mu_k" not in draw.problem.givens:
                assert svg(draw.derivation.solve(changed).question.sketch.content) == sketch, name


def test_arrows_agree_with_the_balance_beside_them():
    checked = defaultdict(int)
    for entry in entries():
        for equation, scene, values in (body for s in solutions(entry.id)[:3] for body in free_bodies(s)):
            for line in balances(equation):
                agree = agreements(line, scene, values)
                # Moments on a drum are summed in the sense of its tight end, whichever that is.
                either_way = line.label.startswith(r"\sum M") and not equation.lead.startswith("Lever")
                assert all(agree) or (either_way and not any(agree)), (entry.id, line)
                checked[entry.topic] += len(agree)
    assert all(checked[topic] for topic in ("belts", "blocks", "screws", "wedges", "wheels", "virtual-work"))


def test_an_arrow_turned_round_is_caught():
    equation, scene, values = next(
        b for b in free_bodies(solutions("differential-brake")[0]) if "Lever" in b[0].lead
    )
    first, *others = scene.forces
    wrong = dataclasses.replace(scene, forces=(first._replace(direction=-first.direction), *others))
    assert sorted(agreements(balances(equation)[0], wrong, values)) == [False, True, True]


def test_friction_or_the_couple_balances_the_two_tensions_on_every_drum():
    checked = 0
    for entry in (entry for entry in entries() if entry.topic == "belts"):
        for _, scene, values in free_bodies(solutions(entry.id)[0]):
            pulls = [force for force in scene.forces if force.at]
            if scene.couples and all(force.symbol in values for force in pulls):
                net = sum(values[f.symbol] * math.copysign(1, moment(f, 0j)) for f in pulls)
                assert net * scene.couples[0].sense < 0, entry.id
                checked += 1
    assert checked > 30


@pytest.mark.parametrize(
    "problem", ["differential-brake", "flywheel-band", "three-pulleys", "bar-cord-block"]
)
def test_friction_on_a_drum_turns_round_with_the_slip(problem):
    senses = defaultdict(set)
    for equation, scene, _ in free_bodies(solutions(problem)[0]):
        for couple in scene.couples:
            senses[equation.lead].add(couple.sense)
    assert senses and all(found == {1, -1} for found in senses.values())


@pytest.mark.parametrize("problem", ["bar-cord-block", "bucket-fixed-drum"])
def test_friction_on_a_block_turns_round_with_the_slip(problem):
    scenes = [scene for _, scene, _ in free_bodies(solutions(problem)[0])]
    assert {f.direction.imag > 0 for scene in scenes for f in scene.forces if str(f.symbol) == "F"} == {
        True,
        False,
    }


def test_each_variant_shows_its_own_wrap_and_arms():
    for solution in solutions("differential-brake"):
        given = {name: quantity.si for name, quantity in solution.given.items()}
        (band,) = (
            s for s in solution.question.sketch.content.shapes if isinstance(s, Arc) and s.style == CORD
        )
        assert abs(band.sweep) == pytest.approx(given["beta"])
        lever = next(scene for equation, scene, _ in free_bodies(solution) if "Lever" in equation.lead)
        arms = {str(force.symbol): abs(moment(force, 0j)) for force in lever.forces}
        assert arms["T_A"] / arms["P"] == pytest.approx(given["a"] / given["L"], rel=1e-6)
        assert arms["T_C"] / arms["P"] == pytest.approx(given["c"] / given["L"], rel=1e-6)
