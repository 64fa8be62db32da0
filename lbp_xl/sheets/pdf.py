"""Pages to a PDF, set by Typst.

The pages reach Typst as JSON, never as markup, so a user's text can only be text.
"""

import json
import math
import re
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from functools import partial
from importlib.resources import files
from typing import Any

import typst

from lbp_xl.errors import InputError
from lbp_xl.sheets import seal
from lbp_xl.sheets.charts import Picture
from lbp_xl.sheets.cover import WARNINGS_TITLE, Cover
from lbp_xl.sheets.layout import COMMENT, cells_of, figure_of, grouped
from lbp_xl.sheets.look import Look, tint
from lbp_xl.sheets.number_text import shown
from lbp_xl.sheets.page import Block, Headline, Page
from lbp_xl.sheets.pdf_charts import chart_data
from lbp_xl.sheets.plots import plot
from lbp_xl.tables.table import PROSE, Formatted, Table

Data = dict[str, Any]
_PAGE_EMS = {11.5: 40, 9.5: 72, 8.5: 81, 7.5: 92, 6.5: 106}  # across a page, at each size of type
_BESIDE_EMS, _BESIDE_ROWS = (34, 51), 16  # the largest table that stands beside its chart
_ROOMY = 2000  # characters of prose, counting a part line for each row, that suit large type
_LONG_ROWS = 24  # past this, type is smaller
_MOST_ROWS = 200, 60  # past these a table is left to the workbook: any, and figures in the appendix
_LONG_WORD = re.compile(r"\S{24}(?=\S{6})")
_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f\ud800-\udfff]")
# Latin, Greek, Cyrillic, punctuation and currencies are in the typeface that comes with lbp-xl.
_OTHER_SCRIPTS = re.compile("[\u0530-\u1dff\u2e80-\U0010ffff]")


def to_pdf(cover: Cover, pages: Sequence[Page], look: Look, created: datetime) -> bytes:
    document = {
        "cover": {**vars(cover), "logo": None},
        "warnings-title": WARNINGS_TITLE,
        "accent": look.accent,
        "wash": look.wash,
        "paper": "us-letter" if look.letter else "a4",
        "keyword": seal.BLANK,
        "comment": COMMENT,
        "pages": [_page(page, look) for page in pages if _worth_printing(page)],
    }
    data = json.dumps(_breakable(document), ensure_ascii=False, allow_nan=False)
    sources = {name: (files(__package__) / name).read_bytes() for name in ("main.typ", "chart.typ")}
    sources |= {"report.json": data.encode()}
    sources["logo.json"] = json.dumps(list(cover.logo)).encode()  # a source must be text
    compile_: Callable[..., Any] = partial(
        typst.compile,
        sources,
        font_paths=[str(files("font_source_sans_pro") / "files")],
        ignore_system_fonts=not _OTHER_SCRIPTS.search(data),
        timestamp=created.replace(microsecond=0),
    )
    try:
        try:
            content: bytes = compile_(pdf_standards=["a-2a"])
        except typst.TypstError as error:
            if "PDF/A" not in str(error):
                raise
            content = compile_()  # no font has some character, which an archive does not allow
    except typst.TypstError as error:
        if cover.logo and "image" in str(error):
            raise InputError(f"The logo is damaged: {error}.") from error
        raise
    return seal.sealed(content)


def require_picture(content: bytes) -> None:
    """Raises Typst's error if it cannot be drawn."""
    sources = {"main.typ": b'#image(bytes(json("logo.json")), width: 1cm)'}
    sources["logo.json"] = json.dumps(list(content)).encode()
    typst.compile(sources, ignore_system_fonts=True)  # type: ignore[call-overload]


def _breakable(data: Any) -> Any:
    """So that a very long word wraps, and does not run off the page."""
    if isinstance(data, str):
        return _LONG_WORD.sub("\\g<0>\N{ZERO WIDTH SPACE}", _CONTROLS.sub(" ", data))
    if isinstance(data, dict):
        return {key: _breakable(value) for key, value in data.items()}
    return [_breakable(each) for each in data] if isinstance(data, list | tuple) else data


def _page(page: Page, look: Look) -> Data:
    blocks: list[Data] = []
    for group in grouped(page.blocks):
        if charts := [chart_data(plot(b, look)) for b in group if isinstance(b, Picture)]:
            pairs = (charts[i : i + 2] for i in range(0, len(charts), 2))
            blocks += [{"is": "charts", "charts": pair, "beside": None} for pair in pairs]
        elif headlines := [_headline(b, look) for b in group if isinstance(b, Headline)]:
            blocks.append({"is": "headlines", "headlines": headlines})
        elif isinstance(table := group[0], Table) and not _too_long(table, page):
            blocks += _table_parts(table, look) if table.rows else ()
        elif isinstance(table, Table):
            where = f'its {len(table.rows):,} rows are in the workbook, on the sheet "{page.name}"'
            blocks.append({"is": "text", "text": f"{table.title}: {where}."})
        elif table:
            blocks.append({"is": "text", "text": table})
    texts = {name: getattr(page, name) for name in ("title", "lead", "comment", "appendix")}
    return {**texts, "blocks": _side_by_side(blocks)}


def _too_long(block: Block, page: Page) -> bool:
    if not isinstance(block, Table):
        return False
    by_year = page.appendix and block.columns[-1].format != PROSE
    return len(block.rows) > _MOST_ROWS[by_year]


def _worth_printing(page: Page) -> bool:
    return not (page.appendix and page.blocks and all(_too_long(b, page) for b in page.blocks))


def _side_by_side(blocks: list[Data]) -> list[Data]:
    """A lone chart takes a short table from just after it, or else from just before."""
    taken, crowded = set(), sum(len(block.get("rows", ())) for block in blocks) > 6
    for index, block in enumerate(blocks):
        for other in (index + 1, index - 1) if len(block.get("charts", ())) == 1 else ():
            table = blocks[other] if 0 <= other < len(blocks) and other not in taken else {}
            if table.get("is") != "table" or len(table["rows"]) > _BESIDE_ROWS:
                continue
            # A wide one is worth squeezing in only if it would push the chart off the page.
            width = sum(table["ems"])
            if width <= _BESIDE_EMS[crowded]:
                block["beside"] = {**table, "size": 9.5 if width <= _BESIDE_EMS[0] else 8.5}
                taken.add(other)
                break
    return [block for index, block in enumerate(blocks) if index not in taken]


def _headline(headline: Headline, look: Look) -> Data:
    figure = figure_of(headline, look.money)
    value = shown(figure.value, figure.format)
    return {"value": value, "label": headline.label, "note": headline.note}


def _cell(cell: Formatted, look: Look) -> str | Data:
    text = shown(cell.value, cell.format)
    if cell.shade is None and not cell.bold:
        return text
    fill = None if cell.shade is None else tint(look.accent, cell.shade)
    return {"text": text, "bold": cell.bold, "fill": fill, "pale": (cell.shade or 0) > 0.55}


def _ems(heading: str, cells: Sequence[Formatted], prose: bool) -> float:
    """The least width of a column. Headings and words wrap; figures must not."""
    lengths = (
        min(len(shown(cell.value, cell.format)), 34 if isinstance(cell.value, str) else 99)
        for cell in cells
    )
    longest = max(*lengths, *map(len, heading.split()), len(heading) / 3, 1) if cells else 10
    return 18 if prose else 0.52 * longest + 1.1


def _table_parts(table: Table, look: Look) -> Iterator[Data]:
    """One part, unless it is too wide for the smallest type. Each has the first column."""
    cells = cells_of(table, look.money)
    ems = [
        _ems(column.heading, [row[i] for row in cells], column.format == PROSE)
        for i, column in enumerate(table.columns)
    ]
    others = range(1, len(ems))
    count = math.ceil(sum(ems[1:]) / (0.95 * max(_PAGE_EMS.values()) - ems[0])) or 1
    each = math.ceil(len(others) / count)
    for number in range(count):
        columns = [0, *others[number * each : (number + 1) * each]]
        width, long = sum(ems[i] for i in columns), len(cells) > _LONG_ROWS
        prose = table.columns[columns[-1]].format == PROSE
        width += 8 * prose
        words = sum(len(str(row[-1].value)) + 80 for row in cells)
        largest = 8.5 if long else 11.5 if prose and len(ems) == 2 and words < _ROOMY else 9.5
        sizes = [size for size, room in _PAGE_EMS.items() if width <= room and size <= largest]
        size = max(sizes, default=min(_PAGE_EMS))
        abreast = min(int(_PAGE_EMS[size] / (width + 2)), 3) if long and not prose else 1
        yield {
            "is": "table",
            "title": table.title + ", continued" * (number > 0),
            "headings": [table.columns[i].heading for i in columns],
            "rows": [[_cell(row[i], look) for i in columns] for row in cells],
            "ems": [ems[i] for i in columns],
            "prose": prose,
            "size": size,
            "long": long,
            "abreast": max(abreast, 1),
        }
