"""A scene as SVG. Labels are outlines, so the image needs no font, style sheet or id."""

from functools import lru_cache
from html import escape

from derive._figure.lettering import typeset
from derive._figure.outlines import DASH, SPACE, outlines
from derive._figure.scene import Scene, Shape, Style

_PIXELS = 1.6  # to a point: labels come out at 16px, the size of a page's text


@lru_cache(maxsize=512)
def svg(scene: Scene, description: str = "") -> str:
    """One line, to inline in a page or to save as an image. `description` is plain text."""
    left, top = scene.corner.real, scene.corner.imag + scene.height
    size = f'width="{scene.width * _PIXELS:.0f}" height="{scene.height * _PIXELS:.0f}"'
    labels = (
        f'<g transform="translate({at.real:.1f} {at.imag:.1f})">{_letters(tex)}</g>'
        for tex, at in scene.labels
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" {size} '
        f'viewBox="{left:.1f} {-top:.1f} {scene.width:.1f} {scene.height:.1f}" '
        f'style="max-width:100%;height:auto;background:#fff"><title>{escape(description)}</title>'
        f'<g transform="scale(1 -1)" stroke-linejoin="round">{"".join(map(_paths, scene.shapes))}'
        f"{''.join(labels)}</g></svg>"
    )


@lru_cache(maxsize=2048)
def _paths(shape: Shape) -> str:
    paths = []
    for points, curved, closed, style in outlines(shape):
        first, *rest = [f"{p.real:.1f} {p.imag:.1f}" for p in points]
        paths.append(
            f'<path d="M{first}{"C" if curved else "L"}{" ".join(rest)}{"Z" * closed}" {_pen(style)}/>'
        )
    return "".join(paths)


@lru_cache
def _pen(style: Style) -> str:
    fill = f'fill="#{style.fill}"' if style.fill else 'fill="none"'
    stroke = f' stroke="#{style.colour}" stroke-width="{style.width:g}"' if style.width else ""
    return fill + stroke + f' stroke-dasharray="{DASH} {SPACE}"' * style.dashed


@lru_cache(maxsize=1024)
def _letters(tex: str) -> str:
    return "".join(
        f'<path transform="translate({at.real:.2f} {at.imag:.2f})scale({scale:g})" d="{outline}"/>'
        for outline, at, scale in typeset(tex).glyphs
    )
