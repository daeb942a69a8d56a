import pytest
import sympy

from derive._figure.drawing import Drawing
from derive._steps import Boxed, Figure, Law, Question, Text, Worked, WorkedPart, chain
from derive._units.reading import read_quantity

P, T = sympy.symbols("P T")


@pytest.fixture(scope="session")
def drum():
    drawing = Drawing()
    drawing.circle(0j, 40)
    drawing.force(T, 40 + 0j, -1j)
    return Figure(drawing.scene(), "A drum")


@pytest.fixture(scope="session")
def solution_of():
    def worked(*steps, prose="A drum turns.", sketch=None):
        question = Question(prose[:60], prose, (("a", prose),), sketch)
        return Worked(question, (), (prose,), (), (WorkedPart("a", prose[:200], steps),))

    return worked


@pytest.fixture(scope="session")
def brake(solution_of, drum):
    law = Law("the doubling law", (Text("Two strands share the load."),), chain(P, 2 * T))
    use = (drum, Text("It slips.", "Drum"), law, chain(T, P / 2))
    return solution_of(*use, *use, Boxed(chain(T, read_quantity("47.0 N"))), sketch=drum)
