"""Percentages that are a hundredth of what is likely, as when 0.074 is typed into a % cell."""

from lbp_xl.cells.grid import Cell
from lbp_xl.cells.synonyms import input_key

LEAST_RATE, LEAST_RETURN, LEAST_VOLATILITY = 0.001, 0.0015, 0.004
_LEAST_SHARE_OF_PAY, _LEAST_FRACTION = 0.004, 0.0101
# By input, the size under which a hundred times as much is likelier. Margins, fees and the
# volatilities of rates are often small, so they are not here.
_LEAST = {
    input_key(name): least
    for least, names in (
        (0.0003, "Mortality improvement; Accrual rate; Benefit factor"),
        (
            LEAST_RATE,
            "Inflation estimate; Inflation mean; Cohort inflation; COLA; Pension increase; "
            "Deferred increase; Indexation cap; Payroll growth; Amortisation growth; "
            "Salary growth; Growth premium; municipal rate; AA mean; Treasury mean",
        ),
        (
            LEAST_RETURN,
            "Portfolio return; Stock return; Cohort equity return; expected return; mean return",
        ),
        (
            LEAST_VOLATILITY,
            "Portfolio volatility; Stock volatility; Growth volatility; Cohort equity volatility; "
            "volatility",
        ),
        (_LEAST_SHARE_OF_PAY, "Contribution rate; Normal cost rate; Member rate; Sponsor rate"),
        (
            _LEAST_FRACTION,
            "Hedge ratio; Inflation hedge ratio; Growth fraction; Stock fraction; Indexed share; "
            "Spouse fraction; Swap share; Fixed equity share; Protection",
        ),
        (0.02, "Funded ratio threshold"),
    )
    for name in names.split("; ")
}


def question_size(cell: Cell, value: float) -> None:
    """Of an input that is one figure, and is known by its name."""
    if 0 < value < 0.02 and cell.grid and cell.grid.height == 1:
        question_small(cell, value, _LEAST.get(input_key(cell.grid.name), 0))


def question_small(cell: Cell, value: float, least: float) -> None:
    """`value` is the largest of the figures that `cell` stands for."""
    if cell.grid and 0 < value < least:
        cell.grid.warn(
            f"{cell.place}: {100 * value:.4g}% is a hundredth of what is likely. If you mean "
            f"{10_000 * value:.4g}%, enter {100 * value:.4g}."
        )
