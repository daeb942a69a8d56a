"""The steps that an answer rests on."""

from collections.abc import Iterator, Sequence

from derive._check import tree
from derive._check.against.answers import Offered
from derive._check.against.saying import Said, Scales, is_restated
from derive._check.against.trial import Sides, names_in
from derive._check.judging import digits

MOST_PREMISES = 40
_RECALL = 80  # steps


def origin(answer: Said, said: Sequence[Said]) -> Said:
    """The step that first reaches this number, which the answer rounds, converts or repeats."""
    first = answer
    for each in reversed(said[max(0, answer.order - _RECALL) : answer.order]):
        if not (answer.figure and each.figure and each.subject):
            continue
        is_same = each.subject == first.subject
        if is_restated(each.figure, answer.figure) and (is_same or first.claim.relation not in "=≈"):
            first = each if each.figure.is_lone else first
        elif is_same and first.claim.relation in "=≈":
            break
    return first


def support(offer: Offered, said: Sequence[Said], scales: Scales) -> dict[Said, Sides]:
    """The new steps that it rests on. A number copied from an earlier result is that result's symbol."""
    by_span = {each.claim.span: each for each in said}
    found: dict[Said, Sides] = {}
    waiting, seen = [offer.said], {offer.said}
    while waiting and len(found) <= MOST_PREMISES:
        step = waiting.pop()
        before = said[max(0, step.order - _RECALL) : step.order]
        earlier = [by_span[span] for span in sorted(step.claim.rests_on) if span in by_span]
        if offer.status == "wrong" or not step.claim.is_new:  # a result rests on the formula before it
            earlier += [
                last for last in before[-1:] if last.subject == step.subject != "" and not last.figure
            ]
        if step.claim.is_new and step.claim.relation in "=≈":
            right = offer.target.world.amounts
            results = [s for s in _results(step, before) if s.figure and not scales.matches(s.figure, right)]
            found[step] = _with_symbols(step.claim.sides, results, earlier)
            if offer.status == "wrong":
                solved = {each.subject for each in seen}
                earlier += [s for s in _unlinked(step, before) if not (s.figure and s.subject in solved)]
        waiting += [each for each in dict.fromkeys(earlier) if each not in seen]
        seen.update(earlier)
    return dict(sorted(found.items(), key=lambda item: item[0].order))


def _unlinked(step: Said, before: Sequence[Said]) -> list[Said]:
    """What a new step seems to draw on: the equation just before a result, or each symbol's latest value."""
    if step.figure and step.figure.is_lone:
        return [s for s in before[-2:] if step.subject in names_in(s.claim.sides) and not s.figure][-1:]
    latest = {each.subject: each for each in before if each.subject and each.figure}
    return [latest[name] for name in names_in(step.claim.sides) if name in latest and name != step.subject]


def _results(step: Said, before: Sequence[Said]) -> Iterator[Said]:
    """The values that it may copy. Among symbols, a number that equals a datum is likelier a datum itself."""
    met, takes_data = set[str](), len(names_in(step.claim.sides)) == 1
    for said in before:
        is_value = said.subject not in ("", step.subject) and said.figure and said.figure.is_lone
        if is_value and (takes_data or said.subject in met):
            yield said
        met.update(names_in(said.claim.sides))


def _with_symbols(sides: Sides, results: list[Said], used: list[Said]) -> Sides:
    """Each result that is put back is added to `used`."""

    def put_back(node: tree.Node) -> tree.Node:
        if node.op == "number" and node.name and digits.precision(node.name).figures >= 2:
            for said in reversed(results):
                assert said.figure
                if abs(node.value - said.figure.number) <= max(said.figure.step, digits.as_input(node.name)):
                    used.append(said)
                    unit = said.figure.unit
                    return tree.symbol(said.subject)._replace(unit=unit, value=1.0)
        if node.op == "mul":  # its unit goes with it
            pairs = zip((tree.ONE, *node.args), node.args, strict=False)
            kept = [
                arg
                for before, arg in pairs
                if not (arg.op == "unit" and before.op == "symbol" and before.value)
            ]
            return tree.mul(*kept)
        return node

    def plain(node: tree.Node) -> tree.Node:
        return tree.symbol(node.name) if node.op == "symbol" else node

    left, right = (tree.rewrite(tree.rewrite(side, put_back), plain) for side in sides)
    return left, right
