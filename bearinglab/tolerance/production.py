"""Sampled production: parts, then clearances, then responses, and the share of bearings that are good."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from bearinglab.errors import InputError
from bearinglab.standards.interval import Interval
from bearinglab.tolerance.chains import chunk_sizes, draw_offsets
from bearinglab.tolerance.drawing import Drawing, Selection
from bearinglab.tolerance.proportions import wilson_interval_pct
from bearinglab.tolerance.service import sampled_changes

Columns = dict[str, NDArray[np.float64]]
MOST_BEARINGS = 10**7


@dataclass(frozen=True)
class SampleStatistics:
    """How one quantity is distributed. 95 % of the bearings lie within `central95`."""

    mean: float
    std: float
    central95: Interval
    within_pct: float
    counts: NDArray[np.int64] = field(repr=False, compare=False)
    edges: NDArray[np.float64] = field(repr=False, compare=False)


@dataclass(frozen=True)
class Production:
    """A good bearing runs within every window, wherever that holds, and meets every limit.

    `group_shares_pct` is the demand for each group of each sorted part.
    """

    samples: int
    seed: int
    yield_pct: float
    yield_ci95_pct: Interval
    in_windows_pct: float
    in_limits_pct: float | None
    clearances: Mapping[str, SampleStatistics]
    responses: Mapping[str, SampleStatistics]
    group_shares_pct: Mapping[str, tuple[float, ...]]


@dataclass(frozen=True)
class Bearings:
    """Sampled bearings, one to a column.

    `running` has each clearance in the case's own conditions if the drawing has those, and else its mean over the
    operating points. `inside` says whether it is within its window wherever that holds, and `picks`
    counts the calls for each group.
    """

    running: Columns
    inside: Mapping[str, NDArray[np.bool_]]
    imperfections: Columns
    picks: Mapping[str, NDArray[np.int64]]


def sample_production(
    drawing: Drawing,
    responses: Callable[[Columns], Columns] | None = None,
    limits: Mapping[str, tuple[float, float]] | None = None,
    *,
    selective: bool = True,
    samples: int = 200_000,
    seed: int = 0,
) -> Production:
    """Make and assemble bearings. No part is rejected, so those outside their limits count against the yield.

    Parameters
    ----------
    drawing : Drawing
        The parts and their limits, as `close_chains` gives them.
    responses : callable, optional
        From a dict of arrays to a dict of arrays of responses. It gets the running clearances in mm, averaged
        over the operating points, and the drawing's imperfections.
    limits : mapping of str to (float, float), optional
        Least and greatest value of each response, in its own unit. One end may be infinite.
    selective : bool, default True
        If False, parts that the drawing sorts are made at their process limit and assembled at random.
    samples : int, default 200000
        Number of bearings in the sample.
    seed : int, default 0
        Seed of the random numbers.

    Returns
    -------
    Production
        The yield in %, its 95 % interval, and the distribution of each clearance (mm) and response.

    Notes
    -----
    Source: Monte Carlo sampling, with Wilson's score interval.
    """
    if not 2 <= samples <= MOST_BEARINGS or seed < 0:
        raise InputError(f"samples must be between 2 and {MOST_BEARINGS:,}, and the seed not negative.")
    random = np.random.default_rng(seed)
    clearances, outcomes = _Tally(), _Tally()
    demand: dict[str, NDArray[np.int64]] = {}
    good = in_windows = in_limits = 0
    for count in chunk_sizes(samples):
        bearings = make_bearings(drawing, count, random, selective)
        running, inside = bearings.running, bearings.inside
        values = responses(running | bearings.imperfections) if responses else {}
        met = {
            name: _within(value, (limits or {}).get(name, (-np.inf, np.inf)))
            for name, value in values.items()
        }
        fitting, meeting = (
            np.all([np.full(count, True), *flags.values()], axis=0) for flags in (inside, met)
        )
        good += int(np.sum(fitting & meeting))
        in_windows += int(fitting.sum())
        in_limits += int(meeting.sum())
        clearances.add(running, inside)
        outcomes.add(values, met)
        demand = {part: demand.get(part, 0) + counts for part, counts in bearings.picks.items()}
    return Production(
        samples=samples,
        seed=seed,
        yield_pct=100 * good / samples,
        yield_ci95_pct=wilson_interval_pct(good, samples),
        in_windows_pct=100 * in_windows / samples,
        in_limits_pct=100 * in_limits / samples if responses else None,
        clearances=clearances.spreads(),
        responses=outcomes.spreads(),
        group_shares_pct={part: tuple((100 * counts / samples).tolist()) for part, counts in demand.items()},
    )


def make_bearings(
    drawing: Drawing, count: int, random: np.random.Generator, selective: bool = True
) -> Bearings:
    """Draw the parts of `count` bearings, assemble them, and mount them."""
    sizes, picks = _assemble(drawing, count, random, selective)
    own = [drawing.own] if drawing.own else []
    changes = sampled_changes([*drawing.services, *own], count, random)
    running, inside = {}, {}
    for name, closure in drawing.clearances.items():
        made = sum(times * sizes[part] for part, times in closure.chain.items())
        rows = np.array([made + change[name] for change in changes])
        running[name] = rows[-1] if own else rows.mean(axis=0)
        held = rows[: len(drawing.services)] if closure.at_every_point else rows[-1:]
        inside[name] = np.asarray(_within(held, closure.window).all(axis=0))
    return Bearings(
        running,
        inside,
        # These are inspected, and no works makes them much smaller than it must.
        {key: most * random.uniform(0.5, 1, count) for key, most in drawing.imperfections.items()},
        picks,
    )


def _assemble(
    drawing: Drawing, count: int, random: np.random.Generator, selective: bool
) -> tuple[Columns, dict[str, NDArray[np.int64]]]:
    selections = drawing.selections.values()
    sorted_parts = {selection.part for selection in selections}
    sizes, picks = {}, {}
    for name, part in drawing.parts.items():
        made = replace(part, lower_mm=0.0, upper_mm=part.process_limit_mm) if name in sorted_parts else part
        sizes[name] = part.limits_mm.middle + draw_offsets(made, count, random)
    # Drawn whether or not they are used, so that all drawings of a bearing meet the same parts and fits.
    evenly = dict(zip(drawing.clearances, random.random((len(drawing.clearances), count)), strict=True))
    for name, selection in drawing.selections.items() if selective else ():
        sizes[selection.part], picks[selection.part] = _pick(selection, sizes, evenly[name])
    if drawing.stock:
        # Nothing is known of a stock bearing's clearance but its group.
        group = drawing.clearances["radial"].made
        radial = group.min + group.width * evenly["radial"]
        sizes["outer_raceway"] = sizes["inner_raceway"] + 2 * sizes["roller"] + radial
    return sizes, picks


def _pick(
    selection: Selection, sizes: Columns, evenly: NDArray[np.float64]
) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """Parts spread evenly within the group that each reading calls for. A reading beyond them all gets the nearest."""
    reading = np.sum([times * sizes[part] for part, times in selection.reading.items()], axis=0)
    index = np.searchsorted([group.readings.min for group in selection.groups[1:]], reading)
    least = np.array([group.sizes.min for group in selection.groups])[index]
    within = selection.groups[0].sizes.width * evenly
    return least + within, np.bincount(index, minlength=len(selection.groups))


def _within(values: NDArray[np.float64], limits: tuple[float, float]) -> NDArray[np.bool_]:
    return (limits[0] <= values) & (values <= limits[1])


class _Tally:
    """Collects samples of named quantities, in single precision from their first minimum to save memory."""

    def __init__(self) -> None:
        self._origins: dict[str, float] = {}
        self._offsets: dict[str, list[NDArray[np.float32]]] = {}
        self._passed: dict[str, int] = {}

    def add(self, values: Columns, passed: Mapping[str, NDArray[np.bool_]]) -> None:
        for name, column in values.items():
            origin = self._origins.setdefault(name, float(column.min()))
            self._offsets.setdefault(name, []).append((column - origin).astype(np.float32))
            self._passed[name] = self._passed.get(name, 0) + int(passed[name].sum())

    def spreads(self) -> dict[str, SampleStatistics]:
        return {name: self._spread(name) for name in self._origins}

    def _spread(self, name: str) -> SampleStatistics:
        values = self._origins[name] + np.concatenate(self._offsets[name], dtype=np.float64)
        margin = 1e-9 * (abs(self._origins[name]) or 1)
        counts, edges = np.histogram(values, bins=60, range=(values.min() - margin, values.max() + margin))
        return SampleStatistics(
            mean=float(values.mean()),
            std=float(values.std(ddof=1)),
            central95=Interval(*np.quantile(values, [0.025, 0.975]).tolist()),
            within_pct=100 * self._passed[name] / len(values),
            counts=counts,
            edges=edges,
        )
