"""Random linkages, whose holding couple is found again by moving them a little."""

from cmath import phase, rect
from dataclasses import dataclass, field
from math import acos, degrees, pi, radians, sqrt
from random import Random

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from problems import saved

import derive

ANGLE = 0.9


@dataclass
class Linkage:
    """A problem file, and beside it plain functions of the crank's angle."""

    random: Random
    givens: dict = field(default_factory=dict)
    points: list = field(default_factory=list)
    place: dict = field(default_factory=dict)
    coordinates: list = field(default_factory=lambda: ["theta = []"])
    links: list = field(default_factory=list)
    loads: list = field(default_factory=list)
    works: list = field(default_factory=list)

    def given(self, value, unit):
        name = f"q_{len(self.givens)}"
        self.givens[name] = f"{value!r} {unit}"
        return f'"{name}"'

    def add(self, name, written, place):
        self.points.append(f"{name} = {written}")
        self.place[name] = place

    def pin(self, name, at):
        self.add(name, f"[{self.given(at.real, 'm')}, {self.given(at.imag, 'm')}]", lambda _: at)

    def slider(self, start, name, implicit):
        """On a guide that the link meets at a fair angle."""
        here, length = self.place[start], self.random.uniform(1, 2)
        way = rect(1, self.random.uniform(-pi, pi))
        through = here(ANGLE) + way * (length * self.random.uniform(0.2, 0.7) * 1j - 1)
        self.pin(f"{name}_0", through)

        def travel(theta):
            local = (here(theta) - through) / way
            return local.real + sqrt(length**2 - local.imag**2)

        direction, size = self.given(degrees(phase(way)), "deg"), self.given(length, "m")
        guide = f'{{ through = "{name}_0", direction = {direction} }}'
        written = f'{{ from = "{start}", length = {size}, guide = {guide} }}'
        if implicit:
            written = f'{{ from = "{name}_0", length = "u_{name}", angle = {direction} }}'
            self.coordinates.append(f'u_{name} = ["1 m", "4 m"]')
            self.links.append(f"{start}{name} = {size}")
        self.add(name, written, lambda theta: through + way * travel(theta))

    def rocker(self, start, name, implicit):
        here, first, second = self.place[start], self.random.uniform(1.2, 2), self.random.uniform(1.2, 2)
        pin = here(ANGLE) + rect(self.random.uniform(1.2, 2), self.random.uniform(-pi, pi))
        self.pin(f"{name}_0", pin)

        def end(theta):
            gap = pin - here(theta)
            turn = acos((first**2 + abs(gap) ** 2 - second**2) / (2 * first * abs(gap)))
            return here(theta) + rect(first, phase(gap) + turn)

        sizes = self.given(first, "m"), self.given(second, "m")
        written = f'{{ from = ["{start}", "{name}_0"], length = [{", ".join(sizes)}] }}'
        if implicit:
            near = round(degrees(phase(end(ANGLE) - pin)))
            written = f'{{ from = "{name}_0", length = {sizes[1]}, angle = "phi_{name}" }}'
            self.coordinates.append(f'phi_{name} = ["{near - 20} deg", "{near + 20} deg"]')
            self.links.append(f"{start}{name} = {sizes[0]}")
        self.add(name, written, end)

    def load(self, kind, start, end):
        a, b, size = self.place[start], self.place[end], self.random.uniform(10, 99)
        force, gap = self.given(size, "N"), lambda theta: abs(b(theta) - self.place["A"](theta))
        line = (b(ANGLE) - a(ANGLE)) / abs(b(ANGLE) - a(ANGLE))
        pushes = {
            "slanting": ('direction = "25 deg"', rect(1, radians(25))),
            "along": (f'along = "{start}{end}"', line),
            "square": (f'square_to = "{start}{end}"', 1j * line),
        }
        if kind in pushes:
            written = f'force = {force}, at = "{end}", {pushes[kind][0]}'
            work = lambda theta: size * (b(theta) / pushes[kind][1]).real  # noqa: E731
        elif kind == "weight":
            written = f'weight = {force}, at = "{start}{end}"'
            work = lambda theta: -size * (a(theta) + b(theta)).imag / 2  # noqa: E731
        elif kind == "couple":
            written = f'couple = {self.given(size, "N*m")}, on = "{start}{end}", sense = "clockwise"'
            work = lambda theta: -size * phase((b(theta) - a(theta)) / line)  # noqa: E731
        elif kind == "spring":
            written = f'spring = {self.given(size, "N/m")}, between = "A{end}", free = "0.5 m"'
            work = lambda theta: -size * (gap(theta) - 0.5) ** 2 / 2  # noqa: E731
        else:
            written, work = f'push = {force}, between = "{end}A"', lambda theta: size * gap(theta)
        self.loads.append(f"{{ {written} }}")
        self.works.append(work)

    def text(self):
        lines = [
            *('statement = "A linkage."', "[given]", f'theta = "{ANGLE} rad"'),
            *(f'{name} = "{value}"' for name, value in self.givens.items()),
            *("[mechanism.linkage]", f"coordinates = {{ {', '.join(self.coordinates)} }}"),
            f"links = {{ {', '.join(self.links)} }}",
            f'loads = [{{ couple = "M", on = "AB", sense = "clockwise" }}, {", ".join(self.loads)}]',
            *("[mechanism.linkage.points]", *self.points, "[[part]]", 'ask = "Find it."', 'find = ["M"]'),
        ]
        return "\n".join(lines)


LOADS = st.sampled_from(["slanting", "along", "square", "weight", "couple", "spring", "cylinder"])
STAGES = st.tuples(st.sampled_from(["slider", "rocker"]), st.booleans(), LOADS)


@settings(max_examples=12, deadline=None, suppress_health_check=list(HealthCheck))
@given(st.lists(STAGES, min_size=1, max_size=2), st.integers(0, 10**6))
def test_virtual_work_agrees_with_finite_differences(tmp_path_factory, stages, seed):
    linkage = Linkage(Random(seed))
    linkage.add("A", "[0, 0]", lambda _: 0j)
    linkage.add("B", '{ from = "A", length = "0.7 m", angle = "theta" }', lambda theta: rect(0.7, theta))
    for (joint, implicit, load), start, end in zip(stages, "BC", "CD", strict=False):
        getattr(linkage, joint)(start, end, implicit)
        linkage.load(load, start, end)
    couple = sum(work(ANGLE + 1e-6) - work(ANGLE - 1e-6) for work in linkage.works) / 2e-6
    found = derive.solve(saved(tmp_path_factory.mktemp("linkage"), linkage.text())).answers["M"]
    signed = found.si * (-1 if found.words == "counterclockwise" else 1)
    assert signed == pytest.approx(couple, rel=1e-6, abs=1e-5)
