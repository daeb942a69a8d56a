"""A drum with its band, in the set-up and as a free body."""

from cmath import phase, rect
from functools import lru_cache
from math import ceil, copysign, pi

from sympy import Expr, Symbol

from derive._elements.base import Setting
from derive._elements.rig import coiled, rigs_in
from derive._elements.rig_parts import USUAL_WRAP
from derive._elements.statements import Values
from derive._figure.canvas import Text, is_label, letter
from derive._figure.drawing import Drawing
from derive._figure.scene import BODY, CORD, DASHED, GHOST, HEAVY, THIN, Style
from derive._notation.printer import tex
from derive._steps import Figure

_RADIUS, _REACTION = 36.0, 50.0
_MOST_ELEMENTS = 16  # among more, each drum is drawn as if it stood alone


def drum_figure(
    values: Values,
    *,
    name: str,
    wrap: Expr,
    ends: tuple[Symbol, Symbol],
    tight: Symbol | None,
    radius: Expr | None,
    couple: Expr | None,
    turning: bool,
    setting: Setting,
) -> Figure:
    """It stands as in the set-up. Alone, the band lies over the top with ends[0] on the left."""
    nearby = rigs_in(setting, values) if len(setting.elements) <= _MOST_ELEMENTS else ()
    placed = (w for rig in nearby for w in rig.wound)
    wound = next((w for w in placed if w.pulley.name == name), None)
    size = values.si(wrap, 0.0)
    sweep = copysign(size if size > 0 else wound.sweep if wound else USUAL_WRAP, wound.sweep if wound else -1)
    start = wound.start + (wound.sweep - sweep) / 2 if wound else (pi - sweep) / 2
    label = wrap if tight is not None or size > 0 else ""
    return _free_body(name, label, start, sweep, ends, tight, radius or "", couple or "", turning)


def draw_drum(
    d: Drawing,
    centre: complex,
    radius: float,
    start: float,
    sweep: float,
    wrap: Text,
    band: Style = CORD,
    drum: Style = BODY,
) -> None:
    """The drum, the band from the bearing `start`, and the angle of wrap. `d` is in points."""
    drawn, spread = coiled(abs(sweep))
    sweep = copysign(drawn, sweep)
    d.circle(centre, radius, drum)
    if spread:
        d.line(*_spiral(centre, radius, spread, start, sweep), style=CORD)
    else:
        d.arc(centre, radius, start, sweep, band)
    if not is_label(wrap):
        return
    d.line(centre + rect(radius, start), centre, centre + rect(radius, start + sweep), style=DASHED)
    if spread:
        mark, ways = 5 + 0.7 * spread, [rect(1, start - copysign(n, sweep)) for n in (2.4, 1.6, 3.2)]
        d.line(*_spiral(centre, 5, 0.7 * spread, start, sweep), style=THIN, heads=1)
    else:
        mark, ways = (
            (0.3 if drawn > 1 else 0.45) * radius,
            [rect(1, start + part * sweep) for part in (0.5, 0.3, 0.7)],
        )
        d.arc(centre, mark, start, sweep, THIN)
    inside = [(centre + mark * way, way) for way in ways]
    outside = [(centre + (radius + spread) * way, way) for way in ways]
    fits = isinstance(wrap, Symbol) and drawn > 0.6
    first, *others = (*inside, *outside) if fits else outside
    d.label(wrap, *first, *others)


def bare_side(start: float, sweep: float) -> float:
    """The bearing of the middle of the rim that the band leaves bare."""
    return start + sweep / 2 + pi


def _spiral(centre: complex, radius: float, spread: float, start: float, sweep: float) -> list[complex]:
    steps = ceil(abs(sweep) / 0.2)
    return [centre + rect(radius + spread * n / steps, start + sweep * n / steps) for n in range(steps + 1)]


@lru_cache(maxsize=256)
def _free_body(
    name: str,
    wrap: Text,
    start: float,
    sweep: float,
    ends: tuple[Symbol, Symbol],
    tight: Symbol | None,
    radius: Text,
    couple: Text,
    turning: bool,
) -> Figure:
    d, side, rim = Drawing(), copysign(1, sweep), _RADIUS + coiled(abs(sweep))[1]
    alone = tight is not None and couple == ""  # then the band is the free body, without its drum
    draw_drum(d, 0j, _RADIUS, start, sweep, wrap, HEAVY, GHOST if alone else BODY)
    pull = 0j
    for end, bearing, reach, out in ((ends[0], start, _RADIUS, -1j), (ends[1], start + sweep, rim, 1j)):
        way, length = rect(side, bearing) * out, 36 if end == tight else 27
        d.force(end, rect(reach, bearing), way, length=length)
        pull += way * length
    if not alone:  # the shaft's reaction
        d.force(
            f"R_{{{tex(Symbol(name))}}}" if letter(name) else r"R_{\text{shaft}}", 0j, -pull, length=_REACTION
        )
    # The drum drags the band away from its tight end, and so does whatever turns the drum.
    drag, middle = side if tight == ends[0] else -side, start + sweep / 2
    if tight is not None and couple != "":
        d.couple(couple, 0j, drag, rim + 9, phase(-pull) - 0.7 * drag, 0.9)
    elif alone:
        d.couple(r"\text{friction}", 0j, drag, rim + 7, middle, min(1.0, max(0.5, 0.7 * abs(sweep))))
    bare = bare_side(start, sweep)
    if alone and turning:
        d.turning("", 0j, drag, _RADIUS - 7, bare, 1.0)
    if radius != "":
        d.radius(radius, 0j, _RADIUS, bare + 0.35)
    d.pin(0j, letter(name), rect(1, bare - 0.5))
    return Figure(d.scene(), f"Free-body diagram of the band{' with its drum' * (not alone)}")
