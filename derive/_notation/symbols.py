"""The names of symbols as they are printed: `mu_k`, `T_max`, `theta0`, `AB`, `d T`."""

import re
from functools import lru_cache

GREEK = frozenset(
    [
        *("alpha", "beta", "gamma", "delta", "epsilon", "varepsilon", "zeta", "eta", "theta", "vartheta"),
        *("iota", "kappa", "lambda", "mu", "nu", "xi", "pi", "rho", "varrho", "sigma", "tau", "upsilon"),
        *("phi", "varphi", "chi", "psi", "omega"),
        *("Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Upsilon", "Phi", "Psi", "Omega"),
    ]
)
_STEM = re.compile(r"([A-Za-z]*)(.*)", re.DOTALL)


def split_name(name: str) -> tuple[str, list[str]]:
    """The stem and the subscripts: `m_min_a` is m with min and a, `theta0` is theta with 0."""
    stem, rest = _STEM.split(name, maxsplit=1)[1:3]
    return stem, re.findall(r"[A-Za-z0-9]+", rest)


def is_small(name: str) -> bool:
    """Whether this names a differential or a variation."""
    return name.startswith(("d ", "delta "))


@lru_cache(maxsize=4096)
def name_tex(name: str) -> str:
    """LaTeX for a name. Only its letters and digits reach the page."""
    if is_small(name):
        operator, _, operand = name.partition(" ")
        return ("d" if operator == "d" else r"\delta ") + name_tex(operand)
    bare = name.rstrip("'")
    stem, subscripts = split_name(bare)
    head = _stem_tex(stem) + name[len(bare) :]
    below = ",".join(map(_subscript_tex, subscripts))
    if not below:
        return head
    return f"{head}_{below}" if len(below) == 1 else f"{head}_{{{below}}}"


def _stem_tex(stem: str) -> str:
    if stem in GREEK:
        return "\\" + stem
    if len(stem) == 1:
        return stem
    # The bar tells the segment AB from the product of A and B.
    return rf"\overline{{{stem}}}" if len(stem) == 2 and stem.isupper() else rf"\text{{{stem}}}"


def _subscript_tex(part: str) -> str:
    if part in GREEK:
        return "\\" + part
    is_word = re.search(r"[A-Za-z][a-z]", part) and not re.fullmatch(r"[A-Z]+[xyznt]", part)
    return rf"\text{{{part}}}" if is_word else part
