"""A stochastic present value, by the method asked for or the one that applies."""

import math
from functools import cached_property

import numpy as np

from lbp_xl.compiled.kept import kept
from lbp_xl.compiled.numerics import Floats
from lbp_xl.economy import estimates
from lbp_xl.economy.estimates import Estimate
from lbp_xl.economy.scenario_set import ScenarioSet
from lbp_xl.errors import NoAnswer, require
from lbp_xl.spv import exact, matching, simulation
from lbp_xl.spv.distribution import TOO_LARGE, Distribution, Sample, certain
from lbp_xl.spv.fits import fit
from lbp_xl.spv.model import Method, SpvModel
from lbp_xl.spv.moments import Moments, closed_form


class PresentValue:
    """Nothing is calculated until it is asked for.

    >>> from lbp_xl.economy.glide_path import ReturnsByYear
    >>> from lbp_xl.spv.model import Commitment
    >>> model = SpvModel(Commitment((100,) * 30), ReturnsByYear.constant(0.06, 0.10))
    >>> round(PresentValue(model).percentile(0.75).value)
    1743
    """

    def __init__(self, model: SpvModel) -> None:
        self.model = model
        self.cost, model = matching.split(model)  # of any matching bonds
        self.rest = model  # what is left to the portfolio
        self.method = model.method
        self.obstacle: str | None = None  # why not the exact method, to follow "because"
        if model.method is Method.EXACT:
            self.obstacle = (
                "the returns are scenarios that you supplied"
                if self._supplied
                else exact.obstacle(model)
            )
            self.method = Method.SIMULATION if self.obstacle else Method.EXACT
        elif model.method is not Method.SIMULATION:
            require(
                not self._supplied and self._one_way and model.commitment.net.min() >= 0,
                f'The SPV method "{model.method}" needs returns with a mean and a volatility, no '
                "year in which more is received than paid, and no contributions set against "
                'uncertain inflation. Use "exact", which simulates where it must.',
            )

    @property
    def seconds(self) -> float:
        """Roughly how long the distribution takes on a two-core machine."""
        years, paths = self.model.commitment.years, self.model.paths
        if self.method is not Method.SIMULATION:
            return 1e-4 * years
        return 1e-4 * years + 1e-8 * paths * (10 + years * (1 + self.model.uncertain_payments))

    @cached_property
    def distribution(self) -> Distribution:
        if self.method is Method.SIMULATION:
            return Sample(self._trials.needed)
        exactly = self.method is Method.EXACT
        rest = exact.exact(self.rest) if exactly else fit(self.method, closed_form(self.rest))
        return matching.Shifted(self.cost, rest) if self.cost else rest

    def percentiles(self, levels: list[float]) -> list[Estimate]:
        """Refuses a level that there are too few paths to measure."""
        found = self.distribution.percentiles(levels)
        for level, estimate in zip(levels, found, strict=True):
            if math.isnan(estimate.value):
                more = "Supply more scenarios" if self._supplied else "Raise Paths"
                raise NoAnswer(
                    f"{self.model.paths:,} paths cannot measure a probability of {100 * level:g}%: "
                    f"the answer would rest on the one most extreme path. {more}."
                )
        return found

    def percentile(self, level: float) -> Estimate:
        return self.percentiles([level])[0]

    @property
    def has_closed_form(self) -> bool:
        """Is it the plain sum of the discounted flows on every path, with returns under a law?"""
        return not self._supplied and (self.rest.commitment.borrowing or not self.may_borrow)

    @property
    def may_borrow(self) -> bool:
        """Can a net receipt follow a net payment?"""
        flows = np.append(self.cost, self.rest.commitment.net)
        signs = np.sign(flows[flows != 0])
        return not (self._one_way and bool(np.all(np.diff(signs) >= 0)))

    @cached_property
    def mean(self) -> Estimate:
        if self.has_closed_form:
            return certain(self._closed_form.mean)
        totals, needed = self._trials
        return self._mean_of(needed, totals, "mean")

    @cached_property
    def deviation(self) -> Estimate:
        """Over a scenario set, that of the scenarios themselves, as STDEV.P gives it."""
        if self.has_closed_form:
            return certain(self._closed_form.deviation)
        totals, needed = ((each - each.mean()) ** 2 for each in self._trials)
        variance = self._mean_of(needed, totals, "variance")
        deviation = math.sqrt(max(variance.value, 0.0))
        error = variance.standard_error / (2 * deviation) if deviation else 0.0
        return Estimate.normal(deviation, error)

    @property
    def moments(self) -> Moments | None:
        """The closed forms, where they hold."""
        return self._closed_form if self.has_closed_form else None

    @property
    def method_in_words(self) -> str:
        if self.method is Method.EXACT:
            return "Calculated by recursion on a grid, with no sampling error."
        if self.method is not Method.SIMULATION:
            return f"Approximated by the {self.method} fit to the exact moments."
        if self._supplied:
            return f"Counted over the {self.model.paths:,} scenarios supplied, as equally likely."
        why = f", because {self.obstacle}" if self.obstacle else ""
        return f"Simulated on {self.model.paths:,} paths{why}."

    @property
    def _supplied(self) -> bool:
        return isinstance(self.model.returns, ScenarioSet)

    @property
    def _one_way(self) -> bool:
        """Has each year's net flow the same sign on every path?"""
        return not (self.model.uncertain_payments and any(self.rest.commitment.contributions))

    @cached_property
    def _closed_form(self) -> Moments:
        return closed_form(self.rest).plus(self.cost)

    @cached_property
    def _trials(self) -> simulation.Trials:
        trials = simulation.simulate(self.rest)
        if self.cost:  # it is paid today, so only a loan could set later receipts against it
            least = -math.inf if self.rest.commitment.borrowing else 0.0
            needed = self.cost + np.maximum(trials.needed, least)
            trials = simulation.Trials(self.cost + trials.totals, needed)
        require(all(np.all(np.abs(each) < 1e70) for each in trials), TOO_LARGE)
        return trials

    def _mean_of(self, sample: Floats, control: Floats, moment: str) -> Estimate:
        """The plain sum has known moments, so only the difference from it need be sampled."""
        direct = estimates.mean(sample)
        if self._supplied:
            return direct
        extra = estimates.mean(sample - control)
        known: float = getattr(self._closed_form, moment)
        if extra.standard_error < direct.standard_error and math.isfinite(known):
            return Estimate.normal(known + extra.value, extra.standard_error)
        return direct


@kept(4)
def present_value(model: SpvModel) -> PresentValue:
    """Kept, so that the cells of a sheet share one calculation."""
    return PresentValue(model)
