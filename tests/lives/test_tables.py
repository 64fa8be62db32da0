"""Standard tables: published values, closed forms, and the layouts that people have."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lbp_xl import InputError, call
from lbp_xl.sources.table_file import TableFile, read_table
from tests.lives.cases import BOTH, gompertz, notes, plain_alive, settings, soa

MEN = [[age, male] for age, male, _ in BOTH[1:]]


def annuity(age, model, year=2025, rate=0.04, **values):
    return call("LBP_ANNUITY_FACTOR", age, year, rate, model, settings(**values))


def q_of(model, sex, age):
    return next(row[2:] for row in model if row[:2] == [sex, age])


@pytest.fixture(scope="module")
def public(data):
    """PubG-2010 retirees with MP-2020, each sex's file pasted below the other's."""
    base, scale = soa(data, 3400) + soa(data, 3399), soa(data, 3610) + soa(data, 3609)
    return call("LBP_MORTALITY_TABLE", base, scale, settings(Base_year=2010))


def test_pubg_2010_alone(data):
    assert annuity(65, soa(data, 3400)) == pytest.approx(13.640364, abs=5e-7)


@pytest.mark.parametrize(
    ("age", "terms", "known"),
    [
        (65, {"Female_share": 0}, 14.304213),
        (62, {"Female_share": 1}, 16.396095),
        (65, {"Female_share": 0, "Spouse_fraction": 0.5, "Spouse_age": 62}, 16.025520),
        (65, {"Female_share": 0, "Spouse_fraction": 0.5}, 16.025520),
        (55, {"Female_share": 0, "Deferred_to_age": 65}, 9.335570),
    ],
)
def test_pubg_2010_with_mp_2020(public, age, terms, known):
    assert annuity(age, public, **terms) == pytest.approx(known, abs=5e-7)


@pytest.mark.parametrize("end", [None, "hold"])
def test_ons_life_expectancies(data, end):
    sheet = read_table(data / "mortality/ons_national_life_tables_uk.xlsx", "2021-2023").rows
    found = [
        call("LBP_LIFE_EXPECTANCY", 65, 2022, sheet, settings(Female_share=share, Table_end=end))
        for share in (0, 1)
    ]
    assert found == pytest.approx([18.51, 20.96], abs=0.02)


def test_a_file_with_several_tables_asks_which(data):
    with pytest.raises(InputError, match=r"several tables.*Employee.*Healthy Annuitant.*Disabled"):
        annuity(65, soa(data, 3123))
    by_name = annuity(65, soa(data, 3123), Table_name="healthy annuitant")
    assert by_name == annuity(65, soa(data, 3123, "2")) == annuity(65, soa(data, 3123, "Healthy"))
    assert annuity(65, soa(data, 3123, "Disabled")) < by_name - 1
    with pytest.raises(InputError, match="names 3 of its tables"):
        soa(data, 3123, "male")
    with pytest.raises(InputError, match="name one of"):
        read_table(data / "mortality/ons_national_life_tables_uk.xlsx")


def test_xtbml_pasted_a_line_to_a_cell(data):
    lines = next((data / "mortality").glob("soa_t3400*")).read_text("utf-8").splitlines()
    assert annuity(65, lines) == annuity(65, soa(data, 3400))


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("<XTbML><Table>", "damaged"),
        ("<XTbML></XTbML>", "holds no table"),
        ('<!DOCTYPE x [<!ENTITY a "b">]><XTbML>&a;</XTbML>', "damaged"),
        (
            "<XTbML><Table><AxisDef><AxisName>Age</AxisName></AxisDef>"
            "<AxisDef><AxisName>Service</AxisName></AxisDef></Table></XTbML>",
            "by Age and Service",
        ),
    ],
)
def test_bad_xtbml(body, cause):
    with pytest.raises(InputError, match=cause):
        TableFile("t.xml", body.encode()).read()


def test_a_scale_and_a_table_the_wrong_way_round(data):
    with pytest.raises(InputError, match="found an improvement scale"):
        call("LBP_MORTALITY_TABLE", soa(data, 3610), soa(data, 3400), settings(Base_year=2010))
    with pytest.raises(InputError, match="found a base table"):
        call("LBP_MORTALITY_TABLE", soa(data, 3400), soa(data, 3400), settings(Base_year=2010))
    with pytest.raises(InputError, match="no female rates"):
        call("LBP_MORTALITY_TABLE", BOTH, soa(data, 3610), settings(Base_year=2010))


def _titled(sex, column):
    return [[sex, None], ["Age", "qx"], *([row[0], row[column]] for row in BOTH[1:]), [None, None]]


LAYOUTS = {
    "stacked": _titled("Females", 2) + _titled("Males", 1),
    "side by side": [
        [*a, None, *b] for a, b in zip(_titled("Men", 1), _titled("Women", 2), strict=True)
    ],
    "long": [["Sex", "Age", "q"], *(["MF"[c - 1], r[0], r[c]] for r in BOTH[1:] for c in (1, 2))],
    "Dutch": [["Leeftijd", "Sterftekans mannen", "Sterftekans vrouwen"], *BOTH[1:]],
    "no corner": [[None, "M", "F"], *BOTH[1:], ["Source: invented", None, None]],
    "with a total": [[*BOTH[0], "Total"], *([*row, 0.5] for row in BOTH[1:])],
    "text": [
        BOTH[0],
        *(
            [str(a), repr(m).replace(".", ","), f"{f:.20f}".replace(".", ",")]
            for a, m, f in BOTH[1:]
        ),
    ],
    "central rates": [
        ["x", "Male mx", "Female mx"],
        *([a, -math.log1p(-m), -math.log1p(-f)] for a, m, f in BOTH[1:]),
    ],
    "per mille": [
        ["Age", "Male q per 1,000", "Female q per 1,000"],
        *([a, 1000 * m, 1000 * f] for a, m, f in BOTH[1:]),
    ],
    "percent": [
        ["Age", "Male (%)", "Female (%)"],
        *([a, 100 * m, 100 * f] for a, m, f in BOTH[1:]),
    ],
    "age last": [row[::-1] for row in BOTH],
    "lines": [",".join(map(str, row)) for row in BOTH],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_reads_alike(layout):
    assert annuity(65, LAYOUTS[layout], Female_share=0.3) == pytest.approx(
        annuity(65, BOTH, Female_share=0.3), rel=1e-12
    )


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (MEN[:30] + MEN[31:], "row 31, column 1.*expected age 50"),
        ([*MEN[:30], [50, None], *MEN[31:]], "row 31, column 2: found a blank"),
        ([*MEN[:30], ["fifty", 0.01], *MEN[31:]], "row 31, column 1"),
        ([*MEN[:-1], [None, 0.9]], "row 100, column 1: found a blank"),
        ([[age, 1000 * q] for age, q in MEN], "probability of death from 0 to 1"),
        ([[age, q, q] for age, q in MEN], "several tables: column 2; column 3"),
        (MEN[:50], '"Table end" is needed, because the base table stops at age 69'),
        (MEN[50:], 'starts at age 70, and age 65 is needed.*"Table start"'),
        ([["Age", "dx"], [65, 1000], [66, 900]], "found no table"),
    ],
)
def test_a_bad_table_is_named(table, cause):
    with pytest.raises(InputError, match=cause):
        annuity(65, table)


def test_improvement_compounds_from_the_year_after_the_base_and_its_last_year_holds():
    scale = [
        ["Age", 2019, 2020, 2021, 2022, "2023+"],
        [69, 0, 0, 0, 0, 0],
        [70, 0.2, 0.2, 0.01, -0.02, 0.03],
    ]
    model = call("LBP_MORTALITY_TABLE", MEN, scale, settings(Base_year=2020))
    assert model[0] == ["Sex", "Age", "q in 2020", "q in 2021", "q in 2022", "Later improvement"]
    table = call("LBP_LIFE_TABLE", model, 2030, 0)
    factors = {row[0]: row[2] / gompertz(row[0]) for row in table[1:]}
    assert factors[60] == pytest.approx(1)
    assert factors[70] == pytest.approx(0.99 * 1.02 * 0.97**8) == factors[90]
    with pytest.raises(InputError, match="starts in 2019; from a base year of 2010"):
        call("LBP_MORTALITY_TABLE", MEN, scale, settings(Base_year=2010))
    with pytest.raises(InputError, match="expected a figure for 2024"):
        call("LBP_MORTALITY_TABLE", MEN, [[*r, 2024 if r is scale[0] else None] for r in scale])
    with pytest.raises(InputError, match='"Base year" is needed'):
        call("LBP_MORTALITY_TABLE", MEN, scale)
    with pytest.raises(InputError, match="projected from 2020, so it has no rates for 2019"):
        annuity(65, model, 2019)


def test_one_rate_rates_by_age_and_the_assumption_agree():
    by_age = [[age, 0.015] for age in range(50, 70)]
    models = [
        call("LBP_MORTALITY_TABLE", MEN, s, settings(Base_year=2020)) for s in (0.015, by_age)
    ]
    found = annuity(65, MEN, Base_year=2020, Mortality_improvement=0.015)
    assert [annuity(65, model) for model in models] == [found, found]
    with pytest.raises(InputError, match=r"for 1.5%, enter 0.015"):
        call("LBP_MORTALITY_TABLE", MEN, 1.5, settings(Base_year=2020))


def test_percentage_and_rating_apply_once_and_by_sex():
    adjusted = settings(Table_percentage=0.9, Age_rating=2, Female_age_rating=-1)
    model = call("LBP_MORTALITY_TABLE", BOTH, None, adjusted)
    assert q_of(model, "male", 70)[0] == pytest.approx(0.9 * gompertz(72))
    assert q_of(model, "female", 70)[0] == pytest.approx(0.9 * gompertz(69, True))
    again = "LBP_ANNUITY_FACTOR", 65, 2025, 0.04, model, adjusted
    assert call(*again) == call("LBP_ANNUITY_FACTOR", 65, 2025, 0.04, BOTH, adjusted)
    assert len(notes("unused", *again)) == 3


def test_the_rules_beyond_each_end():
    def q(age, **rules):
        return q_of(call("LBP_MORTALITY_TABLE", MEN[30:71], None, settings(**rules)), "total", age)[
            0
        ]

    assert q(100) == pytest.approx(gompertz(100))  # the table is Gompertz's
    assert q(119) == pytest.approx(1 - math.exp(-1))
    assert (q(100, Table_end="hold"), q(91, Table_end="close")) == (gompertz(90), 1)
    assert q(25, Table_start="extend") == pytest.approx(gompertz(25))
    assert "Past age 90" in notes("warning", "LBP_MORTALITY_TABLE", MEN[:71])[0]


def test_a_model_cut_short_is_refused():
    model = call("LBP_MORTALITY_TABLE", BOTH, 0.01, settings(Base_year=2020))
    with pytest.raises(InputError, match="female rows stop at age 109"):
        annuity(65, model[:-10])
    with pytest.raises(InputError, match='no column "Later improvement"'):
        annuity(65, [row[:3] for row in model])


@given(
    age=st.integers(30, 119),
    female=st.booleans(),
    waiting=st.integers(0, 20),
    frequency=st.sampled_from([1, 4, 12]),
    timing=st.sampled_from(["start", "middle", "end"]),
    rises=st.tuples(st.floats(0, 0.05), st.floats(0, 0.05)),
    share=st.sampled_from([0, 0.6]),
    spouse=st.integers(30, 100),
    at_once=st.booleans(),
)
def test_annuities_against_a_plain_sum(
    age, female, waiting, frequency, timing, rises, share, spouse, at_once
):
    start, total = min(age + waiting, 119), 0.0
    for k in range(91 * frequency):
        time, year = (k + {"start": 0, "middle": 0.5, "end": 1}[timing]) / frequency, k // frequency
        own, other = (
            plain_alive(age, female, time, 0.01),
            plain_alive(spouse, not female, time, 0.01),
        )
        before = min(year, start - age)
        amount = (1 + rises[1]) ** before * (1 + rises[0]) ** (year - before) / frequency
        retired = age + year >= start
        total += (
            amount * (own * retired + share * other * (1 - own) * (retired or at_once)) / 1.04**time
        )
    found = annuity(
        age, BOTH, Base_year=2025, Mortality_improvement=0.01, Female_share=int(female),
        Deferred_to_age=start, Annuity_frequency=frequency, Annuity_timing=timing,
        Pension_increase=rises[0], Deferred_increase=rises[1], Spouse_fraction=share,
        Spouse_age=spouse, Spouse_start="at once" if at_once else "at retirement",
    )  # fmt: skip
    assert found == pytest.approx(total, rel=1e-10, abs=1e-12)


def test_the_shock_is_around_the_tables_own_trend():
    given = settings(Base_year=2010, Mortality_improvement=0.02, First_year=2030, Mortality_noise=0)
    rows = call("LBP_MORTALITY_FORECAST", 90, 25, MEN, given)
    year, middle, _, high, q = rows[-1]
    assert (rows[1][0], year, q) == (2030, 2054, pytest.approx(gompertz(90) * 0.98**44))
    assert math.log(high / middle) == pytest.approx(1.959964 * 0.03091 * 0.652 * 25**0.5)
    couple = settings(Spouse_fraction=0.5, Paths=2000)
    _, central, mean, low, high, *_ = call(
        "LBP_ANNUITY_FACTOR_DETAIL", 65, 2030, 0.04, BOTH, couple
    )[1]
    assert low < central < high < 1.06 * central
    assert mean == pytest.approx(central, rel=0.002)


def test_a_cohort_plan_on_a_table():
    plan = {"Cohort_age": 65, "Cohort_size": 1, "Cohort_service": 40, "Cohort_inflation": 0}
    table = {"Mortality_model": BOTH, "Base_year": 2020, "Mortality_improvement": 0.01}
    found = call("LBP_COHORT_LIABILITY", settings(**plan, **table, First_year=2025))
    assert found == pytest.approx(36_000 * annuity(65, None, **table, Annuity_timing="end"))
    funded = settings(**plan, **table, First_year=2025, Cohort_assets=1.3 * found, Paths=200)
    assert 0 < call("LBP_COHORT_SUCCESS", 110, funded) < 1
    with pytest.raises(InputError, match='"First year" is needed'):
        call("LBP_COHORT_LIABILITY", settings(**plan, **table))


def test_dc_income_for_life_is_the_annuity_at_retirement():
    table = {"Mortality_model": BOTH, "Base_year": 2020, "Mortality_improvement": 0.01}
    terms = {**table, "COLA": 0, "Compounding": "annual", "Payments_per_year": 12}
    at_65 = annuity(65, None, 2035, **table, Annuity_timing="end", Annuity_frequency=12)
    price = call("LBP_RETIREMENT_BOND", 10, 0.04, settings(**terms, First_year=2025))
    assert price == pytest.approx(at_65 / 1.04**10)
    for_a_term = "LBP_RETIREMENT_BOND", 0, 0, settings(**terms, Payout_years=20)
    assert call(*for_a_term) == pytest.approx(20)
    assert any("Mortality model" in note for note in notes("unused", *for_a_term))
