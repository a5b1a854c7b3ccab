"""The fits that an analysis rests on: each family that its rule admits, in each way of rounding."""

from collections.abc import Sequence
from functools import partial

from lifeboot.analysis import ranking as rank
from lifeboot.analysis.accelerated.plan import FAMILIES, Plan, fit_at_use
from lifeboot.analysis.observed import Model
from lifeboot.analysis.ranking import Candidate, Fitter
from lifeboot.analysis.rounding import rounding_of, versions, without_gap
from lifeboot.data import Reading
from lifeboot.families import Family, get_family
from lifeboot.fitting import Fit
from lifeboot.samples import Sample


class Selection:
    """Fits of the family that was `named`; or else by the default rule, or by the `best` of all.

    `noticed` is any rounding that matters. It becomes the `rounding` that is allowed for, unless
    it was not stated and the times are to be kept `as_recorded`.
    """

    def __init__(
        self,
        reading: Reading,
        named: tuple[Family | None, dict[str, float]] = (None, {}),
        plans: Sequence[Plan] = (),
        stated: tuple[float | None, str | None] = (None, None),
        *,
        best: bool = False,
        as_recorded: bool = False,
    ) -> None:
        self._reading, self._plans, (family, known) = reading, plans, named
        families = [family] if family else map(get_family, rank.FAMILIAR)
        trials = [partial(self._fit, family=each, known=known) for each in families]
        self.noticed = noticed = rounding_of(reading, *stated, trials)
        self.rounding = noticed if noticed and (noticed.given or not as_recorded) else None
        samples = versions(reading, self.rounding, trials) if self.rounding else [reading.sample]
        self.fitter, *self._others = (partial(self._fit, sample) for sample in samples)
        if family:
            self.tried = [Candidate(family.name, self.fitter(family, known), close=True)]
        else:
            names: Sequence[str] = list(rank.PLAUSIBLE if best else rank.REGULAR)
            if plans:
                names = [name for name in names if name in FAMILIES]
            elif not best:
                names = rank.contenders(samples[0], names)
            self.tried = rank.attempt(self.fitter, names)
            self.tried = rank.ranked(
                self.tried + (self.reserves() if best else []), familiar=not best
            )
        self._fits: dict[Candidate, list[Model]] = {}

    def fits(self, candidate: Candidate) -> list[Model]:
        """Return a family's fit in each way of rounding; none if it has no estimate."""
        if (own := candidate.fit) and candidate not in self._fits:
            others = (fitter(own.model_family, own.known) for fitter in self._others)
            self._fits[candidate] = [own, *others]
        return self._fits.get(candidate, [])

    def reserves(self) -> list[Candidate]:
        """Return the families with a threshold, or negative lives, that beat all those tried.

        Rounding can leave a gap above zero, so they must also win with that gap closed.
        """
        winners = [] if self._plans else rank.decisive_reserves(self.fitter, self.tried)
        if winners and (closed := without_gap(self._reading)) is not None:
            fitter: Fitter = partial(self._fit, closed)
            rivals = rank.attempt(fitter, (candidate.family for candidate in self.tried))
            again = {candidate.family for candidate in rank.decisive_reserves(fitter, rivals)}
            return [candidate for candidate in winners if candidate.family in again]
        return winners

    def _fit(self, sample: Sample, family: Family, known: dict) -> Model:
        if self._plans:
            return fit_at_use(self._plans, sample, family, known)
        return Fit(sample, family, known)
