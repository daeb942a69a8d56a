import math
from itertools import combinations, islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

from derive._errors import InputError
from derive._problem.catalogue import entries
from derive._problem.loading import load_problem
from derive._units.reading import read_quantity
from derive._units.vocabulary import system_of
from derive._variants.chance import shuffled
from derive._variants.draw import Draw
from derive._variants.key import make_key
from derive._variants.spacing import spread_out
from derive._variants.table import key_csv

POUND = 4.4482216152605


def drawn(problem, count, seed=7, **settings):
    return make_key(problem, count=count, seed=seed, **settings).to_json()["variants"]


def texts(variant, table="given"):
    return ", ".join(entry["text"] for entry in variant[table].values())


def printed(variant):
    """The givens as a student would take them from the sheet."""
    return {name: read_quantity(entry["text"]).si for name, entry in variant["given"].items()}


def pull(variant):
    numbers = printed(variant)
    return numbers["S"] * math.exp(numbers["mu"] * numbers["beta"])


def test_a_seed_gives_the_same_variants_in_every_release(capstan):
    def some(problem, **settings):
        variants = drawn(problem, 250, **settings)
        return [texts(variants[index]) for index in (0, 1, 249)]

    assert some(capstan()) == ["230 N, 330 deg, 0.20", "270 N, 255 deg, 0.30", "100 N, 315 deg, 0.20"]
    assert some(capstan(), units="us") == [
        "54 lb, 330 deg, 0.35",
        "64 lb, 240 deg, 0.35",
        "66 lb, 225 deg, 0.20",
    ]
    assert some(capstan(vary="")) == ["110 N, 250 deg, 0.32", "80 N, 215 deg, 0.24", "90 N, 210 deg, 0.34"]
    assert some("differential-brake") == [
        "130 mm, 210 N*m, 225 deg, 0.25, 170 mm, 45 mm, 480 mm",
        "150 mm, 310 N*m, 205 deg, 0.35, 180 mm, 30 mm, 340 mm",
        "130 mm, 100 N*m, 225 deg, 0.25, 200 mm, 25 mm, 340 mm",
    ]


def test_a_larger_class_or_another_problem_changes_nobodys_sheet(capstan):
    many = drawn(capstan(), 400)
    assert [drawn(capstan(), count) for count in (1, 30, 200)] == [many[:1], many[:30], many[:200]]
    assert drawn(["chair-pivot", capstan()], 30, tolerance=0.05)[1::2] == many[:30]
    assert drawn(capstan(), 30, seed=8) != many[:30]


def test_with_no_seed_one_is_picked_that_repeats_the_draw(capstan):
    key = make_key(capstan(), count=5)
    assert key.to_json()["variants"] == drawn(capstan(), 5, key.seed)


def test_answers_follow_from_the_printed_givens_and_lie_apart(capstan):
    variants = drawn(capstan(), 120)
    pulls = [variant["answers"]["T"]["si"] for variant in variants]
    assert pulls == pytest.approx([pull(variant) for variant in variants], rel=1e-12)
    assert all(abs(a - b) > 0.01 * max(a, b) for a, b in combinations(pulls, 2))


def test_every_combination_can_be_used_and_close_answers_are_reported(capstan):
    key = make_key(capstan('S = { from = "100 N", to = "104 N", step = "0.5 N" }'), count=9, seed=1)
    assert sorted(printed(v)["S"] for v in key.to_json()["variants"]) == [100 + n / 2 for n in range(9)]
    assert "within 1 %" in key.notes[0]


def test_conditions_on_givens_and_answers(capstan):
    ranges = 'S = { from = "50 N", to = "0.4 kN" }\nβ = ["180 deg", "1 rev", "360 deg"]\n'
    variants = drawn(capstan(ranges + 'require = ["S >= 100 N", "400 N < T < 1 kN"]'), 12)
    assert all(printed(v)["S"] >= 100 and 400 < pull(v) < 1000 for v in variants)
    assert len({tuple(printed(v).values()) for v in variants}) == 12


def test_with_no_ranges_the_givens_vary_around_their_values(capstan):
    variants = drawn(capstan(vary=""), 200)
    assert len({texts(variant) for variant in variants}) == 200
    for numbers in map(printed, variants):
        assert 70 <= numbers["S"] <= 130 and 0.21 <= numbers["mu"] <= 0.39
        assert math.pi < numbers["beta"] < 1.5 * math.pi and numbers["S"] % 1 == 0


def test_a_lone_given_takes_coarse_values_before_fine_ones(capstan):
    problem = capstan(vary="", wrap=('"210 deg"', '"180 deg"'), mu=("{mu}", "a coefficient of 0.3"))
    loads = [printed(variant)["S"] for variant in drawn(problem, 200)]
    assert sorted(loads[:7]) == list(range(70, 131, 10)) and len(set(loads)) == 200


def test_a_formula_with_numbers_in_it_is_keyed_for_each_sheet(capstan):
    key = make_key(capstan("mu = [0.2, 0.3]", symbol=('S = "100 N"', 'S = "symbol"')), count=2, seed=1)
    for mu in (0.2, 0.3):
        factor = f"{math.exp(mu * math.radians(210)):.4g}"
        assert factor in key._repr_html_() and factor in key_csv(key)


def test_wide_ranges_give_no_brake_that_locks(tmp_path):
    text = load_problem("differential-brake").text
    wide = '[vary]\nmu_k = { from = 0.1, to = 0.9, step = 0.01 }\nc = ["20 mm", "40 mm", "60 mm"]\n\n'
    start = text.index("[vary]")
    (tmp_path / "brake.toml").write_text(text[:start] + wide + text[text.index("\n[", start) :])
    for numbers in map(printed, drawn(tmp_path / "brake.toml", 50)):
        assert numbers["a"] > numbers["c"] * math.exp(numbers["mu_k"] * numbers["beta"])
    with pytest.raises(InputError, match=r"cannot give 200 variants.*lock"):
        drawn(tmp_path / "brake.toml", 200)


def test_kinetic_friction_stays_below_static_where_no_element_knows_them(capstan):
    ranges = "mu_s = [0.2, 0.3, 0.4]\nmu_k = [0.2, 0.3, 0.4]"
    problem = capstan(ranges, extra=("mu = 0.30", "mu = 0.30\nmu_s = 0.4\nmu_k = 0.3"))
    pairs = {(numbers["mu_k"], numbers["mu_s"]) for numbers in map(printed, drawn(problem, 3))}
    assert pairs == {(0.2, 0.3), (0.2, 0.4), (0.3, 0.4)}


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ('S = ["50 N", "60 N"]', "only 2 combinations, for 20 sheets"),
        ('S = { from = "1 N", to = "9 kN", step = "0.1 N" }\nrequire = ["T < 1 N"]', "'T < 1 N' fails"),
        ('S = { from = "1 N", to = "9 kN", step = "0.01 N" }\nrequire = "S < 1 N"', "'S < 1 N' fails"),
        ("mu = { from = -0.9, to = -0.1, step = 0.01 }", "negative"),
        ('Beta = ["1 deg"]', r"capstan.toml:\d+: vary.Beta: .*Did you mean 'beta'"),
        ("beta = [180, 200]", "does not measure angle"),
        ('S = { from = "5 N", to = "9 m" }', "does not measure force"),
        ('S = { from = "9 N", to = "5 N" }', "backwards"),
        ('S = { from = "5 N", to = "9 N", step = "0 N" }', "above zero"),
        ('S = { from = "5 N", to = "9 N", stp = "1 N" }', "Did you mean 'step'"),
        ('S = { from = "5 N", to = "9 MN", step = "1 N" }', "more than 1,000,000 values"),
        ('S = { from = "5 N", to = "900 N", step = "1 lb" }', "round numbers"),
        ("S = []", "range or a list"),
        ('require = ["T > 10"]', "its unit"),
        ('require = ["beta > 200"]', "its unit"),
        ('require = ["t > S"]', "Did you mean 'T'"),
    ],
)
def test_unusable_ranges_name_the_fault(capstan, vary, message):
    with pytest.raises(InputError, match=message):
        drawn(capstan(vary), 20)


def test_a_sheet_never_prints_one_number_and_is_marked_by_another(capstan):
    with pytest.raises(InputError, match="spells out its value, 100 N"):
        drawn(capstan(typed=("{S}", "100 N")), 3)
    with pytest.raises(InputError, match="spells out its value, 100 N"):
        drawn(capstan(vary="", typed=("{S}", "100 N")), 3, units="us")
    assert {printed(v)["S"] for v in drawn(capstan(vary="", typed=("{S}", "100 N")), 9)} == {100}
    [variant] = make_key(capstan(unsaid=("{S}", "$S$")), count=1, seed=1).sheets[0].variants
    assert f"Take $S = {variant.solution.given['S'].digits}" in variant.question.statement


def test_other_units_are_round_and_cover_the_same_span(capstan):
    for variant in drawn(capstan(), 40, units="us"):
        load, answer = variant["given"]["S"], variant["answers"]["T"]
        assert (load["unit"], answer["unit"], load["value"] % 2) == ("lb", "lb", 0)
        assert 50 <= load["value"] * POUND <= 400 and answer["si"] == pytest.approx(pull(variant))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"count": 100_001}, "from 1 to 100,000"),
        ({"count": 0}, "from 1 to 100,000"),
        ({}, "-n COUNT or --roster"),
        ({"count": 2, "roster": ["Li"]}, "-n COUNT or --roster"),
        ({"count": 2, "choices": 1}, "from 2 to 8"),
        ({"count": 2, "tolerance": math.nan}, "tolerance"),
    ],
)
def test_settings_out_of_bounds(settings, message):
    with pytest.raises(InputError, match=message):
        make_key("chair-pivot", **settings)


@pytest.mark.parametrize("name", [entry.id for entry in entries()])
def test_every_shipped_problem_with_numbers_gives_200_sound_variants(name):
    draw = Draw(load_problem(name))
    assert bool(draw.axes) == any(draw.problem.givens.values())
    variants = list(islice(draw.sound_variants(7, 200), 200)) if draw.axes else []
    assert len({tuple(variant.given.values()) for variant in variants}) == (200 if draw.axes else 0)
    for variant in variants:
        numbers = {name: given.value for name, given in variant.given.items() if given}
        assert numbers.get("mu_k", 0) <= numbers.get("mu_s", math.inf) and not variant.failures
        assert all(len(f"{number:g}".strip("-0.")) <= 5 for number in numbers.values())


@pytest.mark.parametrize("name", [entry.id for entry in entries()])
def test_every_shipped_problem_can_be_restated(name):
    problem = load_problem(name)
    own = {system_of(given.unit) for given in problem.givens.values() if given}
    if own - {""}:
        other = "si" if "us" in own else "us"
        for variant in drawn(problem, 3, units=other):
            units = {
                entry["unit"] or "" for table in ("given", "answers") for entry in variant[table].values()
            }
            assert {system_of(read_quantity(f"1 {unit}").unit) for unit in units} <= {other, ""}


@given(st.integers(0, 300), st.integers())
def test_a_shuffle_gives_each_number_once(size, seed):
    assert sorted(shuffled(size, seed)) == list(range(size))


@given(st.lists(st.tuples(st.integers(-3, 40), st.integers(100, 110)), max_size=200))
def test_spreading_out_loses_no_candidate(answers):
    assert sorted(spread_out(iter(answers), list)) == sorted(answers)
