"""The buttons of Excel's ribbon and the items of LibreOffice's menu, and what they do."""

import webbrowser
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any, Protocol

import platformdirs

from lbp_xl.errors import InputError
from lbp_xl.progress import Progress
from lbp_xl.reports import run as full_run
from lbp_xl.reports.carrying import carry
from lbp_xl.reports.catalogue import EXAMPLE, KINDS, templates
from lbp_xl.reports.comparing import compare
from lbp_xl.reports.named_files import outside_files, without_outside_files
from lbp_xl.reports.saving import save_pdf
from lbp_xl.reports.template import LOGO
from lbp_xl.reports.template_layout import template_xlsx
from lbp_xl.sources import files
from lbp_xl.sources.workbook import NamedInputs, Source
from lbp_xl.sources.xlsx_source import XlsxSource
from lbp_xl.udfs import last_error
from lbp_xl.udfs.client_copy import client_copy, listing

START, TEMPLATES, SEND, SUPPORT = "Start", "New template", "Send", "Support"
_CALCULATING = 0.85  # of the progress shown; the rest is writing


@dataclass(frozen=True)
class Button:
    tag: str  # an action, and after a colon what it acts on
    label: str
    tip: str
    group: str
    image: str = ""  # one of Office's own
    excel_only: bool = False


def buttons() -> Iterator[Button]:
    main = next(kind for kind in KINDS.values() if EXAMPLE in [t.name for t in kind.templates()])
    for name, template in ({t.name: t for t in main.templates()} | templates()).items():
        yield Button(f"new:{name}", template.title, "Saved in Documents, then opened.", TEMPLATES)
    yield Button("run", "Full run", "Run every study of this workbook.", START, "MacroPlay")
    tip = "Pick last year's workbook, and see what has moved the funded ratio and SAM since."
    yield Button("changes", "What changed", tip, START, "ReviewCompareTwoVersions")
    tip = "Carry this workbook's inputs into the current template, as a new file."
    yield Button("upgrade", "Upgrade", tip, START, "UpgradeWorkbook")
    seen: set[str] = set()  # kinds share studies
    for kind in KINDS.values():
        group = kind.templates()[0].title.partition(":")[0]
        for study in (study for study in kind.studies if study.key not in seen):
            seen.add(study.key)
            yield Button(f"run:{study.key}", study.label, study.help, group)
    tip = "The whole report as a PDF and a workbook, saved beside this one."
    yield Button("report", "Report", tip, SEND, "FileSaveAsPdfOrXps")
    tip = "Save a copy with values and charts alone, which opens with no add-in and no macros."
    yield Button("copy", "Client copy", tip, SEND, "FileSaveAs")
    tip = "Say why the selected cell shows an error."
    yield Button("explain", "Explain this error", tip, SUPPORT, "ErrorChecking")
    tip = "Bind formulas that came from another machine or program to this add-in."
    yield Button("repair", "Repair formulas", tip, SUPPORT, "Refresh", excel_only=True)
    tip = "Check, in a scratch workbook, that Excel gives the engine's numbers."
    yield Button("test", "Self-test", tip, SUPPORT, "AcceptInvitation", excel_only=True)
    yield Button("help", "Help", "The buttons and every formula.", SUPPORT, "Help")


class Desk(Protocol):
    """The workbook on which a button was clicked, and the program that has it open."""

    @property
    def title(self) -> str: ...

    def home(self) -> str:
        """Its folder: a web address on SharePoint, and empty before the first save."""

    def source(self) -> Source:
        """Its inputs as they stand, saved or not."""

    def content(self) -> bytes:
        """All of it as it stands, as a workbook file."""

    def stale_sheets(self) -> list[str]:
        """Of results that other inputs gave."""

    def show(self, report: full_run.Report, progress: Progress) -> str:
        """Gives what to tell the user, if anything."""

    def confirm(self, question: str) -> bool:
        """Whether the user says yes."""

    def choose(self, prompt: str) -> Path | None:
        """A workbook that the user picks."""

    def open(self, path: Path) -> None: ...


def _documents() -> Path:
    folder = platformdirs.user_documents_path()
    return folder if folder.is_dir() else Path.home()


def _save_new(folder: Path, stem: str, content: bytes) -> Path:
    """Under a name that is not in use, so nothing is ever replaced."""
    paths = (folder / f"{stem}{f' ({n})' * (n > 1)}.xlsx" for n in count(1))
    path = next(path for path in paths if not path.exists())
    files.write_whole(path, content)
    return path


def _folder(desk: Desk) -> Path | None:
    home = Path(desk.home())
    return home if home.is_absolute() and home.is_dir() else None


def _save_beside(desk: Desk, what: str, content: bytes) -> Path:
    return _save_new(_folder(desk) or _documents(), f"{Path(desk.title).stem} {what}", content)


def save_report(desk: Desk, what: str, report: full_run.Report) -> str:
    """As a workbook, which is opened, and a PDF. Gives what to tell the user."""
    path = _save_beside(desk, what, report.xlsx())
    try:
        said = f"Saved {path} and {save_pdf(report.pdf(), path).name}"
    except (InputError, ImportError) as error:
        said = f"Saved {path}, but no PDF. {error}"
    desk.open(path)
    return said


def own_folder() -> Path:
    from lbp_xl.udfs.setup.machine import Machine  # which builds the menu from this module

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


def _calculate(desk: Desk, study: str, progress: Progress) -> full_run.Report:
    source, folder = desk.source(), _folder(desk)
    kind = full_run.workbook_kind(source)
    inputs = full_run.read_named(source, kind)
    if not _may_read_outside(desk, inputs):
        inputs = without_outside_files(inputs, folder)
    return full_run.run_inputs(kind, inputs, study or None, progress.part(0, _CALCULATING), folder)


def _may_read_outside(desk: Desk, inputs: NamedInputs) -> bool:
    found = outside_files(inputs, _folder(desk))
    listed = "".join(f"\n{name.replace('_', ' ')}: {path}" for name, path in found)
    return not listed or desk.confirm(
        f"This workbook names files outside its own folder:\n{listed}\n\nWhat they hold would be "
        "printed in the report. Read them? With No, the report is made without them."
    )


def _with_doubts(done: str, warnings: Iterable[str]) -> str:
    return "\n\n".join([done, *(f"Check the inputs. {each}" for each in warnings)]).strip()


def _run(desk: Desk, study: str, progress: Progress) -> str:
    report = _calculate(desk, study, progress)
    return _with_doubts(desk.show(report, progress.part(_CALCULATING, 1)), report.warnings)


def _report(desk: Desk, _: str, progress: Progress) -> str:
    report = _calculate(desk, "", progress)
    return _with_doubts(save_report(desk, "results", report), report.warnings)


def _changes(desk: Desk, _: str, progress: Progress) -> str | None:
    if (path := desk.choose("Last year's workbook")) is None:
        return None
    last, this = XlsxSource(path.name, files.read_bytes(path)), desk.source()
    outside = _may_read_outside(desk, NamedInputs.read(this, [LOGO]))
    report = compare(last, this, None, progress, _folder(desk), outside)
    return _with_doubts(save_report(desk, "changes", report), report.warnings)


def _upgrade(desk: Desk, _: str, progress: Progress) -> str:
    progress.say("Carrying the inputs")
    carried = carry(desk.source(), desk.content())
    desk.open(path := _save_beside(desk, "upgraded", carried.content))
    return "\n\n".join([_with_doubts(f"Saved {path}", carried.warnings), *carried.notices])


def _new(desk: Desk, name: str, progress: Progress) -> None:
    progress.say("Making the template")
    desk.open(_save_new(_documents(), f"LBP {name}", template_xlsx(templates()[name])))


def _copy(desk: Desk, _: str, progress: Progress) -> str:
    progress.say("Copying")
    copy, stale = client_copy(desk.title, desk.content()), desk.stale_sheets()
    doubts = [*copy.warnings, *([f"Out of date: {listing(stale)}."] if stale else [])]
    path = _save_beside(desk, "client copy", copy.content)
    return "\n\n".join([f"Saved {path}", *(f"Check before you send it. {d}" for d in doubts)])


def _help(desk: Desk, _: str, progress: Progress) -> None:
    from lbp_xl.udfs.excel.help_page import help_page  # which lists these buttons

    path = own_folder() / "help.html"
    files.write_whole(path, help_page().encode())
    webbrowser.open(path.as_uri())


Action = Callable[[Any, str, Progress], str | None]  # of a `Desk`; gives what to tell the user
ACTIONS: dict[str, Action] = {
    "run": _run,
    "upgrade": _upgrade,
    "report": _report,
    "changes": _changes,
    "new": _new,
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
    except InputError as error:
        return str(error), True
    except Exception as error:
        log = last_error.record(error, own_folder())
        advice = "If a sheet or the workbook is protected, unprotect it and try again."
        return f"lbp-xl could not finish: {error}\n\n{advice} Details: {log}", True
