"""The portfolios among which a policy chooses, with what each holds."""

from dataclasses import dataclass

from lbp_xl.economy.asset_classes import AssetClasses
from lbp_xl.economy.factors import Lognormal
from lbp_xl.economy.frontier import Frontier
from lbp_xl.optimal.problem import Choices


@dataclass(frozen=True)
class Menu:
    choices: Choices
    holdings: tuple[str, ...]  # of each portfolio, in words; empty texts if not known
    names: tuple[str, ...] = ()  # the user's, if any

    @classmethod
    def on_frontier(cls, classes: AssetClasses, count: int, density: int) -> "Menu":
        holdings: dict[Lognormal, str] = {}  # a frontier that is one point gives one portfolio
        for portfolio in Frontier(classes).portfolios(count):
            weights = zip(portfolio.weights, classes.names, strict=True)
            held = ", ".join(f"{weight:.0%} {name}" for weight, name in weights if weight > 0.005)
            holdings.setdefault(portfolio.lognormal, held)
        return cls(Choices(tuple(holdings), density), tuple(holdings.values()))

    def name(self, number: int) -> str:
        """For a grid. One that the user has not named is known by its volatility."""
        own = self.names[number] if self.names else ""
        return own or f"{self.choices.portfolios[number].volatility:.1%}"

    def describe(self, number: int) -> str:
        each = self.choices.portfolios[number]
        holds = self.holdings[number] and f"{self.holdings[number]}; "
        if self.names and self.names[number]:
            holds = f"{self.names[number]}; {holds}"
        return (
            f"portfolio {number} ({holds}drift {each.drift:.2%}, volatility {each.volatility:.2%})"
        )
