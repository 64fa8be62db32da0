"""The two cohort templates: the paper's one cohort made fundable, and a plan of several."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from lbp_xl.cells import kinds
from lbp_xl.cells.assumptions import Assumption
from lbp_xl.cells.kinds import Number
from lbp_xl.cohort.futures import expected
from lbp_xl.cohort.glide_path import TABLE_1
from lbp_xl.cohort.mortality import Mortality, Sex
from lbp_xl.cohort.plan import Cohort, CohortPlan, LiabilityMeasure, Markets
from lbp_xl.inputs.cohort import assumptions as names
from lbp_xl.inputs.cohort.plan import COHORT_COLUMNS, GLIDE_COLUMNS
from lbp_xl.inputs.mortality import model as mortality
from lbp_xl.inputs.portfolios import mix
from lbp_xl.inputs.simulation import PATHS, SAMPLING
from lbp_xl.inputs.solvency import assumptions as solvency_assumptions
from lbp_xl.inputs.solvency import strategies
from lbp_xl.reports.plan.templates import MAX_BANKRUPTCY, title_fields
from lbp_xl.reports.template import (
    ASSUMPTIONS,
    LAST_TABLE,
    Block,
    Call,
    Field,
    Figure,
    InputSheet,
    LiveSheet,
    Spill,
    Template,
)
from lbp_xl.reports.wide_sheet import WideSheet
from lbp_xl.sheets.page import Chart
from lbp_xl.tables.mortality import model_table
from lbp_xl.tables.table import FINE_PERCENT, PERCENT, RATIO, Value

KIND_NAME = "cohort"
TARGET_AGE, TARGET_PROBABILITY = "Target_age", "Target_probability"
_COHORT_ROOM, _GLIDE_ROOM, _MODEL_ROOM = 20, 10, 125
_COVER = 1.5  # of past service: a retired cohort has no contributions to fall back on
_PARAMETER = Number("a number", -1e4, 1e6, "General")
_FOR_SAM = (
    *(strategies.STRATEGY, mix.PORTFOLIO_RETURN, mix.PORTFOLIO_VOLATILITY),
    *(each for each in strategies.FOR_LADDER if each is not strategies.LADDER_BONDS),
    *(solvency_assumptions.PAYMENTS_BASIS, solvency_assumptions.TIMING),
    *(solvency_assumptions.COMPOUNDING, solvency_assumptions.INFLATION_ESTIMATE),
    *(solvency_assumptions.MULTIPLIER, SAMPLING),
    *(*solvency_assumptions.INFLATION, *solvency_assumptions.AA),
)


@dataclass(frozen=True)
class Example:
    name: str
    title: str
    plan_name: str
    values: Mapping[Assumption, Value]
    cohorts: Sequence[Sequence[Value | None]] = ()


_FUNDABLE: dict[Assumption, Value] = {
    names.FIRST_YEAR: 2027,
    names.MARKETS["salary_growth"]: 0.035,
    names.MARKETS["discount_drift"]: 0.0,
    names.MARKETS["equity_return"]: 0.07,
    names.MARKETS["equity_volatility"]: 0.15,
    names.MARKETS["real_yield"]: 0.02,
    names.CONTRIBUTION_RATE: 0.25,
    strategies.STRATEGY: "mix",
    mix.PORTFOLIO_RETURN: 0.055,
    mix.PORTFOLIO_VOLATILITY: 0.06,
}
ONE_COHORT = Example(
    "cohort", "Longevity: one cohort", "The paper's cohort, on fundable assumptions", _FUNDABLE
)
MEMBERS = Example(
    "members",
    "Longevity: a plan of several cohorts",
    "Example Pension Plan (invented)",
    {**_FUNDABLE, names.ASSETS: 2_500_000_000, names.MEASURE: "accrued"},
    [
        (35, 1500, 55_000, 7, None, 0.55),
        (45, 2000, 68_000, 15, None, 0.5),
        (55, 1800, 76_000, 23, None, 0.45),
        (62, 700, 80_000, 29, None, 0.4),
        (52, 1200, None, None, 9_000, 0.5),
        (68, 1300, None, None, 27_000, 0.4),
        (77, 900, None, None, 22_000, 0.45),
        (86, 400, None, None, 17_000, 0.6),
    ],
)


def cohort_templates() -> list[Template]:
    return [cohort_template(example) for example in (ONE_COHORT, MEMBERS)]


def cohort_template(example: Example, fitted: Mortality | None = None) -> Template:
    """With a fitted model in place of Lee and Carter's own, if one is given."""
    model, values = fitted or Mortality(), dict(example.values)
    values[names.FIRST_YEAR] = max(int(values[names.FIRST_YEAR]), model.year + 1)
    if not (model.male and model.female):
        values[mortality.FEMALE_SHARE] = float(model.male is None)
        example = replace(example, cohorts=[(*row[:-1], None) for row in example.cohorts])
    youngest = max(each.ages[0] for each in model.models)
    if youngest > Cohort.age:  # models are often fitted to the older ages alone
        values[names.COHORT_AGE] = youngest
        kept = [row for row in example.cohorts if float(row[0] or 0) >= youngest]
        example = replace(example, cohorts=kept)
        if not kept:
            values |= _joined_earlier(youngest, model, values)
            example = replace(example, plan_name=f"An example cohort aged {youngest}")
    if example.cohorts:
        singles = names.COHORT_AGE, names.SIZE, names.SALARY, names.PAST_SERVICE
        values |= dict.fromkeys(singles, "")
    sheets = _inputs(example, fitted), _assumptions(example, values, model), _live_results()
    return Template(example.name, KIND_NAME, example.title, sheets)


def _joined_earlier(
    age: int, model: Mortality, values: Mapping[Assumption, Value]
) -> dict[Assumption, Value]:
    """The service of the paper's cohort at that age, and assets that amply cover it."""
    service = min(age, CohortPlan.retirement_age) - Cohort.age
    women = float(values.get(mortality.FEMALE_SHARE, Cohort.female_share))
    plan = CohortPlan(
        (Cohort(age, service=service, female_share=women),),
        first_year=int(values[names.FIRST_YEAR]),
        markets=Markets(salary_growth=float(values[names.MARKETS["salary_growth"]])),
        mortality=model,
        liability_measure=LiabilityMeasure.ACCRUED,
    )
    assets = _COVER * float(expected(plan).liability[0, 0])
    return {names.PAST_SERVICE: service, names.ASSETS: float(f"{assets:.2g}")}


def _inputs(example: Example, fitted: Mortality | None) -> InputSheet:
    fields = [
        *title_fields(example.plan_name, "$"),
        Field(
            TARGET_AGE,
            "Target age",
            mortality.LAST_AGE_KIND,
            100,
            "The fund succeeds if it pays every benefit until its youngest cohort is this old.",
        ),
        Field(
            TARGET_PROBABILITY,
            "Target probability",
            kinds.PROBABILITY,
            0.9,
            "How likely that should be.",
        ),
        Field(
            MAX_BANKRUPTCY,
            "Bankruptcy limit",
            kinds.PROBABILITY,
            0.1,
            "For SAM: the highest acceptable probability of ever missing a payment.",
        ),
    ]
    lead = (
        "Set the target here, describe the plan on the Assumptions sheet, and read the answers on "
        "Live results. "
    )
    if fitted and mortality.is_standard(fitted):
        lead += "Mortality is your own table. The rest is an example."
    elif fitted:
        lead += f"Mortality is fitted to data up to {fitted.year}. The rest is an example."
    else:
        lead += (
            "The example's mortality is Lee and Carter's of 1992: for real work, put your own "
            "table or fitted model at the foot of the Assumptions sheet."
        )
    return InputSheet("Inputs", lead, fields)


def _assumptions(
    example: Example, values: Mapping[Assumption, Value], model: Mortality
) -> InputSheet:
    sections = {
        names.COHORT_AGE: "Members and benefits",
        names.ASSETS: "Funding and investment",
        names.MARKETS["salary_growth"]: "Economy",
        names.BOND["price"]: "Longevity bond",
        mortality.JUMP_OFF: "Mortality",
        PATHS: "Simulation",
        _FOR_SAM[0]: "For SAM and the present values only",
    }
    tables = [
        Block(
            names.COHORTS.name,
            "Several cohorts",
            names.COHORTS.help,
            list(COHORT_COLUMNS.items()),
            example.cohorts,
            _COHORT_ROOM,
        ),
        Block(
            names.GLIDE_PATH.name,
            "Glide path",
            names.GLIDE_PATH.help,
            list(GLIDE_COLUMNS.items()),
            TABLE_1.rows,
            _GLIDE_ROOM,
        ),
        _model_block(model),
    ]
    lead = (
        "The second column is the default, which a blank value takes. It is the paper's figure "
        "wherever its section 4.1 gives one, and bold where this plan started from another. The "
        "tables of cohorts, of the glide path and of mortality are further down."
    )
    draw = WideSheet(tables, sections, "Paper, or default")
    return InputSheet("Assumptions", lead, (), (*names.ALL, *_FOR_SAM), values, draw=draw)


def _model_block(model: Mortality) -> Block:
    both = (Sex.MALE, model.male), (Sex.FEMALE, model.female)
    table = model_table({sex: each for sex, each in both if each}, model.correlation)
    rows = [[None if value == "" else value for value in row] for row in table.values()[1:]]
    columns = [(c.heading, _PARAMETER if i else None) for i, c in enumerate(table.columns)]
    help = (
        "To use your own, clear this table with its headings. From its top left cell put a base "
        "table, or LBP_LEE_CARTER of data on another sheet. A rate of Mortality improvement goes "
        "in a spare row. For a whole scale, see the manual on mortality."
    )
    return Block(
        mortality.MODEL.name, "Mortality", help, columns, rows, max(len(rows), _MODEL_ROOM)
    )


def _live_results() -> LiveSheet:
    def of_plan(formula: str, *arguments: str, cell: tuple[int, int] | None = None) -> Call:
        return Call(formula, (*arguments, ASSUMPTIONS), cell=cell)

    target = TARGET_AGE, TARGET_PROBABILITY
    figures = [
        Figure(
            "Probability of success",
            of_plan("LBP_COHORT_SUCCESS", TARGET_AGE),
            PERCENT,
            "Of paying every benefit through the target age.",
        ),
        Figure(
            "Contribution rate needed",
            of_plan("LBP_COHORT_RATE", *target),
            FINE_PERCENT,
            "The least that reaches the target probability.",
        ),
        Figure(
            "Liability today",
            of_plan("LBP_COHORT_LIABILITY"),
            "#,##0",
            "Expected benefits, at today's discount rate.",
        ),
        Figure(
            "SAM without mortality risk",
            of_plan("LBP_COHORT_SAM", MAX_BANKRUPTCY, cell=(2, 2)),
            RATIO,
            "Of the expected cash flows, invested as Strategy says. 1 is just enough. It takes the "
            "contributions as fixed.",
        ),
        Figure(
            "SAM with mortality risk",
            of_plan("LBP_COHORT_SAM", MAX_BANKRUPTCY, cell=(3, 2)),
            RATIO,
            "The same, as lives may run longer or shorter. A gap of 0.005 can be sampling error.",
        ),
        Figure(
            "Paper: success through 90",
            Call("LBP_COHORT_SUCCESS", (90,)),
            PERCENT,
            "On the paper's own assumptions. It claims certainty.",
        ),
        Figure(
            "Paper: contribution needed",
            Call("LBP_COHORT_RATE", (90, 0.99)),
            FINE_PERCENT,
            "For 99% through age 90 on those assumptions. The paper pays 10%.",
        ),
    ]
    return LiveSheet(
        "Live results",
        "If a figure shows an error, LBP_CHECK gives the cause. The full run "
        "adds a summary for the client, the ranges of assets and mortality, and single paths.",
        figures,
        [Chart("Probability of paying every benefit", LAST_TABLE, [1], "Age", "Probability")],
        [
            Spill(of_plan("LBP_COHORT_COMPARE", *target)),
            Spill(of_plan("LBP_COHORT_GAINS", TARGET_AGE), title="What each step adds to success"),
            Spill(of_plan("LBP_COHORT_BY_AGE"), room=106),
        ],
    )
