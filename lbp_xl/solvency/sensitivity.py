"""The levers of a model: its strategy's, its sponsor's and its economy's."""

from collections.abc import Iterator

from lbp_xl.projection.levers import Lever as Lever
from lbp_xl.solvency.fund import Model
from lbp_xl.solvency.plan import Basis

ESTIMATE = Lever("Inflation estimate", "plan.inflation_estimate", (-0.03, -0.01, 0.02, 0.07))
_INFLATION = (
    Lever("Inflation mean", "economy.inflation.mean", (-0.025, -0.01, 0.025, 0.075)),
    Lever(
        "Inflation reversion",
        "economy.inflation.reversion",
        (-0.5, -0.2, 0.2, 0.4),
        0,
        relative_to=0.6,
    ),
    Lever("Inflation volatility", "economy.inflation.volatility", (-0.02, -0.01, 0.01, 0.02), 0),
)
SPONSOR = Lever("Sponsor failure", "plan.sponsor_failure", (-0.02, -0.01, 0.01, 0.02), 0, 1)


def _market_levers(name: str, curve: str) -> tuple[Lever, ...]:
    own, dynamics = name.lower(), "economy.market.dynamics"
    return (
        Lever(f"Shift in {curve}", f"economy.market.{own}_shift", (-0.01, -0.005, 0.005, 0.01)),
        Lever(
            f"{name} reversion",
            f"{dynamics}.{own}_reversion",
            (-0.6, -0.3, 0.5, 1),
            0,
            relative_to=1,
        ),
        Lever(
            f"{name} volatility", f"{dynamics}.{own}_volatility", (-0.004, -0.002, 0.002, 0.004), 0
        ),
    )


_MARKET_RATES = _market_levers("Rate", "nominal rates")
_MARKET_INFLATION = _market_levers("Inflation", "breakeven inflation")


def levers(model: Model) -> Iterator[Lever]:
    """Those that can move this model's SAM."""
    strategy, plan, market = model.strategy, model.plan, model.economy.market
    needs = strategy.needs
    indexed = (plan.indexed and not needs.brings_inflation) or needs.inflation
    yield from strategy.levers(plan)
    if plan.sponsor_failure and any(plan.contributions):
        yield SPONSOR
    if market:
        yield from _MARKET_RATES if needs.curve else ()
        yield from _MARKET_INFLATION if indexed else ()
        return
    # Under the real basis the estimate only guides a strategy that buys against the payments. Under
    # the projected basis it describes the payments as given, so it is a fact and not a lever.
    if needs.curve and indexed and plan.basis is Basis.REAL:
        yield ESTIMATE
    if indexed:
        # Projected payments average what was projected, whatever the mean, unless it is bounded.
        yield from _INFLATION[plan.basis is Basis.PROJECTED and not plan.increases.bounded :]


def has_own_inflation(model: Model) -> bool:
    """Do the user's scenarios take the place of the model of inflation?"""
    return model.strategy.needs.brings_inflation


def varies_returns(model: Model) -> bool:
    return any(lever.field.startswith("strategy.") for lever in levers(model))
