"""The baseline and the finalists on common random numbers: as they are made, and over the uncertain inputs."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from bearinglab.study.composite import Layout
from bearinglab.study.estimates import sign
from bearinglab.study.logbook import Logbook, no_baseline
from bearinglab.study.plan import Plan
from bearinglab.study.production import OrdinaryProduction
from bearinglab.study.robustness import spreads
from bearinglab.study.sampling import Point, changes_in, observations
from bearinglab.study.uncertain import samples_of

Designs = Mapping[str, Mapping[str, float]]

# Bearings are added until half of each change's interval is within this, in per cent.
AIM_PCT = 2.0
# Further runs at the sample where a gain is least. They also show how much of the range is noise.
_REPEATS = 2


def confirm(
    book: Logbook, first: Layout, production: OrdinaryProduction, designs: Designs, counted: Sequence[str]
) -> pd.DataFrame:
    """Observations of each design, by kind, on seeds that nothing has used. One kind is "baseline".

    The n-th bearing of every design has the same seed, the same errors of its parts, and the same fits.
    """
    plan, done = book.plan, 0
    while True:
        count = min(plan.confirmations, plan.most_confirmations - done)
        # A last, short batch is still a part of a whole sample.
        bearings = production.bearings(plan.confirmations, done)[:count]
        points = [
            bearing_of(first, kind, values, *bearing, pair)
            for kind, values in designs.items()
            for pair, bearing in enumerate(bearings, done)
        ]
        runs = book.add(points, "confirmation", 0, "Confirmation")
        table, done = observations(book.of("confirmation"), plan), done + count
        if (table["kind"] == "baseline").sum() < 2:
            raise no_baseline(runs[runs["kind"] == "baseline"])
        widths = [
            np.ptp(change.change_ci95_pct) / 2
            for kind in designs.keys() - {"baseline"}
            for name, change in changes_in(table, plan.responses, kind).items()
            if name in counted and change.change_ci95_pct
        ]
        if max(widths, default=0) <= AIM_PCT or done >= plan.most_confirmations:
            return table


def bearing_of(
    first: Layout,
    kind: str,
    values: Mapping[str, float],
    offsets: Mapping[str, float],
    imperfections: Mapping[str, float],
    pair: int,
) -> Point:
    """A bearing whose parts would not go together is scrap, and one nearer to the design takes its place."""
    design = first.case.with_values(values)
    flaws = {key: value for key, value in imperfections.items() if key not in values}
    for share in (1, 0.5):
        made = {key: round(design.value(key) + share * offset, 6) for key, offset in offsets.items()}
        if first.is_possible({**values, **made, **flaws}):
            return Point(kind, {**values, **made}, 1, flaws, pair)
    return Point(kind, values, 1, pair=pair)


def vary_inputs(
    book: Logbook, first: Layout, designs: Designs, again: Sequence[int] | None = None
) -> pd.DataFrame:
    """Observations of each design at each sample of the uncertain inputs, or further ones at the samples `again`."""
    plan = book.plan
    samples = samples_of(book.case, first, plan.uncertain, plan.uncertain_samples)
    points = [
        Point(kind, values, 1 if again is None else _REPEATS, samples[number], number)
        for kind, values in designs.items()
        for number in (range(len(samples)) if again is None else again)
        if first.is_possible({**values, **samples[number]})
    ]
    if points:
        book.add(points, "robustness", int(again is not None), "Uncertain inputs")
    return observations(book.of("robustness"), plan)


def worst_samples(varied: pd.DataFrame, plan: Plan, kind: str) -> list[int]:
    """For each response, the sample of the uncertain inputs at which a design gains least."""
    found = spreads(varied, plan, kind).items()
    return sorted({int(s.inputs.index[np.argmax(sign(plan.responses[n]) * s.changes)]) for n, s in found})
