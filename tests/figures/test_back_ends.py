import io
import re

import pytest
from lxml import etree
from pypdf import PdfReader

from derive._figure.drawing import Drawing
from derive._figure.lettering import typeset
from derive._figure.pdf import picture
from derive._figure.scene import DOWN, HEAVY
from derive._figure.svg import svg
from derive._figure.tikz import tikz
from derive._render.engine import compile_pdf

LABELS = [
    "T",
    r"\mu_k\,dN",
    r"T_{\text{max}}",
    "R_1^2",
    "T + dT",
    r"90^\circ + \theta",
    r"2\,dN\sin(\alpha/2)",
    r"\delta y_C",
    r"V\ (\text{J})",
    r"\overline{AB}",
    "-200",
    "x'",
]


def sample():
    d = Drawing()
    d.circle(0j, 40)
    d.arc(0j, 40, 0, 3.6, HEAVY)
    d.force("T_1", 40, DOWN)
    d.couple("M", 0j, -1, 50)
    d.dimension(r"\frac{d}{2}", -40, 0j, -60)
    return d.scene()


def test_svg_stands_alone_and_its_description_stays_text():
    description = '</title><script>alert("&")</script>'
    root = etree.fromstring(svg(sample(), description))
    assert {etree.QName(node).localname for node in root.iter()} == {"svg", "title", "g", "path"}
    assert root[0].text == description
    assert not any("href" in name or name == "id" for node in root.iter() for name in node.attrib)
    letters = [node for node in root.iter("{*}path") if "transform" in node.attrib]
    assert len(letters) == len("T1" + "M" + "d/2")


def test_tikz_keeps_arcs_arrows_and_labels_editable():
    source = tikz(sample())
    assert "circle (40.0)" in source and "arc (0.0:206.3:40.00)" in source
    assert source.count("[load, ->]") == 2 and "{$d/2$}" in source


@pytest.fixture(scope="module")
def measured():
    """The sizes that TeX itself gives to the labels and to both kinds of picture."""
    boxes = [f"${label}$" for label in LABELS] + [picture(sample()), tikz(sample())]
    body = "\n\n".join(rf"\sbox0{{{box}}}\usebox0\par size \the\wd0, \the\ht0, \the\dp0" for box in boxes)
    preamble = r"\documentclass{article}\usepackage{lmodern,amsmath,tikz}"
    source = rf"{preamble}\begin{{document}}{body}\end{{document}}"
    text = " ".join(page.extract_text() for page in PdfReader(io.BytesIO(compile_pdf(source, {}))).pages)
    return [
        tuple(map(float, sizes))
        for sizes in re.findall(r"size\s*([\d.]+)pt,\s*([\d.]+)pt,\s*([\d.]+)pt", text)
    ]


@pytest.mark.parametrize("index", range(len(LABELS)), ids=LABELS)
def test_a_label_is_as_large_as_tex_sets_it(measured, index):
    width, *heights = typeset(LABELS[index])[:3]
    assert width == pytest.approx(measured[index][0], abs=1, rel=0.04)
    assert heights == pytest.approx(measured[index][1:], abs=1.1)


def test_both_tex_pictures_take_the_room_of_the_scene(measured):
    assert len(measured) == len(LABELS) + 2
    for width, height, depth in measured[-2:]:
        assert (width, height + depth) == pytest.approx((sample().width, sample().height), rel=0.01)
