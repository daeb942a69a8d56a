"""Figures with no ΣF line beside them: their arrows must still be able to balance."""

import cmath

import pytest

import derive
from derive._algebra.numeric import compiled
from derive._elements.linkage.outline import Outline
from derive._elements.linkage.pose import pose_of
from derive._figure.scene import DASHED, DOWN, THIN, Arc, Path
from derive._notation.nodes import plain
from derive._problem.catalogue import entries
from derive._solve.values import CaseValues
from derive._steps import Line

BY_VIRTUAL_WORK = {
    "boom-lift": {},
    "boom-lift-lowered": {},
    "collar-linkage": {"P": "100 N", "l": "0.5 m", "theta": "40 deg", "mu_s": "0.3"},
    "crank-cylinder": {},
    "crank-cylinder-angle": {},
    "drum-and-spring": {},
    "hanging-rhombus": {"W": "20 N", "l": "1 m"},
    "slider-crank": {},
    "sliding-linkage": {},
}
THRUSTS = [entry.id for entry in entries() if entry.topic == "bearings" and entry.id != "pulley-on-shaft"]


def pictured(problem, given=None):
    solution = derive.solve(problem, given)._solution
    for case in solution.cases:
        values = CaseValues(case.values, solution.display)
        yield from ((equation, values) for equation in case.equations if equation.picture)


def is_virtual_work(equation):
    return any(isinstance(step, Line) and step.label.startswith(r"\delta U") for step in equation.working)


def works(equation, values):
    """What each drawn load does as the mechanism moves to its dashed position."""
    model, scene = equation.picture.__self__, equation.picture(values).content
    pose = pose_of(model, values)
    drawing = Outline(pose, 150, 115).d
    moved = pose.displaced(drawing.pt(15))
    shift = {name: moved[name] - at for name, at in pose.points.items()}
    dashed = [p for s in scene.shapes if isinstance(s, Path) and s.style == DASHED for p in s.points]
    assert any(abs(p - moved[n] * drawing.scale) < 1e-6 for p in dashed for n in shift if abs(shift[n]) > 0)

    def turn(one, other):
        return ((shift[other] - shift[one]) / (pose.points[other] - pose.points[one])).imag

    loads = {load.size: load for load in model.loads}
    for force in scene.forces:
        at, load = force.at / drawing.scale, loads[force.symbol]
        near = load.points[0] if load.drum else min(shift, key=lambda name: abs(pose.points[name] - at))
        travel = shift[near] + (1j * turn(*load.drum[1]) * (at - pose.points[near]) if load.drum else 0)
        yield compiled(plain(force.symbol))(values.numbers) * (travel / force.direction).real
    for couple in scene.couples:
        yield values.si(couple.symbol) * couple.sense * turn(*loads[couple.symbol].points)


@pytest.mark.parametrize("problem", BY_VIRTUAL_WORK)
def test_the_drawn_loads_do_no_net_work_in_the_drawn_displacement(problem):
    equation, values = next(p for p in pictured(problem, BY_VIRTUAL_WORK[problem]) if is_virtual_work(p[0]))
    done = list(works(equation, values))
    assert len(done) > 1
    assert abs(sum(done)) < 1e-3 * min(map(abs, done))  # so no arrow could be turned round


@pytest.mark.parametrize("problem", THRUSTS)
def test_on_a_ring_the_seat_opposes_the_load_and_friction_the_couple(problem):
    scene = next(equation.law for equation, _ in pictured(problem) if equation.law).steps[0].content
    (couple,), (load, *others) = scene.couples, scene.forces
    friction = next(force for force in others if force.symbol == "dF")
    normals = [force.direction for force in others if force is not friction]
    assert load.direction == DOWN
    assert cmath.phase(sum(normals) / -load.direction) == pytest.approx(0, abs=1e-9)
    assert ((friction.at - couple.at).conjugate() * friction.direction).imag * couple.sense < 0


@pytest.mark.parametrize("problem", THRUSTS)
def test_the_pressure_on_a_contact_holds_up_its_load(problem):
    for equation, values in (pair for pair in pictured(problem) if pair[0].law):
        scene = equation.picture(values).content
        arrows = [s.points for s in scene.shapes if isinstance(s, Path) and s.style == THIN and s.heads == 1]
        assert [force.direction for force in scene.forces] == [DOWN]
        assert arrows and all(tip.imag > tail.imag for tail, tip in arrows)
        assert sum(tip - tail for tail, tip in arrows).real == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("problem", ["differential-brake", "flywheel-band", "belt-sander", "v-belt-power"])
def test_the_shaft_holds_a_drum_against_its_band(problem):
    scenes = {equation.picture(values).content for equation, values in pictured(problem)}
    drums = [s for s in scenes if any(isinstance(shape, Arc) and not shape.closed for shape in s.shapes)]
    assert drums
    for scene in drums:
        *pulls, shaft = scene.forces
        assert shaft.at == 0 and str(shaft.symbol).startswith("R_")
        assert (shaft.direction / sum(pull.direction for pull in pulls)).real < 0


def test_a_sketch_shows_the_platen_the_handles_and_the_true_distance_of_centres():
    def sketch(problem, given=None):
        return derive.solve(problem, given)._solution.question.sketch.content

    assert {r"\text{platen}", r"\text{work}", "N"} <= {label.tex for label in sketch("belt-sander").labels}
    assert {"Q", "d"} <= {label.tex for label in sketch("floor-polisher").labels}
    scene = sketch("rope-two-bars", {"d": "30 mm", "s": "100 mm"})
    lower, upper = (
        shape for shape in scene.shapes if isinstance(shape, Arc) and shape.closed and shape.radius > 9
    )
    assert "s" in {label.tex for label in scene.labels}
    assert (upper.centre - lower.centre) / lower.radius == pytest.approx(100j / 15)
