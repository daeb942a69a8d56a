"""The record of one problem, kept twice.

One body of knowledge holds only what is sound. After a slip a second holds the work as it was
written, and a step that follows in that one alone is `carried`.
"""

from collections import deque
from collections.abc import Sequence
from dataclasses import replace

from derive._check import tree
from derive._check.judging import messages, support
from derive._check.judging.cases import Cases
from derive._check.judging.digits import precision
from derive._check.judging.inference import Finding
from derive._check.judging.knowledge import Fact, Knowledge, origins_of
from derive._check.judging.links import Link, Outcome
from derive._check.judging.readings import decided
from derive._check.judging.recording import make_room, record_consequence, record_new
from derive._check.reference import Claim, Reference

_MOST_TRACED = 20


class Ledger:
    """Each method that enters a step lets the reference solution have its say, and gives the last word."""

    def __init__(self, reference: Reference | None) -> None:
        self.reference = reference
        self.sound = Knowledge()
        self.as_written: Knowledge | None = None
        self.cases = Cases()
        self.slip_in_chain: Link | None = None
        self.slip_line = 0
        self._wrong_numbers: deque[tuple[float, int]] = deque(maxlen=8)

    @property
    def worlds(self) -> list[Knowledge]:
        return [self.sound, self.as_written] if self.as_written else [self.sound]

    def make_room(self, link: Link) -> None:
        for world in self.worlds:
            make_room(world, link)

    def give_way(self, exact: Sequence[Fact], link: Link) -> None:
        """An equation and its approximation, taken together, would make the angle zero."""
        for world in self.worlds:
            alike = [fact for fact in exact if fact in world.facts and link.names.keys() <= fact.names.keys()]
            if head := link.from_head.subject if link.is_rewriting else "":
                alike = [fact for fact in reversed(world.facts) if fact.subject == head]
            if alike:
                world.facts.remove(alike[0])

    def ruled(self, link: Link, outcome: Outcome, finding: Finding | None = None) -> Outcome:
        if self.reference is None:
            return outcome
        flips = finding.reading.flips if finding else frozenset()
        claim = Claim(
            line=link.line,
            span=link.span,
            source=link.source,
            sides=(decided(link.left, flips), decided(link.right, flips)),
            relation=link.sign,
            verdict=outcome.verdict,
            is_new=outcome.is_new,
            is_answer=link.cue.is_answer and link.is_last,
            part=self.cases.part,
            rests_on=origins_of(outcome.used),
        )
        ruling = self.reference.settle(claim)
        return outcome._replace(verdict=ruling.verdict, message=ruling.message) if ruling else outcome

    def enter_consequence(self, link: Link, finding: Finding, outcome: Outcome) -> Outcome:
        outcome = self.ruled(link, outcome, finding)
        if outcome.verdict == "wrong":
            return self._keep_apart(link, outcome)
        if outcome.verdict == "carried" and self.as_written:
            record_consequence(self.as_written, link, finding, is_slip=True)
            return outcome
        record_consequence(self.sound, link, finding)
        if self.as_written and link.names:
            written = support.follows(self.as_written, link)
            if written.holds:
                record_consequence(self.as_written, link, written)
            else:
                make_room(self.as_written, link)
                record_new(self.as_written, link, parents=[fact for fact in finding.used if fact.value])
        return outcome

    def enter_rewriting(self, link: Link, finding: Finding) -> None:
        """Part of the way along a chain, its head equals the latest side because it equalled the last."""
        for world in self.worlds:
            used = [*finding.used, *list(world.recent)[-1:]]
            record_consequence(world, link.from_head, replace(finding, points=[], used=used))

    def enter_new(self, link: Link, outcome: Outcome, parents: Sequence[Fact] = ()) -> Outcome:
        """A step that the binding ones do not give."""
        outcome = self.ruled(link, outcome)
        if outcome.verdict == "wrong":
            return self._keep_apart(link, outcome)
        line = self._source_of_wrong_number(link) if outcome.verdict == "assumed" else None
        if self.as_written and (line or outcome.verdict == "carried"):
            make_room(self.as_written, link)
            record_new(self.as_written, link, is_slip=True)
            text = f"works on from the slip in line {line}" if line else outcome.message
            return outcome._replace(verdict="carried", message=text)
        if link.final and not link.is_last and link.right.op != "symbol" and not link.stated:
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
            if held and held.order < link.order:
                world.retract(held)

    def enter_carried(self, link: Link, written: Finding) -> Outcome:
        assert self.as_written
        if link.is_rewriting:
            link = link.from_head
            again = support.follows(self.as_written, link)
            written = again if again.holds else replace(written, points=[])
        record_consequence(self.as_written, link, written, is_slip=True)
        self.slip_in_chain = self.slip_in_chain or link
        self._note_wrong_number(link)
        return self.ruled(link, self.carried(written.used), written)

    def carried(self, used: Sequence[Fact]) -> Outcome:
        slips: list[Fact] = []
        waiting = [fact for fact in used if fact.is_slip]
        for _ in range(_MOST_TRACED):
            if waiting:
                fact = waiting.pop()
                earlier = [parent for parent in fact.parents if parent.is_slip]
                slips += [] if earlier else [fact]
                waiting += earlier
        cited = messages.lines(slips) if slips else f"line {self.slip_line}"
        return Outcome("carried", f"sound work on the slip in {cited}", tuple(used))

    def enter_wrong(self, link: Link, reason: str, against: Sequence[Fact]) -> Outcome:
        whole = link.from_head if link.is_rewriting else link
        outcome = self.ruled(whole, Outcome("wrong", reason, tuple(against)))
        if outcome.verdict in ("wrong", "carried"):
            return self._keep_apart(link, outcome)
        for world in self.worlds:
            make_room(world, whole)
            record_new(world, whole)
        return outcome

    def _keep_apart(self, link: Link, outcome: Outcome) -> Outcome:
        """A slip goes only into the work as it was written."""
        whole = link.from_head if link.is_rewriting else link
        world = self.as_written = self.as_written or self.sound.fork()
        self.slip_in_chain, self.slip_line = link, link.line
        self._note_wrong_number(link)
        if whole.stated and whole.subject not in world.values:
            # The equations stay, for the writer may go on with any of them.
            holding_it = [fact for fact in world.facts if whole.subject in fact.names and not fact.is_slip]
            record_new(world, whole, is_slip=True, parents=holding_it)
        elif whole.names:
            make_room(world, whole)
            record_new(world, whole, is_slip=True)
        return outcome

    def _note_wrong_number(self, link: Link) -> None:
        lone = tree.lone_quantity(link.right)
        if lone and lone[0].name and precision(lone[0].name).figures > 1:
            self._wrong_numbers.append((abs(lone[0].value), self.slip_line))

    def _source_of_wrong_number(self, link: Link) -> int | None:
        if not self._wrong_numbers:
            return None
        numbers = {node.value for node in link.nodes if node.op == "number"}
        numbers -= {fact.value.written for fact in self.sound.values.values() if fact.value}
        return next((line for number, line in self._wrong_numbers if number in numbers), None)
