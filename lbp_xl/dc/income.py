"""Income a year by age, before inflation."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from lbp_xl.compiled.numerics import Floats


class PublishedIncome(StrEnum):
    """The profiles of Cocco, Gomes and Maenhout (2005), in US dollars of 1992."""

    NO_HIGH_SCHOOL = "no high school"
    HIGH_SCHOOL = "high school"
    COLLEGE = "college"
    AVERAGE = "average"

    def at(self, ages: Floats) -> Floats:
        """Level outside the working ages of the source, where a cubic would run away."""
        age = np.clip(ages, 20, 65)
        groups = _COEFFICIENTS.values() if self is self.AVERAGE else [_COEFFICIENTS[self]]
        logs = [c + b1 * age + b2 * age**2 / 10 + b3 * age**3 / 100 for c, b1, b2, b3 in groups]
        income: Floats = 1000 * np.exp(logs).mean(axis=0)
        return income


_COEFFICIENTS = {
    PublishedIncome.NO_HIGH_SCHOOL: (0.4914, 0.1684, -0.0353, 0.0023),
    PublishedIncome.HIGH_SCHOOL: (0.5304, 0.1682, -0.0323, 0.0020),
    PublishedIncome.COLLEGE: (-1.9317, 0.3194, -0.0577, 0.0033),
}


@dataclass(frozen=True)
class OwnIncome:
    """Linear between rising ages, and level beyond them."""

    ages: tuple[float, ...]
    incomes: tuple[float, ...]

    def at(self, ages: Floats) -> Floats:
        return np.interp(ages, self.ages, self.incomes)


Income = PublishedIncome | OwnIncome
