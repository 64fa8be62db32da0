"""The defined benefit template: an edit, and its whole report. And a sheet of many small cells."""

from collections.abc import Iterator
from functools import partial

from benchmarks.measure import Figure, in_y, new_seed, size
from benchmarks.studies import full_run
from lbp_xl.reports.catalogue import templates
from lbp_xl.reports.template_layout import template_xlsx
from lbp_xl.udfs.answers import Failure, answer
from lbp_xl.udfs.samples import example_inputs, live_calls

_PAYMENTS = [["Year", "Benefits"], *([2026.0 + year, 100 + 1.5 * year] for year in range(80))]


def _edits(name: str) -> Iterator[None]:
    """Each changes the seed, the costliest edit. Every formula is asked for its notes too."""
    cells = example_inputs(templates()[name])
    (seed,) = (row for row in cells["Assumptions"] if row[0] == "Seed")
    calls = list(live_calls(templates()[name]))
    while True:
        seed[1] = new_seed()
        for each in calls:
            arguments = [cells[argument] for argument in each.arguments]
            assert not isinstance(answer(each.formula, arguments), Failure)
            answer("LBP_NOTES", [each.formula, *arguments])
        yield


def _report(content: bytes) -> object:
    report = full_run("plan", content)
    return report.xlsx(), report.pdf()


def _present_values() -> object:
    first = 0.03 + new_seed() * 1e-9
    return [answer("LBP_PV", [_PAYMENTS, [[first + cell * 1e-5]]]) for cell in range(size(5000, 5))]


def figures() -> Iterator[Figure]:
    for name in size(("us", "uk"), ["us"]):
        edit = partial(next, _edits(name))
        yield Figure(f"The `{name}` template's live formulas, after an edit", in_y(edit), "Y", 3)
        whole = partial(_report, template_xlsx(templates()[name]))
        yield Figure("Its whole report, workbook and PDF", in_y(whole, 3), "Y", 40)
    yield Figure("5,000 `LBP_PV` cells on one schedule", in_y(_present_values, 3), "Y", 15)
