"""The iterations by which Abuhassan (2007) fits the Weibull and Rayleigh distributions.

They are here to be studied. `lifeboot.fit` solves the same equations with safeguards.
"""

from typing import NamedTuple

import numpy as np

from lifeboot.arrays import Array
from lifeboot.studies.abuhassan2007.intervals import rayleigh_information
from lifeboot.studies.angus1988.estimators import median

#: Both of the appendix's programs stop after this many steps, converged or not.
STEPS = 100


def robust_start(y: Array) -> tuple[Array, Array]:
    """Return the Weibull φ and λ that match the median and median deviation of the logs."""
    logs = np.log(y)
    middle = median(logs, -1)
    phi = 0.767049 / median(np.abs(logs - middle[..., None]), -1)
    return phi, np.exp(phi * middle) / np.log(2)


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
        last_step = np.full(len(y), np.nan)
        for _ in range(steps - robust_lambda):
            powers = np.exp(phi[moving, None] * centred)
            previous, phi[moving] = phi[moving], powers.sum(axis=1) / np.vecdot(powers, centred)
            # Small steps that shrink by a steady ratio are a geometric series, which we sum.
            step = phi[moving] - previous
            ratio, last_step = step / last_step, step
            settled = (np.abs(step / previous) < 1e-3) & (np.abs(ratio) < 0.85)
            phi[moving[settled]] += (step * ratio / (1 - ratio))[settled]
            going = ~settled & (np.abs(step / previous) > 1e-6)
            if not going.all():
                moving, centred, last_step = moving[going], centred[going], step[going]
            if not moving.size:
                break
        return phi, np.exp(phi[:, None] * logs).mean(axis=1)


class RayleighIterate(NamedTuple):
    """Where Newton's method stopped, and the determinant that its last step used."""

    mu: Array
    sigma: Array
    determinant: Array


def rayleigh_start(y: Array, *, reflected: bool) -> tuple[Array, Array]:
    """Return μ and σ from the moment estimate of μ, moved below the sample's minimum.

    The appendix takes it `reflected` in the minimum; the text subtracts it from the minimum.
    """
    mu = y.mean(axis=1) - 1.253314 * np.sqrt(y.var(axis=1, ddof=1) / 0.429204)
    mu = np.minimum(mu, (2 if reflected else 1) * y.min(axis=1) - mu)
    return mu, np.sqrt(((y - mu[:, None]) ** 2).mean(axis=1) / 2)


def rayleigh_step(y: Array, mu: Array, sigma: Array, sign: int = 1) -> RayleighIterate:
    """Take one unguarded Newton step. The text prints the score for μ with a `sign` of -1."""
    d, n = y - mu[:, None], y.shape[1]
    score_mu = sign * d.sum(axis=1) / sigma**2 - (1 / d).sum(axis=1)
    score_sigma = np.vecdot(d, d) / sigma**3 - 2 * n / sigma
    first, mixed, second = rayleigh_information(y, mu, sigma)
    determinant = first * second - mixed**2
    return RayleighIterate(
        mu + (second * score_mu - mixed * score_sigma) / determinant,
        sigma + (first * score_sigma - mixed * score_mu) / determinant,
        determinant,
    )


def rayleigh_iteration(
    y: Array, *, version: str, true_sigma: float = np.inf, steps: int = STEPS
) -> RayleighIterate:
    """Run Newton's method on each row, in one of three versions.

    "text" has the start and the sign that the text prints; "sign" corrects the sign alone.
    "appendix" has that program's start and its guards, one of which consults the `true_sigma`.
    """
    least, sign = y.min(axis=1), -1 if version == "text" else 1
    mu, sigma = rayleigh_start(y, reflected=version == "appendix")
    determinant, moving = np.empty(len(y)), np.arange(len(y))
    with np.errstate(all="ignore"):
        for _ in range(steps):
            m, s = mu[moving], sigma[moving]
            new_mu, new_sigma, determinant[moving] = rayleigh_step(y[moving], m, s, sign)
            if version == "appendix":
                new_mu = np.minimum(new_mu, 2 * least[moving] - new_mu)
                new_mu = np.where(new_mu < least[moving] / 100, least[moving] - 0.01, new_mu)
                new_sigma = np.where((new_sigma < 0) | (new_sigma > 10 * true_sigma), s, new_sigma)
            mu[moving], sigma[moving] = new_mu, new_sigma
            moving = moving[np.abs(new_mu - m) + np.abs(new_sigma - s) > 1e-7 * np.abs(s)]
            if not moving.size:
                break
    if version != "appendix":
        mu = np.minimum(mu, 2 * least - mu)
        sigma = np.sqrt(((y - mu[:, None]) ** 2).mean(axis=1) / 2)
    return RayleighIterate(mu, sigma, determinant)
