"""One function for each command that works on a table, a recording or a packaged file.

The `as_dict()` of each result is the command's JSON. An error names an argument by its flag: `--at-most` is `at_most`.
"""

from typing import TYPE_CHECKING

from bearinglab._lazy import on_first_use

if TYPE_CHECKING:
    from bearinglab.commands.cage_speed import measure_recording
    from bearinglab.commands.chain import evaluate_chain
    from bearinglab.commands.design import make_run_sheet
    from bearinglab.commands.example import get_examples
    from bearinglab.commands.fit import fit_table
    from bearinglab.commands.optimize import optimize_table
    from bearinglab.commands.predict import predict_points
    from bearinglab.commands.schema import file_schema

__all__ = [
    "evaluate_chain",
    "file_schema",
    "fit_table",
    "get_examples",
    "make_run_sheet",
    "measure_recording",
    "optimize_table",
    "predict_points",
]

_HOMES = {
    "evaluate_chain": "chain",
    "file_schema": "schema",
    "fit_table": "fit",
    "get_examples": "example",
    "make_run_sheet": "design",
    "measure_recording": "cage_speed",
    "optimize_table": "optimize",
    "predict_points": "predict",
}
# So that each command waits for its own libraries only.
__getattr__, __dir__ = on_first_use(__name__, _HOMES)
