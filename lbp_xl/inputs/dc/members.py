"""One member's history, and a plan's table of members. Both are read by their headings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from lbp_xl.cells.assumptions import Assumption, Assumptions
from lbp_xl.cells.grid import ERROR_VALUES, Cell, Grid
from lbp_xl.cells.headings import filled_rows, is_total
from lbp_xl.cells.kinds import AMOUNT, Number, key
from lbp_xl.cells.terms import yield_heading
from lbp_xl.cells.text_dates import read_dates
from lbp_xl.compiled.numerics import Floats
from lbp_xl.dc.account import Positions, Terms, account_history
from lbp_xl.dc.bond import RetirementBond, require_sound
from lbp_xl.dc.stamp import in_years
from lbp_xl.dc.strategies import Course, ProtectionSchedule, Rule, Strategy
from lbp_xl.economy.conventions import Compounding
from lbp_xl.economy.curves import Curve, CurveType
from lbp_xl.errors import InputError, at, require
from lbp_xl.inputs.dc import assumptions as names
from lbp_xl.inputs.dc import saver as dc

DATE, CONTRIBUTION, ASSETS = "Date", "Contribution", "Assets"
BOND_PRICE, PRICE_INDEX = "Bond price", "Price index"
MEMBER, YEARS_LEFT, AFFORDABLE = "Member", "Years to retirement", "Affordable income"
SALARY, SERVICE, BEST_SURPLUS = "Salary", "Service", "Best surplus"
MOST_DATES, MOST_TERMS, MOST_MEMBERS = 1_200, 30, 100_000
_PRICE = Number("a price above 0", 1e-9, 1e9, "0.000")
# Under half, as 0.9 is far more likely to mean 0.9% than 90%.
YIELD = Number("a yield from -10% to 50%", -0.1, 0.5, "0.00%")
_TITLE_ROWS = 10

Row = Mapping[str | float, Cell]  # by heading, or by a yield's term


def _read_rows(
    grid: Grid, needed: Sequence[str], optional: Sequence[str], most: int, yields: bool = False
) -> list[Row]:
    """The rows that are not empty. A column that is not there is blank in each."""
    known = {key(name): name for name in (*needed, *optional)}
    listing = ", ".join(f'"{name}"' for name in known.values())
    listing += ' and yields such as "10-year"' if yields else ""
    grid = grid.trimmed()
    tops = (n for n, row in enumerate(grid.rows[:_TITLE_ROWS]) if key(needed[0]) in map(key, row))
    top = next(tops, None)
    if top is None:
        grid.refuse(f'found no heading "{needed[0]}"; expected a table headed {listing}.')
    columns: dict[str | float, int] = {}
    for column, value in enumerate(grid.rows[top]):
        term = yield_heading(value) if yields else None
        name = term.term if term and not term.percent else known.get(key(value))
        if name is None and all(row[column] is None for row in grid.rows[top + 1 :]):
            continue
        if name is None or name in columns:
            grid.cell(top, column).refuse(f"each heading once, from {listing}")
        columns[name] = column
    for name in needed:
        if name not in columns:
            grid.refuse(f'found no column headed "{name}".')
    filled = [n for n in filled_rows(grid) if n > top]
    grid.require_at_most(most, len(filled), "rows")
    if len(columns) > MOST_TERMS + len(known):
        grid.refuse(f"found more terms than the limit of {MOST_TERMS}.")
    absent: Row = {name: Cell(None, f'{grid.place}, column "{name}"') for name in optional}
    return [{**absent, **{name: grid.cell(n, c) for name, c in columns.items()}} for n in filled]


def has_rows(grid: Grid) -> bool:
    """Is there anything but a row of headings?"""
    return len(filled_rows(grid, 2)) > 1


def _column(rows: Sequence[Row], name: str, kind: Number, blank: float | None = None) -> Floats:
    cells = (row[name] for row in rows)
    values = [blank if c.blank and blank is not None else kind.read(c) for c in cells]
    return np.array(values, float)


@dataclass(frozen=True)
class Member:
    """Incomes are in the money of the last date."""

    dates: Sequence[date]
    retirement: date
    contributions: Floats
    positions: Positions
    salary: float | None
    schedule: ProtectionSchedule | None
    price_indexed: bool
    given: Assumptions
    idle: tuple[Assumption, ...] = ()  # those that the result does not depend on

    @classmethod
    def read(
        cls,
        history: Grid,
        retirement_date: Grid,
        salary: Grid,
        schedule: Grid,
        given: Assumptions,
        idle: tuple[Assumption, ...] = (),
    ) -> "Member":
        needed, optional = (DATE, CONTRIBUTION, ASSETS), (BOND_PRICE, PRICE_INDEX)
        rows = _read_rows(history, needed, optional, MOST_DATES, yields=True)
        if not rows:
            history.refuse("found headings only; expected a row for each date.")
        dates = read_dates([row[DATE] for row in rows])
        if dates[0] > dates[-1]:
            rows, dates = rows[::-1], dates[::-1]
        for row, day, before in zip(rows[1:], dates[1:], dates, strict=False):
            if day <= before:
                row[DATE].refuse(f"dates in order, each once; the one beside it is {before}")
        (retirement,) = read_dates([retirement_date.single()], earliest=dates[-1].year)
        years = in_years(retirement) - np.array([in_years(day) for day in dates])
        if years[-1] < 0 or years[0] > names.YEARS_AHEAD.highest:
            retirement_date.single().refuse(
                f"a date on or after the history's last, {dates[-1]}, and within "
                f"{names.YEARS_AHEAD.highest} years of its first"
            )

        if rows[0][CONTRIBUTION].blank:  # an opening balance needs none
            rows[0] = {**rows[0], CONTRIBUTION: Cell(0, rows[0][CONTRIBUTION].place)}
        contributions, assets = (_column(rows, name, AMOUNT) for name in (CONTRIBUTION, ASSETS))
        if assets[0] < max(contributions[0] / 2, dc.POSITIVE.lowest):
            rows[0][ASSETS].refuse(
                "an opening balance above 0, with that date's contribution in it"
            )
        indexed = any(not row[PRICE_INDEX].blank for row in rows)
        priced = any(row[BOND_PRICE].blank for row in rows)
        bond = dc.Bonds(given.used_if(priced)).retiring_in(retirement.year)
        prices = _bond_prices(rows, years, indexed, bond, given)
        earlier = given.used_if(names.EARLIER_SERVICE not in idle)[names.EARLIER_SERVICE]
        return cls(
            dates,
            retirement,
            contributions,
            account_history(years, contributions, assets, prices, earlier),
            None if salary.omitted else dc.POSITIVE.read(salary.single()),
            dc.read_schedule(schedule),
            indexed,
            given,
            idle,
        )

    @property
    def rule(self) -> Rule:
        return Rule(self.given[names.STRATEGY])

    @property
    def terms(self) -> Terms:
        return dc.read_terms(self.given, self.idle)

    @property
    def ages(self) -> Floats:
        ages: Floats = self.given[names.RETIREMENT_AGE] - self.positions.years_to_retirement
        return ages

    def can_follow(self, rule: Rule) -> bool:
        return bool(
            self.schedule if rule is Rule.SCHEDULE else self.salary or not rule.needs_target
        )

    def strategy(self, rule: Rule) -> Strategy:
        require(
            self.salary or not rule.needs_target,
            f"salary: found none; the strategy {rule} needs it to set its target.",
        )
        return dc.read_strategy(rule, self.given, self.salary, self.schedule, self.idle)

    def course(self, rule: Rule) -> Course:
        """What the rule asks of the account at each date, given the assets that it really had."""
        strategy, positions = self.strategy(rule), self.positions
        floor = strategy.safe_floor(positions.affordable, positions.years_to_retirement)
        gliding = rule.glides and names.AGE_RULE not in self.idle
        return positions.allocate(
            strategy, floor, self.given.used_if(gliding)[names.RETIREMENT_AGE]
        )


def _bond_prices(
    rows: Sequence[Row], years: Floats, indexed: bool, bond: RetirementBond, given: Assumptions
) -> Floats:
    """At each date, of the bond that pays 1 a year in the money of the last."""
    money = bond.indexation(years[0] - years)  # what 1 on the first date has grown to
    if indexed:
        index = _column(rows, PRICE_INDEX, _PRICE)
        money *= index / index[0]
    prices = np.empty(len(rows))
    for number, row in enumerate(rows):
        quotes = {t: cell for t, cell in row.items() if isinstance(t, float) and not cell.blank}
        if bool(quotes) != row[BOND_PRICE].blank:
            raise InputError(
                f"{row[DATE].place}: this row has {'both' if quotes else 'neither'} a bond price "
                f"{'and' if quotes else 'nor'} yields; expected one or the other."
            )
        base = number
        if quotes:
            price = _price_on_yields(bond, years[number], quotes, given, row[DATE].place)
        else:
            price = _PRICE.read(row[BOND_PRICE])
            given.used_if(given.peek(names.PRICE_BASIS) != "last date")[names.COLA]
            if (money != 1).any():
                basis = given.required(names.PRICE_BASIS, "the history lists bond prices")
                base = {"each date": number, "first date": 0, "last date": -1}[basis]
        prices[number] = price * money[base] / money[-1]
    require_sound(prices)
    return prices


def _price_on_yields(
    bond: RetirementBond, years: float, quotes: Mapping[float, Cell], given: Assumptions, place: str
) -> float:
    kind, terms = CurveType(given[names.CURVE_TYPE]), sorted(quotes)
    require(
        kind is not CurveType.PRICE,
        f'{place}: a history takes yields, but the curve type is "price".',
    )
    rates = [YIELD.read(quotes[term]) for term in terms]
    with at(place):
        curve = Curve.from_quotes(terms, rates, kind, Compounding(given[names.COMPOUNDING]))
    return bond.price(years, dc.fit_curve(curve, given, place))


@dataclass(frozen=True)
class Members:
    """A plan on one date. Salary and service are NaN where they are not given."""

    names: Sequence[str]
    positions: Positions
    salaries: Floats
    course: Course
    opened_today: int  # how many start from an opening balance
    given: Assumptions

    @classmethod
    def read(cls, members: Grid, curve: Grid, schedule: Grid, given: Assumptions) -> "Members":
        optional = MEMBER, AFFORDABLE, SALARY, SERVICE, BEST_SURPLUS
        rows = _read_rows(members, (YEARS_LEFT, ASSETS), optional, MOST_MEMBERS)
        if not rows:
            members.refuse("found headings only; expected a row for each member.")
        labels = _labels([row[MEMBER] for row in rows])
        bonds, discounting = dc.Bonds(given), dc.read_discounting(curve, given)
        years, assets = _column(rows, YEARS_LEFT, names.YEARS_AHEAD), _column(rows, ASSETS, AMOUNT)
        distinct, which = np.unique(years, return_inverse=True)
        prices = np.array([bonds.after(each).price(each, discounting) for each in distinct])[which]
        affordable = _column(rows, AFFORDABLE, dc.POSITIVE, np.nan)
        opening = np.isnan(affordable)
        for number in np.flatnonzero(opening).tolist():
            affordable[number] = dc.POSITIVE.read(rows[number][ASSETS]) / prices[number]
        best = np.maximum(_column(rows, BEST_SURPLUS, AMOUNT, 0), assets / prices - affordable)
        service = _column(rows, SERVICE, names.SERVICE, np.nan)
        positions = Positions(years, prices, assets, affordable, best, service)

        rule, shares = Rule(given[names.STRATEGY]), dc.read_schedule(schedule)
        salaries = _column(rows, SALARY, dc.POSITIVE, None if rule.needs_target else np.nan)
        floors = np.empty(len(rows))
        for number, salary in enumerate(salaries):
            strategy, own = dc.read_strategy(rule, given, salary, shares), slice(number, number + 1)
            floors[own] = strategy.wanted_floor(affordable[own], years[own])
        course = positions.allocate(
            strategy, floors, given.used_if(rule.glides)[names.RETIREMENT_AGE]
        )
        return cls(labels, positions, salaries, course, int(opening.sum()), given)

    @property
    def terms(self) -> Terms:
        unserved = np.isnan(self.positions.service).all()
        return dc.read_terms(self.given, [names.BENEFIT_FACTOR] * bool(unserved))


def _labels(cells: Sequence[Cell]) -> list[str]:
    """A row of totals, or a member listed twice, would be counted twice."""
    labels: dict[str, None] = {}
    for number, cell in enumerate(cells, 1):
        if str(cell.value) in ERROR_VALUES or is_total(cell.value) or key(cell.value) == "plan":
            cell.refuse("a member's name or number. Leave out a row of totals")
        label = f"Member {number}" if cell.blank else cell.text
        if label in labels:
            cell.refuse("a name or number that no other row has")
        labels[label] = None
    return list(labels)
