"""lbp-xl new."""

from pathlib import Path

import click

from lbp_xl.cli.common import FILE, require_xlsx, warn
from lbp_xl.errors import require
from lbp_xl.sources import files


@click.command()
@click.argument("kind")
@click.argument("file", type=FILE)
@click.option("--force", is_flag=True, help="Replace FILE if it exists.")
@click.option("--blank", is_flag=True, help="Without the example's figures. For us, uk and form.")
def new(kind: str, file: Path, force: bool, blank: bool) -> None:
    """Write a template. KIND is us, uk, or another that a wrong KIND lists."""
    from lbp_xl.reports.catalogue import blank_templates, templates
    from lbp_xl.reports.template_layout import template_xlsx

    known = blank_templates() if blank else templates()
    what = "blank template" if blank else "template"
    listing = "".join(f"\n  {name:<12}{template.title}" for name, template in known.items())
    require(kind in known, f'There is no {what} "{kind}". The {what}s are:{listing}')
    require_xlsx(file)
    require(force or not file.exists(), f"{file} exists. Choose another name, or add --force.")
    files.write_whole(file, template_xlsx(known[kind]))
    click.echo(f"Wrote {file}")


@click.command()
@click.argument("file", type=FILE)
@click.option("--out", type=FILE, help='The workbook to write. [default: "FILE upgraded.xlsx"]')
@click.option("--force", is_flag=True, help="Replace --out if it exists.")
def upgrade(file: Path, out: Path | None, force: bool) -> None:
    """Carry an earlier workbook's inputs into today's template. FILE is never changed."""
    content, out = files.read_bytes(file), out or file.with_name(f"{file.stem} upgraded.xlsx")
    require_xlsx(out)
    if out.exists():
        require(not out.samefile(file), f"{out} is the input, which is never changed.")
        require(force, f"{out} exists. Choose another name, or add --force.")

    from lbp_xl.reports.carrying import carry
    from lbp_xl.sources.xlsx_source import XlsxSource

    carried = carry(XlsxSource(file.name, content), content)
    files.write_whole(out, carried.content)
    warn([*carried.warnings, *carried.notices])
    click.echo(f"Wrote {out}")


COMMANDS = (new, upgrade)
