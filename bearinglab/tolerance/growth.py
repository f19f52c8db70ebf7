"""Boxes that grow on a grid of values, in an order that is fixed beforehand.

A higher ceiling only lets the growth go on for longer, so its box holds the box of any lower one.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
# The first and last index along each axis.
Box = tuple[tuple[int, int], ...]
# The width that a single node counts as.
_SEED = 0.1


@dataclass(frozen=True)
class BoxGrowth:
    """Each box, one node larger than the one before, and the largest of `values` within it."""

    values: Array
    boxes: tuple[Box, ...]
    levels: Array

    def last(self, ceiling: float) -> Box:
        """The last box within a ceiling, or else the first of all."""
        return self.boxes[max(int(np.searchsorted(self.levels, ceiling, side="right")) - 1, 0)]

    def under(self, ceiling: float) -> Array | None:
        """The last box within a ceiling, as fractional indices. None if the first is above it."""
        count = int(np.searchsorted(self.levels, ceiling, side="right"))
        if not count:
            return None
        box = self.boxes[count - 1]
        ends = np.array(box, dtype=float)
        if count < len(self.boxes):
            step = np.array(self.boxes[count]) - ends
            axis, side = np.argwhere(step)[0]
            face = largest_on_face(self.values, box, axis, box[axis][side])
            ends += step * (ceiling - face) / (self.levels[count] - face)
        return ends


def grow(
    values: Array,
    start: Box,
    scales: Sequence[Array],
    weights: Sequence[float],
    ceiling: float,
    first: Sequence[Box] = (),
) -> BoxGrowth:
    """From `start` to the whole grid, always by the side that raises the level least for what it gains.

    The gain is in the product of the widths, each read on its scale and raised to its weight. Sides that stay
    under `ceiling` go before all others, and among them those within the boxes `first`.
    """
    boxes, levels = [start], [largest_in(values, start)]
    while True:
        box, level, steps = boxes[-1], levels[-1], []
        for axis, ((low, high), scale) in enumerate(zip(box, scales, strict=True)):
            for ends, node in (((low - 1, high), low - 1), ((low, high + 1), high + 1)):
                if 0 <= node < len(scale):
                    raised = max(largest_on_face(values, box, axis, node), level)
                    ratio = (_SEED + scale[ends[1]] - scale[ends[0]]) / (_SEED + scale[high] - scale[low])
                    gain = max(weights[axis] * np.log(ratio), 1e-15)
                    outside = sum(not each[axis][0] <= node <= each[axis][1] for each in first)
                    wider = (*box[:axis], ends, *box[axis + 1 :])
                    steps.append((raised > ceiling, outside, (raised - level) / gain, -gain, raised, wider))
        if not steps:
            return BoxGrowth(values, tuple(boxes), np.array(levels))
        *_, raised, wider = min(steps)
        boxes.append(wider)
        levels.append(raised)


def largest_in(values: Array, box: Box) -> float:
    return float(values[tuple(slice(low, high + 1) for low, high in box)].max())


def largest_on_face(values: Array, box: Box, axis: int, node: int) -> float:
    return largest_in(values, (*box[:axis], (node, node), *box[axis + 1 :]))
