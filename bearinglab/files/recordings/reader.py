"""Opening a recording of any kind."""

from pathlib import Path

from bearinglab.errors import InputError
from bearinglab.files.recordings.binary import reader_for
from bearinglab.files.recordings.block import find_block
from bearinglab.files.recordings.channels import Recording
from bearinglab.files.recordings.exports import read_export
from bearinglab.files.recordings.labview import is_labview, read_labview
from bearinglab.files.tables.contents import MOST_MB as TABLE_MB
from bearinglab.files.tables.reader import read_table
from bearinglab.files.text import decode, read_bytes

MOST_MB = 1000
_HEAD_CHARACTERS, _HEAD_LINES = 2_000_000, 600
_MARKS = {"": None, "point": ".", "dot": ".", ".": ".", "comma": ",", ",": ","}
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_recording(
    path: str | Path,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> Recording:
    """Read a WAV, MAT, TDMS, UFF or LabVIEW file, an instrument's text export, or any table."""
    recording = _read(Path(path), decimal, encoding, sheet)
    if not recording.channels:
        raise InputError(f"{path}: holds no samples. Export the signal against time.")
    return recording


def _read(path: Path, decimal: str | None, encoding: str | None, sheet: str | int | None) -> Recording:
    raw, name, mark = read_bytes(path, MOST_MB), str(path), (decimal or "").casefold()
    if reader := reader_for(raw[:200], path.suffix):
        if sheet is not None:
            raise InputError(f"{path}: has no sheets. Leave out --sheet, and choose a channel with --signal.")
        del raw
        return reader(path)
    fault = None
    if sheet is None and mark in _MARKS and not raw.startswith(_WORKBOOKS):
        text = decode(raw, name, encoding).text
        del raw
        if is_labview(text):
            return read_labview(text, name)
        lines = text[:_HEAD_CHARACTERS].split("\n", _HEAD_LINES)[:-1]
        if block := find_block(lines, _MARKS[mark]):
            try:
                if recording := read_export(text, block, name):
                    return recording
            except InputError as error:
                fault = error
    # The reader of tables is slower, but knows totals, thousands and numbers typed by hand.
    try:
        return Recording.of_table(read_table(path, decimal=decimal, encoding=encoding, sheet=sheet))
    except InputError as error:
        if not fault and path.stat().st_size > TABLE_MB * 10**6:
            raise InputError(
                f"{path}: is over the limit of {TABLE_MB} MB for a recording in a workbook, or in text that is "
                f"not plain columns of numbers. Cut it down, or export plain numbers, which may fill {MOST_MB} MB."
            ) from None
        raise fault or error from None
