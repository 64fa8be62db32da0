"""The client's form: only what a client knows, and no formula that needs the add-in."""

from dataclasses import replace

from lbp_xl.cells.grid import Grid
from lbp_xl.cells.kinds import key
from lbp_xl.errors import require
from lbp_xl.reports import template as spec
from lbp_xl.reports.db.examples import BLANKS
from lbp_xl.reports.db.places import Places
from lbp_xl.reports.db.template import cash_flows, first_sheet
from lbp_xl.reports.plan import templates as plan
from lbp_xl.sources.workbook import NamedInputs, Source, require_nothing_above

FORM = "form"
_ASKED = spec.TITLE, spec.DATE, spec.UNIT, plan.ASSETS, "Liability_basis", "Inflation_estimate"


def form_template() -> spec.Template:
    at = Places(BLANKS[0])
    fields = [each for each in first_sheet(at).fields if each.name in _ASKED]
    fields += at.section(
        "If members still earn benefits",
        at.assumed("Payroll", "For the coming year.", at.amount),
        at.assumed("Member rate", "The share of their pay that members contribute."),
    )
    fields = [
        replace(each, stands_for=None, idle="", help=each.help.partition(" If blank")[0])
        for each in fields
    ]
    lead = "Please fill in this sheet and Cash flows, and send it back. Leave blank what you lack."
    flows = cash_flows(at)
    flows = replace(flows, blocks=[replace(each, stands_for=None) for each in flows.blocks])
    sheets = spec.InputSheet("Plan", lead, fields), flows
    return spec.Template(FORM, FORM, "Information for your actuary", sheets, reported=False)


def read_form(source: Source) -> dict[str, Grid]:
    """What the client filled in, by defined name.

    New payments bring all the lists with them, even empty ones: none of last time's may stay.
    """
    kind = NamedInputs.read(source, [spec.KIND]).text(spec.KIND)
    require(key(kind) == FORM, f"{source.title} is not a client's form.")
    template = form_template()
    for block in template.blocks:
        require_nothing_above(source, block.name)
    given = NamedInputs.read(source, template.input_names())
    found = {name: grid for name, grid in given.grids.items() if not grid.blank}
    require(found, f"{source.title} has nothing filled in.")
    if plan.LIABILITIES in found:
        found |= {block.name: given[block.name] for block in template.blocks}
    return found
