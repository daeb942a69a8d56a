"""A scene as a LaTeX `picture` of raw PDF operators, which pdfTeX sets far faster than TikZ."""

from functools import lru_cache

from derive._figure.outlines import DASH, SPACE, outlines
from derive._figure.scene import LABEL_SIZE, Scene, Shape, Style


@lru_cache(maxsize=512)
def picture(scene: Scene) -> str:
    """It needs pdfTeX, and amsmath for the labels."""
    x, y = scene.corner.real, scene.corner.imag
    return "\n".join(
        [
            rf"{{\setlength{{\unitlength}}{{1bp}}\fontsize{{{LABEL_SIZE:g}}}{{12}}\selectfont",
            rf"\begin{{picture}}({scene.width:.1f},{scene.height:.1f})",
            rf"\put(0,0){{\pdfliteral{{q 1 0 0 1 {-x:.2f} {-y:.2f} cm 1 j",
            *map(_operators, scene.shapes),
            "Q}}",
            *(rf"\put({at.real - x:.1f},{at.imag - y:.1f}){{${tex}$}}" for tex, at in scene.labels),
            r"\end{picture}}",
        ]
    )


@lru_cache(maxsize=2048)
def _operators(shape: Shape) -> str:
    words = []
    for points, curved, closed, style in outlines(shape):
        first, *rest = [f"{p.real:.2f} {p.imag:.2f}" for p in points]
        if curved:
            rest = [" ".join(rest[n : n + 3]) for n in range(0, len(rest), 3)]
        verb = " c\n" if curved else " l\n"
        paint = "f" if not style.width else "B" if style.fill else "S"
        words.append(f"{_pen(style)} {first} m {verb.join(rest)}{verb}{'h ' * closed}{paint}")
    return "\n".join(words)


@lru_cache
def _pen(style: Style) -> str:
    dashes = f"{DASH} {SPACE}" if style.dashed else ""
    fill = f" {_rgb(style.fill)} rg" if style.fill else ""
    return f"{style.width:g} w [{dashes}] 0 d {_rgb(style.colour)} RG{fill}"


def _rgb(colour: str) -> str:
    return " ".join(f"{part / 255:.2g}" for part in bytes.fromhex(colour))
