"""Whether the study finds the front, and again with other seeds: python benchmarks/optimum.py [FOLDER]

The grid covers the range that may be chosen: within the bounds and the limit on life, with room for production.
A design beats the whole front if, against every design of the front, its impact force is over 10 % lower or its
power over 5 % lower. Each design of the grid gets one run. Those that come nearest to beating the front are then
simulated as made, on the same eight bearings as a sample of the front. Only simulated values count.

Chen's study is then made with five seeds. A recommended design is among the finalists of another seed if one of those
has the same kind of cage motion, and each of its factors is within 15 % of the bounds' range.

With a FOLDER, runs are kept there and reused. The comparison at other speeds and loads is left out.
"""

import argparse
import sys
import tempfile
from itertools import product
from pathlib import Path

import numpy as np

from bearinglab.cli.common import print_table
from bearinglab.files import load_case
from bearinglab.study import Design, Runner, Study, run_study
from bearinglab.study.confirmation import bearing_of
from bearinglab.study.plan import make_plan, production_of
from bearinglab.study.response_map import LifeMap
from bearinglab.study.sampling import HELD, observations, sample
from bearinglab.study.space import Space

EXAMPLES = [
    Path(__file__).parent.parent / "examples" / f"{n}.toml" for n in ("chen2022", "nu215", "aero-118")
]
MARGINS = {"impact_force_N": 0.10, "power_loss_W": 0.05}
LEVELS, OF_FRONT, CHALLENGERS, BEARINGS, NEAR = (3, 7, 7), 24, 6, 8, 0.15


def simulated(study: Study, runner: Runner, x: np.ndarray, made: bool) -> np.ndarray:
    """A row of mean responses for each design, ideal or as made. Infinite if it fails or breaks a limit."""
    first = make_plan(study.case)[1]
    bearings = production_of(study.case, study.plan).bearings(BEARINGS, 0) if made else [({}, {})]
    points = [
        bearing_of(first, str(index), first.values(row), *bearing, pair)
        for index, row in enumerate(x)
        for pair, bearing in enumerate(bearings)
    ]
    table = observations(
        sample(study.case, study.plan, runner, points, "check", int(made), quick=True), study.plan
    )
    means = table.groupby("kind").mean(numeric_only=True).reindex(list(map(str, range(len(x)))))
    for limit in study.plan.limits:
        means.loc[limit.sign * (means[limit.column] - limit.value) > 0, list(MARGINS)] = np.nan
    return means[list(MARGINS)].fillna(np.inf).to_numpy()


def leads(grid: np.ndarray, front: np.ndarray) -> np.ndarray:
    """Of each grid design over each design of the front, in margins. Above 1 against them all, it beats the front."""
    with np.errstate(invalid="ignore"):
        found = ((1 - grid[:, None] / front) / list(MARGINS.values())).max(axis=2)
    return np.nan_to_num(found, nan=-np.inf)


def grid_of(study: Study) -> np.ndarray:
    plan, first = make_plan(study.case)
    space = Space(first, plan)
    life, floors = (
        LifeMap(study.case, plan, first, space.scale),
        [m.value for m in plan.limits if m.is_on_life],
    )
    radial = np.linspace(space.least[0], space.most[0], 200)
    x = np.column_stack([radial, *(np.full(200, value) for value in space.baseline[1:])])
    # As in the study, the loosest bearing of a design must have the least life, or as much as the baseline's.
    worst, own = (life.at(space.stencil(each)).min(axis=0) for each in (x, space.baseline[None]))
    radial = radial[worst >= min(max(floors, default=0), own[0])]
    ends = space.scale.unit(np.array([[radial[0], *space.least[1:]], [radial[-1], *space.most[1:]]]))
    unit = product(*(np.linspace(*ends[:, column], count) for column, count in enumerate(LEVELS)))
    x = np.unique(space.rounded(space.scale.natural(np.array(list(unit)))), axis=0)
    return x[[first.is_possible(first.values(row)) for row in x]]


def challenge(study: Study, runner: Runner, name: str) -> bool:
    """Whether the front stands."""
    grid, predicted = grid_of(study), np.column_stack([study.front.responses[name] for name in MARGINS])
    # The designs that the study itself predicts to be best at some balance of the two responses.
    balances = np.linspace(0, 1, OF_FRONT)[:, None]
    scaled = np.log(np.abs(predicted) / np.abs(predicted).min(axis=0)) / list(MARGINS.values())
    front = study.front.x[
        np.unique(np.maximum(balances * scaled[:, 0], (1 - balances) * scaled[:, 1]).argmin(axis=1))
    ]
    of_front = simulated(study, runner, front, made=True)
    rough = leads(simulated(study, runner, grid, made=False), of_front).min(axis=1)
    nearest = grid[np.argsort(-rough)[:CHALLENGERS]]
    of_grid = simulated(study, runner, nearest, made=True)
    found = leads(of_grid, of_front)
    print_table(
        ["grid design", *MARGINS, "answered by", *MARGINS, "lead, in margins"],
        [
            [str(x.tolist()), *own, str(front[best].tolist()), *of_front[best], row[best]]
            for x, own, row, best in zip(nearest, of_grid, found, found.argmin(axis=1), strict=True)
        ],
        title=f"{name}: the nearest of {len(grid)} designs",
        digits=4,
    )
    return bool(found.min(axis=1).max() <= 1)


def is_among(design: Design, study: Study) -> bool:
    ranges = [bound.most - bound.least for bound in study.plan.bounds.values()]
    return any(
        (other.cage_motion in HELD) == (design.cage_motion in HELD)
        and (
            np.abs(np.subtract(*(list(d.factors.values()) for d in (design, other))))
            <= NEAR * np.array(ranges)
        ).all()
        for other in (study.optimum, *study.alternatives)
    )


def repeat(folder: Path, seeds: int) -> bool:
    """Whether each seed's recommended design is among the finalists of all the others."""
    studies = []
    for seed in range(seeds):
        with Runner(folder / EXAMPLES[0].stem) as runner:
            studies.append(
                run_study(load_case(EXAMPLES[0], [f"simulation.seed={seed}", "study.compare={}"]), runner)
            )
    found = [sum(is_among(own.optimum, other) for other in studies if other is not own) for own in studies]
    print_table(
        ["seed", "recommended", "alternatives", "among the finalists of"],
        [
            [
                seed,
                *(
                    ", ".join(str(list(d.factors.values())) for d in group)
                    for group in ([s.optimum], s.alternatives)
                ),
                count,
            ]
            for seed, (s, count) in enumerate(zip(studies, found, strict=True))
        ],
    )
    return all(count == seeds - 1 for count in found)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--case", action="append", type=Path, help="in place of the three examples")
    parser.add_argument("--seeds", type=int, default=5, help="0 leaves that part out")
    options, stands = parser.parse_args(), []
    with tempfile.TemporaryDirectory() as empty:
        folder = options.folder or Path(empty)
        for path in options.case or EXAMPLES:
            with Runner(folder / path.stem) as runner:
                stands.append(
                    challenge(run_study(load_case(path, ["study.compare={}"]), runner), runner, path.stem)
                )
        print(f"The front stands on {sum(stands)} of {len(stands)} bearings.")
        steady = repeat(folder, options.seeds) if options.seeds else True
    return 0 if all(stands) and steady else 1


if __name__ == "__main__":
    sys.exit(main())
