"""The order in which a textbook writes the factors of a product and the terms of a sum."""

from typing import Any

import sympy
from sympy import Expr

from derive._notation.nodes import AsWritten, is_literal
from derive._notation.symbols import GREEK, is_small, split_name

Key = tuple[Any, ...]

# Coefficients, then loads, then what makes a load (mg, ks, pA). Lengths and then angles follow.
_LEADING = (
    ("eta", "mu", "f", "n"),
    ("F", "M", "N", "P", "Q", "T", "W", "H"),
    ("rho", "k", "m", "p", "w"),
    ("g",),
)
_RANK = {stem: rank for rank, stems in enumerate(_LEADING) for stem in stems}
_LATIN, _ANGLE, _LETTER_D = range(len(_LEADING), len(_LEADING) + 3)
_FUNCTIONS = ("sin", "cos", "tan", "cot", "sec", "csc")
_NUMBER, _CONSTANT, _SYMBOL, _SUM, _ROOT, _EXPONENTIAL, _FUNCTION, _SMALL, _OPERATOR = range(9)


def is_small_factor(factor: Expr) -> bool:
    base = factor.base if factor.is_Pow else factor
    return bool(base.is_Symbol and is_small(base.name))


def is_negative(term: Expr) -> bool:
    """Whether it is written with a leading minus sign."""
    leading = term.args[0] if term.is_Mul else term
    return bool(leading.is_Number and leading.is_extended_negative)


def _symbol_key(name: str) -> Key:
    stem, subscripts = split_name(name)
    # A length named d goes last, so that nobody reads d times r as a differential.
    usual = _LETTER_D if name == "d" else _ANGLE if stem in GREEK else _LATIN
    alphabetical = stem.lower().replace("theta", "h")  # its place in Greek, before φ and ψ
    return _RANK.get(stem, usual), alphabetical, stem, tuple(part.zfill(8) for part in subscripts)


def factor_key(factor: Expr) -> Key:
    """2 π μ P r (a + b) √c e^x sin θ dr."""
    base, exponent = factor.args if factor.is_Pow else (factor, sympy.S.One)
    if factor.is_Number:
        return (_NUMBER,)
    if base.is_Symbol and is_small(base.name):
        return _SMALL, _symbol_key(base.name.partition(" ")[2])
    if base.is_NumberSymbol or (base.is_Number and exponent.is_Number):
        return _CONSTANT, bool(base.is_NumberSymbol), str(base)
    if isinstance(base, sympy.exp) or not exponent.is_Number:
        return _EXPONENTIAL, _names(factor)
    if not exponent.is_Integer:
        return _ROOT, _names(base)
    if base.is_Symbol:
        return (_CONSTANT, True, "~" + base.name) if is_literal(base) else (_SYMBOL, _symbol_key(base.name))
    if base.is_Add or base.is_Mul or isinstance(base, AsWritten):
        return _SUM, _names(base)
    if isinstance(base, sympy.Integral | sympy.Derivative):
        return _OPERATOR, _names(base)
    name = type(base).__name__
    return _FUNCTION, _FUNCTIONS.index(name) if name in _FUNCTIONS else -1, name, _names(base)


def _names(expression: Expr) -> Key:
    return tuple(sorted(_symbol_key(symbol.name) for symbol in expression.free_symbols))


def term_key(term: Expr) -> Key:
    """What is added comes before what is taken away, and the simple before the involved."""
    factors: list[Key] = []
    for factor in sympy.Mul.make_args(term):
        if factor.free_symbols:
            repeats = min(abs(int(factor.exp)), 9) if factor.is_Pow and factor.exp.is_Integer else 1
            factors += [factor_key(factor)] * repeats
    smallness = sum(key[0] == _SMALL for key in factors)
    # 1 + x and π + α, but n + 2.
    trails = bool(term.is_Number and abs(term) != 1)
    sums = sum(key[0] == _SUM for key in factors)
    is_part = not term.as_coeff_Mul()[0].is_Integer
    return is_negative(term), smallness, trails, sums, len(factors), is_part, sorted(factors)
