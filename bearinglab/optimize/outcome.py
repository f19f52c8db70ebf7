"""A front on fitted surfaces, the design chosen from it, and how far to trust that design."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from bearinglab._json import json_data
from bearinglab.doe import Region
from bearinglab.doe.factors import level_positions, named_point
from bearinglab.doe.region import open_levels
from bearinglab.optimize.goals import Front
from bearinglab.surrogate import Surface, cautions
from bearinglab.surrogate.predictions import far_from_any, predictions


@dataclass(frozen=True)
class FrontResult:
    """What the `optimize` command reports. `index` is the choice, made by `rule`."""

    surfaces: Mapping[str, Surface]
    region: Region
    front: Front
    index: int
    rule: str

    @cached_property
    def far(self) -> np.ndarray:
        """Whether each design of the front is far from the runs."""
        return far_from_any(self.surfaces, self.front.x)

    @cached_property
    def predicted(self) -> dict[str, dict[str, Any]]:
        """Each response at the choice, with its 95 % intervals."""
        return predictions(self.surfaces, self.front.x[[self.index]])[0]

    @property
    def on_edge(self) -> tuple[str, ...]:
        return self.region.on_edge(self.front.x[self.index])

    def as_dict(self) -> dict[str, Any]:
        """The JSON of `bearinglab optimize`."""
        return json_data(
            {
                "choice": self.front.design(self.index),
                "choice_index": self.index,
                "rule": self.rule,
                "predicted": self.predicted,
                "on_edge": self.on_edge,
                "bounds": {name: searched for name, _, searched in self.factor_rows()},
                "seed": self.front.seed,
                "warnings": self.warnings,
                "front": self.front.table().to_dict("records"),
                "far_from_runs": self.far,
            }
        )

    def response_rows(self) -> list[tuple[Any, ...]]:
        """For each response: its name, its goal, its prediction and the ends of its prediction interval."""
        return [
            (name, self._goal(name), p["value"], *p["prediction_interval"])
            for name, p in self.predicted.items()
        ]

    def factor_rows(self) -> list[tuple[Any, ...]]:
        """For each factor: its name, its chosen value, and its bounds or the levels that were searched."""
        rows, levels = [], open_levels(self.region)
        chosen = named_point(self.front.factors, self.front.x[self.index])
        for index, factor in enumerate(self.front.factors):
            searched: list[Any] = [self.region.lower[index], self.region.upper[index]]
            if factor.levels:
                searched = [factor.levels[i] for i in level_positions(factor, levels[index])]
            rows.append((factor.name, chosen[factor.name], searched))
        return rows

    def factor_table(self) -> list[tuple[str, str, str]]:
        """`factor_rows` as text."""
        return [
            (name, value, ", ".join(searched))
            if isinstance(value, str)
            else (name, f"{value:.6g}", " to ".join(f"{end:.6g}" for end in dict.fromkeys(searched)))
            for name, value, searched in self.factor_rows()
        ]

    @cached_property
    def warnings(self) -> list[str]:
        messages = []
        if self.far[self.index]:
            messages.append(
                "The chosen design is far from the runs, so its predictions are extrapolated. "
                "Run it before relying on it, or search a smaller region."
            )
        if self.on_edge:
            messages.append(
                f"The chosen design is on the region's edge in {', '.join(self.on_edge)}: a better one may lie beyond."
            )
        messages += self._between_two_values()
        for name, target in self.front.goals.targets.items():
            nearest = self.front.responses[name][np.abs(self.front.responses[name] - target).argmin()]
            if abs(nearest - target) > 1e-3 * np.ptp(self.surfaces[name].y):
                messages.append(
                    f"No design reaches the target of {target:.9g} for {name}; the nearest gives {nearest:.6g}."
                )
        unsure = [
            name
            for name, sign, value in self.front.goals.limits
            for end in self.predicted[name]["prediction_interval"]
            if sign * (end - value) > 1e-5 * np.ptp(self.surfaces[name].y)  # more than the table's rounding
        ]
        if unsure:
            messages.append(
                f"The limits on {', '.join(dict.fromkeys(unsure))} are met as predicted, but lie inside the 95 % "
                "prediction interval: a real run may miss them."
            )
        return messages + [message for surface in self.surfaces.values() for message in cautions(surface)]

    def _between_two_values(self) -> list[str]:
        runs = np.vstack([surface.x for surface in self.surfaces.values()])
        return [
            f"{factor.name} is chosen between its only two values in the runs, {ends[0]:g} and {ends[1]:g}. "
            f"If these name two kinds, fit with --categorical {factor.name}."
            for factor, ends, value in zip(
                self.front.factors, map(np.unique, runs.T), self.front.x[self.index], strict=True
            )
            if len(ends) == 2 and 1e-6 < (value - ends[0]) / np.ptp(ends) < 1 - 1e-6
        ]

    def _goal(self, name: str) -> str:
        goals = self.front.goals
        parts = []
        if name in goals.minimize:
            parts.append("minimize")
        if name in goals.maximize:
            parts.append("maximize")
        for label, values in (
            ("target", goals.targets),
            ("at least", goals.at_least),
            ("at most", goals.at_most),
        ):
            if name in values:
                parts.append(f"{label} {values[name]:.9g}")
        return ", ".join(parts) or "none"
