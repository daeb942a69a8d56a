"""The LaTeX maths that may reach a page. No other command is ever handed to TeX or to a browser."""

from derive._notation.symbols import GREEK


def _commands(names: str) -> list[str]:
    return ["\\" + name for name in names.split()]


ORDINARY = {
    *("\\" + name for name in GREEK),
    *_commands("infty partial nabla prime angle triangle ell dots ldots cdots forall exists % # & _ $ |"),
    *_commands("varpi varsigma vert Vert"),
    *"/|.!?@",
}
BINARY = {*"+-*", *_commands("pm mp times cdot div circ ast bullet cup cap star")}
RELATIONS = {
    *"=<>:",
    *_commands("le leq ge geq ne neq approx equiv sim simeq cong propto ll gg in perp parallel mid to"),
    *_commands("rightarrow leftarrow uparrow downarrow nearrow searrow swarrow nwarrow leftrightarrow"),
    *_commands("Rightarrow Leftarrow Leftrightarrow Longrightarrow longrightarrow implies iff"),
}
FUNCTIONS = set(_commands("sin cos tan cot sec csc arcsin arccos arctan sinh cosh tanh coth"))
FUNCTIONS |= set(_commands("ln log exp min max lim sup inf det"))
LARGE = set(_commands("sum prod int iint oint"))
OPENING = {*"([", *_commands("{ lceil lfloor langle lvert")}
CLOSING = {*")]", *_commands("} rceil rfloor rangle rvert")}
DELIMITERS = OPENING | CLOSING | {*"|./", r"\|", r"\vert"}
PUNCTUATION = {*",;", r"\colon"}
SPACES = {r"\,": 0.17, r"\:": 0.22, r"\;": 0.28, r"\!": -0.17, "\\ ": 0.33, r"\quad": 1.0, r"\qquad": 2.0}
SIZES = {f"\\{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r")}
TEXTS = set(_commands("text textbf textit"))
ARGUMENTS = {
    **dict.fromkeys(_commands("frac dfrac tfrac"), 2),
    **dict.fromkeys(_commands("sqrt overline underline bar hat vec dot ddot tilde overrightarrow boxed"), 1),
    **dict.fromkeys(_commands("mathrm mathbf mathit mathcal boldsymbol operatorname"), 1),
}
IGNORED = set(_commands("displaystyle textstyle limits nolimits"))

_GREEK_NAMES = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon "
    "phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_SIGN_NAMES = (
    "le ge ne approx equiv propto pm mp times div cdot cdot infty partial nabla angle perp parallel sum int "
    "rightarrow leftarrow uparrow downarrow nearrow searrow swarrow nwarrow leftrightarrow Rightarrow "
    "Leftrightarrow in ell triangle sim mu phi vartheta epsilon varrho varsigma Omega Delta le ge"
)
# Characters that the text fonts lack, and their commands in maths.
UNICODE = {
    **dict(zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", _commands(_GREEK_NAMES), strict=True)),
    **dict(zip("≤≥≠≈≡∝±∓×÷·⋅∞∂∇∠⊥∥∑∫→←↑↓↗↘↙↖↔⇒⇔∈ℓ△∼µϕϑϵϱς\u2126∆⩽⩾", _commands(_SIGN_NAMES), strict=True)),
    **dict(zip("οΑΒΕΖΗΙΚΜΝΟΡΤΧ", "oABEZHIKMNOPTX", strict=True)),
    "−": "-",
    "°": r"^\circ",
    "′": "'",
    "″": "''",
    **{small: f"^{plain}" for small, plain in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ", "0123456789+-n", strict=True)},
    **{
        small: f"_{plain}"
        for small, plain in zip("₀₁₂₃₄₅₆₇₈₉ₐₑₒₓₕₖₗₘₙₚₛₜᵢᵣᵤᵥ", "0123456789aeoxhklmnpstiruv", strict=True)
    },
}

# Other spellings, and commands from packages that the bundled engine lacks.
SYNONYMS = {
    "%": r"\%",
    "#": r"\#",
    "&": r"\&",
    "~": "\\ ",
    "–": "-",
    "’": "'",
    '"': "''",
    "…": r"\dots",
    r"\leqslant": r"\le",
    r"\geqslant": r"\ge",
    r"\lt": "<",
    r"\gt": ">",
    r"\degree": r"^\circ",
    r"\bm": r"\boldsymbol",
    r"\lbrace": r"\{",
    r"\rbrace": r"\}",
    r"\cfrac": r"\dfrac",
    **dict.fromkeys(_commands("textrm textnormal mbox"), r"\text"),
    **dict.fromkeys(_commands("blacktriangleleft"), ""),
    **dict.fromkeys(("↺", r"\circlearrowleft", r"\curvearrowleft"), r"\text{(ccw)}"),
    **dict.fromkeys(("↻", r"\circlearrowright", r"\curvearrowright"), r"\text{(cw)}"),
    **dict.fromkeys(("∴", r"\therefore"), r"\Rightarrow"),
}
