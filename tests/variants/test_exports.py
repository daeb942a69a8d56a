"""The exports, read back by other people's readers: pyslet for QTI, moodle-xml-parser for Moodle."""

import base64
import io
import math
import re
import zipfile
from dataclasses import replace

import pytest
from lxml import etree, html
from moodle_xml_parser.parser import parse_bytes
from pyslet.qtiv1.xml import QTIDocument

from derive._variants.key import make_key
from derive._variants.moodle import moodle_xml
from derive._variants.qti import qti_package
from derive._variants.quiz import pools_of
from derive._variants.sheets import no_progress

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

ODD_TEXT = {"title": ("Capstan", "R&D/<script>"), "words": ("A rope", "A ]]> <b>rope {1:SA:=x}")}


def exported(writer, problems, **settings):
    key = make_key(problems, count=2, seed=7, **settings)
    return writer(pools_of(key, None, no_progress), "Quiz"), key.to_json()["variants"]


def pull(variant):
    given = {name: entry["si"] for name, entry in variant["given"].items()}
    return given["S"] * math.exp(given["mu"] * given["beta"])


def qti_groups(package):
    with zipfile.ZipFile(io.BytesIO(package)) as archive:
        manifest = etree.fromstring(archive.read("imsmanifest.xml"))
        document = QTIDocument()
        quiz = manifest.find(".//{*}resource[@type='imsqti_xmlv1p2']/{*}file").get("href")
        document.read(src=io.BytesIO(archive.read(quiz)))
    [top] = document.root.Assessment.SectionMixin
    return [group.SectionItemMixin for group in top.SectionItemMixin]


def full_marks(item):
    [rule] = [rule for rule in item.ResProcessing[0].ConditionMixin if rule.SetVar]
    assert rule.SetVar[0].get_value() == "100"
    return rule.ConditionVar.ExtendableExpressionMixin[0]


def accepted(item):
    exact, between = full_marks(item).ExpressionMixin
    return [
        float(test.get_value()) for test in (between.ExpressionMixin[0], exact, between.ExpressionMixin[1])
    ]


def qti_texts(package):
    with zipfile.ZipFile(io.BytesIO(package)) as archive:
        return [
            node.text for node in etree.fromstring(archive.read(archive.namelist()[1])).iter("{*}mattext")
        ]


def test_moodle_numerical_has_value_tolerance_unit_and_feedback(capstan):
    data, variants = exported(moodle_xml, capstan(), tolerance=0.02)
    questions = etree.fromstring(data).findall("question[@type='numerical']")
    for question, variant in zip(questions, variants, strict=True):
        size = {"N": 1, "kN": 1000}[question.findtext("units/unit/unit_name")]
        answer = question.find("answer[@fraction='100']")
        assert float(answer.findtext("text")) * size == pytest.approx(pull(variant), rel=1e-6)
        assert float(answer.findtext("tolerance")) * size == pytest.approx(0.02 * pull(variant), rel=1e-3)
        digits = variant["answers"]["T"]["text"].split()[0]
        assert f">{digits}<" in question.findtext("generalfeedback/text")
        assert f">{digits}<" not in question.findtext("questiontext/text")


def test_moodle_asks_several_answers_in_one_question_and_formulas_as_an_essay():
    data, variants = exported(moodle_xml, ["differential-brake", "worn-collar"])
    for question, variant in zip(parse_bytes(data)["cloze"], variants[::2], strict=True):
        values = [float(gap.options[0].answer.split(":")[0]) for gap in question.gaps]
        assert values == pytest.approx([answer["value"] for answer in variant["answers"].values()], rel=1e-6)
    kinds = [question.get("type") for question in etree.fromstring(data)]
    assert kinds == ["category", "cloze", "cloze", "category", "essay"]


def test_moodle_choices(capstan):
    data, variants = exported(moodle_xml, [capstan(), "differential-brake"], choices=4)
    read = parse_bytes(data)
    for question, variant in zip(read["multichoice"], variants[::2], strict=True):
        assert [o.answer for o in question.options if o.score_fraction] == [variant["answers"]["T"]["text"]]
        assert len(question.options) == 4
    for question, variant in zip(read["cloze"], variants[1::2], strict=True):
        right = [option.answer for gap in question.gaps for option in gap.options if option.score]
        assert right == [answer["text"] for answer in variant["answers"].values()]


def test_moodle_carries_each_figure_beside_its_text():
    data, _ = exported(moodle_xml, "differential-brake")
    fields = etree.fromstring(data).xpath("//questiontext | //generalfeedback")
    assert len(fields) == 4
    for field in fields:
        linked = set(html.fromstring(field.findtext("text")).xpath("//img/@src"))
        assert linked and linked == {f"@@PLUGINFILE@@/{file.get('name')}" for file in field.iter("file")}
        assert {etree.fromstring(base64.b64decode(file.text)).tag for file in field.iter("file")} == {
            "{http://www.w3.org/2000/svg}svg"
        }


def test_canvas_has_a_group_for_each_answer():
    package, variants = exported(qti_package, ["differential-brake", "worn-collar"])
    *numeric, essay = qti_groups(package)
    assert len(essay) == 1 and essay[0].ItemFeedback
    for items, name in zip(numeric, ("P_cw", "P_ccw"), strict=True):
        for item, variant in zip(items, variants[::2], strict=True):
            value = variant["answers"][name]["value"]
            assert accepted(item) == pytest.approx([0.99 * value, value, 1.01 * value], abs=2e-4)
            assert [feedback.ident for feedback in item.ItemFeedback] == ["general_fb"]


def test_canvas_choices(capstan):
    package, variants = exported(qti_package, capstan(), choices=4)
    for item, variant in zip(qti_groups(package)[0], variants, strict=True):
        letter = "ABCD"[int(full_marks(item).get_value()) - 1]
        [right] = [option for option in variant["choices"]["T"] if option["letter"] == letter]
        assert right["values"] == [variant["answers"]["T"]["text"]]


def test_canvas_carries_the_figures():
    package, _ = exported(qti_package, "differential-brake")
    linked = {src for text in qti_texts(package) for src in html.fromstring(text).xpath("//img/@src")}
    with zipfile.ZipFile(io.BytesIO(package)) as archive:
        listed = etree.fromstring(archive.read("imsmanifest.xml")).xpath("//*[@type='webcontent']/@href")
        assert all(archive.read(name).startswith(b"<svg") for name in listed)
    assert linked and linked == {f"%24IMS-CC-FILEBASE%24/{name}" for name in listed}


@pytest.mark.parametrize(
    ("unit", "words", "size"), [("MN", " in N,", 1), ("kip", " in lb,", 4.4482216152605)]
)
def test_canvas_gets_small_answers_in_a_smaller_unit(capstan, unit, words, size):
    problem = capstan('S = ["2 N", "3 N"]', unit=('["T"]', f'{{ T = {{ unit = "{unit}" }} }}'))
    package, variants = exported(qti_package, problem)
    assert accepted(qti_groups(package)[0][0])[1] * size == pytest.approx(pull(variants[0]), rel=1e-4)
    assert words in qti_texts(package)[0]


def test_canvas_gets_a_small_pure_number_scaled(capstan):
    package, variants = exported(qti_package, capstan(tiny=('["T"]', '{ x = "mu*beta/100000" }')))
    given = variants[0]["given"]
    assert accepted(qti_groups(package)[0][0])[1] == pytest.approx(
        10 * given["mu"]["si"] * given["beta"]["si"], 1e-4
    )
    assert "units of 10<sup>−6</sup>" in qti_texts(package)[0]


def test_the_printed_answer_passes_under_a_tight_tolerance(capstan):
    key = replace(make_key(capstan(), count=8, seed=1), tolerance=1e-5)
    [items] = qti_groups(qti_package(pools_of(key, None, no_progress), "Quiz"))
    for item, variant in zip(items, key.to_json()["variants"], strict=True):
        low, _, high = accepted(item)
        assert low <= float(variant["answers"]["T"]["text"].split()[0]) <= high


def test_wording_stays_text(capstan):
    problem = capstan(two=('["T"]', '{ T = "T", U = "T - S" }'), **ODD_TEXT)
    data, package = exported(moodle_xml, problem)[0], exported(qti_package, problem)[0]
    root = etree.fromstring(data)
    assert root.findtext("question/category/text").endswith("/1 R&D//<script>")
    for text in (root.findtext(".//questiontext/text"), qti_texts(package)[0]):
        assert "A ]]> <b>rope {1:SA:=x}" in html.fromstring(text).text_content()
    assert len(re.findall(r"\{\d+:", root.findtext(".//questiontext/text"))) == 2
