"""Plans as they would be typed into cells, and ways to read the tables that come back."""

import csv

import numpy as np

from lbp_xl import call
from tests.inputs.typed import assume

FIXED = {"Liability_basis": "fixed", "Compounding": "annual"}
MARKET = {"Compounding": "annual", "Nominal_curve": 0.04, "Inflation_curve": 0.03}
CLASSES = [
    ["Class", "Mean", "Volatility", "Equities", "Credit", "Linkers", "Cash"],
    ["Equities", 0.08, 0.16, 1, 0.3, 0.1, 0],
    ["Credit", 0.05, 0.06, 0.3, 1, 0.6, 0],
    ["Linkers", 0.04, 0.11, 0.1, 0.6, 1, 0],
    ["Cash", 0.04, 0.01, 0, 0, 0, 1],
]
ALLOCATION = [
    ["Class", "Weight", "Duration", "Indexed", "Collateral"],
    ["Equities", 0.4, None, None, None],
    ["Credit", 0.25, 8, None, None],
    ["Linkers", 0.25, 20, "yes", "yes"],
    ["Cash", 0.1, None, None, "yes"],
]
ALLOCATED = MARKET | {"Asset_classes": CLASSES, "Allocation": ALLOCATION}


def column(amounts):
    return [[float(amount)] for amount in amounts]


def growing(first, rate, years):
    return column(first * (1 + rate) ** np.arange(years))


def riskless(rate):
    return {"Portfolio_return": rate, "Portfolio_volatility": 0, "Paths": 16}


def rows_of(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.reader(file))


def uss(data, index=1):
    """In billions. Column 1 is what is earned, and 2 what a year's service earns."""
    rows = rows_of(data / "plans" / "uss_2017_cashflows.csv")[1:]
    return column(float(row[index].replace(",", "")) / 1e9 for row in rows)


def uss_today(data):
    """In today's money, if they were projected at 2.5%."""
    return column(amount / 1.025**year for year, (amount,) in enumerate(uss(data), 1))


def by_heading(table):
    return {heading: list(cells) for heading, *cells in zip(*table, strict=True)}


def by_row(table):
    return {name: dict(zip(table[0][1:], cells, strict=True)) for name, *cells in table[1:]}


def valued(plan, named, basis="funding"):
    """`plan` is the assets, contributions, payments and discount rate."""
    return by_row(call("LBP_VALUATION", *plan, assume(**named)))[basis]


def forecast(plan, measure, named, level=0.5):
    table = call("LBP_FORECAST", *plan, measure, level, assume(**named))
    return np.array([row[1] for row in table[1:]], object)


def stressed(plan, measure, stresses, named):
    return by_heading(call("LBP_STRESS", *plan, measure, stresses, assume(**named)))
