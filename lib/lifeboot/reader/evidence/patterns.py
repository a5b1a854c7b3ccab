"""Patterns in the cells that betray a column's meaning, whatever its header."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from lifeboot.arrays import Array, Mask
from lifeboot.reader.records import Records

#: Two unrelated columns keep their order in every row less often than this, or it is no accident.
CHANCE = 1e-3


def in_order(low: Array, high: Array) -> float:
    """Return the proportion of rows in which `low` does not exceed `high`, of those with both."""
    both = ~np.isnan(low + high)
    return float(np.mean(low[both] <= high[both])) if both.any() else 1.0


def always_below(low: Array, high: Array, chance: float = CHANCE) -> bool:
    """Tell whether `low` never exceeds `high`, though their ranges overlap too far for chance."""
    both = ~np.isnan(low + high)
    low, high = low[both], high[both]
    if (low > high).any() or (low == high).all():
        return False
    # Deal the highs out at random, to the largest low first.
    dealt = np.arange(len(low))
    enough = len(high) - np.searchsorted(np.sort(high), np.sort(low)[::-1])
    return bool(np.log((enough - dealt) / (len(low) - dealt)).sum() < np.log(chance))


def on_one_scale(first: Array, second: Array) -> bool:
    """Tell whether the typical positive values of two columns are within a factor of five."""
    first, second = first[first > 0], second[second > 0]
    return bool(first.size and second.size and 0.2 < np.median(first) / np.median(second) < 5)


def keeps_step(values: Array, lives: Array) -> bool:
    """Tell whether `values` are a steady fraction of the lives, as another measure of use is.

    The fractions for entry ages vary widely, or else press against 1 without reaching it.
    """
    ratios = values / np.where(lives > 0, lives, 1)
    spread = np.nanstd(ratios)
    room = 0.15 if np.mean(ratios == 1) > 0.5 else np.clip(1 - np.nanmax(ratios), 0.02, 0.15)
    return bool(spread <= room)


def rises_with(values: Array, lives: Array) -> bool:
    """Tell whether two columns rise together, by more than two standard errors."""
    both = ~np.isnan(values + lives)
    if both.sum() < 6 or not (np.ptp(values[both]) and np.ptp(lives[both])):
        return False
    ranks = [np.searchsorted(np.sort(column), column) for column in (values[both], lives[both])]
    correlation = np.asarray(np.corrcoef(np.array(ranks)))[0, 1]
    return bool(correlation > max(0.4, 2 / math.sqrt(both.sum() - 1)))


def value_at_the_end(cells: list[Any], lives: Array) -> Any:
    """Return a value that marks several units with the longest time, and no earlier unit."""
    last = np.flatnonzero(lives == lives.max())
    value, count = Counter(cells[at] for at in last).most_common(1)[0]
    if count != cells.count(value) or count == len(cells):
        return None
    # A test that stops at a failure leaves that failure tied with the survivors.
    chance = math.comb(len(last), min(count, 9)) / math.comb(len(cells), min(count, 9))
    return value if count == len(last) > 2 or (count > 1 and chance < 0.05) else None


def value_at_few_times(cells: list[str], lives: Array) -> str | None:
    """Return a value whose units share a few times, where nearly all the others have their own.

    Units are taken off test in batches, but fail one by one.
    """
    labels = np.array(cells, dtype=object)
    for value, count in Counter(cells).items():
        own, others = lives[labels == value], lives[labels != value]
        batched = count > 4 and 2.5 * len(np.unique(own)) <= count
        if batched and len(others) > 4 and len(np.unique(others)) >= 0.9 * len(others):
            return value
    return None


def crowds_survivors(values: Array, survived: Mask) -> bool:
    """Tell whether numbers are small (or empty) beside failures, and large beside survivors.

    A test seldom has more than five failures at one time, but leaves all its survivors together.
    """
    failed, sound = np.nan_to_num(values[~survived]), np.nan_to_num(values[survived])
    small = failed.size > 2 and np.median(failed) <= 5 and failed.min() <= 1
    return bool(
        small and sound.sum() > 2 * failed.sum() and sound.max() >= 5 * max(2, failed.max())
    )


def is_tally(records: Records, least: int) -> bool:
    """Tell whether times are listed as counts are: in order for each status, perhaps in groups."""
    lives, survived = records.times, records.survived
    steps = [np.diff(lives[chosen]) for chosen in (survived, ~survived)]
    if all((step > 0).all() or (step < 0).all() for step in steps):
        return len(lives) >= least or bool(survived.all())
    # Each group starts the same list again.
    groups = 1 + (steps[1] <= 0).sum()
    return 1 < groups <= len(lives) / 3 and groups * len(np.unique(lives)) <= 1.2 * len(lives)


def is_schedule(records: Records) -> bool:
    """Tell whether times are those of inspections: single units at such times would be tied."""
    lives = records.times
    ticks = np.round(np.unique(lives[np.abs(lives) < 1e12]) * 1000).astype(np.int64)
    step = np.gcd.reduce(np.diff(ticks))
    chained = np.mean(records.low[1:] == records.high[:-1]) > 0.5 if len(lives) > 1 else False
    on_grid = step and ticks[-1] - ticks[0] < 4 * step * len(lives)
    return bool(chained or on_grid or 2 * len(ticks) <= len(lives))


def is_list(values: Array) -> bool:
    """Tell whether a column is filled from the top, with any gaps at its foot."""
    return not (np.diff(np.isnan(values).astype(int)) < 0).any()


def groups(labels: Iterable[Hashable]) -> list[list[int]]:
    """Return the places of the rows that share each label."""
    places = defaultdict(list)
    for at, label in enumerate(labels):
        places[label].append(at)
    return list(places.values())


def rises_within(labels: list[str], lives: Array) -> bool:
    """Tell whether the times increase from row to row among those with each label."""
    return not any((np.diff(lives[rows]) <= 0).any() for rows in groups(labels))


def are_histories(labels: list[str], records: Records) -> bool:
    """Tell whether the rows with each label follow one unit through time.

    Each row then starts where another ended, or the unit's one censored time is its last.
    """
    starts, lives, survived = records.entry, records.times, records.survived
    several = [sorted(rows, key=lives.__getitem__) for rows in groups(labels) if len(rows) > 1]
    if starts is not None and len(several) > 1:
        chained = [np.array_equal(starts[rows[1:]], lives[rows[:-1]]) for rows in several]
        if np.mean(chained) >= 0.9:
            return True
    closed = [
        survived[rows].sum() == 1 and lives[rows][survived[rows]][0] == lives[rows[-1]]
        for rows in several
    ]
    return len(several) > 3 and bool(np.mean(closed) >= 0.9)
