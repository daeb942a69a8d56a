"""Reading each part of a problem, with the elements as that part has them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from sympy import Expr, Symbol

from derive._elements.base import Element
from derive._elements.registry import element_class
from derive._elements.slots import Filled, Reading
from derive._elements.statements import Equation
from derive._errors import InputError, did_you_mean, located
from derive._notation.formula import read_formula, read_name, read_relation
from derive._notation.printer import tex
from derive._problem.problem import Find, Part, Peak, blaming_changes, read_given
from derive._problem.schema import PartTable, PlainEquation, ProblemFile, Wanted, validated
from derive._units.quantity import Quantity, Unit
from derive._units.reading import read_unit

Built = tuple[Element, list[Filled]]
_SENSES = ("tight", "toward", "motion")


@dataclass
class _OwnGivens:
    constants: dict[Symbol, Quantity] = field(default_factory=dict)
    formulas: dict[Equation, str] = field(default_factory=dict)
    recalled: set[Symbol] = field(default_factory=set)
    before: dict[Symbol, Symbol] = field(default_factory=dict)


class PartReader:
    def __init__(self, file: ProblemFile, tables: Mapping[str, Any], units: Mapping[Symbol, Unit]) -> None:
        self.file = file
        self.units = units
        self.tables = _by_place(tables)
        self.equations = _equations(file.equation, "equation")
        self.unchanged: dict[str, Built] = {}
        self.answers: dict[str, Expr] = {}
        self.reused: set[Symbol] = set()  # answers that bear the name of their unknown
        self.altered: set[Symbol] = set()  # those of them that come from a part that changes the set-up
        self.givens = {_symbol(name) for name in file.given}
        self.words = set(re.findall(r"\w+", f"{file.given} {file.equation} {file.part} {tables}"))
        self.proves = any(map(_proves, file.part))

    def part(self, index: int) -> Part:
        table, place = self.file.part[index], f"part[{index + 1}]"
        with located(place=f"{place}.when"):
            changes = self._changes(table)
        with located(place=f"{place}.without"):
            left_out = {self._place_of(name) for name in table.without}
        changed = frozenset(f"{own}.{key}" for own, fields in changes.items() for key in fields)
        with blaming_changes(place, changed):
            built = [self._element(own, changes.get(own)) for own in self.tables if own not in left_out]
        with located(place=place):
            own = self._own_givens(table, place)
            alters = bool(table.model_fields_set - {"ask", "find"})
            earlier = (self.reused if alters else self.reused & self.altered) - own.recalled
            finds = tuple(self._finds(table, place))
            ranges = tuple(
                (self._find(low, value, f"{place}.range"), self._find(high, value, f"{place}.range"))
                for value, (low, high) in table.range.items()
            )
            bounds = tuple(self._find(name, value, f"{place}.bound") for name, value in table.bound.items())
            if not (finds or ranges or bounds):
                raise InputError("this part asks for nothing", 'Add a line such as find = ["P"].')
            peak = _peak(table)
            if ranges and (finds or bounds or peak):
                raise InputError("a range is solved twice, once for each sense", "Give it a part of its own.")
            freed = {_symbol(name) for name in table.unknown}
            freed |= {find.value for find in (*finds, *(low for low, _ in ranges)) if find.value.is_Symbol}
            freed |= {peak.of, peak.over} if peak else set()
            self._refuse_double_meanings(own, finds, earlier, freed & self.givens)
            freed |= {equation.left for equation in own.formulas}
            hidden = (freed | own.constants.keys()) & self.givens if index else set()
            own.before |= {self._name_for_old(symbol): symbol for symbol in sorted(hidden, key=str)}
            reused = {find.value for find in finds if find.value == Symbol(find.name)}
            self.reused |= reused
            self.altered |= reused if alters else set()
            return Part(
                label=_label(index) if len(self.file.part) > 1 else "",
                place=place,
                ask=table.ask.strip(),
                elements=tuple(element for element, _ in built),
                slots=tuple(slot for _, slots in built for slot in slots),
                equations=own.formulas | self.equations | _equations(table.equation, f"{place}.equation"),
                constants=own.constants,
                freed=frozenset(freed),
                recalled=frozenset(own.recalled),
                before=own.before,
                finds=finds,
                ranges=ranges,
                bounds=bounds,
                assuming=tuple(table.assuming),
                peak=peak,
                changed=changed,
            )

    def common(self, parts: Sequence[Part]) -> tuple[Element, ...]:
        """The first part's elements, less any sense of slip on which the parts differ."""
        others = [{element.place: element for element in part.elements} for part in parts[1:]]
        elements = []
        for element in parts[0].elements:
            versions = [other.get(element.place, element) for other in others]
            differing = [
                key
                for key in _SENSES
                if hasattr(element, key)
                and (
                    parts[0].ranges
                    or any(getattr(version, key) != getattr(element, key) for version in versions)
                )
                and type(element).model_fields[key].default is None
            ]
            elements.append(element.model_copy(update=dict.fromkeys(differing)) if differing else element)
        return tuple(elements)

    def _changes(self, table: PartTable) -> dict[str, dict[str, Any]]:
        changes: dict[str, dict[str, Any]] = {}
        for name, fields in table.when.items():
            # `drum.E.tight` may stand for `E.tight`, where two elements are named E.
            long = all(f"{name}.{key}" in self.tables and isinstance(v, dict) for key, v in fields.items())
            for key, change in (fields if long else {"": fields}).items():
                changes.setdefault(self._place_of(f"{name}.{key}".rstrip(".")), {}).update(change)
        return changes

    def _place_of(self, name: str) -> str:
        short = {place: place.partition(".")[2] for place in self.tables}
        found = [place for place in self.tables if name in (place, short[place])]
        if len(found) > 1:
            raise InputError(f"several elements are named '{name}'", f"Write {' or '.join(found)}.")
        if not found:
            raise InputError(f"there is no element named '{name}'", did_you_mean(name, short.values()))
        return found[0]

    def _element(self, place: str, changes: Mapping[str, Any] | None) -> Built:
        if changes:
            return _built(place, _merged(self.tables[place], changes), self.proves)
        if place not in self.unchanged:
            self.unchanged[place] = _built(place, self.tables[place], self.proves)
        return self.unchanged[place]

    def _own_givens(self, table: PartTable, place: str) -> _OwnGivens:
        own = _OwnGivens()
        for name, written in table.given.items():
            with located(place=(where := f"{place}.given.{name}")):
                symbol, value = _symbol(name), _quantity_or_formula(written)
                if isinstance(value, Quantity):
                    own.constants[symbol] = value
                elif value == symbol and symbol.name in self.answers:
                    own.recalled.add(symbol)
                elif value == symbol:
                    raise InputError(f"no earlier part finds '{name}'", did_you_mean(name, self.answers))
                elif symbol in value.free_symbols & self.givens:
                    old = self._name_for_old(symbol)
                    own.before[old] = symbol
                    reason = f"In this part, with ${tex(old)}$ for the value that was given,"
                    own.formulas[Equation(symbol, value.xreplace({symbol: old}), reason=reason)] = where
                else:
                    own.formulas[Equation(symbol, value, reason="In this part,")] = where
        return own

    def _name_for_old(self, symbol: Symbol) -> Symbol:
        stem = symbol.name if "_" in symbol.name else f"{symbol}_"
        return Symbol(next(name for n in count() if (name := f"{stem}{n}") not in self.words))

    def _refuse_double_meanings(
        self, own: _OwnGivens, finds: Sequence[Find], earlier: set[Symbol], freed: set[Symbol]
    ) -> None:
        """A name may stand for an old value, or for the one that this part works out."""
        doubtful = [(e.right.free_symbols & (earlier | freed), place) for e, place in own.formulas.items()]
        for find in finds:
            compared = {self.answers.get(s.name) for s in find.value.free_symbols - earlier}
            doubtful.append((find.value.free_symbols & earlier & compared, find.place))
        for symbols, place in doubtful:
            if symbols := symbols - own.constants.keys():
                name = min(symbol.name for symbol in symbols)
                raise InputError(
                    f"'{name}' could mean its earlier value, or the one that this part works out",
                    f"Give the earlier one a name of its own, such as {name}_1; or use an [[equation]].",
                    place=place,
                )

    def _finds(self, table: PartTable, place: str) -> list[Find]:
        wanted = table.find if isinstance(table.find, dict) else {name: name for name in table.find}
        return [self._find(name, value, f"{place}.find") for name, value in wanted.items()]

    def _find(self, written: str, wanted: str | Wanted, table: str) -> Find:
        place = f"{table}.{written}"
        with located(place=place):
            name = read_name(written)
            if name in self.answers:
                raise InputError(f"two answers are named '{name}'", f'Rename one: {{ {name}_2 = "{name}" }}.')
            wanted = Wanted(value=wanted, unit=None, form=None) if isinstance(wanted, str) else wanted
            value = self.answers[name] = read_formula(wanted.value or name)
            unit = self.units.get(value) if wanted.unit is None else read_unit(wanted.unit)
            return Find(name, value, place, unit, read_formula(wanted.form) if wanted.form else None)


def _by_place(tables: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    found = {}
    for table, named in tables.items():
        if not isinstance(named, dict) or not all(isinstance(fields, dict) for fields in named.values()):
            raise InputError(f"each {table} needs a name", f"Head its table [{table}.A].", place=table)
        for name, fields in named.items():
            if not name.replace("_", "").replace("-", "").isalnum():
                raise InputError(f"{name!r} is not a usable name", "Use letters and digits.", place=table)
            found[f"{table}.{name}"] = fields
    return found


def _proves(table: PartTable) -> bool:
    wanted = table.find.values() if isinstance(table.find, dict) else ()
    return bool(table.bound) or any(isinstance(each, Wanted) and each.form for each in wanted)


def _built(place: str, fields: Mapping[str, Any], exact: bool) -> Built:
    reading = Reading(place, [], exact)
    with located(place=place):
        element = validated(element_class(place.partition(".")[0]), fields, reading)
    element._place = place
    return element, reading.filled


def _merged(table: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Inner tables merge key by key, and "" takes a key away."""
    merged = dict(table)
    for key, change in changes.items():
        if change == "":
            merged.pop(key, None)
        elif isinstance(change, dict) and isinstance(merged.get(key), dict):
            merged[key] = _merged(merged[key], change)
        else:
            merged[key] = change
    return merged


def _equations(tables: list[PlainEquation], place: str) -> dict[Equation, str]:
    equations = {}
    for number, table in enumerate(tables, 1):
        with located(place=f"{place}[{number}].holds"):
            sides, relations = read_relation(table.holds)
            if relations != ["="]:
                raise InputError("an equation has one equals sign", 'Write it like "beta = 90 deg + alpha".')
        equations[Equation(sides[0], sides[1], reason=table.why.strip())] = f"{place}[{number}]"
    return equations


def _quantity_or_formula(written: Any) -> Quantity | Expr:
    try:
        return read_given(written) or read_formula(str(written))
    except InputError as as_quantity:
        try:
            formula = read_formula(str(written))
        except InputError:
            raise as_quantity from None
        # "5 Nn" is a misspelt unit, not five times a symbol.
        if str(written).lstrip("-− ")[:1].isdigit() and not set(str(written)) & set("*/+("):
            raise
        return formula


def _peak(table: PartTable) -> Peak | None:
    asked = [(*pair, True) for pair in table.maximize.items()] + [(*p, False) for p in table.minimize.items()]
    if len(asked) > 1:
        raise InputError("a part can maximize or minimize one quantity", "Give each a part of its own.")
    return Peak(_symbol(asked[0][0]), _symbol(asked[0][1]), asked[0][2]) if asked else None


def _symbol(name: str) -> Symbol:
    return Symbol(read_name(name))


def _label(index: int) -> str:
    return chr(ord("a") + index) if index < 26 else str(index + 1)
