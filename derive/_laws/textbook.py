"""The results of integration, in the form in which a textbook prints them."""

import sympy
from sympy import Expr

from derive._laws.antiderivatives import multiplied_out
from derive._notation.nodes import Factors, Over
from derive._notation.order import factor_key

_MOST_OPERATIONS = 60  # factoring anything longer may take seconds, and gains little


def gathered(expression: Expr) -> Expr:
    """With like terms collected and common factors taken out: π k (R₂² − R₁²)."""
    common, sums = sympy.S.One, sympy.S.One
    for factor in sympy.Mul.make_args(expression):
        if factor.is_Add:
            sums *= factor
        else:
            common *= factor
    sums = multiplied_out(sums)
    if any(power.base.is_Add and power.exp.is_negative for power in sums.atoms(sympy.Pow)):
        sums = min(sums, _factored(sums), key=_length)
    if sums.is_Add:
        sums = sympy.factor_terms(sympy.together(sums) if _has_plain_denominators(sums) else sums)
    return _signs_inside(sympy.Mul(common, sums))


def _has_plain_denominators(total: Expr) -> bool:
    """Whether bringing it over one denominator disturbs no root and no exponential."""
    return not total.has(sympy.exp) and all(power.exp.is_Integer for power in total.atoms(sympy.Pow))


def quotient(numerator: Expr, denominator: Expr) -> Expr:
    """Brackets cancel only where that shortens the result: R₂³ − R₁³ stays over R₂² − R₁²."""
    ratio = sympy.powsimp(numerator / denominator, combine="exp")
    if all(part.has(sympy.Add) for part in sympy.fraction(ratio)):
        ratio = min(ratio, _factored(ratio), key=_length)
    return _signs_inside(ratio)


def _factored(expression: Expr) -> Expr:
    if _length(expression) > _MOST_OPERATIONS:
        return expression
    # As polynomials in whole powers only: factor would multiply out r^(n + 2) and e^(−r).
    atoms = expression.atoms(sympy.Function) | {
        power for power in expression.atoms(sympy.Pow) if not power.exp.is_Integer
    }
    masks = {atom: sympy.Dummy() for atom in sorted(atoms, key=sympy.default_sort_key)}
    return sympy.factor(expression.xreplace(masks)).xreplace({mask: atom for atom, mask in masks.items()})


def _length(expression: Expr) -> int:
    return sum(1 for node in sympy.preorder_traversal(expression) if node.is_Atom and node != -1)


def _signs_inside(product: Expr) -> Expr:
    """−(R₁ − R₂) as R₂ − R₁."""
    factors = list(sympy.Mul.make_args(product))
    brackets = [
        i for i, f in enumerate(factors) if f.as_base_exp()[0].is_Add and abs(f.as_base_exp()[1]) == 1
    ]
    if not (brackets and product.as_coeff_Mul()[0].is_negative):
        return product
    mixed = [
        i for i in brackets if any(t.could_extract_minus_sign() for t in factors[i].as_base_exp()[0].args)
    ]
    index = (mixed or brackets)[0]
    base, power = factors[index].as_base_exp()
    factors[index] = (-base) ** power
    return sympy.Mul(-1, *factors)


def arranged(product: Expr, *leading: Expr) -> Expr:
    """The number, then the single symbols with `leading` first, then the brackets: ½ μ P (R₁ + R₂)."""
    if product.is_Add:
        return product
    order = [factor for expression in leading for factor in _in_order(expression)]
    factors = sympy.Mul.make_args(product)
    numbers = [f for f in factors if f.is_number and not f.has(sympy.Add, sympy.Function)]
    above = [f for f in factors if f not in numbers and not _is_below(f)]
    above.sort(key=lambda f: (_is_bracket(f), order.index(f) if f in order else len(order), factor_key(f)))
    below = sorted((1 / f for f in factors if f not in numbers and _is_below(f)), key=_is_bracket)
    number = sympy.Mul(*numbers)
    if below and not (any(map(_is_bracket, above)) and any(map(_is_bracket, below))):
        top, bottom = sympy.fraction(number)
        return Over(_product([top, *above]), _product([bottom, *below]))
    parts = [number]
    for bracketed in (False, True):
        tops, bottoms = ([f for f in side if _is_bracket(f) == bracketed] for side in (above, below))
        parts += [Over(_product(tops), _product(bottoms))] if bottoms else tops
    return _product(parts)


def _in_order(product: Expr) -> list[Expr]:
    return sorted(sympy.Mul.make_args(product), key=factor_key)


def _is_below(factor: Expr) -> bool:
    return bool(factor.is_Pow and factor.exp.is_negative)


def _is_bracket(factor: Expr) -> bool:
    return bool(factor.as_base_exp()[0].is_Add)


def _product(factors: list[Expr]) -> Expr:
    factors = [factor for factor in factors if factor != 1]
    return Factors(*factors) if len(factors) > 1 else sympy.Mul(*factors)
