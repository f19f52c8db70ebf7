"""From a path to text: opening, size limits and encodings."""

import codecs
import os
import re
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path

from bearinglab.errors import InputError, suggest
from bearinglab.files.code_pages import guess_code_page

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


@dataclass(frozen=True)
class Decoded:
    """Text with plain line ends. If `possible_encodings` lists encodings, only its ASCII characters are certain.

    `rivals` are the other code pages in which it reads as words, however unlikely.
    """

    text: str
    encoding: str
    possible_encodings: tuple[str, ...] = ()
    rivals: tuple[str, ...] = ()


def read_bytes(path: str | Path, most_MB: int) -> bytes:
    """The contents of a file that holds something, and no more than `most_MB`."""
    path = Path(path)
    try:
        too_big = path.stat().st_size > most_MB * 10**6
        with path.open("rb") as file:
            # A pipe has no size, and one read of the whole limit would reserve that much memory.
            megabytes = islice(iter(partial(file.read, 10**6), b""), 0 if too_big else most_MB + 1)
            raw = b"".join(megabytes)
    except (OSError, ValueError) as error:
        raise unreadable(path, error) from None
    if too_big or len(raw) > most_MB * 10**6:
        raise InputError(f"{path}: is over the limit of {most_MB} MB. Check the name, or cut the file down.")
    if not raw:
        raise InputError(f"{path}: is empty. Save or export it again.")
    return raw


def unreadable(path: Path, error: Exception) -> InputError:
    """Why a file did not open, and the cure."""
    # Windows reports a folder as a matter of permission.
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir may raise)
        return InputError(f"{path}: is a folder. Give the name of a file.")
    if not isinstance(error, FileNotFoundError):
        return InputError(
            f"{path}: cannot be read: {getattr(error, 'strerror', None) or error}. "
            "Check its name and permissions, and close it if another program has it open."
        )
    try:
        names = [entry.name for entry in path.parent.iterdir()]
    except OSError:
        return InputError(f"{path}: no such file. The folder {path.parent} cannot be found.")
    hint = suggest(path.name, names)
    return InputError(f"{path}: no such file. {hint if hint.startswith('Did') else 'Check the name.'}")


def decode(raw: bytes, source: str, encoding: str | None = None) -> Decoded:
    """Decode by the file's mark, else as `encoding`, else by the one encoding in which it reads as words."""
    stated = next((name for mark, name in _MARKS if raw.startswith(mark)), encoding) or _unmarked_utf16(raw)
    pages: tuple[str, ...] = ()
    trusted = True
    if stated:
        text = _decode_as(raw, stated, source)
    else:
        try:
            stated, text = "utf-8", raw.decode("utf-8")
        except UnicodeDecodeError:
            pages, trusted = guess_code_page(raw)
            stated = pages[0]
            text = raw.decode(stated, errors="replace")
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\0", "").replace("\r\n", "\n").replace("\r", "\n")
    if len(re.findall(r"[\x01-\x08\x0e-\x19]", text[:2000])) > 2:
        raise InputError(f"{source}: is not a text file. Check the name, or export it as text.")
    return Decoded(text, stated, () if trusted else pages, pages[1:])


def _decode_as(raw: bytes, encoding: str, source: str) -> str:
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw[: error.start].decode(encoding, errors="replace").count("\n") + 1
        raise InputError(
            f"{source}, line {line}: is not valid {encoding}. Save the file again as UTF-8."
        ) from None
    except (LookupError, ValueError):
        raise InputError(
            f"--encoding {encoding}: unknown. Give a name such as utf-8, utf-16, cp1252, cp1251, gbk or big5."
        ) from None


def _unmarked_utf16(raw: bytes) -> str | None:
    head = raw[:4000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 5 and min(even, odd) < len(head) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
