"""The folder that the app works in. Every path that a page, a case or a table names is checked here."""

import filecmp
import os
import re
import shutil
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import count
from pathlib import Path, PureWindowsPath
from typing import IO, Any

from bearinglab.errors import InputError
from bearinglab.files import toml
from bearinglab.files.recordings import reader as recordings
from bearinglab.files.tables import contents as tables
from bearinglab.files.text import decode, read_bytes

RECORDINGS = (".wav", ".mat", ".tdms", ".uff", ".unv", ".lvm")
# The limits of the readers that the commands use. A text file may be a recording.
MOST_MB = {
    ".toml": toml.MOST_MB,
    **dict.fromkeys((".xlsx", ".xlsm", ".xls", ".xlsb", ".ods"), tables.MOST_MB),
    **dict.fromkeys((".csv", ".tsv", ".txt", ".dat", ".asc", *RECORDINGS), recordings.MOST_MB),
}
_NOT_ON_WINDOWS = re.compile(r'[<>:"/\\|?*\x00-\x1f]|^[. ]|^(con|prn|aux|nul|com\d|lpt\d) *\.', re.IGNORECASE)


class OutsideFolder(InputError):
    """A name leads out of the app's folder."""


class EditedElsewhere(InputError):
    """A file is no longer what the page was given."""


class Folder:
    """Names are relative to `root`."""

    def __init__(self, root: Path) -> None:
        self.root = root.resolve()

    def holds(self, name: str) -> bool:
        """Whether the name stays inside, through any links."""
        # By its letters first: Windows would call a server to resolve \\server\share.
        written = PureWindowsPath(name)
        if written.anchor or ".." in written.parts:
            return False
        try:
            return (self.root / name.replace("\\", "/")).resolve().is_relative_to(self.root)
        except (OSError, ValueError, RuntimeError):
            return False

    def path(self, name: str, where: str = "") -> Path:
        """The place of `name`. `where` says who gave that name."""
        if not self.holds(name):
            raise OutsideFolder(
                f"{where}{': ' if where else ''}'{name}' may lead out of the app's folder. "
                "Drop the file on the app, and give its name alone."
            )
        return self.root / name.replace("\\", "/")

    def files(self) -> list[str]:
        """The cases, tables and recordings at the top of the folder. Excel's lock files start with ~$."""
        found = (path.name for path in self.root.glob("[!.~]*") if path.suffix.lower() in MOST_MB)
        return sorted((n for n in found if self.holds(n) and self.path(n).is_file()), key=str.casefold)

    def named_in(self, data: Any, key: str = "") -> Iterator[str]:
        """The files that a case names. Any text but a label may name one, so a new key is guarded too."""
        if isinstance(data, Mapping | list):
            for part, value in data.items() if isinstance(data, Mapping) else enumerate(data):
                if part != "name":
                    yield from self.named_in(value, f"{key}.{part}".lstrip("."))
        elif isinstance(data, str) and os.path.isfile(self.path(data, key)):  # noqa: PTH113 (Path's may raise)
            yield data.replace("\\", "/")

    def text(self, name: str) -> str:
        """A TOML file's text, with plain line ends."""
        path = self.path(name)
        toml.read_toml(path)  # It refuses what the commands would refuse.
        return decode(read_bytes(path, toml.MOST_MB), name).text

    def save(self, name: str, text: str, was: str | None) -> None:
        """Replace the text that the file `was`, or with None make a new file."""
        path = self.path(name) if was is not None else self._new(name)
        if path.suffix.lower() != ".toml":
            raise InputError(f"{name}: the name must end in .toml.")
        with self._aside(name) as aside:
            if was is not None and path.is_file():
                with path.open("r+b") as file:  # A read-only file refuses this.
                    text = text.replace("\n", "\r\n") if b"\r\n" in file.read() else text
            aside.write_bytes(text.encode("utf-8", "replace"))
            if was is None and os.path.lexists(path):
                raise InputError(f"{name}: exists, and is left alone. Choose another name.")
            if was is not None and not (path.is_file() and decode(path.read_bytes(), name).text == was):
                raise EditedElsewhere(
                    f"{name} was changed elsewhere since this page read it, so nothing was saved. "
                    "Use Save as to keep both, or reload the page to see the file as it is now."
                )
            aside.replace(path)

    def receive(self, name: str, stream: IO[bytes], size: int) -> str:
        """Store an upload, and return its name: a numbered one if another file has this name."""
        path = self._new(name)
        if (most := MOST_MB.get(path.suffix.lower())) is None:
            raise InputError(f"{name}: is no case, table or recording. The app takes {', '.join(MOST_MB)}.")
        if size > most * 10**6:
            raise InputError(f"{name}: is over the limit of {most} MB. Cut the file down.")
        if not size:
            raise InputError(f"{name}: is empty. Save or export it again.")
        with self._aside(name) as aside:
            with aside.open("wb") as file:
                shutil.copyfileobj(stream, file)
            target, numbers = path, count(2)
            while os.path.lexists(target):
                if self.holds(target.name) and filecmp.cmp(aside, target, shallow=False):
                    return target.name
                target = path.with_stem(f"{path.stem} ({next(numbers)})")
            aside.replace(target)
        return target.name

    def _new(self, name: str) -> Path:
        if _NOT_ON_WINDOWS.search(name):
            raise InputError(f"'{name}' cannot be a file's name. Use letters, digits, spaces and hyphens.")
        return self.path(name)

    @contextmanager
    def _aside(self, name: str) -> Iterator[Path]:
        """A place to write, so that a file appears whole or not at all."""
        aside = self.path(f".bearinglab/{uuid.uuid4().hex}.part")
        try:
            aside.parent.mkdir(exist_ok=True)
            yield aside
        except OSError as error:
            raise InputError(
                f"{name}: cannot be written: {error.strerror}. Close it in any other program, or use another name."
            ) from None
        finally:
            aside.unlink(missing_ok=True)
