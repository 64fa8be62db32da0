"""What a curve's figures are: their kind, compounding, unit, and whether they are real."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum

from lbp_xl.cells.assumptions import Assumption, Assumptions
from lbp_xl.cells.grid import Cell, Grid
from lbp_xl.cells.headings import rough_number
from lbp_xl.cells.kinds import RATE, Number, number_in, refuse_percent_or_decimal
from lbp_xl.cells.likely import LEAST_RATE, question_small
from lbp_xl.cells.meaning import Meaning, meaning
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.economy.conventions import Compounding
from lbp_xl.economy.curves import Curve, CurveType
from lbp_xl.limits import MAX_YEARS

MOST_TERMS = 12 * MAX_YEARS
_PRICE = Number("the price of 1, above 0 and up to 2 (not a price per 100)", 1e-30, 2, "0.0000")
_KINDS = {Fact[kind.name]: kind for kind in CurveType}
_COMPOUNDING = {Fact[each.name]: each for each in Compounding}
_USUAL_RATES = -0.05, 0.3  # in a curve, a number outside these is more likely in percent
_PERCENT_FROM = 0.15  # under a heading with %, a smaller one is a cell formatted as a percentage


class Rates(StrEnum):
    NOMINAL = "nominal"
    REAL = "real"
    INFLATION = "inflation"

    @classmethod
    def of(cls, fact: Fact | None) -> "Rates | None":
        return cls[fact.name] if fact else None


@dataclass(frozen=True)
class Quoted:
    """An inflation curve's discount factors are 1 over the price index."""

    curve: Curve
    rates: Rates | None  # None if nothing says


@dataclass(frozen=True)
class Setting:
    """An assumption that counts only for a curve that does not state its own convention."""

    given: Assumptions
    assumption: Assumption


@dataclass(frozen=True)
class Conventions:
    """A plain value is the user's own choice, as a setting is if it was given."""

    kind: CurveType | Setting
    compounding: Compounding | Setting
    wanted: Rates | None = None  # of several curves side by side


@dataclass(frozen=True)
class Heading:
    """The words over a curve's values, and those of a title that is about them alone."""

    own: Meaning = Meaning("")  # noqa: RUF009 (it is frozen)
    title: Meaning = Meaning("")  # noqa: RUF009

    @property
    def rates(self) -> Rates | None:
        """A title may mention inflation, or both kinds of rate, without saying which these are."""
        own, title = self.own, self.title
        real = title.says(Fact.REAL, Fact.INDEXED_BONDS)
        plain = real + (Fact.NOMINAL in title) == 1 or Fact.INFLATION_CURVE in title
        return Rates.of(own.basis or (title.basis if plain else None))

    def stated(self) -> tuple[Meaning, Meaning]:
        return self.own.without(Fact.HOW_MADE), self.title.without(Fact.HOW_MADE)

    def kind(self, grid: Grid, conventions: Conventions) -> CurveType:
        own, title = self.stated()
        if any(Fact.INSTANTANEOUS in words for words in (own, title)):
            grid.refuse("found instantaneous forward rates. Select the spot curve in their place.")
        fact = own.which(*_KINDS) or meaning(own.text.partition("from ")[0]).which(*_KINDS)
        if fact is None and _value(conventions.kind) != CurveType.PRICE:
            fact = title.part(Fact.KIND_OF_CURVE).which(*_KINDS)
        said = _KINDS[fact] if fact else None
        return CurveType(settled(grid, conventions.kind, said, "Curve type"))

    def compounding(self, grid: Grid, conventions: Conventions) -> Compounding:
        own, title = self.stated()
        if Fact.OTHER_RATE in own and not self.rates:
            grid.refuse(f'the heading is "{self.own.text:.60}"; expected whole rates of interest.')
        for words in (own, title):
            oftener = words.says(Fact.MONTHLY, Fact.QUARTERLY, Fact.DAILY)
            if oftener and Fact.COMPOUNDED in words and not words.says(*_COMPOUNDING):
                grid.refuse(
                    "the heading says that these rates compound more than twice a year. Convert "
                    "them to annual ones with EFFECT, and leave the heading out."
                )
        # A title's "semi-annual" may be a report's, or the coupons' of the bonds behind the curve.
        in_title = title.which(*_COMPOUNDING) if Fact.COMPOUNDED in title else None
        fact = own.first(*_COMPOUNDING) or in_title
        said = _COMPOUNDING[fact] if fact else None
        found = Compounding(settled(grid, conventions.compounding, said, "Compounding"))
        setting = conventions.compounding
        default = isinstance(setting, Setting) and not setting.given.given(setting.assumption)
        if default and not said and found is not Compounding.ANNUAL:
            doubt = f'rates headed "{own.text:.60}" may compound once a year'
            advice = f'Set "Compounding" to "annual" or "{found}".'
            if own.says(Fact.ANNUALISED, Fact.PER_ANNUM):
                grid.warn(f"{grid.name}: {doubt}, but are taken as {found}. {advice}")
            elif Fact.YEARLY in own.without(Fact.YEARS):
                grid.refuse(f"{doubt}, but the default here is {found}. {advice}")
        return found


def _value(convention: str | Setting) -> str:
    if isinstance(convention, Setting):
        return str(convention.given.peek(convention.assumption))
    return convention


def settled(grid: Grid, convention: str | Setting, said: str | None, name: str) -> str:
    """A heading takes the place of a default, but not of the user's own word.

    Forward rates must be confirmed: they may run for a year from each term, not up to it.
    """
    if isinstance(convention, Setting):
        given, assumption, name = (
            convention.given,
            convention.assumption,
            convention.assumption.name,
        )
        if said and said != CurveType.FORWARD and not given.given(assumption):
            return said
        convention = str(given[assumption])
    if said not in (None, convention):
        grid.refuse(
            f'the heading says "{said}", and "{name}" is "{convention}". Set "{name}" to '
            f'"{said}", or leave the heading out.'
        )
    return convention


def curve_of(
    grid: Grid,
    terms: Sequence[float],
    cells: Sequence[Cell],
    heading: Heading,
    conventions: Conventions,
    decimals: bool = False,  # known to be rates as decimals, however high
) -> Quoted:
    grid.require_at_most(MOST_TERMS, len(terms), "terms")
    kind = heading.kind(grid, conventions)
    if kind is CurveType.PRICE:
        quotes, compounding, what = [*map(_PRICE.read, cells)], Compounding.ANNUAL, "prices of 1"
        if terms[0] <= 10 and quotes[0] < 0.25:
            cells[0].refuse('a price near 1. For rates, change the curve type from "price"')
    else:
        compounding = heading.compounding(grid, conventions)
        quotes = list(map(rate_reader(grid, cells, heading), cells))
        what = f"{heading.rates or ''} {kind} rates, {compounding}".lstrip()
        # Prices and rates are both small numbers, and one read as the other gives no error.
        if terms[0] <= 10 and quotes[0] > 0.5 and not decimals:
            cells[0].refuse(f'a {kind} rate. For prices, set the curve type to "price"')
        if not decimals:
            _require_usual_rates(cells, quotes, kind)
        if terms[-1] >= 10:  # short rates have been this low
            question_level(cells, quotes, heading.rates or conventions.wanted)
    grid.note(f"{len(terms)} terms from {terms[0]:.4g} to {terms[-1]:.4g} years: {what}.")
    return Quoted(Curve.from_quotes(terms, quotes, kind, compounding), heading.rates)


def question_level(cells: Sequence[Cell], rates: Sequence[float], kind: Rates | None) -> None:
    """Real rates may lie near 0. Nominal ones that do, and are all above it, seldom are meant."""
    if kind is not Rates.REAL and min(rates) > 0:
        question_small(cells[rates.index(max(rates))], max(rates), LEAST_RATE)


def _require_usual_rates(cells: Sequence[Cell], rates: Sequence[float], kind: CurveType) -> None:
    """Yields under 1 that are in percent, and the 0 that a link to a blank cell shows."""
    for index, (cell, rate) in enumerate(zip(cells, rates, strict=True)):
        plain = "%" not in str(cell.value) and rough_number(cell.value) == rate
        if plain and not _USUAL_RATES[0] <= rate <= _USUAL_RATES[1]:
            advice = f'Enter {rate / 100:g} for the first, or "{rate:.2%}" as text for the second'
            refuse_percent_or_decimal(cell, "a rate", rate, advice)
        if not rate and index > 2 and rates[index - 1] > 0.01 and kind is not CurveType.FORWARD:
            cell.refuse(f"a rate near {rates[index - 1]:.2%}. Leave out a term that has no rate")


def rate_reader(grid: Grid, cells: Sequence[Cell], heading: Heading) -> Callable[[Cell], float]:
    """Under a heading with %, 4.5 is 4.5%, and 0.045 is a cell that is formatted as 4.5%."""
    numbers = [rough_number(cell.value) for cell in cells if "%" not in str(cell.value)]
    size, stated = max(map(abs, numbers), default=0), heading.stated()
    if any(Fact.BASIS_POINTS in words for words in stated):
        if not size >= 10:
            grid.refuse("the heading says basis points, but these are too small to be. Give rates.")
        grid.note("In basis points, as the heading says.")
        return lambda cell: read_percent(cell, 10_000)
    # The % of "Gilts + 0.5%" is weaker evidence than that of "Yield %".
    least = _PERCENT_FROM if any(Fact.PERCENT in words for words in stated) else math.inf
    least = min(least, 1) if Fact.PERCENT in heading.own else least
    if not (size > least or (least < 1 and min(numbers, default=0) < _USUAL_RATES[0])):
        if least < 1 and size > 0.1:
            grid.warn(f"Under a heading with %, {size:g} is read as {size:.0%}, not as {size:g}%.")
        return RATE.read
    grid.note("In percent, as the heading says.")
    return read_percent


def read_percent(cell: Cell, in_one: int = 100) -> float:
    """4.5 as 4.5%."""
    number = number_in(cell)
    if math.isnan(number) or "%" in str(cell.value):
        return RATE.read(cell)
    if not RATE.lowest <= number / in_one <= RATE.highest:
        cell.refuse("a rate in percent, from -50 to under 100")
    return number / in_one
