"""The value of a stream of payments on every date of every path, without pricing each payment.

For each date, the log of the value is tabulated over x and y and read off along straight lines.
It is nearly a plane, and the nodes are close enough to leave about 0.01% of error.
"""

from typing import NamedTuple

import numpy as np

from lbp_xl.compiled.elementary import exp, log
from lbp_xl.compiled.numerics import Floats, kernel
from lbp_xl.economy.conventions import Timing
from lbp_xl.economy.increases import Increases
from lbp_xl.economy.market.dynamics import Part
from lbp_xl.economy.market.forwards import Axis, forward_increases
from lbp_xl.economy.market.model import Market, fit

_LARGEST_MOVE = 0.1  # in the log of the longest bond's price, from one node of x to the next
_NO_INFLATION = Axis(0, 1.0)


class Stream(NamedTuple):
    logs: Floats  # by year, x and y; only for years in which something is still to come
    rate: Axis
    inflation: Axis

    @classmethod
    def of(
        cls,
        market: Market,
        timing: Timing,
        amounts: Floats,
        increases: Increases | None = None,
        margin: float | tuple[float, ...] = 0.0,
        stale: bool = False,
    ) -> "Stream":
        """What is still to come just after each year's amount, at the curve plus `margin`.

        The margin may be one for each year, and the amounts may have a row for each, where they
        grow with service. With `increases`, the value is for each 1 that the index has reached. A
        `stale` stream is valued just before the year's amount, with increases as they were priced a
        step earlier.
        """
        years = amounts.shape[-1]
        amounts = np.array(np.broadcast_to(amounts, (years, years)), np.float64, order="C")
        steps = timing.steps(years)
        fitted, dates = fit(market, steps), np.cumsum(np.append(0.0, steps))
        deviation = market.dynamics.deviation(Part.RATE, float(dates[-1]))
        rate = Axis.covering(deviation, _LARGEST_MOVE / max(float(fitted.rate_weight.max()), 1.0))
        if market.script:
            rate = Axis.through(market.script.rate_shifts)
        if increases is None:
            inflation, forwards = _NO_INFLATION, np.zeros((years + 1, years + 1, 1))
        else:
            inflation, forwards = forward_increases(market, increases, timing, years)
        live = int(np.flatnonzero(amounts.any(axis=0)).max(initial=-1)) + stale
        logs = np.zeros((max(live, 0), len(rate.nodes), len(inflation.nodes)))
        margins = np.atleast_1d(margin).take(dates.astype(np.int64), mode="clip")
        discount = fitted.discount - margins[:, None] * (dates - dates[:, None])
        _tabulate(amounts, discount, fitted.rate_weight, rate.nodes, forwards, int(stale), logs)
        return cls(logs, rate, inflation)

    def at(self, rate: Floats, inflation: Floats | None = None) -> Floats:
        """Given x, and y if the stream is indexed, with a row for each year."""
        values = np.empty_like(rate)
        values[len(self.logs) :] = 0.0
        if inflation is None:
            _along_line(self, rate, values)
        else:
            _across_plane(self, rate, inflation, values)
        return values


@kernel
def _tabulate(
    amounts: Floats,
    discount: Floats,
    weights: Floats,
    rates: Floats,
    forwards: Floats,
    stale: int,
    logs: Floats,
) -> None:
    increases, prices = np.empty(logs.shape[2]), np.empty(len(rates))
    for year in range(len(logs)):
        date, table = year + 1, logs[year]
        for due in range(date + 1 - stale, len(amounts) + 1):
            amount, centre, weight = amounts[year, due - 1], discount[date, due], weights[date, due]
            for j, forward in enumerate(forwards[date - stale, due]):
                increases[j] = exp(forward)
            for i in range(len(rates)):
                prices[i] = amount * exp(centre - weight * rates[i])
            for i in range(len(rates)):
                price, row = prices[i], table[i]
                for j in range(len(row)):
                    row[j] += price * increases[j]
        flat = table.reshape(-1)
        for i in range(len(flat)):
            flat[i] = log(max(flat[i], 1e-300))


@kernel
def _along_line(stream: Stream, rate: Floats, values: Floats) -> None:
    side, scale = stream.rate.side, 1 / stream.rate.spacing
    for year in range(len(stream.logs)):
        logs, x, row = stream.logs[year].reshape(-1), rate[year], values[year]
        for i in range(len(row)):
            place = x[i] * scale + side
            node = np.uint32(min(max(place, 0.0), 2.0 * side - 1))
            row[i] = logs[node] + (place - node) * (logs[node + np.uint32(1)] - logs[node])
        for i in range(len(row)):
            row[i] = exp(row[i])


@kernel
def _across_plane(stream: Stream, rate: Floats, inflation: Floats, values: Floats) -> None:
    (x_side, x_spacing), (y_side, y_spacing) = stream.rate, stream.inflation
    x_scale, y_scale = 1 / x_spacing, 1 / y_spacing
    # Unsigned, so that numba does not test each index for counting from the end.
    width, one = np.uint64(2 * y_side + 1), np.uint64(1)
    corners, (down, across) = np.empty(values.shape[1], np.int32), np.empty((2, values.shape[1]))
    for year in range(len(stream.logs)):
        logs, row = stream.logs[year].reshape(-1), values[year]
        x, y = rate[year], inflation[year]
        for i in range(len(row)):
            x_place, y_place = x[i] * x_scale + x_side, y[i] * y_scale + y_side
            x_node = np.floor(min(max(x_place, 0.0), 2.0 * x_side - 1))
            y_node = np.floor(min(max(y_place, 0.0), 2.0 * y_side - 1))
            corners[i] = np.int32(x_node * (2 * y_side + 1) + y_node)
            down[i], across[i] = x_place - x_node, y_place - y_node
        for i in range(len(row)):
            top = np.uint64(corners[i])
            low = logs[top] + across[i] * (logs[top + one] - logs[top])
            high = logs[top + width] + across[i] * (logs[top + width + one] - logs[top + width])
            row[i] = low + down[i] * (high - low)
        for i in range(len(row)):
            row[i] = exp(row[i])
