import pytest

from derive._units import kinds
from derive._units.reading import read_quantity
from derive._units.systems import choose_system

ALL_KINDS = [kind for kind in vars(kinds).values() if isinstance(kind, kinds.Kind)]


def system(givens, *needed):
    return choose_system(map(read_quantity, givens.split(", ")), needed)


@pytest.mark.parametrize(
    ("givens", "needed", "moment"),
    [
        ("140 mm, 150 N*m, 40 mm, 340 mm", (), "N*m"),
        ("150 mm, 40 mm, 210 deg", (), "N*mm"),
        ("150 mm, 40 mm, 25 kg", (), "N*m"),
        ("20 mm, 5 kN", (kinds.MOMENT,), "N*m"),
        ("2 m, 5 kN", (), "kN*m"),
        ("7.5 in, 25 lb", (kinds.MOMENT,), "lb*in"),
        ("3 ft, 25 lb", (), "lb*ft"),
        ("3 in, 2 slug", (), "lb*ft"),
        ("0.3, 30 deg", (), "N*m"),
    ],
)
def test_working_units_follow_the_givens(givens, needed, moment):
    assert system(givens, *needed).working_unit(kinds.MOMENT).text == moment


@pytest.mark.parametrize("givens", ["1 m, 1 N", "1 mm, 1 N", "1 m, 1 kN", "1 in, 1 lb", "1 ft, 1 kip"])
def test_working_units_are_coherent(givens):
    chosen = system(givens)
    for kind in ALL_KINDS:
        unit = chosen.working_unit(kind)
        size = chosen.force.factor**kind.dimension.force * chosen.length.factor**kind.dimension.length
        assert (unit.dimension, unit.factor) == (kind.dimension, pytest.approx(size))


@pytest.mark.parametrize(
    ("givens", "kind", "si", "unit"),
    [
        ("1 m", kinds.FORCE, 1572, "N"),
        ("1 m", kinds.FORCE, 8099, "kN"),
        ("7.2 kN", kinds.FORCE, 432, "N"),
        ("7.2 kN", kinds.FORCE, 1500, "kN"),
        ("120 mm", kinds.LENGTH, 0.0012, "mm"),
        ("120 mm", kinds.LENGTH, 3.5, "m"),
        ("120 mm", kinds.MOMENT, 5.5, "N*m"),
        ("120 mm", kinds.POWER, 33_000, "kW"),
        ("120 mm", kinds.MASS, 0.8, "kg"),
        ("120 mm", kinds.ANGLE, 0.5, "deg"),
        ("120 mm", kinds.ANGULAR_SPEED, 50, "rpm"),
        ("7.5 in, 25 lb", kinds.MOMENT, 44.8, "lb*in"),
        ("7.5 in, 2 lb*ft", kinds.MOMENT, 44.8, "lb*ft"),
        ("7.5 in", kinds.POWER, 7000, "hp"),
        ("7.5 in", kinds.PRESSURE, 6e5, "psi"),
        ("7.5 in", kinds.FORCE, 0, "lb"),
    ],
)
def test_answers_get_a_sensible_unit(givens, kind, si, unit):
    assert system(givens).answer_unit(kind, si).text == unit


def test_gravity_is_the_systems_own():
    assert [system(givens).gravity.text for givens in ("2 kg", "2 lb")] == ["9.81 m/s^2", "32.2 ft/s^2"]
