"""What the projection asks of a model of the members' lives."""

from typing import Protocol, runtime_checkable

from lbp_xl.compiled.numerics import Floats, Integers
from lbp_xl.economy.sampling import Factor, Simulation


@runtime_checkable
class Revalued(Factor, Protocol):
    """A payment risk whose news so far changes the payments that are expected later."""

    def revalued(
        self,
        simulation: Simulation,
        paths: Integers,
        values: Floats,
        after_payment: bool = False,
        years: int | None = None,
    ) -> Floats:
        """By year and path, what multiplies the value of the payments from that year on.

        `values` are those of each year's payment today. With `after_payment` it is of the later
        payments, just after that year's.
        """

    def news_only(self) -> "Revalued":
        """This risk with today's mortality taken as known."""

    def level_only(self) -> Factor | None:
        """Only the doubt about today's mortality, if there is any."""

    def rise_if_deaths_fall(self, fall: float) -> Floats:
        """By year, the share that is added to the payment if every q falls by that share."""

    def seconds(self, paths: int) -> float:
        """Roughly how long that many paths take."""
