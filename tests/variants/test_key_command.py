import csv
import gc
import json
import math
import sys
from pathlib import Path

import pytest
from lxml import html
from pypdf import PdfReader

from derive._cli.main import main
from derive._errors import InputError
from derive._render import engine
from derive._variants.key import make_key
from derive._variants.saved import student_problems

NAMES = [
    "Zoë Núñez",
    "R&D_1",
    "=1+1",
    "李伟",
    r"\input{/etc/hosts} <i>",
    "Wolfeschlegel-Steinhausen " * 4 + "Jr",
]
FILES = {"key.csv", "key.json"} | {
    f"{n}.{end}" for n in ("key", "sheets", "solutions") for end in ("tex", "pdf")
}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("class.csv").write_text(
        "Name;ID\n" + "".join(f"{name};s{n}\n" for n, name in enumerate(NAMES)), "utf-16"
    )

    def command(line):
        monkeypatch.setattr(sys, "argv", ["derive", "key", *line.split()])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code or 0, *capsys.readouterr()

    threshold = gc.get_threshold()
    yield command
    gc.set_threshold(*threshold)


@pytest.fixture
def no_tex(monkeypatch):
    monkeypatch.setattr(engine, "engines", lambda: iter(()))


def pages(path):
    return [page.extract_text() for page in PdfReader(path).pages]


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_a_class_of_200_is_right_by_plain_arithmetic(run):
    code, out, _ = run("differential-brake worn-collar boom-lift -n 200 --seed 7 --json")
    key = json.loads(out)
    assert (code, key["seed"], len(key["variants"])) == (0, 7, 600) and not Path("build").exists()
    for number in range(200):
        brake, collar, boom = sheet = key["variants"][3 * number : 3 * number + 3]
        assert {variant["id"] for variant in sheet} == {f"{number + 1:03d}"}
        assert collar["answers"] == key["variants"][1]["answers"]

        r, M, beta, mu, a, c, L = (brake["given"][n]["si"] for n in ["r", "M", "beta", "mu_k", "a", "c", "L"])
        slack = M / r / (math.exp(mu * beta) - 1)
        tight = slack + M / r
        forces = [(tight * a - slack * c) / L, (slack * a - tight * c) / L]
        assert [answer["si"] for answer in brake["answers"].values()] == pytest.approx(forces) and forces[
            1
        ] > 0

        m, g, L, b, x, y, theta = (
            boom["given"][n]["si"] for n in ["m", "g", "L", "b", "x_D", "y_D", "theta"]
        )
        across, up = b * math.cos(theta), b * math.sin(theta)
        arm = (across * (up + y) - up * (across - x)) / math.hypot(across - x, up + y)
        assert boom["answers"]["F"]["si"] == pytest.approx(m * g * L * math.cos(theta) / arm)


def test_the_folder_of_a_class(run, capstan):
    capstan()
    code, out, err = run("capstan.toml worn-collar --roster class.csv -o exam")
    assert code == 0 and set(contents("exam")) == FILES and "李伟" in err
    saved = json.loads(Path("exam/key.json").read_text())
    variants = saved["variants"][::2]
    sheets, key, solutions = (pages(f"exam/{name}.pdf") for name in ("sheets", "key", "solutions"))
    assert f"Seed {saved['seed']}" in key[0] and str(saved["seed"]) in out
    for sheet, variant, name in zip(
        sheets, variants, ["Zo", "R&D_1", "=1+1", "Sheet 004", "input{", "Wolfe"], strict=True
    ):
        answer = variant["answers"]["T"]["text"].split()[0]
        assert name in sheet and variant["given"]["S"]["text"].split()[0] in sheet
        assert answer in key[0] and answer in "".join(solutions)
        assert "Solution" not in sheet and str(saved["seed"]) not in sheet
    rows = list(csv.DictReader(Path("exam/key.csv").read_text("utf-8-sig").splitlines()))
    assert [row["student"] for row in rows] == [name.replace("=", "'=") for name in NAMES]
    assert [float(row["capstan: T (N)"]) for row in rows] == pytest.approx(
        [v["answers"]["T"]["si"] for v in variants], 1e-5
    )
    for name in ("sheets", "key"):
        assert not engine.typeset(Path(f"exam/{name}.tex").read_text("utf-8")).overfull


def test_sheets_of_unequal_length_all_print_on_both_sides(run):
    Path("own").mkdir()
    shipped = (Path(__file__).parents[2] / "templates/sheets.tex").read_text()
    longer = "<% if loop.last %>\\newpage more<% endif %>\\sheetends\n<% endfor"
    Path("own/sheets.tex").write_text(shipped.replace("\\sheetends\n<% endfor", longer))
    assert run("chair-pivot -n 3 --templates own")[0] == 0
    assert ["Problem" in page or "pivot" in page for page in pages("build/key/sheets.pdf")] == [
        True,
        False,
    ] * 3


def test_a_key_is_replaced_only_by_force_and_only_whole(run, capstan, no_tex):
    capstan('S = ["1 N", "2 N"]')
    assert run("chair-pivot capstan.toml -n 3 -o exam")[0] == 2 and not Path("exam").exists()
    code, _, err = run("chair-pivot -n 3 --seed 1 -o exam --export moodle")
    assert code == 0 and "Only the .tex" in err and "pdflatex" in err
    assert run("exam/key.json --only 2")[0] == 0
    Path("exam/notes.txt").write_text("mine")
    before = contents("exam")
    assert "--force" in run("chair-pivot -n 3 -o exam")[2]
    assert run("chair-pivot capstan.toml -n 3 -o exam --force")[0] == 2
    assert contents("exam") == before
    assert run("chair-pivot -n 3 --seed 2 -o exam --force")[0] == 0
    assert set(contents("exam")) == {name for name in FILES if "pdf" not in name} | {"notes.txt"}


def test_a_roster_in_the_folder_is_never_overwritten(run, no_tex):
    Path("key.csv").write_text("Li Wei\n")
    assert "is an input" in run("chair-pivot --roster key.csv -o . --force")[2]
    assert Path("key.csv").read_text() == "Li Wei\n" and not Path("key.json").exists()


@pytest.mark.parametrize(
    "again",
    [
        "exam/key.json --only s1",
        "-o exam --only 2",
        "capstan.toml -o exam --only R&D_1",
        "capstan.toml --roster class.csv --seed 5 --units us --choices 3 -o exam --only 002",
    ],
)
def test_a_reprint_is_the_same_sheet(run, capstan, no_tex, again):
    capstan()
    run("capstan.toml --roster class.csv --seed 5 --units us --choices 3 -o exam")
    before = contents("exam")
    if "--seed" not in again:
        Path("capstan.toml").write_text("edited since")
    assert run(again)[0] == 0
    after = contents("exam")
    assert after.items() >= before.items() and set(after) - set(before) == {
        "sheet-002.tex",
        "solution-002.tex",
    }
    body = after["sheet-002.tex"].partition(b"\\begin{document}")[2].rpartition(b"\\end{document}")[0]
    assert b"Sheet 002" in body and body in before["sheets.tex"]


def test_a_saved_key_keeps_its_image_and_can_be_exported_later(run, capstan, no_tex):
    Path("post.png").write_bytes(b"\x89PNG\r\n\x1a\nof a post")
    capstan(image=("[given]", 'image = "post.png"\n[given]'))
    run("capstan.toml -n 2 -o exam")
    Path("post.png").unlink()
    assert run("exam/key.json --export canvas,moodle")[0] == 0
    assert b"@@PLUGINFILE@@/figure-" in contents("exam")["moodle.xml"] and "qti.zip" in contents("exam")
    assert run("exam/key.json --only 1 -o elsewhere")[0] == 0
    assert b"\x89PNG\r\n\x1a\nof a post" in contents("elsewhere").values()


def test_one_students_problems_for_checking(run, capstan):
    capstan()
    Path("key.json").write_text(
        out := run("capstan.toml worn-collar --roster class.csv --units us --json")[1]
    )
    first, second = student_problems("key.json", "=1+1")
    saved = json.loads(out)["variants"][4]["given"]
    assert {name: given.text for name, given in first.givens.items()} == {n: saved[n]["text"] for n in saved}
    assert (first.id, second.id) == ("capstan", "worn-collar")
    Path("key.json").write_text(out[:-30])
    with pytest.raises(InputError, match=r"key\.json: this is not a whole saved key"):
        student_problems("key.json", "1")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "no problem is named"),
        ("chair-pivit -n 2 --json", "chair-pivot"),
        ("chair-pivot chair-pivot -n 2 --json", "named twice"),
        ("chair-pivot --roster clas.csv --json", "Did you mean 'class.csv'"),
        ("chair-pivot -n 2 -o new --export moodel", "Did you mean 'moodle'"),
        ("chair-pivot -n 2 -o class.csv", "this is a file"),
        ("chair-pivot --only 1", "no key here"),
        ("chair-pivot -n 2 --seed 9 -o exam --only 1", "with seed 1"),
        ("exam/key.json --only 3", "from 001 to 002"),
        ("exam/key.json", "--only ID or --export"),
        ("edited.json --only 1", "does not follow from the saved givens"),
        ("later.json --only 1", "later release"),
    ],
)
def test_refusals(run, no_tex, line, message):
    saved = run("chair-pivot -n 2 --seed 1 --json")[1]
    Path("exam").mkdir()
    Path("exam/key.json").write_text(saved)
    Path("later.json").write_text(saved.replace('"format": 1', '"format": 2'))
    edited = json.loads(saved)
    edited["variants"][0]["answers"]["M"]["si"] *= 1.1
    Path("edited.json").write_text(json.dumps(edited))
    code, out, err = run(line)
    assert (code, out) == (2, "") and message in err


def test_a_key_displays_itself_in_a_notebook(capstan):
    key = make_key(capstan(), roster=NAMES * 6, seed=4)
    page = html.fromstring(key._repr_html_())
    assert [cell.text for cell in page.xpath("//tbody/tr/td[2]")] == NAMES * 5
    assert "other 6 sheets" in page.text_content() and "repeats" in key.notes[0]
    assert (
        key.to_json()["variants"][0]["answers"]["T"]["text"].split()[0]
        in page.xpath("//td[3]")[0].text_content()
    )
