"""Writing results: whole or not at all, and never over a file that someone else wrote."""

import errno
import hashlib
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from bearinglab.errors import ComputationError, InputError

# Beside the results: the digest of each file that we wrote, and files that are still being written.
_OWN_FOLDER = ".bearinglab"
# For each command that fills a folder: the files that show its result is there, and its other files.
# A tolerancing goes on from a study, in the same folder.
_RESULTS = {
    "study": (
        "study.nc drawing.html",
        "report.html runs.csv front.csv surfaces.json drawing.csv drawing.xlsx tolerances.html",
    ),
    "sweep": ("sweep.nc", "sweep.csv sweep.png"),
    "geometry": ("section.png", "report.html front.csv front.png case.toml"),
    "validate": ("validation.png", "report.html points.csv calibrated.toml"),
    "fit": ("fit.json", "fit.html fit.xlsx"),
    "optimize": ("front.html", "front.csv"),
    "chain": ("chain.html", "chain.png histogram.png links.csv"),
}


def check_writable(*paths: str | Path) -> None:
    """Refuse, before any long work, paths that cannot be written, or hold a user's or another command's file.

    Give all the files of a command in one call: they tell which command it is.
    """
    files = list(map(Path, paths))
    for path in files:
        _check_file(path)
        _check_command(path, {file.name for file in files if file.parent == path.parent})


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """Yield a temporary path near `path`, and rename it to `path` once the block has filled it."""
    path = Path(path)
    _check_file(path)
    aside = path.parent / _OWN_FOLDER / f"{uuid.uuid4().hex}.part{path.suffix}"
    try:
        aside.parent.mkdir(parents=True, exist_ok=True)
        yield aside
        with aside.open("r+b") as file:
            os.fsync(file.fileno())  # Some disks report that they are full only now.
        _check_file(path)
        # Appended before the rename, so a kill in between leaves both versions recognised.
        with _receipt(path).open("ab") as receipt:
            receipt.write(f"\n{_digest(aside)}".encode())
            receipt.flush()
            os.fsync(receipt.fileno())
        aside.replace(path)
    except OSError as error:
        raise ComputationError(f"{path}: cannot be written: {_reason_and_cure(error)}") from None
    finally:
        with suppress(OSError):
            aside.unlink()


def write_text(path: str | Path, text: str) -> None:
    """Write UTF-8 text."""
    with replacing(path) as aside:
        # A name from a legacy console may hold bytes that are no character.
        aside.write_text(text, encoding="utf-8", errors="backslashreplace")


def was_written(path: Path) -> bool:
    """Whether we ever wrote a file of this name here, whatever has become of it."""
    return bool(_known_digests(path))


def is_as_written(path: Path) -> bool:
    """Whether the file is one that we wrote here, unchanged."""
    return _digest(path) in _known_digests(path)


def _check_file(path: Path) -> None:
    try:
        _check_place(path)
        _check_ownership(path)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be written: {_reason_and_cure(error)}") from None


def _check_command(path: Path, written: set[str]) -> None:
    """A file of a result is replaced only together with a file that marks that result."""
    owners = {
        command: marks.split()
        for command, (marks, others) in _RESULTS.items()
        if path.name.casefold() in others.split()
        and any(map(Path.exists, map(path.with_name, marks.split())))
    }
    if owners and path.exists() and all(map(written.isdisjoint, owners.values())):
        raise InputError(
            f"{path}: belongs to the result of `bearinglab {next(iter(owners))}` in that folder, so it is left "
            "alone. Write to another folder."
        )


def _check_place(path: Path) -> None:
    if path.is_dir():
        raise InputError(f"{path}: is a folder. Give the name of a file.")
    folder = next((parent for parent in path.parents if parent.exists()), None)
    if folder is None:
        raise InputError(f"{path}: the drive cannot be found. Write somewhere else.")
    if not folder.is_dir():
        raise InputError(f"{folder}: is a file, not a folder. Write somewhere else.")
    if not os.access(folder, os.W_OK):
        raise InputError(f"{path}: the folder {folder.absolute()} is read-only. Write somewhere else.")


def _check_ownership(path: Path) -> None:
    if not os.path.lexists(path):
        return
    if path.is_symlink() or not path.is_file() or not is_as_written(path):
        raise InputError(
            f"{path}: bearinglab did not write this file, or it was edited since, so it is left alone. "
            "Move it, or write somewhere else."
        )
    # Windows refuses this while Excel has the file open.
    path.open("r+b").close()


def _reason_and_cure(error: Exception) -> str:
    reason = getattr(error, "strerror", None) or error
    if getattr(error, "errno", None) in (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC)):
        return f"{reason}. The disk is full: free some space, or write somewhere else."
    if isinstance(error, PermissionError):
        return f"{reason}. Close the file if it is open in Excel or another program, or write somewhere else."
    return f"{reason}. Check the name, or write somewhere else."


def _receipt(path: Path) -> Path:
    return path.parent / _OWN_FOLDER / f"{path.name}.sha256"


def _known_digests(path: Path) -> list[str]:
    receipt = _receipt(path)
    return receipt.read_text(encoding="ascii", errors="replace").split() if receipt.is_file() else []


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
