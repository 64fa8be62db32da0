"""lbp-xl run."""

import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from lbp_xl.cli.common import FILE, progress_bar, require_xlsx, save, warn
from lbp_xl.cli.run_options import input_options, read_options, table_paths
from lbp_xl.errors import InputError, require
from lbp_xl.sources import files

if TYPE_CHECKING:
    from lbp_xl.book.options import Options
    from lbp_xl.sources.text_file import TextFormat

_BOOK_FOLDER, _COMPARISON = Path("lbp-results"), "Comparison.xlsx"


@click.command()
@click.argument("paths", metavar="[FILE]...", type=FILE, nargs=-1)
@click.option(
    "--out",
    type=FILE,
    help='The results workbook [default: "FILE results.xlsx"]; for a book, its folder '
    f"[default: {_BOOK_FOLDER}].",
)
@click.option("--json", "as_json", is_flag=True, help="Print the headline figures as JSON.")
@click.option("--force", is_flag=True, help="Replace --out even if it is not earlier results.")
@click.option(
    "--pdf/--no-pdf",
    default=None,
    help="Write the report as a PDF too, beside its workbook. [default: yes, but not in a book]",
)
@input_options
@click.option("--jobs", type=click.IntRange(1, 61), help="Plans run at once. [default: one a core]")
@click.option(
    "--resume/--no-resume", default=True, help="Keep a book's results whose inputs are unchanged."
)
@click.option("--scheduler", metavar="ADDRESS", help="Run a book on this Dask cluster.")
def run(
    paths: Sequence[Path],
    out: Path | None,
    as_json: bool,
    force: bool,
    jobs: int | None,
    resume: bool,
    scheduler: str | None,
    pdf: bool | None = None,
    **inputs: Any,
) -> None:
    """Run a template or a plain cash-flow file into a report: a new workbook and a PDF.

    Several files or a folder are run as a book of plans, with one comparison workbook. With no
    FILE, run an invented US plan; the name of a template, such as uk or paper, runs its example.
    No input is ever changed.
    """
    require(paths or not scheduler, "--scheduler needs the files or the folder to run.")
    tables = table_paths(inputs)
    if len(paths) > 1 or scheduler or (paths and paths[0].is_dir()):
        place = out or _BOOK_FOLDER
        options, text_format = read_options(inputs)
        how = as_json, force, jobs, resume, scheduler, bool(pdf)
        _run_book(paths, tables, place, options, text_format, *how)
    else:
        _run_one(paths[0] if paths else None, tables, out, inputs, as_json, force, pdf is not False)


def _require_not_input(out: Path, inputs: Sequence[Path]) -> None:
    same = out.exists() and any(path.exists() and out.samefile(path) for path in inputs)
    require(not same, f"{out} is an input, which is never changed.")


def _example(path: Path) -> str:
    """The template that a bare word names, unless there is a file of that name."""
    if path.suffix or path.exists():
        return ""
    from lbp_xl.reports.catalogue import templates

    return str(path) if str(path) in templates() else ""


def _example_inputs(name: str) -> bytes:
    """A template without its live formulas, whose answers take long and are not read."""
    from lbp_xl.reports.catalogue import EXAMPLE, templates
    from lbp_xl.reports.template import LiveSheet
    from lbp_xl.reports.template_layout import template_xlsx

    template = templates()[name or EXAMPLE]
    inputs = tuple(sheet for sheet in template.sheets if not isinstance(sheet, LiveSheet))
    return template_xlsx(replace(template, sheets=inputs))


def _run_one(
    path: Path | None,
    tables: Sequence[Path],
    out: Path | None,
    inputs: dict[str, Any],
    as_json: bool,
    force: bool,
    pdf: bool,
) -> None:
    example = "" if path is None else _example(path)
    path = None if example else path
    # Before the slow imports, so that a file past a limit is refused at once.
    content = files.read_bytes(path) if path else b""
    if path and files.is_workbook(path.name, content):
        files.require_workbook(path.name, content)
    out = out or (path.with_name(f"{path.stem} results.xlsx") if path else Path("lbp-results.xlsx"))
    _require_not_input(out, [path, *tables] if path else tables)
    require_xlsx(out)

    from lbp_xl.book.options import read_inputs
    from lbp_xl.reports import run as full_run
    from lbp_xl.sources.table_file import TableFile

    full_run.require_replaceable(out, force)
    options, text_format = read_options(inputs)
    with progress_bar() as progress:
        content = content if path else _example_inputs(example)
        file = TableFile(path.name if path else "The example", content, text_format)
        folder = path.parent if path else None
        report = full_run.run_inputs(*read_inputs(file, options), None, progress, folder)
    printed = save(out, report, pdf, force)
    if as_json:
        _echo_json({**report.headline, "results": str(out), "pdf": printed and str(printed)})
    else:
        responds = report.headline.get("funding_policy", "schedule") != "schedule"
        told = ("Safety", "Funding level") if responds else ("Safety",)
        leads = [page.lead for page in report.pages[1:] if page.name in told]
        click.echo("\n".join([report.answer, *leads]))
        click.echo(f"Wrote {out}" + f"\nWrote {printed}" * pdf)


def _run_book(
    paths: Sequence[Path],
    tables: Sequence[Path],
    out: Path,
    options: "Options",
    text_format: "TextFormat",
    as_json: bool,
    force: bool,
    jobs: int | None,
    resume: bool,
    scheduler: str | None,
    pdf: bool,
) -> None:
    from lbp_xl.book import comparison, folder, workers
    from lbp_xl.book.running import Book
    from lbp_xl.reports.saving import require_replaceable, save_results

    plans = folder.plan_files(paths, tables)
    named = out.suffix.lower() == ".xlsx"
    compared = out if named else out / _COMPARISON
    _require_not_input(compared, [*plans, *tables])
    require_replaceable(compared, force)
    entries = folder.entries(plans, out.with_name(f"{out.stem} results") if named else out, tables)
    require_xlsx(compared)
    book = Book(entries, options, text_format, resume, force, pdf=pdf)
    count = min(jobs or workers.cores(), len(plans), 61)  # Windows allows no more
    where = workers.cluster_workers(scheduler) if scheduler else workers.local_workers(count)
    with where as pool, progress_bar() as progress:
        book.run(pool, progress)
    saved = save_results(compared, comparison.comparison_xlsx(book), force=force)
    warn([*book.notices, *saved.notices])

    if as_json:
        ran = [
            {"file": str(e.file), **o.headline, "results": str(e.results)} for e, o in book.finished
        ]
        failed = [{"file": str(entry.file), "error": each.error} for entry, each in book.failed]
        _echo_json(
            {"plans": ran, "failures": failed, "resumed": book.resumed, "results": str(compared)}
        )
    else:
        kept = f" Kept from an earlier run: {book.resumed}." if book.resumed else ""
        warned = sum(bool(outcome.headline["warnings"]) for _, outcome in book.finished)
        kept += f" With a warning: {warned}." if warned else ""
        click.echo(f"{comparison.in_words(book)}{kept}\nWrote {compared}")
    if book.failed:
        raise InputError("\nError: ".join(_named(e.label, o.error) for e, o in book.failed))


def _named(file: str, error: str) -> str:
    return error if error.startswith(file) else f"{file}: {error}"


def _echo_json(document: dict[str, object]) -> None:
    click.echo(json.dumps(document, indent=2, allow_nan=False))


COMMANDS = (run,)
