"""The mean, variance and third moment of a present value, in closed form.

Working back from the last payment, V = Y * (payment + V') with Y independent of V', so the moments
of V follow from those of V'. For level payments this is (A16) and (A17) of Mindlin (2021). Central
moments are carried, as differences of raw ones lose every digit at low volatility.
"""

import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from lbp_xl.compiled.numerics import Floats
from lbp_xl.economy.asset_classes import Portfolio
from lbp_xl.economy.glide_path import ReturnsByYear
from lbp_xl.spv.model import NORMAL_FLOOR, Commitment, Law, SpvModel, Steps

_REACH = 9.0  # standard deviations


class Moments(NamedTuple):
    mean: float
    variance: float = 0.0
    third: float = 0.0  # about the mean

    @classmethod
    def lognormal(cls, log_mean: float, log_variance: float) -> "Moments":
        mean, spread = math.exp(log_mean + log_variance / 2), math.expm1(log_variance)
        return cls(mean, mean**2 * spread, mean**3 * spread**2 * (spread + 3))

    @property
    def deviation(self) -> float:
        return math.sqrt(max(self.variance, 0.0))

    @property
    def skewness(self) -> float:
        return self.third / self.variance / self.deviation if self.variance > 0 else math.nan

    def plus(self, amount: float) -> "Moments":
        return self._replace(mean=self.mean + amount)

    def times(self, other: "Moments") -> "Moments":
        """Of the product with an independent variable."""
        (a, v, t), (m, u, w) = self, other
        return Moments(
            m * a,
            m * m * v + u * (v + a * a),
            m * m * m * t + 3 * m * u * (2 * a * v + t) + w * (a * a * a + 3 * a * v + t),
        )


class _Factors(NamedTuple):
    """Over one step: the discount on an indexed amount and on a fixed one, and their covariance."""

    indexed: Moments
    fixed: Moments
    covariance: float


def closed_form(model: SpvModel) -> Moments:
    """Of the plain sum of discounted net flows, for returns that have a law.

    The third moment is NaN if fixed contributions are set against uncertain payments.
    """
    commitment = model.commitment
    payments, contributions = commitment.median_payments.tolist(), commitment.contributions
    if not model.uncertain_payments:
        payments, contributions = commitment.net.tolist(), (0.0,) * commitment.years
    out, received, covariance = Moments(0.0), Moments(0.0), 0.0
    years = list(zip(payments, contributions, _factors(model.steps), strict=True))
    for payment, contribution, step in reversed(years):
        out, received = out.plus(payment), received.plus(contribution)
        covariance = step.indexed.mean * step.fixed.mean * covariance + step.covariance * (
            covariance + out.mean * received.mean
        )
        out, received = out.times(step.indexed), received.times(step.fixed)
    if not any(contributions):
        return out
    variance = out.variance + received.variance - 2 * covariance
    return Moments(out.mean - received.mean, variance, math.nan)


def long_term_yield(portfolio: Portfolio, law: Law) -> float:
    """Jones's 1 / E[1 / (1 + R)] - 1: the rate that discounts a payment to its mean present value.

    >>> round(long_term_yield(Portfolio(0.062, 0.104), Law.NORMAL), 5)
    0.05161
    """
    model = SpvModel(Commitment((1.0,)), ReturnsByYear((portfolio,)), law)
    return 1 / closed_form(model).mean - 1


def _factors(steps: Steps) -> Iterator[_Factors]:
    columns = steps.spans, steps.means, steps.deviations, steps.shared, steps.own
    for span, mean, deviation, shared, own in zip(*(c.tolist() for c in columns), strict=True):
        if steps.law is Law.NORMAL and deviation > 0:
            yield _normal_factors(span, mean, deviation, shared, own)
            continue
        if steps.law is Law.NORMAL:
            mean = span * math.log1p(mean)
        indexed = Moments.lognormal(-mean, (shared - deviation) ** 2 + own**2)
        fixed = Moments.lognormal(-mean, deviation**2)
        relative = math.expm1(deviation * (deviation - shared))
        yield _Factors(indexed, fixed, indexed.mean * fixed.mean * relative)


def _normal_factors(
    span: float, mean: float, deviation: float, shared: float, own: float
) -> _Factors:
    """By quadrature over the returns above the floor, and one more node for all below it."""
    lowest = max((NORMAL_FLOOR - 1 - mean) / deviation, -_REACH)
    nodes, widths = _legendre()
    shocks = lowest + (_REACH - lowest) * (nodes + 1) / 2
    weights = widths * (_REACH - lowest) / 2 * np.exp(-(shocks**2) / 2) / math.sqrt(2 * math.pi)
    shocks, weights = np.append(shocks, lowest), np.append(weights, ndtr(lowest))
    weights /= weights.sum()

    def moments(values: Floats) -> Moments:
        centre = float(np.sum(weights * values))
        return Moments(centre, *(float(np.sum(weights * (values - centre) ** n)) for n in (2, 3)))

    fixed = (1 + mean + deviation * shocks) ** -span
    linked = fixed * np.exp(shared * shocks)
    of_fixed, of_linked, alone = moments(fixed), moments(linked), Moments.lognormal(0, own**2)
    covariance = float(np.sum(weights * (fixed - of_fixed.mean) * (linked - of_linked.mean)))
    return _Factors(of_linked.times(alone), of_fixed, alone.mean * covariance)


@cache
def _legendre() -> tuple[Floats, Floats]:
    return np.polynomial.legendre.leggauss(96)
