"""Starting values for any family: the member whose centre and spread are those of the data."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from lifeboot.arrays import Array, Rows
from lifeboot.errors import DataError, Message
from lifeboot.families.numerical import from_line, to_line

if TYPE_CHECKING:
    from lifeboot.families.base import Family, Params

#: The first two lie a standard deviation from a normal mean; the rest show the shape.
_POINTS = np.array([0.16, 0.84, 0.01, 0.5, 0.99])
_STEP_LENGTHS = np.array([1, 0.5, 0.2, 0.05, 0.01])


def values_at(family: "Family", point: Array, known: "Params") -> dict[str, Array]:
    """Return the parameters at a point, whose last axis has a coordinate for each free one."""
    free = {name: bounds for name, bounds in family.bounds.items() if name not in known}
    values = dict(known)
    for (name, bounds), y in zip(free.items(), np.moveaxis(point, -1, 0), strict=True):
        values[name] = from_line(y if np.isfinite(bounds).any() else np.sinh(y), *bounds)
    return values


def ordinary_point(size: int) -> Array:
    """Return coordinates of moderate size, unequal because formulas often divide by a - b."""
    return 0.3 + 0.13 * np.arange(size)


def match_moments(
    family: "Family", times: Array, known: "Params", variant: int
) -> dict[str, Array]:
    """Do the work of `Family.starting_values`."""
    size = len(family.parameters) - len(known)
    if not size:
        return {}
    y = to_line(times, *family.data_range)
    centre, spread = y.mean(axis=1), y.std(axis=1)
    # Rounded, the rows of a large batch make only a few dozen distinct problems.
    log_spread = np.round(3 * np.log(np.where(spread > 0, spread, 1.0))) / 3
    step = np.exp(log_spread) / 3
    columns = [np.round(centre / step) * step, log_spread, *known.values()]
    problems, inverse = np.unique(
        np.column_stack(np.broadcast_arrays(*columns)), axis=0, return_inverse=True
    )
    given = dict(zip(known, problems[:, 2:].T, strict=True))

    def summary(point: Array, rows: Rows, count: int) -> Array:
        values = values_at(family, point, {name: value[rows] for name, value in given.items()})
        quantiles = family.ppf(_POINTS[:count, None, None], values)
        low, high, *rest = to_line(quantiles, *family.data_range)
        shape = ((other - low) / (high - low) for other in rest)
        return np.stack([(low + high) / 2, np.log((high - low) / 2), *shape], axis=-1)

    point = np.tile(ordinary_point(size), (len(problems), 1))
    if size > 1:
        _check_identifiable(family, point[0], {name: value[0] for name, value in given.items()})
        point += 1.5 * variant * (-1) ** np.arange(size)
        # First change the unit of time alone, lest a shape be sent far off to do a scale's work.
        shape = summary(point[None], slice(None), len(_POINTS))[0, :, 1:]
        point = _approach(summary, point, np.column_stack([problems[:, 0], shape]))
    values = values_at(family, _approach(summary, point, problems[:, :2]), given)
    return {name: value[inverse] for name, value in values.items() if name not in known}


def _approach(summary: Callable[[Array, Rows, int], Array], start: Array, goal: Array) -> Array:
    """Move each row until the first entries of its summary are near `goal`, or come no nearer."""
    point, rows = start.copy(), np.flatnonzero(np.isfinite(goal).all(axis=1))
    size, count, reach = start.shape[1], goal.shape[1], np.full(len(start), 2.0)
    unit = np.ones_like(goal)
    unit[:, 0] = np.exp(goal[:, 1])
    offsets = 1e-6 * np.eye(size + 1, size, -1)[:, None]

    def misses(points: Array) -> Array:
        return (summary(points, rows, count) - goal[rows]) / unit[rows]

    for _ in range(100):
        if not rows.size:
            break
        miss, *beside = np.nan_to_num(misses(point[rows] + offsets), posinf=0, neginf=0)
        jacobian = (np.array(beside) - miss).transpose(1, 2, 0) / 1e-6
        # Gauss-Newton, with a ridge that leaves alone the directions that make little difference.
        ridged = np.concatenate([jacobian, np.tile(0.03 * np.eye(size), (len(rows), 1, 1))], axis=1)
        inverse = np.linalg.pinv(ridged)[..., :count]
        full = -np.vecdot(inverse, miss[:, None])
        length = np.linalg.norm(full, axis=1)
        step = full * np.minimum(1, reach[rows] / length)[:, None]
        trials = point[rows] + _STEP_LENGTHS[:, None, None] * step
        # A trial is judged by the step that it leaves, which lets it follow a narrow valley.
        left = np.linalg.norm(np.vecdot(inverse, misses(trials)[..., None, :]), axis=-1)
        best = np.where(np.isnan(left), np.inf, left).argmin(axis=0), np.arange(len(rows))
        expected = miss + np.vecdot(jacobian, step[:, None])
        gain = np.linalg.norm(miss, axis=1) - np.linalg.norm(expected, axis=1)
        moved = (left[best] < length) & (gain > 0.03)
        point[rows[moved]] = trials[best][moved]
        reach[rows] = np.maximum(2.0, 2 * reach[rows] * _STEP_LENGTHS[best[0]])
        rows = rows[moved]
    return point


def _check_identifiable(family: "Family", point: Array, known: "Params") -> None:
    """Refuse free parameters that can change together and leave the distribution as it was."""
    times = family.ppf(np.linspace(0.002, 0.998, 25), values_at(family, point, known))
    steps = 1e-5 * np.array([1, -1])[:, None, None, None] * np.eye(len(point))[:, None]
    forward, backward = np.log(-family.logsf(times, values_at(family, point + steps, known)))
    slopes = forward - backward
    if not np.isfinite(slopes).all():
        return
    directions, strengths, _ = np.linalg.svd(slopes, full_matrices=False)
    if strengths[-1] < 1e-8 * strengths[0]:
        free = np.array([name for name in family.bounds if name not in known])
        names = free[np.abs(directions[:, -1]) > 1e-3].tolist()
        cause = (
            f"No data can identify {' and '.join(names)}: the {family.title} distribution is the "
            "same for different values. Give one a known value, or write it with fewer parameters."
        )
        raise DataError(Message(cause, kind="unidentifiable"))
