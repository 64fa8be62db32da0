"""Real plans and curves as their publishers saved them, against values worked out apart."""

import csv
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from lbp_xl import InputError, call
from lbp_xl.cells.grid import Reading
from lbp_xl.economy.conventions import Compounding
from lbp_xl.economy.curves import CurveType
from lbp_xl.inputs.curves.curve import read_curve, read_quoted
from lbp_xl.inputs.curves.quotes import Rates
from lbp_xl.inputs.schedules import schedule as schedules
from lbp_xl.sources.table_file import TableFile, read_table

ADD = [["Amount columns", "add"]]


def payments(grid, *columns):
    return schedules.read_payments(replace(grid, reading=Reading(columns=columns)))


def curve(grid, **reading):
    grid = replace(grid, reading=Reading(**reading))
    return read_curve(grid, CurveType.SPOT, Compounding.CONTINUOUS)


@pytest.mark.parametrize(("timing", "billions"), [("middle", 67.511), ("end", 66.458)])
def test_uss_on_its_forward_rates(data, timing, billions):
    flows = read_table(data / "plans/uss_2017_cashflows.csv", cells="A:B").rows
    forwards = read_table(data / "plans/uss_2017_discount_forwards.csv").rows
    value = call("LBP_PV", flows, forwards, [["Timing", timing], ["Curve type", "forward"]])
    assert value / 1e9 == pytest.approx(billions, abs=0.0005)
    with pytest.raises(InputError, match='heading says "forward"'):
        call("LBP_PV", flows, forwards)


def test_uss_dates_that_fall_back_a_century(data):
    grid = read_table(data / "plans/uss_2017_calcs.xlsx", "cashflows2017")
    with pytest.raises(
        InputError, match=r"!A14\): found the date 1930-03-31; expected a year after"
    ):
        payments(grid, "B")


def test_north_carolina(data):
    file = TableFile.open(data / "plans/nc_tsers_planinfo_av2016.xlsx")
    for cells, column in ((None, "benefit payments"), ("B8:I107", "F"), ("B:F", "B_GASB")):
        benefits = payments(file.read("GASBcashflow", cells), column).amounts
        for timing, value in (("middle", 86_080_489), ("end", 83_139_486)):
            found = call("LBP_PV", benefits, 0.072, [["Timing", timing]])
            assert found == pytest.approx(value, abs=0.5)
    with pytest.raises(InputError, match="found amounts in column C"):
        payments(file.read("GASBcashflow", "B8:I107"))


def test_los_angeles_skips_years(data):
    grid = read_table(data / "plans/lafpp_runcontrol_gasb67.xlsx", "GASB67 Cash flow", "B7:G31")
    with pytest.raises(InputError, match=r"!B17\): the years jump from 2023 to 2038"):
        payments(grid, "E")


def test_dallas_writes_payments_as_negatives(data):
    file = TableFile.open(data / "plans/dallas_reason_model_inputs.xlsx")
    rows = file.read("Benefit Payments", "A2:D58").rows
    value = sum(-sum(row[1:]) / 1.07**year for year, row in enumerate(rows, 1))
    assert call("LBP_PV", rows, 0.07, ADD) == pytest.approx(value, rel=1e-12)
    with pytest.raises(InputError, match='"AccountBalance" holds balances'):
        call("LBP_PV", file.read("Benefit Payments").rows, 0.07, ADD)


@pytest.mark.parametrize(
    ("name", "day", "yields"),
    [
        ("curves/daily-treasury-rates_2024.csv", None, {1: 5.10, 10: 4.23, 30: 4.36}),
        ("curves/daily-treasury-rates_2000.csv", date(2000, 1, 4), {2: 6.30, 30: 6.53}),
        ("market/FRB_H15.csv", date(1962, 1, 3), {1: 3.24, 5: 3.87, 20: 4.07}),
    ],
)
def test_treasury_yields_price_their_bonds_at_par(data, name, day, yields):
    discount = curve(read_table(data / name), curve_date=day).discount
    for years, percent in yields.items():
        factors = discount(np.arange(0.5, years + 0.1, 0.5))
        assert percent / 2 * factors.sum() + 100 * factors[-1] == pytest.approx(100, abs=1e-9)


def test_eiopa(data):
    file = TableFile.open(data / "curves/EIOPA_RFR_20151231_Term_Structures.xlsx")
    sheet, terms = file.read("RFR_spot_no_VA"), np.array([1.0, 150.0])
    euro = curve(sheet, curve_column="Euro")
    assert euro.discount(terms) == pytest.approx(np.array([1 - 0.00157, 1.0375]) ** -terms)
    bare = file.read("RFR_spot_no_VA", "B11:C160")
    assert read_curve(bare, CurveType.SPOT, Compounding.ANNUAL) == euro
    with pytest.raises(InputError, match=r'"Euro", column D "Austria".*"Columns"'):
        curve(sheet)


def test_strips(data):
    path, today = data / "curves/strips_2019.csv", date(2019, 6, 28)
    with pytest.raises(InputError, match='"Curve date"'):
        curve(read_table(path))
    found = curve(read_table(path), curve_date=today)
    assert len(found.terms) == len({row[0] for row in csv.reader(path.read_text().split()[1:])})
    terms = np.array(
        [(day - today).days / 365.25 for day in (date(2019, 8, 15), date(2049, 2, 15))]
    )
    assert found.discount(terms) == pytest.approx([(0.99719 + 0.99724) / 2, 0.4628])


def test_uss_forwards_over_cpi_and_of_cpi_are_known_by_their_headings(data):
    real, prices = (
        read_quoted(
            read_table(data / f"plans/uss_2017_{n}.csv"), CurveType.FORWARD, Compounding.ANNUAL
        )
        for n in ("discount_over_cpi", "cpi_forwards")
    )
    assert (real.rates, prices.rates) == (Rates.REAL, Rates.INFLATION)
    flows = payments(read_table(data / "plans/uss_2017_cashflows.csv"), "B").amounts
    times = np.arange(len(flows)) + 0.5
    value = flows @ (real.curve.discount(times) * prices.curve.discount(times))
    assert value / 1e9 == pytest.approx(67.284, abs=0.0005)
