"""The Society of Actuaries' XTbML files of tables by age, as grids."""

from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from lbp_xl.cells.choosing import matches
from lbp_xl.cells.grid import Grid, Origin, require_room
from lbp_xl.errors import InputError, require

_PROJECTION_SCALE = "22"  # XTbML's code for that content
_SELECT = ["Age", "Duration"]


def is_xtbml(content: bytes) -> bool:
    return b"<XTbML" in content[:2000].replace(b"\0", b"")


def xtbml_grid(name: str, content: bytes, table: str | None = None) -> Grid:
    """Each table under its description and a row of headings, one below another.

    `table` picks one, by its number from 1 or by words of its description.
    """
    try:
        root = fromstring(content)
    except (ParseError, DefusedXmlException, LookupError, ValueError) as error:
        raise InputError(f"{name} is damaged, or cut short ({error}).") from error
    tables = root.findall("Table")
    require(tables, f"{name} holds no table.")
    whole = root.findtext("ContentClassification/TableName") or name
    titles = [" ".join((t.findtext("MetaData/TableDescription") or whole).split()) for t in tables]
    select = [_axes(each) == _SELECT for each in tables]
    if any(select):  # its two parts often share a description
        parts = ("select" if each else "ultimate" for each in select)
        titles = [f"{title} ({part})" for title, part in zip(titles, parts, strict=True)]
    kept = range(len(tables)) if table is None else [_chosen(name, titles, table)]
    scale = root.find(f"ContentClassification/ContentType[@tc='{_PROJECTION_SCALE}']") is not None
    rows: list[list[object]] = []
    for index in kept:
        title = titles[index] if len(tables) > 1 else f"{whole}: {titles[index]}"
        rows += [[title], *_rows(f"{name}, table {index + 1}", tables[index], scale)]
    width = max(map(len, rows))
    require_room(name, width * len(rows))
    return Grid.of(name, [row + [None] * (width - len(row)) for row in rows], Origin("", 1, 1))


def _chosen(name: str, titles: list[str], wanted: str) -> int:
    numbered = [n for n in range(len(titles)) if wanted.strip() == str(n + 1)]
    found = numbered or matches(wanted, [[title] for title in titles])
    listing = "; ".join(f'{number}, "{title}"' for number, title in enumerate(titles, 1))
    require(
        len(found) == 1,
        f'{name}: "{wanted}" names {len(found)} of its tables; expected one. They are {listing}.',
    )
    return found[0]


def _axes(table: Element) -> list[str]:
    return [(axis.findtext("AxisName") or "").strip() for axis in table.iter("AxisDef")]


def _rows(place: str, table: Element, scale: bool) -> list[list[object]]:
    axes = _axes(table)
    require(
        axes in (["Age"], ["Age", "Year"], _SELECT),
        f"{place} is by {' and '.join(axes) or 'nothing'}; expected one by Age, or by Age and "
        "Year or Duration.",
    )
    factor = (table.findtext("MetaData/ScalingFactor") or "0").strip()
    require(_number(factor) == 0, f"{place} has a scaling factor of {factor}; expected 0.")
    if len(axes) == 1:
        pairs = ([_number(y.get("t")), _number(y.text)] for y in table.iter("Y"))
        return [["Age", "Improvement" if scale else "q"], *pairs]
    by_age = {
        axis.get("t"): {y.get("t"): _number(y.text) for y in axis.iter("Y")}
        for axis in table.findall("Values/Axis")
    }
    years = list(dict.fromkeys(year for values in by_age.values() for year in values))
    require_room(place, len(years) * len(by_age))
    rows = ([_number(age), *map(values.get, years)] for age, values in by_age.items())
    across = [f"Duration {year}" if axes == _SELECT else _number(year) for year in years]
    return [[None, "Improvement" if scale else "q"], ["Age", *across], *rows]


def _number(text: str | None) -> object:
    """What is not one stays as it is, for the reader to name."""
    try:
        return float(text or "")
    except ValueError:
        return text
