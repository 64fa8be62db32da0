"""The template: a dozen inputs with the answers beside them, then a sheet for each subject."""

from dataclasses import replace

from lbp_xl.cells import kinds
from lbp_xl.limits import MAX_YEARS
from lbp_xl.reports import template as spec
from lbp_xl.reports.contents import QUALIFICATIONS, STATEMENT, Question
from lbp_xl.reports.db import names, subject_sheets
from lbp_xl.reports.db.assumptions_sheet import assumptions_sheet
from lbp_xl.reports.db.examples import Example
from lbp_xl.reports.db.places import Places
from lbp_xl.reports.db.settling import settled
from lbp_xl.reports.plan import templates as plan
from lbp_xl.reports.spv import names as spv
from lbp_xl.reports.template import Call, Field, Figure, InputSheet, LiveSheet, Need, RangeSheet
from lbp_xl.tables.table import PERCENT

FIRST_SHEET = "Plan"


def db_template(example: Example) -> spec.Template:
    at = Places(example)
    sheets = (
        first_sheet(at),
        _answers(at),
        cash_flows(at),
        subject_sheets.investments(at),
        subject_sheets.markets(at),
        subject_sheets.funding(at),
        subject_sheets.strategies(at),
    )
    subject = "Funding and investment risk"
    template = spec.Template(
        example.name, "db", example.title, sheets, subject, example.fields, settled, names.NEEDS
    )
    rare = assumptions_sheet(example, list(template.stand_ins))
    aliases = {"Nominal_curve": names.NOMINAL_CURVE}
    return replace(
        template, sheets=(*sheets, rare), report_fields=_report_fields(at), aliases=aliases
    )


def first_sheet(at: Places) -> InputSheet:
    fields = [
        at.field(spec.TITLE, "Plan name", None, "For the cover."),
        at.field(
            spec.DATE, "Valuation date", spec.DAY, "The start of the first year of cash flows."
        ),
        at.field(
            spec.UNIT, "Money unit", None, "Of every amount that you enter, such as £ millions."
        ),
        at.field(plan.ASSETS, "Assets", at.amount, "At market value."),
        at.field(
            plan.DISCOUNT_RATE,
            "Discount rate",
            kinds.RATE,
            "For the funded ratio. Leave it blank to value on a curve from Markets.",
        ),
        at.field(
            plan.MAX_BANKRUPTCY,
            "Bankruptcy limit",
            kinds.PROBABILITY,
            "The highest chance of ever running out of money that the trustees accept.",
        ),
        at.assumed(
            "Liability basis",
            "fixed: the payments are as they will be paid. projected: they hold increases at the "
            "Inflation estimate. real: they are in today's money.",
        ),
        at.assumed("Inflation estimate", "The yearly increase that projected payments hold."),
        at.assumed("Timing", "When in each year its cash flows fall."),
        at.assumed("Compounding", "Of the rates that you enter."),
        *at.section(
            "An update",
            at.assumed("As at", "A later day, of which the assets and curves are.", spec.DAY),
            at.field(
                names.LAST_VALUATION,
                "Last valuation",
                None,
                "Last time's workbook, for what has changed: its name, if it is beside this one.",
            ),
        ),
    ]
    lead = "Fill in this sheet, Cash flows and Investments, and what applies of the rest. Then "
    return InputSheet(FIRST_SHEET, f"{lead}choose Report, under LBP.", fields, widths=(20, 24, 56))


def _answers(at: Places) -> LiveSheet:
    """Few, and on one simulation, as every edit calculates them again."""

    def of_plan(formula: str, *more: str, cell: tuple[int, int] | None = None) -> Call:
        arguments = plan.ASSETS, plan.CONTRIBUTIONS, plan.LIABILITIES, *more, spec.ASSUMPTIONS
        return Call(formula, arguments, cell=cell)

    funded = of_plan("LBP_VALUATION", names.NOMINAL_CURVE, cell=(2, 4))
    rates = plan.DISCOUNT_CURVE, plan.DISCOUNT_RATE, names.NOMINAL_CURVE
    figures = (
        ("Share of what the plan needs (SAM)", of_plan("LBP_SAM", plan.MAX_BANKRUPTCY), PERCENT),
        (
            "Chance of running out by the last payment",
            of_plan("LBP_BANKRUPTCY", cell=(0, 2)),
            PERCENT,
        ),
        ("Extra needed today", of_plan("LBP_LUMP_SUM", plan.MAX_BANKRUPTCY), at.example.money),
        ("Funded ratio", replace(funded, override=rates), PERCENT),
        ("With contributions, risk-free (RFFR)", of_plan("LBP_RFFR", plan.TREASURY_CURVE), PERCENT),
    )
    shown = [Figure(at.words(label), call, format, "") for label, call, format in figures]
    lead = "With the add-in, these follow the inputs. They take the contributions as fixed."
    return LiveSheet("Answers", lead, shown, beside=FIRST_SHEET)


def cash_flows(at: Places) -> RangeSheet:
    cost = at.schedule(
        names.NORMAL_COST,
        "Normal cost",
        "Of any future service that the payments hold. If empty, none.",
        "Normal cost",
    )
    blocks = [
        at.schedule(plan.LIABILITIES, "Benefit payments", "On the liability basis."),
        at.schedule(plan.CONTRIBUTIONS, "Contributions", "All that is promised. May be empty."),
        replace(cost, zero_if=Need("a rate in its place", ["Normal_cost_rate"])),
        at.schedule(
            spv.ACCRUED,
            "Accrued payments",
            "The part of the payments that is earned to date.",
            "Accrued payments",
        ),
        at.schedule(
            "New_accrual_table",
            "New accrual",
            "What year 1's service earns, if the payments hold only what is earned.",
            "New accrual",
        ),
    ]
    lead = (
        f"Paste values only: up to {MAX_YEARS} years, which may be 1, 2, 3, calendar years or "
        "dates. A closed plan needs only the first two lists."
    )
    return RangeSheet("Cash flows", lead, blocks, charted=2)


def _report_fields(at: Places) -> list[Field]:
    appendix = (
        "The methods, the tables by year and the run record. If blank, they are in the results "
        "workbook only. yes prints them in the PDF too. no leaves them off."
    )
    usual = "If blank, as is usual for this kind of plan."
    pages = (Field(q.defined_name, q.value, spec.YES_OR_NO, None, usual) for q in Question)
    return [
        at.field(spec.APPENDIX, "Appendix", spec.YES_OR_NO, appendix),
        at.field(names.TERMS, "Terms", names.DIALECTS, "Whose words the report uses."),
        *at.section(
            "Pages to have", *(replace(each, label=at.words(each.label)) for each in pages)
        ),
        *at.section(
            "The last page",
            at.field(STATEMENT, "Statement", None, "The words above your signature."),
            at.field(QUALIFICATIONS, "Qualifications", None, "After your name, such as FSA, EA."),
        ),
    ]
