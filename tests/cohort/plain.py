"""The cohort model written out a year and a cohort at a time, as the paper states it.

It shares only the random draws with the engine, and the model's rates at single ages.
"""

import math
from dataclasses import dataclass

import numpy as np

from lbp_xl.cohort.mortality import Risk
from lbp_xl.economy.streams import normals
from lbp_xl.limits import MAX_PATHS


@dataclass
class Lives:
    """The men, or the women, of one row of the table."""

    age: int
    sex: str
    heads: float
    salary: float
    service: float
    pension: float
    alive: float = 1.0
    earned: float = 0.0  # the pension from salary, once it is in payment


def table_1(age, status):
    if age < 75:
        return 0.6 if status < 0.8 else -2 * status + 2.2 if status < 1.1 else 0.0
    if age < 90:
        return 0.2 if status < 0.9 else -status + 1.1 if status < 1.1 else 0.0
    return 0.0


def equation_13(index, lower, upper):
    return (max(upper - index, 0) - max(lower - index, 0)) / (upper - lower)


class Path:
    def __init__(self, model, path=0):
        self.plan, self.policy, self.seed, self.path = (
            model.plan,
            model.policy,
            model.simulation.seed,
            path,
        )
        plan = self.plan
        self.models = {"male": plan.mortality.male, "female": plan.mortality.female}
        ages, year = np.arange(min(c.age for c in plan.cohorts), 120), np.array(plan.mortality.year)
        self.level, self.b = {}, {}
        for sex, each in self.models.items():
            logs = each.log_rates(ages, year, plan.mortality.jump_off)
            self.level[sex] = dict(zip(ages.tolist(), logs.tolist(), strict=True))
            self.b[sex] = dict(zip(ages.tolist(), each.sensitivity(ages).tolist(), strict=True))
        self.lives = [
            Lives(c.age, sex, c.head_count * share, c.salary, c.service, c.pension)
            for c in plan.cohorts
            for sex, share in (("male", 1 - c.female_share), ("female", c.female_share))
        ]
        self.steps = {}  # by plan year, the standard normal in k's step over that year alone
        self.k = {sex: self._k(sex) for sex in self.models}

    def draws(self, risk, offset=0):
        return [0.0, *normals(self.seed, risk, np.array([self.path + offset]), 120)[0]]

    def _k(self, sex):
        """By plan year, how far k has moved since the jump-off."""
        mortality, each = self.plan.mortality, self.models[sex]
        rho = mortality.correlation if sex == "female" else 1.0

        def mixed(risk, own):
            pairs = zip(self.draws(risk), self.draws(own), strict=True)
            return [rho * z + math.sqrt(1 - rho**2) * w for z, w in pairs]

        shocks, gap = mixed(Risk.INDEX, Risk.FEMALE_INDEX), self.plan.start - mortality.year
        rest = mixed(Risk.FIRST_STEP, Risk.FEMALE_FIRST_STEP)[1]
        last = shocks[1] / math.sqrt(gap) + math.sqrt(1 - 1 / gap) * rest
        self.steps[sex] = [0.0, last, *shocks[2:]]
        drift = each.drift
        if mortality.uncertain_drift:
            drift += each.drift_error * mixed(Risk.DRIFT, Risk.FEMALE_DRIFT)[1]
        k = [each.drift * (gap - 1), drift * gap + each.volatility * math.sqrt(gap) * shocks[1]]
        for shock in shocks[2:]:
            k.append(k[-1] + drift + each.volatility * shock)
        return k

    def forecast(self, lives, year, known):
        """The central rate over a plan year, as forecast at the end of the year `known`."""
        k = self.k[lives.sex][known] + self.models[lives.sex].drift * (year - known)
        age = lives.age + year - 1
        return math.exp(self.level[lives.sex][age] + self.b[lives.sex][age] * k)

    def surviving(self, rate):
        return (
            max(1 - rate, 0) if self.plan.death_probability == "central rate" else math.exp(-rate)
        )

    def liability(self, now, discount_rate):
        plan, markets, total = self.plan, self.plan.markets, 0.0
        for lives in self.lives:
            alive, salary, earned, pension = lives.alive, lives.salary, lives.earned, lives.pension
            service = lives.service
            for year in range(now + 1, plan.last_age - lives.age + 1):
                age = lives.age + year
                alive *= self.surviving(self.forecast(lives, year, now))
                earned, pension = (
                    earned * (1 + markets.inflation),
                    pension * (1 + markets.inflation),
                )
                if age <= plan.retirement_age:
                    salary *= 1 + markets.salary_growth
                    service += plan.liability_measure == "all service"
                    continue
                if age == plan.retirement_age + 1:
                    earned = salary * service * plan.accrual_rate
                total += (
                    lives.heads * alive * (earned + pension) / (1 + discount_rate) ** (year - now)
                )
        return total

    def index(self, year, rate_of):
        """Equation (12): ages weighted by those expected alive, sexes by their shares today."""
        present = [lives for lives in self.lives if lives.age + year <= self.plan.last_age]
        total = weights = 0.0
        for age in {lives.age for lives in present}:
            peers = [lives for lives in present if lives.age == age]
            expected = sum(
                each.heads
                * math.prod(self.surviving(self.forecast(each, y, 0)) for y in range(1, year))
                for each in peers
            )
            mixed = sum(each.heads * rate_of(each) for each in peers) / sum(e.heads for e in peers)
            total, weights = total + expected * mixed, weights + expected
        return total / weights

    def run(self, glide=table_1):
        """A dict for today and for each year, up to the last or to a failure."""
        plan, policy, markets, bond = self.plan, self.policy, self.plan.markets, self.policy.bond
        z = {risk: self.draws(risk) for risk in Risk}
        noise = {lives.age: self.draws(Risk.NOISE, lives.age * MAX_PATHS) for lives in self.lives}
        for lives in self.lives:
            if lives.age > plan.retirement_age:
                lives.earned = lives.salary * lives.service * plan.accrual_rate
        assets, discount_rate, bonds = policy.assets, markets.discount_start, []
        rows = [{"assets": assets, "liability": self.liability(0, discount_rate)}]

        for year in range(1, plan.years + 1):
            age = plan.age + year
            raise_ = markets.salary_growth + markets.salary_volatility * z[Risk.SALARY][year]
            inflation = markets.inflation + markets.inflation_volatility * z[Risk.INFLATION][year]
            change = markets.discount_drift + markets.discount_volatility * z[Risk.DISCOUNT][year]
            sigma = markets.equity_volatility
            log_return = markets.equity_return - sigma**2 / 2 + sigma * z[Risk.EQUITY][year]
            discount_rate += change

            def rate_of(lives, year=year):
                rho, step = plan.mortality.noise_correlation, self.steps[lives.sex][year]
                shock = rho * step + math.sqrt(1 - rho**2) * noise[lives.age][year]
                error = plan.mortality.noise * shock
                return self.forecast(lives, year, year) * math.exp(error)

            payroll = benefits = 0.0
            for lives in self.lives:
                if lives.age + year > plan.last_age:
                    continue
                lives.alive *= self.surviving(rate_of(lives))
                lives.pension *= 1 + inflation
                lives.earned *= 1 + inflation
                if lives.age + year <= plan.retirement_age:
                    lives.salary *= 1 + raise_
                    lives.service += 1
                    payroll += lives.heads * lives.alive * lives.salary
                    continue
                if lives.age + year == plan.retirement_age + 1:
                    lives.earned = lives.salary * lives.service * plan.accrual_rate
                benefits += lives.heads * lives.alive * (lives.earned + lives.pension)

            coupons = 0.0
            for bought, units in bonds:
                if year <= bought + bond.term:
                    known = bought if bond.bounds == "at purchase" else 0
                    scale = self.index(
                        year, lambda each, y=year, k=known: self.forecast(each, y, k)
                    )
                    scale = 1.0 if bond.bounds == "absolute" else scale
                    bounds = bond.lower * scale, bond.upper * scale
                    lost = 1 - equation_13(self.index(year, rate_of), *bounds)
                    paid = bond.coupon * (1 - lost * (1 - bond.least_share))
                    if bond.payoff == "mortality and markets":
                        paid *= math.exp(change) * max(1 + log_return, 0)
                    coupons += units * paid

            owed = rows[-1]["liability"]
            weight = glide(age - 1, assets / owed if owed else math.inf)
            indexed = (1 + inflation) * (1 + markets.real_yield)
            assets *= weight * math.exp(log_return) + (1 - weight) * indexed
            assets += coupons + policy.contribution_rate * payroll - benefits
            liability = self.liability(year, discount_rate)
            if assets < 0:
                return rows
            spent = 0.0
            if bond and age == (bond.first_age or plan.retirement_age + 1):
                spent = bond.first_share * assets if assets >= bond.first_cover * benefits else 0
            if bond and age == bond.second_age and assets > liability:
                spent = bond.second_share * (assets - liability)
            if bond and age == bond.third_age:
                spent = bond.third_share * assets
            if spent:
                assets -= spent
                bonds.append((year, spent / bond.price))
            flows = {
                "benefits": benefits,
                "payroll": payroll,
                "coupons": coupons,
                "purchases": spent,
            }
            rows.append(
                {"assets": assets, "liability": liability, "equity_weight": weight, **flows}
            )
        return rows
