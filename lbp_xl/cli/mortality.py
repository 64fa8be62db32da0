"""lbp-xl mortality."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from lbp_xl.cli.common import FILE, require_xlsx
from lbp_xl.errors import require
from lbp_xl.sources import files

if TYPE_CHECKING:
    from lbp_xl.cells.assumptions import Assumptions
    from lbp_xl.cells.grid import Grid
    from lbp_xl.cohort.mortality import Mortality
    from lbp_xl.reports.study import Findings

_VALUES = "central rates", "probabilities", "deaths"


@click.command()
@click.argument("data", type=FILE)
@click.option(
    "--exposures", type=FILE, help="Person-years, laid out like DATA. Needed with deaths."
)
@click.option("--female", type=FILE, help="The women's file, if separate. DATA is then the men's.")
@click.option("--female-exposures", type=FILE, help="The women's exposures, if separate.")
@click.option("--sheet", help="The sheet of a workbook, or the table of an XTbML file, to read.")
@click.option(
    "--improvement", type=FILE, multiple=True, help="For a base table: its scale, or one a sex."
)
@click.option(
    "--set",
    "settings",
    metavar="NAME=VALUE",
    multiple=True,
    help='An assumption of a base table, such as "Base year=2010". Repeat for each.',
)
@click.option("--bootstrap", type=int, help="Hold this many bootstrap samples in a fitted model.")
@click.option("--values", type=click.Choice(_VALUES), help="What DATA holds, if it does not say.")
@click.option(
    "--method",
    type=click.Choice(("svd", "svd to deaths", "poisson")),
    help="[default: poisson with exposures, else svd]",
)
@click.option(
    "--sex", type=click.Choice(("each", "male", "female", "total")), help="[default: each]"
)
@click.option("--from-year", type=int, help="[default: the first]")
@click.option("--to-year", type=int, help="Forecasts jump off from it. [default: the last]")
@click.option("--from-age", type=int, help="[default: 0]")
@click.option("--to-age", type=int, help="[default: 100]")
@click.option("--five-year-groups", is_flag=True, help="Fit ages 0, 1-4, 5-9 and so on to 85+.")
@click.option(
    "--out", type=FILE, help='The report. [default: "DATA fit.xlsx" or "DATA table.xlsx"]'
)
@click.option("--cohort", type=FILE, help="Also write the one-cohort template, with this model.")
@click.option("--members", type=FILE, help="Also write the template for several cohorts, with it.")
@click.option("--json", "as_json", is_flag=True, help="Print the headline figures as JSON.")
@click.option("--force", is_flag=True, help="Replace files that exist, other than the data.")
def mortality(
    data: Path,
    exposures: Path | None,
    female: Path | None,
    female_exposures: Path | None,
    sheet: str | None,
    five_year_groups: bool,
    out: Path | None,
    cohort: Path | None,
    members: Path | None,
    as_json: bool,
    force: bool,
    improvement: Sequence[Path] = (),
    settings: Sequence[str] = (),
    **options: str | int | None,
) -> None:
    """Make a mortality model from DATA, and write a report that holds it.

    A base table (XTbML, the ONS workbook, or ages and q) is projected by --improvement. Observed
    mortality (a Human Mortality Database or Social Security file, or ages by years) is fitted by
    Lee-Carter. A template written with --cohort or --members is ready for `lbp-xl run`.
    """
    from datetime import UTC, datetime

    from lbp_xl.book.options import read_settings
    from lbp_xl.cells.assumptions import Assumptions
    from lbp_xl.cells.grid import Grid
    from lbp_xl.cells.kinds import key
    from lbp_xl.cells.record import Kind, notes_on
    from lbp_xl.cohort.mortality import Mortality
    from lbp_xl.formulas.calculation import assumptions_of
    from lbp_xl.formulas.families import families
    from lbp_xl.inputs.mortality import model as names
    from lbp_xl.reports.cohort import templates
    from lbp_xl.reports.cohort.mortality import fit_findings
    from lbp_xl.reports.run import RESULTS_CATEGORY, holds_results
    from lbp_xl.reports.saving import is_edited
    from lbp_xl.reports.template_layout import template_xlsx
    from lbp_xl.sheets.layout import lay_out
    from lbp_xl.sheets.xlsx import to_xlsx
    from lbp_xl.sources.table_file import read_table
    from lbp_xl.tables.mortality import fitted_mortality

    sources = data, exposures, female, female_exposures
    first = read_table(data, sheet)
    standard = not exposures and names.is_model(first)
    others = (
        read_table(p, sheet if standard else None) if p else Grid("", ()) for p in sources[1:]
    )
    grids = [first, *others]
    out = out or data.with_name(f"{data.stem} {'table' if standard else 'fit'}.xlsx")
    wanted = (cohort, templates.ONE_COHORT), (members, templates.MEMBERS)
    examples = [(path, example) for path, example in wanted if path]
    written = [out, *(path for path, _ in examples)]
    require(
        len({path.resolve() for path in written}) == len(written), "Give each file its own name."
    )
    for path in written:
        require_xlsx(path)
        if path.exists():
            is_data = any(source and path.samefile(source) for source in (*sources, *improvement))
            require(not is_data, f"{path} is an input, which is never changed.")
            replaceable = force or (path is out and holds_results(path) and not is_edited(path))
            require(replaceable, f"{path} exists. Choose another name, or add --force.")

    flags = {
        "values": names.VALUES,
        "method": names.METHOD,
        "sex": names.FIT_SEX,
        "from_year": names.FROM_YEAR,
        "to_year": names.TO_YEAR,
        "from_age": names.FROM_AGE,
        "to_age": names.TO_AGE,
        "bootstrap": names.SAMPLES,
    }
    values = {
        key(flags[option].name): Grid.of(f"--{option.replace('_', '-')}", value)
        for option, value in options.items()
        if value is not None
    }
    if five_year_groups:
        values[key(names.GROUPS.name)] = Grid.of("--five-year-groups", "five years")
    for text in settings:
        require("=" in text, f'--set: found "{text}"; expected a name, "=" and a value.')
    pairs = [(name.strip(), value) for name, _, value in (t.partition("=") for t in settings)]
    given = Assumptions("The options", {**read_settings(pairs, None), **values})
    scales = [read_table(path) for path in improvement]
    if standard:
        model, findings = _standard(grids[0], grids[2], scales, given)
    else:
        require(not scales, f"{data.name} is observed mortality. --improvement needs a base table.")
        observed = names.read_populations(grids[0], grids[1], grids[2], grids[3], given)
        fits = names.fit_populations(observed, given)
        model = Mortality.of(names.read_models(fits, given), fitted_mortality(fits).correlation)
        findings = fit_findings(fits, mortality=model)
    for note in notes_on([*grids, *scales], [given], assumptions_of(families())):
        if note.kind in (Kind.WARNING, Kind.UNUSED):
            click.echo(f"Warning: {note.sentence}", err=True)

    subtitle = "From " + ", ".join(source.name for source in (*sources, *improvement) if source)
    canvases = lay_out(findings.pages, subtitle)
    contents = [
        to_xlsx(
            canvases,
            "Mortality table" if standard else "Lee-Carter fit",
            RESULTS_CATEGORY,
            datetime.now(UTC),
        )
    ]
    contents += [template_xlsx(templates.cohort_template(each, model)) for _, each in examples]
    for path, content in zip(written, contents, strict=True):
        files.write_whole(path, content)
    if as_json:
        headline = {**findings.headline, "files": [str(path) for path in written]}
        click.echo(json.dumps(headline, indent=2, allow_nan=False))
    else:
        click.echo("\n".join([findings.pages[0].lead, *(f"Wrote {path}" for path in written)]))


def _standard(
    base: "Grid", women: "Grid", scales: Sequence["Grid"], given: "Assumptions"
) -> tuple["Mortality", "Findings"]:
    from datetime import date

    from lbp_xl.cohort.mortality import Mortality
    from lbp_xl.inputs.mortality.model import FIRST_YEAR, known_until
    from lbp_xl.inputs.mortality.standard import read_standard
    from lbp_xl.reports.cohort.standard_table import table_findings
    from lbp_xl.sources.table_file import stacked

    if not women.blank:
        base = stacked([base, women], ["Male", "Female"])
    tables = read_standard(base, stacked(scales) if scales else None, given)
    year = given[FIRST_YEAR] or date.today().year
    model = known_until(Mortality.of(tables), year - 1)
    return model, table_findings(model, year)


COMMANDS = (mortality,)
