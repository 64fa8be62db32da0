"""The template: a dozen inputs with the answers beside them, then the rest by subject."""

from dataclasses import replace

from lbp_xl.cells import kinds
from lbp_xl.cells.kinds import Cells, Choice, Number
from lbp_xl.inputs.spv.commitment import LEVEL
from lbp_xl.limits import MAX_YEARS
from lbp_xl.reports import template as spec
from lbp_xl.reports.db import names
from lbp_xl.reports.db.assumptions_sheet import SUBJECTS, assumptions_sheet
from lbp_xl.reports.db.examples import Example
from lbp_xl.reports.db.settling import settled
from lbp_xl.reports.db.words import in_dialect
from lbp_xl.reports.plan import templates as plan
from lbp_xl.reports.spv import names as spv
from lbp_xl.reports.template import Block, Call, Field, Figure, InputSheet, LiveSheet, RangeSheet
from lbp_xl.tables.table import PERCENT

FIRST_SHEET = "Plan"
_Row = tuple[str, str, Number | Choice | None, str]
# The assumptions that every user must think about, and so stand on the first sheet.
_LINKED = {
    "Liability basis": "fixed: the payments are as they will be paid. projected: they hold "
    "increases at the Inflation estimate. real: they are in today's money.",
    "Timing": "When in each year its cash flows fall.",
    "Strategy": "mix: one portfolio. hedged: growth assets and a hedge, which needs the Nominal "
    "curve. ladder: bonds against the payments. optimal: the safest of the Portfolios each year.",
    "Portfolio return": "For the mix: the arithmetic mean return a year.",
    "Portfolio volatility": "For the mix: the standard deviation of a year's return.",
    "Growth fraction": "If hedged: the share of the assets that is in growth assets.",
    "Hedge ratio": "If hedged: the share of the payments' interest rate risk that is hedged.",
    "Funding policy": "schedule: contributions are as entered. layered, open or closed: they are "
    "the normal cost, plus instalments that pay off any deficit.",
}


def db_template(example: Example) -> spec.Template:
    first = _first_sheet(example)
    sheets = (
        first,
        _answers(example),
        _cash_flows(example),
        assumptions_sheet(example, first.fields),
        _candidates(example),
        _options(example),
        _other_tables(example),
    )
    subject = "Funding and investment risk"
    return spec.Template(
        example.name, "db", example.title, sheets, subject, example.fields, settled
    )


def _fields(example: Example, *rows: _Row) -> list[Field]:
    dialect = str(example.fields[names.TERMS])
    return [
        Field(name, label, kind, example.fields.get(name), in_dialect(help, dialect))
        for name, label, kind, help in rows
    ]


def _first_sheet(example: Example) -> InputSheet:
    fields = _fields(
        example,
        (spec.TITLE, "Plan name", None, "For the cover."),
        (spec.DATE, "Valuation date", spec.DAY, "The start of the first year of cash flows."),
        (spec.UNIT, "Money unit", None, "Of every amount that you enter, such as £ millions."),
        (plan.ASSETS, "Assets", replace(kinds.AMOUNT, format=example.money), "At market value."),
        (plan.DISCOUNT_RATE, "Discount rate", kinds.RATE, "For the funded ratio."),
        (
            plan.MAX_BANKRUPTCY,
            "Bankruptcy limit",
            kinds.PROBABILITY,
            "The highest chance of ever running out of money that the trustees accept.",
        ),
    )
    idle = {name: when for listed, when in SUBJECTS.values() for name in listed.split(", ")}
    for name, help in _LINKED.items():
        linked, value = names.assumption(name), example.assumptions.get(name)
        assert not isinstance(linked.kind, Cells)
        defined = name.replace(" ", "_")
        fields.append(Field(defined, name, linked.kind, value, help, linked, idle[name]))
    lead = (
        "Fill in this sheet and Cash flows, and replace the illustrative curves at the foot of "
        "Assumptions. Then press Report, or give the file to lbp-xl run."
    )
    return InputSheet(FIRST_SHEET, lead, fields, widths=(20, 24, 56))


def _answers(example: Example) -> LiveSheet:
    """Few, and on one simulation, as every edit calculates them again."""

    def of_plan(formula: str, *more: str, cell: tuple[int, int] | None = None) -> Call:
        arguments = plan.ASSETS, plan.CONTRIBUTIONS, plan.LIABILITIES, *more, spec.ASSUMPTIONS
        return Call(formula, arguments, cell=cell)

    funded = of_plan("LBP_RATIO_DETAIL", plan.DISCOUNT_RATE, cell=(2, 3))
    funded = replace(funded, override=(plan.DISCOUNT_CURVE, plan.DISCOUNT_RATE))
    figures = (
        ("Share of what the plan needs (SAM)", of_plan("LBP_SAM", plan.MAX_BANKRUPTCY), PERCENT),
        (
            "Chance of running out by the last payment",
            of_plan("LBP_BANKRUPTCY", cell=(0, 2)),
            PERCENT,
        ),
        ("Extra needed today", of_plan("LBP_LUMP_SUM", plan.MAX_BANKRUPTCY), example.money),
        ("Funded ratio", funded, PERCENT),
        ("With contributions, risk-free (RFFR)", of_plan("LBP_RFFR", plan.TREASURY_CURVE), PERCENT),
    )
    dialect = str(example.fields[names.TERMS])
    shown = [
        Figure(in_dialect(label, dialect), call, format, "") for label, call, format in figures
    ]
    lead = "With the add-in, these follow the inputs. They take the contributions as fixed."
    return LiveSheet("Answers", lead, shown, beside=FIRST_SHEET)


def _schedules(example: Example, *rows: tuple[str, str, str]) -> list[Block]:
    blocks = (plan.schedule_block(*row, (), example.money) for row in rows)
    return [replace(block, rows=example.ranges.get(block.name, ()), width=12) for block in blocks]


def _cash_flows(example: Example) -> RangeSheet:
    blocks = _schedules(
        example,
        (plan.LIABILITIES, "Benefit payments", "On the liability basis. Enter 0 for none."),
        (plan.CONTRIBUTIONS, "Contributions", "All that is promised. May be empty."),
        (
            names.NORMAL_COST,
            "Normal cost",
            "For a funding policy. Enter 0 for a closed plan: if empty, all contributions count.",
        ),
        (spv.ACCRUED, "Accrued benefits", "Optional: for ASOP 4 and ASOP 51."),
    )
    lead = (
        "Years may be 1, 2, 3, calendar years or dates. Clear all four lists before you paste, and "
        f"paste values only. There is room for {MAX_YEARS} years."
    )
    return RangeSheet("Cash flows", lead, blocks)


def _candidates(example: Example) -> RangeSheet:
    columns = [("Input", None), *((f"Candidate {number}", None) for number in range(1, 6))]
    rows = [[*row, *[None] * (6 - len(row))] for row in example.ranges[names.CANDIDATES]]
    help = (
        "The first row names each candidate. Below it, name an assumption, Assets or Discount rate "
        "at the left, and give its value where a candidate changes it."
    )
    block = Block(names.CANDIDATES, "Strategies to compare", help, columns, rows, 14, 20)
    lead = "Optional. Each is set beside the plan as it stands, on the same futures."
    return RangeSheet("Strategies", lead, [block])


def _options(example: Example) -> InputSheet:
    amount = replace(kinds.AMOUNT, format=example.money)
    fields = _fields(
        example,
        (names.TERMS, "Terms", names.DIALECTS, "Whose words the report uses."),
        (
            names.LAST_VALUATION,
            "Last valuation",
            None,
            "Last time's workbook, for what has changed: its name, if it is beside this one.",
        ),
        (
            plan.FUNDING_YEARS,
            "Years of extra funding",
            kinds.YEARS,
            "Over which a level extra contribution would be paid. If blank, 10.",
        ),
        (
            plan.SALE_THRESHOLD,
            "Sale threshold",
            kinds.MULTIPLE,
            "Adds a sale to an insurer once RFFR reaches this, such as 1.3.",
        ),
        (spv.LEVEL, "Security level", LEVEL, "Adds the assets needed to be this sure, in the mix."),
        (
            spv.MUNICIPAL_RATE,
            "Municipal bond rate",
            kinds.RATE,
            "Adds the GASB 67 projection. The example's rate is illustrative.",
        ),
        (spv.RETIRED, "Liability for the retired", amount, "For ASOP 51's measures of maturity."),
        (
            names.SERVICE_COST,
            "Service cost",
            amount,
            "Year 1's, valued today, for ASOP 51's shock.",
        ),
        (
            names.OPTIMAL,
            "Optimal policy",
            spec.YES_OR_NO,
            "yes adds the best of the Portfolios to hold in each year. It takes longer.",
        ),
    )
    return InputSheet("Options", "All optional. Most add pages to the report's appendix.", fields)


def _other_tables(example: Example) -> RangeSheet:
    columns = [("Name", None), ("Arithmetic mean", kinds.RATE), ("Volatility", kinds.VOLATILITY)]
    blocks = [
        plan.limits_block(()),
        plan.curve_block(plan.DISCOUNT_CURVE, "Discount curve", "In place of the discount rate."),
        plan.curve_block(
            plan.TREASURY_CURVE, "Treasury curve", "For RFFR and ASOP 4, if not the nominal curve."
        ),
        *_schedules(
            example,
            (spv.EXPENSES, "Expenses", "For GASB 67 only, if the payments leave them out."),
            (spv.ACCRUING, "Normal cost benefits", "What year 1's service adds."),
        ),
        Block(spv.MIXES, "Portfolios to compare", "At the security level.", columns, (), 6),
    ]
    blocks = [replace(block, width=11) for block in blocks]
    return RangeSheet("Other tables", "All optional.", blocks)
