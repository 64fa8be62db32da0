"""Writes what a release answers, for later releases to be tested against.

Run it from this folder, with the release's checkout first on the path:

    PYTHONPATH=<checkout> python recording.py <commit>

It records the sample of every formula, the calls that the tests start from, some that reach the
remaining random streams, and the headlines of the templates in the folder named for that commit.
"""

import gzip
import json
import math
import sys
from datetime import date
from pathlib import Path

from lbp_xl import call
from lbp_xl.book.options import Options, read_inputs, read_settings
from lbp_xl.reports.run import run_inputs
from lbp_xl.sources.table_file import TableFile

HERE = Path(__file__).parent
FEW_PATHS = {"Paths": 512}


def headlines(workbook):
    """Each figure of a full run, under the keys that lead to it."""
    options = Options(settings=read_settings(list(FEW_PATHS.items()), None))
    inputs = read_inputs(TableFile(workbook.name, workbook.read_bytes()), options)
    return dict(_flat("", run_inputs(*inputs).headline))


def _flat(key, value):
    if isinstance(value, dict | list | tuple):
        for name, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _flat(f"{key}/{name}" if key else str(name), each)
    else:
        yield key, value


def _tagged(value):
    return {"date": value.isoformat()}


def _untagged(found):
    return date.fromisoformat(found["date"]) if found.keys() == {"date"} else found


def read_record(commit):
    text = gzip.decompress((HERE / commit / "figures.json.gz").read_bytes())
    return json.loads(text, object_hook=_untagged)


def _calls():
    from lbp_xl.formulas.catalogue import FORMULAS
    from lbp_xl.udfs.samples import sample
    from tests.formulas.sound_calls import sound_arguments
    from tests.formulas.test_every_input_counts import WALKS, starts

    for name in FORMULAS:
        yield f"{name} sample", name, sample(name).arguments
    for walk in WALKS:
        formula, start = walk.values
        yield walk.id, formula.name, sound_arguments(formula, starts(formula).ARGUMENTS, **start)
    yield from _other_streams()


def _death_rates(level):
    def rate(age, year):
        trend = level * 1.09 ** (age - 50) * 0.988**year
        return trend * math.exp(math.sin(700 * level * year) / 60 + math.sin(age * year) / 90)

    rows = ([age, *(rate(age, year) for year in range(30))] for age in range(50, 101))
    return [["Age", *range(1981, 2011)], *rows]


def _other_streams():
    from tests.inputs.typed import assume

    plan = 70, [[1]] * 12, [[8]] * 12, 0.1
    mix = {"Portfolio_return": 0.06, "Portfolio_volatility": 0.11, **FEW_PATHS}
    yield "LBP_SAM with a sponsor", "LBP_SAM", (*plan, assume(**mix, Sponsor_failure=0.1))
    yield "LBP_SAM sampled plainly", "LBP_SAM", (*plan, assume(**mix, Sampling="plain"))
    random = assume(
        Liability_basis="real", SPV_inflation_volatility=0.02, SPV_method="simulation", **FEW_PATHS
    )
    yield "LBP_SPV_PCTL with inflation", "LBP_SPV_PCTL", (plan[2], 0.9, 0.06, 0.11, random)
    portfolios, limits = [[0.03, 0.02], [0.08, 0.2]], [[1, 0.05], [2, 0.1], [3, 0.4]]
    mixed = (
        20,
        0,
        [[8]] * 3,
        limits,
        portfolios,
        assume(Liability_basis="fixed", FAM_basis="each year", **FEW_PATHS),
    )
    yield "LBP_FAM_OPT_REPLAY of several policies", "LBP_FAM_OPT_REPLAY", mixed
    resampled = assume(Mortality_values="central rates", Bootstrap_samples=3)
    data = _death_rates(0.003), None, _death_rates(0.002), None, resampled
    yield "LBP_LEE_CARTER resampled", "LBP_LEE_CARTER", data
    model = call("LBP_LEE_CARTER", *data)
    members = [["Sex", "Age", "Pension", "Count"], ["M", 70, 1, 3], ["F", 66, 0.01, 400]]
    fixed = {"Liability_basis": "fixed", "First_year": 2011}
    expected = call("LBP_MEMBER_PAYMENTS", members, model, assume(**fixed))
    lives = assume(
        **mix, **fixed, Members=members, Mortality_model=model, Drift_uncertainty="included"
    )
    payments = [row[1:2] for row in expected[1:]]
    yield "LBP_SAM with members", "LBP_SAM", (90, 0, payments, 0.1, lives)


def record(commit):
    found = {
        "calls": {
            label: {"formula": name, "arguments": arguments, "result": call(name, *arguments)}
            for label, name, arguments in _calls()
        },
        "templates": {path.stem: headlines(path) for path in sorted(HERE.glob(f"{commit}/*.xlsx"))},
    }
    text = json.dumps(found, default=_tagged).encode()
    (HERE / commit / "figures.json.gz").write_bytes(gzip.compress(text, mtime=0))


if __name__ == "__main__":
    record(sys.argv[1])
