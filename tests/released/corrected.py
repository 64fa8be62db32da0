"""The recorded figures that have been corrected since."""

from typing import NamedTuple


class Correction(NamedTuple):
    title: str  # as its row in docs/corrections.md starts
    moves: list[tuple[str, str]]  # a recorded call or template, and a pattern for its figures


CORRECTED = [
    Correction("A comparison of hedges, under a mix", [("us", "^best_hedge/")]),
    Correction("An open plan's funded ratio in a report", [("us", "^funded_ratio$")]),
    Correction(
        "A hedge or buy-out price of a template with accrued benefits",
        [("us", "^(buyout_median_year|buyout_price|leverage|market_value|pv01)$")],
    ),
    Correction(
        "The forecast's chance of running out",
        [(name, "^funding_risks/running_out/") for name in ("client", "glide")],
    ),
    Correction(
        "A candidate's cost",
        [
            ("LBP_CANDIDATES sample", "^Cost: "),
            ("LBP_CANDIDATES from a policy and a mix", "^Cost: "),
            ("us", "^candidates/.*/cost/"),
            ("uk", "^candidates/.*/cost/"),
        ],
    ),
    Correction(
        "The implied rate of `LBP_SPV_TABLE` and the ASOP 51 page",
        [("LBP_SPV_TABLE from late contributions", "/ (Implied discount|Std error of) rate$")],
    ),
]
