"""The study of the best policy: summary, policy grids, FAM by year and the replay."""

from dataclasses import replace

from lbp_xl.inputs.solvency.optimal import PolicyInputs
from lbp_xl.optimal.recursion import Rule
from lbp_xl.optimal.replay import WORLDS
from lbp_xl.optimal.sam import safest
from lbp_xl.progress import Progress
from lbp_xl.reports.optimal.brief import Brief
from lbp_xl.reports.optimal.summary import NO_LIMITS, Summary
from lbp_xl.reports.study import Findings, Study
from lbp_xl.sheets.page import Chart, Page
from lbp_xl.solvency.plan import Basis
from lbp_xl.sources.workbook import NamedInputs
from lbp_xl.tables.policies import optimal as tables
from lbp_xl.tables.policies import replay
from lbp_xl.tables.policies.grid import LIKELY, PolicyGrid, shades
from lbp_xl.tables.solvency import FIXED_CONTRIBUTIONS, YEAR_COLUMN, money, percent
from lbp_xl.tables.table import FINE_PERCENT, PROSE, RATIO, TEXT, Column, Formatted, Table, Value

_YEARS_A_BAND = 30
_CLEAR = 3.5  # standard errors: chance alone seldom takes any of 150 years further
_HOW_TO_READ = (
    "After a year's cash flows, find that year's column and the row nearest the wealth left, in "
    "the money of that year. The cell names the portfolio to hold until the next cash flows, by "
    "its volatility unless you named it; darker is riskier. [Brackets] mark the likely range: "
    "wealth ends in it on 80% of simulated paths. Where the plan is safe for certain, or lost for "
    "certain, the most conservative is shown."
)


def _run(named: NamedInputs, progress: Progress) -> Findings:
    summary = Summary.of(Brief.read(named), progress.part(0, 0.6))
    progress.say("Policy grids", 0.6)
    grid = PolicyGrid.of(summary.brief.given, summary.as_it_stands.policy, 1.0)
    outlook, chart = _outlook(summary, grid)
    lead = "For the plan as it stands: the choices that make bankruptcy least likely."
    pages = [
        summary.page(chart),
        *_grid_pages("Policy grid", "What to hold, by year and wealth", lead, grid),
        _portfolios(summary),
        outlook,
        *_sam_grid(summary),
        _replay(summary, progress.part(0.65, 0.95)),
        *_fam_pages(summary, progress.part(0.95, 1)),
    ]
    return Findings(pages, summary.headline())


STUDY = Study(
    "optimal",
    "Optimal policy",
    "The portfolio to hold in each year and at each level of wealth, and what it gains.",
    _run,
    2,
)


def _grid_pages(name: str, title: str, lead: str, grid: PolicyGrid) -> list[Page]:
    """A printed page for each band of years."""
    first, *later = grid.shaded(_YEARS_A_BAND)
    page = Page(name, title, lead, [_HOW_TO_READ, first], one_page=True, first_width=9, width=7)
    more = "Later years, with levels of wealth to suit them."
    return [page] + [
        replace(page, name=f"{name} {number}", lead=more, blocks=[_HOW_TO_READ, band])
        for number, band in enumerate(later, 2)
    ]


def _portfolios(summary: Summary) -> Page:
    given = summary.brief.given
    shade = shades(given)
    rows: list[list[Value | Formatted]] = [
        [
            Formatted(number, "0", shade[number]),
            given.menu.name(number),
            each.drift,
            each.volatility,
            summary.fixed_sams[number] or float("nan"),
            given.menu.holdings[number],
        ]
        for number, each in enumerate(given.choices.portfolios)
    ]
    columns = [
        Column("Portfolio", "0"),
        Column("Name", TEXT),
        Column("Drift", FINE_PERCENT),
        Column("Volatility", FINE_PERCENT),
        Column("SAM if held throughout", RATIO),
        Column("Holds" if any(given.menu.holdings) else "", PROSE),
    ]
    lead = "The portfolios among which the policy chooses, with their shades in the grids."
    blocks = [Table("Portfolios", columns, rows)]
    return Page("Portfolio key", "Which portfolio is which?", lead, blocks, first_width=10)


def _outlook(summary: Summary, grid: PolicyGrid) -> tuple[Page, Chart]:
    given = summary.brief.given
    fixed = safest(given.plan, given.choices.only(summary.fixed)).bankruptcy
    rows = []
    for year, label in enumerate(given.inputs.labels):
        likely = grid.likely[year + 1]
        wealth = [each.value for each in likely] + [each.standard_error for each in likely]
        rows.append([label, summary.as_it_stands.bankruptcy[year], fixed[year], *wealth])
    names = [*LIKELY, *(f"Std error of {name.lower()}" for name in LIKELY)]
    columns = [
        YEAR_COLUMN,
        Column("Best policy", FINE_PERCENT),
        Column("Best fixed portfolio", FINE_PERCENT),
        *(Column(name, money(given.plan)) for name in names),
    ]
    table = Table("Probability of bankruptcy, and wealth under the best policy", columns, rows)
    risk = Chart("Probability of bankruptcy", table, [1, 2], "Year", "Cumulative probability")
    spread = Chart("Wealth under the best policy", table, [4, 3, 5], "Year", "Wealth")
    lead = (
        "For the plan as it stands. Wealth is what is left after each year's payment, in the money "
        "of that year; a bankrupt plan holds 0."
    )
    title = "Where does the policy lead?"
    return Page("Policy outlook", title, lead, [risk, spread, table], first_width=8, width=14), risk


def _sam_grid(summary: Summary) -> list[Page]:
    given, found = summary.brief.given, summary.sam
    name, title = "SAM grid", "What to hold, with the funding that just meets the limit"
    if isinstance(found, str):
        return [Page(name, title, found, [])]
    lead = (
        f"SAM is {found.sam:.3f} at a limit of {percent(summary.brief.max_bankruptcy)}. "
        + tables.hold_today(given, found.policy, found.multiple)[1]
        + f" {FIXED_CONTRIBUTIONS}"
    )
    return _grid_pages(name, title, lead, PolicyGrid.of(given, found.policy, found.multiple))


def _replay(summary: Summary, progress: Progress) -> Page:
    given, name, title = summary.brief.given, "Replay", "How much of the gain survives?"
    if isinstance(summary.sam, str):
        return Page(name, title, summary.sam, [])
    table = replay.sam_replay(given, summary.brief.max_bankruptcy, progress)
    _, own, _, last = table.values()
    lead = (
        "The policy's gain over the best fixed portfolio is too small for these paths to measure."
    )
    if not isinstance(last[4], str):
        lead = (
            f"Under its own model the policy adds {own[3]:.3f} to the SAM of the best fixed "
            f"portfolio. With stochastic inflation and rates the gain is {last[3]:.3f}, or "
            f"{last[4]:.0%} of that, and SAM is {last[1]:.3f}."
        )
    note = f"{_worlds_note(given)} {FIXED_CONTRIBUTIONS}"
    return Page(name, title, lead, [table, note], one_page=True, first_width=28)


def _worlds_note(given: PolicyInputs) -> str:
    inflation = (
        "The payments are fixed, so inflation changes nothing."
        if given.plan.basis is Basis.FIXED
        else "Simulated inflation follows its own start and mean, which may differ from the "
        "estimate. The grid is read at the wealth divided by the surprise in prices so far."
    )
    return (
        f"Based on {given.simulation.paths:,} simulated futures. {inflation} With stochastic "
        "rates, every portfolio earns its stated return plus the AA short rate's departure from "
        "its average. No move in bond prices offsets that, so the test is severe on long bonds."
    )


def _fam_pages(summary: Summary, progress: Progress) -> list[Page]:
    given, limits, optimum = summary.brief.given, summary.limits, summary.fam
    name, title = "FAM by year", "Is every year within its limit?"
    if isinstance(optimum, str) or limits is None:
        return [Page(name, title, optimum if isinstance(optimum, str) else NO_LIMITS, [])]
    rule, alone = optimum.goal.problem.rule, optimum.alone
    skipping = f" {tables.skipping_in_words(optimum)}" if rule is Rule.MAY_SKIP else ""
    years = tables.fam_years(given, limits)
    lead = (
        f"FAM is {optimum.fam:.3f} ({limits.basis}), within {optimum.gap:.4f} of a bound that no "
        f"policy can pass. {tables.mixing_in_words(optimum)}{skipping}"
    )
    series = [2, 3, 1] if skipping else [2, 1]
    chart = Chart("Payments not made", years, series, "Year", "Probability")
    pages = [Page(name, title, lead, [chart, years], first_width=8, width=16)]

    policy = alone.policies[0]
    lead = f"This grid meets every limit by itself at a FAM of {alone.fam:.3f}. "
    lead += tables.hold_today(given, policy, alone.multiple)[1]
    lead += " It goes with the rule on the sheet Passing over." if skipping else ""
    if rule is Rule.CARRY_ON:
        lead += (
            " Any patchwork at low wealth is not noise: a fund that just misses one payment keeps "
            "its money for later ones, and the policy counts on that."
        )
    grid = PolicyGrid.of(given, policy, alone.multiple, rule is not Rule.BANKRUPT)
    pages += _grid_pages("FAM grid", "What to hold, to meet the limits by year", lead, grid)
    if skipping:
        lead = (
            "The FAM grid withholds a year's payment when the assets, with that year's "
            f"contribution, lie in these ranges.{skipping}"
        )
        blocks = [tables.fam_skips(given, limits)]
        title = "When is a payment passed over?"
        pages.append(Page("Passing over", title, lead, blocks, first_width=8, width=24))

    table = replay.fam_replay(given, limits, progress)
    chart = Chart("Payments not made, simulated", table, [3, 4, 5, 1], "Year", "Probability")
    lead = "FAM's policy, simulated at the funding that just meets the limits."
    for index, world in enumerate(WORLDS):
        figures = ([float(row[i]) for i in (1, 3 + index, 6 + index)] for row in table.values()[1:])
        broken = sum(share > limit + _CLEAR * error + 1e-8 for limit, share, error in figures)
        years_broken = "no year" if not broken else "1 year" if broken == 1 else f"{broken} years"
        lead += f" {world.name}: {years_broken} clearly over the limit."
    blocks_ = chart, _worlds_note(given), table
    return [*pages, Page("FAM replay", "Do the limits still hold?", lead, blocks_, first_width=8)]
