"""Print the tail errors just beyond the sizes at which the default method gives way to r*."""

import numpy as np

import lifeboot as lb

REPLICATIONS = 20_000
#: Time-ended tests: the family, whether its shape is known, the units, and the expected failures.
DESIGNS = {
    "One unknown, over 100 failures": [
        ("weibull", True, 150, 120),
        ("weibull", True, 1_000, 120),
        ("lognormal", True, 1_000, 120),
    ],
    "One unknown, over half the units failed": [
        ("lognormal", True, 6, 4),
        ("lognormal", True, 12, 8),
        ("loglogistic", True, 12, 8),
        ("loglogistic", True, 40, 24),
    ],
    "Few failures, among too many observations for skovgaard": [
        ("weibull", False, 300_000, 5),
        ("weibull", False, 300_000, 9),
        ("lognormal", False, 300_000, 5),
        ("lognormal", False, 300_000, 9),
    ],
}


def draw(life: lb.Distribution, n: int, expected: int, rng: np.random.Generator) -> lb.Censored:
    """Draw tests that end at a set time, with the survivors of each as one count."""
    failures = rng.binomial(n, expected / n, (REPLICATIONS, 1))
    places = np.arange(failures.max() + 1)
    failed = places < failures
    times = life.ppf(expected / n * np.where(failed, 1 - rng.random(failed.shape), 1))
    return lb.Censored(times, failed, counts=failed + (n - failures) * (places == failures))


def main() -> None:
    """Print each design's errors, for the life by which half of its failures are expected."""
    rng = np.random.default_rng(0)
    for case, designs in DESIGNS.items():
        print(case)
        for family, known, n, expected in designs:
            life, proportion = lb.distribution(family, shape=1.5), expected / n / 2
            fitted = lb.fit(draw(life, n, expected, rng), family, **{"shape": 1.5} if known else {})
            # A count is one observation, so the method that rows of units would get is named.
            limits = fitted.interval("quantile", None if known else "modified", at=proportion)
            given, truth = REPLICATIONS - limits.failures, life.ppf(proportion)
            lower, upper = np.sum(limits.low > truth) / given, np.sum(limits.high < truth) / given
            print(f"  {family}, {expected} of {n:,}: {lower:.3f}/{upper:.3f} ({limits.method})")


if __name__ == "__main__":
    main()
