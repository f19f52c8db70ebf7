"""WAV, MAT, TDMS and UFF files, each through the library that its users know."""

import re
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from bearinglab.errors import InputError
from bearinglab.files.hdf5 import survives_reading
from bearinglab.files.recordings.channels import Channel, Group, Recording, reach
from bearinglab.files.recordings.settings import Setting, seconds_in, time_base
from bearinglab.signals.phase import Array

MOST_COLUMNS = 256
_LEAST_SAMPLES = 3
_NOT_TIME = re.compile("freq|order|angle", re.IGNORECASE)
_UFF_TIME_RESPONSES = (0, 1)  # "general or unknown" and "time response"
_UFF_TIME_AXES = (0, 1, 17)  # "unknown", "general" and "time"


def read_wav(path: Path) -> Recording:
    """The channels are called 1, 2, ..."""
    from scipy.io import wavfile

    with _opening(path, "WAV", "Save it as uncompressed PCM."), warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        rate, samples = wavfile.read(path)
        step = 1 / rate
    columns = np.atleast_2d(samples.T)
    channels = [Channel(i, str(i), partial(_floats, c), step_s=step) for i, c in enumerate(columns, 1)]
    cut = any("EOF" in str(warning.message) for warning in heard)
    notes = ("The file ends early. The samples that it holds were used.",) if cut else ()
    return Recording(str(path), tuple(channels), warnings=notes)


def read_mat(path: Path) -> Recording:
    """Every vector and every column of a matrix, also within structures. A scalar such as fs gives the rate."""
    from scipy.io.matlab import loadmat, matfile_version

    with _opening(path, "MAT", "Save plain arrays or structures."):
        if matfile_version(str(path))[0] == 2:
            if not survives_reading(path):
                raise ValueError("it is damaged")
            with import_module("h5py").File(path) as file:
                variables = dict(_flattened(file))
        else:
            variables = dict(_flattened(loadmat(str(path), simplify_cells=True)))
    signals = {}
    for name, array in variables.items():
        columns = np.atleast_2d(array if array.ndim < 2 or len(array) < array.shape[1] else array.T)
        if columns.ndim == 2 and len(columns) <= MOST_COLUMNS and columns.shape[1] >= _LEAST_SAMPLES:
            signals[name] = columns
    groups = {name[:-1] for name in signals}
    settings: dict[Group, list[Setting]] = defaultdict(list)
    for name, array in variables.items():
        if array.size == 1:
            settings[reach(name[:-1], groups)].append((name[-1], repr(float(array.item()))))
    channels: list[Channel] = []
    notes = set()
    for name, columns in signals.items():
        layers = [settings[name[:depth]] for depth in reversed(range(len(name)))]
        base = time_base(*layers)
        if base.step_s is None:
            # Some write the shaft's speed under this name, so it is the last resort.
            base = time_base(
                *([("fs", v) for key, v in layer if key.casefold() == "rate"] for layer in layers)
            )
            if base.step_s:
                notes.add(
                    f"The variable 'rate' was taken for {1 / base.step_s:g} samples a second. If not, give --rate."
                )
        step = None if base.contested else base.step_s
        for i, column in enumerate(columns, 1):
            end, load = f" {i}" if len(columns) > 1 else "", partial(_floats, column)
            channels.append(
                Channel(
                    len(channels) + 1, ".".join(name) + end, load, "", name[-1] + end, step, base.start_s,
                    group=name[:-1], conflict=base.conflict,
                )
            )  # fmt: skip
    return Recording(str(path), tuple(channels), warnings=tuple(notes))


def read_tdms(path: Path) -> Recording:
    """A channel is called by its own name, or by group/name."""
    library = _extra(path, "nptdms", "npTDMS")

    def load(group: str, name: str) -> Array:
        with _opening(path, "TDMS"), library.TdmsFile.open(path) as file:
            samples = file[group][name][:]
        if samples.dtype.kind == "M":
            return (samples - samples[0]) / np.timedelta64(1, "s")
        return _floats(samples)

    channels: list[Channel] = []
    with _opening(path, "TDMS"):
        file = library.TdmsFile.read_metadata(path)
        for group in file.groups():
            for channel in group.channels():
                if len(channel) < _LEAST_SAMPLES or channel.dtype.kind not in "biufM":
                    continue
                own = {key: str(value) for key, value in channel.properties.items()}
                axis = own.pop("wf_xunit_string", "").strip()
                if not seconds_in(axis or "s") or _NOT_TIME.search(own.get("wf_xname", "")):
                    continue
                if axis and "wf_increment" in own:
                    own["wf_increment"] += f" {axis}"
                around = (group.properties, file.properties)
                base = time_base(own.items(), *([(k, str(v)) for k, v in layer.items()] for layer in around))
                channels.append(
                    Channel(
                        len(channels) + 1, f"{group.name}/{channel.name}", partial(load, group.name, channel.name),
                        own.get("unit_string", ""), channel.name, base.step_s, base.start_s,
                        group=(group.name,), conflict=base.conflict,
                    )
                )  # fmt: skip
    if not channels:
        raise InputError(f"{path}: holds no channel against time. Export the signal, not its spectrum.")
    return Recording(str(path), tuple(channels))


def read_uff(path: Path) -> Recording:
    """The time records among the data sets 58 and 58b, each called by its first line."""
    library = _extra(path, "pyuff", "pyuff")
    with _opening(path, "UFF"):
        file = library.UFF(str(path))
        sets = [file.read_sets(int(i)) for i in np.flatnonzero(file.get_set_types() == 58)]
    channels: list[Channel] = []
    for one in sets:
        is_time = one["func_type"] in _UFF_TIME_RESPONSES and one["abscissa_spec_data_type"] in _UFF_TIME_AXES
        if is_time and not np.iscomplexobj(one["data"]):
            scale = seconds_in(one["abscissa_axis_units_lab"]) or 1.0
            even = bool(one["abscissa_spacing"])
            channels.append(
                Channel(
                    len(channels) + 1,
                    one["id1"].strip() or str(len(channels) + 1),
                    partial(_floats, one["data"]),
                    alias=one["rsp_ent_name"].strip(),
                    step_s=(scale * one["abscissa_inc"] or None) if even else None,
                    start_s=scale * one["abscissa_min"],
                    clock=None if even else partial(_floats, scale * one["x"]),
                )
            )
    if not channels:
        raise InputError(
            f"{path}: holds no time record in a data set 58. Export the signal, not its spectrum."
        )
    return Recording(str(path), tuple(channels))


def reader_for(start: bytes, suffix: str) -> Callable[[Path], Recording] | None:
    """The reader that a file's first bytes call for, or else its suffix. None for text and workbooks."""
    if start[:4] in (b"RIFF", b"RIFX", b"RF64"):
        return read_wav
    if start.startswith(b"MATLAB ") and b"MAT-file" in start[:30]:
        return read_mat
    if start.startswith(b"TDSm"):
        return read_tdms
    by_suffix = {".wav": read_wav, ".mat": read_mat, ".tdms": read_tdms}
    uff = suffix.lower() in (".uff", ".unv", ".uff58", ".uf") or start.split()[:2] in (
        [b"-1", b"58"],
        [b"-1", b"58b"],
    )
    return read_uff if uff else by_suffix.get(suffix.lower())


def _floats(samples: Any) -> Array:
    return np.asarray(samples, dtype=float)


def _flattened(node: Any, name: Group = ()) -> Iterator[tuple[Group, np.ndarray]]:
    """The real arrays within nested structures and cells, each with the names that lead to it."""
    if isinstance(node, Mapping):
        for key in node:
            if not key.startswith(("__", "#")):
                yield from _flattened(node[key], (*name, key))
    elif isinstance(node, list) or getattr(node, "dtype", None) == np.dtype(object):
        for i, item in enumerate(node if isinstance(node, list) else np.ravel(node), 1):
            # In version 7.3, a cell holds references to its contents.
            content = node.file[item] if hasattr(node, "file") else item
            yield from _flattened(content, (*name[:-1], f"{name[-1]}{i}"))
    elif isinstance(node, str):
        with suppress(ValueError):  # A setting may have been saved as text.
            yield name, np.array(float(node))
    elif getattr(node, "attrs", {}).get("MATLAB_class") != b"char":
        array = np.squeeze(node)
        if array.dtype.kind in "biuf":
            yield name, array


def _extra(path: Path, module: str, package: str) -> Any:
    try:
        return import_module(module)
    except ImportError:
        raise InputError(
            f'{path}: reading it needs the package {package}. Install it with: pip install "bearinglab[rigs]"'
        ) from None


@contextmanager
def _opening(path: Path, kind: str, cure: str = "Export it again.") -> Iterator[None]:
    try:
        yield
    except Exception as error:  # On a damaged file these libraries raise whatever their parsers meet.
        reason = str(error).strip().rstrip(".") or type(error).__name__
        raise InputError(f"{path}: cannot be read as a {kind} file: {reason[:200]}. {cure}") from None
