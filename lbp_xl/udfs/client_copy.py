"""A copy of a workbook with its values, formats and charts, and nothing that calculates or runs."""

import re
from dataclasses import dataclass
from typing import cast
from xml.dom.minidom import Element

from lbp_xl.errors import InputError, require
from lbp_xl.udfs.package import Package, discard, elements, text_of, unset
from lbp_xl.udfs.sheet_xml import LBP_CALL, SheetXml, address, saved_text

_LINK = re.compile(r"\[\d+\]")  # a reference to another file, as a saved formula holds it
_RULES = ("f", "formula", "formula1", "formula2")  # of charts, conditional formats and validation
_BUTTON_MACRO = re.compile(rb' macro="[^"]+"(?=[^<>]*>)|<x:FmlaMacro>[^<]*</x:FmlaMacro>')
_MOST_LISTED = 5


@dataclass(frozen=True)
class ClientCopy:
    content: bytes
    warnings: list[str]


def listing(places: list[str]) -> str:
    more = len(places) - _MOST_LISTED
    return ", ".join(places[:_MOST_LISTED]) + (f" and {more:,} more" if more > 0 else "")


def client_copy(title: str, content: bytes) -> ClientCopy:
    package = Package(title, content)
    require(
        not package.related(package.book, "xl(Intl)?Macrosheet|dialogsheet"),
        f"{title} has an Excel 4 macro sheet or a dialog sheet. Delete it first.",
    )
    _release_buttons(package)
    book = package.xml(package.book)
    pending = any(
        settings.getAttribute("fullCalcOnLoad") in ("1", "true")
        for settings in elements(book, "calcPr")
    )
    errors: list[str] = []
    for name, part in package.sheets().items():
        errors += _keep_values(SheetXml(name, package.xml(part)), pending)
        _require_no_links(package, name, part)
    for name_ in elements(book, "definedName"):
        marks = (name_.getAttribute(kind) for kind in ("function", "vbProcedure", "xlm"))
        runs = any(mark in ("1", "true") for mark in marks)
        if runs or _needs_more(text_of(name_)):
            discard(name_)
    for names in elements(book, "definedNames"):
        if not elements(names, "definedName"):
            discard(names)
    for folder in elements(book, "absPath"):  # where its author keeps it
        discard(_outermost_wrapper(folder))
    package.drop(package.book, "calcChain|volatileDependencies")
    package.drop_links()
    package.drop_macros()

    hidden = [
        sheet.getAttribute("name")
        for sheet in elements(book, "sheet")
        if sheet.getAttribute("state") in ("hidden", "veryHidden")
    ]
    doubts = {
        f"Error values stand in {listing(errors)}.": errors,
        f"Hidden sheets go with it: {listing(hidden)}.": hidden,
        "It still has data connections.": package.related(package.book, "connections"),
    }
    return ClientCopy(package.saved(), [doubt for doubt, found in doubts.items() if found])


def _outermost_wrapper(element: Element) -> Element:
    parent = element.parentNode
    wrapped = isinstance(parent, Element) and parent.localName in ("Choice", "AlternateContent")
    return _outermost_wrapper(cast(Element, parent)) if wrapped else element


def _needs_more(formula: str) -> bool:
    return bool(_LINK.search(formula) or LBP_CALL.search(formula))


def _keep_values(sheet: SheetXml, pending: bool) -> list[str]:
    """Gives the cells that hold an error value. In a `pending` file, 0 stands for no value."""
    errors = []
    for box, cell in list(sheet.cells()):
        value, kind = saved_text(cell), cell.getAttribute("t")
        for formula in elements(cell, "f"):
            if kind not in ("str", "inlineStr") and (not value or (pending and value == "0")):
                raise InputError(
                    f"{sheet.name}!{address(box)}: found a formula saved with no value. "
                    "Calculate the workbook in a spreadsheet with the add-in, and save it."
                )
            discard(formula)
        unset(cell, "cm")  # the mark of a dynamic array
        if kind == "str":
            sheet.put(box.top, box.left, value or None)
        elif kind == "e":
            errors.append(f"{sheet.name}!{address(box)}")
    return errors


def _require_no_links(package: Package, sheet: str, part: str) -> None:
    """These cannot be turned into values, and without their links Excel would call for repair."""
    for _, table in package.related(part, "table"):
        for column in elements(package.xml(table), "tableColumn"):
            if column.getAttribute("totalsRowFunction") == "custom":
                unset(column, "totalsRowFunction")
            for kind in ("calculatedColumnFormula", "totalsRowFormula"):
                for formula in elements(column, kind):
                    discard(formula)
    drawings = [drawing for _, drawing in package.related(part, "drawing")]
    charts = [chart for drawing in drawings for _, chart in package.related(drawing, "chart")]
    for holder in map(package.peek, (part, *charts)):
        rules = [text_of(rule) for kind in _RULES for rule in elements(holder, kind)]
        require(
            not any(map(_needs_more, rules)),
            f"On the sheet {sheet}, a chart, a conditional format or a validation uses another "
            "workbook or an LBP_ formula. Point it at cells of this workbook.",
        )


def _release_buttons(package: Package) -> None:
    """A shape with a macro assigned would look for it when clicked."""
    for name, content in package.parts.items():
        if re.search(r"(drawings|worksheets)/[^/]+\.(xml|vml)$", name):
            package.parts[name] = _BUTTON_MACRO.sub(b"", content)
