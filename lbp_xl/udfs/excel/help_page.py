"""The page that the Help button opens. It is made here, so it needs no network."""

from collections.abc import Iterable, Iterator
from html import escape

from lbp_xl import __version__
from lbp_xl.cells.reading import FOR_READING
from lbp_xl.formulas import reference
from lbp_xl.formulas.catalogue import FORMULAS
from lbp_xl.sheets.canvas import FONT, NAVY, RULE
from lbp_xl.udfs.button_list import buttons

_STYLE = (
    f"body{{font:15px/1.4 {FONT},sans-serif;max-width:60em;margin:2em auto;padding:0 1em}}"
    f"h1,h2,h3{{color:{NAVY}}}table{{border-collapse:collapse;width:100%;margin:.6em 0}}"
    f"td,th{{border-bottom:1px solid {RULE};padding:.25em .6em;text-align:left;vertical-align:top}}"
)
_START = (
    "Click New template, fill in the cream cells, and click Report. Rates and probabilities are "
    "typed as 7% or 0.07. #VALUE! is bad input, #NUM! a question with no answer, and #N/A an "
    "engine that did not answer. Excel for Mac has the buttons, and cannot calculate the formulas."
)


def help_page() -> str:
    return "\n".join(_lines())


def _lines() -> Iterator[str]:
    yield '<!doctype html><html lang="en"><meta charset="utf-8"><title>lbp-xl</title>'
    yield f"<style>{_STYLE}</style>"
    yield f"<h1>lbp-xl {__version__}</h1><p>{escape(_START)}</p><h2>Buttons</h2>"
    yield _table(("Button", "What it does"), ((each.label, each.tip) for each in buttons()))
    family = None
    for formula in FORMULAS.values():
        if formula.family != family:
            family = formula.family
            yield f"<h2>Formulas: {escape(family)}</h2>"
        yield f"<h3>{escape(formula.signature)}</h3><p>{escape(formula.summary)} "
        yield f"{escape(formula.details)}</p><details><summary>Arguments and assumptions</summary>"
        yield _table(("Argument", "What it is"), ((a.name, a.help) for a in formula.arguments))
        if formula.assumptions:
            read = *formula.assumptions, *FOR_READING
            rows = ([cell.strip("`") for cell in reference.assumption_row(each)] for each in read)
            yield _table(("Assumption", "Default", "Takes", "What it is"), rows)
        yield "</details>"


def _table(headings: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    head = "".join(f"<th>{heading}" for heading in headings)
    body = "".join("<tr>" + "".join(f"<td>{escape(cell)}" for cell in row) for row in rows)
    return f"<table><tr>{head}{body}</table>"
