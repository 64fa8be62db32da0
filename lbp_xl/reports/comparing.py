"""A report of its own on what changed between two workbooks."""

from pathlib import Path

from lbp_xl import __version__
from lbp_xl.errors import at
from lbp_xl.progress import SILENT, Progress
from lbp_xl.reports import run as full_run
from lbp_xl.reports.funding.changes import Workbook, between, doubts_about
from lbp_xl.reports.house import House
from lbp_xl.reports.money_unit import read_money
from lbp_xl.reports.named_files import without_outside_files
from lbp_xl.reports.wording import amounts_in
from lbp_xl.sources.workbook import Source


def compare(
    last: Source,
    this: Source,
    years: float | None = None,
    progress: Progress = SILENT,
    folder: Path | None = None,
    outside: bool = True,
) -> full_run.Report:
    """`years` apart is for cash flows with no calendar years.

    `folder` is that of `this`, and without `outside` no file that it names elsewhere is read.
    """
    old, new = (Workbook.read(full_run.read_plan(each)) for each in (last, this))
    with at(this.title):
        house = House.read(
            new.named if outside else without_outside_files(new.named, folder), folder
        )
    with amounts_in(read_money(new.unit)):
        findings = between(old, new, years, progress)
    warnings = [*doubts_about(old, new, years), *new.warnings]
    marks = f"{old.named.fingerprint} to {new.named.fingerprint}"
    headline = {"version": __version__, "inputs": marks, **findings.headline, "warnings": warnings}
    pages = [page for page in findings.pages if house.appendix or not page.appendix]
    return full_run.presented(pages, headline, house, "What has changed", warnings, marks)
