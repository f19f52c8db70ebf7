"""The links of a linear dimension chain, and the intervals that they add up to."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from bearinglab.errors import InputError, suggest
from bearinglab.standards.interval import Interval, exact

Distribution = Literal["normal", "uniform", "triangular"]
MOST_LINKS = 1000
LARGEST = 1e9

# Standard deviation over tolerance; a normal part's is divided by its Cpk.
_STD_PER_TOLERANCE = {"normal": 1 / 6, "uniform": 12**-0.5, "triangular": 24**-0.5}


@dataclass(frozen=True)
class Link:
    """One dimension: nominal + upper / + lower, which enters the closing dimension `sensitivity` times.

    The parts' mean lies `mean_shift_mm` above the middle of their limits. A normal part's tolerance is
    6 `cpk` standard deviations wide, wherever its mean lies.
    Allocation leaves a `fixed` link alone, gives no link less than its `process_limit_mm`, and takes the
    price of a tolerance t to be `cost` / t.
    """

    name: str
    nominal_mm: float
    upper_mm: float = 0.0
    lower_mm: float = 0.0
    sensitivity: float = 1.0
    distribution: Distribution = "normal"
    cpk: float = 1.0
    fixed: bool = False
    process_limit_mm: float = 0.0
    cost: float = 1.0
    mean_shift_mm: float = 0.0

    def __post_init__(self) -> None:
        for key, least, most in (
            ("nominal_mm", -LARGEST, LARGEST),
            ("upper_mm", -LARGEST, LARGEST),
            ("lower_mm", -LARGEST, LARGEST),
            ("sensitivity", -LARGEST, LARGEST),
            ("mean_shift_mm", -LARGEST, LARGEST),
            ("cpk", 0.01, 100),
            ("process_limit_mm", 0, LARGEST),
            ("cost", 1 / LARGEST, LARGEST),
        ):
            if not least <= getattr(self, key) <= most:
                raise InputError(
                    f"link '{self.name}': {key} must be between {least:g} and {most:g}, not {getattr(self, key):g}."
                )
        if 0 < abs(self.sensitivity) < 1 / LARGEST:
            raise InputError(
                f"link '{self.name}': a sensitivity of {self.sensitivity:g} is too small. Write 0."
            )
        if self.upper_mm < self.lower_mm:
            raise InputError(
                f"link '{self.name}': upper_mm, {self.upper_mm:g}, is below lower_mm, {self.lower_mm:g}. "
                "Both are signed deviations from the nominal: 10 +0.1/-0.2 has upper 0.1 and lower -0.2."
            )
        if self.distribution not in _STD_PER_TOLERANCE:
            raise InputError(
                f"link '{self.name}': unknown distribution '{self.distribution}'. "
                + suggest(str(self.distribution), _STD_PER_TOLERANCE)
            )
        if self.distribution != "normal" and self.cpk != 1:
            raise InputError(f"link '{self.name}': a {self.distribution} part has no Cpk. Leave cpk empty.")

    @property
    def limits_mm(self) -> Interval:
        """The smallest and largest size."""
        nominal = exact(self.nominal_mm)
        return Interval(float(nominal + exact(self.lower_mm)), float(nominal + exact(self.upper_mm)))

    @property
    def tolerance_mm(self) -> float:
        """Upper less lower deviation."""
        return float(exact(self.upper_mm) - exact(self.lower_mm))

    @property
    def std_mm(self) -> float:
        """Standard deviation of the parts."""
        return self.tolerance_mm * std_per_tolerance(self)


def std_per_tolerance(link: Link) -> float:
    return _STD_PER_TOLERANCE[link.distribution] / link.cpk


def exact_mean(links: Sequence[Link]) -> Fraction:
    """The closing dimension with every part at its mean."""
    return exact_middle(links) + sum(exact(link.sensitivity) * exact(link.mean_shift_mm) for link in links)


def exact_middle(links: Iterable[Link]) -> Fraction:
    """The closing dimension with every part in the middle of its limits."""
    middles = (
        exact(link.sensitivity) * (exact(link.nominal_mm) + (exact(link.upper_mm) + exact(link.lower_mm)) / 2)
        for link in links
    )
    return sum(middles, Fraction())


def worst_case(links: Sequence[Link]) -> Interval:
    """The closing dimension's range with every part anywhere within its limits."""
    half = sum(abs(exact(link.sensitivity)) * exact(link.tolerance_mm) for link in links) / Fraction(2)
    middle = exact_middle(links)
    return Interval(float(middle - half), float(middle + half))


def closing_std(links: Iterable[Link]) -> float:
    """The closing dimension's standard deviation, for independent parts."""
    return math.hypot(*(link.sensitivity * link.std_mm for link in links))


def rss(links: Sequence[Link]) -> Interval:
    """The closing dimension's mean, three standard deviations either way."""
    mean, half = float(exact_mean(links)), 3 * closing_std(links)
    return Interval(mean - half, mean + half)


def check_links(links: Sequence[Link]) -> None:
    if not 1 <= len(links) <= MOST_LINKS:
        raise InputError(f"A chain needs 1 to {MOST_LINKS} links, not {len(links)}.")


def index_of(links: Sequence[Link], name: str) -> int:
    """The place of the one link of this name, in any letter case."""
    names = [link.name.casefold() for link in links]
    count = names.count(name.strip().casefold())
    if count == 0:
        raise InputError(f"No link is called '{name}'. {suggest(name, (link.name for link in links))}")
    if count > 1:
        raise InputError(f"{count} links are called '{name}'. Give each its own name.")
    return names.index(name.strip().casefold())


def as_limits(limits: tuple[float, float], open_ended: bool = False) -> Interval:
    """Checked limits of a closing dimension. With `open_ended`, one of them may be infinite."""
    low, high = map(float, limits)
    finite = [abs(value) <= LARGEST for value in (low, high)]
    if not low < high:
        raise InputError(f"limits: the lower one, {low:g}, must be below the upper one, {high:g}.")
    if not (all(finite) or (open_ended and any(finite))):
        raise InputError(f"limits: give {'at least one' if open_ended else 'both'}, as LOW:HIGH in mm.")
    return Interval(low, high)
