"""The `fit` command: response surfaces from a table of runs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from bearinglab._json import json_data
from bearinglab.commands.models import ModelArgument, TermsArgument
from bearinglab.commands.names import find_all
from bearinglab.commands.table_to_surfaces import FitOptions, table_to_surfaces
from bearinglab.doe import Factor
from bearinglab.doe.factors import factor_levels
from bearinglab.files.tables.reader import DataTable, read_table
from bearinglab.surrogate import Surface
from bearinglab.surrogate.summary import summarize


@dataclass(frozen=True)
class TableFit:
    """A surface for each response, under the heading of its column."""

    surfaces: dict[str, Surface]

    @property
    def factors(self) -> tuple[Factor, ...]:
        return next(iter(self.surfaces.values())).factors

    @cached_property
    def summaries(self) -> dict[str, dict[str, Any]]:
        """Each response's statistics, ANOVA, equations and diagnostics."""
        return {name: summarize(surface) for name, surface in self.surfaces.items()}

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(message for summary in self.summaries.values() for message in summary["warnings"])

    def as_dict(self) -> dict[str, Any]:
        """The JSON of `bearinglab fit`."""
        return json_data({"factors": factor_levels(self.factors), "responses": self.summaries})


def fit_table(
    table: str | Path | DataTable,
    factors: Sequence[str],
    responses: Sequence[str],
    *,
    model: ModelArgument = None,
    terms: TermsArgument = None,
    block: str | None = None,
    log: Sequence[str] = (),
    levels: Mapping[str, tuple[float, float]] | None = None,
    categorical: Sequence[str] = (),
) -> TableFit:
    """Fit response surfaces to a table of runs, as `bearinglab fit` does.

    Parameters
    ----------
    table : path or DataTable
        The runs. Use `read_table` first to choose a sheet, an encoding or a decimal mark.
    factors, responses : sequence of str
        The columns that were varied, and those to fit. Letter case and the unit may be left out of a name.
    model : str or mapping, optional
        linear, interaction, quadratic (the default) or auto. A mapping gives one for each response, and its
        key "*" stands for all the others.
    terms : sequence of str or mapping, optional
        The terms of the model, such as ["a", "b", "a*b"], instead of `model`. A mapping works as for `model`.
    block : str, optional
        The column that names the block of each run.
    log : sequence of str
        Responses to fit by their logarithm.
    levels : mapping, optional
        For a factor, the values that are coded -1 and +1, in the unit of its column.
    categorical : sequence of str
        Factors whose numbers only name kinds, such as suppliers 1, 2 and 3.

    Returns
    -------
    TableFit
        Has `surfaces` by response, in the units of the table, `warnings` and `as_dict()`.
    """
    data = table if isinstance(table, DataTable) else read_table(table)
    options = FitOptions(factors, model, block, log, levels, categorical, terms)
    return TableFit(table_to_surfaces(data, find_all(responses, data.find), options))
