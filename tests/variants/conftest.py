import pytest

# The pinned draws are made from this text. Do not edit it.
CAPSTAN = """
format = 1
title = "Capstan"
statement = "A rope wraps a post through {beta}, with {mu}. Its slack end is held with {S}."

[given]
S = "100 N"
beta = "210 deg"
mu = 0.30

[vary]
S = { from = "50 N", to = "400 N", step = "10 N" }
beta = { from = "120 deg", to = "330 deg", step = "15 deg" }
mu = [0.20, 0.25, 0.30, 0.35]

[drum.post]
wrap = "beta"
mu = "mu"
ends = ["S", "T"]
tight = "T"

[[part]]
ask = "Find the pull $T$ that makes it slip."
find = ["T"]
"""


@pytest.fixture
def capstan(tmp_path):
    """Write the capstan problem, with another [vary] table or with some text replaced."""

    def write(vary=None, **changes):
        text = CAPSTAN
        if vary is not None:
            text = text[: text.index("[vary]")] + f"[vary]\n{vary}\n\n" + text[text.index("[drum") :]
        for old, new in changes.values():
            assert old in text
            text = text.replace(old, new)
        path = tmp_path / "capstan.toml"
        path.write_text(text, encoding="utf-8")
        return path

    return write
