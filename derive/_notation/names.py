"""Names as people type them. Inside, every name is ASCII: μₖ is `mu_k`."""

import re
import unicodedata
from functools import lru_cache

from derive._errors import InputError

MAX_LENGTH = 40

_SPELT = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau "
    "upsilon phi chi psi omega"
)
_SMALL = dict(zip("αβγδεζηθικλμνξοπρστυφχψω", _SPELT.split(), strict=True))
GREEK = _SMALL | {letter.upper(): name.capitalize() for letter, name in _SMALL.items()}

_GREEK = "α-ρσ-ωΑ-ΡΣ-Ωµϕϑϵϱ\u2126"
_LOWERED = "₀-₉ₐₑₒₓₕ-ₜᵢ-ᵥⱼ"
_SUBSCRIPT = rf"(?:_[A-Za-z0-9]+|_[{_GREEK}]|_\{{[A-Za-z0-9]+\}}|[{_LOWERED}]+)"
# π never takes a subscript, so that 2πr is a product.
NAME = re.compile(rf"π|(?:[{_GREEK}][A-Za-z0-9]*|\\?[A-Za-z][A-Za-z0-9]*){_SUBSCRIPT}*")


@lru_cache(maxsize=1024)
def read_name(text: str) -> str:
    """The ASCII form of a name: μ_k, μₖ, μk and \\mu_{k} are all `mu_k`."""
    name = text.strip()
    if len(name) > MAX_LENGTH:
        raise InputError(f"the name '{name[:20]}...' is longer than {MAX_LENGTH} characters", "Shorten it.")
    if not NAME.fullmatch(name):
        raise InputError(
            f"{text!r} is not a name", "Start with a letter and put any subscript after _, like T_A or mu_k."
        )
    name = re.sub(f"[{_LOWERED}]+", r"_\g<0>", name)
    name = re.sub(r"[\\{}]", "", unicodedata.normalize("NFKC", name))
    name = re.sub(f"^([{_GREEK}])(?=[A-Za-z0-9])", r"\1_", name)
    return "".join(GREEK.get(letter, letter) for letter in name)
