ARGUMENTS = {
    "assets": 80,
    "contributions": [[2027 + year, 2] for year in range(6)],
    "liabilities": [[2027 + year, 10] for year in range(12)],
    "payments": [[2027 + year, 10] for year in range(12)],
    "limits": [[9, 0.1], [12, 0.2]],
    "threshold": 1.02,
    "curve": None,
}
MARKET = {"Nominal curve": [[1, 0.03], [5, 0.035], [30, 0.04]], "Inflation curve": 0.028}
BOUNDS = {"Indexation floor": 0.01, "Indexation cap": 0.0302, "Indexed share": 0.8}
MIX = {"Portfolio return": 0.05, "Portfolio volatility": 0.12}
HEDGED = {**MARKET, "Growth fraction": 0.75, "Hedge ratio": 0.6}
ALLOCATED = {
    **MARKET,
    "Asset classes": [["Bonds", 0.04, 0.09, 1, 0.2], ["Stocks", 0.08, 0.18, 0.2, 1]],
    "Allocation": [["Class", "Weight", "Duration"], ["Bonds", 0.4, 8], ["Stocks", 0.6, None]],
}
PROJECTED, FIXED = {"Liability basis": "projected"}, {"Liability basis": "fixed"}
_VALUES = "LBP_FUNDED_RATIO", "LBP_RFFR", "LBP_PV"
_SAM, _SALE = ("LBP_SAM",), ("LBP_INOCULATION",)
_SIMULATED = (
    *("LBP_SAM", "LBP_SAM_DETAIL", "LBP_SAM_CURVE", "LBP_FAM_DETAIL", "LBP_BANKRUPTCY"),
    *("LBP_ASSET_PERCENTILES", "LBP_SHORTFALL", "LBP_LUMP_SUM", "LBP_LEVEL_CONTRIBUTION"),
    "LBP_FUNDING_DETAIL",
)
STARTS = {
    "defaults": ({}, (*_VALUES, *_SAM, "LBP_AUGMENTED_RATIO", "LBP_RATIO_DETAIL", "LBP_FAM")),
    "mix": ({**MIX, "Paths": 256}, _SIMULATED),
    "sale": ({"Stock fraction": 0.6, "Paths": 1000}, _SALE),
    "few levers": ({**MIX, **FIXED}, ("LBP_SENSITIVITY",)),
    "bounds": ({**BOUNDS, "Liability basis": "real"}, _VALUES + _SAM),
    "projected": (PROJECTED, _VALUES + _SAM),
    "projected and bounded mix": ({**MIX, **PROJECTED, **BOUNDS}, _SAM),
    "fixed": (FIXED, _VALUES + _SAM),
    "market": (MARKET, _VALUES + _SAM),
    "market sale": ({**MARKET, "Stock fraction": 0.6, "Paths": 1000}, _SALE),
    "bounded market": ({**MARKET, **BOUNDS, **PROJECTED}, _VALUES),
    "fixed market": ({**MARKET, **FIXED}, _VALUES + _SAM),
    "indexed ladder": ({**MARKET, **FIXED, "Ladder bonds": "indexed"}, _SAM),
    "market mix": ({**MARKET, **MIX}, _SAM),
    "fixed market mix": ({**MARKET, **MIX, **FIXED}, _SAM),
    "hedged": (HEDGED, ("LBP_SAM", "LBP_LUMP_SUM", "LBP_SHORTFALL")),
    "fixed hedged": ({**HEDGED, **FIXED}, _SAM),
    "allocation": (ALLOCATED, _SAM),
    "exit": (
        {**MIX, "Surplus threshold": 1.15, "Funding rate": 0.04, "Multiplier": 1.5},
        ("LBP_ASSET_PERCENTILES",),
    ),
}
IDLE = {
    "Precision": (
        (*_SIMULATED, "LBP_FAM"),
        "these paths already reach the precision that is tried",
    ),
    "Treasury start": (_SALE, "it decides only whether the plan is sold today"),
}
