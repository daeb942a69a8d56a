"""Write templates/fonts.css: the parts of Latin Modern that a web page needs, so that it works offline.

pip install fonttools brotli
python tools/make_web_fonts.py /usr/share/texmf/fonts/opentype/public    # Debian's fonts-lmodern
"""

import base64
import io
import sys
from pathlib import Path

from fontTools import subset
from fontTools.ttLib import TTFont

NOTICE = (
    "/* Subsets of Latin Modern by B. Jackowski, J. M. Nowacki, P. Strzelczyk and P. Pianowski, under the\n"
    "   GUST Font License: https://www.gust.org.pl/projects/e-foundry/licenses */\n"
)
ASCII = "".join(map(chr, range(0x20, 0x7F))) + "\u00a0"
TEXT = ASCII + "".join(map(chr, range(0xA1, 0x100))) + "‘’“”–—…"
ITALICS = "".join(map(chr, [*range(0x1D434, 0x1D468), *range(0x1D6FC, 0x1D71C)])) + "ℎ"
GREEK = "".join(map(chr, range(0x3B1, 0x3CA))) + "ΓΔΘΛΞΠΣΥΦΨΩϑϕϱϵ"
SIGNS = "°·×±−∓≤≥≠≈≡∝∞∂∠⊥∥∑∫√⌈⌉⌊⌋→←↑↓⇒⇔′″‾…⋯\u0305"
FACES = (
    ("Derive Math", "normal", "lm-math/latinmodern-math.otf", ASCII + ITALICS + GREEK + SIGNS),
    ("Derive Text", "normal", "lm/lmroman10-regular.otf", TEXT),
    ("Derive Text", "bold", "lm/lmroman10-bold.otf", TEXT),
)


def face(family: str, weight: str, path: Path, characters: str) -> str:
    font = TTFont(path, recalcTimestamp=False)
    options = subset.Options(
        layout_features=["kern", "liga", "ssty"], hinting=False, desubroutinize=True, name_IDs=[0]
    )
    subsetter = subset.Subsetter(options)
    subsetter.populate(text=characters)
    subsetter.subset(font)
    font["CFF "].cff.fontNames = [f"{family}-{weight}".replace(" ", "")]  # the licence asks for a new name
    if "MATH" in font:
        # Browsers apply this drop to single letters too, which sinks the subscripts of y and μ.
        font["MATH"].table.MathConstants.SubscriptBaselineDropMin.Value = 30
    font.flavor = "woff2"
    font.save(data := io.BytesIO())
    source = f"url(data:font/woff2;base64,{base64.b64encode(data.getvalue()).decode()})"
    return f'@font-face {{ font-family: "{family}"; font-weight: {weight}; src: {source}; }}\n'


if __name__ == "__main__":
    rules = (face(family, weight, Path(sys.argv[1], file), text) for family, weight, file, text in FACES)
    (Path(__file__).parent.parent / "templates/fonts.css").write_text(NOTICE + "".join(rules))
