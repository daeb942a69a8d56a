"""Friction on a slider, the normal force behind it, efficiency, and locking."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations, pairwise

import sympy
from sympy import Expr, Symbol, pi

from derive._algebra.forms import tidy
from derive._algebra.numeric import symbols_of
from derive._elements.linkage.fields import Rubbing
from derive._elements.linkage.frame import Frame, spelt, subscript
from derive._elements.linkage.loads import Applied, Loading, heading
from derive._elements.statements import Condition, Criterion, Equation, Picture, Statement, Variable
from derive._errors import InputError
from derive._laws.balance import signed, total
from derive._laws.plane import ZERO, Vector, neat
from derive._laws.virtual import determinant_of
from derive._laws.virtual_steps import Displacements, maths
from derive._notation.layout import fenced
from derive._notation.nodes import Factors, Over, plain, variation
from derive._notation.order import factor_key
from derive._notation.printer import tex
from derive._steps import Text
from derive._units import kinds

_GIVE_NORMAL = "Give 'normal' as a formula instead."


@dataclass
class Contact:
    """A rough guide. `body` is cut free to find its normal force, unless the file gives that."""

    mu: Expr
    normal: Expr
    at: str
    slides: Vector
    pushed: Vector
    friction: Applied
    body: tuple[str, ...] = ()
    about: str | None = None
    points: set[str] = field(default_factory=set)  # the body, with all that rides on it
    side_stated: bool = False
    balance: Expr = ZERO

    @property
    def slipping(self) -> str:
        return f"{spelt(self.at)} is about to slide {heading(self.slides) or _slanting(self.slides)}"

    @property
    def reaction(self) -> Applied:
        return Applied("force", self.normal, (self.at,), self.pushed)


def _slanting(direction: Vector) -> str:
    return f"in the direction ${fenced(f'{tex(direction.x)}, {tex(direction.y)}')}$"


def contact_of(
    load: Rubbing, loading: Loading, known: frozenset[Symbol], backwards: bool, alone: bool
) -> Contact:
    frame, motion = loading.frame, loading.motion
    at, slides = frame.point(load.at), Vector.polar(-1 if backwards else 1, load.slides)
    pushed = slides.turned(pi / 2) if load.pushed is None else Vector.polar(1, load.pushed)
    if not motion.vanishes(pushed.dot(slides)):
        raise InputError("'pushed' must be square to 'slides'")
    if not motion.never_changes(pushed.dot(frame.points[at])):
        raise InputError(f"{at} does not move in the direction 'slides'", "Friction needs a fixed guide.")
    normal = frame.fresh(*["N"] * alone, f"N_{subscript(at)}") if load.normal is None else load.normal
    mu = load.friction if load.friction.is_Symbol else frame.fresh("mu", f"mu_{subscript(at)}")
    size = Factors(mu, normal)
    friction = Applied("friction", size, (at,), slides * -1)
    friction.work = loading.travelling(size, f"The friction force ${tex(size)}$", at, slides * -1)
    if mu != load.friction:
        friction.statements.append(Equation(mu, load.friction, reason="The coefficient of friction is"))
    frame.guides.setdefault(at, (None, slides))
    contact = Contact(mu, normal, at, slides, pushed, friction, side_stated=load.pushed is not None)
    if load.body is not None or (normal.is_Symbol and normal not in known):
        contact.body, contact.about = _body(load, at, frame)
    return contact


def _body(load: Rubbing, at: str, frame: Frame) -> tuple[tuple[str, ...], str | None]:
    """The points of the free body, and the one about which moments are taken."""
    riders = {point for point, line in frame.carried.items() if at in line}
    joined = [ends for ends in frame.links if at in ends and riders.isdisjoint(ends)]
    if load.body is None and len(joined) != 1:
        cure = f'Name it, like body = "B{at}", or body = "{at}" for a lone block. {_GIVE_NORMAL}'
        raise InputError(f"it is not clear which body gives the normal force at {at}", cure)
    body = joined[0] if load.body is None else frame.split(load.body)
    others = [point for point in body if point != at]
    if at not in body or (load.about is None and len(others) > 1):
        raise InputError(f"the body must hold {at}, and 'about' must name the pin that joins it to the rest")
    return body, frame.point(load.about) if load.about is not None else next(iter(others), None)


def _whole_body(contact: Contact, frame: Frame) -> set[str]:
    """The body with the points that ride on it. Nothing unknown may act on it but at the pivot."""
    body, motion = {*contact.body, *([contact.about] if contact.about else [])}, frame.motion
    for point, place in frame.points.items():
        gaps = ((place - frame.points[other]).square() for other in body)
        rides = point in frame.carried and set(frame.carried[point]) <= body
        if rides or (len(body) > 1 and all(map(motion.never_changes, gaps))):
            body.add(point)
    for point in sorted(body - {contact.about}):
        held = point != contact.at and (point in frame.guides or not frame.moves(point))
        if held or any(point in ends and not set(ends) <= body for ends in frame.links):
            raise InputError(f"an unknown reaction at {point} would enter this body's balance", _GIVE_NORMAL)
    _refuse_hidden_joints(contact, body - {contact.about}, frame)
    return body


def _refuse_hidden_joints(contact: Contact, free: set[str], frame: Frame) -> None:
    """Count the freedom that pins and guides leave. Any more than the mechanism has is held by
    something that the file does not show, such as a gear or the pin of a scissor, and it may act here.
    """
    motion, points = frame.motion, frame.points
    rigid = {point: {point} for point in points}
    for one, other in combinations(points, 2):
        if frame.link(one, other) or motion.never_changes((points[one] - points[other]).square()):
            rigid[one].add(other)
            rigid[other].add(one)
    moving = set(filter(frame.moves, points))
    bodies = {frozenset(rigid[one] & rigid[other]) for one in moving for other in rigid[one] - {one}}
    for point in sorted(free):
        if any(point in body and not body <= {*free, contact.about} for body in bodies):
            raise InputError(f"an unknown reaction at {point} would enter this body's balance", _GIVE_NORMAL)
    guided = set(frame.guides)
    if contact.about and any(map(motion.never_changes, points[contact.about])):
        guided.add(contact.about)
    freedom = 2 * len(moving) - sum(2 * len(body) - 3 for body in bodies) - len(guided & moving)
    if freedom > len(motion.independent):
        raise InputError(
            f"the normal force at {contact.at} may depend on a constraint that is no link or guide",
            f"{_GIVE_NORMAL} Or list every guide under 'guides'.",
        )


def _terms(contact: Contact, body: set[str], loads: Sequence[Applied], frame: Frame) -> Iterator[Expr]:
    """Each load's moment about the pivot; for a lone block, its component across the guide."""
    for load in loads:
        shares = []
        if load.style == "torsion" and load.points[0] in body:
            raise InputError("a torsion spring acts on this body", _GIVE_NORMAL)
        if contact.about and load.turn and set(load.drum[1] if load.drum else load.points) <= body:
            shares.append(load.turn * (load.drum[0] if load.drum else sympy.S.One))
        for point, sign in zip(load.points, (1, -1), strict=False):
            if load.direction is not None and point in body:
                arm = frame.points[point] - frame.points[contact.about or point]
                shares.append(
                    sign
                    * (arm.cross(load.direction) if contact.about else contact.pushed.dot(load.direction))
                )
        if (share := frame.motion.now(neat(sum(shares, ZERO)))) != 0:
            negative = share.could_extract_minus_sign()
            yield signed(-1 if negative else 1, load.size, *_in_order(-share if negative else share))


def _in_order(arm: Expr) -> list[Expr]:
    """Its factors, where they can stand in a row after the force."""
    factors = sorted(sympy.Mul.make_args(arm), key=factor_key)
    return factors if all(f.is_Symbol or f.is_Function for f in factors) else [arm]


def balance(contact: Contact, loads: Sequence[Applied], frame: Frame) -> None:
    """Work out the body's balance, with the normal force on the side where it is likely to press."""
    body = contact.points = _whole_body(contact, frame)
    contact.balance = total(_terms(contact, body, [contact.reaction, *loads], frame))
    if not contact.side_stated and frame.motion.likely_sign(frame.motion.opened(_smooth_normal(contact))) < 0:
        contact.pushed = contact.pushed * -1
        contact.balance = total(_terms(contact, body, [contact.reaction, *loads], frame))


def _smooth_normal(contact: Contact) -> Expr:
    """What the normal force would be with no friction."""
    whole = plain(contact.balance)
    slope = whole.diff(contact.normal).xreplace({contact.mu: ZERO})
    return -whole.xreplace({contact.normal: ZERO}) / slope if slope != 0 else ZERO


def normal_force(contact: Contact, picture: Picture) -> Iterator[Statement]:
    where = heading(contact.pushed)
    yield Variable(contact.normal, kinds.FORCE)
    reason = f"{contact.slipping}, so the friction force ${tex(contact.friction.size)}$ acts the other way."
    if contact.about:
        lead, label = f"Link {spelt(*sorted(contact.body))}", rf"\sum M_{{{tex(Symbol(contact.about))}}} = 0"
        reason += f" Take moments about the pin {spelt(contact.about)}, counterclockwise positive."
    else:
        lead, label = f"Slider {spelt(contact.at)}", r"\sum F_n = 0"
    singular = "the mechanism locks: no finite normal force balances the body"
    yield Equation(contact.balance, ZERO, lead, reason, label, picture=picture, singular=singular)
    wrong_side = (
        f"the guide would have to pull {spelt(contact.at)} rather than push it {where or 'as drawn'}; "
        "if it can bear on the other side, say so with 'pushed'"
    )
    yield Condition(contact.normal, ZERO, wrong_side, concerns=(contact.normal,))


def tells_apart(contact: Contact, frame: Frame) -> Iterator[Condition]:
    """Where the mechanism's own motion only turns the body about its pivot, both equations say the same."""
    if contact.about is not None:
        motion = frame.motion
        beyond = [
            at for name, at in frame.points.items() if name == contact.about or name not in contact.points
        ]
        rates = (motion.now(motion.rate(part, q)) for at in beyond for part in at for q in motion.independent)
        fault = (
            f"here {spelt(contact.about)} stands still as the mechanism moves, so moments about it "
            "only repeat the equation of virtual work and cannot give the normal force"
        )
        yield Condition(
            sympy.Add(*(rate**2 for rate in rates)), ZERO, fault, strict=True, concerns=(contact.normal,)
        )


def one_motion(contacts: Sequence[Contact], shown: Displacements) -> Iterator[Condition]:
    """With one degree of freedom, the way one slider goes settles the way the others do."""
    (coordinate,) = shown.motion.independent
    works = [(contact.at, work) for contact in contacts if (work := contact.friction.work)]
    rates = [(at, work.sign * shown.rates(work.through)[coordinate]) for at, work in works]
    for (one, first), (other, second) in pairwise(rates):
        fault = (
            f"{spelt(one)} and {spelt(other)} cannot both slide as stated; reverse 'slides' for one of them"
        )
        yield Condition(first * second, ZERO, fault)


def locking(
    contacts: Sequence[Contact], work: Expr, driver: Symbol | None, name: Symbol | None
) -> Iterator[Statement]:
    """The forces have no bound where friction makes the determinant of their equations vanish."""
    solved = [contact for contact in contacts if contact.body]
    unknowns = [contact.normal for contact in solved] + ([driver] if driver is not None else [])
    rows = [plain(contact.balance) for contact in solved] + ([plain(work)] if driver is not None else [])
    mus = list(dict.fromkeys(contact.mu for contact in contacts))
    determinant = neat(determinant_of([[row.diff(unknown) for unknown in unknowns] for row in rows]))
    smooth = determinant.xreplace(dict.fromkeys(mus, ZERO))
    if smooth == 0 or smooth == determinant:
        if name is not None:
            raise InputError(
                "no coefficient of friction makes this mechanism lock", "Check 'input' and 'slides'."
            )
        return
    margin = tidy(determinant / smooth)
    margin = margin.xreplace({call: 1 / sympy.tan(*call.args) for call in margin.atoms(sympy.cot)})
    drive = "drive" if driver is None else maths(driver)
    locks = f"friction locks the mechanism: no {drive}, however large, moves it"
    yield Condition(margin, ZERO, locks, strict=True, outcome="self-locking", concerns=tuple(unknowns))
    yield Criterion("self-locking", ZERO, margin)
    if name is None:
        return
    if len(mus) != 1:
        raise InputError("'locking' needs every rough guide to have the same named coefficient")
    reason = (
        f"Solving the equations for {maths(*unknowns)} means dividing by ${tex(margin)}$. As this "
        f"falls to zero the forces grow without bound. From ${tex(name)}$ upward no {drive}, however "
        "large, moves the mechanism: it is self-locking."
    )
    yield Variable(name, kinds.NUMBER)
    yield Equation(margin.xreplace({mus[0]: name}), ZERO, "Locking", reason)


def efficiency(
    name: Symbol,
    loads: Sequence[Applied],
    driving: Sequence[Expr],
    driven: Sequence[Expr],
    shown: Displacements,
) -> Iterator[Statement]:
    """Output work over input work."""
    (coordinate,) = shown.motion.independent
    sides, lines = [], []
    for sizes, sign, tag in ((driven, -1, "U_out"), (driving, 1, "U_in")):
        named = frozenset().union(*map(symbols_of, sizes))
        works = [x.work for x in loads if x.work and x.style != "friction" and symbols_of(x.size) & named]
        if not works:
            raise InputError(f"no load that does work is named {', '.join(map(str, sizes))}")
        lines += [*shown.steps(work.through for work in works), shown.line_of(Symbol(tag), works, sign)]
        sides.append(neat(sign * plain(shown.generalised(works, coordinate))))
    ratio = Over(*(variation(Symbol(tag)) for tag in ("U_out", "U_in")))
    reason = (
        f"The output is the work done against {maths(*driven)}; the input is the work of {maths(*driving)}."
    )
    if shown.motion.likely_sign(sides[1]) < 0:
        reason += f" The input makes {maths(variation(coordinate))} negative."
    yield Variable(name, kinds.NUMBER)
    backwards = (
        "the output exceeds the input, so the sliders are not moving the way that the input drives them"
    )
    yield Condition(sympy.S.One, name, backwards, concerns=(name,))
    working = (
        *shown.once(lines),
        Text(f"In the ratio ${tex(ratio)}$, {maths(variation(coordinate))} cancels:"),
    )
    yield Equation(name, neat(sides[0] / sides[1]), "Efficiency", reason, working=working)
