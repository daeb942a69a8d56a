"""The verdict on each relation of one problem.

Two bodies of knowledge are kept. One holds only what is sound. After a slip a second holds the
work as it was written, and a step that follows in that one alone is `carried`.
"""

from collections import deque
from dataclasses import replace

from derive._check import tree
from derive._check.judging import messages, support
from derive._check.judging.cases import Cases
from derive._check.judging.cues import Cue
from derive._check.judging.digits import leeway, precision
from derive._check.judging.inequalities import judge_inequality
from derive._check.judging.inference import Finding
from derive._check.judging.knowledge import Fact, Knowledge, origins_of
from derive._check.judging.laws import law_stated
from derive._check.judging.links import Link, Outcome
from derive._check.judging.objections import objection, vanished
from derive._check.judging.readings import decided
from derive._check.judging.recording import make_room, mixed_dimensions, record_consequence, record_new
from derive._check.reference import Claim, Reference, Stated
from derive._check.tree import Node, symbol
from derive._units.quantity import Unit

_NO_VALUE = frozenset({"∞", "constant", "const", "?"})
_LOOKALIKES = "0Oo"


class Judge:
    def __init__(self, reference: Reference | None = None) -> None:
        self.reference = reference
        self.sound = Knowledge()
        self.as_written: Knowledge | None = None
        self.cases = Cases()
        self.inequalities: deque[Link] = deque(maxlen=3)
        self.wrong_numbers: deque[tuple[float, int]] = deque(maxlen=8)
        self.slip_in_chain: Link | None = None
        self.slip_line = 0

    @property
    def worlds(self) -> list[Knowledge]:
        return [self.sound, self.as_written] if self.as_written else [self.sound]

    def enter(self, cue: Cue, order: int) -> None:
        """Take note of the prose before a chain."""
        self.cases.enter(cue, order, self.worlds)
        if not cue.continues:
            self.slip_in_chain = None
        if cue.part:
            self.inequalities.clear()

    def judge(self, link: Link) -> Outcome:
        link, note = self._respelt(link)
        self.cases.has_answer |= link.cue.is_answer
        if not _NO_VALUE.isdisjoint(link.names):
            return Outcome("assumed", "a statement with no number to test", is_new=True)
        outcome = self._equation(link) if link.sign in "=≈" else self._inequality(link)
        return outcome._replace(message=outcome.message + note)

    def _respelt(self, link: Link) -> tuple[Link, str]:
        """Scanners and typists mix up y_0 and y_O."""
        for name in link.names:
            if (
                name[-2:-1] != "_"
                or name[-1] not in _LOOKALIKES
                or name == link.subject
                or self.sound.has_met(name)
            ):
                continue
            for other in (name[:-1] + mark for mark in _LOOKALIKES):
                if other not in link.names and (
                    other in self.sound.definitions or other in self.sound.values
                ):
                    left, right = (
                        tree.substitute(side, {name: symbol(other)}) for side in (link.left, link.right)
                    )
                    return replace(link, left=left, right=right), f"; {name} is read as {other}"
        return link, ""

    def _inequality(self, link: Link) -> Outcome:
        if fault := mixed_dimensions(self.sound, link):
            return self._ruled(link, Outcome("wrong", fault))
        outcome = judge_inequality(self.sound, link, self.inequalities)
        if outcome.verdict != "ok" and self.as_written:
            written = judge_inequality(self.as_written, link, self.inequalities)
            outcome = self._carried(written.used) if written.verdict == "ok" else outcome
        if link.names:
            self.inequalities.append(link)
        return self._ruled(link, outcome)

    def _equation(self, link: Link) -> Outcome:
        if link.cue.is_goal or _is_passing_remark(self.sound, link):
            return self._aside(link)
        finding = support.follows(self.sound, link)
        fault = mixed_dimensions(self.sound, link)
        if finding.holds and not fault:
            return self._accept(link, finding)
        written = support.follows(self.as_written, link) if self.as_written else None
        if self.as_written and written and written.holds and not mixed_dimensions(self.as_written, link):
            return self._carry(link, written)
        if self.slip_in_chain and (mended := self._past_the_slip(link)):
            return mended
        if fault:
            return self._mixed(link, finding, fault)
        if other := self._other_support(link, finding):
            return other
        world = self.sound
        if self.as_written and written and any(p.is_slip for fact in written.used for p in fact.parents):
            # The writer is well along a line of work of their own: judge the step by that.
            world, finding = self.as_written, written
        if finding.status == "undefined":
            return self._undefined(link, finding)
        if whole := support.as_whole_number(link, finding):
            for world in self.worlds:
                make_room(world, link)
            return self._take(link, Outcome("rounded", whole, tuple(finding.used)))
        reason = objection(world, link, finding)
        if reason is None:
            return self._assume(link, finding)
        if self.cases.excuses(world, link, finding):
            return self._redefine(link)
        return self._condemn(link, Outcome("wrong", reason, tuple(finding.used or finding.facts)))

    def _aside(self, link: Link) -> Outcome:
        """A result to be shown, a law that is cited, or "when θ = 0.": no later step rests on it."""
        if not link.names:
            return self._equation(replace(link, cue=Cue()))
        if law := law_stated(link.left, link.right):
            return Outcome("ok", f"{law}, which the engine derives", is_new=True)
        return Outcome("assumed", "stated in passing; no later step is judged by it", is_new=True)

    def _mixed(self, link: Link, finding: Finding, fault: str) -> Outcome:
        """A symbol may be given another meaning, as T is for a tension and then a torque."""
        cue = link.cue
        if (
            link.subject
            and not finding.holds
            and not mixed_dimensions(self.sound, link, without=link.subject)
        ):
            is_awaited = any(
                f.subject == link.subject and f.order >= link.order - 2 for f in self.sound.recent
            )
            if not (is_awaited or cue.is_answer) or (not link.stated and cue.role in ("new", "neutral")):
                return self._redefine(link)
        return self._condemn(link, Outcome("wrong", fault, tuple(finding.used)))

    def _other_support(self, link: Link, finding: Finding) -> Outcome | None:
        """A step may also integrate an earlier one, pick one of its roots, or go back to another case."""
        if sides := support.before_integrating(link):
            inner = replace(
                link, left=sides[0], right=sides[1], earlier=(), cue=replace(link.cue, role="neutral")
            )
            under = support.follows(self.sound, inner)
            if under.holds and (
                under.used
                or finding.status != "conflict"
                and "antiderivative" in (link.left.op, link.right.op)
            ):
                text = (
                    f"integrates {messages.lines(under.used)}; the limits are taken as written"
                    if under.used
                    else "true by itself"
                )
                return self._take(link, Outcome("ok", text, tuple(under.used)), under.used)
            if (
                finding.status == "open"
                and (under.is_related or link.left.op == "antiderivative")
                and (reason := objection(self.sound, inner, under))
            ):
                return self._condemn(link, Outcome("wrong", f"the integrand {reason}", tuple(under.facts)))
        if loosened := support.for_small_angles(self.sound, link, finding):
            for world in self.worlds:
                make_room(world, _from_head(link))
            text = (
                f"follows from {messages.lines(loosened.used)} for a small angle, whose sine is its tangent"
            )
            return self._take(_from_head(link), Outcome("rounded", text, tuple(loosened.used)), loosened.used)
        if (link.stated or link.cue.role != "new") and (root := support.is_a_root(self.sound, link, finding)):
            return self._accept(link, root)
        if finding.status == "conflict" and not (link.stated and link.subject in self.sound.values):
            return None
        if old := support.follows_from_other_cases(self.sound, link):
            outcome = Outcome(
                "ok" if old.status == "exact" else "rounded", messages.sound(link, old), tuple(old.used)
            )
            if finding.status == "conflict":
                # A summary repeats the values of each case.
                is_repeated = all(fact.order >= self.cases.lettered_start for fact in old.used)
                if is_repeated or self.cases.is_hinted(link):
                    return self._redefine(link, outcome)
            elif not (finding.is_related and objection(self.sound, link, finding)):
                return self._take(link, outcome, old.used)
        return None

    def _undefined(self, link: Link, finding: Finding) -> Outcome:
        if finding.step.names and finding.facts:
            alone = support.follows(Knowledge(), link)
            if alone.status == "open":
                return self._redefine(link)
        return Outcome(
            "unchecked",
            "a side has no value here: it is too large, divides by zero or leaves a function's domain",
        )

    def _accept(self, link: Link, finding: Finding) -> Outcome:
        verdict = "ok" if finding.status == "exact" or link.sign == "≈" else "rounded"
        outcome = Outcome(verdict, messages.sound(link, finding), tuple(finding.used))
        if link.is_rewriting:
            return self._carry_on(link, outcome, finding)
        outcome = self._ruled(link, outcome, finding)
        if outcome.verdict == "wrong":
            return self._condemn(link, outcome, is_ruled=True)
        if outcome.verdict == "carried" and self.as_written:
            record_consequence(self.as_written, link, finding, is_slip=True)
            return outcome
        record_consequence(self.sound, link, finding)
        self._copy_as_written(link, finding)
        return outcome

    def _copy_as_written(self, link: Link, finding: Finding) -> None:
        if self.as_written is None or not link.names:
            return
        written = support.follows(self.as_written, link)
        if written.holds:
            record_consequence(self.as_written, link, written)
        else:
            make_room(self.as_written, link)
            record_new(self.as_written, link, parents=[fact for fact in finding.used if fact.value])

    def _carry_on(self, link: Link, outcome: Outcome, finding: Finding) -> Outcome:
        """A sound link in a chain also says something of the chain's head: x = a = 5 gives x = 5."""
        whole = _from_head(link)
        if not whole.names or (not whole.stated and not link.is_last and not self.slip_in_chain):
            if whole.names:
                for world in self.worlds:
                    record_consequence(
                        world,
                        whole,
                        replace(finding, points=[], used=[*finding.used, *list(world.recent)[-1:]]),
                    )
            return self._ruled(link, outcome)
        of_head = support.follows(self.sound, whole)
        fault = mixed_dimensions(self.sound, whole)
        if of_head.holds and not fault:
            ruled = self._accept(whole, of_head)
            return (
                ruled
                if ruled.verdict in ("wrong", "carried")
                or self.reference
                and ruled.message != messages.sound(whole, of_head)
                else outcome
            )
        written = support.follows(self.as_written, whole) if self.as_written else None
        if written and written.holds and (not fault or self.slip_in_chain):
            return self._carry(whole, written)
        if fault or support.is_off_by_a_conversion(of_head):
            reason = fault or objection(self.sound, whole, of_head) or ""
            return self._condemn(whole, Outcome("wrong", reason, tuple(of_head.used)))
        for world in self.worlds:
            if of_head.status == "conflict":
                make_room(world, whole)
        return self._take(whole, outcome, of_head.used if of_head.status != "open" else ())

    def _carry(self, link: Link, written: Finding) -> Outcome:
        assert self.as_written
        if link.is_rewriting:
            link = _from_head(link)
            written = (
                again
                if (again := support.follows(self.as_written, link)).holds
                else replace(written, points=[])
            )
        record_consequence(self.as_written, link, written, is_slip=True)
        self.slip_in_chain = self.slip_in_chain or link
        self._note_wrong_number(link, self.slip_line)
        return self._ruled(link, self._carried(tuple(written.used)), written)

    def _carried(self, used: tuple[Fact, ...]) -> Outcome:
        slips, waiting = [], [fact for fact in used if fact.is_slip]
        while waiting and len(slips) < 20:
            fact = waiting.pop()
            earlier = [parent for parent in fact.parents if parent.is_slip]
            slips += [] if earlier else [fact]
            waiting += earlier[:2]
        cited = messages.lines(slips) if slips else f"line {self.slip_line}"
        return Outcome("carried", f"sound work on the slip in {cited}", used)

    def _past_the_slip(self, link: Link) -> Outcome | None:
        """In a = b = c with a slip in b alone, c is not to blame as well."""
        for side in reversed(link.earlier):
            direct = replace(link, left=side, earlier=())
            finding = support.follows(self.sound, direct)
            if finding.holds and not mixed_dimensions(self.sound, direct):
                self.slip_in_chain = None
                text = "agrees with what stands before the slip"
                return self._carry_on(link, Outcome("ok", text, tuple(finding.used)), finding)
        whole = _from_head(link)
        if (
            self.slip_in_chain
            and self.slip_in_chain.right is link.left
            and self.slip_in_chain.line == self.slip_line
        ):
            finding = support.follows(self.sound, whole)
            if finding.status == "open" and not objection(self.sound, whole, finding):
                self.slip_in_chain = None
                return self._take(
                    whole,
                    Outcome(
                        "assumed",
                        "departs from the slip before it, and nothing else confirms it",
                        is_new=True,
                    ),
                )
        return None

    def _assume(self, link: Link, finding: Finding) -> Outcome:
        source = link.left if link.is_rewriting else self._formula_before(link)
        has_numbers = any(
            n.op in ("number", "pi")
            for side in (link.right, link.left)[: 2 - link.is_rewriting]
            for n in tree.walk(side)
        )
        put_in = vanished(self.sound, source, link) if source and has_numbers and not link.stated else []
        for world in self.worlds:
            world.guessed.update(put_in)
            if self._repeats_a_subject(world, link, finding):
                self.cases.open_if_hinted(world, link)
        if put_in:
            names = messages.listed([tree.spoken(name) for name in put_in])
            outcome = Outcome(
                "assumed", f"puts in numbers for {names}, which no earlier equation gives", is_new=True
            )
        elif law := law_stated(link.left, link.right):
            outcome = Outcome("ok", f"{law}, which the engine derives", is_new=True)
        else:
            is_given = link.stated and not self.sound.has_met(link.subject)
            outcome = Outcome(
                "assumed", "a value that the text takes as given" if is_given else messages.NEW, is_new=True
            )
        notes = [n for n in messages.readings_taken(link, finding) if "read as" in n]
        outcome = outcome._replace(message="; ".join([outcome.message, *notes]))
        return self._take(_from_head(link) if link.is_rewriting else link, outcome)

    def _formula_before(self, link: Link) -> Node | None:
        """The recent equation that this one may repeat with numbers in it."""
        for fact in list(self.sound.recent)[:-4:-1]:
            if fact.value is None and link.names and link.names.keys() < fact.names.keys():
                return tree.add(fact.left, fact.right)
        return None

    def _repeats_a_subject(self, world: Knowledge, link: Link, finding: Finding) -> bool:
        """Under words such as "if it moves down", a second equation in the same symbols replaces the first."""
        if link.order != self.cases.hinted_at or link.is_rewriting or not link.cue.directions:
            return False
        return any(len(fact.names) > 1 and link.names.keys() == fact.names.keys() for fact in world.facts)

    def _take(self, link: Link, outcome: Outcome, parents: tuple[Fact, ...] | list[Fact] = ()) -> Outcome:
        """Add a step that the binding ones do not give."""
        outcome = self._ruled(link, outcome)
        if outcome.verdict == "wrong":
            return self._condemn(link, outcome, is_ruled=True)
        line = self._uses_wrong_number(link) if outcome.verdict == "assumed" else None
        if self.as_written and (
            line or outcome.verdict == "carried" or (self.slip_in_chain and link.earlier)
        ):
            make_room(self.as_written, link)
            record_new(self.as_written, link, is_slip=True)
            return outcome._replace(
                verdict="carried", message=f"works on from the slip in line {line or self.slip_line}"
            )
        if link.subject and link.ends_in_number and not link.is_last and not link.stated:
            self._free_the_head(link)
        self.cases.note(record_new(self.sound, link, parents=parents))
        if self.as_written:
            make_room(self.as_written, link)
            record_new(self.as_written, link, parents=parents)
        return outcome

    def _free_the_head(self, link: Link) -> None:
        """T = a formula = numbers = a result works T out afresh, whatever it was before."""
        for world in self.worlds:
            held = world.values.get(link.subject)
            if held and held.order < link.order and link.right.op != "symbol":
                world.retract(held)

    def _redefine(self, link: Link, outcome: Outcome | None = None) -> Outcome:
        whole = _from_head(link) if link.is_rewriting else link
        before = self.sound.values.get(whole.subject)
        if before and before.is_given and self.cases.changed_at < link.order - 1:
            self.cases.changed_at = link.order
        gone: list[Fact] = []
        for world in reversed(self.worlds):
            self.cases.open_if_hinted(world, link)
            for fact in self.cases.freed(world, link, support.follows(world, link).used):
                world.retract(fact)
            gone = make_room(world, whole)
        finding = support.follows(self.sound, whole)
        if finding.holds and not mixed_dimensions(self.sound, whole):
            return self._accept(whole, finding)
        if outcome is None and (law := law_stated(whole.left, whole.right)):
            outcome = Outcome("ok", f"{law}, which the engine derives", is_new=True)
        replaced = gone or ([before] if before else [])
        text = (
            f"a new fact, in place of {messages.lines(replaced)}"
            if replaced
            else "a new fact, for another case"
        )
        return self._take(whole, outcome or Outcome("assumed", text, is_new=True))

    def _condemn(self, link: Link, outcome: Outcome, is_ruled: bool = False) -> Outcome:
        whole = _from_head(link) if link.is_rewriting else link
        if not is_ruled:
            outcome = self._ruled(whole, outcome)
            if outcome.verdict not in ("wrong", "carried"):
                for world in self.worlds:
                    make_room(world, whole)
                    record_new(world, whole)
                return outcome
        self.as_written = self.as_written or self.sound.fork()
        self.slip_in_chain, self.slip_line = link, link.line
        self._note_wrong_number(link, link.line)
        if whole.stated and whole.subject not in self.as_written.values:
            # The equations stay, for the writer may go on with any of them.
            record_new(
                self.as_written,
                whole,
                True,
                [f for f in self.as_written.facts if whole.subject in f.names and not f.is_slip],
            )
        elif whole.names:
            make_room(self.as_written, whole)
            record_new(self.as_written, whole, is_slip=True)
        return outcome

    def _note_wrong_number(self, link: Link, line: int) -> None:
        lone = tree.lone_quantity(link.right)
        if lone and lone[0].name and precision(lone[0].name).figures > 1:
            self.wrong_numbers.append((abs(lone[0].value), line))

    def _uses_wrong_number(self, link: Link) -> int | None:
        numbers = {
            node.value for side in (link.left, link.right) for node in tree.walk(side) if node.op == "number"
        }
        numbers -= {fact.value.written for fact in self.sound.values.values() if fact.value}
        return next((line for number, line in self.wrong_numbers if number in numbers), None)

    def _ruled(self, link: Link, outcome: Outcome, finding: Finding | None = None) -> Outcome:
        """The outcome, unless the reference solution knows better."""
        if self.reference is None:
            return outcome
        ruling = self.reference.settle(_claim(link, outcome, finding, self.cases.part))
        return outcome._replace(verdict=ruling.verdict, message=ruling.message) if ruling else outcome


def _from_head(link: Link) -> Link:
    return replace(link, left=link.head, earlier=())


def _is_passing_remark(world: Knowledge, link: Link) -> bool:
    is_zero = link.stated is not None and link.stated[0].value == 0
    if link.cue.is_remark and not link.subject.endswith("0"):
        return True
    return is_zero and link.cue.is_condition and (link.cue.ends_sentence or link.subject in world.definitions)


def _stated(name: str, number: Node, unit: Unit | None, tolerance: float) -> Stated:
    tolerance = max(tolerance, leeway(number.name) / abs(number.value) if number.value else 0.0)
    if unit is None:
        return Stated(name, number.value, "", 1.0, None, tolerance)
    return Stated(name, number.value, unit.text, unit.factor, unit.dimension, tolerance)


def _claim(link: Link, outcome: Outcome, finding: Finding | None, part: str) -> Claim:
    stated = None
    if link.stated and link.sign in "=≈":
        stated = _stated(link.subject, *link.stated, finding.tolerance if finding else 0.0)
    flips = finding.reading.flips if finding else frozenset()
    sides = (decided(link.left, flips), decided(link.right, flips))
    return Claim(
        line=link.line,
        span=link.span,
        source=link.source,
        sides=sides,
        relation=link.sign,
        verdict=outcome.verdict,
        is_new=outcome.is_new,
        is_answer=link.cue.is_answer and link.is_last,
        part=part,
        symbols=frozenset(link.names),
        stated=stated,
        rests_on=origins_of(outcome.used),
    )
