"""lbp-xl install, uninstall, doctor and build-addin."""

import sys
from pathlib import Path

import click

from lbp_xl import __version__
from lbp_xl.cli.common import FILE, progress_bar
from lbp_xl.errors import require
from lbp_xl.sources import files


@click.command()
@click.option("--no-compile", is_flag=True, help="Leave each formula to compile at its first use.")
def install(no_compile: bool) -> None:
    """Set up Excel and LibreOffice for this user, and compile the engine. Safe to run again."""
    from lbp_xl.udfs.setup import hosts
    from lbp_xl.udfs.setup.machine import Machine

    with progress_bar() as progress:
        said = hosts.install(Machine.this(), progress, compiling=not no_compile)
    click.echo("\n".join(said))


@click.command()
def uninstall() -> None:
    """Remove what lbp-xl install set up. Workbooks are left alone."""
    from lbp_xl.udfs.setup import hosts
    from lbp_xl.udfs.setup.machine import Machine

    removed = hosts.uninstall(Machine.this())
    click.echo("\n".join(f"Removed {path}" for path in removed) or "Nothing was installed.")


@click.command()
def doctor() -> None:
    """Check each link from spreadsheet to engine. The status is 1 if one is broken."""
    click.echo(f"lbp-xl {__version__} on Python {sys.version.split()[0]}, {sys.executable}")
    try:
        from lbp_xl.udfs.setup import hosts
        from lbp_xl.udfs.setup.machine import Machine
    except Exception as error:  # a damaged file can fail in any way as it is imported
        click.echo(f"BROKEN  The packages load\n        {error}\n        Run the installer again.")
        sys.exit(1)
    broken = False
    for check in hosts.doctor(Machine.this()):
        verdict = "ok" if not check.problem else "BROKEN" if check.certain else "WARNING"
        click.echo(f"{verdict:<8}{check.link}")
        if check.problem:
            click.echo(f"        {check.problem}\n        {check.mend}")
            broken |= check.certain
    sys.exit(int(broken))


@click.command("build-addin")
@click.option("--out", type=FILE, default="lbp.xlam", show_default=True, help="The add-in.")
def build_addin(out: Path) -> None:
    """Write the Excel add-in, on any system. It serves any user who has run the installer."""
    from lbp_xl.udfs.excel import addin

    files.require_writable(out)
    require(out.suffix.lower() == ".xlam", f"{out}: expected a name that ends in .xlam.")
    files.write_whole(out, addin.build_addin())
    click.echo(f"Wrote {out}")
    if out.name.lower() != addin.FILE_NAME:
        click.echo(f"Warning: name it {addin.FILE_NAME} before Excel loads it.", err=True)


COMMANDS = (install, uninstall, doctor, build_addin)
