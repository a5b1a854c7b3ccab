"""Resamples as weights, so that a study can resample many means by one matrix product."""

import numpy as np

from lifeboot.samples import Counts


def times_drawn(picks: Counts) -> Counts:
    """Count how often each unit (a row) is in each column of `picks`, which is overwritten."""
    picks *= picks.shape[1]
    picks += np.arange(picks.shape[1])
    return np.bincount(picks.ravel("K"), minlength=picks.size).reshape(picks.shape)
