"""Random ordinary bearings: how many runs end with a result that is not physical, and whether each says why.

Run: python benchmarks/plausible.py [COUNT] [SEED]
"""

import math
import re
import sys
from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np

from bearinglab import InputError
from bearinglab.bearing import Case, rate
from bearinglab.dynamics import Failure, Run, check_runnable, simulate_all

OILS = ("MIL-L-7808", "MIL-L-23699", *(f"ISO VG {grade}" for grade in (10, 32, 68, 150, 320)))
CAGES = ("steel", "brass", "aluminium", "phenolic", "peek", "polyamide")
# Each fault, and the words of a warning that names its cause.
FAULTS: dict[str, tuple[Callable[[Run], bool], str]] = {
    "an energy residual over 1 %": (
        lambda run: abs(run.responses["energy_residual_pct"]) > 1,
        "Work and losses differ",
    ),
    "a slip beyond 100 %": (
        lambda run: max(abs(run.responses[f"{part}_slip_pct"]) for part in ("cage", "roller")) > 100,
        "too fast|turns with the|stalled|rollers skid|hardly roll",
    ),
    "a power over 3 times the makers'": (
        lambda run: run.responses["power_loss_W"] > 3 * max(run.estimates_W.values()),
        "makers' estimates.*which comes from",
    ),
}


def draw(random: np.random.Generator) -> Case:
    """From a crawl to 1.5 million mm r/min, from skidding to heavy load, and from a cold start to hot oil."""

    def between(low: float, high: float) -> float:
        return math.exp(random.uniform(math.log(low), math.log(high)))

    def one_of(*choices: object) -> object:
        return choices[random.integers(len(choices))]

    bore = round(between(12, 200))
    section = bore**0.8 * random.uniform(0.7, 1.6)
    bearing = {
        "bore_mm": bore,
        "outer_diameter_mm": round(bore + 2 * section),
        "width_mm": round(section * random.uniform(0.9, 1.5)),
        "profile": one_of("flat", "crowned", "logarithmic"),
        "flanges": one_of("outer", "inner"),
        "roller_material": one_of("steel", "steel", "steel", "silicon_nitride"),
    }
    capacity = rate(Case.from_dict({"bearing": bearing})).static_capacity_N
    speed, pitch = between(1e4, 1.5e6) / (bore + section), bore + section
    turning = one_of(*["inner_speed_rpm"] * 5, "outer_speed_rpm")
    # About the same number of steps for each, since a slow revolution is a long one.
    revolutions = min(max(speed * pitch / 15_000, 1), 30)
    return Case.from_dict(
        {
            "bearing": bearing,
            "cage": {"guidance": one_of("outer", "inner", "roller"), "material": one_of(*CAGES)},
            "clearance": one_of(
                {"group": "CN"}, {"group": "C3"}, {"group": "C4"}, {"radial_mm": -1e-4 * pitch}
            ),
            "lubricant": {"name": one_of(*OILS), "temperature_C": random.uniform(-30, 150)},
            "operation": {
                "inner_speed_rpm": 0,
                str(turning): speed,
                "radial_load_N": capacity * between(0.002, 0.3),
                "misalignment_mrad": one_of(0, 0, random.uniform(0, 1)),
            },
            "simulation": {"settle_revolutions": revolutions, "revolutions": revolutions},
        }
    )


def plausible_cases(seed: int, refusals: list[str]) -> Iterator[Case]:
    random = np.random.default_rng(seed)
    while True:
        try:
            check_runnable(case := draw(random))
        except InputError as error:
            refusals.append(str(error).partition(":")[0])
        else:
            yield case


def main(count: int = 200, seed: int = 0) -> None:
    refusals: list[str] = []
    cases = list(islice(plausible_cases(seed, refusals), count))
    outcomes = simulate_all(cases)
    failures = [outcome for outcome in outcomes if isinstance(outcome, Failure)]
    print(f"{count} bearings were run. {len(refusals)} more were refused, by {sorted(set(refusals))}.")
    print(
        f"{len(failures)} ended early, with a message.", *(failure.message for failure in failures), sep="\n"
    )
    runs = {number: run for number, run in enumerate(outcomes) if isinstance(run, Run)}
    for name, (has_fault, words) in FAULTS.items():
        found = [number for number, run in runs.items() if has_fault(run)]
        silent = [number for number in found if not re.search(words, " ".join(runs[number].warnings))]
        print(f"{len(found)} have {name}, {len(silent)} of them without a warning that names the cause.")
        for number in silent:
            print(cases[number].given(), runs[number].responses, runs[number].warnings)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
