"""The full run: a workbook's inputs in, a report out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from pathlib import Path

from lbp_xl import __version__
from lbp_xl.cells.kinds import Choice, whole
from lbp_xl.cells.reading import as_asked, require_inputs
from lbp_xl.errors import InputError, at, require
from lbp_xl.formulas.catalogue import ASSUMPTION_NAMES
from lbp_xl.progress import SILENT, Progress
from lbp_xl.reports import db
from lbp_xl.reports import template as spec
from lbp_xl.reports.catalogue import KINDS, STUDIES
from lbp_xl.reports.house import House
from lbp_xl.reports.links import with_links_followed
from lbp_xl.reports.named_files import OUTSIDE
from lbp_xl.reports.record import NOT_USED, run_record, warn_of_idle_options
from lbp_xl.reports.saving import (
    INPUTS_NEEDED,
    RESULTS_CATEGORY,
    holds_results,
    require_replaceable,
)
from lbp_xl.reports.study import Findings, Located, Study, WorkbookKind, read_assumptions
from lbp_xl.reports.wording import amounts_in
from lbp_xl.sheets.canvas import Canvas
from lbp_xl.sheets.cover import Cover, cover_sheet
from lbp_xl.sheets.layout import PLAIN, lay_out
from lbp_xl.sheets.look import Look
from lbp_xl.sheets.money import Money
from lbp_xl.sheets.page import Page
from lbp_xl.sheets.xlsx import to_xlsx
from lbp_xl.sources.workbook import NamedInputs, Source, require_nothing_above

__all__ = ["RESULTS_CATEGORY", "Report", "holds_results", "require_replaceable", "run"]


@dataclass(frozen=True)
class Report:
    title: str
    answer: str
    fingerprint: str
    canvases: list[Canvas]
    headline: Mapping[str, object]
    time: datetime
    warnings: Sequence[str] = ()
    pages: Sequence[Page] = ()
    cover: Cover = field(default_factory=lambda: Cover("", ""))
    look: Look = PLAIN
    front: Sequence[Canvas] = ()  # sheets that only a file of its own has
    prints_appendix: bool = True

    def xlsx(self) -> bytes:
        return to_xlsx([*self.front, *self.canvases], self.title, RESULTS_CATEGORY, self.time)

    def pdf(self) -> bytes:
        try:
            from lbp_xl.sheets.pdf import to_pdf  # only now, as Typst is large
        except ImportError as error:
            raise InputError(
                f"The PDF cannot be made here ({error}). Install lbp-xl again."
            ) from error
        printed = [page for page in self.pages if self.prints_appendix or not page.appendix]
        return to_pdf(self.cover, printed or self.pages, self.look, self.time)


def format_version(source: Source) -> int:
    marks = NamedInputs.read(source, (spec.KIND, spec.VERSION))
    require(
        marks.grids,
        f'{source.title} is not an LBP template: it has no range named "{spec.VERSION}". '
        "Start from a new template.",
    )
    version = whole(1, 9999).read(marks[spec.VERSION].single())
    if version > spec.FORMAT_VERSION:
        raise InputError(
            f"{source.title} has format version {version}, and lbp-xl {__version__} reads up to "
            f"{spec.FORMAT_VERSION}. Install a newer lbp-xl."
        )
    return int(version)


def workbook_kind(source: Source) -> WorkbookKind:
    format_version(source)
    marks = NamedInputs.read(source, (spec.KIND,))
    return KINDS[Choice(tuple(KINDS)).read(marks[spec.KIND].single())]


def read_named(source: Source, kind: WorkbookKind) -> NamedInputs:
    template = kind.templates()[0]
    for block in template.blocks:
        require_nothing_above(source, block.name)
    for sheet in template.assumption_sheets:
        require_nothing_above(source, sheet.assumptions_name, ASSUMPTION_NAMES)
    return NamedInputs.read(source, template.input_names())


def as_stated(inputs: NamedInputs, template: spec.Template) -> NamedInputs:
    """With each range set to be read as the assumptions ask, and what follows from them added."""
    inputs = with_links_followed(inputs, template)
    for sheet in template.assumption_sheets:
        given = read_assumptions(inputs, sheet.assumptions_name)
        require_inputs(given, (*inputs.names, *ASSUMPTION_NAMES))
        grids, overrides = (
            {name: as_asked(grid, given, name) for name, grid in some.items()}
            for some in (inputs.grids, inputs.overrides)
        )
        inputs = replace(inputs, grids=grids, overrides=overrides)
    return template.settle(inputs) if template.settle else inputs


def read_plan(source: Source) -> NamedInputs:
    """The inputs of a defined benefit plan's workbook, for a comparison with another."""
    require(
        getattr(source, "category", None) != RESULTS_CATEGORY,
        f"{source.title} holds results. {INPUTS_NEEDED}",
    )
    kind = workbook_kind(source)
    template = kind.templates()[0]
    require(
        kind.name in (db.KIND.name, db.PLAIN.name),
        f'{source.title} is made from the template "{template.title}". Only valuations of a '
        "defined benefit plan can be compared.",
    )
    with at(source.title):
        return as_stated(read_named(source, kind), template)


def run(
    source: Source,
    study: str | None = None,
    progress: Progress = SILENT,
    folder: Path | None = None,
) -> Report:
    """Run the workbook's studies, or the one named. Paths in the workbook start from `folder`."""
    kind = workbook_kind(source)
    return run_inputs(kind, read_named(source, kind), study, progress, folder)


def _studies(kind: WorkbookKind, named: str | None, house: House) -> list[Study]:
    if named is None:
        wanted = (s for s in kind.studies if s.wanted is None or s.wanted(house.inputs))
        return [each for each in wanted if house.appendix or not each.appendix]
    if found := [each for each in kind.studies if each.key == named]:
        return found
    home = next(other for other in KINDS.values() if named in (s.key for s in other.studies))
    raise InputError(
        f"{STUDIES[named].label} needs a workbook made from the template "
        f'"{home.templates()[0].title}".'
    )


def _findings(studies: Sequence[Study], inputs: NamedInputs, progress: Progress) -> Findings:
    pages: list[Page] = []
    figures: dict[str, object] = {}
    done, total = 0.0, sum(each.weight for each in studies)
    for each in studies:
        part = progress.part(done / total, (done + each.weight) / total)
        part.say(each.label)
        findings = each.run(inputs, part)
        aside = each.appendix and len(studies) > 1
        pages += [replace(page, appendix=page.appendix or aside) for page in findings.pages]
        figures |= findings.headline
        done += each.weight
    return Findings(pages, figures)


def run_inputs(
    kind: WorkbookKind,
    inputs: NamedInputs,
    study: str | None = None,
    progress: Progress = SILENT,
    folder: Path | None = None,
) -> Report:
    template = kind.templates()[0]
    inputs = Located(inputs.title, inputs.grids, inputs.overrides, folder, read_plan)
    inputs = as_stated(inputs, template)
    house, time = House.read(inputs, folder), datetime.now(UTC)
    studies = _studies(kind, study, house)
    run_record(inputs, template, time)  # checks each single input and assumption before long work
    with amounts_in(house.look.money or Money()):
        findings = _findings(studies, inputs, progress)
    warn_of_idle_options(inputs)
    progress.say("Writing", 1.0)

    def kept(pages: Sequence[Page]) -> list[Page]:
        return [page for page in pages if house.appendix or not page.appendix]

    pages = house.commented(kept(sorted(findings.pages, key=lambda p: p.appendix)), study is None)
    record = run_record(inputs, template, time)  # again, now that it can say how all was read
    pages += kept([replace(page, appendix=True) for page in record.pages])
    headline = {"version": __version__, "kind": kind.name, **record.headline, **findings.headline}
    subject = template.subject or template.title.partition(":")[0]
    # The results of a workbook of version 1, and those of a book, keep their first sheet.
    covered = spec.FIRM in inputs.grids and study is None and kind is not db.PLAIN_IN_BOOK
    return presented(pages, headline, house, subject, inputs.warnings, covered=covered, time=time)


def presented(
    pages: Sequence[Page],
    headline: Mapping[str, object],
    house: House,
    subject: str,
    warnings: Sequence[str],
    fingerprint: str | None = None,
    covered: bool = False,
    time: datetime | None = None,
) -> Report:
    """Pages as a report, in the house's look. `covered` gives its workbook a cover sheet."""
    fingerprint, time = fingerprint or house.inputs.fingerprint, time or datetime.now(UTC)
    answer = pages[0].lead
    # These are for whoever ran the report. They cast no doubt on the reader's answer.
    doubts = [each for each in warnings if not each.startswith((NOT_USED, OUTSIDE))]
    if doubts and not covered:
        pages = [replace(pages[0], lead=f"{answer} WARNING: {' '.join(doubts)}"), *pages[1:]]
    cover = replace(house.cover(subject, time.astimezone()), mark=f"Inputs {fingerprint}")
    cover = replace(cover, warnings=doubts if covered else ())
    unit, money = house.inputs.text(spec.UNIT), house.look.money or Money()
    parts = cover.title, unit and f"Amounts entered in {unit}", cover.mark
    subtitle = "  |  ".join(filter(None, parts))
    if unit and money.power is None:  # the figures cannot say it themselves
        cover = replace(cover, mark=f"Amounts in {unit}  |  {cover.mark}")
    front = [cover_sheet(cover, pages, subtitle, house.look)] if covered else []
    canvases = lay_out(pages, subtitle, house.look)
    found = cover.title, answer, fingerprint, canvases, headline, time, warnings
    return Report(*found, pages, cover, house.look, front, house.prints_appendix or not covered)
