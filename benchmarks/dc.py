"""The DC backtest, at the size of the paper's. Its time does not depend on the data."""

from collections.abc import Iterator

import numpy as np

from benchmarks.measure import Figure, in_y, new_seed, paths
from lbp_xl.dc.backtest import Saver, backtest
from lbp_xl.dc.bond import RetirementBond
from lbp_xl.dc.markets import History, Simulated
from lbp_xl.economy.factors import Economy

_SAVER = Saver(bond=RetirementBond(payments_per_year=12))


def figures() -> Iterator[Figure]:
    random = np.random.default_rng(1)
    factors = np.array([0.06, -0.01, 0.0]) + random.normal(0, 0.001, (697, 3)).cumsum(axis=0)
    history = History(
        12 * 1962 - 1, factors, random.normal(0.009, 0.04, 696), 1.003 ** np.arange(697)
    )
    assert history.cohorts(_SAVER.horizon) == 277
    name = f"DC backtest: 277 cohorts and {len(_SAVER.rules)} strategies, with Tables 1 to 3"
    yield Figure(name, in_y(lambda: backtest(_SAVER, history)), "Y", at_most=3)

    def simulate() -> object:
        models = Economy.treasury, Economy.stock, Economy.inflation
        return backtest(_SAVER, Simulated(*models, paths(10_000), new_seed()))

    yield Figure("The same on 10,000 simulated futures", in_y(simulate, repeats=3), "Y")
