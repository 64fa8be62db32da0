"""lbp-xl recalc and lbp-xl client-copy."""

from pathlib import Path

import click

from lbp_xl.cli.common import FILE, require_xlsx
from lbp_xl.errors import require
from lbp_xl.sources import files

_OUT = click.option("--out", type=FILE, required=True, help="The workbook to write.")
_FORCE = click.option("--force", is_flag=True, help="Replace --out if it exists.")


def _require_free(file: Path, out: Path, force: bool) -> None:
    if out.exists():
        require(not out.samefile(file), f"{out} is the input, which is never changed.")
        require(force, f"{out} exists. Choose another name, or add --force.")


@click.command()
@click.argument("file", type=FILE)
@_OUT
@_FORCE
def recalc(file: Path, out: Path, force: bool) -> None:
    """Calculate a workbook's formulas in LibreOffice. FILE is never changed.

    The copy has fresh values, and its LBP_ tables are resized to their results.
    """
    from lbp_xl.udfs.client_copy import listing
    from lbp_xl.udfs.libreoffice.recalc import recalculate

    content = files.read_bytes(file)
    files.require_workbook(file.name, content)
    files.require_writable(out)
    require(
        out.suffix.lower() == file.suffix.lower(),
        f"{out}: expected a name that ends in {file.suffix}, as the input's does.",
    )
    _require_free(file, out, force)
    done = recalculate(file.name, content)
    files.write_whole(out, done.content)
    if done.errors:
        click.echo(f"Warning: error values stand in {listing(done.errors)}.", err=True)
        for cause in done.causes:
            click.echo(f"  {cause}", err=True)
    click.echo(f"Calculated {done.formulas:,} formulas.\nWrote {out}")


@click.command("client-copy")
@click.argument("file", type=FILE)
@_OUT
@_FORCE
def client_copy(file: Path, out: Path, force: bool) -> None:
    """Copy a workbook's saved values and charts, without formulas, links or macros."""
    from lbp_xl.udfs.client_copy import client_copy

    content = files.read_bytes(file)
    require_xlsx(out)
    _require_free(file, out, force)
    copy = client_copy(file.name, content)
    files.write_whole(out, copy.content)
    for warning in copy.warnings:
        click.echo(f"Warning: {warning}", err=True)
    click.echo(f"Wrote {out}")


COMMANDS = (recalc, client_copy)
