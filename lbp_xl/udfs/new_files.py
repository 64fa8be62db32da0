"""The buttons that make a workbook. Each saves a new file, and changes none."""

from collections.abc import Iterable

from lbp_xl.cells.grid import Grid
from lbp_xl.errors import require
from lbp_xl.inputs.benefits.as_at import MOST_YEARS, years_from
from lbp_xl.inputs.funding.assumptions import FOR_CHANGES
from lbp_xl.progress import Progress
from lbp_xl.reports import db
from lbp_xl.reports import template as spec
from lbp_xl.reports.carrying import Carried, carry
from lbp_xl.reports.catalogue import blank_templates, templates
from lbp_xl.reports.db import names
from lbp_xl.reports.db.client_form import read_form
from lbp_xl.reports.house import valuation_date
from lbp_xl.reports.plan.templates import ASSETS
from lbp_xl.reports.run import workbook_kind
from lbp_xl.reports.template_layout import template_xlsx
from lbp_xl.sheets.number_text import serial_date
from lbp_xl.sources import files
from lbp_xl.sources.workbook import NamedInputs, Source
from lbp_xl.sources.xlsx_source import XlsxSource
from lbp_xl.udfs.desk import Desk, documents, folder_of, save_beside, save_new

_OF_THEIR_DAY = ASSETS, "Buy_out_quote", "Curve date", *(each.name for each in FOR_CHANGES)


def with_doubts(done: str, warnings: Iterable[str]) -> str:
    return "\n\n".join([done, *(f"Check the inputs. {each}" for each in warnings)]).strip()


def example(desk: Desk, name: str, progress: Progress) -> None:
    progress.say("Making the example")
    desk.open(save_new(documents(), f"LBP {name}", template_xlsx(templates()[name])))


def blank(desk: Desk, name: str, progress: Progress) -> None:
    progress.say("Making the template")
    stem = "LBP client form" if name == "form" else f"LBP {name} plan"
    desk.open(save_new(documents(), stem, template_xlsx(blank_templates()[name])))


def _opened(desk: Desk, what: str, carried: Carried, *more: str) -> str:
    desk.open(path := save_beside(desk, what, carried.content))
    return "\n\n".join([with_doubts(f"Saved {path}", carried.warnings), *more, *carried.notices])


def upgrade(desk: Desk, _: str, progress: Progress) -> str:
    progress.say("Carrying the inputs")
    return _opened(desk, "upgraded", carry(desk.source(), desk.content()))


def _plan(desk: Desk) -> Source:
    source = desk.source()
    wanted = "This needs a defined benefit plan's workbook. Choose New template, or Upgrade."
    require(workbook_kind(source) is db.KIND, wanted)
    return source


def read_in(desk: Desk, _: str, progress: Progress) -> str | None:
    source = _plan(desk)
    if (path := desk.choose("The client's form")) is None:
        return None
    progress.say("Reading the form")
    form = XlsxSource(path.name, files.read_bytes(path))
    given = read_form(form)
    listed = (name.removesuffix(spec.TABLE) for name, grid in given.items() if not grid.blank)
    said = f"From the form: {', '.join(listed).replace('_', ' ')}."
    before, now = (NamedInputs.read(each, [spec.UNIT]).text(spec.UNIT) for each in (source, form))
    if before and now and before != now:
        said += f" Its amounts are in {now}, and yours were in {before}: check those that stay."
    return _opened(desk, "with form", carry(source, desk.content(), given), said)


def carry_forward(desk: Desk, _: str, progress: Progress) -> str | None:
    source = _plan(desk)
    require(folder_of(desk), "Save this workbook in a folder first: the new one will refer to it.")
    start = valuation_date(NamedInputs.read(source, [spec.DATE]))
    require(start, "Enter the Valuation date first: the cash flows are carried forward from it.")
    assert start
    asked = desk.ask("Carry forward", [("To which day? For example: 2027-06-30.", "")])
    if not asked or not asked[0].strip():
        return None
    serial = spec.DAY.read(Grid.of("The day", asked[0]).single())
    day = serial_date(serial)
    within = f"Give a day after the Valuation date, {start}, and within {MOST_YEARS} years of it."
    require(0 < years_from(start, day) <= MOST_YEARS, within)
    progress.say("Carrying the inputs")
    changes = {name: Grid(name, ()) for name in _OF_THEIR_DAY}
    for name, value in ((names.AS_AT, serial), (names.LAST_VALUATION, desk.title)):
        changes[name] = Grid.of(name, value)
    said = (
        f"Enter that day's Assets, and replace the curves and the discount rate with that day's. "
        f"The report will compare it with {desk.title} as saved, so save any changes to that."
    )
    return _opened(desk, f"as at {day}", carry(source, desk.content(), changes), said)
