"""Text files as people save them: with a byte-order mark, in UTF-16, or in the Windows code page."""

import codecs
import stat
import tomllib
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from bimnsr.model.findings import InputError

MAX_TEXT_BYTES = 20_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _as_windows_1252(fault: UnicodeError) -> tuple[str, int]:
    assert isinstance(fault, UnicodeDecodeError)
    return fault.object[fault.start : fault.end].decode("cp1252", errors="replace"), fault.end


codecs.register_error("bimnsr.cp1252", _as_windows_1252)


@contextmanager
def _reaching(path: Path) -> Iterator[None]:
    try:
        yield
    except (FileNotFoundError, NotADirectoryError):
        raise InputError("file.missing", path=path) from None
    except OSError as fault:
        raise InputError("file.unreadable", path=path, reason=fault.strerror) from None


def is_folder(path: Path) -> bool:
    """A path that leads nowhere, or where we may not look, is refused."""
    with _reaching(path):
        return stat.S_ISDIR(path.stat().st_mode)


def read_bytes(path: Path, limit: int) -> bytes:
    with _reaching(path):
        if path.stat().st_size > limit:
            raise InputError("file.too_large", path=path, megabytes=limit // 1_000_000)
        return path.read_bytes()


def decode(data: bytes) -> str:
    """Text with plain line ends. Unmarked text is UTF-8, and its bytes that are not are Windows-1252."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    head = data[:200]
    if encoding == "utf-8-sig" and head.count(0) > len(head) // 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    text = data.decode(encoding, errors="bimnsr.cp1252")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def read_toml(path: Path) -> tuple[dict[str, Any], str]:
    """The tables of a TOML file, and its text."""
    text = unicodedata.normalize("NFC", decode(read_bytes(path, MAX_TEXT_BYTES))).replace("\N{NO-BREAK SPACE}", " ")
    try:
        return tomllib.loads(text), text
    except (ValueError, RecursionError) as fault:
        repeated = str(fault).startswith(("Cannot overwrite", "Cannot declare", "Duplicate"))
        raise InputError("file.repeated_key" if repeated else "file.not_toml", path=path, reason=fault) from None
