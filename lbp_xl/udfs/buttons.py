"""What the buttons of Excel's ribbon and the items of LibreOffice's menu do."""

import webbrowser
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from lbp_xl.errors import InputError, require
from lbp_xl.progress import Progress
from lbp_xl.reports import run as full_run
from lbp_xl.reports.comparing import compare
from lbp_xl.reports.db.client_form import FORM
from lbp_xl.reports.named_files import outside_files, without_outside_files
from lbp_xl.reports.saving import latest_pdf, made_way, save_pdf
from lbp_xl.reports.template import INPUTS_NOW, INPUTS_THEN, KIND, LAST_REPORT, LOGO
from lbp_xl.sources import files
from lbp_xl.sources.workbook import NamedInputs, Source
from lbp_xl.sources.xlsx_source import XlsxSource
from lbp_xl.udfs import last_error, new_files
from lbp_xl.udfs.client_copy import client_copy, listing
from lbp_xl.udfs.desk import Desk, Stopped, beside, folder_of, save_beside, save_new
from lbp_xl.udfs.excel.help_page import help_page
from lbp_xl.udfs.inserting import insert_formula
from lbp_xl.udfs.new_files import with_doubts
from lbp_xl.udfs.setup.machine import Machine

_CALCULATING = 0.85  # of the progress shown; the rest is writing


def save_report(desk: Desk, what: str, report: full_run.Report) -> str:
    """As a workbook, which is opened, and a PDF. Gives what to tell the user."""
    path, note = beside(desk, what), ""
    if not (desk.release(path) and made_way(path)):
        note = f"\n\n{path.name} or its PDF is in use or is your own, so it stays as it was."
    path = save_new(path.parent, path.stem, report.xlsx())
    try:
        said = f"Saved {path} and {save_pdf(report.pdf(), path).name}"
    except (InputError, ImportError) as error:
        said = f"Saved {path}, but no PDF. {error}"
    desk.open(path)
    return said + note


def own_folder() -> Path:
    folder = Machine.this().folder
    with suppress(OSError):  # whatever is then written there says so
        folder.mkdir(parents=True, exist_ok=True)
    return folder


def status_bar(show: Callable[[str, float], object]) -> Progress:
    """Shows each text once: a call to the spreadsheet is slow."""
    shown = ""

    def show_if_new(doing: str, share: float) -> None:
        nonlocal shown
        text = f"lbp-xl: {doing}, {share:.0%}"
        if text != shown:
            show(shown := text, share)

    return Progress(show_if_new)


def _calculate(desk: Desk, source: Source, study: str, progress: Progress) -> full_run.Report:
    folder, is_form = folder_of(desk), NamedInputs.read(source, [KIND]).text(KIND) == FORM
    require(not is_form, "This is a client's form. Open your own workbook, and Read in a form.")
    kind = full_run.workbook_kind(source)
    inputs = full_run.read_named(source, kind)
    if not _may_read_outside(desk, inputs):
        inputs = without_outside_files(inputs, folder)
    return full_run.run_inputs(kind, inputs, study or None, progress.part(0, _CALCULATING), folder)


def _may_read_outside(desk: Desk, inputs: NamedInputs) -> bool:
    found = outside_files(inputs, folder_of(desk))
    listed = "".join(f"\n{name.replace('_', ' ')}: {path}" for name, path in found)
    return not listed or desk.confirm(
        f"This workbook names files outside its own folder:\n{listed}\n\nWhat they hold would be "
        "printed in the report. Read them? With No, the report is made without them."
    )


def _run(desk: Desk, study: str, progress: Progress) -> str:
    report = _calculate(desk, desk.source(), study, progress)
    return with_doubts(desk.show(report, progress.part(_CALCULATING, 1)), report.warnings)


def _report(desk: Desk, _: str, progress: Progress) -> str:
    source = desk.source()
    seen = source.read(INPUTS_NOW)
    report = _calculate(desk, source, "", progress)
    said = save_report(desk, "results", report)
    if seen:
        desk.write(INPUTS_THEN, [_snapshot(value) for (value,) in seen.rows[:-1]])
        desk.write(LAST_REPORT, [report.fingerprint])
    return with_doubts(said, report.warnings)


def _snapshot(value: object) -> str:
    """Each starts with [, so that no spreadsheet takes it for a formula."""
    return value if isinstance(value, str) and value.startswith("[") else "["


def _open_pdf(desk: Desk, _: str, progress: Progress) -> None:
    path = latest_pdf(beside(desk, "results"))
    require(path, f"{desk.title} has no report yet. Choose Report.")
    assert path
    require(webbrowser.open(path.as_uri()), f"No program here opens a PDF. The report is {path}")


def _changes(desk: Desk, _: str, progress: Progress) -> str | None:
    if (path := desk.choose("Last year's workbook")) is None:
        return None
    last, this = XlsxSource(path.name, files.read_bytes(path)), desk.source()
    outside = _may_read_outside(desk, NamedInputs.read(this, [LOGO]))
    report = compare(last, this, None, progress, folder_of(desk), outside)
    return with_doubts(save_report(desk, "changes", report), report.warnings)


def _copy(desk: Desk, _: str, progress: Progress) -> str:
    progress.say("Copying")
    copy, stale = client_copy(desk.title, desk.content()), desk.stale_sheets()
    doubts = [*copy.warnings, *([f"Out of date: {listing(stale)}."] if stale else [])]
    path = save_beside(desk, "client copy", copy.content)
    return "\n\n".join([f"Saved {path}", *(f"Check before you send it. {d}" for d in doubts)])


def _help(desk: Desk, _: str, progress: Progress) -> None:
    path = own_folder() / "help.html"
    files.write_whole(path, help_page().encode())
    webbrowser.open(path.as_uri())


Action = Callable[[Any, str, Progress], str | None]  # of a `Desk`; gives what to tell the user
ACTIONS: dict[str, Action] = {
    "run": _run,
    "upgrade": new_files.upgrade,
    "form": new_files.read_in,
    "forward": new_files.carry_forward,
    "pdf": _open_pdf,
    "insert": insert_formula,
    "report": _report,
    "changes": _changes,
    "new": new_files.example,
    "blank": new_files.blank,
    "copy": _copy,
    "help": _help,
}


def act(
    tag: str, desk: Desk, progress: Progress, actions: Mapping[str, Action] = ACTIONS
) -> tuple[str, bool]:
    """What to tell the user, if anything, and whether it is a failure."""
    action, _, subject = tag.partition(":")
    try:
        return actions[action](desk, subject, progress) or "", False
    except Stopped:
        return "Stopped.", False
    except InputError as error:
        return str(error), True
    except Exception as error:
        log = last_error.record(error, own_folder())
        advice = "If a sheet or the workbook is protected, unprotect it and try again."
        return f"lbp-xl could not finish: {error}\n\n{advice} Details: {log}", True
