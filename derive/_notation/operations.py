"""The operations that a formula may use, each bounded so that SymPy cannot be made to hang."""

from collections.abc import Callable

import sympy
from sympy import Expr

from derive._errors import InputError

MAX_EXPONENT = 200
_MAX_BITS = 700
_LARGEST = 1e200
_HIGHEST_EXACT_ROOT = 12

TRIGONOMETRIC = ("sin", "cos", "tan", "cot", "sec", "csc")
FUNCTIONS: dict[str, Callable[..., Expr]] = {
    **{name: getattr(sympy, name) for name in (*TRIGONOMETRIC, "sinh", "cosh", "tanh", "sqrt", "floor")},
    **{a + name: getattr(sympy, f"a{name}") for name in ("sin", "cos", "tan") for a in ("a", "arc")},
    "atan2": sympy.atan2,
    "exp": lambda exponent: power(sympy.E, exponent),
    "ln": sympy.log,
    "log": sympy.log,
    "log10": lambda argument: sympy.log(argument) / sympy.log(10),
    "abs": sympy.Abs,
    "ceil": sympy.ceiling,
    "min": sympy.Min,
    "max": sympy.Max,
}


def call(name: str, arguments: list[Expr]) -> Expr:
    if name in ("min", "max"):
        if len(arguments) < 2:
            raise InputError(f"{name} takes two or more values")
    elif len(arguments) != (2 if name == "atan2" else 1):
        wanted = "two values" if name == "atan2" else "one value"
        raise InputError(f"{name} takes {wanted}", "Inside its brackets, write decimals with a point.")
    first = arguments[0]
    if name in TRIGONOMETRIC and first.is_Rational and first != 0:
        number = f"{float(first):g}"
        raise InputError(f"the angle in {name}({number}) has no unit", f"Write {number} deg or {number} rad.")
    try:
        return checked(FUNCTIONS[name](*arguments))
    except (ValueError, TypeError, ArithmeticError):
        raise InputError(f"{name} has no value here") from None


def power(base: Expr, exponent: Expr) -> Expr:
    _check_exponent(exponent)
    if base.atoms(sympy.Number) or exponent.has(sympy.log):
        # An exact 12^0.999999999 would have SymPy build a number of a billion bits.
        fine = (n for n in exponent.atoms(sympy.Rational) if n.q > _HIGHEST_EXACT_ROOT)
        exponent = exponent.xreplace({n: sympy.Float(n) for n in fine})
    return checked(base**exponent)


def checked(value: Expr) -> Expr:
    """The value itself, if it is real, finite and of a size that can be worked with."""
    if value.has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo):
        raise InputError("this has no finite value", "Look for a division by zero.")
    if any(max(abs(n.p), n.q).bit_length() > _MAX_BITS for n in value.atoms(sympy.Rational)):
        raise InputError("a number here has too many digits", "Use smaller powers.")
    for raised in value.atoms(sympy.Pow):
        _check_exponent(raised.exp)
        if raised.base.is_Rational and raised.exp.is_Rational and raised.exp.q > MAX_EXPONENT:
            raise InputError("this root is of too high an order", "Write its value as a decimal.")
    number = complex(value) if value.is_number and not value.is_Rational else 0j
    if number.imag or value.has(sympy.I):
        raise InputError("this has no real value", "Look at what stands under a root, ln, asin or acos.")
    if not abs(number) < _LARGEST:
        raise InputError("a number here is too large", "Use smaller powers.")
    return value


def _check_exponent(exponent: Expr) -> None:
    numbers = exponent.atoms(sympy.Number) | ({exponent} if exponent.is_number else set())
    if any(abs(complex(number)) > MAX_EXPONENT for number in numbers):
        raise InputError("an exponent is too large", f"Keep it within ±{MAX_EXPONENT}.")
