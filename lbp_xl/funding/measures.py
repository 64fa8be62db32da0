"""What a forecast can show for each year."""

from enum import StrEnum

import numpy as np

from lbp_xl.compiled.numerics import Floats
from lbp_xl.funding.policy import Scheme
from lbp_xl.projection.loop import Course


class Measure(StrEnum):
    FUNDED_RATIO = "funded ratio"
    SURPLUS = "surplus"
    ASSETS = "assets"
    LIABILITY = "liability"
    CONTRIBUTION = "contribution"
    SHARE_OF_PAYROLL = "share of payroll"
    SPONSOR_CONTRIBUTION = "sponsor contribution"
    SPONSOR_RATE = "sponsor rate"
    RELEASE = "release"

    @property
    def of_payroll(self) -> bool:
        return self in (Measure.SHARE_OF_PAYROLL, Measure.SPONSOR_RATE)


def measured(
    scheme: Scheme, course: Course, measure: Measure, row: int, first_year: int = 0
) -> Floats:
    """On each path, in a row of a course that starts in `first_year`, counted from 0.

    With no liability left, the funded ratio is infinite. A share of payroll is still to be divided
    by the payroll that is projected today.
    """
    assets, liability, paid = course.assets[row], course.liability[row], course.contribution[row]
    match measure:
        case Measure.FUNDED_RATIO:
            ratio = np.full(len(assets), np.inf)
            np.divide(assets, liability, out=ratio, where=liability > 0)
            return ratio
        case Measure.SURPLUS:
            return np.asarray(assets - liability)
        case Measure.ASSETS | Measure.LIABILITY:
            return np.asarray(assets if measure is Measure.ASSETS else liability)
        case Measure.RELEASE:
            return np.asarray(course.release[row]) if len(course.release) else np.zeros(len(assets))
    service, year = scheme.service, first_year + row
    wages = course.wages[row] if len(course.wages) else 1.0
    if measure in (Measure.SPONSOR_CONTRIBUTION, Measure.SPONSOR_RATE) and service.member_rate:
        paid = np.maximum(paid - service.members_pay(year + 1)[year] * wages, 0.0)
    return np.asarray(paid / wages if measure.of_payroll and len(course.wages) else paid)
