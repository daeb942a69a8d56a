"""Reading files as people save them, and writing so that nothing is lost."""

import codecs
import os
import re
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from derive._errors import InputError, OutputError, did_you_mean, located

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "an Office document or a zip archive",
    b"\xd0\xcf\x11\xe0": "an Office document",
    b"%PDF-": "a PDF",
    b"{\\rtf": "a rich-text document",
}
_STRAY = "[\udc80-\udcff]"
_SAVE_AS_TEXT = "Save it as plain text (or CSV) in UTF-8."


def read_text(path: str | Path, *, limit: int) -> str:
    """The text of a file of at most `limit` bytes, with \\n at the end of each line."""
    path = Path(path)
    with located(file=str(path)):
        try:
            with path.open("rb") as file:
                data = file.read(limit + 1)
        except FileNotFoundError:
            raise InputError("there is no such file", _nearest_file(path)) from None
        except (OSError, ValueError) as error:
            if os.path.isdir(path):
                raise InputError("this is a folder", "Name a file in it.") from None
            raise InputError(f"the file cannot be read: {_reason(error)}") from None
        if len(data) > limit:
            size = f"{limit / 1e6:.0f} MB" if limit >= 1e6 else f"{limit} bytes"
            raise InputError(f"the file is larger than the limit of {size}", "Split it.")
        return decode(data)


def decode(data: bytes) -> str:
    """UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ending."""
    for start, what in _NOT_TEXT.items():
        if data.startswith(start):
            raise InputError(f"this is {what}, not text", _SAVE_AS_TEXT)
    with suppress(UnicodeError):
        encoding = _wide_encoding(data)
        text = data.decode(encoding) if encoding else _from_single_bytes(data.removeprefix(codecs.BOM_UTF8))
        if "\0" not in text:
            return text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    raise InputError("this is not text in UTF-8, UTF-16 or Windows-1252", _SAVE_AS_TEXT)


def _wide_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[::2].count(0), data[1::2].count(0)
    return "" if max(even, odd) <= len(data) / 8 else "utf-16-le" if odd > even else "utf-16-be"


def _from_single_bytes(data: bytes) -> str:
    """UTF-8, Windows-1252, or UTF-8 into which some of that was pasted."""
    with suppress(UnicodeError):
        return data.decode("utf-8")
    # Accents come singly. Whole words of them are Cyrillic, Greek or Chinese in some other code page.
    if 2 * sum(map(len, re.findall(rb"[\x80-\xff]{4,}", data))) > len(re.findall(rb"[\x80-\xff]", data)):
        raise UnicodeError
    text = data.decode("utf-8", "surrogateescape")
    strays = len(re.findall(_STRAY, text))
    if 2 * strays <= len(re.findall(r"[^\0-\x7f]", text)):
        return re.sub(
            _STRAY, lambda stray: stray[0].encode("utf-8", "surrogateescape").decode("cp1252"), text
        )
    return data.decode("cp1252")


def _nearest_file(path: Path) -> str:
    with suppress(OSError):
        cure = did_you_mean(path.name, sorted(os.listdir(path.parent)))
        if cure.startswith("Did"):
            return cure
    return "Check the path."


def write_file(path: str | Path, data: str | bytes, *, inputs: Iterable[Path] = ()) -> None:
    """Write all of it or nothing, and never over one of `inputs`."""
    content = data.encode("utf-8", "replace") if isinstance(data, str) else data
    with _saving(path):
        target = Path(path)
        _spare_inputs(target, inputs)
        if target.is_dir():
            raise OutputError("this is a folder", "Name a file to write.")
        if target.exists() and not target.is_file():
            target.write_bytes(content)  # a device or a pipe is written to, never replaced
            return
        target = target.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = _beside(target)
        try:
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


@contextmanager
def atomic_folder(
    path: str | Path, *, inputs: Iterable[Path] = (), stale: Iterable[str] = ()
) -> Iterator[Path]:
    """Yield a scratch folder whose files all arrive in `path` if the block succeeds, or none do.

    Other files in `path` stay, except those named in `stale`, which belong to what is replaced.
    """
    with _saving(path):
        target = Path(path).resolve()
        if target.exists() and not target.is_dir():
            raise OutputError("this is a file", "Name a folder to write into.")
        # The scratch folder must be on the same disk, and creates no parent that might stay empty.
        home = next(folder for folder in (target, *target.parents) if folder.exists())
        draft = _beside(home / target.name)
        draft.mkdir()
        try:
            yield draft
            if target.exists():
                _exchange(draft, target, list(inputs), set(stale))
            else:
                target.parent.mkdir(parents=True, exist_ok=True)
                draft.rename(target)
        finally:
            shutil.rmtree(draft, ignore_errors=True)


def _exchange(draft: Path, target: Path, inputs: list[Path], stale: set[str]) -> None:
    """Move the old files aside and the new ones in; on any failure, move them all back."""
    new = sorted(os.listdir(draft))
    old = [name for name in sorted({*new, *stale}) if os.path.lexists(target / name)]
    for name in old:
        _spare_inputs(target / name, inputs)
        if (target / name).is_dir():
            raise OutputError("a folder stands where this file belongs", "Move it.", file=str(target / name))
    aside = _beside(target / "earlier")
    aside.mkdir()
    moves = [(target / name, aside / name) for name in old] + [(draft / name, target / name) for name in new]
    try:
        for source, destination in moves:
            source.rename(destination)
    except BaseException:
        for source, destination in reversed(moves):
            if not os.path.lexists(source) and os.path.lexists(destination):
                destination.rename(source)
        aside.rmdir()
        raise
    shutil.rmtree(aside, ignore_errors=True)


def _spare_inputs(target: Path, inputs: Iterable[Path]) -> None:
    if target.exists() and any(os.path.exists(source) and target.samefile(source) for source in inputs):
        raise OutputError("this file is an input", "Write to another name.", file=str(target))


def _beside(path: Path) -> Path:
    return path.with_name(f".{path.name[:40]}.{os.urandom(4).hex()}.part")


@contextmanager
def _saving(path: str | Path) -> Iterator[None]:
    try:
        yield
    except OutputError as error:
        error.file = error.file or str(path)
        raise
    except OSError as error:
        fault = f"this cannot be written: {_reason(error)}"
        raise OutputError(fault, "Earlier files are untouched.", file=str(path)) from None


def _reason(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()
