from datetime import date

from tests.lives.cases import BOTH

ARGUMENTS = {
    "history": [
        ["Date", "Contribution", "Assets", "1-year", "5-year", "10-year", "30-year"],
        *(
            [
                date(2020 + n, 12, 31),
                100,
                1000 + 200 * n,
                0.01,
                0.02 + n / 100,
                0.035,
                0.04 - n / 200,
            ]
            for n in range(3)
        ),
    ],
    "years_to_retirement": 12,
    "salary": 100,
    "schedule": [[20, 0.5], [10, 0.95]],
}
_LIFE = {"Mortality model": BOTH, "Base year": 2020, "Mortality improvement": 0.01}
STARTS = {
    "defaults": ({"Target replacement": 0.02}, None),
    "a fitted curve": ({"Curve fit": "least squares"}, ["LBP_RETIREMENT_BOND"]),
    "TDF": ({"DC strategy": "TDF"}, ["LBP_DC_PLAN", "LBP_DC_ACCOUNT"]),
    "hedged TDF": ({"DC strategy": "hedged TDF"}, ["LBP_DC_PLAN"]),
    "CFR": ({"DC strategy": "CFR"}, ["LBP_DC_PLAN", "LBP_DC_SECURED_INCOME"]),
    "an income for life": (
        {**_LIFE, "First year": 2027, "Age rating": 1},
        ["LBP_RETIREMENT_BOND", "LBP_DC_ACCOUNT"],
    ),
}
IDLE = {
    "Table start": (
        ["LBP_RETIREMENT_BOND", "LBP_DC_ACCOUNT"],
        "No life is younger than the table.",
    ),
}
