"""Saved fits: one JSON file with the runs and the terms of each response."""

import json
from collections.abc import Mapping
from pathlib import Path

from bearinglab._version import __version__
from bearinglab.errors import InputError
from bearinglab.files.output import write_text
from bearinglab.surrogate import Surface
from bearinglab.surrogate.stored import FORMAT_VERSION, check_version


def save_fits(path: str | Path, surfaces: Mapping[str, Surface]) -> None:
    """Write surfaces that share their factors.

    Parameters
    ----------
    path : path
        The JSON file. One that bearinglab did not write is not replaced.
    surfaces : mapping of Surface
        The fit of each response.
    """
    _check_shared_factors(surfaces)
    packed = [surface.to_dict() | {"name": name} for name, surface in surfaces.items()]
    content = {
        "format_version": max(surface["format_version"] for surface in packed),
        "bearinglab_version": __version__,
        "surfaces": packed,
    }
    write_text(path, json.dumps(content, indent=1, allow_nan=False) + "\n")


def load_fits(path: str | Path) -> dict[str, Surface]:
    """The surfaces that `save_fits`, or `bearinglab fit --save`, wrote.

    Parameters
    ----------
    path : path
        The JSON file.

    Returns
    -------
    dict of Surface
        The fit of each response, in the units of the table that was fitted.
    """
    cure = "Make one with: bearinglab fit TABLE --factors ... --responses ... --save FILE.json"
    try:
        content = json.loads(Path(path).read_bytes())
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read: {error.strerror or error}. Give the path of a saved fit."
        ) from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: is not a saved fit, or is damaged ({error}). {cure}") from None
    try:
        if isinstance(content, dict) and "format_version" in content:
            check_version(content, FORMAT_VERSION)
        if not (
            isinstance(content, dict)
            and "format_version" in content
            and isinstance(content.get("surfaces"), list)
        ):
            raise InputError(f"is not a saved fit. {cure}")
        surfaces = {surface.name: surface for surface in map(Surface.from_dict, content["surfaces"])}
        _check_shared_factors(surfaces)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return surfaces


def _check_shared_factors(surfaces: Mapping[str, Surface]) -> None:
    if len({surface.factors for surface in surfaces.values()}) != 1:
        raise InputError("A saved fit holds one or more surfaces, all of the same factors and levels.")
