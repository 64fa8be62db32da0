"""The three segment rates of US funding and lump sums."""

import math

from lbp_xl.cells.grid import Grid
from lbp_xl.cells.headings import is_words, rough_number
from lbp_xl.cells.meaning import meaning
from lbp_xl.cells.text_dates import possible_dates
from lbp_xl.cells.vocabulary import Fact
from lbp_xl.economy.curves import Curve
from lbp_xl.inputs.curves.quotes import Heading, Quoted, Rates, rate_reader

_LARGEST = 5000  # cells; the IRS's table of all months is smaller


def segment_rates(grid: Grid) -> Quoted | None:
    """None unless the words say that these are segments."""
    if grid.height * grid.width > _LARGEST:
        return None
    filled = {
        (r, c): v for r, row in enumerate(grid.rows) for c, v in enumerate(row) if v is not None
    }
    words = meaning(" ".join(str(value) for value in filled.values() if isinstance(value, str)))
    if not words.says(Fact.SEGMENT, Fact.SEGMENT_LABELS):
        return None
    labels = {place: number for place, value in filled.items() if (number := _ordinal(value))}
    numbers = {
        p: rough_number(v) for p, v in filled.items() if not (is_words(v) or possible_dates(v))
    }
    places = [
        place
        for place, number in numbers.items()
        if not (math.isnan(number) or 1900 < number < 2400)
    ]
    if len(places) > 3:  # 1, 2 and 3 beside the rates
        places = [place for place in places if place not in labels]
    rows, columns = (set(each) for each in zip(*places, strict=True)) if places else (set(), set())
    if len(places) != 3 or min(len(rows), len(columns)) > 1:
        grid.refuse(
            f"found {len(places)} numbers; expected the three segment rates of one month alone, in "
            "a row or a column."
        )
    along = len(rows) == 1
    order = {place[along]: number for place, number in labels.items() if place not in places}
    segments = [order.get(place[along]) for place in places]
    if all(segments) and sorted(map(str, segments)) == ["1", "2", "3"]:
        places = [places[segments.index(number)] for number in (1, 2, 3)]
    cells = [grid.cell(*place) for place in places]
    rates = list(map(rate_reader(grid, cells, Heading(words)), cells))
    shown = "{:.2%} under 5 years, {:.2%} under 20, and {:.2%} from then on".format(*rates)
    grid.note(f"Segment rates, annual: {shown}. Curve type and Compounding do not apply.")
    return Quoted(Curve.from_segments(rates), Rates.NOMINAL)


def _ordinal(value: object) -> int | None:
    if not isinstance(value, str):
        return next((number for number in (1, 2, 3) if value == number), None)
    return meaning(value).without(Fact.SEGMENT).ordinal
