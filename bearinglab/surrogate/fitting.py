"""From a table of runs to surfaces: choosing the terms, and saying what is wrong with the runs."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from bearinglab.doe import Factor
from bearinglab.doe.factors import (
    LARGEST,
    as_points,
    category_of,
    check_distinct,
    infer_factors,
    level_key,
    level_number,
)
from bearinglab.errors import InputError, suggest
from bearinglab.surrogate.basis import Basis
from bearinglab.surrogate.curvature import centre_runs
from bearinglab.surrogate.least_squares import anova_row
from bearinglab.surrogate.requirements import check_factors, check_values, obstacle
from bearinglab.surrogate.surface import Surface
from bearinglab.surrogate.terms import (
    Term,
    is_square,
    model_terms,
    read_term,
    removable,
    term_name,
    with_parents,
)

MODELS = ("linear", "interaction", "quadratic", "auto")
P_TO_REMOVE = 0.10


def fit_surface(
    factors: Sequence[Factor],
    x: ArrayLike,
    y: ArrayLike,
    *,
    name: str = "y",
    model: str = "quadratic",
    blocks: Sequence[Any] | None = None,
    log: bool = False,
    terms: Sequence[str] | None = None,
) -> Surface:
    """Fit one response by least squares in coded units. Runs whose `y` is NaN are left out, with a warning.

    `x` holds one run in each row, in natural units. `model` is linear, interaction, quadratic or auto, which
    drops the least significant term until all have p below 0.10, keeping every factor that a kept term holds.
    A factor that was run at two values only has no square. `terms`, such as a, a*b and b^2, replace the model.

    Parameters
    ----------
    factors : sequence of Factor
        The factors, each with its low and high level in its own unit.
    x : array_like
        One run in each row, in the units of the factors.
    y : array_like
        The response of each run, in any unit.
    name : str
        The name of the response.
    model : str
        linear, interaction, quadratic or auto.
    blocks : sequence, optional
        The label of each run's block.
    log : bool
        Whether to fit the natural logarithm of `y`.
    terms : sequence of str, optional
        The terms to fit, instead of `model`.

    Returns
    -------
    Surface
        The fit. It takes and predicts values in the units of `x` and `y`.
    """
    if model not in MODELS:
        raise InputError(f"{name}: unknown model '{model}'. {suggest(model, MODELS)}")
    check_factors(name, factors)
    points, values = as_points(factors, x), np.asarray(y, dtype=float)
    if (
        points.ndim != 2
        or values.shape != (len(points),)
        or (blocks is not None and len(blocks) != len(points))
    ):
        raise InputError(f"{name}: x, y and blocks must each have one entry for each run.")
    check_values(name, factors, points, values, log)
    used = ~np.isnan(values)
    labels = () if blocks is None else tuple(str(b) for b, keep in zip(blocks, used, strict=True) if keep)
    notes = [] if used.all() else [f"{name}: {_runs(~used)} empty, and left out of this response."]
    runs = Surface(
        name,
        tuple(factors),
        model,
        (),
        points[used],
        values[used],
        labels if len(set(labels)) > 1 else None,
        log,
    )
    if terms is not None:
        surface = _with_terms(runs, terms, notes)
    else:
        surface = _richest(runs, notes) if model == "auto" else _with_model(runs, model)
        if model in ("quadratic", "auto") and (flat := _two_valued(runs)):
            listed = ", ".join(factors[index].name for index in flat)
            notes.append(f"{name}: no square is fitted for {listed}, which the runs hold at two values only.")
        surface = _reduced(surface) if model == "auto" else surface
    return replace(surface, warnings=tuple(notes))


def fit_surfaces(
    table: Mapping[str, ArrayLike] | pd.DataFrame,
    factors: Sequence[Factor | str],
    responses: Sequence[str],
    *,
    model: str | Mapping[str, str] = "quadratic",
    block: str | None = None,
    log: Collection[str] = (),
    categorical: Collection[str] = (),
    terms: Sequence[str] | Mapping[str, Sequence[str]] | None = None,
) -> dict[str, Surface]:
    """Fit each response of a table. `model` is one for all, or one for each response that is not quadratic.

    A factor given by name alone is coded by the cube of a central composite design, or else by its range.
    It is a category if its column holds text, or if `categorical` names it. `terms` are as in `fit_surface`.

    Parameters
    ----------
    table : DataFrame or mapping
        The runs, as columns by name.
    factors : sequence of Factor or str
        The columns that were varied.
    responses : sequence of str
        The columns to fit.
    model : str or mapping
        linear, interaction, quadratic or auto, for all responses or by response.
    block : str, optional
        The column that names the block of each run.
    log : collection of str
        Responses to fit by their logarithm.
    categorical : collection of str
        Factors whose numbers only name kinds.
    terms : sequence of str or mapping, optional
        The terms to fit instead of `model`, for all responses or by response.

    Returns
    -------
    dict of Surface
        The fit of each response, in the units of the table.
    """
    names = [factor if isinstance(factor, str) else factor.name for factor in factors]
    check_distinct([*names, *responses, *([] if block is None else [block])])
    models = dict.fromkeys(responses, model) if isinstance(model, str) else model
    named = terms if isinstance(terms, Mapping) else {} if terms is None else dict.fromkeys(responses, terms)
    for name in (*models, *log, *named):
        if name not in responses:
            raise InputError(f"'{name}' is not one of the responses. {suggest(name, responses)}")
    if not names or not responses:
        raise InputError("Name at least one factor and one response.")
    for name in set(categorical) - set(names):
        raise InputError(f"'{name}' is not one of the factors. {suggest(name, names)}")
    if not len(_column(table, names[0])):
        raise InputError("The table has no runs.")
    given = {f.name: f for f in factors if isinstance(f, Factor)}
    for name in names:
        if name not in given and (name in categorical or _is_text(_column(table, name))):
            given[name] = category_of(name, _labels(table, name, "its level"))
    categories = {name: f for name, f in given.items() if f.levels}
    x = np.column_stack(
        [
            [level_number(categories[name], cell) for cell in _labels(table, name, "its level")]
            if name in categories
            else _numbers(table, name)
            for name in names
        ]
    )
    for run, column in np.argwhere(~(np.abs(x) < LARGEST))[:1]:
        raise InputError(
            f"{names[column]}: run {run + 1} is {x[run, column]:g}. Give a finite number below {LARGEST:g}."
        )
    coding = coded_factors(names, x, given)
    blocks = None if block is None else _labels(table, block, "its block")
    return {
        name: fit_surface(
            coding,
            x,
            _numbers(table, name),
            name=name,
            model=models.get(name, "quadratic"),
            blocks=blocks,
            log=name in log,
            terms=named.get(name),
        )
        for name in responses
    }


def coded_factors(names: Sequence[str], x: np.ndarray, given: Mapping[str, Factor]) -> list[Factor]:
    """The factors of the runs `x`: those `given`, and the others with the coding that the runs suggest."""
    graded = [i for i, name in enumerate(names) if name not in given or not given[name].levels]
    inferred = {f.name: f for f in infer_factors([names[i] for i in graded], x[:, graded])}
    return [given.get(name) or inferred[name] for name in names]


def _two_valued(runs: Surface) -> list[int]:
    return [i for i, f in enumerate(runs.factors) if not f.levels and len(np.unique(runs.x[:, i])) == 2]


def _terms_of(runs: Surface, model: str) -> tuple[Term, ...]:
    flat = _two_valued(runs)
    return tuple(
        term
        for term in model_terms(model, len(runs.factors))
        if not (is_square(term) and (term[0] in flat or runs.factors[term[0]].levels))
    )


def _with_model(runs: Surface, model: str) -> Surface:
    terms = _terms_of(runs, model)
    if reason := obstacle(runs.factors, terms, runs.x, runs.blocks):
        if model == "quadratic" and centre_runs(runs.factors, runs.x) is not None:
            cure = "For a two-level factorial choose the model interaction, linear or auto, which test for curvature"
        elif model == "linear":
            cure = "Add runs, or leave out a factor"
        else:
            cure = "Add runs, or choose a smaller model, or auto, or name the terms"
        raise InputError(f"{runs.name}: the {model} model cannot be fitted: {reason}. {cure}.")
    return replace(runs, terms=terms)


def _with_terms(runs: Surface, texts: Sequence[str], notes: list[str]) -> Surface:
    named = {read_term(text, runs.factors) for text in ([texts] if isinstance(texts, str) else texts)}
    terms = with_parents(named, runs.factors)
    if added := [term_name(term, runs.factors) for term in terms if term and term not in named]:
        notes.append(
            f"{runs.name}: the model also holds {', '.join(added)}, since a square or a product needs its parts."
        )
    if reason := obstacle(runs.factors, terms, runs.x, runs.blocks):
        raise InputError(
            f"{runs.name}: these terms cannot be fitted: {reason}. Add runs, or name fewer terms."
        )
    return replace(runs, terms=terms, model="custom")


def _richest(runs: Surface, notes: list[str]) -> Surface:
    """The largest model that the runs can test: where a reduction starts."""
    reasons = []
    for model in ("quadratic", "interaction", "linear"):
        surface = replace(runs, terms=_terms_of(runs, model))
        reason = obstacle(runs.factors, surface.terms, runs.x, runs.blocks)
        if not reason and surface.residual_df:
            break
        reasons.append(reason or "no run is left to test its terms")
    if reasons:
        notes.append(f"{runs.name}: auto starts from the {model} model. For the quadratic, {reasons[0]}.")
    return _with_model(runs, model)


def _reduced(surface: Surface) -> Surface:
    """Backward elimination: the term of the highest p goes, and of equals the one that explains least."""
    fit, terms = surface.tested_fit, list(surface.terms)
    if not fit.residual.df:
        return surface
    owners = [
        term for term, span in zip(terms, Basis(surface.factors, terms).spans, strict=True) for _ in span
    ]
    # The triangle has the same sums of squares as the runs, so a step costs the same for any number of them.
    triangle = np.asarray(np.linalg.qr(np.column_stack([fit.matrix, fit.y - fit.y.mean()]), mode="r"))
    while candidates := removable(terms):
        inverse = np.linalg.inv(triangle[:-1, :-1])
        coefficients = inverse @ triangle[:-1, -1]
        error = anova_row("", len(fit.y) - len(inverse), fit.denoised(triangle[-1, -1] ** 2))
        spans = {i: [c for c, owner in enumerate(owners) if owner == terms[i]] for i in candidates}
        sums = {
            i: coefficients[span] @ np.linalg.solve(inverse[span] @ inverse[span].T, coefficients[span])
            for i, span in spans.items()
        }
        # Among terms of equal width, the least sum of squares has the highest p.
        least = {len(spans[i]): i for i in sorted(candidates, key=sums.__getitem__)[::-1]}
        tests = {i: anova_row("", width, fit.denoised(sums[i]), error) for width, i in least.items()}
        weakest = max(tests, key=lambda i: (np.nan_to_num(tests[i].p), -sums[i]))
        if tests[weakest].sum_sq > 0 and not tests[weakest].p > P_TO_REMOVE:
            break
        owners = [owner for owner in owners if owner != terms[weakest]]
        del terms[weakest]
        triangle = np.asarray(np.linalg.qr(np.delete(triangle, spans[weakest], axis=1), mode="r"))
    return replace(surface, terms=tuple(terms))


def _runs(mask: np.ndarray) -> str:
    numbers = [str(index + 1) for index in np.flatnonzero(mask)]
    more = f" and {len(numbers) - 8} more" if len(numbers) > 8 else ""
    return f"run {numbers[0]} is" if len(numbers) == 1 else f"runs {', '.join(numbers[:8])}{more} are"


def _column(table: Mapping[str, ArrayLike] | pd.DataFrame, name: str) -> Any:
    if name not in table:
        raise InputError(f"There is no column '{name}'. {suggest(name, map(str, table))}")
    return table[name]


def _is_text(column: Any) -> bool:
    """No cell is a number, so that a slip of the pen in a column of numbers makes no category of it."""
    cells = [cell for cell in column if not pd.isna(cell)]
    return bool(cells) and all(isinstance(cell, str) and isinstance(level_key(cell), str) for cell in cells)


def _labels(table: Mapping[str, ArrayLike] | pd.DataFrame, name: str, what: str) -> list[Any]:
    cells = list(_column(table, name))
    for run, cell in enumerate(cells, 1):
        if pd.isna(cell):
            raise InputError(f"{name}: run {run} is empty. Give every run {what}.")
    return cells


def _numbers(table: Mapping[str, ArrayLike] | pd.DataFrame, name: str) -> np.ndarray:
    column = _column(table, name)
    try:
        return np.asarray(column, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name}: must hold numbers: {error}.") from None
