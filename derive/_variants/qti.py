"""QTI 1.2 as Canvas imports it: a group for each answer, from which a quiz picks one variant."""

import hashlib
import html
import io
import math
import zipfile
from collections.abc import Sequence
from decimal import ROUND_CEILING, Decimal
from xml.etree.ElementTree import Element

from derive._units.reading import read_unit
from derive._units.vocabulary import system_of
from derive._variants.quiz import Blank, Item, Pool, add, option_text, unit_signs, xml_bytes

_QTI = "http://www.imsglobal.org/xsd/ims_qtiasiv1p2"
_PACKAGING = "http://www.imsglobal.org/xsd/imsccv1p1/imscp_v1p1"
_IMAGES = "%24IMS-CC-FILEBASE%24/images/"
_RESPONSE = "response1"
# Canvas keeps four decimals, so a value below this would lose figures, and then round to zero.
_LAST_PLACE = Decimal("0.0001")
_SMALLEST = 0.05
_SMALLER_UNITS = (
    "m mm um kN N mN kg g N*m N*mm W mW J mJ m/s mm/s MPa kPa Pa ft in mil lb oz lb*ft lb*in oz*in"
)


def qti_package(pools: Sequence[Pool], title: str) -> bytes:
    # Canvas takes a known identifier for an update, so each exam needs its own.
    content = title + "".join(item.question.markup for pool in pools for item in pool.items)
    ident = "q" + hashlib.sha256(content.encode("utf-8", "replace")).hexdigest()[:16]
    parts = [part for pool in pools for item in pool.items for part in (item.question, item.solution)]
    images = {f"images/{name}": data for part in parts for name, data in part.files.items()}
    quiz = f"{ident}/{ident}.xml"
    files = {"imsmanifest.xml": _manifest(ident, quiz, list(images)), quiz: _assessment(pools, title, ident)}
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as package:
        for name, data in (files | images).items():
            package.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return archive.getvalue()


def _manifest(ident: str, quiz: str, images: list[str]) -> bytes:
    manifest = Element("manifest", identifier=f"{ident}_manifest", xmlns=_PACKAGING)
    metadata = add(manifest, "metadata")
    add(metadata, "schema", "IMS Content")
    add(metadata, "schemaversion", "1.1.3")
    add(manifest, "organizations")
    resources = add(manifest, "resources")
    add(add(resources, "resource", identifier=ident, type="imsqti_xmlv1p2"), "file", href=quiz)
    for number, image in enumerate(images):
        resource = add(
            resources, "resource", identifier=f"{ident}_image{number}", type="webcontent", href=image
        )
        add(resource, "file", href=image)
    return xml_bytes(manifest)


def _assessment(pools: Sequence[Pool], title: str, ident: str) -> bytes:
    root = Element("questestinterop", xmlns=_QTI)
    top = add(add(root, "assessment", ident=ident, title=title), "section", ident="root_section")
    for number, pool in enumerate(pools):
        for place, first in enumerate(pool.items[0].blanks or (None,)):
            name = f"{pool.title}: {first.name}" if first else pool.title
            group = _group(top, f"{ident}_{number}_{place}", name)
            for item in pool.items:
                element = add(
                    group,
                    "item",
                    ident=f"{group.get('ident')}_{item.sheet}",
                    title=f"{name}, variant {item.sheet}",
                )
                _item(element, item, item.blanks[place] if first else None)
    return xml_bytes(root)


def _group(parent: Element, ident: str, title: str) -> Element:
    group = add(parent, "section", ident=ident, title=title)
    selection = add(add(group, "selection_ordering"), "selection")
    add(selection, "selection_number", 1)
    add(add(selection, "selection_extension"), "points_per_item", 1)
    return group


def _item(element: Element, item: Item, blank: Blank | None) -> None:
    kind = "essay" if blank is None else "multiple_choice" if blank.options else "numerical"
    fields = add(add(element, "itemmetadata"), "qtimetadata")
    for label, entry in (("question_type", f"{kind}_question"), ("points_possible", "1")):
        field = add(fields, "qtimetadatafield")
        add(field, "fieldlabel", label)
        add(field, "fieldentry", entry)
    presentation, processing = add(element, "presentation"), add(element, "resprocessing")
    add(
        add(processing, "outcomes"),
        "decvar",
        maxvalue="100",
        minvalue="0",
        varname="SCORE",
        vartype="Decimal",
    )
    add(_feedback(element, processing, "general_fb", item.solution.within(_IMAGES)), "other")
    question = item.question.within(_IMAGES)
    if blank is None:
        _material(presentation, question)
        _text_box(presentation, "String")
    elif blank.options:
        _material(presentation, f"{question}<p>Choose {blank.label}.</p>")
        _choices(element, presentation, processing, blank)
    else:
        size, unit = _entry_unit(blank)
        _material(presentation, f"{question}<p>Enter {blank.label}{unit}, as a number alone.</p>")
        _text_box(presentation, "Decimal")
        _number(processing, blank.quantity.value / size, blank.margin / size)


def _material(parent: Element, markup: str) -> None:
    add(add(parent, "material"), "mattext", f"<div>{markup}</div>", texttype="text/html")


def _text_box(presentation: Element, holds: str) -> None:
    response = add(presentation, "response_str", ident=_RESPONSE, rcardinality="Single")
    add(add(response, "render_fib", fibtype=holds), "response_label", ident="answer1")


def _feedback(item: Element, processing: Element, ident: str, markup: str) -> Element:
    """Add feedback, and return the empty condition under which it is shown."""
    _material(add(add(item, "itemfeedback", ident=ident), "flow_mat"), markup)
    rule = add(processing, "respcondition", **{"continue": "Yes"})
    condition = add(rule, "conditionvar")
    add(rule, "displayfeedback", feedbacktype="Response", linkrefid=ident)
    return condition


def _full_marks(processing: Element) -> Element:
    rule = add(processing, "respcondition", **{"continue": "No"})
    condition = add(rule, "conditionvar")
    add(rule, "setvar", 100, action="Set", varname="SCORE")
    return condition


def _choices(item: Element, presentation: Element, processing: Element, blank: Blank) -> None:
    shown = add(add(presentation, "response_lid", ident=_RESPONSE, rcardinality="Single"), "render_choice")
    right = ""
    for number, option in enumerate(blank.options, start=1):
        ident = str(number)
        add(
            add(add(shown, "response_label", ident=ident), "material"),
            "mattext",
            option_text(option),
            texttype="text/plain",
        )
        if option.slip:
            condition = _feedback(item, processing, f"{ident}_fb", html.escape(option.explanation))
            add(condition, "varequal", ident, respident=_RESPONSE)
        else:
            right = ident
    add(_full_marks(processing), "varequal", right, respident=_RESPONSE)


def _number(processing: Element, value: float, margin: float) -> None:
    exact = Decimal(f"{value:.4f}")
    slack = (
        Decimal(f"{margin:.6g}").quantize(_LAST_PLACE, ROUND_CEILING)
        if margin < 1e6
        else Decimal(round(margin))
    )
    either = add(_full_marks(processing), "or")
    add(either, "varequal", f"{exact:f}", respident=_RESPONSE)
    both = add(either, "and")
    add(both, "vargte", f"{exact - slack:f}", respident=_RESPONSE)
    add(both, "varlte", f"{exact + slack:f}", respident=_RESPONSE)


def _entry_unit(blank: Blank) -> tuple[float, str]:
    """The unit to enter the answer in: its size in the answer's own unit, and the words for it."""
    quantity = blank.quantity
    own, size = quantity.unit, abs(quantity.value)
    text = html.escape(unit_signs(own.text))
    if not size or size >= _SMALLEST:
        return 1.0, f" in {text}" if text else ""
    for unit in map(read_unit, _SMALLER_UNITS.split()):
        alike = unit.kind == own.kind and system_of(unit) == system_of(own)
        if alike and abs(quantity.si) / unit.factor >= _SMALLEST:
            return unit.factor / own.factor, f" in {unit_signs(unit.text)}"
    power = 3 * math.floor(math.log10(size) / 3)
    return 10.0**power, f" in units of 10<sup>−{-power}</sup> {text}".rstrip()
