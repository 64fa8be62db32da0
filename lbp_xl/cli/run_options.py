"""The options of lbp-xl run that supply or replace inputs."""

import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from lbp_xl.errors import require

if TYPE_CHECKING:
    from lbp_xl.book.options import Options
    from lbp_xl.cells.grid import Grid
    from lbp_xl.sources.text_file import TextFormat

_TABLES = ("contributions_from", "curve", "treasury_curve", "assumptions")
# Options that give the assumption of this name.
_ASSUMED = {
    "nominal_curve": "Nominal curve",
    "inflation_curve": "Inflation curve",
    "real_curve": "Real curve",
    "candidates": "Candidates",
    "members": "Members",
}
_STACKED = {"mortality": "Mortality model", "improvement": "Mortality improvement"}
_FILES = {"logo": "Logo", "last": "Last valuation"}
_SEPARATORS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_RANGE = re.compile(r"[$A-Za-z0-9]+:[$A-Za-z0-9]+")
_OPTIONS = (
    ("--sheet", "NAME", "The sheet that holds plain cash flows."),
    ("--range", "RANGE", "Their cells, such as B8:I107 or A:C, or a defined name."),
    ("--payments", "COLUMN...", "The column of payments, by letter or heading. Repeat to add."),
    ("--contributions", "COLUMN...", "The same for contributions. [default: none]"),
    ("--normal-cost", "COLUMN...", "The same for the normal cost, under a funding policy."),
    ("--payroll", "COLUMN...", "The same for the payroll."),
    ("--column", "NAME=COLUMN...", 'The same for any assumption, such as "New accrual=C".'),
    ("--contributions-from", "TABLE", "Where the contributions are, if not in FILE."),
    ("--assets", "AMOUNT", "Assets today: an amount, or the cell of FILE that holds it."),
    ("--discount-rate", "RATE", "For the funded ratios, such as 7% or 0.07."),
    ("--curve", "TABLE", "A discount curve in its place. A TABLE is FILE[::SHEET][::RANGE]."),
    ("--treasury-curve", "TABLE", "The curve for RFFR. [default: the Treasury model]"),
    ("--nominal-curve", "TABLE", "Today's yields. With it, markets are fitted to your curves."),
    ("--inflation-curve", "TABLE", "Breakeven inflation, to go with them."),
    ("--real-curve", "TABLE", "Real yields, in its place."),
    ("--candidates", "TABLE", "Strategies to compare: assumptions down, a named column for each."),
    (
        "--mortality",
        "TABLE...",
        "A base table, or one for each sex. A plain FILE then lists members.",
    ),
    ("--improvement", "TABLE...", "Its improvement scale, or one for each sex."),
    ("--members", "TABLE", "The list of members, if FILE holds the cash flows."),
    ("--last", "FILE", "Last time's filled-in template (not its results), for what has changed."),
    ("--max-bankruptcy", "P", "The limit on bankruptcy for SAM. [plain files: 20%]"),
    ("--limit", "YEAR=P...", "A limit for FAM, such as 20=1%. Repeat for each."),
    ("--assumptions", "TABLE", "Names and values in two columns."),
    ("--set", "NAME=VALUE...", 'An assumption or input, such as "Timing=middle". Repeat for each.'),
    ("--table", "NAME=TABLE...", 'An assumption that is a table, such as "Allocation=mix.csv".'),
    ("--logo", "FILE", "A PNG or JPEG for the cover."),
    ("--encoding", "NAME", "Of text files, such as cp1251. [default: detected]"),
    ("--separator", "CHARACTER", 'Of text files, such as ";" or tab. [default: detected]'),
)


def input_options(command: Callable[..., None]) -> Callable[..., None]:
    for flag, value, help in reversed(_OPTIONS):
        many = value.endswith("...")
        command = click.option(flag, metavar=value.rstrip("."), multiple=many, help=help)(command)
    return command


def table_paths(given: Mapping[str, Any]) -> list[Path]:
    named = [given.get(name) for name in (*_TABLES, *_ASSUMED, "last")]
    named += [each for name in _STACKED for each in given.get(name, ())]
    named += [each.partition("=")[2] for each in given.get("table", ())]
    return [Path(each.split("::")[0]) for each in named if each]


def _pairs(flag: str, texts: Sequence[str]) -> list[tuple[str, str]]:
    for text in texts:
        require("=" in text, f'{flag}: found "{text}"; expected a name, "=" and a value.')
    return [(name.strip(), value) for name, _, value in (text.partition("=") for text in texts)]


def read_options(given: Mapping[str, Any]) -> tuple["Options", "TextFormat"]:
    from lbp_xl.book.options import Options, assumption_named, read_settings, typed
    from lbp_xl.cells.assumptions import Assumptions
    from lbp_xl.cells.grid import Grid
    from lbp_xl.cells.kinds import key
    from lbp_xl.cells.reading import decimal_mark
    from lbp_xl.reports.plan import templates as plan
    from lbp_xl.sources.table_file import stacked
    from lbp_xl.sources.text_file import TextFormat

    separator = _SEPARATORS.get(given["separator"], given["separator"])
    require(
        separator is None or (len(separator) == 1 and separator not in '"\r\n'),
        f'--separator: found "{separator}"; expected one character, or tab or space.',
    )
    pairs = _pairs("--set", given["set"])
    singles = (plan.DISCOUNT_RATE, "discount_rate"), (plan.MAX_BANKRUPTCY, "max_bankruptcy")
    pairs += [(name, given[option]) for name, option in singles if given[option] is not None]
    pairs += [(name, str(Path(given[f]).absolute())) for f, name in _FILES.items() if given.get(f)]
    mark = decimal_mark(Assumptions("--set", read_settings(pairs, None)))
    settings = read_settings(
        pairs, _table(given["assumptions"], TextFormat(decimal_mark=mark), words=True)
    )
    mark = decimal_mark(Assumptions("--assumptions", settings))
    # The options for text describe FILE. A curve comes from elsewhere, in a format of its own.
    text_format = TextFormat(given["encoding"], separator, mark)

    for flag, name in _ASSUMED.items():
        own_format = text_format if flag == "members" else TextFormat()
        if grid := _table(given.get(flag), own_format, words=flag == "candidates"):
            settings[key(name)] = grid
    for name, reference in _pairs("--table", given.get("table", ())):
        if grid := _table(reference, TextFormat(), words=True):
            settings[key(assumption_named("--table", name))] = grid
    columns: dict[str, tuple[str, ...]] = {}
    for name, column in _pairs("--column", given.get("column", ())):
        own = assumption_named("--column", name)
        columns[own] = (*columns.get(own, ()), column)
    for flag, name in _STACKED.items():
        if grids := [grid for each in given.get(flag, ()) if (grid := _table(each, TextFormat()))]:
            settings[key(name)] = stacked(grids)
    curves = (plan.DISCOUNT_CURVE, "curve"), (plan.TREASURY_CURVE, "treasury_curve")
    ranges = {name: grid for name, flag in curves if (grid := _table(given[flag], TextFormat()))}
    if limits := _pairs("--limit", given["limit"]):
        rows = [[year, typed("", limit).single().value] for year, limit in limits]
        ranges[plan.LIMITS] = Grid.of("--limit", rows)
    options = Options(
        given["sheet"],
        given["range"],
        given["payments"],
        given["contributions"],
        _table(given["contributions_from"], text_format),
        given["assets"],
        settings,
        ranges,
        given.get("normal_cost", ()),
        given.get("payroll", ()),
        tuple(columns.items()),
    )
    return options, text_format


def _table(reference: str | None, text_format: "TextFormat", words: bool = False) -> "Grid | None":
    """With `words`, its values may all be text."""
    from lbp_xl.book.options import typed
    from lbp_xl.cells.assumptions import has_figures
    from lbp_xl.cells.text_numbers import written
    from lbp_xl.sources.table_file import TableFile

    if reference is None:
        return None
    if written(reference) and not Path(reference).exists():  # one rate is a curve
        return typed(reference, reference)
    path, *within = reference.split("::", 2)
    cells = within.pop() if len(within) == 2 or (within and _RANGE.fullmatch(within[0])) else None
    grid = TableFile.open(path, text_format).read(within[0] if within else None, cells)
    require(not grid.blank, f"{reference} is blank.")
    # Among a template's assumptions a table with only its headings means none. Here it is a slip.
    require(words or has_figures(grid), f"{reference} has no figures.")
    return grid
