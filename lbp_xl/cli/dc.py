"""lbp-xl backtest."""

import json
from pathlib import Path

import click

from lbp_xl.cli.common import FILE, progress_bar, require_xlsx, save
from lbp_xl.errors import require
from lbp_xl.sources import files

_YEAR = click.IntRange(1900, 2400)


@click.command()
@click.argument("downloads", metavar="FILE...", type=FILE, nargs=-1, required=True)
@click.option("--from", "from_year", type=_YEAR, metavar="YEAR", help="The first year to use.")
@click.option("--to", "to_year", type=_YEAR, metavar="YEAR", help="The last year to use.")
@click.option("--inputs", type=FILE, help="A DC template whose assumptions replace the paper's.")
@click.option("--template", type=FILE, help="Also write a new DC template that holds the history.")
@click.option("--out", type=FILE, default="backtest results.xlsx", show_default=True)
@click.option("--json", "as_json", is_flag=True, help="Print the figures as JSON.")
@click.option("--force", is_flag=True, help="Replace --template, or an --out that is not results.")
def backtest(
    downloads: tuple[Path, ...],
    from_year: int | None,
    to_year: int | None,
    inputs: Path | None,
    template: Path | None,
    out: Path,
    as_json: bool,
    force: bool,
) -> None:
    """Backtest the DC strategies on downloaded yields, equity returns and CPI.

    Give the files as downloaded, in any order: H.15 or FRED yields, Goyal-Welch or French equity
    returns, and FRED's CPI. They are never changed.
    """
    from lbp_xl.reports.dc.downloads import Downloads
    from lbp_xl.reports.run import require_replaceable

    require(not (inputs and template), "--template starts a new workbook: leave out --inputs.")
    require(
        not template or template.resolve() != out.resolve(), "--template and --out must differ."
    )
    for path in filter(None, (out, template)):
        require_xlsx(path)
        if path.exists():
            read = (each for each in (*downloads, inputs) if each and each.exists())
            require(not any(map(path.samefile, read)), f"{path} is an input, and is never changed.")
    require_replaceable(out, force)
    if template and not force:
        require(not template.exists(), f"{template} exists. Choose another name, or add --force.")
    with progress_bar() as progress:
        progress.say("Reading")
        history = Downloads.read(downloads, from_year, to_year)
        if template:  # first, as it is where a refused history or assumption is mended
            files.write_whole(template, history.template_xlsx())
            click.echo(f"Wrote {template}", err=as_json)
        report = history.run(inputs, progress)
    printed = save(out, report, True, force)
    if as_json:
        click.echo(
            json.dumps(
                {**report.headline, "results": str(out), "pdf": str(printed)},
                indent=2,
                allow_nan=False,
            )
        )
    else:
        click.echo(f"{report.answer}\nWrote {out}\nWrote {printed}")


COMMANDS = (backtest,)
