"""The form of an expression that a textbook would print.

A few quick rewritings are tried and the shortest is kept; `simplify` is many times slower.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import repeat

import sympy
from sympy import Add, Dummy, Expr, Mul, Symbol

from derive._algebra.numeric import compiled, in_order, symbols_of
from derive._budget import OutOfTime, time_limit
from derive._notation.nodes import plain

SECONDS = 2.0
_DEEPEST_TO_TIDY = 16
_LONGEST_TO_FACTOR = 120
_HIGHEST_POWER_TO_FACTOR = 12


@lru_cache(maxsize=8192)
def size(expression: Expr) -> int:
    """Roughly, the number of marks that it takes to write."""
    if expression.is_Atom:
        return int(expression != -1)
    if expression.is_Pow and expression.exp == -1:
        return size(expression.base)
    own = 0 if expression.is_Mul or expression.is_Pow else max(1, len(expression.args) - 1)
    return own + sum(map(size, expression.args))


@lru_cache(maxsize=8192)
def depth(expression: Expr) -> int:
    return 1 + max(map(depth, expression.args), default=0)


@lru_cache(maxsize=4096)
def tidy(expression: Expr, positive: frozenset[Symbol] = frozenset(), tangents: bool = True) -> Expr:
    """An equal expression, as short as was found. Symbols in `positive` may leave a root.

    `tangents` lets it divide through by a cosine or a sine, which spoils it where that is zero.
    """
    expression = plain(expression)
    if depth(expression) > _DEEPEST_TO_TIDY:
        return expression
    with suppress(OutOfTime), time_limit(SECONDS):
        return _one_root(_tidy(expression, positive & symbols_of(expression), tangents))
    return expression


@lru_cache(maxsize=4096)
def _tidy(expression: Expr, positive: frozenset[Symbol], tangents: bool) -> Expr:
    if expression.is_Atom:
        return expression
    masks = _Masks(positive, tangents)
    masked = masks.hide(expression)
    forms = [masked]
    if masked.has(Add) and _worth_factoring(masked) and (decays := masks.decays(masked)):
        forms.append(_regrouped(sympy.factor(masked.xreplace(decays))))
    if masked.has(Add):
        forms.append(sympy.factor_terms(sympy.together(masked)))
        if _worth_factoring(masked):
            forms += [_regrouped(sympy.factor(form)) for form in (masked, *masks.trigonometric(masked))]
    elif masks.angles():
        forms += masks.trigonometric(masked)
    return min((oriented(_joined(masks.show(form))) for form in forms), key=_untidiness)


def _untidiness(expression: Expr) -> float:
    """Its size, with a charge for a fraction inside a sum; ties go to sines and to fewer letters."""
    nested = sum(
        any(factor.is_Pow and factor.exp.is_negative for factor in Mul.make_args(term))
        for total in expression.atoms(Add)
        for term in total.args
    )
    letters = sum(node.is_Symbol for node in sympy.preorder_traversal(expression))
    return (
        size(expression)
        + 0.01 * letters
        + 1.5 * nested
        + sum(map(_tangent_charge, expression.atoms(sympy.tan, sympy.cot), repeat(expression)))
    )


def _tangent_charge(tangent: Expr, expression: Expr) -> float:
    """tan θ is worth having only where it rids a form of sin θ and cos θ, and beats 1/cot θ."""
    (angle,) = tangent.args
    beside_sines = expression.has(sympy.sin(angle), sympy.cos(angle))
    return 2.0 * beside_sines + (0.6 if isinstance(tangent, sympy.cot) else 0.4)


def _worth_factoring(masked: Expr) -> bool:
    powers = (abs(power.exp) for power in masked.atoms(sympy.Pow))
    return size(masked) <= _LONGEST_TO_FACTOR and max(powers, default=0) <= _HIGHEST_POWER_TO_FACTOR


class _Masks:
    """Stands a dummy for each function and root, which leaves a ratio of polynomials."""

    def __init__(self, positive: frozenset[Symbol], tangents: bool) -> None:
        self.tangents = tangents
        self.positive = positive
        self.dummies: dict[Expr, Symbol] = {}

    def dummy(self, atom: Expr) -> Symbol:
        if atom not in self.dummies:
            self.dummies[atom] = Dummy(f"u{len(self.dummies)}")
        return self.dummies[atom]

    def show(self, masked: Expr) -> Expr:
        return masked.xreplace({dummy: atom for atom, dummy in self.dummies.items()})

    def hide(self, node: Expr) -> Expr:
        if node.is_Atom:
            return node
        if node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer):
            return node.func(*map(self.hide, node.args))
        if not (node.is_Pow or node.is_Function) or isinstance(node, sympy.Piecewise):
            return self.dummy(node)
        node = node.func(*(_tidy(arg, self.positive, self.tangents) for arg in node.args))
        if node.is_Pow or isinstance(node, sympy.Abs | sympy.log | sympy.sign):
            node = self._knowing_signs(node)
        return Mul(*map(self._hide_factor, Mul.make_args(node)))

    def _hide_factor(self, factor: Expr) -> Expr:
        base, exponent = factor.as_base_exp()
        if base.is_Atom and exponent.is_Integer:
            return factor
        if isinstance(factor, sympy.exp) or not exponent.is_Rational:
            upright = not exponent.could_extract_minus_sign()
            return self.dummy(factor) if upright else 1 / self.dummy(base**-exponent)
        if exponent.is_Integer:
            return (self.hide(base) if base.is_Add else self.dummy(base)) ** exponent
        return self.dummy(base ** sympy.Rational(1, exponent.q)) ** exponent.p

    def _knowing_signs(self, node: Expr) -> Expr:
        """sqrt(a²x) is a sqrt(x) for a positive a; sqrt(a b) stays whole."""
        if not node.is_Pow:
            twins = {symbol: Dummy(positive=True) for symbol in symbols_of(node) & self.positive}
            return node.xreplace(twins).xreplace({twin: symbol for symbol, twin in twins.items()})
        outside, inside = sympy.S.One, sympy.S.One
        for factor in Mul.make_args(node.base):
            base, power = factor.as_base_exp()
            if base in self.positive and (power * node.exp).is_Integer:
                outside *= base ** (power * node.exp)
            else:
                inside *= factor
        return outside * inside**node.exp

    def decays(self, masked: Expr) -> dict[Symbol, Expr]:
        """What turns 1 - 1/e^x into 1 - e^(-x), for exponentials that stand only as divisors."""
        divisors = {power.base for power in masked.atoms(sympy.Pow) if power.exp.is_negative}
        growing = [
            atom for atom, dummy in self.dummies.items() if isinstance(atom, sympy.exp) and dummy in divisors
        ]
        return {self.dummies[atom]: 1 / self.dummy(1 / atom) for atom in growing}

    def angles(self) -> list[Expr]:
        kinds = (sympy.sin, sympy.cos, sympy.tan, sympy.cot)
        found = [atom.args[0] for atom in self.dummies if isinstance(atom, kinds)]
        return [angle for angle in dict.fromkeys(found) if found.count(angle) > 1]

    def trigonometric(self, masked: Expr) -> Iterator[Expr]:
        """The same, through tan = sin/cos and sin² + cos² = 1, for angles that come in two functions."""
        sets = [
            [self.dummy(f(angle)) for f in (sympy.sin, sympy.cos, sympy.tan, sympy.cot)]
            for angle in self.angles()
        ]
        if not sets:
            return
        basic = masked.xreplace({k: v for s, c, t, ct in sets for k, v in ((t, s / c), (ct, c / s))})
        forms = [basic]
        if any(power.exp >= 2 for power in sympy.expand(sympy.numer(sympy.together(basic))).atoms(sympy.Pow)):
            forms.append(_reduced(basic, [(s, 1 - c**2) for s, c, _, _ in sets]))
            forms.append(_reduced(basic, [(c, 1 - s**2) for s, c, _, _ in sets]))
        yield from forms
        if self.tangents:
            shortest = min(forms, key=size)
            yield shortest.xreplace({s: t * c for s, c, t, _ in sets})
            yield shortest.xreplace({c: ct * s for s, c, _, ct in sets})


def _reduced(ratio: Expr, squares: list[tuple[Symbol, Expr]]) -> Expr:
    """The ratio with each symbol's square replaced."""

    def reduce(polynomial: Expr) -> Expr:
        for symbol, square in squares:
            polynomial = sympy.expand(polynomial)
            powers = [p for p in polynomial.atoms(sympy.Pow) if p.base == symbol]
            polynomial = polynomial.xreplace(
                {p: square ** (p.exp // 2) * symbol ** (p.exp % 2) for p in powers}
            )
        return sympy.expand(polynomial)

    numerator, denominator = sympy.fraction(sympy.together(ratio))
    return reduce(numerator) / reduce(denominator)


def _regrouped(factored: Expr) -> Expr:
    """Undo factoring that lengthens, as of R₂³ - R₁³, and collect inside what is left."""
    groups = defaultdict(list)
    for factor in Mul.make_args(factored):
        base, power = factor.as_base_exp()
        groups[symbols_of(base), base.is_Add, power].append(base)
    factors = []
    for (_, is_sum, power), bases in groups.items():
        product = Mul(*bases)
        if is_sum:
            product = min(product, _collected(sympy.expand(product)), key=size)
        factors.append(product**power)
    return Mul(*factors)


def _collected(total: Expr) -> Expr:
    """a x + a y + z as a (x + y) + z, where that saves more than a letter."""
    best = total
    if total.is_Add and 2 < len(total.args) <= 12:
        for symbol in in_order(symbols_of(total)):
            rest, sharing = total.as_independent(symbol, as_Add=True)
            if sharing.is_Add:
                form = sympy.factor_terms(sharing) + sympy.factor_terms(rest)
                if size(form) < size(best) - 1:
                    best = form
    return best


def _joined(expression: Expr) -> Expr:
    """One exponential in place of a product of them."""
    if expression.is_Add:
        return Add(*map(_joined, expression.args))
    powers = [factor for factor in Mul.make_args(expression) if isinstance(factor, sympy.exp)]
    if len(powers) < 2:
        return expression
    exponent = _collected(Add(*(power.args[0] for power in powers)))
    return expression / Mul(*powers) * sympy.exp(oriented(sympy.factor_terms(exponent)))


def _one_root(product: Expr) -> Expr:
    """sqrt(x/3) for sqrt(3) sqrt(x)/3, which SymPy would split again if it were evaluated."""
    roots = [f for f in Mul.make_args(product) if f.is_Pow and f.exp.is_Rational and f.exp.q > 1]
    numeric = [root for root in roots if root.is_number and root.base.is_positive]
    if len(roots) != 2 or len(numeric) != 1 or any(root.exp.q != roots[0].exp.q for root in roots):
        return product
    (number,), (root,) = numeric, [root for root in roots if root not in numeric]
    if root.exp.p != 1:
        return product
    rest, radicand = product / number / root, number ** (1 / root.exp)
    if number.base.is_Integer and rest.as_coeff_Mul()[0].q % number.base == 0:
        rest, radicand = rest * number.base, (number / number.base) ** (1 / root.exp)
    whole = sympy.Pow(radicand * root.base, root.exp, evaluate=False)
    return whole if rest == 1 else Mul(*Mul.make_args(rest), whole, evaluate=False)


def probe(symbols: frozenset[Symbol]) -> dict[Symbol, float]:
    """Likely values: small friction, acute angles, and R_2 above R_1."""
    angles = ("alpha", "beta", "gamma", "theta", "phi", "psi", "lambda")
    values = {}
    for rank, symbol in enumerate(in_order(symbols)):
        start = 0.1 if symbol.name.startswith("mu") else 0.5 if symbol.name.startswith(angles) else 2.0
        values[symbol] = start * (1 + rank / (len(symbols) + 0.37))
    return values


def oriented(expression: Expr) -> Expr:
    """Turn the differences in a product so that each is likely positive and no minus sign leads."""
    if expression.is_Add:
        return expression
    sign, sums, others = 1, [], []
    for factor in Mul.make_args(expression):
        base, power = factor.as_base_exp()
        if base.is_Add and power.is_Integer:
            if _leans_negative(base):
                base, sign = -base, sign * (-1) ** abs(int(power))
            sums.append([base, power])
        else:
            others.append(factor)
    coefficient, rest = Mul(sign, *others).as_coeff_Mul()
    turnable = [pair for pair in sums if pair[1] % 2 and _negative_terms(pair[0])]
    if coefficient.is_negative and turnable:
        pair = max(turnable, key=lambda pair: (len(symbols_of(pair[0])), pair[1]))
        pair[0], coefficient = -pair[0], -coefficient
    rest = Mul(rest, *(base**power for base, power in sums))
    # SymPy would multiply a number into a lone sum.
    return Mul(coefficient, rest, evaluate=False) if rest.is_Add and coefficient != 1 else coefficient * rest


def _negative_terms(total: Expr) -> int:
    return sum(term.could_extract_minus_sign() for term in total.args)


def _leans_negative(total: Expr) -> bool:
    if (negatives := _negative_terms(total)) in (0, len(total.args)):
        return bool(negatives)
    return compiled(total)(probe(symbols_of(total))) < 0
