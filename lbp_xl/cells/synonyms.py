"""The everyday names of choices, inputs and assumptions, and the offer for one that is unknown."""

import difflib
from collections.abc import Iterable

from lbp_xl.cells.meaning import meaning


def key(text: object) -> str:
    """Case, spaces, hyphens and underscores in a name do not matter."""
    return "".join(str(text).replace("_", "").replace("-", "").split()).casefold()


def _keyed(table: dict[str, str]) -> dict[str, list[str]]:
    return {key(name): list(map(key, others.split("; "))) for name, others in table.items()}


# These are taken, so each can mean nothing else. "Nominal" could be fixed or projected.
_CHOICES = _keyed(
    {
        "start": "beginning; begin; start of year; beginning of year; start of the year; "
        "beginning of the year; year start; BOY; SOY; in advance; advance; annually in advance",
        "middle": "mid; mid-year; middle of year; middle of the year; MOY; mid-period; mid-point",
        "end": "end of year; end of the year; year-end; EOY; in arrears; in arrear; arrears; "
        "annually in arrears",
        "annual": "annually; yearly; annual effective; effective annual; effective; once a year",
        "semi-annual": "semi-annually; half-yearly; twice a year; bond equivalent; BEY",
        "continuous": "continuously; continuously compounded; force of interest",
        "real": "real terms; today's money; today's dollars; constant prices; constant dollars",
        "spot": "spot rate; spot rates; spots; zero; zero rates; zero-coupon",
        "forward": "forward rate; forward rates; forwards; fwd; one-year forward; 1-year forward",
        "par": "par yield; par yields; par rates",
        "price": "prices; discount factor; discount factors; DF",
        "arithmetic": "arithmetic mean; arithmetic average",
        "geometric": "geometric mean; geometric average; compound; CAGR",
        "straight line": "linear; interpolated",
        "held": "hold; step; stepped",
        "open": "rolling; open period",
        "closed": "closed period",
        "layered": "layers; closed layers; layered bases",
        "hedged": "LDI",
        "mix": "fixed mix; constant mix",
        "ladder": "bond ladder",
        "indexed": "index-linked; inflation-linked; TIPS; linkers",
        "cohort": "generational",
        "period": "static",
        "male": "males; men",
        "female": "females; women",
        "included": "include; yes",
        "excluded": "exclude; no",
        "allowed": "allow; yes",
        "never": "no",
        "add": "sum",
        "point": ".; dot; period; full stop",
        "comma": ",",
        "funded ratio": "funding ratio; funding level",
        "contribution": "contributions",
        "liability": "liabilities",
    }
)
# A formula's argument and a template's range may be one input under two names.
_INPUTS = _keyed(
    {
        "payments": "liabilities; benefits",
        "accrued payments": "accrued benefits",
        "discount rate": "discount curve",
        "curve": "treasury curve; low risk curve",
        "mortality model": "model; base table",
        "mortality improvement": "improvement",
    }
)
# These are only offered.
_ASSUMPTIONS = _keyed(
    {
        "Paths": "simulations; sims; number of simulations; number of scenarios; trials; runs; "
        "iterations; number of paths; Monte Carlo runs; sample size",
        "Seed": "random seed; RNG seed; random number seed",
        "Portfolio return": "expected return; return; mean return; investment return; EROA; "
        "asset return; assumed return; rate of return; expected rate of return; "
        "expected return on assets",
        "Portfolio volatility": "volatility; vol; standard deviation; std dev; sigma; risk; "
        "asset volatility; return volatility; expected volatility",
        "Inflation estimate": "inflation; CPI; RPI; inflation rate; price inflation; "
        "expected inflation; inflation assumption; CPI inflation",
        "Timing": "payment timing; cash flow timing",
        "Liability basis": "basis; cash flow basis; indexation",
        "First year": "start year; valuation year; year 1",
        "Amortisation years": "amortization period; recovery period; recovery plan length",
        "Funding policy": "amortization method; contribution policy",
        "Smoothing years": "asset smoothing; smoothing period",
        "Payroll": "covered payroll; salaries; salary roll; pensionable pay",
        "Payroll growth": "wage growth; wage inflation; pay growth; salary increases",
        "Normal cost": "service cost",
        "Pension increase": "COLA; pension escalation; escalation",
        "Deferred increase": "revaluation",
        "Indexation cap": "LPI cap; COLA cap",
        "Mortality model": "mortality; mortality table; base table",
        "Mortality improvement": "improvement scale; projection scale; long-term rate",
        "Age rating": "setback; age setback; set forward; age adjustment",
        "Table percentage": "scaling factor; mortality multiplier; mortality loading",
        "Retirement age": "NRA; normal retirement age; pension age",
        "Spouse fraction": "survivor percentage; spouse's pension; reversion",
        "Risk horizon": "horizon; time horizon; projection years",
        "Stock fraction": "equity allocation; equity share; equity weight",
        "Stock return": "equity return",
        "Stock volatility": "equity volatility",
        "Growth premium": "equity risk premium; risk premium; ERP",
        "Hedge ratio": "interest rate hedge; LDI hedge",
        "Sponsor failure": "default probability; insolvency probability; covenant risk",
        "Value at risk level": "VaR level; confidence level",
        "Nominal curve": "yield curve; gilt curve; risk-free curve",
    }
)
_ARGUMENTS = "discountrate", "interestrate", "assets", "liabilities", "contributions", "benefits"
_TYPO, _ALIKE, _MOST_OFFERED = 0.8, 0.65, 3


def option_named(text: object, options: Iterable[str]) -> str | None:
    """The option of that name, or else the one that it is an everyday name for."""
    said, own = key(text).replace("\u2019", "'"), {key(option): option for option in options}
    return own.get(said) or next((own[k] for k in own if said in _CHOICES.get(k, ())), None)


def input_key(name: str) -> str:
    """One key for all that an input is called, in a formula, a template or a message."""
    own = key(name.partition(" in ")[0].removesuffix("_table"))
    return next((usual for usual, others in _INPUTS.items() if own in others), own)


def nearest_names(typed: str, names: Iterable[str]) -> list[str]:
    """Those that may be meant: by spelling, by another name, or by sharing words.

    >>> nearest_names("Simulations", ["Inflation start", "Paths"])
    ['Paths']
    """
    known, wanted = {key(name): name for name in sorted(names)}, key(typed[:200])
    spellings = {other: known[k] for k in known for other in _ASSUMPTIONS.get(k, ())} | known
    if close := difflib.get_close_matches(wanted, spellings, 1, _TYPO):
        return [spellings[close[0]]]
    words = set(meaning(typed[:200]).bare().text.split()) - {"of", "to", "at", "and", "rate"}
    shared = {name: len(words & set(meaning(name).text.split())) for name in known.values()}
    if most := max(shared.values(), default=0):
        best = [key(name) for name, count in shared.items() if count == most]
        return [known[k] for k in difflib.get_close_matches(wanted, best, _MOST_OFFERED, 0)]
    return [known[k] for k in difflib.get_close_matches(wanted, known, 1, _ALIKE)]


def offer(typed: str, names: Iterable[str]) -> str:
    """A sentence for one who typed a name that is not among these. Empty if none is near."""
    if key(typed) in _ARGUMENTS:
        return "It is an input of its own: an argument of the formula, or a cell of the template."
    quoted = [f'"{name}"' for name in nearest_names(typed, names)]
    return f"The nearest {'are' if quoted[1:] else 'is'} {', '.join(quoted)}." if quoted else ""
