"""The Assumptions sheet: the rarer inputs by subject, with those not in use greyed out."""

from collections.abc import Collection
from dataclasses import replace

from lbp_xl.cells import kinds
from lbp_xl.cells.assumptions import Assumption
from lbp_xl.inputs.solvency import assumptions as solvency
from lbp_xl.optimal.problem import MAX_PORTFOLIOS
from lbp_xl.reports.db.examples import Example
from lbp_xl.reports.db.names import NOMINAL_CURVE, assumption
from lbp_xl.reports.spv.mix_sheet import _scenarios
from lbp_xl.reports.template import Block, InputSheet
from lbp_xl.reports.wide_sheet import WideSheet

_AGES = 121
_MARKET = f'OR(Economy="market",AND(Economy="",COUNT({NOMINAL_CURVE})>0))'
_PAPER, _FIXED = f"NOT({_MARKET})", 'Liability_basis="fixed"'


def _unless(*strategies: str) -> str:
    """A blank strategy follows the other inputs, so it greys nothing."""
    return "AND(" + ",".join(f'Strategy<>"{each}"' for each in ("", *strategies)) + ")"


def _four(name: str) -> str:
    return ", ".join(f"{name} {part}" for part in ("start", "mean", "reversion", "volatility"))


# Each subject's assumptions, and the formula under which they are not used.
SUBJECTS = {
    "Conventions": (
        "Liability basis, Timing, Compounding, First year, Curve type, Market curve type, "
        "Treasury curve type",
        "",
    ),
    "Increases to pensions": (
        "Inflation estimate, Indexed share, Indexation floor, Indexation cap",
        f"AND({_FIXED},{_PAPER})",
    ),
    "Investment": ("Strategy", ""),
    "A mix": (
        "Portfolio return, Portfolio volatility, Return source, Class means, Glide steps",
        f'AND({_unless("mix", "optimal")},Security_level="")',
    ),
    "Growth assets and a hedge": (
        "Growth fraction, Hedge ratio, Inflation hedge ratio, Collateral buffer",
        _unless("hedged", "dynamic"),
    ),
    "A dynamic policy": ("Most growth", _unless("dynamic")),
    "A ladder of bonds": (
        "Stock fraction, Years of bonds, Stock return, Stock volatility, Ladder bonds, "
        "Credit spread, Default loss",
        _unless("ladder"),
    ),
    "An optimal policy": (
        "Frontier portfolios, Grid density, Policy returns",
        f'AND({_unless("optimal")},Optimal_policy<>"yes")',
    ),
    "The sponsor": ("Sponsor failure, Contribution volatility", ""),
    "The journey": ("Maturity duration, Maturity curve, Target chance", _PAPER),
    "History replayed": ("Replay from, Replay years, Replay share, History term", ""),
    "Paying off a deficit": (
        "Amortisation years, Amortisation growth, Smoothing years, Contribution floor, "
        "Contribution cap, Smoothing corridor, Deferred gains",
        'AND(Funding_policy="schedule",COUNT(Accrued_benefits)=0)',
    ),
    "Risks to track": (
        "Contribution jump, Risk horizon, Value at risk level, FAM basis, Skip payments",
        "",
    ),
    "Members' lives": (
        "Longevity risk, Mortality improvement, Base year, Table percentage, Age rating, "
        "Table start, Mortality volatility, Retirement age, Pension increase, Deferred increase, "
        "Spouse fraction, Spouse age gap, Swap share, Swap premium, Bond cover, Bond premium",
        "COUNT(Member_list)=0",
    ),
    "The economy": ("Economy, Inflation reversion, Inflation volatility", ""),
    "Markets fitted to your curves": (
        "Rate reversion, Rate volatility, Rate inflation correlation, Growth premium, "
        "Growth volatility, Growth rate correlation, Growth inflation correlation, "
        "Buy-out margin, Buy-out loading",
        _PAPER,
    ),
    "The papers' markets": (
        f"Inflation start, Inflation mean, {_four('AA')}, {_four('Treasury')}, {_four('Spread')}, "
        "Spread correlation",
        _MARKET,
    ),
    "Present values and disclosures": (
        "Return distribution, SPV method, SPV inflation volatility, SPV inflation correlation, "
        "SPV borrowing, GASB test",
        'AND(Security_level="",Municipal_rate="",COUNT(Accrued_benefits)=0)',
    ),
    "Since last time": ("Contributions paid, Payments made, Actual inflation", 'Last_valuation=""'),
    "Simulation": ("Paths, Precision, Seed, Sampling, Multiplier", ""),
}
_NAMES = {"Economy": "Economy", "Members": "Member_list"}


def _tables() -> list[Block]:
    return [
        Block(
            "Portfolios",
            "Portfolios for an optimal policy",
            "Both figures are continuous. If this is empty, the frontier of the asset classes.",
            [("Drift", kinds.RATE), ("Volatility", kinds.VOLATILITY)],
            (),
            min(MAX_PORTFOLIOS, 21),
        ),
        *_lives(),
        _history("Return history", "Equity returns", "Return"),
        _history("Yield history", "Government bond yields", "Yield"),
        _scenarios(),
    ]


def _history(name: str, title: str, heading: str) -> Block:
    help = "By month, to replay history. First insert rows inside the table, then paste over it."
    return Block(name, title, help, [("Date", None), (heading, None)], (), 5)


def _lives() -> list[Block]:
    figures = "Age", "Pension", "Count", "Pension age", "Spouse share", "Age of spouse"
    rates = [(sex, replace(kinds.PROBABILITY, format="0.00000")) for sex in ("Male", "Female")]
    return [
        Block(
            "Members",
            "Pensioners and deferred members",
            "With a mortality table, these give the payments longevity risk. For a longer list, "
            "first insert rows inside the table.",
            [(heading, None) for heading in ("Sex", *figures)],
            (),
            30,
        ),
        Block(
            "Mortality model",
            "Mortality table",
            "The chance of dying within a year, at each age.",
            [("Age", None), *rates],
            (),
            _AGES,
        ),
    ]


def assumptions_sheet(example: Example, elsewhere: Collection[Assumption]) -> InputSheet:
    """Of all but those that are typed `elsewhere`."""
    groups = {
        subject: [each for each in map(assumption, listed.split(", ")) if each not in elsewhere]
        for subject, (listed, _) in SUBJECTS.items()
    }
    tables = _tables()
    listed = [each for group in groups.values() for each in group]
    layout = WideSheet(
        tables,
        {group[0]: subject for subject, group in groups.items() if group},
        idle={each.name: SUBJECTS[name][1] for name, group in groups.items() for each in group},
        names=_NAMES,
        blank_defaults=True,
    )
    listed += [assumption(table.name) for table in tables]
    known = {each.name for each in (*listed, *elsewhere)}
    others = [*elsewhere, *(each for each in solvency.ALL if each.name not in known)]
    return InputSheet(
        "Assumptions",
        "The rarer inputs, which most plans leave blank. A blank takes its default. Grey rows are "
        "not used under your present choices. Members and scenarios are at the foot.",
        (),
        [*listed, *others],
        {assumption(name): value for name, value in example.assumptions.items()},
        draw=layout,
        unlisted=others,
        copies=True,
    )
