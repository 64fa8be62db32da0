"""Each member's yearly pension, and the share of it that a spouse would draw."""

from dataclasses import replace

import numpy as np

from lbp_xl.cells import kinds
from lbp_xl.cells.assumptions import Assumptions
from lbp_xl.cells.headings import is_missing
from lbp_xl.cells.kinds import Number
from lbp_xl.cells.meaning import Meaning, meaning
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.compiled.numerics import Floats
from lbp_xl.inputs.lives import headings
from lbp_xl.inputs.lives.columns import Column, Flags
from lbp_xl.inputs.lives.listing import Listing, count_rows
from lbp_xl.inputs.lives.terms import SPOUSE_FRACTION

_PENSION = Number("a pension of 0 or more", 0, kinds.AMOUNT.highest, "0")
_FRACTION = replace(kinds.FRACTION, expected="a fraction from 0 to 1 (for 50%, enter 0.5)")
_PERCENTAGE = Number("a percentage from 0 to 100", 0, 100, "0")
_FORMS = '"single life" or one such as "50% J&S". Other forms cannot be valued'
_ROUNDING = 0.005


def read_pensions(listed: Listing, counts: Floats) -> Floats:
    whole = listed.columns.get(Fact.PENSION)
    parts = np.array([_yearly(listed, part, counts) for part in listed.parts])
    names = ", ".join(f'"{part.heading.text}"' for part in listed.parts)
    if whole is None:
        listed.parts[0].refuse_any(np.isnan(parts).all(axis=0), _PENSION.expected)
        pensions: Floats = np.nansum(parts, axis=0)
    else:
        pensions = _yearly(listed, whole, counts)
        whole.refuse_any(np.isnan(pensions), _PENSION.expected)
    if listed.parts:
        added = np.allclose(np.nansum(parts, axis=0), pensions, rtol=_ROUNDING)
        listed.grid.warn(
            f"The pension is the sum of {names}, and all of it takes the same increases."
            if added
            else f"These columns are taken to be within the pension, and are not added: {names}."
        )
    return pensions


def _yearly(listed: Listing, column: Column, counts: Floats) -> Floats:
    """For one member, in units of money."""
    grid, said, amounts = listed.grid, column.heading, column.numbers(_PENSION)
    name, periods = f'The column "{said.text}"', headings.periods(said)
    if len(periods) > 1:
        grid.refuse(f'the heading "{said.text}" names two periods; expected that of the amounts.')
    if not headings.is_understood(said):
        grid.warn(f"{name} has words in brackets that are not understood. Check its unit.")
    size = headings.multiple(said)
    if size == 1:
        size = headings.multiple(listed.title)
    if size > 1:
        grid.warn(f"{name} is multiplied by {size:,}. Give the assets in whole units too.")
    if (counts > 1).any() and _is_for_all(listed, said):
        grid.warn(f"{name} is taken as the total for all the members that a row counts.")
        amounts = amounts / np.where(counts > 0, counts, 1)
    if not (periods or listed.has(Fact.FREQUENCY)):
        periods = _titled_period(listed, name)
    if not periods:
        return size * amounts * _frequencies(listed, name, amounts > 0)
    (times,) = periods
    if times > 1:
        grid.note(f"{name} is multiplied by {times}, to be for a year.")
    if listed.has(Fact.FREQUENCY):
        grid.note(f"{name} names its own period, so the column of frequencies does not change it.")
    return size * times * amounts


def _is_for_all(listed: Listing, said: Meaning) -> bool:
    """In a row that counts several members."""
    if Fact.SEVERAL_PENSIONS in said and not said.says(Fact.TOTAL, Fact.A_HEAD):
        listed.grid.refuse(
            f'"{said.text}" could be for each member or for all that a row counts. Put "average" '
            'or "total" in the heading.'
        )
    return Fact.TOTAL in said and Fact.A_HEAD not in said


def _titled_period(listed: Listing, name: str) -> set[int]:
    """A title is not quoted, and its "month" or "quarter" may be only a date."""
    title = listed.title
    often = Fact.FOUR_WEEKLY, Fact.FORTNIGHTLY, Fact.OFTEN
    periods = headings.periods(next((title.part(f) for f in often if f in title), Meaning("")))
    if len(periods) > 1 or (periods and Fact.EACH_YEAR in title.without(*often, Fact.YEARS)):
        listed.grid.refuse("the title names two periods; expected one in the pension's heading.")
    if periods:
        listed.grid.warn(
            f"{name} is taken as paid {max(periods)} times a year, as the title says. If it is "
            'for a year already, put "annual" in its heading.'
        )
    return periods


def _frequencies(listed: Listing, name: str, paid: Flags) -> Floats:
    column = listed.columns.get(Fact.FREQUENCY)
    if column is None:
        return np.ones(len(paid))
    expected = 'a frequency, such as "monthly", "annual" or 12'
    times = column.coded(headings.frequency, expected)
    column.refuse_any(np.isnan(times) & paid, expected)
    if (times > 1).any():
        listed.grid.warn(
            f"{name} is taken as one instalment, and multiplied by each row's frequency. If it is "
            'for a year already, put "annual" in its heading.'
        )
    return np.nan_to_num(times)


def read_spouse_fractions(
    listed: Listing, pensions: Floats, counts: Floats, bereaved: Flags, given: Assumptions
) -> Floats:
    """Those who are `bereaved` draw a spouse's pension, and leave none."""
    married = np.full(len(pensions), np.nan)
    if column := listed.columns.get(Fact.MARITAL_STATUS):
        married = column.coded(_is_married, '"married", "single", or a blank if it is not known')
    alone, stated = bereaved | (married == 0), _stated_fractions(listed, pensions, counts)
    if stated is not None:
        if (lost := alone & (stated > 0)).any():
            listed.grid.warn(
                f"Members who are unmarried or widowed, in {count_rows(lost)}, leave no spouse's "
                f"pension, though their rows give one. The first is row {listed.first(lost)}."
            )
        return np.where(alone, 0.0, stated)
    described = listed.has(Fact.SPOUSE_AGE, Fact.SPOUSE_BIRTH_DATE, Fact.SPOUSE_SEX)
    if (described or (married == 1).any()) and not given.given(SPOUSE_FRACTION):
        listed.grid.warn("There are spouses but no Spouse fraction, so they draw nothing.")
    fraction = float(given.used_if(not alone.all())[SPOUSE_FRACTION])
    if fraction and alone.any():
        listed.grid.note(
            f"Members who are unmarried or widowed, in {count_rows(alone)}, leave no pension."
        )
    return np.where(alone, 0.0, fraction)


def _stated_fractions(listed: Listing, pensions: Floats, counts: Floats) -> Floats | None:
    found = []
    if amount := listed.columns.get(Fact.SPOUSE_PENSION):
        amounts = np.nan_to_num(_yearly(listed, amount, counts))
        amount.refuse_any(amounts > pensions, "a spouse's pension no more than the member's")
        _require_same_unit(listed, amount)
        found.append(np.divide(amounts, pensions, out=np.zeros(len(amounts)), where=pensions > 0))
    if share := listed.columns.get(Fact.SPOUSE_FRACTION):
        found.append(_shares(share))
    if form := listed.columns.get(Fact.PAYMENT_FORM):
        shares = form.coded(_form_share, _FORMS)
        # A blank, or "J&S" with no figure, leaves it to another column.
        if found:
            shares = np.where(np.isnan(shares) | (shares < 0), found[0], shares)
        form.refuse_any(np.isnan(shares) | (shares < 0), _FORMS)
        found.append(shares)
    if last := form or share:
        differing = np.ptp(found, axis=0) > _ROUNDING
        last.refuse_any(differing, "the same spouse's share as the row's other columns give")
    return found[0] if found else None


def _require_same_unit(listed: Listing, spouse: Column) -> None:
    """Beside "Monthly pension", a plain "Spouse's pension" could be for a month or a year."""
    own = (listed.columns.get(Fact.PENSION) or listed.parts[0]).heading
    often = headings.periods(own) - {1} and not headings.periods(spouse.heading)
    if often or headings.multiple(own) > headings.multiple(spouse.heading):
        listed.grid.refuse(
            f'the heading "{own.text}" has a unit, and "{spouse.heading.text}" does not; expected '
            "it in both."
        )


def _shares(column: Column) -> Floats:
    if Fact.PERCENT not in column.heading:
        return np.nan_to_num(column.numbers(_FRACTION))
    stated = np.nan_to_num(column.numbers(_PERCENTAGE))
    if stated.max() <= 1:
        return stated
    column.refuse_any((stated > 0) & (stated <= 1), "a number of percent, like the others")
    return stated / 100


def _form_share(value: object) -> float | None:
    """Negative for a joint life with no figure."""
    said = meaning(value)
    if said.only(Fact.SINGLE_LIFE, Fact.JOINT_LIFE):
        return 0 if said.only(Fact.SINGLE_LIFE) else -1
    figure = said.without(Fact.JOINT_LIFE).figure
    if Fact.JOINT_LIFE in said and figure and 1 < figure <= 100:
        return figure / 100
    return None


def _is_married(value: object) -> float | None:
    if isinstance(value, bool):
        return value
    said = meaning(value)
    if said.only(Fact.MARRIED, Fact.UNMARRIED):
        return said.only(Fact.MARRIED)
    return np.nan if is_missing(value) else None
