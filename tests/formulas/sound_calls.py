"""A small call that answers, for every formula, from the names of its arguments."""

import math
from datetime import date

from lbp_xl.formulas.declaration import ASSUMPTIONS
from tests.inputs.typed import assume


def _deaths(age, year):
    return math.exp(-9.5 + 0.085 * age - 0.02 * (year - 2000) + 0.01 * math.sin(age + year * year))


_YEARS = range(2000, 2008)
_PAYMENTS = [[2027 + year, 10] for year in range(4)]
_CURVE = [[1, 0.03], [2, 0.032], [5, 0.035], [10, 0.04], [30, 0.042]]
_BY_NAME = {
    "formula_name": "LBP_PV",
    "argument_1": [[5], [5]],
    "argument_2": 0.05,
    "assets": 30,
    "contributions": [[2027, 2], [2028, 1], [2029, 1]],
    "expenses": [[2027, 0.1], [2028, 0.1], [2029, 0.1]],
    "liabilities": _PAYMENTS,
    "payments": _PAYMENTS,
    "accrued_payments": _PAYMENTS,
    "discount_rate": _CURVE,
    "curve": _CURVE,
    "max_bankruptcy": 0.2,
    "limits": [[2, 0.1], [3, 0.1], [4, 0.2]],
    "threshold": 1.3,
    "years": 3,
    "probabilities": [[0.25], [0.5]],
    "portfolios": [[0.03, 0.04], [0.07, 0.16]],
    "candidates": [["Assumption", "More stock"], ["Stock fraction", 0.3]],
    "wealth": [[10], [20]],
    "asset_classes": [["Bonds", 0.03, 0.05, 1, 0.2], ["Stocks", 0.08, 0.18, 0.2, 1]],
    "weights": [[0.4], [0.6]],
    "weights_by_year": [["Year", "Bonds", "Stocks"], [1, 0.4, 0.6], [3, 0.8, 0.2]],
    "mixes": [["Safe", 0.03, 0.05], ["Bold", 0.08, 0.18]],
    "points": 3,
    "lowest": -0.1,
    "age": 70,
    "year": 2005,
    "measure": "assets",
    "path": 1,
    "data": [["Age", *_YEARS], *([a, *(_deaths(a, y) for y in _YEARS)] for a in range(60, 101))],
    "history": [
        ["Date", "Contribution", "Assets", "Bond price"],
        *([date(2020 + n, 12, 31), 100, 1000 + 200 * n, 10 + n % 2] for n in range(3)),
    ],
    "retirement_date": date(2040, 12, 31),
    "salary": 1000,
    "schedule": [[30, 0.5], [0, 0.7]],
    "members": [["Years to retirement", "Assets", "Salary"], [10, 1000, 50], [20, 500, 40]],
}
_SMALL = {
    "Paths": 64,
    "Saving years": 3,
    "Cohort age": 55,
    "Cohort service": 5,
    "Mortality values": "central rates",
    "Fit from age": 60,
    "Bond price basis": "last date",
}


YIELDS = [
    ["Date", "10 Yr", "8 Yr", "CPI"],
    *(
        [
            f"{1995 + month // 12}-{month % 12 + 1:02}-01",
            4 + math.sin(month / 30) + math.sin(month * month) / 9,
            3.5 + math.sin(month / 25),
            100 * math.exp(month / 500 + math.sin(month / 20) / 50),
        ]
        for month in range(300)
    ),
]
_Q = [["Age", "q"], *([age, round(0.005 * 1.1 ** (age - 60), 6)] for age in range(60, 111))]
_LIVES = [["Sex", "Age", "Pension"], ["M", 70, 1], ["F", 66, 2]]
# Where a formula needs other arguments than their names suggest, and more assumptions.
_OWN = {
    "LBP_MORTALITY_TABLE": {"base_table": _Q},
    "LBP_MEMBER_PAYMENTS": {"members": _LIVES, "model": _Q},
    "LBP_MARKET_SCENARIOS": {"scenarios": 2},
    "LBP_DYNAMIC_GRID": {"measure": "growth fraction"},
    "LBP_WARNINGS": {"calls": "PV(1,2)", "input_1": [[5], [5]], "input_2": 0.05},
    "LBP_MARKET_FIT": {"yields": YIELDS},
}
_HEDGED = {"Nominal curve": 0.04, "Growth fraction": 0.5, "Hedge ratio": 0.6}
_ON_MARKETS = (
    *("LBP_HEDGE", "LBP_HEDGE_DETAIL", "LBP_HEDGE_GRID"),
    *("LBP_BUYOUT", "LBP_BUYOUT_DETAIL", "LBP_MARKET_SCENARIOS"),
)
_OWN_ASSUMPTIONS = {
    **dict.fromkeys(_ON_MARKETS, _HEDGED),
    **{f"LBP_DYNAMIC_{each}": {"Nominal curve": 0.04} for each in ("GRID", "DETAIL", "STEPS")},
    "LBP_HEDGE_CUTS": _HEDGED | {"Growth fraction": 0.9, "Collateral buffer": 0.03},
    "LBP_JOURNEY_DETAIL": {"Nominal curve": 0.04, "Target year": 3},
    "LBP_SURPLUS_FRONTIER": {"Asset classes": _BY_NAME["asset_classes"]},
    "LBP_LONGEVITY_HEDGES": {"Members": _LIVES, "Mortality model": _Q},
}


def sound_assumptions(formula):
    return _SMALL | _OWN_ASSUMPTIONS.get(formula.name, {})


def sound_arguments(formula, arguments=None, /, **changed):
    by_name = _BY_NAME | _OWN.get(formula.name, {}) | (arguments or {})
    by_name[ASSUMPTIONS] = assume(**sound_assumptions(formula) | changed)
    return [by_name.get(a.name, None if a.optional else 0.1) for a in formula.arguments]
