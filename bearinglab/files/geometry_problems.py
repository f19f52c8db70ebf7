"""Design files: the input of the geometry optimizer."""

import re
from collections.abc import Iterable
from pathlib import Path

from bearinglab.files.toml import read_toml, with_overrides
from bearinglab.optimize.geometry import BallProblem, RollerProblem, geometry_problem


def load_geometry_problem(source: str | Path, overrides: Iterable[str] = ()) -> RollerProblem | BallProblem:
    """Read and check a design file. A designation such as "NU202" stands for a file that holds only that.

    Parameters
    ----------
    source : path or str
        A design file, or a designation.
    overrides : iterable of str
        Changes to the file, each as "table.key=value".

    Returns
    -------
    RollerProblem or BallProblem
        The input of `optimize_geometry`, with every default filled in.
    """
    # A folder of results may well be named after its bearing.
    if Path(source).is_file() or not re.fullmatch(r"[A-Za-z]{0,3}[ -]?\d{3,5}", str(source)):
        return geometry_problem(read_toml(source, overrides), str(source))
    return geometry_problem(with_overrides({"envelope": {"designation": str(source)}}, overrides))
