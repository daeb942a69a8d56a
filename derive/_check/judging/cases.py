"""Telling a redefinition in another part or case from a contradiction."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from derive._check import tree
from derive._check.judging.cues import Cue
from derive._check.judging.digits import as_result
from derive._check.judging.inference import Finding
from derive._check.judging.knowledge import Fact, Knowledge
from derive._check.judging.links import Link
from derive._check.judging.objections import aligned

_FIRST_PARTS = ("a", "1", "i")
_REACH = 4  # for how many chains words such as "if" and "to lower it" may still explain a conflict


@dataclass
class Cases:
    """Follows the parts and cases of one problem. Words only hint at a case: a conflict opens it."""

    part: str = ""
    lettered_start: int = 0  # where the part (a), (b) ... began, which may hold several cases
    solution_start: int = 0
    has_first_part: bool = False
    hinted_at: int = -_REACH - 1
    changed_at: int = -1  # where a given last took another value
    hint_changes_data: bool = False
    directions: frozenset[str] = frozenset()
    asked_in_parts: list[Fact] = field(default_factory=list)  # givens that may belong to one part only
    is_in_a_part: bool = False
    has_answer: bool = False

    def enter(self, cue: Cue, order: int, worlds: list[Knowledge]) -> None:
        if cue.starts_solution:
            self.part, self.has_first_part, self.solution_start = "", False, order
        is_first = cue.part in _FIRST_PARTS and not self.has_first_part
        for world in worlds:
            if cue.starts_solution or is_first:
                self._leave_question(world)
            if cue.starts_solution:
                world.case_start = world.shared_until = world.values_since = 0
            if (cue.part and cue.part != self.part) or (
                cue.is_heading and self.has_answer and not cue.is_check
            ):
                world.open_case(order, is_first)
                if cue.changes_data and not is_first:
                    world.values_since = order
                for name in sorted(cue.frees):
                    if held := world.values.get(name):
                        world.retract(held)
        if cue.starts_solution or is_first:
            self.asked_in_parts = []
        self.is_in_a_part = cue.mentions_part or (self.is_in_a_part and not cue.breaks_paragraph)
        self.has_first_part |= is_first
        self.lettered_start = order if cue.part in tuple("abcdefgh") else self.lettered_start
        self.part = cue.part or self.part
        self.has_answer &= not (cue.part or cue.is_heading)
        turns = bool(cue.directions - self.directions)
        self.directions = cue.directions or self.directions
        is_working = cue.role == "follows"
        if cue.part or (cue.supposes and (turns or not is_working)) or (turns and not is_working):
            self.hinted_at, self.hint_changes_data = order, cue.changes_data

    def _leave_question(self, world: Knowledge) -> None:
        varied = {fact.subject for fact in world.former}
        for fact in list(world.values.values()):
            if fact.is_given and (fact in self.asked_in_parts or fact.subject in varied):
                world.retract(fact)

    def note(self, fact: Fact) -> None:
        if self.is_in_a_part and fact.is_given and len(self.asked_in_parts) < 20:
            self.asked_in_parts.append(fact)

    def is_hinted(self, link: Link) -> bool:
        return link.order - self.hinted_at <= _REACH

    def open_if_hinted(self, world: Knowledge, link: Link) -> None:
        if self.is_hinted(link):
            world.open_case(self.hinted_at)
            if self.hint_changes_data and link.is_rewriting:
                world.values_since = self.hinted_at

    def turns_round(self, world: Knowledge, link: Link) -> bool:
        """After "if it moves down", a second equation in the same symbols takes the place of the first."""
        if link.order != self.hinted_at or link.is_rewriting or not link.cue.directions:
            return False
        return any(len(fact.names) > 1 and link.names.keys() == fact.names.keys() for fact in world.facts)

    def excuses(self, world: Knowledge, link: Link, finding: Finding) -> bool:
        """Whether a step that is at odds with earlier ones sets them aside on purpose."""
        against = list(finding.used if finding.status == "conflict" else (*finding.facts, *finding.values))
        is_check = link.cue.is_check and tree.lone_quantity(link.right) is not None
        if not against or is_check or _is_worked_derivative(link):
            return False
        free = {*link.names, *(name for fact in against for name in fact.names)} - world.values.keys()
        if free & world.guessed and not link.stated:
            return True
        if self.freed(world, link, against):
            return True
        if any(
            not f.parents
            and f.subject == link.subject != ""
            and len(f.names) == 1
            and f.order < self.changed_at
            for f in against
        ):
            return True
        if link.is_rewriting:
            return self._puts_in_other_data(world, link, against)
        is_after_hint = self.is_hinted(link) and all(fact.order < self.hinted_at for fact in against)
        if link.stated:
            return self._restates(world, link, against, is_after_hint)
        return self._redefines(world, link, finding, is_after_hint)

    def freed(self, world: Knowledge, link: Link, against: Iterable[Fact]) -> list[Fact]:
        """The values from before this case that it goes on to work out afresh: they are its unknowns."""
        start = max(world.case_start, self.hinted_at if self.is_hinted(link) else 0)
        old = [
            fact
            for fact in against
            if fact.value and (fact.order < start or fact.is_supposed) and fact.subject != link.subject
        ]
        return [f for f in old if f.value and link.ahead.get(f.subject, f.value.written) != f.value.written]

    def _puts_in_other_data(self, world: Knowledge, link: Link, against: list[Fact]) -> bool:
        if tree.symbols(link.right).keys() >= tree.symbols(link.left).keys():
            return False
        if self.is_hinted(link) and self.hint_changes_data and any(f.order < self.hinted_at for f in against):
            return True
        # A law in general symbols, used a second time.
        head = link.from_head.subject
        was_found = head in world.values or any(fact.subject == head for fact in world.former)
        was_in_this_case = any(
            f.subject == head and world.binds(f) for f in (*world.values.values(), *world.former)
        )
        return was_found and was_in_this_case and aligned(link.left, link.right) is not None

    def _restates(self, world: Knowledge, link: Link, against: list[Fact], is_after_hint: bool) -> bool:
        """For `symbol = number`."""
        cue, held = link.cue, world.values.get(link.subject)
        is_result = cue.role == "follows" or cue.is_answer
        if held is None or held not in against:
            is_awaited = any(
                link.subject in f.names and f.order >= link.order - 2 for f in (*against, *world.recent)
            )
            if cue.is_condition:
                return not (is_awaited and any(fact.subject == link.subject for fact in against))
            return is_after_hint and not is_awaited and not is_result
        if cue.is_condition or (held.is_given and self._replaces_a_given(world, link, held, is_after_hint)):
            return True
        if held.is_given and not is_result:
            return False
        is_summary = (
            cue.is_answer
            and held.order < world.shared_until
            and not held.is_given
            and link.order == world.case_start
        )
        is_repeated = is_result or held.order >= link.order - 1
        if is_summary or (is_repeated and _is_miscopied(link, held)):
            return False
        if is_after_hint and (link.order == self.hinted_at or not is_result):
            return True
        if cue.role == "new" and not cue.is_answer:
            return True
        return not is_result and _takes_the_value_of_another(link, world.values.values())

    def _replaces_a_given(self, world: Knowledge, link: Link, held: Fact, is_after_hint: bool) -> bool:
        cue = link.cue
        if cue.is_alternative and not _is_converted(link, held):
            return True
        stem = link.subject.split("_")[0]
        kin = [
            f
            for f in (*world.values.values(), *world.former)
            if f.subject.split("_")[0] == stem and f is not held
        ]
        if _takes_the_value_of_another(link, kin):
            return True
        if cue.role == "follows" or cue.is_answer:
            return False
        is_next = held.order >= link.order - 1 and cue.role == "bare"
        # There is no sense in changing the data of the question before anything is found from them.
        is_unused = held.order < self.solution_start and all(fact.is_given for fact in world.values.values())
        return is_after_hint or not (is_next or (is_unused and not self.part))

    def _redefines(self, world: Knowledge, link: Link, finding: Finding, is_after_hint: bool) -> bool:
        """For any other equation."""
        cue, before = link.cue, world.recent[-1] if world.recent else None
        goes_on = bool(before and link.subject and before.subject == link.subject and before.value is None)
        if link.order == self.hinted_at or (is_after_hint and cue.role != "follows"):
            is_marked = cue.part or self.hint_changes_data or cue.directions
            return bool(is_marked) or not (goes_on and finding.status == "conflict")
        has_twin = len(link.names) > 2 and any(f.subject == link.subject != "" for f in finding.facts)
        is_introduced = cue.role in ("neutral", "new") or (cue.directions and cue.role != "bare")
        if has_twin and is_introduced and not cue.is_answer:
            return True
        if cue.role == "new":
            return cue.is_labelled or not goes_on
        if held := world.values.get(link.subject):
            return held.order < link.order - 1 or cue.role == "neutral"
        if cue.role == "follows":
            return False
        if link.subject and len(link.names) == 1:  # β = π/2, after β = π
            return not goes_on and all(fact.names.keys() == {link.subject} for fact in finding.used)
        return finding.status == "conflict" and _opens_new_work(world, link, finding)


def _opens_new_work(world: Knowledge, link: Link, finding: Finding) -> bool:
    """An equation in values that are already found is either a check, or the start of another case."""
    found = {
        name: fact.value.written for name in link.names if (fact := world.values.get(name)) and fact.value
    }
    if any(link.ahead.get(name, number) != number for name, number in found.items()):
        return True
    is_general = not any(node.op == "number" and node.value for node in link.nodes)
    return not finding.step.names and (is_general or link.cue.role == "neutral")


def _is_worked_derivative(link: Link) -> bool:
    """The derivative of a formula is the same in every case."""
    return link.left.op == "derivative" and link.left.name in tree.symbols(link.right)


def _takes_the_value_of_another(link: Link, others: Iterable[Fact]) -> bool:
    if link.stated is None:
        return False
    number = link.stated[0]
    sizes = [size for fact in others if fact.value for size in (fact.value.written, fact.value.number)]
    scales = (1, 1e3, 1e-3) if link.cue.is_answer else (1,)
    return any(
        abs(size * scale - number.value) <= as_result(number.name) for size in sizes for scale in scales
    )


def _is_converted(link: Link, held: Fact) -> bool:
    return bool(link.stated and held.value and link.stated[1] != held.value.unit)


def _is_miscopied(link: Link, held: Fact) -> bool:
    """The same digits in another order, unit or place, or all but one of them."""
    if link.stated is None or held.value is None:
        return False
    new = link.stated[0].name.partition("e")[0].replace(".", "").lstrip("0")
    old = f"{abs(held.value.number):.{max(len(new) - 1, 0)}e}".partition("e")[0].replace(".", "")
    return sorted(new) == sorted(old) or (
        len(new) > 1 and sum(a != b for a, b in zip(new, old, strict=False)) == 1
    )
