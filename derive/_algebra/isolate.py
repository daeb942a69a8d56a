"""Solving one equation for one symbol the way a person does: collect it, then undo each function."""

from contextlib import suppress
from functools import lru_cache

import sympy
from sympy import Add, Dummy, Expr, Mul, Symbol, pi

from derive._algebra.forms import SECONDS, oriented, size
from derive._algebra.numeric import symbols_of
from derive._budget import OutOfTime, time_limit

TRIGONOMETRIC = (sympy.sin, sympy.cos, sympy.tan, sympy.cot, sympy.sec, sympy.csc)
_LONGEST_TO_EXPAND = 90
_LONGEST_ANGLE_TO_OPEN = 9
_LONGEST_ROOT = 600

Roots = list[Expr] | None


@lru_cache(maxsize=8192)
def linear_parts(expression: Expr, unknown: Expr) -> tuple[Expr, Expr] | None:
    """(a, b) where the expression is a × unknown + b, with nothing multiplied out."""
    if expression == unknown:
        return sympy.S.One, sympy.S.Zero
    if not expression.has(unknown):
        return sympy.S.Zero, expression
    if expression.is_Add:
        parts = [linear_parts(term, unknown) for term in expression.args]
        found = [part for part in parts if part]
        return (
            (Add(*(a for a, _ in found)), Add(*(b for _, b in found))) if len(found) == len(parts) else None
        )
    if expression.is_Mul:
        holders = [factor for factor in expression.args if factor.has(unknown)]
        if len(holders) == 1 and (part := linear_parts(holders[0], unknown)):
            rest = Mul(*(factor for factor in expression.args if factor is not holders[0]))
            return rest * part[0], rest * part[1]
    return None


def linear_root(slope: Expr, offset: Expr) -> Expr:
    """The x of slope × x + offset = 0."""
    over, under = sympy.fraction(sympy.factor_terms(sympy.together(slope)))
    return oriented(-(sympy.factor_terms(offset) if offset.is_Add else offset) * under / over)


def unwrapped(zero: Expr, unknown: Symbol) -> Expr:
    """The root of an equation that holds the unknown once and linearly, with its brackets kept."""
    value = sympy.S.Zero
    while zero != unknown:
        others, inner = zero.as_independent(unknown, as_Add=zero.is_Add)
        value = value - others if zero.is_Add else oriented(value / others)
        zero = inner
    return value


@lru_cache(maxsize=2048)
def isolate(zero: Expr, unknown: Symbol, positive: bool = False, all_turns: bool = False) -> tuple[Expr, ...]:
    """Closed forms among which lie the roots of `zero`; none where there is no closed form.

    Some may be false, so the caller tests them. An inverse sine, cosine or tangent gives its
    principal value, or with `all_turns` every value within a turn either side.
    """
    with suppress(OutOfTime), time_limit(SECONDS):
        roots = _Isolation(unknown, positive, all_turns).roots(zero) or ()
        if all(size(root) <= _LONGEST_ROOT for root in roots):
            return tuple(root for root in dict.fromkeys(roots) if not root.has(sympy.zoo, sympy.nan, sympy.I))
    return ()


def slope_as_product(form: Expr, unknown: Symbol) -> Expr:
    """Its derivative, with sums of sines turned into products, which shows where it is zero."""
    from sympy.simplify.fu import TR2, TR8, TR9

    with suppress(OutOfTime), time_limit(SECONDS):
        top, bottom = sympy.fraction(sympy.together(TR2(form).diff(unknown)))
        return sympy.factor_terms(TR9(sympy.expand(TR8(sympy.expand(top))))) / bottom
    return form.diff(unknown)


class _Isolation:
    def __init__(self, unknown: Symbol, positive: bool, all_turns: bool) -> None:
        self.x = unknown
        self.positive = positive
        self.all_turns = all_turns

    def holds(self, expression: Expr) -> bool:
        return self.x in symbols_of(expression)

    def collect(self, expression: Expr) -> dict[Expr, Expr]:
        """The expression as a sum of coefficient × kernel, where only kernels hold the unknown."""
        terms: dict[Expr, Expr] = {}
        for term in Add.make_args(expression):
            coefficient, kernel = term.as_independent(self.x, as_Add=False)
            inner = self.collect(kernel) if kernel.is_Add else {kernel: sympy.S.One}
            for key, value in inner.items():
                terms[key] = terms.get(key, sympy.S.Zero) + coefficient * value
        return {kernel: value for kernel, value in terms.items() if value != 0}

    def roots(self, zero: Expr, expanded: bool = False) -> Roots:
        terms = self.collect(zero)
        constant = terms.pop(sympy.S.One, sympy.S.Zero)
        if not terms:
            return []
        if len(terms) == 1:
            ((kernel, slope),) = terms.items()
            if (roots := self.undo(kernel, linear_root(slope, constant))) is not None:
                return roots
        for method in (self.common_factor, self.harmonic, self.quadratic, self.squared):
            if (roots := method(terms, constant)) is not None:
                return roots
        if expanded or size(zero) > _LONGEST_TO_EXPAND:
            return None
        return self.each_way(self.multiplied_out(zero))

    def each_way(self, forms: list[Expr]) -> Roots:
        return next((r for form in forms if (r := self.roots(form, expanded=True)) is not None), None)

    def union(self, zeros: list[Expr], expanded: bool = False) -> Roots:
        found = [self.roots(zero, expanded) for zero in zeros]
        return None if None in found else [root for roots in found for root in roots or ()]

    def undo(self, kernel: Expr, value: Expr) -> Roots:
        """The roots of kernel = value."""
        if kernel == self.x:
            return [value]
        if kernel.is_Mul:
            tops = [f for f in kernel.args if not f.as_base_exp()[1].is_negative]
            return self.union(tops) if value == 0 else None
        holders = [arg for arg in kernel.args if self.holds(arg)]
        inverses = self.inverses(kernel, value) if len(holders) == 1 else None
        return None if inverses is None else self.union([holders[0] - inverse for inverse in inverses])

    def inverses(self, kernel: Expr, value: Expr) -> Roots:
        if kernel.is_Pow:
            if self.holds(kernel.exp):
                return [sympy.log(value) / sympy.log(kernel.base)]
            if kernel.exp.is_negative and kernel.exp != -1:
                return self.inverses(1 / kernel, 1 / value)
            root = value ** (1 / kernel.exp)
            if not kernel.exp.is_Integer or kernel.exp == -1 or (self.positive and kernel.base == self.x):
                return [root]
            return [root, -root if kernel.exp.is_even else -((-value) ** (1 / kernel.exp))]
        if isinstance(kernel, sympy.Abs):
            return [value, -value]
        if isinstance(kernel, TRIGONOMETRIC):
            return self.angles(kernel.func, value)
        undoing = {
            sympy.exp: sympy.log,
            sympy.log: sympy.exp,
            sympy.asin: sympy.sin,
            sympy.acos: sympy.cos,
            sympy.atan: sympy.tan,
        }.get(kernel.func)
        return [undoing(value)] if undoing else None

    def angles(self, function: type, value: Expr) -> list[Expr]:
        if function in (sympy.sec, sympy.csc):
            return self.angles(sympy.cos if function is sympy.sec else sympy.sin, 1 / value)
        if function is sympy.sin:
            first, second = sympy.asin(value), pi - sympy.asin(value)
        elif function is sympy.cos:
            first, second = sympy.acos(value), -sympy.acos(value)
        else:
            first = sympy.atan(value) if function is sympy.tan else sympy.acot(value)
            second = first + pi
        return self.turns([first, second]) if self.all_turns else [first]

    def turns(self, angles: list[Expr]) -> list[Expr]:
        return [angle + 2 * pi * turn for turn in (0, 1, -1) for angle in angles]

    def common_factor(self, terms: dict[Expr, Expr], constant: Expr) -> Roots:
        """sin x (a - b cos x) = 0, or x² (a - b x) = 0: each factor in turn."""
        if constant != 0 or len(terms) < 2:
            return None
        powers = [kernel.as_powers_dict() for kernel in terms]
        shared = [base for base in powers[0] if all(p.get(base, sympy.S.Zero).is_positive for p in powers)]
        common = Mul(*(base ** min(p[base] for p in powers) for base in shared))
        if common == 1:
            return None
        rest = Add(*(coefficient * (kernel / common) for kernel, coefficient in terms.items()))
        vanishing = [base for base in shared if not (self.positive and base == self.x)]
        return self.union([*vanishing, rest], expanded=True)

    def harmonic(self, terms: dict[Expr, Expr], constant: Expr) -> Roots:
        """a sin u + b cos u + c = 0."""
        angle = next((kernel.args[0] for kernel in terms if isinstance(kernel, sympy.sin)), None)
        if angle is None or set(terms) != {sympy.sin(angle), sympy.cos(angle)}:
            return None
        a, b = terms[sympy.sin(angle)], terms[sympy.cos(angle)]
        if constant == 0:
            return self.undo(sympy.tan(angle), linear_root(a, b))
        phase, spread = sympy.atan2(a, b), sympy.acos(-constant / sympy.sqrt(a**2 + b**2))
        values = [phase - spread, phase + spread]
        return self.union([angle - value for value in (self.turns(values) if self.all_turns else values)])

    def quadratic(self, terms: dict[Expr, Expr], constant: Expr) -> Roots:
        """a k² + b k + c = 0, for any kernel k."""
        kernel = next((kernel for kernel in terms if set(terms) == {kernel, kernel**2}), None)
        if kernel is None:
            return None
        a, half = terms[kernel**2], terms[kernel] / 2
        if a.could_extract_minus_sign():
            a, half, constant = -a, -half, -constant
        spread = sympy.sqrt(sympy.factor_terms(sympy.expand(half**2 - a * constant)))
        return self.union([kernel - (spread - half) / a, kernel + (spread + half) / a])

    def squared(self, terms: dict[Expr, Expr], constant: Expr) -> Roots:
        """a sqrt(u) + rest = 0, by squaring, which may bring in false roots."""
        radicals = [kernel for kernel in terms if kernel.is_Pow and kernel.exp == sympy.S.Half]
        if len(radicals) != 1:
            return None
        rest = Add(constant, *(c * kernel for kernel, c in terms.items() if kernel not in radicals))
        if any(not power.exp.is_Integer and self.holds(power) for power in rest.atoms(sympy.Pow)):
            return None
        return self.each_way(self.multiplied_out(terms[radicals[0]] ** 2 * radicals[0].base - rest**2))

    def multiplied_out(self, zero: Expr) -> list[Expr]:
        """Its numerator, with common factors cancelled and brackets round the unknown opened."""
        stand_ins: dict[Expr, Symbol] = {}

        def shield(node: Expr) -> Expr:
            if node.is_Atom:
                return node
            if not self.holds(node):
                return stand_ins.setdefault(node, Dummy())
            if isinstance(node, sympy.tan | sympy.cot | sympy.sec | sympy.csc):
                return shield(_in_sines(node))
            can_open = isinstance(node, sympy.sin | sympy.cos) and size(node) <= _LONGEST_ANGLE_TO_OPEN
            if can_open and (opened := sympy.expand_trig(node)) != node:
                return shield(opened)
            if node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer):
                return node.func(*map(shield, node.args))
            return node

        shielded = shield(zero)
        if any(p.exp.is_Integer and abs(p.exp) > 8 for p in shielded.atoms(sympy.Pow)):
            return []
        top = sympy.numer(sympy.together(shielded))
        if zero.is_rational_function(self.x) and all(
            p.exp <= 8 for p in zero.atoms(sympy.Pow) if p.exp.is_Number
        ):
            top = shield(sympy.collect(sympy.numer(sympy.cancel(zero)), self.x))
        top = sympy.expand(top, power_exp=False, log=False)
        forms = [top]
        for kept, lost in ((sympy.cos, sympy.sin), (sympy.sin, sympy.cos)):
            squares = {f**2: 1 - kept(f.args[0]) ** 2 for f in top.atoms(lost) if top.has(f**2)}
            if squares:
                forms.append(sympy.expand(top.xreplace(squares)))
        return [form.xreplace({dummy: node for node, dummy in stand_ins.items()}) for form in forms]


def _in_sines(node: Expr) -> Expr:
    sine, cosine = sympy.sin(node.args[0]), sympy.cos(node.args[0])
    return {sympy.tan: sine / cosine, sympy.cot: cosine / sine, sympy.sec: 1 / cosine, sympy.csc: 1 / sine}[
        node.func
    ]
