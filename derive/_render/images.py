"""A user's own picture: PNG, JPEG or PDF."""

import base64
import hashlib
import struct
import zlib
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from derive._errors import InputError

LARGEST = 20_000_000
_SIGNATURES = {b"\x89PNG\r\n\x1a\n": "png", b"\xff\xd8\xff": "jpg", b"%PDF-": "pdf"}
_MEDIA = {"png": "image/png", "jpg": "image/jpeg"}
_RASTER_SIZE = 1400


class Image(NamedTuple):
    name: str  # made from the content, so that TeX never meets a name of the user's
    data: bytes


def read_image(path: Path) -> Image:
    try:
        status = path.stat()
        if not path.is_file() or status.st_size > LARGEST:
            raise InputError("this is not an image of at most 20 MB", "Use a smaller one.", file=str(path))
        return _read(path, status.st_mtime_ns, status.st_size)
    except OSError as error:
        raise InputError(
            f"this image cannot be read: {error.strerror}", "Check the path.", file=str(path)
        ) from None


@lru_cache(maxsize=16)
def _read(path: Path, *version: int) -> Image:
    data = path.read_bytes()
    for signature, suffix in _SIGNATURES.items():
        if data.startswith(signature):
            return Image(f"figure-{hashlib.sha256(data).hexdigest()[:12]}.{suffix}", data)
    raise InputError("this is not a PNG, JPEG or PDF image", "Save it as one of those.", file=str(path))


@lru_cache(maxsize=16)
def data_uri(image: Image) -> str:
    """For browsers, which show a PDF only as a picture of its first page."""
    suffix = image.name.rpartition(".")[2]
    return (
        encoded(_MEDIA[suffix], image.data) if suffix in _MEDIA else encoded("image/png", _raster(image.data))
    )


def encoded(media: str, data: bytes) -> str:
    return f"data:{media};base64,{base64.b64encode(data).decode()}"


def _raster(pdf: bytes) -> bytes:
    import pypdfium2

    try:
        with pypdfium2.PdfDocument(pdf) as document:
            page = document[0]
            bitmap = page.render(scale=_RASTER_SIZE / max(page.get_size()), rev_byteorder=True)
            pixels = bytes(bitmap.buffer)
    except pypdfium2.PdfiumError:
        raise InputError("this PDF image is damaged or locked", "Save it again, or as a PNG.") from None
    starts = range(0, bitmap.height * bitmap.stride, bitmap.stride)
    rows = b"".join(b"\0" + pixels[start : start + bitmap.width * bitmap.n_channels] for start in starts)
    header = struct.pack(
        ">IIBBBBB", bitmap.width, bitmap.height, 8, 2 if bitmap.n_channels == 3 else 6, 0, 0, 0
    )
    chunks = (b"IHDR" + header, b"IDAT" + zlib.compress(rows), b"IEND")
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks
    )
