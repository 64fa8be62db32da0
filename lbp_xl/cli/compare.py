"""lbp-xl compare."""

import json
from pathlib import Path

import click

from lbp_xl.cli.common import FILE, progress_bar, require_xlsx, save
from lbp_xl.errors import require
from lbp_xl.limits import MAX_YEARS
from lbp_xl.sources import files


@click.command()
@click.argument("last", type=FILE)
@click.argument("this", type=FILE)
@click.option("--out", type=FILE, help='The results workbook [default: "THIS changes.xlsx"].')
@click.option(
    "--years",
    type=click.FloatRange(0, MAX_YEARS),
    help="The years between them, such as 0.25, if their dates do not say.",
)
@click.option("--json", "as_json", is_flag=True, help="Print the figures as JSON.")
@click.option("--force", is_flag=True, help="Replace --out even if it is not earlier results.")
@click.option("--pdf/--no-pdf", default=True, help="Write a PDF beside the workbook.")
def compare(
    last: Path,
    this: Path,
    out: Path | None,
    years: float | None,
    as_json: bool,
    force: bool,
    pdf: bool,
) -> None:
    """Show what changed between last year's input workbook and this year's.

    Each is a template from lbp-xl new, filled in: not results, or a plain cash-flow file. Writes a
    waterfall of the funded ratio and of SAM. Neither workbook is changed.
    """
    from lbp_xl.reports.saving import require_input_workbook, require_replaceable

    contents = [files.read_bytes(path) for path in (last, this)]
    for path, content in zip((last, this), contents, strict=True):
        require_input_workbook(path.name, content)
    out = out or this.with_name(f"{this.stem} changes.xlsx")
    same = out.exists() and any(map(out.samefile, (last, this)))
    require(not same, f"{out} is an input, which is never changed.")
    require_xlsx(out)

    from lbp_xl.reports import comparing
    from lbp_xl.sources.xlsx_source import XlsxSource
    from lbp_xl.tables.solvency import FIXED_CONTRIBUTIONS

    require_replaceable(out, force)
    # Two years' files often have one name, in different folders.
    titles = [str(path) if last.name == this.name else path.name for path in (last, this)]
    old, new = map(XlsxSource, titles, contents)
    with progress_bar() as progress:
        report = comparing.compare(old, new, years, progress, this.parent)
    printed = save(out, report, pdf, force)
    if as_json:
        written = {"results": str(out), "pdf": printed and str(printed)}
        click.echo(json.dumps({**report.headline, **written}, indent=2, allow_nan=False))
    else:
        click.echo(
            f"{report.answer} {FIXED_CONTRIBUTIONS}\nWrote {out}" + f"\nWrote {printed}" * pdf
        )


COMMANDS = (compare,)
