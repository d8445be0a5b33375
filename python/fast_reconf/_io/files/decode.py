"""Reading a file: its bytes, or its text in whichever encoding it was saved."""

from __future__ import annotations

import codecs
import re
import stat
from pathlib import Path

from ..._base.errors import InputError, Problem
from ..._base.notice import Notice
from ..tables import limits
from .notices import FileNotice

# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SIGNATURES = {
    b"PK\x03\x04": "a workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "an Office document",
    b"\x1f\x8b": "a gzip archive",
}


def unreadable(path: Path, error: OSError) -> InputError:
    """The system's reason for not reading `path`, as an input error."""
    return InputError(Problem(f"cannot be read: {error.strerror or error}", file=str(path)))


def read_bytes(path: Path) -> bytes:
    """The contents of a file that is within the size limit."""
    try:
        status = path.stat()
        # A pipe or a device has no size to check, and may never end.
        if not stat.S_ISREG(status.st_mode):
            raise InputError(Problem("is not a regular file", file=str(path)))
        limits.check(status.st_size, limits.MAX_FILE_BYTES, "bytes", str(path))
        return path.read_bytes()
    except OSError as error:
        raise unreadable(path, error) from error


def read_text(path: Path) -> tuple[str, list[Notice]]:
    """The text of a file, with its line ends as they are, and notices about its encoding."""
    raw = read_bytes(path)
    for signature, what in _SIGNATURES.items():
        if raw.startswith(signature):
            raise InputError(Problem(f"is {what}, not a text file", file=path.name))
    notices = []
    encoding = _evident_encoding(raw)
    try:
        text = raw.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            cause = f"starts as {encoding.upper()}, but byte {error.start:,} is not; save it again"
            raise InputError(Problem(cause, file=path.name)) from None
        text = _windows_1252(raw)
        start = max(text.rfind("\n", 0, error.start) + 1, error.start - 20)
        sample = re.split("[\r\n]", text[start : error.start + 20])[0]
        notices.append(FileNotice.NOT_UTF8(file=path.name, sample=sample))
    # Old programs end a file with Ctrl-Z, or pad it with zeros.
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError(Problem("is not a text file: it holds zero bytes", file=path.name))
    return text, notices


def _evident_encoding(raw: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if raw.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each ASCII character.
    even, odd = raw[0:512:2], raw[1:512:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * zeros.count(0) > len(zeros) and 8 * others.count(0) < len(others):
            return encoding
    return None


def _windows_1252(raw: bytes) -> str:
    """Five bytes have no character there. They keep their code, so that names stay distinct."""
    table = "".join(bytes([code]).decode("cp1252", "ignore") or chr(code) for code in range(256))
    return raw.decode("latin-1").translate(table)
