import json
import re
import shutil
import subprocess
from functools import cache
from pathlib import Path

import lxml.html
import pytest

from derive._problem.catalogue import entries
from derive._problem.loading import load_problem
from derive._render.documents import render
from derive._render.engine import typeset
from derive._render.options import Options
from derive._solve.derivation import Derivation

IDS = [entry.id for entry in entries()]
BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
# A phone is narrower than the least window of a headless browser, so the page stands in a frame.
PROBE = """<iframe src="page.html" style="border: 0; width: %dpx"></iframe><pre></pre><script>
onload = async () => {
  const page = frames[0].document, all = selector => [...page.querySelectorAll(selector)];
  const box = element => element.getBoundingClientRect();
  await page.fonts.ready;
  document.querySelector("pre").textContent = JSON.stringify({
    width: page.documentElement.scrollWidth,
    fonts: [...page.fonts].filter(font => font.status == "loaded").length,
    lines: all(".line, .answers").length,
    scrolling: all(".line, .answers").filter(line => line.scrollWidth > line.clientWidth + 2).length,
    flat: all("mfrac").filter(f => box(f.children[0]).bottom > box(f.children[1]).top).length,
  });
};</script>"""


@cache
def worked(name):
    return Derivation(load_problem(name)).solve().worked


@pytest.mark.parametrize(("format", "paper", "names"), [("pdf", "a4", IDS), ("tex", "letter", IDS[::4])])
def test_every_problem_compiles_with_no_overfull_box(format, paper, names):
    """Each with its laws in full. TikZ is slow, and the layout is the same, so it gets a sample."""
    options = Options(paper=paper)
    documents = [render([worked(name)], format, options).split(r"\begin{document}") for name in names]
    bodies = r"\clearpage".join(body.replace(r"\end{document}", "") for _, body in documents)
    result = typeset(documents[0][0] + r"\begin{document}" + bodies + r"\end{document}")
    assert result.overfull == []
    assert "Missing character" not in result.log
    assert not re.search(r"\\resizebox|textbackslash|U\+", bodies)


@pytest.mark.parametrize("name", IDS)
def test_every_web_page_is_whole_and_needs_nothing_from_outside(name):
    page = lxml.html.fromstring(render([worked(name)], "html"))
    assert page.xpath("//math") and page.find_class("answer")
    assert not page.xpath("//script | //link | //code | //@src | //@href")
    assert "\\" not in page.body.text_content()


@pytest.mark.skipif(BROWSER is None, reason="needs Chromium")
@pytest.mark.parametrize("width", [375, 1000])
def test_in_a_real_browser_the_page_fits_the_screen(tmp_path, width):
    (tmp_path / "page.html").write_text(render([worked(name) for name in IDS[::3]], "html"), encoding="utf-8")
    (probe := tmp_path / "probe.html").write_text(PROBE % width)
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"]
    flags += [
        "--allow-file-access-from-files",
        "--virtual-time-budget=5000",
        f"--user-data-dir={tmp_path}/profile",
    ]
    done = subprocess.run([BROWSER, *flags, "--dump-dom", probe.as_uri()], capture_output=True, timeout=120)
    seen = json.loads(lxml.html.fromstring(done.stdout).findtext(".//pre"))
    assert seen["width"] <= width
    assert seen["fonts"] == 3 and seen["flat"] == 0
    assert seen["scrolling"] == 0 < seen["lines"]


def test_the_template_in_the_manual_works(tmp_path):
    manual = (Path(__file__).parents[2] / "docs/templates.md").read_text(encoding="utf-8")
    (tmp_path / "document.tex").write_text(re.search(r"```latex\n(.*?)```", manual, re.DOTALL)[1])
    source = render([worked("differential-brake")], "pdf", Options(templates=tmp_path))
    assert "ME 201" in source and typeset(source).overfull == []
