"""The `chain` command: add up a dimension chain, solve it for one link, or allocate its tolerance."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bearinglab._json import json_data
from bearinglab.errors import BearinglabError, InputError
from bearinglab.files.chains import ChainTable, link_rows, load_chain
from bearinglab.files.chains.words import MM_PER_UNIT, length_unit
from bearinglab.standards.interval import exact
from bearinglab.tolerance import ChainAnalysis, Link, allocation, analyze_chain
from bearinglab.tolerance.links import index_of


@dataclass(frozen=True)
class ChainResult:
    """The `analysis` of the chain in `table`. If it was solved or allocated, `design` says how."""

    table: ChainTable
    analysis: ChainAnalysis
    design: dict[str, Any] | None
    warnings: tuple[str, ...]

    def as_dict(self) -> dict[str, Any]:
        """The JSON of `bearinglab chain`, without `files`."""
        analysis = self.analysis
        shares = zip(analysis.worst_case_shares_pct, analysis.variance_shares_pct, strict=True)
        return json_data(
            {
                "unit": "mm",
                "nominal": analysis.nominal,
                "mean": analysis.mean,
                "limits": analysis.limits and analysis.limits._asdict(),
                "closes": analysis.closes,
                "worst_case": analysis.worst_case._asdict(),
                "rss": analysis.rss._asdict() | {"std": analysis.std},
                "monte_carlo": {
                    k: v for k, v in vars(analysis.monte_carlo).items() if k not in ("counts", "edges")
                },
                "links": [
                    row | {"worst_case_share_pct": worst, "variance_share_pct": variance}
                    for row, (worst, variance) in zip(link_rows(analysis.links), shares, strict=True)
                ],
                "design": self.design,
                "columns": self.table.columns,
                "warnings": self.warnings,
            }
        )


def evaluate_chain(
    table: str | Path | ChainTable,
    limits: tuple[float, float] | None = None,
    *,
    limits_unit: str | None = None,
    solve: str | None = None,
    allocate: str | None = None,
    adjust: str | None = None,
    method: str | None = None,
    step_mm: float | None = None,
    samples: int = 1_000_000,
    seed: int = 0,
) -> ChainResult:
    """Add up, solve or allocate the chain in a table, as `bearinglab chain` does.

    Parameters
    ----------
    table : path or ChainTable
        The links. Use `load_chain` first to name columns, units, a Cpk or a sheet, and give it `solve` too.
    limits : (float, float), optional
        Limits of the closing dimension. Without `solve` and `allocate`, one of them may be infinite.
    limits_unit : str, optional
        The unit of `limits`, such as "in". Default: mm, with a warning if the table is in another unit.
    solve : str, optional
        The link whose deviations are to be found.
    allocate : str, optional
        The rule that shares the tolerance among the links that are not fixed: equal, grade or cost.
    adjust : str, optional
        The link that `allocate` moves to centre the chain. Default: the first that is not fixed.
    method : str, optional
        How `solve` and `allocate` add the links: worst-case (the default) or rss.
    step_mm : float, optional
        New deviations are rounded inward to this step, in mm. Default: about 1 % of the width of `limits`.
    samples, seed : int
        The number of Monte Carlo samples, and their seed.

    Returns
    -------
    ChainResult
        Has the `analysis`, in mm, `warnings` and `as_dict()`.

    Raises
    ------
    ComputationError
        If `solve` or `allocate` cannot close the chain. The warnings so far are the error's `__notes__`.
    """
    check_arguments(limits, solve, allocate, adjust, method, step_mm)
    if not isinstance(table, ChainTable):
        table = load_chain(table, solve=solve)
    warnings = list(table.warnings)
    if limits is not None and limits_unit is not None:
        limits = _in_mm(limits, limits_unit)
    elif limits is not None and table.unit != "mm":
        warnings.append(_read_in_mm(limits, table.unit))
    try:
        if limits is not None and (solve is not None or allocate is not None):
            links, design = _design(table, limits, solve, allocate, adjust, method or "worst-case", step_mm)
        else:
            table.require(range(len(table.links)), range(len(table.links)))
            links, design = table.links, None
        analysis = analyze_chain(links, limits, samples=samples, seed=seed)
    except BearinglabError as error:
        # A misread table is often the reason why a chain cannot close.
        for message in warnings:
            error.add_note(message)
        raise
    return ChainResult(table, analysis, design, tuple(warnings))


def check_arguments(
    limits: object,
    solve: str | None,
    allocate: str | None,
    adjust: str | None,
    method: str | None,
    step_mm: float | None,
) -> None:
    """Refuse arguments that exclude each other, or that would be ignored."""
    if solve is not None and allocate is not None:
        raise InputError("--solve and --allocate exclude each other. Give one.")
    if adjust is not None and allocate is None:
        raise InputError("--adjust belongs to --allocate. Add --allocate, or use --solve.")
    if solve is None and allocate is None:
        for flag, value in (("--method", method), ("--step-mm", step_mm)):
            if value is not None:
                raise InputError(
                    f"{flag} belongs to --solve or --allocate. Add one of them, or leave it out."
                )
    elif limits is None:
        raise InputError("--solve and --allocate need the closing dimension's limits. Add --limits LOW:HIGH.")


def _in_mm(limits: tuple[float, float], unit: str) -> tuple[float, float]:
    scale = exact(MM_PER_UNIT[length_unit("--limits", unit)])
    low, high = (float(exact(end) * scale) if abs(end) < 1e100 else end for end in limits)
    return low, high


def _read_in_mm(limits: tuple[float, float], unit: str) -> str:
    def written(suffix: str) -> str:
        return ":".join(f"{end:.12g}{suffix}" if math.isfinite(end) else "" for end in limits)

    name = "inches" if unit == "in" else unit
    return (
        f"--limits {written('')} is read in mm, but the table is in {name}. For those, write {written(unit)}."
    )


def _design(
    table: ChainTable,
    limits: tuple[float, float],
    solve: str | None,
    rule: Any,
    adjust: str | None,
    method: Any,
    step_mm: float | None,
) -> tuple[tuple[Link, ...], dict[str, Any]]:

    step_mm = allocation.default_step_mm(limits) if step_mm is None else step_mm
    rows = range(len(table.links))
    if solve is None:
        table.require(rows, [row for row in rows if table.links[row].fixed])
        chain = allocation.allocate(table.links, limits, rule, method=method, step_mm=step_mm, adjust=adjust)
    else:
        unknown = index_of(table.links, solve)
        known = [row for row in rows if row != unknown]
        table.require(known, known)
        sized = not any(cell[:2] == (unknown, "nominal") for cell in table.empty)
        chain = allocation.solve_link(
            table.links, solve, limits, method=method, step_mm=step_mm, keep_nominal=sized
        )
        solve = chain[unknown].name
    return chain, {"solved": solve, "rule": rule, "method": method, "step_mm": step_mm}
