"""The percentile table of a present value."""

import math
from collections.abc import Sequence

from lbp_xl.economy.estimates import Estimate
from lbp_xl.spv.discounting import CashFlows
from lbp_xl.spv.distribution import Distribution
from lbp_xl.tables.table import FINE_PERCENT, PERCENT, TEXT, Column, Table, Value, money_format

SECURITY_LEVELS = (0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95)  # those of Jones (2019)


def percentile_table(
    distribution: Distribution,
    expected: CashFlows,
    levels: Sequence[float] = SECURITY_LEVELS,
    method: str = "simulation",
    net: CashFlows | None = None,
) -> Table:
    """Each implied rate discounts the `expected` cash flows to that row's percentile.

    With `net`, those flows less the contributions, the rate is theirs: it is the return that the
    assets must earn. The last columns then give it again, and that of the payments alone.
    """
    percentiles, tails = distribution.percentiles(levels), distribution.tail_means(levels)
    money = money_format(max((abs(e.value) for e in percentiles if e.value == e.value), default=0))
    columns = [
        Column("Security level", PERCENT),
        Column("Assets needed", money),
        Column("Implied discount rate", FINE_PERCENT),
        Column("Mean of the tail beyond", money),
        Column("Std error of assets", money),
        Column("Std error of rate", "0.000%"),
        Column("Std error of tail mean", money),
        Column("Method", TEXT),
    ]
    if net:
        columns.append(Column("Rate on payments less contributions", FINE_PERCENT))
        columns.append(Column("Std error of that rate", "0.000%"))
        columns.append(Column("Rate on payments alone", FINE_PERCENT))
        columns.append(Column("Std error of rate on payments alone", "0.000%"))
    rows: list[list[Value]] = []
    for level, needed, tail in zip(levels, percentiles, tails, strict=True):
        rate = _implied_rate(net or expected, needed)
        errors = (each.standard_error for each in (needed, rate, tail))
        rows.append([level, needed.value, rate.value, tail.value, *errors, method])
        if net:
            alone = _implied_rate(expected, needed)
            rows[-1] += [rate.value, rate.standard_error, alone.value, alone.standard_error]
    return Table("Assets needed at each security level", columns, rows)


def _implied_rate(expected: CashFlows, value: Estimate) -> Estimate:
    rate = expected.implied_rate(value.value)
    if value.low == value.high or math.isnan(rate):
        return Estimate(rate, rate, rate)
    ends = expected.implied_rate(value.high), expected.implied_rate(value.low)
    return Estimate(rate, *sorted(ends))
