from tests.formulas.starts import solvency
from tests.formulas.starts.solvency import BOUNDS, FIXED, HEDGED

ARGUMENTS = solvency.ARGUMENTS | {
    "assets": 100,
    "growth_fractions": [[0.2, 0.6]],
    "hedge_ratios": 0.5,
}
# LBP_DYNAMIC_DETAIL and LBP_DYNAMIC_STEPS read as LBP_DYNAMIC_GRID does, and take far longer.
_QUICK = (
    *("LBP_HEDGE", "LBP_HEDGE_DETAIL", "LBP_HEDGE_GRID", "LBP_DYNAMIC_GRID", "LBP_BUYOUT"),
    *("LBP_MARKET_SCENARIOS", "LBP_MARKET_FIT"),
)
STARTS = {
    "hedged": (HEDGED, _QUICK),
    "half in growth": ({**HEDGED, "Growth fraction": 0.5}, ("LBP_BUYOUT_DETAIL",)),
    "cut": ({**HEDGED, "Paths": 1000}, ("LBP_HEDGE_CUTS",)),
    "bounded": ({**HEDGED, **BOUNDS}, ("LBP_HEDGE", "LBP_HEDGE_DETAIL")),
    "fixed": ({**HEDGED, **FIXED}, ("LBP_HEDGE_DETAIL", "LBP_MARKET_SCENARIOS")),
}
IDLE = {
    "Collateral buffer": (
        ("LBP_HEDGE_DETAIL", "LBP_BUYOUT_DETAIL"),
        "it decides only a warning, or cuts too few hedges to move the median year",
    ),
    "Multiplier": (("LBP_HEDGE",), "the funding counts only where there are De-risking steps"),
}
