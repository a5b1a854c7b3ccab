"""The iterations by which Abuhassan (2007) fits the Weibull and Rayleigh laws.

They are here to be studied. `lifeboot.fit` solves the same equations with safeguards.
"""

from typing import NamedTuple

import numpy as np

from lifeboot.arrays import Array
from lifeboot.studies.abuhassan2007.intervals import rayleigh_information

#: Both of the appendix's programs stop after this many steps, converged or not.
STEPS = 100


def robust_start(y: Array) -> tuple[Array, Array]:
    """Return the Weibull φ and λ that match the median and median deviation of the logs."""
    logs = np.log(y)
    median = np.median(logs, axis=-1)
    phi = 0.767049 / np.median(np.abs(logs - median[..., None]), axis=-1)
    return phi, np.exp(phi * median) / np.log(2)


def weibull_iteration(y: Array, *, robust_lambda: bool, steps: int = STEPS) -> tuple[Array, Array]:
    """Return φ and λ for each row after the fixed-point iteration.

    The text works λ out from φ at every step. The appendix takes its first step with the
    `robust_lambda`, and so may jump to a negative φ, from which it does not return.
    """
    logs = np.log(y)
    centre = logs.mean(axis=1)
    with np.errstate(all="ignore"):
        phi, lam = robust_start(y)
        if robust_lambda:
            phi = 1 / ((np.exp(phi[:, None] * logs) * logs).mean(axis=1) / lam - centre)
        moving, centred = np.arange(len(y)), logs - centre[:, None]
        for _ in range(steps - robust_lambda):
            powers = np.exp(phi[moving, None] * centred)
            previous, phi[moving] = phi[moving], powers.sum(axis=1) / np.vecdot(powers, centred)
            # Rows that have settled would stay where they are.
            going = np.abs(phi[moving] / previous - 1) > 1e-6
            if not going.all():
                moving, centred = moving[going], centred[going]
        return phi, np.exp(phi[:, None] * logs).mean(axis=1)


class RayleighIterate(NamedTuple):
    """Where Newton's method stopped, and the determinant that its last step used."""

    mu: Array
    sigma: Array
    determinant: Array


def rayleigh_iteration(
    y: Array, *, version: str, true_sigma: float = np.inf, steps: int = STEPS
) -> RayleighIterate:
    """Run Newton's method on each row, in one of three versions.

    "text" has the start and the sign that the text prints; "sign" corrects the sign alone.
    "appendix" has that program's start and its guards, one of which consults the `true_sigma`.
    """
    n, least = y.shape[1], y.min(axis=1)
    mu = y.mean(axis=1) - 1.253314 * np.sqrt(y.var(axis=1, ddof=1) / 0.429204)
    mu = np.minimum(mu, (2 if version == "appendix" else 1) * least - mu)
    sigma = np.sqrt(((y - mu[:, None]) ** 2).mean(axis=1) / 2)
    determinant, moving = np.empty(len(y)), np.arange(len(y))
    with np.errstate(all="ignore"):
        for _ in range(steps):
            m, s, d = mu[moving], sigma[moving], y[moving] - mu[moving, None]
            sign = -1 if version == "text" else 1
            score_mu = sign * d.sum(axis=1) / s**2 - (1 / d).sum(axis=1)
            score_sigma = np.vecdot(d, d) / s**3 - 2 * n / s
            first, mixed, second = rayleigh_information(y[moving], m, s)
            determinant[moving] = first * second - mixed**2
            new_mu = m + (second * score_mu - mixed * score_sigma) / determinant[moving]
            new_sigma = s + (first * score_sigma - mixed * score_mu) / determinant[moving]
            if version == "appendix":
                new_mu = np.minimum(new_mu, 2 * least[moving] - new_mu)
                new_mu = np.where(new_mu < least[moving] / 100, least[moving] - 0.01, new_mu)
                new_sigma = np.where((new_sigma < 0) | (new_sigma > 10 * true_sigma), s, new_sigma)
            mu[moving], sigma[moving] = new_mu, new_sigma
            moving = moving[np.abs(new_mu - m) + np.abs(new_sigma - s) > 1e-9 * np.abs(s)]
            if not moving.size:
                break
    if version != "appendix":
        mu = np.minimum(mu, 2 * least - mu)
        sigma = np.sqrt(((y - mu[:, None]) ** 2).mean(axis=1) / 2)
    return RayleighIterate(mu, sigma, determinant)
