"""Two invented plans. Their market figures are round illustrations, not those of any day."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from lbp_xl.reports import template as spec
from lbp_xl.reports.db import names
from lbp_xl.reports.plan import templates as plan
from lbp_xl.reports.spv import names as spv
from lbp_xl.tables.table import Value

Rows = Sequence[Sequence[Value | None]]
_FIRST_YEAR = 2027


@dataclass(frozen=True)
class Example:
    name: str
    title: str
    money: str  # a number format
    fields: Mapping[str, Value]  # this and `ranges` are by defined name
    ranges: Mapping[str, Rows]
    assumptions: Mapping[str, Value]
    tables: Mapping[str, Rows]


def _by_year(amounts: Sequence[float], decimals: int = 0) -> Rows:
    return [(year, round(amount, decimals)) for year, amount in enumerate(amounts, _FIRST_YEAR)]


def _run_off(peak: float, after: int, rise: float, fall: float) -> list[float]:
    """Payments rise as members retire, then fall as they die."""
    widths = (rise if year < after else fall for year in range(80))
    return [peak * math.exp(-(((year - after) / w) ** 2) / 2) for year, w in enumerate(widths)]


_US_PAYMENTS = _run_off(182_000, 20, 21, 17)
_US_RATE, _US_PAYROLL, _US_COST_RATE = 0.0675, 310_000, 0.11
# Today's members leave service over 25 years. New entrants pay the rest of the normal cost rate.
_US_NORMAL_COST = [_US_COST_RATE * _US_PAYROLL * (1 - year / 25) for year in range(25)]


def _worth(amounts: Sequence[float]) -> float:
    return sum(each / (1 + _US_RATE) ** (year + 0.5) for year, each in enumerate(amounts))


def _us_accrued() -> list[float]:
    """The payments, less a later and later share of them that is worth the normal cost."""
    to_earn = [each * (1 - math.exp(-((year / 30) ** 2))) for year, each in enumerate(_US_PAYMENTS)]
    scale = _worth(_US_NORMAL_COST) / _worth(to_earn)
    return [whole - scale * part for whole, part in zip(_US_PAYMENTS, to_earn, strict=True)]


US = Example(
    "us",
    "Defined benefit plan: US example",
    "#,##0",
    {
        spec.TITLE: "Example County Retirement System (invented)",
        spec.DATE: spec.serial(date(2026, 12, 31)),
        spec.UNIT: "$ thousands",
        spec.PAPER: "Letter",
        names.TERMS: "US",
        plan.ASSETS: 1_560_000,
        plan.DISCOUNT_RATE: _US_RATE,
        plan.MAX_BANKRUPTCY: 0.2,
        spv.MUNICIPAL_RATE: 0.04,
        spv.RETIRED: 1_050_000,
    },
    {
        plan.LIABILITIES: _by_year(_US_PAYMENTS),
        plan.CONTRIBUTIONS: _by_year(
            [c + 45_000 * (y < 20) for y, c in enumerate(_US_NORMAL_COST)]
        ),
        names.NORMAL_COST: _by_year(_US_NORMAL_COST),
        spv.ACCRUED: _by_year(_us_accrued()),
        names.CANDIDATES: (
            ("Name", "Less risk", "More risk", "Pay off sooner"),
            ("Portfolio return", 0.064, 0.08, None),
            ("Portfolio volatility", 0.085, 0.145, None),
            ("Amortisation years", None, None, 12),
        ),
    },
    {
        "Liability basis": "fixed",
        "Timing": "middle",
        "Compounding": "annual",
        "Strategy": "mix",
        "Portfolio return": 0.074,
        "Portfolio volatility": 0.12,
        "Funding policy": "layered",
        "Amortisation years": 20,
        "Smoothing years": 5,
        "Payroll": _US_PAYROLL,
        "Normal cost rate": _US_COST_RATE,
        "Member rate": 0.06,
        "Payroll growth": 0.03,
        "Contribution threshold": 0.3,
    },
    {"Nominal curve": ((1, 0.04), (2, 0.04), (5, 0.041), (10, 0.044), (20, 0.048), (30, 0.048))},
)

UK = Example(
    "uk",
    "Defined benefit plan: UK example",
    "#,##0.0",
    {
        spec.TITLE: "Example Engineering Pension Scheme (invented)",
        spec.DATE: spec.serial(date(2026, 12, 31)),
        spec.UNIT: "£ millions",
        spec.PAPER: "A4",
        spec.ACCENT: "teal",
        names.TERMS: "UK",
        plan.ASSETS: 430,
        plan.MAX_BANKRUPTCY: 0.1,
    },
    {
        plan.LIABILITIES: _by_year(_run_off(31, 14, 17, 16), 2),
        plan.CONTRIBUTIONS: _by_year([5.5] * 6, 2),
        names.CANDIDATES: (
            ("Name", "Hedge fully", "Less growth", "More growth"),
            ("Growth fraction", None, 0.2, 0.45),
            ("Hedge ratio", 1, 1, None),
        ),
    },
    {
        "Liability basis": "projected",
        "Timing": "middle",
        "Compounding": "annual",
        "Inflation estimate": 0.03,
        "Indexation floor": 0,
        "Indexation cap": 0.05,
        "Strategy": "hedged",
        "Growth fraction": 0.3,
        "Hedge ratio": 0.7,
        "Funding policy": "layered",
        "Amortisation years": 6,
        "Funded ratio threshold": 0.9,
        "Contribution threshold": 15,
        "Valuation basis": "market",
        "Valuation margin": 0.0075,
        "Collateral buffer": 0.03,
        "Buy-out margin": 0,
    },
    {
        "Nominal curve": (
            (1, 0.04),
            (5, 0.041),
            (10, 0.045),
            (20, 0.049),
            (30, 0.049),
            (40, 0.047),
        ),
        "Inflation curve": ((1, 0.032), (10, 0.031), (20, 0.031), (40, 0.03)),
    },
)

# Workbooks of version 2 came filled with these, which may still stand in them.
RELEASED = (
    replace(
        US,
        ranges={
            plan.CONTRIBUTIONS: _by_year(
                [34_000 - 1360 * y + 45_000 * (y < 20) for y in range(25)]
            ),
            names.NORMAL_COST: _by_year([34_000 - 1360 * year for year in range(25)]),
            spv.ACCRUED: _by_year([p * (1 - y / 130) for y, p in enumerate(_US_PAYMENTS)]),
        },
    ),
)


def _blank(example: Example) -> Example:
    """With only what tells the two countries apart."""
    kept = {name: example.fields[name] for name in (spec.PAPER, names.TERMS)}
    usual = {name: example.assumptions[name] for name in ("Timing", "Compounding")}
    title = example.title.removesuffix(" example")
    return Example(example.name, title, example.money, kept, {}, usual, {})


BLANKS = _blank(US), _blank(UK)
