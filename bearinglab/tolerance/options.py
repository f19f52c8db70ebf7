"""The cheapest drawing that reaches a yield, and the yields of the more expensive ones."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from bearinglab.tolerance.drawing import Drawing
from bearinglab.tolerance.production import Production


@dataclass(frozen=True, eq=False)
class Option:
    """One drawing, and its sampled production."""

    drawing: Drawing
    production: Production

    @property
    def kind(self) -> Literal["stock", "unsorted", "sorted"]:
        return "stock" if self.drawing.stock else "sorted" if self.drawing.selections else "unsorted"


@dataclass(frozen=True)
class ToleranceOptions:
    """Drawings from the cheapest to the most expensive. If none reaches the target, the chosen one comes nearest."""

    options: tuple[Option, ...]
    chosen: Option
    target_pct: float

    @property
    def rungs(self) -> tuple[Option, ...]:
        """The released name of `options`."""
        return self.options

    @property
    def reaches_target(self) -> bool:
        return self.chosen.production.yield_pct >= self.target_pct

    @property
    def unsorted(self) -> Option:
        return next(option for option in self.options if option.kind == "unsorted")


def cheapest_meeting_yield(
    drawings: Sequence[Drawing], target_pct: float, produce: Callable[[Drawing], Production]
) -> ToleranceOptions:
    """Sample the production of each drawing in turn. Sorting that does not raise the yield is left out."""
    options: list[Option] = []
    for drawing in drawings:
        option = Option(drawing, produce(drawing))
        if option.kind != "sorted" or option.production.yield_pct > options[-1].production.yield_pct:
            options.append(option)
    reaching = (option for option in options if option.production.yield_pct >= target_pct)
    # Of equals, max keeps the first: the more expensive one, which is nearer its windows even if no bearing is good.
    best = max(reversed(options), key=lambda option: option.production.yield_pct)
    return ToleranceOptions(tuple(options), next(reaching, best), target_pct)
