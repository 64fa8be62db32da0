"""The buttons of Excel's ribbon and the items of LibreOffice's menu."""

from collections.abc import Iterator
from dataclasses import dataclass

from lbp_xl.reports.catalogue import EXAMPLE, KINDS, blank_templates, templates

START, TEMPLATES, SEND, SUPPORT = "Start", "New template", "Send", "Support"
EXAMPLES = "Examples"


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
    tip = "Saved in Documents, then opened."
    for name, template in blank_templates().items():
        label = "Client's form" if name == "form" else template.title
        yield Button(f"blank:{name}", label, tip, TEMPLATES)
    for name, template in ({t.name: t for t in main.templates()} | templates()).items():
        yield Button(f"new:{name}", template.title, tip, EXAMPLES)
    yield Button("run", "Full run", "Run every study of this workbook.", START, "MacroPlay")
    tip = "Pick last year's workbook, and see what has moved the funded ratio and SAM since."
    yield Button("changes", "What changed", tip, START, "ReviewCompareTwoVersions")
    tip = "Carry this workbook's inputs into the current template, as a new file."
    yield Button("upgrade", "Upgrade", tip, START, "UpgradeWorkbook")
    tip = "Pick a form that a client has filled in. A new file has its figures with these."
    yield Button("form", "Read in a form", tip, START, "ImportExcel")
    tip = "Make a new file with the figures as at a later day, to compare with this one."
    yield Button("forward", "Carry forward", tip, START, "DateAndTimeInsert")
    tip = "Search by what you want, read each argument's help, and enter it at the selected cell."
    yield Button("insert", "Insert formula", tip, START, "FunctionWizard")
    seen: set[str] = set()  # kinds share studies
    for kind in KINDS.values():
        group = kind.templates()[0].title.partition(":")[0]
        for study in (study for study in kind.studies if study.key not in seen):
            seen.add(study.key)
            yield Button(f"run:{study.key}", study.label, study.help, group)
    tip = "The whole report as a PDF and a workbook, saved beside this one."
    yield Button("report", "Report", tip, SEND, "FileSaveAsPdfOrXps")
    yield Button("pdf", "Open the PDF", "Open this workbook's latest report.", SEND, "FileOpen")
    tip = "Save a copy with values and charts alone, which opens with no add-in and no macros."
    yield Button("copy", "Client copy", tip, SEND, "FileSaveAs")
    tip = "Say why the selected cell shows an error."
    yield Button("explain", "Explain this error", tip, SUPPORT, "ErrorChecking")
    tip = "Bind formulas that came from another machine or program to this add-in."
    yield Button("repair", "Repair formulas", tip, SUPPORT, "Refresh", excel_only=True)
    tip = "Check, in a scratch workbook, that Excel gives the engine's numbers."
    yield Button("test", "Self-test", tip, SUPPORT, "AcceptInvitation", excel_only=True)
    yield Button("help", "Help", "The buttons and every formula.", SUPPORT, "Help")
