"""Moodle XML: a category for each problem, and in it a question for each variant."""

import base64
import html
from collections.abc import Sequence
from xml.etree.ElementTree import Element

from derive._units.quantity import digits_of
from derive._variants.quiz import Blank, Html, Item, Pool, add, option_text, unit_signs, xml_bytes

_FIGURES = 7


def moodle_xml(pools: Sequence[Pool], title: str) -> bytes:
    quiz = Element("quiz")
    for pool in pools:
        # A slash parts the levels of a category unless it is doubled.
        path = "/".join(name.replace("/", "//") for name in (title, pool.title))
        add(add(add(quiz, "question", type="category"), "category"), "text", f"$course$/top/{path}")
        for item in pool.items:
            _question(quiz, f"{pool.title}, variant {item.sheet}", item)
    return xml_bytes(quiz)


def _question(quiz: Element, name: str, item: Item) -> None:
    blanks, markup = item.blanks, item.question.markup
    if len(blanks) > 1:
        # In a Cloze question, braces in the wording would open a field.
        kind, markup = "cloze", markup.replace("{", "&#123;") + "".join(map(_field, blanks))
    elif blanks:
        kind = "multichoice" if blanks[0].options else "numerical"
        unit = "" if blanks[0].options else html.escape(unit_signs(blanks[0].quantity.unit.text))
        markup += f"<p>Give {blanks[0].label}{f' in {unit}' if unit else ''}.</p>"
    else:
        kind = "essay"
    question = add(quiz, "question", type=kind)
    add(add(question, "name"), "text", name)
    _rich(question, "questiontext", item.question._replace(markup=markup))
    _rich(question, "generalfeedback", item.solution)
    add(question, "defaultgrade", max(len(blanks), 1))
    if kind == "numerical":
        _numerical(question, blanks[0])
    elif kind == "multichoice":
        _multichoice(question, blanks[0])


def _rich(parent: Element, tag: str, content: Html) -> None:
    element = add(parent, tag, format="html")
    add(element, "text", content.within("@@PLUGINFILE@@/"))
    for name, data in content.files.items():
        add(element, "file", base64.b64encode(data).decode(), name=name, path="/", encoding="base64")


def _value_and_margin(blank: Blank) -> tuple[str, str]:
    return digits_of(float(digits_of(blank.quantity.value, _FIGURES))), digits_of(blank.margin, 4)


def _numerical(question: Element, blank: Blank) -> None:
    value, margin = _value_and_margin(blank)
    answer = add(question, "answer", fraction="100")
    add(answer, "text", value)
    add(answer, "tolerance", margin)
    if blank.quantity.unit.text:
        unit = add(add(question, "units"), "unit")
        add(unit, "multiplier", 1)
        add(unit, "unit_name", blank.quantity.unit.text)
    add(question, "unitgradingtype", 0)  # the unit is optional


def _multichoice(question: Element, blank: Blank) -> None:
    add(question, "single", "true")
    add(question, "shuffleanswers", "false")
    add(question, "answernumbering", "ABCD")
    for option in blank.options:
        answer = add(question, "answer", fraction="0" if option.slip else "100", format="html")
        add(answer, "text", html.escape(option_text(option)))
        if option.slip:
            add(add(answer, "feedback", format="html"), "text", html.escape(option.explanation))


def _field(blank: Blank) -> str:
    if not blank.options:
        value, margin = _value_and_margin(blank)
        unit = html.escape(unit_signs(blank.quantity.unit.text))
        return f"<p>{blank.label} = {{1:NUMERICAL:={value}:{margin}}} {unit}</p>"
    options = "~".join(
        f"{_in_field(option_text(o))}#{_in_field(o.explanation)}"
        if o.slip
        else f"={_in_field(option_text(o))}"
        for o in blank.options
    )
    return f"<p>{blank.label}</p><div>{{1:MCV:{options}}}</div>"


def _in_field(text: str) -> str:
    return html.escape(text, quote=False).replace("#", r"\#").replace("}", r"\}").replace("~", "-")
