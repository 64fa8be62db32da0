from tests.formulas.starts.solvency import ALLOCATED

ARGUMENTS = {
    "assets": 70,
    "contributions": [[2027 + year, 1] for year in range(5)],
    "liabilities": [[2027 + year, 8] for year in range(12)],
    "discount_rate": 0.05,
    "measure": "surplus",
}
_POLICY = {"Funding policy": "layered", "Amortisation years": 4, "Risk horizon": 8}
_MIX = {"Strategy": "mix", "Portfolio return": 0.06, "Portfolio volatility": 0.11}
_HEDGED = {
    "Nominal curve": 0.04,
    "Inflation curve": 0.028,
    "Strategy": "hedged",
    "Growth fraction": 0.8,
    "Hedge ratio": 0.5,
}
_FORECAST = ("LBP_FORECAST",)
_PAY = {"Payroll": 20, "Payroll growth": 0.02, "Member rate": 0.02, "Open years": 3}
_NEW = {"New accrual": [[2027 + year, 0.2] for year in range(8)]}
_STATED = {"Accrued liability": 90, "Normal cost rate": 0.1, "Smoothing years": 3}
_EXIT = {"Surplus threshold": 1.05, "Endgame": "buy out", "Growth fraction": 0.9, "Multiplier": 1.2}
_ENDS = ("LBP_FORECAST", "LBP_VALUATION")
_ON_ANY_CURVE = (
    *(*_ENDS, "LBP_FUNDING_RISKS", "LBP_VALUE_AT_RISK", "LBP_CANDIDATES"),
    *("LBP_STRESS", "LBP_JOURNEY"),
)
_CLOSED = _POLICY | _HEDGED | {"Normal cost": 0}
STARTS = {
    "a policy and a mix": (_POLICY | _MIX | {"Contribution threshold": 6}, _ON_ANY_CURVE),
    "a schedule and a ladder": ({"Years of bonds": 2, "Multiplier": 1.5}, _FORECAST),
    "the AA curve": (_POLICY | _MIX | {"Valuation basis": "market"}, _FORECAST),
    "a hedge": (_POLICY | _HEDGED | {"Valuation basis": "market"}, _FORECAST),
    "a payroll": (_POLICY | _MIX | {"Payroll": 20}, ("LBP_FUNDING_RISKS",)),
    "a year's accrual": (_POLICY | _MIX | _PAY | _NEW, _ENDS),
    "a stated liability": (_POLICY | _MIX | _PAY | _STATED, _FORECAST),
    "an allocation": (_POLICY | ALLOCATED | {"Valuation basis": "market"}, _FORECAST),
    "a frontier": (ALLOCATED | {"Valuation basis": "market"}, ("LBP_SURPLUS_FRONTIER",)),
    "an exit": (_HEDGED | _EXIT, _FORECAST),
    "curves": (_CLOSED, ("LBP_VALUATION", "LBP_STRESS")),
    "a target": (_CLOSED | {"Funding policy": "schedule"}, ("LBP_JOURNEY_DETAIL",)),
}
IDLE = {
    "Endgame": (("LBP_JOURNEY_DETAIL",), "no future can be sold by the target"),
    "Surplus threshold": (("LBP_STRESS", "LBP_JOURNEY_DETAIL"), "these futures have no surplus"),
    "Payroll growth": (("LBP_VALUATION",), "only year 1's service is valued"),
    "Normal cost rate": (_ENDS, "beside New accrual it is only checked, in a note"),
}
