"""Reading case files and tables, and writing results."""

from typing import TYPE_CHECKING

from bearinglab._lazy import on_first_use

if TYPE_CHECKING:
    from bearinglab.files.events import read_event
    from bearinglab.files.fits import load_fits, save_fits
    from bearinglab.files.geometry_problems import load_geometry_problem
    from bearinglab.files.netcdf import read_dataset
    from bearinglab.files.tables.reader import DataTable, read_table
    from bearinglab.files.toml import load_case, read_toml

__all__ = [
    "DataTable",
    "load_case",
    "load_fits",
    "load_geometry_problem",
    "read_dataset",
    "read_event",
    "read_table",
    "read_toml",
    "save_fits",
]

# Each module loads on first use: reading a case should not wait for xarray or statsmodels.
_HOMES = {
    "DataTable": "tables.reader", "read_table": "tables.reader", "load_case": "toml", "read_toml": "toml",
    "load_fits": "fits", "save_fits": "fits", "read_dataset": "netcdf",
    "load_geometry_problem": "geometry_problems", "read_event": "events",
}  # fmt: skip
__getattr__, __dir__ = on_first_use(__name__, _HOMES)
