import math
import subprocess
import sys
from decimal import Decimal

import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st

from derive._errors import InputError
from derive._units import kinds
from derive._units.quantity import ONE, Quantity, as_answer
from derive._units.reading import read_quantity, read_unit
from derive._units.vocabulary import UNITS

POUND, INCH, FOOT = 4.4482216152605, 0.0254, 0.3048


@pytest.mark.parametrize(
    ("typed", "si", "text", "kind"),
    [
        ("25 lbs", 25 * POUND, "25 lb", kinds.FORCE),
        ("2 kip", 2000 * POUND, "2 kip", kinds.FORCE),
        ("1 ton", 2000 * POUND, "1 ton", kinds.FORCE),
        ("1.00 in.", INCH, "1.00 in", kinds.LENGTH),
        ('5"', 5 * INCH, "5 in", kinds.LENGTH),
        ("5”", 5 * INCH, "5 in", kinds.LENGTH),
        ("5 ft 6 in", 66 * INCH, "66 in", kinds.LENGTH),
        ("150Nm", 150, "150 N*m", kinds.MOMENT),
        ("150 N·m", 150, "150 N*m", kinds.MOMENT),
        ("150 N m", 150, "150 N*m", kinds.MOMENT),
        ("2 kN-m", 2000, "2 kN*m", kinds.MOMENT),
        ("2 ft-lb", 2 * POUND * FOOT, "2 lb*ft", kinds.MOMENT),
        ("2 in.-lb", 2 * POUND * INCH, "2 lb*in", kinds.MOMENT),
        ("3 kJ", 3000, "3 kJ", kinds.ENERGY),
        ("3 N*m/deg", 540 / math.pi, "3 N*m/deg", kinds.TORSION_RATE),
        ("1.2 Mg", 1200, "1.2 Mg", kinds.MASS),
        ("1 hp", 550 * POUND * FOOT, "1 hp", kinds.POWER),
        ("60 rpm", math.tau, "60 rpm", kinds.ANGULAR_SPEED),
        ("2 rev/s", 2 * math.tau, "2 rev/s", kinds.ANGULAR_SPEED),
        ("1.5 turns", 3 * math.pi, "1.5 rev", kinds.ANGLE),
        ("−20°", -math.pi / 9, "-20 deg", kinds.ANGLE),
        ("22°30'", math.pi / 8, "22.5 deg", kinds.ANGLE),
        ("3π/2 rad", 1.5 * math.pi, "4.71239 rad", kinds.ANGLE),
        ("1 1/2 in", 1.5 * INCH, "1.5 in", kinds.LENGTH),
        ("-1-1/2 in", -1.5 * INCH, "-1.5 in", kinds.LENGTH),
        ("1½ in", 1.5 * INCH, "1.5 in", kinds.LENGTH),
        ("1/16 in", INCH / 16, "0.0625 in", kinds.LENGTH),
        ("70,000 lb", 70_000 * POUND, "70000 lb", kinds.FORCE),
        ("1,500 lb", 1500 * POUND, "1500 lb", kinds.FORCE),
        ("12\u202f500 N", 12_500, "12500 N", kinds.FORCE),
        ("1.250,5 N", 1250.5, "1250.5 N", kinds.FORCE),
        ("1,5 m", 1.5, "1.5 m", kinds.LENGTH),
        ("0,125 m", 0.125, "0.125 m", kinds.LENGTH),
        ("2.5×10³ N", 2500, "2500 N", kinds.FORCE),
        ("9.81 m/s²", 9.81, "9.81 m/s^2", kinds.ACCELERATION),
        ("9.81 m s^-2", 9.81, "9.81 m/s^2", kinds.ACCELERATION),
        ("2 N/mm2", 2e6, "2 N/mm^2", kinds.PRESSURE),
        ("2 %", 0.02, "2 %", kinds.NUMBER),
        ("2 atm", 202_650, "2 atm", kinds.PRESSURE),
        (Decimal("0.30"), 0.3, "0.30", kinds.NUMBER),
        (2, 2, "2", kinds.NUMBER),
    ],
)
def test_quantities_as_people_type_them(typed, si, text, kind):
    quantity = read_quantity(typed)
    assert (quantity.si, quantity.text, quantity.unit.kind) == (pytest.approx(si, rel=1e-12), text, kind)


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("1,500 m", "ambiguous. Write 1500 or 1.5"),
        ("3 mmm", "Did you mean 'mm'"),
        ("150 nm", "Did you mean 'Nm'"),
        ("30 Hz", "turns or radians"),
        ("20 degC", "not a known unit"),
        ("1/0 in", "divides by zero"),
        ("1.2.3 m", "not a number"),
        ("10 20 mm", "not one number"),
        ("10-20 mm", "not one number"),
        ("1e999 m", "too large"),
        ("9" * 40, "30 digits"),
        ("2 m^99", "powers"),
        ("mm", "not a quantity"),
        (float("nan"), "not a quantity"),
        (True, "not a quantity"),
    ],
)
def test_refusals_name_the_cause(typed, message):
    with pytest.raises(InputError, match=message):
        read_quantity(typed)


def test_the_vocabulary_agrees_with_pint():
    registry = pint.get_application_registry()
    theirs = {"lb": "lbf", "oz": "ozf", "ton": "ton_force", "lbm": "pound", "mil": "thou", "psf": "lbf/ft^2"}
    theirs["rev"] = "turn"
    for unit in {unit for unit in UNITS.values() if len(unit.parts) == 1}:
        force, length, time = unit.dimension
        size = registry.Quantity(1, theirs.get(unit.text, unit.text))
        in_si = size.to(registry.N**force * registry.m**length * registry.s**time)
        assert unit.factor == pytest.approx(in_si.magnitude, rel=1e-12), unit.text


def test_usual_units_do_not_load_pint():
    code = (
        "import sys, derive._units.reading as r; r.read_quantity('2 ft-lb'); sys.exit('pint' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize(
    ("value", "digits"),
    [
        (47.023, "47.0"),
        (1.9, "1.900"),
        (645.76, "646"),
        (2.675, "2.68"),
        (-2.665, "-2.67"),
        (8098.9, "8100"),
        (9.996, "10.00"),
        (1.99996, "2.00"),
        (0.00042, "0.000420"),
        (2.345e-7, "2.35e-7"),
        (3.2e9, "3.20e9"),
        (-0.0, "0"),
    ],
)
def test_answers_show_three_figures_or_four_after_a_one(value, digits):
    assert as_answer(value, ONE).digits == digits


def test_a_conversion_hides_binary_noise_and_checks_dimensions():
    assert read_quantity("7.5 in").to(read_unit("mm")).text == "190.5 mm"
    with pytest.raises(ValueError, match="cannot express"):
        read_quantity("7.5 in").to(read_unit("N"))


@given(st.floats(1e-20, 1e20), st.integers(1, 12))
def test_rounding_stays_within_half_a_unit_of_the_last_figure(value, figures):
    last_place = 10.0 ** (math.floor(math.log10(value)) - figures + 1)
    assert abs(Quantity(value, ONE, figures).rounded - value) <= last_place / 2 + value * 1e-12


@given(st.floats(1e-12, 1e12), st.sampled_from(sorted(UNITS)), st.sampled_from(["", "/kg", "*ft^2"]))
def test_printed_quantities_read_back(value, name, tail):
    quantity = Quantity(value, read_unit(name + tail), 5)
    assert read_quantity(quantity.text).si == pytest.approx(quantity.si, rel=1e-4)


PIECES = [*"0123456789 ,.-+*/^()e'\"°%²½π×−", "mm", "lb", "in", "ft", "N", "s", "rev", "10", "pi", " per "]


@given(st.one_of(st.text(max_size=20), st.lists(st.sampled_from(PIECES), max_size=10).map("".join)))
def test_any_text_gives_a_quantity_or_our_own_error(text):
    try:
        assert math.isfinite(read_quantity(text).si)
    except InputError as error:
        assert str(error)
