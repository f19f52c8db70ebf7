"""The inputs that had to be guessed: their ranges, and a sample that fills them."""

from collections.abc import Mapping

import numpy as np
from scipy.stats import qmc

from bearinglab.case.roller_case import Case
from bearinglab.errors import InputError
from bearinglab.study.composite import Layout
from bearinglab.study.variants import check_numeric, describe, number_type, variant

Ranges = Mapping[str, tuple[float, float]]

MOST_UNCERTAIN = 30
_TRIES = 300
# Times the assumed value. These are judgements of how little is known, not measurements.
_USUAL_SHARES = {
    "lubricant.oil_fraction": (1 / 3, 3),
    "lubricant.traction_factor": (0.7, 1.4),
    "cage.pocket_friction": (0.5, 1.5),
    "cage.land_friction": (0.5, 1.5),
    "contact.damping_s_m": (0.5, 2),
    "cage.mass_kg": (0.75, 1.25),
}
_UNBALANCE = "cage.unbalance_g_mm"
# How far off centre a cage's mass may be, over the pitch diameter.
_ECCENTRICITY = 0.001


def ranges_of(case: Case, layout: Layout) -> dict[str, tuple[float, float]]:
    """The ranges that were given, and usual ones for the inputs that matter and that the case leaves out."""
    given = case.study.uncertain
    if not given and "uncertain" in case.study.model_fields_set:
        return {}
    if len(given) > MOST_UNCERTAIN:
        raise InputError(f"study.uncertain: at most {MOST_UNCERTAIN} keys, not {len(given)}.")
    taken = {*layout.levels, *(key for point in layout.operating_points for key in point.changes())}
    for key, ends in given.items():
        check_numeric(case, key, "study.uncertain")
        if key in taken:
            raise InputError(
                f"study.uncertain: {key} is also a factor, or set by an operating point. Keep one of the two."
            )
        for end in ends:
            try:
                variant(case, {key: end})
            except InputError as error:
                raise InputError(f"study.uncertain: {describe({key: end})} is impossible.\n{error}") from None
    usual = {key: ends for key, ends in _usual(case, layout).items() if key not in taken | set(given)}
    return {key: ends for key, ends in (given | usual).items() if ends[0] < ends[1]}


def _usual(case: Case, layout: Layout) -> dict[str, tuple[float, float]]:
    assumed = case.assumed()
    ranges = {
        key: (assumed[key] * low, assumed[key] * high)
        for key, (low, high) in _USUAL_SHARES.items()
        if key in assumed and not (key == "cage.land_friction" and case.cage.guidance == "roller")
    }
    if _UNBALANCE in assumed:
        ranges[_UNBALANCE] = (0.0, 1e3 * case.cage.mass_kg * _ECCENTRICITY * case.bearing.pitch_diameter_mm)
    designs = [variant(case, layout.values(x)) for x in np.unique(layout.points, axis=0)[:32]]
    rounded = {key: (float(f"{low:.3g}"), float(f"{high:.3g}")) for key, (low, high) in ranges.items()}
    return {
        key: ends
        for key, ends in rounded.items()
        # A default that follows a factor, as the cage's mass follows its width, must stay free to.
        if all(design.value(key) == assumed[key] for design in designs)
        and all(layout.is_possible({key: end}) for end in ends)
    }


def is_by_ratio(least: float, most: float) -> bool:
    """Whether a range is wide enough to be sampled in equal ratios, not equal steps."""
    return least > 0 and most > 2.9 * least


def spread_over(count: int, columns: int, seed: int) -> np.ndarray:
    """The most even of many Latin hypercubes on the unit cube, stretched so that each column reaches 0 and 1."""
    sampler = qmc.LatinHypercube(columns, scramble=False, seed=seed % 2**32)
    cells = min((sampler.random(count) for _ in range(_TRIES if count <= 200 else 1)), key=qmc.discrepancy)
    return (np.round(count * cells - 0.5)) / (count - 1)


def samples_of(case: Case, layout: Layout, ranges: Ranges, count: int) -> list[dict[str, float]]:
    """Sets of inputs. One that no bearing can have is drawn towards the case's own values."""
    samples = []
    for row in spread_over(count, len(ranges), case.simulation.seed):
        wanted = {
            key: low * (high / low) ** share if is_by_ratio(low, high) else low + share * (high - low)
            for (key, (low, high)), share in zip(ranges.items(), row.tolist(), strict=True)
        }
        for pull in (0, 0.25, 0.5, 0.75):
            values = {
                key: _typed(case, key, value + pull * (case.value(key) - value), ranges[key])
                for key, value in wanted.items()
            }
            if layout.is_possible(values):
                samples.append(values)
                break
    return samples


def _typed(case: Case, key: str, value: float, ends: tuple[float, float]) -> float:
    value = min(max(float(f"{value:.5g}"), ends[0]), ends[1])
    return round(value) if number_type(case, key) is int else value
