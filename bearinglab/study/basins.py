"""Reading the map: where to make more runs, and where its basins are."""

from dataclasses import dataclass

import numpy as np

from bearinglab.study.prediction import Gains, Predictor
from bearinglab.study.rule import NOTABLE_PCT
from bearinglab.study.space import even_sample
from bearinglab.surrogate.emulator import Array

MOST_BASINS = 3
# Half of a region's width, as a share of the range that the map covers.
REACH = 0.15
# Designs at which the map is read, and the best of them that may be the bottom of another basin.
_CANDIDATES, _CONTENDERS = 1024, 128
# A run goes where the map is best by this many standard errors: the upper confidence bound.
_OPTIMISM = 1.5
# Points of score that are no reason to move a factor from the baseline's value.
TRIFLE = 0.1


@dataclass(frozen=True)
class Basin:
    """Where a region goes. It seeks the best score, or else the largest lead over the gains of `rivals`."""

    centre: Array
    rivals: Gains | None
    reach: Array


def candidates(predictor: Predictor, ends: Array) -> Array:
    """Designs that may be chosen between two ends on the unit scale: an even sample, and those that were run."""
    space, scale = predictor.space, predictor.space.scale
    unit = np.clip(even_sample(_CANDIDATES, ends.shape[1]), 0, 1)
    low, high = np.clip(scale.natural(ends), space.least, space.most)
    x = scale.natural(scale.unit(low) + unit * (scale.unit(high) - scale.unit(low)))
    x = np.clip(np.vstack([x, predictor.map.x, space.baseline]), low, high)
    return np.unique(np.where(space.first.whole, np.round(x), x), axis=0)


def promising(predictor: Predictor, ends: Array, count: int) -> Array:
    """Designs for further runs, in turn for the score and for each response, and apart from each other.

    Where the kind of motion is not sure, the better kind counts, so that runs also find the jump.
    """
    x = candidates(predictor, ends)
    unit = (predictor.space.scale.unit(x) - ends[0]) / (ends[1] - ends[0])
    hopes = [
        predictor.predict(x, whirling=kind, optimism=_OPTIMISM) for kind in predictor.map.whirling(x)[1:]
    ]
    merits = np.max([np.vstack([hope.score, hope.rows.T]) - hope.penalty for hope in hopes], axis=0)
    # With few factors the runs must lie closer, or a batch would fill the whole range.
    radius, free, chosen = REACH ** (3 / max(x.shape[1], 2)), np.full(len(x), True), list[int]()
    while len(chosen) < count and free.any():
        best = int(np.where(free, merits[len(chosen) % len(merits)], -np.inf).argmax())
        free &= np.linalg.norm(unit - unit[best], axis=1) > radius
        chosen.append(best)
    return x[chosen]


def find_basins(predictor: Predictor, ends: Array) -> list[Basin]:
    """The best design by the rule, then those that add most to the front, then the best of any other basin."""
    x, reach = _clear(predictor, candidates(predictor, ends)), REACH * (ends[1] - ends[0])
    found, unit = predictor.predict(x), predictor.space.scale.unit(x)
    basins, covered = list[Basin](), np.full(len(x), False)
    best = int(found.merit().argmax())
    sound = found.penalty <= found.penalty[best]

    def take(index: int, rivals: Gains | None) -> None:
        basins.append(Basin(_towards_baseline(predictor, x[index], rivals), rivals, reach))
        covered[:] |= (np.abs(unit - predictor.space.scale.unit(basins[-1].centre)) <= reach).all(axis=1)
        covered[index] = True

    take(best, None)
    while len(basins) < MOST_BASINS:
        rivals = {name: gain[sound & covered] for name, gain in found.gains.items()}
        lead = np.where(sound & (found.rows.max(axis=1) > NOTABLE_PCT), found.lead(rivals), 0)
        if lead.max() <= NOTABLE_PCT:
            break
        take(int(lead.argmax()), rivals)
    order = np.argsort(-found.merit(), kind="stable")
    order = order[(sound & (found.score > NOTABLE_PCT))[order]]
    # An even choice from the best to the worst, since the best all lie in the first basin.
    order = order[:: len(order) // _CONTENDERS + 1]
    tested = 0
    while len(order) and tested < len(basins) < MOST_BASINS:
        order = order[~covered[order] & ~predictor.share_a_basin(basins[tested].centre, x[order])]
        tested += 1
        if len(order) and tested == len(basins):
            take(int(order[0]), None)
    return basins


def moved(predictor: Predictor, basin: Basin, reach: Array) -> Basin:
    """Centred on the map's best design within twice its present reach."""
    centre = predictor.space.scale.unit(basin.centre)
    x = candidates(predictor, np.clip([centre - 2 * basin.reach, centre + 2 * basin.reach], 0, 1))
    x = _clear(predictor, x)
    if (alike := predictor.map.whirling(x)[0] == predictor.map.whirling(basin.centre)[0]).any():
        x = x[alike]
    best = x[predictor.predict(x).merit(basin.rivals).argmax()]
    return Basin(_towards_baseline(predictor, best, basin.rivals), basin.rivals, reach)


def _clear(predictor: Predictor, x: Array) -> Array:
    clear = predictor.is_clear(x)
    return x[clear] if clear.any() else x


def _towards_baseline(predictor: Predictor, x: Array, rivals: Gains | None) -> Array:
    """Each factor that makes no difference goes back to the baseline's value."""
    space = predictor.space
    for alone in np.eye(len(x), dtype=bool):
        both = np.array([x, np.where(alone, np.clip(space.baseline, space.least, space.most), x)])
        here, there = predictor.predict(both).merit(rivals)
        if there >= here - TRIFLE and predictor.is_clear(both)[1]:
            x = both[1]
    return x
