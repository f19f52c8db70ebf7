"""From a table to surfaces. Messages name the file's own rows."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from bearinglab.commands.factor_columns import holds_text, level_column, read_category
from bearinglab.commands.models import ModelArgument, TermsArgument, read_models
from bearinglab.commands.names import Find, among, find_all, find_keys
from bearinglab.doe import Factor
from bearinglab.doe.factors import LARGEST, check_distinct, level_key
from bearinglab.errors import InputError
from bearinglab.files.tables.cells import FALSE, TRUE
from bearinglab.files.tables.reader import DataTable
from bearinglab.surrogate import Surface, fit_surface
from bearinglab.surrogate.fitting import coded_factors


@dataclass(frozen=True)
class FitOptions:
    """The arguments of `fit_table` that say how to fit, with names as the user wrote them."""

    factors: Sequence[str]
    model: ModelArgument
    block: str | None
    log: Sequence[str]
    levels: Mapping[str, tuple[float, float]] | None
    categorical: Sequence[str]
    terms: TermsArgument


def table_to_surfaces(table: DataTable, responses: Sequence[str], options: FitOptions) -> dict[str, Surface]:
    """A surface for each of the columns `responses`."""
    factor_names = find_all(options.factors, table.find)
    for flag, given in (("--factors", factor_names), ("--responses", responses)):
        if not given:
            raise InputError(
                f"{flag}: missing. Choose from the columns of {table.source}: {', '.join(table.headings)}."
            )
    block = None if options.block is None else table.find(options.block)
    check_distinct([*factor_names, *responses, *([block] if block else [])])
    logged = find_all(options.log, among(responses, "responses"))

    fitted, of_study = _runs_to_fit(table, block)
    columns = {name: np.where(fitted, _numbers(table, name), np.nan) for name in responses}
    measured = np.asarray(~np.isnan([columns[name] for name in responses]).all(axis=0))
    if not measured.any():
        raise InputError(
            f"{table.source}: {', '.join(responses)}: no values yet. Fill in the results of the runs."
        )
    factors, x = _factors(table, factor_names, options, fitted, measured)
    models = read_models(options.model, options.terms, factors, responses)
    for name in logged:
        _refuse(
            table, name, columns[name] <= 0, "is not above 0, so it has no logarithm. Fit it without --log."
        )
    blocks = _blocks(table, block, measured) if block else None
    planned = ~np.isnan(x).any(axis=1)

    surfaces: dict[str, Surface] = {}
    try:
        for name in responses:
            used, model = ~np.isnan(columns[name]), models[name]
            surface = fit_surface(
                factors,
                x[used],
                columns[name][used],
                name=name,
                model=model if isinstance(model, str) else "quadratic",
                terms=None if isinstance(model, str) else model,
                blocks=None if blocks is None else blocks[used].tolist(),
                log=name in logged,
            )
            notes = _left_out(table, name, planned & ~used)
            if not surfaces:
                notes += table.warnings + of_study
                notes += () if block else _unused_blocks(table, [*factor_names, *responses])
                notes += _numbers_as_text(table, factors, options)
            surfaces[name] = replace(surface, warnings=(*notes, *surface.warnings))
    except InputError as error:
        raise InputError(f"{table.source}: {error}") from None
    return surfaces


def _factors(
    table: DataTable, headings: list[str], options: FitOptions, fitted: np.ndarray, measured: np.ndarray
) -> tuple[list[Factor], np.ndarray]:
    """The factors, and their values in each row. A row without any response may lack them."""
    find = _factor_finder(table, headings)
    declared = find_all(options.categorical, find)
    levels = find_keys("--levels", options.levels, find)
    given = {name: Factor(name, *ends) for name, ends in levels.items()}
    columns = []
    for name in headings:
        if name in declared or holds_text(table, name):
            if name in given:
                raise InputError(
                    f"--levels: {name} is a category, which has no low and high level. Leave it out."
                )
            given[name] = category = read_category(table, name, measured)
            known = set(map(level_key, category.levels))
            planned = fitted & [level_key(text) in known for text in table.texts(name)]
            columns.append(level_column(table, category, measured | planned))
        else:
            columns.append(np.where(fitted, _numbers(table, name), np.nan))
            _refuse(
                table,
                name,
                measured & np.isnan(columns[-1]),
                "is empty. Every run needs each factor's value.",
            )
    x = np.column_stack(columns)
    try:
        return coded_factors(headings, x[~np.isnan(x).any(axis=1)], given), x
    except InputError as error:
        raise InputError(f"{table.source}: {error}") from None


def _factor_finder(table: DataTable, headings: list[str]) -> Find:
    """Finds a factor by its heading, or by whatever else the table knows its column by."""
    factor = among(headings, "factors")
    return lambda name: factor(table.find(name) if table.has(name) else name)


def _numbers_as_text(table: DataTable, factors: Sequence[Factor], options: FitOptions) -> tuple[str, ...]:
    declared = find_all(options.categorical, _factor_finder(table, [f.name for f in factors]))
    return tuple(
        f"{table.source}: {f.name} is taken as a category, since '{f.levels[0]}' is not a plain number. If it is a "
        "quantity, move its unit to the heading."
        for f in factors
        if f.levels
        and f.name not in declared
        and all(re.match(r"[-+]?[.,]?[0-9]", level) for level in f.levels)
    )


def _runs_to_fit(table: DataTable, block: str | None) -> tuple[np.ndarray, tuple[str, ...]]:
    """Every row, unless this is a study's runs.csv, whose other runs are at other speeds and loads."""
    if not {"in_fit", "compared_key", "operating_point"} <= set(table.headings):
        return np.ones(len(table), dtype=bool), ()
    marks = [text.casefold() for text in table.texts("in_fit")]
    _refuse(table, "in_fit", ~np.isin(marks, TRUE + FALSE), "is neither TRUE nor FALSE. Write one of those.")
    fitted = np.isin(marks, TRUE)
    notes = [f"only the {fitted.sum()} of its {len(table)} runs that the study marked in_fit are used."]
    if block != "operating_point" and len(set(table.texts("operating_point"))) > 1:
        notes.append(
            "the runs are at several operating points. Add --block operating_point, or use surfaces.json."
        )
    return fitted, tuple(f"{table.source}: {note}" for note in notes)


def _numbers(table: DataTable, name: str) -> np.ndarray:
    values = table.numbers(name, allow_empty=True)
    _refuse(table, name, np.abs(values) >= LARGEST, f"is beyond {LARGEST:g}. Use a larger unit.")
    return values


def _blocks(table: DataTable, name: str, measured: np.ndarray) -> np.ndarray:
    """Block labels; those that differ only in letter case, or as 1 and 1.0 do, are one block."""
    spellings: dict[str | float, str] = {}
    labels = np.array([spellings.setdefault(_block_key(text), text) for text in table.texts(name)])
    _refuse(table, name, measured & (labels == ""), "is empty. Give every run its block.")
    return labels


def _block_key(text: str) -> str | float:
    digits = text.replace(",", ".")
    return (
        float(digits)
        if digits.replace(".", "", 1).isdecimal() and not digits.partition(".")[2].strip("0")
        else text.casefold()
    )


def _refuse(table: DataTable, name: str, wrong: np.ndarray, message: str) -> None:
    if wrong.any():
        raise InputError(f"{table.where(int(wrong.argmax()), name)}: {message}")


def _left_out(table: DataTable, name: str, empty: np.ndarray) -> tuple[str, ...]:
    if not empty.any():
        return ()
    more = f", with {empty.sum() - 1} more like it" if empty.sum() > 1 else ""
    return (
        f"{table.where(int(empty.argmax()), name)}: is empty, so the row is left out of this response{more}.",
    )


def _unused_blocks(table: DataTable, used: Sequence[str]) -> tuple[str, ...]:
    return tuple(
        f"{table.source}: the runs are in blocks, which this fit ignores. Add --block {heading} to allow for them."
        for heading in table.headings
        if heading.casefold() == "block" and heading not in used and len(set(table.texts(heading)) - {""}) > 1
    )
