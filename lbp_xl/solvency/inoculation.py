"""Selling the plan to an insurer once its RFFR reaches a threshold (Das et al., 4.7).

RFFR is tested today and after each payment but the last. Assets are at market value; what is
still to be paid and received is discounted on the Treasury model at the path's short rate, or in
the market economy on the path's curve.
"""

from dataclasses import dataclass, replace

import numpy as np

from lbp_xl.compiled.numerics import Floats, Integers, kernel
from lbp_xl.economy.factors import TreasuryRate
from lbp_xl.economy.price_table import PriceTable, highest_rate, locate, price, tabulate
from lbp_xl.economy.scenarios import Scenarios
from lbp_xl.errors import require
from lbp_xl.solvency.bankruptcy import cumulative_share
from lbp_xl.solvency.fund import Model, Outcome
from lbp_xl.solvency.market.sale import first_sales
from lbp_xl.solvency.ratios import risk_free_funded_ratio


@dataclass(frozen=True)
class Inoculation:
    """Cumulative probabilities by year. A plan that has been sold cannot go bankrupt."""

    sold: Floats
    bankrupt: Floats


def inoculation_curves(model: Model, threshold: float) -> Inoculation:
    require(threshold > 0, "The threshold must be above 0.")
    plan, economy, years = model.plan, model.economy, model.plan.years
    if economy.market:
        ends = first_sales(model, threshold, margin=0.0, count_contributions=True)
        return Inoculation(*(cumulative_share(np.maximum(end, 0), years) for end in ends))
    if risk_free_funded_ratio(plan, economy.treasury) >= threshold:
        return Inoculation(np.ones(years), np.zeros(years))

    fund = replace(model, exit=None).fund()  # this sale takes its place
    treasury = TreasuryRate(economy.aa, economy.spread, economy.spread_correlation)
    rates = Scenarios(treasury, plan.timing, years, model.simulation)
    # Stream 2k is what remains to be paid after year k; stream 2k + 1 is what remains to come in.
    streams = np.zeros((2 * years, years))
    for year in range(years - 1):
        streams[2 * year, : years - year - 1] = fund.projected[year + 1 :]
        streams[2 * year + 1, : years - year - 1] = plan.contributions[year + 1 :]
    terms = np.arange(1.0, years + 1)
    values = tabulate(economy.treasury, terms, streams, highest_rate(economy.aa, years))
    sale, ruin = np.empty((2, fund.paths), np.int64)

    def keep(paths: Integers, outcome: Outcome) -> None:
        by_path = fund.surprise(paths), rates[paths], fund.sponsor_stops(paths)
        sale[paths] = _first_sale(values, float(threshold), outcome, *by_path)
        ruin[paths] = np.where(sale[paths] < years, years, outcome.ruin)

    fund.for_all_paths(keep, with_assets=True)
    return Inoculation(cumulative_share(sale, years), cumulative_share(ruin, years))


@kernel
def _first_sale(
    values: PriceTable,
    threshold: float,
    outcome: Outcome,
    surprise: Floats,
    rates: Floats,
    stops: Integers,
) -> Integers:
    sale = np.full(len(rates), rates.shape[1], np.int64)
    for path in range(len(rates)):
        for year in range(outcome.ruin[path]):
            rate = locate(values, rates[path, year])
            liabilities = surprise[path, year] * price(values, rate, 2 * year)
            promised = price(values, rate, 2 * year + 1) * (year < stops[path])
            resources = outcome.assets[path, year] + promised
            if liabilities > 0 and resources >= threshold * liabilities:
                sale[path] = year
                break
    return sale
