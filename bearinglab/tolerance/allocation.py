"""From the limits of a closing dimension back to the links: one unknown link, or a share for each."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Literal, get_args

from bearinglab.errors import ComputationError, InputError, suggest
from bearinglab.standards.grades import GRADES, it_tolerance_mm
from bearinglab.standards.interval import Interval, exact
from bearinglab.tolerance.links import (
    Link,
    as_limits,
    check_links,
    exact_mean,
    exact_middle,
    index_of,
    rss,
    std_per_tolerance,
    worst_case,
)

AllocationRule = Literal["equal", "grade", "cost"]
Method = Literal["worst-case", "rss"]


def default_step_mm(limits: tuple[float, float]) -> float:
    """A power of ten, about a hundredth of the closing tolerance, from 0.0001 to 0.01 mm."""
    return 10.0 ** min(max(math.floor(math.log10(as_limits(limits).width)) - 2, -4), -2)


def solve_link(
    links: Sequence[Link],
    name: str,
    limits: tuple[float, float],
    *,
    method: Method = "worst-case",
    step_mm: float | None = None,
    keep_nominal: bool = True,
) -> tuple[Link, ...]:
    """The chain, with the widest deviations for the link `name` that keep the closing dimension within `limits`.

    Deviations are rounded inward to `step_mm`. Without `keep_nominal`, the nominal becomes the limit that
    makes the closing dimension least, as for a hole or a shaft.

    Parameters
    ----------
    links : sequence of Link
        The links of the chain, with sizes in mm.
    name : str
        The link to solve for.
    limits : (float, float)
        The limits of the closing dimension, in mm.
    method : str
        How the links are added: "worst-case" or "rss".
    step_mm : float, optional
        New deviations are rounded inward to this step, in mm. Default: about 1 % of the width of `limits`.
    keep_nominal : bool
        Whether its nominal size stays as given.

    Returns
    -------
    tuple of Link
        The links, with the new deviations of that one, in mm.
    """
    check_links(links)
    index, budget = index_of(links, name), _Budget(limits, method, step_mm)
    link = links[index] if keep_nominal else replace(links[index], nominal_mm=0.0)
    if not link.sensitivity:
        raise InputError(f"link '{link.name}': its sensitivity is 0, so it cannot close the chain.")
    others = [*links[:index], *links[index + 1 :]]
    budget.require_room(others, [link])
    most = _largest_count(lambda steps: budget.fits([*others, budget.sized(link, steps)]))
    solved = budget.centred(link, others, most)
    if solved is None:
        raise budget.off_step(link)
    if not keep_nominal:
        low, high = solved.limits_mm
        if link.sensitivity > 0:
            solved = replace(solved, nominal_mm=low, lower_mm=0.0, upper_mm=solved.tolerance_mm)
        else:
            solved = replace(solved, nominal_mm=high, lower_mm=-solved.tolerance_mm, upper_mm=0.0)
    return (*links[:index], solved, *links[index + 1 :])


def allocate(
    links: Sequence[Link],
    limits: tuple[float, float],
    rule: AllocationRule = "equal",
    *,
    method: Method = "worst-case",
    step_mm: float | None = None,
    adjust: str | None = None,
) -> tuple[Link, ...]:
    """The chain, with the closing tolerance shared among the links that are not fixed.

    `rule` gives them equal tolerances, the same ISO 286 grade, or the least sum of cost / tolerance. No link
    gets less than its process limit. A one-sided link stays one-sided and any other keeps its middle, except
    `adjust` (by default the first free link), which moves so that the chain is centred within `limits`.

    Parameters
    ----------
    links : sequence of Link
        The links of the chain, with sizes in mm.
    limits : (float, float)
        The limits of the closing dimension, in mm.
    rule : str
        equal, grade or cost.
    method : str
        How the links are added: "worst-case" or "rss".
    step_mm : float, optional
        New deviations are rounded inward to this step, in mm. Default: about 1 % of the width of `limits`.
    adjust : str, optional
        The name of the link that centres the chain.

    Returns
    -------
    tuple of Link
        The links with their new deviations, in mm.
    """
    check_links(links)
    _check_choice("rule", rule, get_args(AllocationRule))
    budget = _Budget(limits, method, step_mm)
    free = [i for i, link in enumerate(links) if not link.fixed and link.sensitivity]
    if not free:
        raise InputError("Every link is fixed or has a sensitivity of 0. Free at least one.")
    moved = free[0] if adjust is None else index_of(links, adjust)
    if moved not in free:
        raise InputError(f"link '{adjust}': it is fixed or has a sensitivity of 0. Adjust another link.")
    fixed, shared = [link for i, link in enumerate(links) if i not in free], [links[i] for i in free]
    budget.require_room(fixed, shared)
    # The moved link's limits fall on steps, which can leave the chain off centre: then keep a step in hand.
    for reserve in (0.0, abs(links[moved].sensitivity) * float(budget.step)):
        steps = dict(zip(free, _share(budget, fixed, shared, rule, reserve), strict=True))
        chain = [budget.sized(link, steps[i]) if i in steps else link for i, link in enumerate(links)]
        centred = budget.centred(links[moved], chain[:moved] + chain[moved + 1 :], steps[moved])
        if centred:
            return (*chain[:moved], centred, *chain[moved + 1 :])
    raise budget.off_step(links[moved])


class _Budget:
    """A closing tolerance, how links add up against it, and the step in which it is handed out."""

    def __init__(self, limits: tuple[float, float], method: Method, step_mm: float | None) -> None:
        _check_choice("method", method, get_args(Method))
        self.limits = as_limits(limits)
        step_mm = default_step_mm(limits) if step_mm is None else step_mm
        if not 1e-6 <= step_mm <= 100:
            raise InputError(f"step: must be between 1e-06 and 100 mm, not {step_mm:g}.")
        self.step = exact(step_mm)
        self.power = 2 if method == "rss" else 1

    def weight(self, link: Link) -> float:
        """Width of the closing dimension for each unit of the link's tolerance."""
        return abs(link.sensitivity) * (6 * std_per_tolerance(link) if self.power == 2 else 1)

    def load(self, links: Sequence[Link]) -> float:
        """The links' widths, raised to the power in which they add."""
        return math.fsum((self.weight(link) * link.tolerance_mm) ** self.power for link in links)

    def capacity(self, reserve: float = 0.0) -> float:
        return max(self.limits.width - reserve, 0) ** self.power * (1 + 1e-13)

    def fits(self, links: Sequence[Link]) -> bool:
        return self.load(links) <= self.capacity()

    def fewest_steps(self, link: Link) -> int:
        return max(1, math.ceil(exact(link.process_limit_mm) / self.step))

    def sized(self, link: Link, steps: int) -> Link:
        """The link with a tolerance of so many steps, lying as it did."""
        if (link.upper_mm == 0) != (link.lower_mm == 0):
            return self._from(link, -steps if link.upper_mm == 0 else 0, steps)
        middle = (exact(link.upper_mm) + exact(link.lower_mm)) / 2
        return self._from(link, round(middle / self.step - Fraction(steps, 2)), steps)

    def centred(self, link: Link, others: Sequence[Link], most_steps: int) -> Link | None:
        """The link, as wide as it can be up to `most_steps`, placed so that the chain closes."""
        centre = exact_mean if self.power == 2 else exact_middle
        at_nominal = centre([*others, replace(link, upper_mm=0.0, lower_mm=0.0)])
        middle = ((exact(self.limits.min) + exact(self.limits.max)) / 2 - at_nominal) / exact(
            link.sensitivity
        )
        for steps in _descending(most_steps, self.fewest_steps(link)):
            placed = self._from(link, round(middle / self.step - Fraction(steps, 2)), steps)
            if self.limits.holds(self._closing([*others, placed])):
                return placed
        return None

    def require_room(
        self, fixed: Sequence[Link], free: Sequence[Link], limit: str = "at its process limit"
    ) -> None:
        """Refuse a chain that is over budget with every free link at its tightest, naming what uses it up."""
        tightest = [*fixed, *(self.sized(link, self.fewest_steps(link)) for link in free)]
        if self.fits(tightest):
            return
        reasons = ["as given"] * len(fixed) + [
            limit if link.process_limit_mm else "at one step" for link in free
        ]
        uses = sorted(
            ((self.load([link]), link.name, why) for link, why in zip(tightest, reasons, strict=True)),
            key=lambda use: -use[0],
        )
        shares = [(name, 100 * load / self.capacity(), why) for load, name, why in uses if load]
        needed = self.load(tightest) ** (1 / self.power)
        raise ComputationError(
            f"The chain cannot close: the limits allow {self.limits.width:g} mm and the links need {needed:.6g} mm. "
            f"Of the {'variance' if self.power == 2 else 'tolerance'} allowed, "
            + "; ".join(f"'{name}' {why} takes {share:.0f} %" for name, share, why in shares[:8])
            + (f"; and {len(shares) - 8} more links take the rest" if len(shares) > 8 else "")
            + ". Widen the limits, tighten those links, or assemble selectively.",
            allowed_mm=self.limits.width,
            needed_mm=needed,
            used_by=[{"name": name, "share_pct": share} for name, share, _ in shares],
        )

    def off_step(self, link: Link) -> ComputationError:
        return ComputationError(
            f"The chain has no room to round '{link.name}' to steps of {float(self.step):g} mm. "
            "Use a finer step, or widen the limits."
        )

    def _closing(self, links: Sequence[Link]) -> Interval:
        return rss(links) if self.power == 2 else worst_case(links)

    def _from(self, link: Link, lower: int, steps: int) -> Link:
        return replace(link, lower_mm=float(lower * self.step), upper_mm=float((lower + steps) * self.step))


def _share(
    budget: _Budget, fixed: Sequence[Link], free: Sequence[Link], rule: AllocationRule, reserve: float
) -> list[int]:
    """Each free link's tolerance in steps: the rule's widest that fits, and never below the process limit."""
    step, power = float(budget.step), budget.power
    fewest = [budget.fewest_steps(link) for link in free]
    weights = [budget.weight(link) * step for link in free]
    room = budget.capacity(reserve) - budget.load(fixed)

    def at_least(steps: Sequence[float]) -> list[int]:
        return [max(least, math.floor(n + 1e-9)) for least, n in zip(fewest, steps, strict=True)]

    def fits(steps: Sequence[int]) -> bool:
        return math.fsum((w * n) ** power for w, n in zip(weights, steps, strict=True)) <= room

    if rule == "grade":
        graded = [at_least([it_tolerance_mm(link.nominal_mm, g) / step for link in free]) for g in GRADES]
        if not reserve and not fits(graded[0]):
            at_it1 = [
                replace(k, process_limit_mm=float(n * budget.step))
                for k, n in zip(free, graded[0], strict=True)
            ]
            budget.require_room(fixed, at_it1, "at IT1 or its process limit")
        return next((steps for steps in reversed(graded) if fits(steps)), graded[0])
    # Lagrange's condition for the least sum of cost / t: t is proportional to (cost / weight^p)^(1 / (p + 1)).
    ratios = [
        (link.cost / w**power) ** (1 / (power + 1)) if rule == "cost" else 1.0
        for link, w in zip(free, weights, strict=True)
    ]
    ratios = [ratio / max(ratios) for ratio in ratios]
    widest = _largest_count(lambda n: fits(at_least([n * ratio for ratio in ratios])))
    steps = at_least([widest * ratio for ratio in ratios])
    if rule == "cost":
        # Rounding down leaves some steps over: they go where they save most for the room that they take.
        for i in sorted(range(len(free)), key=lambda i: (steps[i] + 0.5) / ratios[i]):
            steps[i] += fits([n + (j == i) for j, n in enumerate(steps)])
    return steps


def _largest_count(holds: Callable[[int], bool]) -> int:
    """The largest count for which a condition holds that fails for every larger one, or 0."""
    low, high = 0, 1
    while holds(high):
        low, high = high, 2 * high
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low


def _descending(most: int, fewest: int) -> list[int]:
    """Counts from `most` down to `fewest`: the first few one by one, then ever further apart."""
    drops = {*range(16), *(round(16 * 1.2**k) + odd for k in range(200) for odd in (0, 1))}
    return sorted({max(most - drop, fewest) for drop in drops}, reverse=True)


def _check_choice(what: str, word: str, choices: Sequence[str]) -> None:
    if word not in choices:
        raise InputError(f"{what}: '{word}' is unknown. {suggest(word, choices)}")
