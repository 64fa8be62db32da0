"""Lists and tables as people keep them: each is read aright, or draws a warning or a refusal."""

import math

import pytest

from lbp_xl import InputError, call
from tests.lives.cases import BOTH, gompertz, notes, plain_alive, settings, soa

NAME = "Zebedee Quillfeather"
PLAIN = {"Sex": "M", "Age": 65, "Pension": 1200}
FROM_2025 = {"First_year": 2025, "Timing": "start"}
MIX = {"Portfolio_return": 0.04, "Portfolio_volatility": 0.02, "Paths": 500}


def annuity(age=65, female=False, rate=0.04, wait=0):
    return sum(plain_alive(age, female, t) / (1 + rate) ** t for t in range(wait, 100))


SINGLE = 1200 * annuity()
JOINT = SINGLE + 600 * sum(
    plain_alive(62, True, t) * (1 - plain_alive(65, False, t)) / 1.04**t for t in range(100)
)


def one(changes):
    """A man of 65 on 1,200 a year. None takes a column out."""
    cells = {heading: value for heading, value in (PLAIN | changes).items() if value is not None}
    return [list(cells), list(cells.values())]


def schedule(members, **values):
    return call("LBP_MEMBER_PAYMENTS", members, BOTH, settings(**FROM_2025 | values))


def worth(members, **values):
    return call("LBP_PV", schedule(members, **values), 0.04)


def warnings(members, **values):
    given = settings(**FROM_2025 | values)
    return " ".join(notes("warning", "LBP_MEMBER_PAYMENTS", members, BOTH, given))


@pytest.mark.parametrize(
    "cells",
    [
        *({each: 100} for each in ("Pension (pcm)", "Benefit ($/mo)", "Pension p.m.")),
        *({each: 1.2} for each in ("Pension (£000)", "Pension $'000s", "Pensioen (x 1.000)")),
        {"Monthly pension (£k)": 0.1},
        {"Pension (£m)": 0.0012},
        {"Bi-weekly benefit": 1200 / 26},
        {"Pension (4-weekly)": 1200 / 13},
        {"Half-yearly pension": 600},
        {"Pension": 100, "Frequency": "Monthly"},
        {"Pension": 300, "Payment frequency": 4},
        {"Annual pension": 1200, "Frequency": "Monthly"},
        {"Total pension": 1200},
        {"Count": 10, "Total annual benefit": 1200},
        {"Number of retirees": 10, "Average pension": 120},
        {"Pre-97 pension": 500, "Post-97 pension": 700},
        {"Total pension": 1200, "Pre-97 pension": 500, "Post-97 pension": 700},
        {"Pension": 1200, "Age": None, "Year of birth": 1960},
        {"Pension": 1200, "NRD": "01/01/20"},
    ],
    ids=str,
)
def test_1200_a_year(cells):
    assert worth(one({"Pension": None} | cells)) == pytest.approx(SINGLE)


@pytest.mark.parametrize(("title", "amount"), [("monthly amounts", 100), ("in thousands", 1.2)])
def test_a_unit_in_the_title(title, amount):
    members = [[f"{NAME}: {title}", None, None], *one({"Pension": amount})]
    assert worth(members) == pytest.approx(SINGLE)
    assert warnings(members)
    assert "quillfeather" not in warnings(members).lower()


@pytest.mark.parametrize(
    "cells",
    [
        *({each: 600} for each in ("Partnerpensioen", "Widow's pension")),
        {"J&S %": 50},
        {"Form of payment": "50% J&S"},
        {"Form of payment": "Joint and survivor", "Survivor percent": 50},
        {"Spouse fraction": 0.5, "Marital status": "Married"},
    ],
    ids=str,
)
def test_half_to_a_spouse(cells):
    assert worth(one(cells)) == pytest.approx(JOINT)


@pytest.mark.parametrize(
    "cells", [{"Marital status": "Single"}, {"Status": "Widower"}, {"Form of payment": "SLA"}]
)
def test_those_who_leave_no_spouse(cells):
    assert worth(one(cells), Spouse_fraction=0.5) == pytest.approx(SINGLE)


@pytest.mark.parametrize("day", ["2035-01-01", "15/03/35", 49_310])
def test_a_retirement_date(day):
    found = worth(one({"Age": 55, "Retirement date": day}))
    assert found == pytest.approx(1200 * annuity(55, wait=10))


def test_the_dead_are_not_paid():
    members = [[*PLAIN, "Date of death"], ["M", None, 5, "2023-01-01"], ["M", 65, 1200, "n/a"]]
    assert worth(members) == pytest.approx(SINGLE)
    assert "are left out. The first is row 2" in warnings(members)


@pytest.mark.parametrize(
    ("cells", "doubt"),
    [
        *(({each: NAME}, f'not read: "{each}"') for each in ("GMP", "Pension increase", "Type")),
        ({"Pension": None, "Pension (lakh)": 1}, "not understood"),
        ({"Age": None, "Age (at leaving)": 65}, "at the start of year 1"),
        ({"Frequency": "Monthly"}, "one instalment"),
        ({"Pre-97 pension": 500}, "not added"),
        ({"Marital status": "Married"}, "no Spouse fraction"),
        ({"Marital status": "Single", "Spouse %": 50}, "leave no spouse's pension"),
        ({"NRA": 65, "NRD": "2030-01-01"}, "disagree"),
    ],
)
def test_what_draws_a_warning(cells, doubt):
    assert doubt in warnings(one(cells))
    assert NAME not in warnings(one(cells))


def test_a_name_draws_none():
    assert warnings(one({"Surname": NAME, "Postcode": "AB1 2CD"})) == ""


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        *(
            ({each: NAME}, "row 2, column 4: found text")
            for each in ("Frequency", "NRD", "DOD", "Marital status", "Form of payment", "YOB")
        ),
        ({"Form of payment": "J&S"}, "50% J&S"),
        ({"Form of payment": "Single life", "J&S %": 50}, "the same spouse's share"),
        ({"Pension": None, "Monthly pension": 100, "Spouse's pension": 50}, "in both"),
        ({"Pension": None, "Annual pension (monthly)": 100}, "two periods"),
        ({"Pension": None, "Count": 10, "Annual benefits": 100}, '"average" or "total"'),
        ({"Pension": None, "Income": 100}, "no heading names the pension"),
    ],
)
def test_what_is_refused(cells, cause):
    with pytest.raises(InputError, match=cause) as raised:
        schedule(one(cells))
    assert NAME not in str(raised.value)


def test_a_schedule_keeps_its_timing_and_basis():
    paid = schedule(one({}))
    given = settings(Timing="end")
    assert call("LBP_PV", paid, 0.04, given) == pytest.approx(SINGLE / 1.04)
    assert "taken at its end" in notes("warning", "LBP_PV", paid, 0.04, given)[0]
    with pytest.raises(InputError, match='"Liability basis" to "fixed"'):
        call("LBP_FUNDED_RATIO", SINGLE, paid, 0.04)


@pytest.mark.parametrize(("timing", "wait"), [("start", 0), ("end", 1)])
def test_projected_payments_hold_the_estimate(timing, wait):
    values = {"Liability_basis": "projected", "Inflation_estimate": 0.03, "Timing": timing}
    indexed = 1200 * annuity(rate=1.04 / 1.03 - 1, wait=wait)
    assert worth(one({}), **values) == pytest.approx(indexed)
    assert "rise at 1.00%" in warnings(one({}), **values, Pension_increase=0.01)


def test_what_members_bring_is_not_called_unused():
    terms = {"Pension_increase": 0.03, "Spouse_fraction": 0.5, "Liability_basis": "fixed"}
    terms |= {"Mortality_improvement": 0.01, "Base_year": 2020, "Table_percentage": 0.9}
    paid, members = schedule(one({}), **terms), {"Members": one({}), "Mortality_model": BOTH}
    given = settings(**terms, **members, **MIX, Mortality_volatility=1.5, Deferred_increase=0.01)
    (unused,) = notes("unused", "LBP_SAM", 20_000, 0, paid, 0.05, given)
    assert unused.startswith("Deferred increase")
    assert notes("warning", "LBP_SAM", 20_000, 0, paid, 0.05, given) == []


def test_fam_feels_longevity_risk():
    """With a sure return, one life costs at the 10% limit what it would if it lasted that long."""
    sure = {"Portfolio_return": 0.04, "Portfolio_volatility": 0, "Liability_basis": "fixed"}
    sure |= {"Members": one({}), "Mortality_model": BOTH, "Mortality_volatility": 0, "Paths": 4000}
    paid = schedule(one({}))

    def fam(risk):
        given = settings(**sure, Longevity_risk=risk)
        return call("LBP_FAM", SINGLE, 0, paid, [[len(paid) - 1, 0.1]], given)

    lasting = sum(1200 / 1.04**t for t in range(60) if plain_alive(65, False, t) > 0.1)
    assert fam("none") == pytest.approx(1, abs=1e-4)
    assert fam("trend and luck") == pytest.approx(SINGLE / lasting, rel=0.02)


def by_age(heading, figure):
    return [["Age", heading], *([age, figure(age)] for age in range(50, 120))]


def alive(age):
    return plain_alive(50, False, age - 50)


def factor(table, **values):
    return "LBP_ANNUITY_FACTOR", 65, 2025, 0.04, table, settings(**{"Female_share": 0} | values)


@pytest.mark.parametrize(
    "table",
    [
        *(by_age(each, lambda age: 1000 * gompertz(age)) for each in ("1000qx", "1,000 q(x)")),
        by_age("Deaths per 100,000", lambda age: 1e5 * gompertz(age)),
        by_age("Survival probability", lambda age: 1 - gompertz(age)),
        by_age("lx", lambda age: 1e5 * alive(age)),
        by_age("Force of mortality", lambda age: -math.log1p(-gompertz(age))),
        [["Age", "qx_f", "qx_m"], *([age, female, male] for age, male, female in BOTH[1:])],
        [list(row) for row in zip(*BOTH, strict=True)],
    ],
)
def test_a_table_in_another_form(table):
    assert call(*factor(table)) == pytest.approx(annuity())


@pytest.mark.parametrize("heading", ["q", "Value"])
@pytest.mark.parametrize(
    "figure", [lambda age: 1 - gompertz(age), alive, lambda age: alive(age) * gompertz(age)]
)
def test_what_cannot_be_q_is_refused(heading, figure):
    with pytest.raises(InputError, match="cannot be probabilities of death"):
        call(*factor(by_age(heading, figure)))


@pytest.mark.parametrize(
    ("table", "values", "doubt"),
    [
        (BOTH, {"Mortality_improvement": by_age("Change", lambda _: -0.015)}, "worsens"),
        (BOTH, {"Mortality_improvement": -0.015}, "worsens"),
        (BOTH, {"Timing": "end"}, "Annuity timing"),
        ([["Age", "qx", "qz"], *BOTH[1:]], {}, 'not read: "qz"'),
    ],
)
def test_doubts_about_an_annuity(table, values, doubt):
    (warning,) = notes("warning", *factor(table, Base_year=2020, **values))
    assert doubt in warning


def test_a_base_year_that_is_not_the_tables(data):
    def doubts(year):
        return notes(
            "warning", *factor(soa(data, 3400), Base_year=year, Mortality_improvement=0.01)
        )

    assert doubts(2010) == []
    assert "name 2010" in doubts(2020)[0]


@pytest.mark.parametrize("timing", ["start", "middle", "end"])
def test_a_hedge_covers_a_swaps_premium_from_the_first_day(timing):
    market = {"Nominal_curve": 0.04, "Inflation_curve": 0.02, "Liability_basis": "fixed"}
    paid = schedule(one({}), Timing=timing)
    funded = call("LBP_RFFR", 20_000, 0, paid, None, settings(**market))
    hedged = settings(
        **market, Members=one({}), Mortality_model=BOTH, Growth_fraction=0, Hedge_ratio=1,
        Swap_share=1, Swap_premium=0.3, Paths=200,
    )  # fmt: skip
    assert call("LBP_SAM", 20_000, 0, paid, 0.05, hedged) == pytest.approx(funded / 1.3)
