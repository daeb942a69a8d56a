"""Jinja, set up so that a template can lay out what it is handed and do nothing else."""

import traceback
from collections.abc import Callable, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

from jinja2 import BaseLoader, Environment, StrictUndefined, TemplateNotFound, TemplateSyntaxError, Undefined
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup
from sympy import Expr

from derive._errors import DeriveError, InputError
from derive._files import read_text
from derive._render.displays import term_tex
from derive._render.markup import ESCAPES, maths_markup, prose_markup
from derive._units.quantity import Quantity

_PACKAGE = Path(__file__).parent.parent
# A wheel holds the templates inside the package, and a checkout beside it.
SHIPPED = _PACKAGE / "_templates" if (_PACKAGE / "_templates").is_dir() else _PACKAGE.parent / "templates"
_LARGEST = 1_000_000
_AS_IT_IS = (Markup, Undefined)
_TEX_DELIMITERS: dict[str, Any] = {
    "block_start_string": "<%",
    "block_end_string": "%>",
    "variable_start_string": "<<",
    "variable_end_string": ">>",
    "comment_start_string": "<#",
    "comment_end_string": "#>",
}


class _Folders(BaseLoader):
    """The user's folder first. No name and no link leads out of it."""

    def __init__(self, own: Path | None) -> None:
        self.own = own

    def get_source(self, environment: Environment, template: str) -> tuple[str, str, Callable[[], bool]]:
        path = self._find(template)
        version = _version(path)

        def unchanged() -> bool:
            return _version(self._find(template)) == version

        return read_text(path, limit=_LARGEST), str(path), unchanged

    def _find(self, name: str) -> Path:
        if self.own:
            path = (self.own / name).resolve()
            if path.is_relative_to(self.own) and path.is_file():
                return path
        if name == Path(name).name and (SHIPPED / name).is_file():
            return SHIPPED / name
        raise TemplateNotFound(name, f"there is no template '{name}'")


def _version(path: Path) -> tuple[Path, int, int]:
    status = path.stat()
    return path, status.st_mtime_ns, status.st_size


class _Sandbox(ImmutableSandboxedEnvironment):
    """Templates may call macros and the methods of plain values, and no code of ours."""

    intercepted_binops = frozenset({"**"})

    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        home = type(obj).__module__
        if home.startswith("derive."):
            return not attr.startswith("_") and not callable(value)
        return home.startswith(("builtins", "jinja2", "markupsafe")) and super().is_safe_attribute(
            obj, attr, value
        )

    def call_binop(self, context: Any, operator: str, left: Any, right: Any) -> Any:
        return float(left) ** float(right)


@lru_cache(maxsize=16)
def _environment(language: str, own: Path | None) -> Environment:
    escape = ESCAPES[language]

    def finalize(value: Any) -> Any:
        return value if isinstance(value, _AS_IT_IS) else Markup(escape(str(value)))

    # The shipped templates alone need no sandbox, which would double their time.
    environment = (_Sandbox if own else Environment)(
        loader=_Folders(own),
        auto_reload=own is not None,
        undefined=StrictUndefined,
        autoescape=True,
        finalize=finalize,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        **(_TEX_DELIMITERS if language == "tex" else {}),
    )
    environment.filters["prose"] = lambda text: prose_markup(str(text), language)
    environment.filters["maths"] = lambda maths: inline_maths(maths, language)
    return environment


def inline_maths(maths: str | Expr | Quantity, language: str) -> Markup:
    return Markup(maths_markup(maths if isinstance(maths, str) else term_tex(maths), language))


def fill_template(name: str, language: str, own: Path | None, context: Mapping[str, object]) -> str:
    environment = _environment(language, Path(own).resolve() if own else None)
    try:
        return environment.get_template(name).render(context)
    except TemplateSyntaxError as error:
        file, line, fault = error.filename or name, error.lineno, error.message
    except DeriveError:
        raise
    except Exception as error:  # a user's template can go wrong in any way that Python can
        if own is None:
            raise
        frames = [
            f for f in traceback.extract_tb(error.__traceback__) if not f.filename.endswith((".py", ">"))
        ]
        file, line = (frames[-1].filename, frames[-1].lineno or 0) if frames else (name, 0)
        fault = str(error) or type(error).__name__
    raise InputError(
        f"this template fails: {fault}", "Compare it with the shipped one.", file=file, line=line
    )
