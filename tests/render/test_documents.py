import base64
import io
import re

import pypdf
import pypdfium2
import pytest

from derive._errors import InputError, OutputError
from derive._render import engine
from derive._render.documents import fragment, render, render_pdf, save
from derive._render.engine import NoEngine, typeset
from derive._render.images import data_uri, read_image
from derive._render.options import Options
from derive._steps import Figure


def pages_of(pdf):
    return pypdf.PdfReader(io.BytesIO(pdf)).pages


@pytest.mark.parametrize("format", ["tex", "md", "html"])
def test_a_law_is_derived_once_in_a_document_and_never_in_a_brief_one(brake, format):
    text = render([brake, brake], format)
    assert text.count("Two strands share") == 1
    assert text.count("By the doubling law") == 4
    assert text.count("derived in Problem 1") == 1
    assert "Two strands" not in render([brake], format, Options(brief=True))


@pytest.mark.parametrize("format", ["tex", "md", "html"])
def test_a_question_alone_gives_nothing_away(brake, format):
    assert "47.0" in render([brake], format).replace("47.0%", "")
    assert not re.search(r"Solution|>47\.0<|47\.0\\,", render([brake.question], format))


@pytest.mark.parametrize(("paper", "size"), [("a4", (595, 842)), ("letter", (612, 792))])
def test_paper(brake, paper, size):
    (page,) = pages_of(render_pdf([brake], Options(paper=paper)))
    assert (round(page.mediabox.width), round(page.mediabox.height)) == size
    assert "47.0" in page.extract_text()


def test_the_tex_that_a_user_gets_draws_with_tikz_and_compiles(brake):
    source = render([brake], "tex")
    assert "tikzpicture" in source and "pdfliteral" not in source
    assert typeset(source).overfull == []


def test_a_fragment_is_no_whole_page(brake):
    assert fragment(brake).startswith("<div") and "<html" not in fragment(brake)


@pytest.fixture(params=["pdf", "png"])
def image(request, tmp_path):
    """Under a name that TeX could not take."""
    pdf = tmp_path / "100% #1 {x}.pdf"
    pdf.write_bytes(
        typeset(r"\documentclass{article}\usepackage{lmodern}\begin{document}x\end{document}").pdf
    )
    png = pdf.with_suffix(".png")
    png.write_bytes(base64.b64decode(data_uri(read_image(pdf)).partition(",")[2]))
    return pdf.with_suffix(f".{request.param}")


def test_a_users_image_reaches_every_format(solution_of, image, tmp_path):
    worked = solution_of(sketch=Figure(image, "Mine"))
    out = tmp_path / "out"
    for suffix in ("pdf", "tex", "html", "md"):
        save([worked], out / f"x.{suffix}")
    (copy,) = out.glob("figure-*")
    assert copy.read_bytes() == image.read_bytes()
    assert copy.name in (out / "x.tex").read_text()
    assert all("data:image/png;base64,iVBOR" in (out / name).read_text() for name in ("x.html", "x.md"))
    assert "/XObject" in pages_of((out / "x.pdf").read_bytes())[0]["/Resources"]
    assert len(pypdfium2.PdfDocument(out / "x.pdf")) == 1


@pytest.mark.parametrize("content", [b"secret", b"%PDF-1.4 broken"])
def test_a_file_that_is_no_image_is_named(solution_of, tmp_path, content):
    (path := tmp_path / "sketch.pdf").write_bytes(content)
    with pytest.raises(InputError, match=r"sketch\.pdf"):
        render([solution_of(sketch=Figure(path, ""))], "html")


def test_with_no_engine_the_tex_is_still_written(brake, tmp_path, monkeypatch):
    monkeypatch.setattr(engine, "engines", lambda: iter([str(tmp_path / "missing")]))
    with pytest.raises(NoEngine, match=r"Install TeX Live.*x\.tex"):
        save([brake], tmp_path / "x.pdf")
    assert [path.name for path in tmp_path.iterdir()] == ["x.tex"]
    (tmp_path / "x.tex").write_text("my own")
    with pytest.raises(NoEngine):
        save([brake], tmp_path / "x.pdf")
    assert (tmp_path / "x.tex").read_text() == "my own"


def test_tex_is_stopped_when_it_loops(monkeypatch):
    monkeypatch.setattr(engine, "SECONDS", 0.5)
    with pytest.raises(OutputError, match="did not finish"):
        typeset(r"\def\x{\x}\x")


def test_tex_reads_and_writes_only_in_its_scratch_folder(tmp_path):
    (secret := tmp_path / "secret.tex").write_text("hidden")
    document = r"\documentclass{article}\usepackage{lmodern}\begin{document}x %s\end{document}"
    for command in (rf"\input{{{secret}}}", rf"\immediate\openout5={tmp_path}/made.tex "):
        with pytest.raises(OutputError, match="TeX stopped"):
            typeset(document % command)
    typeset(document % rf"\immediate\write18{{touch {tmp_path}/ran}}")
    assert list(tmp_path.iterdir()) == [secret]


def test_a_users_folder_replaces_templates_file_by_file(brake, tmp_path):
    options = Options(templates=tmp_path)
    assert r"\documentclass" in render([brake], "tex", options)
    (tmp_path / "preamble.tex").write_text("% ours, on << paper >>\n")
    text = render([brake], "tex", options)
    assert text.startswith("% ours, on a4") and r"\boxed" in text


@pytest.mark.parametrize(
    "template",
    [
        "<< missing >>",
        "<% if %>",
        "<< pages.__class__.__mro__ >>",
        "<< pages.append(1) >>",
        "<< lipsum.__globals__ >>",
        "<% include '../secret.txt' %>",
        "<% include 'link.txt' %>",
        "<% include 'document.tex' %>",
        "<< 9 ** (9 ** 9) >>",
    ],
)
def test_a_template_that_oversteps_is_refused_with_its_place(brake, tmp_path, template):
    (folder := tmp_path / "mine").mkdir()
    (tmp_path / "secret.txt").write_text("hidden")
    (folder / "link.txt").symlink_to(tmp_path / "secret.txt")
    (folder / "document.tex").write_text(f"first line\n{template}")
    with pytest.raises(InputError, match=r"document\.tex:2"):
        render([brake], "tex", Options(templates=folder))
