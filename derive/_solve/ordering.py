"""Which equation settles which unknown, and in what order. Only the pattern of symbols matters here."""

from collections import defaultdict, deque
from collections.abc import Iterable, Mapping, Sequence

from sympy import Symbol

from derive._elements.statements import Equation

Incidence = Mapping[Equation, Sequence[Symbol]]


def match(unknowns_of: Incidence, priority: Sequence[Symbol]) -> dict[Symbol, Equation]:
    """An equation for as many unknowns as can have one. Those late in `priority` go without."""
    equations_of = defaultdict(list)
    for equation, unknowns in unknowns_of.items():
        for unknown in unknowns:
            equations_of[unknown].append(equation)
    settled = _one_at_a_time(unknowns_of, equations_of)
    settles = {equation: unknown for unknown, equation in settled.items()}
    for unknown in priority:
        if unknown not in settled:
            _make_room(unknown, equations_of, settled, settles)
    return settled


def _one_at_a_time(
    unknowns_of: Incidence, equations_of: Mapping[Symbol, list[Equation]]
) -> dict[Symbol, Equation]:
    """What a person does first: use each equation that has a single unknown left."""
    left = {equation: set(unknowns) for equation, unknowns in unknowns_of.items()}
    ready = deque(equation for equation in left if len(left[equation]) == 1)
    settled = {}
    while ready:
        equation = ready.popleft()
        if left[equation]:
            (unknown,) = left[equation]
            settled[unknown] = equation
            for other in equations_of[unknown]:
                left[other].discard(unknown)
                if len(left[other]) == 1:
                    ready.append(other)
    return settled


def _make_room(
    start: Symbol,
    equations_of: Mapping[Symbol, list[Equation]],
    settled: dict[Symbol, Equation],
    settles: dict[Equation, Symbol],
) -> None:
    """Find a spare equation, moving other unknowns along to theirs (an augmenting path)."""
    wanted_by: dict[Equation, Symbol] = {}
    queue = deque([start])
    while queue:
        unknown = queue.popleft()
        for equation in equations_of.get(unknown, ()):
            if equation in wanted_by:
                continue
            wanted_by[equation] = unknown
            if equation in settles:
                queue.append(settles[equation])
                continue
            spare: Equation | None = equation
            while spare is not None:
                taker = wanted_by[spare]
                settles[spare] = taker
                freed = settled.get(taker)
                settled[taker] = spare
                spare = freed
            return


def blocks(needs: Mapping[Symbol, Sequence[Symbol]], first: Iterable[Symbol]) -> list[list[Symbol]]:
    """Groups that must be solved together, each after those it needs; the needs of `first` lead."""
    order = list(dict.fromkeys([*(symbol for symbol in first if symbol in needs), *needs]))
    # SymPy's routine is recursive, and a cable may pass a thousand drums.
    index = {symbol: number for number, symbol in enumerate(_after_needs(needs, order))}
    return sorted(_components(needs, index), key=lambda group: max(index[symbol] for symbol in group))


def _after_needs(needs: Mapping[Symbol, Sequence[Symbol]], starts: Iterable[Symbol]) -> list[Symbol]:
    """Depth first: each symbol as it is finished."""
    seen, finished = set(), []
    for start in starts:
        if start in seen:
            continue
        seen.add(start)
        stack = [(start, iter(needs[start]))]
        while stack:
            need = next((n for n in stack[-1][1] if n in needs and n not in seen), None)
            if need is None:
                finished.append(stack.pop()[0])
            else:
                seen.add(need)
                stack.append((need, iter(needs[need])))
    return finished


def _components(needs: Mapping[Symbol, Sequence[Symbol]], finished: Iterable[Symbol]) -> list[list[Symbol]]:
    """Kosaraju's second pass."""
    users: dict[Symbol, list[Symbol]] = {symbol: [] for symbol in needs}
    for symbol, needed in needs.items():
        for need in needed:
            if need in users:
                users[need].append(symbol)
    groups = []
    for start in reversed(list(finished)):
        if start in users:
            groups.append(_after_needs(users, [start]))
            for symbol in groups[-1]:
                del users[symbol]
    return groups


def reachable(needs: Mapping[Symbol, Sequence[Symbol]], starts: Iterable[Symbol]) -> set[Symbol]:
    """The starts and all that they rest on, including symbols that nothing settles."""
    starts = list(starts)
    found = _after_needs(needs, [start for start in starts if start in needs])
    return {*starts, *found, *(need for symbol in found for need in needs[symbol])}
