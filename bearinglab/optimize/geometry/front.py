"""From a population to the optimum of every count, to the front between two objectives, and to its knee."""

import numpy as np

from bearinglab.optimize.geometry.polish import INSIDE, most_inside, polish
from bearinglab.optimize.geometry.space import Array, GeometrySpace

# Film thicknesses at which the front is traced, besides the corners where the count changes.
_LEVELS = 40


def feasible_counts(space: GeometrySpace, population: Array | None = None) -> list[Array]:
    """For each count that is feasible, the designs known to be so."""
    low, high = space.bounds()
    groups = []
    for count in range(int(low[0]), int(high[0]) + 1):
        low[0] = high[0] = count
        design, slack = most_inside(space, low, high)
        known = [design] if slack >= INSIDE else []
        if population is not None:
            known.extend(population[population[:, 0] == count])
        if known:
            groups.append(np.array(known))
    return groups


def best_of(space: GeometrySpace, known: Array, objective: str) -> Array:
    """The optimum of one count, polished from the first and from the best of its `known` designs."""
    starts = known[sorted({0, int(space.merit(objective, known).argmax())})]
    polished = [design for start in starts if (design := polish(space, start, objective)) is not None]
    designs = np.array([*polished, *starts])
    return designs[space.merit(objective, designs).argmax()]


def trace_front(space: GeometrySpace, groups: list[Array], strongest: Array) -> Array:
    """The designs that trade capacity against film, given each count's design of greatest capacity."""
    # Often one corner is best in both, and rounding must not rank it above the thickest film.
    pairs = zip(strongest, groups, strict=True)
    thickest = np.array([best_of(space, np.vstack([corner, known]), "film") for corner, known in pairs])
    capacity, own_film = space.merit("capacity", strongest), space.merit("film", strongest)
    most_film = np.maximum(space.merit("film", thickest), own_film)

    def strongest_with(film: float) -> Array:
        best, best_capacity = thickest[most_film.argmax()], 0.0
        for count in np.argsort(-capacity):
            if capacity[count] <= best_capacity:
                break
            if most_film[count] < film:
                continue
            enough = own_film[count] >= film
            design = strongest[count] if enough else polish(space, thickest[count], "capacity", film)
            if design is not None and (reached := space.merit("capacity", design)) > best_capacity:
                best, best_capacity = design, float(reached)
        return best

    first, last = own_film[capacity.argmax()], most_film.max()
    levels = {*np.linspace(first, last * (1 - 1e-7), _LEVELS), *own_film[own_film >= first]}
    return non_dominated(space, np.array([strongest_with(film) for film in sorted(levels)]))


def non_dominated(space: GeometrySpace, designs: Array) -> Array:
    """The designs that no other beats in both objectives, from the greatest capacity down, without twins."""
    designs = designs[np.argsort(-space.merit("capacity", designs), kind="stable")]
    parts = space.parts(designs)
    films = np.column_stack([space.merit("film", designs), space.least_film(parts)])
    capacity = space.capacity(parts)
    kept = [0]
    for row in range(1, len(designs)):
        # The nominal figures are the ones shown, so they too must trade against each other.
        if (films[row] > films[kept[-1]] * (1 + 1e-5)).all() and capacity[row] < capacity[kept[-1]]:
            kept.append(row)
    return designs[kept]


def knee(merits: Array) -> int:
    """The row that stands furthest above the line between the ends of a front; the first if none does."""
    if len(merits) < 3:
        return 0
    height = ((merits - merits.min(axis=0)) / np.ptp(merits, axis=0)).sum(axis=1)
    return int(height.argmax())
