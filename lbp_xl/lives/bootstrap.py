"""The uncertainty of a Lee-Carter fit, by refitting it to resampled data.

With exposures, deaths are drawn as Poisson around those observed (Brouhns, Denuit and Van Keilegom
2005), as StMoMo's semiparametric bootstrap does. With rates alone, each age's residuals of ln m are
drawn with replacement and added to the fit.
"""

import math
from dataclasses import replace

import numpy as np
from scipy.special import ndtr, pdtr

from lbp_xl.cohort.experience import Experience
from lbp_xl.cohort.fit import Fit, refit
from lbp_xl.cohort.lee_carter import LeeCarter
from lbp_xl.cohort.mortality import Risk, Sex
from lbp_xl.compiled.numerics import Floats, in_parallel
from lbp_xl.economy.streams import normals
from lbp_xl.errors import NoAnswer


def bootstrapped(fit: Fit, sex: Sex, samples: int, seed: int) -> LeeCarter:
    """The fit's own model, holding that many others."""
    risk = Risk.FEMALE_RESAMPLING if sex is Sex.FEMALE else Risk.RESAMPLING
    shape = fit.experience.rates.shape

    def sample(number: int) -> LeeCarter:
        draws = normals(seed, risk, number * shape[0] + np.arange(shape[0]), shape[1])
        try:
            return replace(refit(fit, _resampled(fit, draws)).model, actual=None, drift_error=None)
        except NoAnswer as error:
            raise NoAnswer(f"Bootstrap sample {number + 1} cannot be fitted. {error}") from error

    return replace(fit.model, samples=tuple(in_parallel(sample, range(samples))))


def _resampled(fit: Fit, draws: Floats) -> Experience:
    seen = fit.experience
    if seen.exposures is not None:
        known = np.isfinite(seen.rates) & (seen.exposures > 0)
        deaths = poisson(
            np.where(known, seen.rates, 0.0) * np.where(known, seen.exposures, 0), draws
        )
        rates = np.divide(deaths, seen.exposures, out=np.full(draws.shape, np.nan), where=known)
        return replace(seen, rates=rates)
    residuals = fit.residuals
    counts = np.isfinite(residuals).sum(axis=1, keepdims=True)
    picks = np.minimum((ndtr(draws) * counts).astype(np.int64), counts - 1)
    drawn = np.take_along_axis(np.sort(residuals, axis=1), picks, axis=1)  # NaN sorts last
    # Residuals are smaller than the errors, by as much as the fit's parameters take up.
    free = counts.sum() - (2 * len(seen.ages) + len(seen.years) - 2)
    widening = math.sqrt(counts.sum() / max(free, 1))
    return replace(seen, rates=seen.rates * np.exp(widening * drawn - residuals))


def poisson(means: Floats, draws: Floats) -> Floats:
    """The Poisson counts at the same quantiles as these standard normals.

    Cornish and Fisher's expansion gives them. Where the mean is small it is mended to be exact.
    """
    counts: Floats = np.maximum(np.rint(means + np.sqrt(means) * draws + (draws**2 - 1) / 6), 0)
    few = means < 200
    found, mean, level = counts[few], means[few], ndtr(draws[few])
    while (low := pdtr(found, mean) < level).any():
        found += low
    while (high := (found > 0) & (pdtr(np.maximum(found - 1, 0), mean) >= level)).any():
        found -= high
    counts[few] = found
    return counts
