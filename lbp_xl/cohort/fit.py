"""Fitting the Lee-Carter model to experience, with b summing to 1 and k to 0.

By singular values: least squares on ln m (Lee and Carter 1992). By Poisson likelihood: deaths are
Poisson with mean exposure times m (Brouhns, Denuit and Vermunt 2002).
"""

import math
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from lbp_xl.cohort.experience import Experience
from lbp_xl.cohort.lee_carter import LeeCarter
from lbp_xl.compiled.numerics import Floats, Integers
from lbp_xl.errors import NoAnswer, require

_LEAST_YEARS = 5
_MOST_ROUNDS = 2000
_SETTLED = 1e-10  # the largest change in any fitted ln m over one round
_EXACT = 1e-6  # residuals or steps that vary by less are rounding
Parameters = tuple[Floats, Floats, Floats]


class Method(StrEnum):
    SVD = "svd"
    SVD_TO_DEATHS = "svd to deaths"  # then k is refitted to each year's total deaths
    POISSON = "poisson"


@dataclass(frozen=True, eq=False)
class Fit:
    """`a` and `b` are by the ages of `experience`, which are those that could be fitted."""

    experience: Experience
    method: Method
    a: Floats
    b: Floats
    k: Floats

    @property
    def model(self) -> LeeCarter:
        """An open age group is left out: its rate belongs to no one age."""
        steps, seen = np.diff(self.k), self.experience
        closed = slice(-1 if seen.open_ended else None)
        volatility = float(steps.std(ddof=1))
        last = seen.rates[closed, -1]
        return LeeCarter(
            ages=tuple(seen.ages[closed].tolist()),
            a=tuple(self.a[closed].tolist()),
            b=tuple(self.b[closed].tolist()),
            year=int(seen.years[-1]),
            k=float(self.k[-1]),
            drift=float(steps.mean()),
            volatility=volatility,
            drift_error=volatility / math.sqrt(len(steps)),
            actual=tuple(np.where(np.isfinite(last), last, 0.0).tolist()),
        )

    @property
    def residuals(self) -> Floats:
        """Observed less fitted ln m; NaN where there were no deaths to observe."""
        residuals: Floats = _logs(self.experience.rates) - _fitted((self.a, self.b, self.k))
        return residuals

    @property
    def noise_correlations(self) -> Floats:
        """By age, between a year's residual and its step in k. NaN where either never varies."""
        residuals = self.residuals[:, 1:]
        steps = np.where(np.isnan(residuals), np.nan, np.diff(self.k))
        x, y = (each - np.nanmean(each, axis=1, keepdims=True) for each in (residuals, steps))
        spreads = [np.sqrt(np.nansum(each**2, axis=1)) for each in (x, y)]
        scale = np.where(np.minimum(*spreads) > _EXACT, spreads[0] * spreads[1], np.nan)
        correlations: Floats = np.nansum(x * y, axis=1) / scale
        return correlations

    @property
    def explained(self) -> float:
        """The share of the variance of ln m over time that the model accounts for."""
        logs = _logs(self.experience.rates)
        total = np.nansum((logs - np.nanmean(logs, axis=1, keepdims=True)) ** 2)
        return float(1 - np.nansum(self.residuals**2) / total)


def fit(experience: Experience, method: Method) -> Fit:
    """Cells with no exposure carry no weight; by singular values, nor do those with no deaths."""
    method, seen = Method(method), _usable(experience)
    return _from(_least_squares(_logs(seen.rates)), seen, method)


def refit(first: Fit, experience: Experience) -> Fit:
    """To other rates at the same ages and years."""
    near = first.method is Method.POISSON
    start = (first.a, first.b, first.k) if near else _least_squares(_logs(experience.rates))
    return _from(start, experience, first.method)


def _from(parameters: Parameters, seen: Experience, method: Method) -> Fit:
    if method is not Method.SVD:
        if seen.exposures is None:
            raise NoAnswer(f'The fit method "{method}" needs exposures. Give them, or use "svd".')
        known = np.isfinite(seen.rates) & (seen.exposures > 0)
        exposures = np.where(known, seen.exposures, 0.0)
        deaths = np.where(known, seen.rates, 0.0) * exposures
        refine = _poisson if method is Method.POISSON else _match_deaths
        with np.errstate(all="ignore"):  # a fit that runs away ends in NoAnswer
            parameters = refine(_normalised(parameters), deaths, exposures)
    return Fit(seen, method, *_normalised(parameters))


def correlation(one: Fit, other: Fit) -> float:
    """Of the yearly steps in k."""
    first, second = (np.diff(each.k) - np.diff(each.k).mean() for each in (one, other))
    scale = math.sqrt((first**2).sum() * (second**2).sum())
    return min(max(float((first * second).sum()) / scale, -1.0), 1.0) if scale else 1.0


def _logs(rates: Floats) -> Floats:
    logs: Floats = np.log(np.where((rates > 0) & (rates < math.inf), rates, np.nan))
    return logs


def _usable(experience: Experience) -> Experience:
    """Without the oldest ages, if they have deaths in too few years to show a trend."""
    ages, years = experience.ages, experience.years
    require(
        len(years) >= _LEAST_YEARS,
        f"A fit needs at least {_LEAST_YEARS} years of data; found {len(years)}.",
    )
    jumps: Integers = np.flatnonzero(np.diff(years) != 1)
    if len(jumps):
        before, after = years[jumps[0] : jumps[0] + 2]
        raise NoAnswer(f"The years jump from {before} to {after}; a fit needs every year.")
    observed = ~np.isnan(_logs(experience.rates))
    enough = observed.sum(axis=1) >= max(_LEAST_YEARS, len(years) // 4)
    kept = len(ages) if enough.all() else int(enough.argmin())
    require(
        kept == len(ages) or ages[kept] >= 90 or not enough[kept:].any(),
        f"Age {ages[min(kept, len(ages) - 1)]} has deaths in too few years to be fitted. Use "
        "wider age groups, or a narrower range of ages.",
    )
    require(kept >= 3, f"A fit needs at least 3 ages with deaths in most years; found {kept}.")
    filled = observed[:kept].any(axis=0)
    require(filled.all(), f"The data hold no deaths for {years[filled.argmin()]}.")
    return experience.between((ages[0], ages[kept - 1]), (years[0], years[-1]))


def _fitted(parameters: Parameters) -> Floats:
    a, b, k = parameters
    return a[:, None] + b[:, None] * k


def _normalised(parameters: Parameters) -> Parameters:
    a, b, k = parameters
    if not abs(b.sum()) > 1e-6 * np.abs(b).sum():
        raise NoAnswer("The rates share no trend over the years, so the model cannot be fitted.")
    return a + b * k.mean(), b / b.sum(), (k - k.mean()) * b.sum()


def _least_squares(logs: Floats) -> Parameters:
    """The first singular vectors; where cells are missing, refined by alternating regressions."""
    known = ~np.isnan(logs)
    a = np.nanmean(logs, axis=1)
    left, values, right = np.linalg.svd(np.where(known, logs - a[:, None], 0), full_matrices=False)
    if values[0] < 1e-9:
        raise NoAnswer("The rates are the same in every year, so there is no trend to fit.")
    parameters = a, left[:, 0], values[0] * right[0]
    if known.all():
        return parameters
    weights, logs = known.astype(np.float64), np.nan_to_num(logs)
    with np.errstate(all="ignore"):
        for _ in range(_MOST_ROUNDS):
            before = _fitted(parameters)
            parameters = _step_ages(parameters, weights * (logs - before), weights)
            parameters = _step_years(parameters, weights * (logs - _fitted(parameters)), weights)
            if np.abs(_fitted(parameters) - before).max() < _SETTLED:
                return parameters
    raise _unsettled()


def _poisson(parameters: Parameters, deaths: Floats, exposures: Floats) -> Parameters:
    for _ in range(_MOST_ROUNDS):
        before = _fitted(parameters)
        for step in (_step_ages, _step_years):
            expected = exposures * np.exp(_fitted(parameters))
            parameters = step(parameters, deaths - expected, expected)
        if np.abs(_fitted(parameters) - before).max() < _SETTLED:
            return parameters
    raise _unsettled()


def _step_ages(parameters: Parameters, score: Floats, weights: Floats) -> Parameters:
    """Newton's step for each age's a and b, given the slope and curvature in each cell's ln m."""
    a, b, k = parameters
    centre = (weights * k).sum(axis=1) / weights.sum(axis=1)
    offsets = k - centre[:, None]
    level = score.sum(axis=1) / weights.sum(axis=1)
    slope = (score * offsets).sum(axis=1) / (weights * offsets**2).sum(axis=1)
    damping = np.maximum(np.abs(level[:, None] + slope[:, None] * offsets).max(axis=1), 1)
    return a + (level - slope * centre) / damping, b + slope / damping, k


def _step_years(parameters: Parameters, score: Floats, weights: Floats) -> Parameters:
    a, b, k = parameters
    step = (score * b[:, None]).sum(axis=0) / (weights * b[:, None] ** 2).sum(axis=0)
    return a, b, k + step / np.maximum(np.abs(step) * np.abs(b).max(), 1)


def _match_deaths(parameters: Parameters, deaths: Floats, exposures: Floats) -> Parameters:
    a, b, k = parameters
    for _ in range(_MOST_ROUNDS):
        expected = exposures * np.exp(_fitted((a, b, k)))
        gap = np.log(deaths.sum(axis=0) / expected.sum(axis=0))
        if np.abs(gap).max() < _SETTLED:
            return a, b, k
        k = k + gap * expected.sum(axis=0) / (expected * b[:, None]).sum(axis=0)
    raise _unsettled()


def _unsettled() -> NoAnswer:
    return NoAnswer(
        "The fit does not settle: the data are too thin, or show no common trend. Use wider age "
        "groups, a lower oldest age, or another fit method."
    )
