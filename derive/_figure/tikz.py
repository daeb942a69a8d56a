"""A scene as a TikZ picture that a person can edit. It needs no TikZ library."""

from functools import lru_cache
from math import degrees

from derive._figure.outlines import DASH, SPACE
from derive._figure.scene import LABEL_SIZE, Path, Scene, Shape, Style

_POINT = "(%.1f,%.1f)"


@lru_cache(maxsize=512)
def tikz(scene: Scene) -> str:
    corner = scene.corner
    return "\n".join(
        [
            _opening(tuple(dict.fromkeys([shape.style for shape in scene.shapes]))),
            rf"  \useasboundingbox (0,0) rectangle ({scene.width:.1f},{scene.height:.1f});",
            *[_command(shape, corner) for shape in scene.shapes],
            *[rf"  \node at {_point(at - corner)} {{${tex}$}};" for tex, at in scene.labels],
            r"\end{tikzpicture}",
        ]
    )


@lru_cache
def _opening(styles: tuple[Style, ...]) -> str:
    options = [
        rf"x=1bp, y=1bp, >=latex, line join=round, font=\fontsize{{{LABEL_SIZE:g}}}{{12}}\selectfont",
        "every node/.style={anchor=base west, inner sep=0pt, outer sep=0pt}",
        *map(_definition, styles),
    ]
    return "\\begin{tikzpicture}[\n    " + ",\n    ".join(options) + "]"


def _command(shape: Shape, corner: complex) -> str:
    if isinstance(shape, Path):
        x, y = corner.real, corner.imag
        points = [_POINT % (point.real - x, point.imag - y) for point in shape.points]
        route = " -- ".join(points) + " -- cycle" * shape.closed
    elif shape.closed:
        route = f"{_point(shape.centre - corner)} circle ({shape.radius:.1f})"
    else:
        start, end = degrees(shape.start), degrees(shape.start + shape.sweep)
        route = f"{_point(shape.moved(-corner).point(0))} arc ({start:.1f}:{end:.1f}:{shape.radius:.2f})"
    return rf"  \draw[{shape.style.name}{('', ', ->', ', <->')[shape.heads]}] {route};"


def _definition(style: Style) -> str:
    options = [f"line width={style.width:g}bp"]
    if style.colour != "000000":
        options.append(f"color={_colour(style.colour)}")
    if style.fill:
        options.append(f"fill={_colour(style.fill)}")
    if style.dashed:
        options.append(f"dash pattern=on {DASH}bp off {SPACE}bp")
    return f"{style.name}/.style={{{', '.join(options)}}}"


def _colour(colour: str) -> str:
    return "{{rgb,255:red,{};green,{};blue,{}}}".format(*bytes.fromhex(colour))


def _point(point: complex) -> str:
    return _POINT % (point.real, point.imag)
