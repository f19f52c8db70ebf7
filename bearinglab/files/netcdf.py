"""Datasets as netCDF, with the names and attributes that the format has no room for."""

import hashlib
import io
import json
import re
from collections.abc import Callable, Hashable, Mapping
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
import xarray as xr

from bearinglab.errors import InputError
from bearinglab.files.hdf5 import survives_reading
from bearinglab.files.output import is_as_written, replacing
from bearinglab.files.text import unreadable

# Lists the attributes that are stored as JSON text.
_JSON_LIST = "json_attributes"
# The file ends with this and its own SHA-256. HDF5 reads past neither, and drops both if it changes the file.
_SEAL = b"\nbearinglab sha256 "
_FORBIDDEN = re.compile(r"^(?=[\x00-\x7f])\W|[/\x00-\x1f\x7f]| $|%(?=[0-9A-Fa-f]{2})")


def write_netcdf(path: str | Path, data: xr.Dataset | xr.DataTree) -> None:
    """Write a dataset, or a tree of them.

    A character that netCDF forbids in a name is written as in a URL (a/b as a%2Fb), and an attribute that
    is not text, a number or an array as JSON. The readers here undo both.
    """
    # HDF5 does not recover from a full disk, so it writes to memory.
    buffer = io.BytesIO()
    if isinstance(data, xr.DataTree):
        groups = {node.path: _stored(node.to_dataset(inherit=False)) for node in data.subtree}
        xr.DataTree.from_dict(groups).to_netcdf(buffer, engine="h5netcdf")
    else:
        _stored(data).to_netcdf(buffer, engine="h5netcdf")
    digest = hashlib.sha256(buffer.getbuffer()).hexdigest()
    buffer.seek(0, io.SEEK_END)
    buffer.write(_SEAL + digest.encode())
    with replacing(path) as aside:
        aside.write_bytes(buffer.getbuffer())


def read_netcdf(path: str | Path) -> xr.DataTree:
    """The whole file, loaded and closed. A tree cannot hold a name such as a/b: `read_dataset` can."""
    groups = _groups(Path(path))
    return xr.DataTree.from_dict(
        {
            name: _restored(group, lambda text: unquote(text).replace("/", "%2F"))
            for name, group in groups.items()
        }
    )


def read_dataset(path: str | Path) -> xr.Dataset:
    """The file's top group, loaded and closed."""
    return _restored(_groups(Path(path))["/"], unquote)


def _groups(path: Path) -> dict[str, xr.Dataset]:
    try:
        raw = path.read_bytes()
        intact = _is_intact(path, raw)
    except (OSError, ValueError) as error:
        raise unreadable(path, error) from None
    damaged = InputError(
        f"{path}: is not a netCDF-4 file, or is damaged. Restore it, or run the command that made it again."
    )
    if not intact:
        raise damaged
    try:
        with xr.open_datatree(io.BytesIO(raw), engine="h5netcdf", decode_times=False) as tree:
            groups = {node.path: node.to_dataset(inherit=False).load() for node in tree.subtree}
        for group in groups.values():
            _change_attrs(group, _decoded)
    except Exception:  # A damaged file fails anywhere in the HDF5, netCDF and xarray layers.
        raise damaged from None
    return groups


def _is_intact(path: Path, raw: bytes) -> bool:
    """By its seal. A file of an earlier release or of another program has none."""
    end = len(raw) - len(_SEAL) - 2 * hashlib.sha256().digest_size
    if raw.startswith(_SEAL, end):
        return raw.endswith(hashlib.sha256(memoryview(raw)[:end]).hexdigest().encode())
    return is_as_written(path) or survives_reading(path)


def _stored(data: xr.Dataset) -> xr.Dataset:
    data = _renamed(data, _escaped)
    _change_attrs(data, _encoded)
    return data


def _change_attrs(data: xr.Dataset, change: Callable[[Mapping[Hashable, Any]], dict[Hashable, Any]]) -> None:
    data.attrs = change(data.attrs)
    for variable in data.variables.values():
        variable.attrs = change(variable.attrs)


def _restored(data: xr.Dataset, unescape: Callable[[str], str]) -> xr.Dataset:
    return _renamed(data, unescape).drop_encoding()


def _renamed(data: xr.Dataset, change: Callable[[str], str]) -> xr.Dataset:
    names = {name: change(str(name)) for name in (*data.variables, *data.dims)}
    return data.rename({old: new for old, new in names.items() if old != new}).copy()


def _escaped(name: str) -> str:
    return _FORBIDDEN.sub(lambda match: f"%{ord(match[0]):02X}", name)


def _encoded(attrs: Mapping[Hashable, Any]) -> dict[Hashable, Any]:
    stored: dict[Hashable, Any] = {_escaped(str(name)): value for name, value in attrs.items()}
    as_json = {name: json.dumps(v, default=_listed) for name, v in stored.items() if not _is_native(v)}
    return stored | as_json | ({_JSON_LIST: json.dumps(list(as_json))} if as_json else {})


def _decoded(attrs: Mapping[Hashable, Any]) -> dict[Hashable, Any]:
    as_json = json.loads(attrs.get(_JSON_LIST, "[]"))
    values = {
        name: json.loads(v) if name in as_json else v for name, v in attrs.items() if name != _JSON_LIST
    }
    return {unquote(str(name)): v.item() if isinstance(v, np.generic) else v for name, v in values.items()}


def _is_native(value: Any) -> bool:
    if isinstance(value, str):
        return bool(value) and not re.search("[\0\ud800-\udfff]", value)
    if isinstance(value, np.ndarray):
        return value.dtype.kind in "iuf" and value.ndim == 1 and value.size > 1
    if isinstance(value, int):
        return not isinstance(value, bool) and abs(value) < 2**63
    return isinstance(value, float | np.number)


def _listed(value: Any) -> Any:
    if isinstance(value, Mapping):
        return dict(value)
    return value.tolist() if hasattr(value, "tolist") else str(value)
