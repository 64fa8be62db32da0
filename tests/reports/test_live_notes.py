from pathlib import Path

import pytest

from lbp_xl import InputError, call
from lbp_xl.cells.grid import Grid
from lbp_xl.reports.catalogue import templates
from lbp_xl.reports.filling import Contents
from lbp_xl.reports.template import LiveSheet
from lbp_xl.reports.template_layout import template_xlsx
from tests.reports.filling import WORKBOOKS, opened


@pytest.mark.parametrize("path", sorted(WORKBOOKS.glob("*.xlsx")), ids=lambda path: path.stem)
def test_every_live_sheet_shows_the_notes(path: Path):
    book = opened(path.read_bytes())
    for sheet in templates()[path.stem].sheets:
        if isinstance(sheet, LiveSheet):
            assert "LBP_WARNINGS(" in str([*book[sheet.beside or sheet.name].values])


def test_they_hold_each_warning_once_and_only_what_every_figure_leaves_unused():
    ranges = {"Assets": 1e6, "Liabilities": [[1, 5], [2, 5]], "Discount_rate": 0.05}
    given = {"Portfolio return": 0.05, "Portfolio volatility": 0.1, "Years of bonds": 3}
    ranges, given = (
        {name: Grid.of(name, value) for name, value in each.items()}
        for each in (ranges | {"Max_bankruptcy": 0.2}, given | {"Paths": 64})
    )
    content = template_xlsx(templates()["us"], Contents(ranges, {"Assumptions": given}))
    text = opened(content, data_only=True)["Plan"]["E13"].value
    assert text.startswith("CHECK: The assets are 1,000,000")
    assert text.count("thousandfold") == 1
    assert text.endswith("not used by the live figures: Years of bonds.")


def test_the_formula_takes_the_first_input_with_figures_and_refuses_what_it_cannot_read():
    def said(calls, curve=None):
        return call("LBP_WARNINGS", calls, [[100]] * 3, 7, curve)

    assert said("PV(1,3|2)") == "CHECK: " + call("LBP_CHECK", "LBP_PV", [[100]] * 3, 7)
    assert said("lbp_pv(1, 3|2, 0)", 0.05) == "No warnings."
    for bad, cause in (("PV(1,4)", "above 3"), ("PV 1 2", "such as"), ("PVV(1,2)", "LBP_PV")):
        with pytest.raises(InputError, match=cause):
            said(bad)
