"""The `optimize` command: the best trade-offs on surfaces fitted to a table."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from bearinglab.commands.choice import Bound, read_region, read_rule
from bearinglab.commands.models import ModelArgument, TermsArgument
from bearinglab.commands.names import Find, among, find_all, find_keys
from bearinglab.commands.table_to_surfaces import FitOptions, table_to_surfaces
from bearinglab.errors import InputError
from bearinglab.files.fits import load_fits
from bearinglab.files.tables.reader import DataTable, read_table
from bearinglab.optimize import Goals, search_front
from bearinglab.optimize.outcome import FrontResult
from bearinglab.surrogate import Surface


def optimize_table(
    table: str | Path | DataTable | Mapping[str, Surface],
    factors: Sequence[str] = (),
    *,
    minimize: Sequence[str] = (),
    maximize: Sequence[str] = (),
    target: Mapping[str, float] | None = None,
    at_most: Mapping[str, float] | None = None,
    at_least: Mapping[str, float] | None = None,
    responses: Sequence[str] = (),
    model: ModelArgument = None,
    terms: TermsArgument = None,
    block: str | None = None,
    log: Sequence[str] = (),
    levels: Mapping[str, tuple[float, float]] | None = None,
    categorical: Sequence[str] = (),
    region: str = "box",
    bounds: Mapping[str, Bound] | None = None,
    choose: str | None = None,
    weights: Mapping[str, float] | None = None,
    desirability: Mapping[str, tuple[float, float]] | None = None,
    population: int = 100,
    generations: int = 100,
    size: int = 1000,
    seed: int = 0,
) -> FrontResult:
    """Find the Pareto front of a table's responses and choose one design, as `bearinglab optimize` does.

    Parameters
    ----------
    table : path, DataTable or mapping of Surface
        The runs, a fit saved as a .json file, or the `surfaces` of `fit_table`.
    factors, model, terms, block, log, levels, categorical
        How to fit the runs, as in `fit_table`. Leave them out if `table` is already fitted.
    minimize, maximize : sequence of str
        Responses to lower, and to raise.
    target, at_most, at_least : mapping, optional
        For a response, a value to come near, an upper limit or a lower limit, in the unit of its column.
    responses : sequence of str
        Other responses to predict.
    region : str
        "box" is the bounding box of the runs. "ball" cuts it off at the farthest run.
    bounds : mapping, optional
        For a factor, (low, high) in the unit of its column, or one value or level at which to hold it.
    choose : str, optional
        knee, weights or desirability. Default: the rule that `desirability` or `weights` imply, or else knee.
    weights : mapping, optional
        The weight of an objective. Default: 1.
    desirability : mapping, optional
        For an objective, the (low, high) between which its desirability goes from 0 to 1, in its own unit.
    population, generations : int
        Designs in each generation of NSGA-II, and the number of generations.
    size : int
        The most designs to keep on the front.
    seed : int
        Seed of the search.

    Returns
    -------
    FrontResult
        Has the `front`, the `index` of the choice, its `predicted` responses, `warnings` and `as_dict()`.

    Raises
    ------
    ComputationError
        If no design meets the limits.
    """
    options = FitOptions(factors, model, block, log, levels, categorical, terms)
    where = f"{table}" if isinstance(table, str | Path) else "table"
    if isinstance(table, str | Path):
        table = load_fits(table) if is_saved_fit(table) else read_table(table)
    if isinstance(table, DataTable):
        find: Find = table.find
    else:
        refuse_refit(where, vars(options))
        find = among(table, "saved responses")
    goals = Goals(
        find_all(minimize, find),
        find_all(maximize, find),
        find_keys("--target", target, find),
        find_keys("--at-most", at_most, find),
        find_keys("--at-least", at_least, find),
    )
    wanted = list(
        dict.fromkeys([*goals.objectives, *goals.at_most, *goals.at_least, *find_all(responses, find)])
    )
    if both := set(wanted) & set(find_all(factors, find)):
        raise InputError(
            f"'{min(both)}' is a factor, so it takes no goal or limit. Use --bounds FACTOR=LOW:HIGH."
        )
    rule = read_rule(goals, choose, weights, desirability)
    surfaces = table_to_surfaces(table, wanted, options) if isinstance(table, DataTable) else table
    searched = read_region(surfaces, region, bounds)
    front = search_front(
        surfaces,
        rule.limiting(goals),
        searched,
        seed=seed,
        population=population,
        generations=generations,
        size=size,
    )
    return FrontResult(surfaces, searched, front, rule.pick(front), rule.name)


def is_saved_fit(path: str | Path) -> bool:
    return Path(path).suffix.lower() == ".json"


def refuse_refit(source: str, options: Mapping[str, object]) -> None:
    """Options of a fit would be ignored where the surfaces are already fitted."""
    if given := [f"--{name}" for name, value in options.items() if value]:
        raise InputError(
            f"{source}: is already fitted, so leave out {', '.join(given)}, or give the table of runs."
        )
