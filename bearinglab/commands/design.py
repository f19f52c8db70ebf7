"""The `design` command: a run sheet."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import pandas as pd

from bearinglab._json import json_data
from bearinglab.commands.names import find_all
from bearinglab.doe import Design, Factor, box_behnken, central_composite, factorial, latin_hypercube
from bearinglab.doe.factors import check_distinct, factor_levels
from bearinglab.errors import InputError, suggest
from bearinglab.surrogate.requirements import obstacle
from bearinglab.surrogate.terms import model_terms, possible_terms

_COMPOSITES = ("rotatable", "face-centred", "inscribed", "orthogonal", "orthogonal-blocks")
_KINDS = (*_COMPOSITES, "factorial", "box-behnken", "latin-hypercube")
_SPELLINGS = dict.fromkeys(("two-level", "full-factorial", "fractional-factorial"), "factorial") | {
    "face-centered": "face-centred",
    "ccd": "rotatable",
    "lhs": "latin-hypercube",
}


@dataclass(frozen=True)
class RunSheet:
    """The runs to make, the responses to measure, and the name of the `model` to fit to them."""

    design: Design
    responses: tuple[str, ...]
    blocks: int
    seed: int
    model: str
    warnings: tuple[str, ...]

    @property
    def point_counts(self) -> dict[str, int]:
        """The number of runs of each type, such as factorial, axial and centre."""
        return dict(Counter(self.design.point_types).most_common())

    def table(self) -> pd.DataFrame:
        """The runs in natural units, with an empty column for each response."""
        runs = self.design.table()
        return runs.reindex(columns=[*runs.columns, *self.responses])

    def as_dict(self) -> dict[str, Any]:
        """The JSON of `bearinglab design`."""
        return json_data(
            {
                "kind": self.design.kind,
                "alpha": self.design.alpha,
                "runs": len(self.design),
                "blocks": self.blocks,
                "seed": self.seed,
                "point_types": self.point_counts,
                "factors": factor_levels(self.design.factors),
                "warnings": self.warnings,
                "sheet": self.design.table().to_dict("records"),
            }
        )


def make_run_sheet(
    factors: Sequence[Factor],
    kind: str = "rotatable",
    *,
    alpha: str | float | None = None,
    centre_runs: int | None = None,
    runs: int | None = None,
    blocks: int = 1,
    replicates: int = 1,
    responses: Sequence[str] = (),
    randomize: bool = True,
    seed: int = 0,
) -> RunSheet:
    """Plan a design of experiments, as `bearinglab design` does.

    Parameters
    ----------
    factors : sequence of Factor
        Up to 8 factors, each with its levels in its own unit.
    kind : str
        A central composite (rotatable, face-centred, inscribed, orthogonal or orthogonal-blocks), factorial,
        box-behnken or latin-hypercube.
    alpha : float, optional
        The star distance of a central composite, in coded units.
    centre_runs : int, optional
        Centre runs at each level of a category. Default: 6; factorial: 4; Box-Behnken: 3 to 6.
    runs : int, optional
        Points of a Latin hypercube, or corners of a fractional factorial.
    blocks : int
        Days, batches or rigs over which the runs are split.
    replicates : int
        How many times every run is made.
    responses : sequence of str
        Headings of the empty columns to add.
    randomize : bool
        Whether to shuffle the runs within each block.
    seed : int
        Seed of the order and of a Latin hypercube.

    Returns
    -------
    RunSheet
        Has `design`, `warnings`, `table()` in natural units, and `as_dict()`.
    """
    if seed < 0:
        raise InputError(f"seed: must not be negative, not {seed}.")
    design = _generate(factors, kind, alpha, centre_runs, runs, blocks, seed).replicated(replicates)
    if randomize:
        design = design.randomized(seed)
    headings = find_all(responses, str.strip)
    check_distinct([*design.table().columns, *headings])
    model, shortfall = _model_for(design)
    return RunSheet(design, tuple(headings), blocks, seed, model, (*_crossing_zero(design), *shortfall))


def _generate(
    factors: Sequence[Factor],
    kind: str,
    alpha: str | float | None,
    centre_runs: int | None,
    runs: int | None,
    blocks: int,
    seed: int,
) -> Design:

    kind = _SPELLINGS.get(kind.casefold(), kind.casefold())
    if kind not in _KINDS:
        raise InputError(f"--kind: unknown design '{kind}'. {suggest(kind, _KINDS)}")
    for flag, value, applies in (
        ("--alpha", alpha, kind == "rotatable"),
        ("--runs", runs, kind in ("latin-hypercube", "factorial")),
        ("--centre-runs", centre_runs, kind != "latin-hypercube"),
    ):
        if value is not None and not applies:
            raise InputError(f"{flag}: does not go with --kind {kind}. Leave one of them out.")
    if kind == "latin-hypercube":
        return latin_hypercube(factors, runs, seed=seed, blocks=blocks)
    if kind == "factorial":
        return factorial(factors, runs, centre_runs=centre_runs, blocks=blocks)
    if kind == "box-behnken":
        return box_behnken(factors, centre_runs=centre_runs, blocks=blocks)
    star: str | float = kind if alpha is None else _SPELLINGS.get(str(alpha), alpha)
    with suppress(ValueError):
        star = float(star)
    return central_composite(
        factors, star, centre_runs=6 if centre_runs is None else centre_runs, blocks=blocks
    )


def _crossing_zero(design: Design) -> list[str]:
    """A warning for each factor that a run takes to zero or beyond, where its levels keep to one side."""
    messages = []
    for factor, column in zip(design.factors, design.natural.T, strict=True):
        if factor.levels or factor.low < 0 < factor.high:
            continue
        side = 1 if factor.high > 0 else -1
        crossing = (side * column <= 0) & ((column < factor.low) | (column > factor.high))
        if crossing.any():
            runs = [str(run + 1) for run in crossing.nonzero()[0]]
            where = f"runs {', '.join(runs)}" if len(runs) > 1 else f"run {runs[0]}"
            messages.append(
                f"{factor.name}: a star point falls at {column[crossing][0]:.6g} ({where}), though neither "
                f"level is {'below' if side > 0 else 'above'} 0. If that cannot be run, use --kind inscribed or "
                "face-centred."
            )
    return messages


def _model_for(design: Design) -> tuple[str, list[str]]:
    """The model to fit to these runs, and a warning if they cannot determine the one that they are meant for."""

    model = "interaction" if design.kind.endswith("factorial") else "quadratic"
    possible = possible_terms(design.factors)
    terms = [term for term in model_terms(model, len(design.factors)) if term in possible]
    reason = obstacle(design.factors, terms, design.natural, [str(block) for block in design.blocks])
    if not reason:
        return model, []
    if model == "quadratic":
        return model, [f"These runs cannot determine a quadratic: {reason}. Add runs, or centre runs."]
    return "linear", [
        f"This fraction cannot determine every interaction: {reason}. Fit --model linear, or name --terms."
    ]
