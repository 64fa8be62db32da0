"""The vocabulary as a table: a heading, and what it must and must not say."""

import ast
from pathlib import Path

import pytest

import lbp_xl
from lbp_xl import call
from lbp_xl.cells.meaning import meaning
from lbp_xl.cells.vocabulary import Fact

# For each fact: headings that state it, a bar, and near misses that do not.
TABLE = """
YEARS: Years; Tenor (yrs); Looptijd (jaren); Laufzeit in Jahren | Yearly; Yield
HALF_YEARS: Half-year; Halbjahr | Year
QUARTERS: Quarter; Kwartaal | Headquarters
MONTHS: term_months; Restlaufzeit in Monaten; Maand | Monthly; MO
MAYBE_MONTHS: 6 Mo; Term (m) | Mortality; £m
WEEKS: Weeks; Weken | Weekly
DAYS: Term (days); Tage | Today
UNDER_A_YEAR: Month; Kwartaal | Year
A_YEAR: 12 months to 31 March; Boekjaar; PlanYear | Month
YEARLY: Annual pension; Jaarlijkse uitkering | Monthly
HALF_YEARLY: Semi-annual; Halfjaarlijks | Annual
QUARTERLY: Quarterly | Quarter
MONTHLY: Monthly; Maandelijkse; Monatliche | Month
OFTEN: Period (monthly) | Yearly
TERM: Tenor; Looptijd; Restlaufzeit | Terminal
TIME: FYE; Date; Geschäftsjahr; t | Total
WHEN: Due; n | Paid
CALENDAR: FY; Fiscal year | Plan year
AGE: Age; Leeftijd; Lebensjahr | Average
ONLY_YEARS: Plan year; Year ending | Paid
ONLY_TERMS: Term to maturity; Tenor (mths) | Rate
ONLY_DATES: observation_date; Time Period | DGS10
COUNTING: No. of | Gilts
BEFORE_A_YEAR: Year ending; Boekjaar | Month
FISCAL: FY; GJ | Q1
AND_LATER: 2120 & Later; 21+ | 2120
STARTING: From year | From year to year
TOTAL: Grand total; Eindtotaal; Insgesamt | Totally
SUBTOTAL: Subtotal | Total
PRESENT_VALUE: NPV at 5%; Contante waarde | Value
UNLISTED_YEARS: Total subsequent years; PV from 2030 | PV at 5% interest
REMARK: Source: the actuary; * estimated | Soon
MISSING: ND; n/a | Nominal
ASSUMPTION: Parameters; Aanname | Value
PERCENT: Yield %; Per cent | Percentile
DECIMAL: 10-year, decimal | 10-year
BASIS_POINTS: Yield (bp) | Yield
MONEY: Cashflows; Benefits | Year
PAID_IN: Employer contributions | Refund of contributions; Non-contributory
PAID_OUT: Benefits | Cost of benefit accrual
NO_FLOW: Market value | Benefits
NOT_MONEY: Discount factor; Average age | Expenses
RUNNING_TOTALS: Cumulative benefits | Benefits
DISCOUNTED: PV of benefits; Discounted | Undiscounted
PART_OF_A_YEAR: Monthly benefit; Pensions per month | Annual benefits, paid monthly
NOMINAL: Payment as paid; Nominale kasstroom | Not nominal
RATE: Yield | Price
SPOT: Zero-coupon | Forward
FORWARD: forward_rate; Termijnrente | Spot
PAR: Par yield | Parallel
PRICE: Discount factors | Discount rate
COUPON: Cpn | Zero coupon
KIND_OF_CURVE: Zero-coupon yields | Forward look
HOW_MADE: Gilts + 50 bps; Ultimate forward rate | Forward rate
SEMI_ANNUAL: Bond-equivalent | Annual
CONTINUOUS: Continuously compounded | Annually compounded
ANNUAL: Annual effective | Annual report
RETURN: Expected return; Mean | Volatility
DRIFT: Drift | Mean
ARITHMETIC: Arith. mean | Mean
GEOMETRIC: Compound return | Mean
VOLATILITY: Standard deviation | Low risk
RISK: St. Dev.; Vol; SD | Volume
ONLY_RISK: Annualised risk | Return
VARIANCE: Variance | Volatility
OF_A_PORTFOLIO: Equity share | Drift
ASSET: Equities | Inflation
INFLATION: CPI; Breakeven; Prijsinflatie | Return
SCENARIO: Trial | Year
SUCCESS: Confidence | Failure to stay solvent
MALE: Males; Male qx; Mannen | Females; Women
FEMALE: Female; Vrouwen | Male
BOTH_SEXES: Unisex | Male
ONLY_MALE: M; Man | F
ONLY_FEMALE: F; V; Weiblich | M
SEX: Gender; Geslacht | Essex
BIRTH_DATE: DOB; Geboortedatum | Date
OWN_AGE: Attained age; x | Average
PENSION: Annual pension; Maandpensioen; Jahresrente | Salary
HEAD_COUNT: Headcount; Aantal | Number; Members
RETIREMENT_AGE: NRA; Pensioenleeftijd | Age
SPOUSE: Spouse's age | Age
SPOUSE_FRACTION: Spouse %; Partnerpercentage | Spouse age
SPOUSE_AGE: Spouse's age; Leeftijd partner | Age
SPOUSE_BIRTH_DATE: Partner DOB | DOB
SPOUSE_SEX: Geslacht partner | Sex
IDENTIFIER: Member ID; BSN | Members
STATUS: Member status | State
ACTIVE: Actief | Inactive
DEFERRED: Terminated vested; Slaper | Retired
PENSIONER: Retiree; Gepensioneerd | Retirement age
DEAD: Deceased | Deaths
IMPROVEMENT: Projection scale; Sterfteverbetering | q
LIFE_TABLE_COLUMN: lx; e(x) | qx
MORTALITY: Mortality rate | Rate
PER_MILLE: Per 1,000; 1000qx | 1,000
WEEKLY: Weekly pension | Weeks
REAL: Benefits (real terms); In today's money; 2025 dollars; Reële rente | Real estate; Not real
BEFORE_INCREASES: Excluding COLA; Zonder indexatie; Current prices | Including COLA
INDEXED_BONDS: TIPS; Index-linked gilts | Gilts
INFLATION_CURVE: UK implied inflation spot curve; TIPS breakeven | Inflation is 2%
INSTANTANEOUS: Instantaneous forward | Forward
COMPOUNDED: Compounded semi-annually | Semi-annual report
A_MONTH: Maandpensioen; Monthly pension | Pension
A_WEEK: Weekly pension | Pension
OTHER_RATE: Salary growth; AA credit spread (%); Loonstijging | Gilts + spread; Growth fund return
INDEXATION: Indexed pensions; Waardevast | Pensions
DAILY: Compounded daily | Days
ACCUMULATED: Cumulative return; Total return index | Return
ADJUSTED: Inflation-adjusted | Adjusted
GROWTH_ASSETS: Return-seeking assets | Hedge ratio
HEDGE: Hedge ratio; Renteafdekking | Growth
FUNDED: Funding level; Dekkingsgraad | Fund
THOUSANDS: Benefits ($000); £'000s; x € 1.000 | $1,000,000; 2000
MILLIONS: Outgo (£m); mln | Months
BILLIONS: $bn | Benefits
MAYBE_UNIT: 1.000 €; 2025 $ | 1.250 €
REMARKS: Notes; Source; Toelichting | Less risk
DATED_TITLE: Assumptions as at; Prepared on: | Timing
YEARS_LEFT: Years remaining; amo_period; Year established | Year end; Years to maturity
FLOW: Benefit outgo; DRCs; Pensioner payroll | Covered payroll
PAYROLL: Covered payroll; Pensionable salaries; Loonsom | Pensioner payroll
BALANCE: Market value; total_aal; Liability at start of year | Liabilities; Liability cash flows
RATIO: Normal cost rate; Funding level | Rated
HEADS: Number of retirees; Headcount | Account
QUALIFIER: Benefits (real); Tax on pensions | Normal cost
MEASURE: PBO; Best estimate; 2022 valuation | Pensioners
OBLIGATION: ABO; Funding target | About
PART: Deferreds; ER; Tier 2 | Stressed
ALL: All members; Combined | Small
DISCOUNTING: Discount rate; Gilt yield | RPI
OVER_INFLATION: cpi-basis; Relative to RPI | Nominal basis
PER_ANNUM: Yield p.a.; Rate per annum | Par
MALE_TABLE: S3PMA_L; PCMA00; AM92 | S3PFA; Normal
FEMALE_TABLE: S4DFA; PFA92; GBV | PMA92
OF_AGE_Y: qy; l(y) | qx
NAMING: Table Name:; Content Type: | Keywords:
SCALING: Scaling Factor: | Scale
OPENING: Year beginning | Year ending
ENDING: Year to; FYE | Year
DATE_OF_QUOTE: Curve date; As at | Maturity
OF_PAY: Contribution rate (% of payroll) | Contributions
COUNTING_DOWN: Years to retirement | Year
SEGMENT_LABELS: First Second Third; 0-5 years 5-20 years 20+ years | First year
SEGMENT: First segment | Term
BANK_OF_ENGLAND: UK nominal spot curve; UK implied real spot curve | UK scheme spot curve
HQM: HQM curve | AA
HORIZON_SURVEY: Horizon Actuarial 2017 Survey | 10-year horizon
ANNUALISED: Annualized return | Annual return
LOGARITHM: Log return | Return
EXCESS: Return over cash; Risk premium | Return
PROBABILITY: Weight | Inflation
SUMMARY: Mean; Std dev; 5th percentile; P95; Gemiddelde | Scenario 5; Run 1
MARGIN: CPI + 2%; RPI less 0.5% | CPI
PER_100_000: Deaths per 100,000 | Per 1,000
SPOUSE_PENSION: Partnerpensioen; Witwenrente | Pensioen
PENSION_PART: Pre-97 pension; Post 1988 GMP | Postcode
BIRTH_YEAR: Year of birth; Geboortejaar | Date of birth
RETIREMENT_DATE: NRD; Retirement date | Retirement age
DEATH_DATE: Date of death; DOD | DOB
FREQUENCY: Payment frequency | Payment
MARITAL_STATUS: Marital status | Status
MARRIED: Married; Gehuwd | Unmarried
UNMARRIED: Single; Divorced | Married
BEREAVED: Widow; Beneficiary | Pensioner
PAYMENT_FORM: Form of payment | Payment
JOINT_LIFE: 50% J&S; Joint and survivor | Single life
SINGLE_LIFE: Single life annuity; SLA | Lump sum
PERSONAL: Surname; Postcode | Salary
EACH_YEAR: Pension p.a.; Jaarpensioen | Pension
EACH_MONTH: Pension (pcm); Benefit ($/mo); Pension p.m. | Pension (£m)
EACH_WEEK: Pension p.w. | Pension
FORTNIGHTLY: Bi-weekly | Weekly
FOUR_WEEKLY: 4-weekly | Weekly
IN_THOUSANDS: Pension (£000); $'000s; x 1.000; £k | 2000; 10,000
IN_MILLIONS: Pension (£m) | Pension p.m.
CURRENCY: Pension (£); EUR | Pension
SURVIVAL_PROBABILITIES: px; Survival probability | qx
SURVIVORS: l(x); Survivors | dx
FORCE_OF_MORTALITY: Force of mortality; mu | Mortality
AT_START: Payment, start of year | Start date
AT_MIDDLE: Mid-year | Year
AT_END: Payment, end of year | Year ending
SEVERAL_PENSIONS: Annual benefits | Annual benefit
A_HEAD: Average pension | Total pension
AGE_SYMBOL: x | qx
DEATHS: Deaths | Death rates
EXPOSURES: Exposure | Deaths
DEATH_RATES: mx | qx
MAYBE_DEATH_RATES: M(x) | mx
DEATH_PROBABILITIES: q(x); Death probabilities | Deaths
MORTALITY_TITLE: Deaths (period 1x1) | Deaths
BY_BIRTH_YEAR: Death rates (cohort 1x1) | Death rates (period 1x1)
TREASURY_TERM: 6 Mo | 6m
EIOPA_PARAMETER: UFR | Euro
EQUITY_RETURN: CRSP_SPvw; Total return | CRSP_SPvwx
EQUITY_INDEX: Total return index | Total return
EXCESS_RETURN: Mkt-RF | RF
RISK_FREE_RETURN: RF | Rfree
PRICE_INDEX: CPIAUCNS; Price index | Index
"""
ROWS = dict(line.split(": ", 1) for line in TABLE.strip().splitlines())


@pytest.mark.parametrize("fact", Fact.__members__)
def test_what_states_each_fact(fact):
    stating, others = (side.split("; ") for side in ROWS[fact].split(" | "))
    assert [each for each in (*stating, *others) if Fact[fact] in meaning(each)] == stating


def test_no_two_facts_have_the_same_words():
    assert len(Fact) == len(Fact.__members__) == len(ROWS)


def test_one_word_serves_every_reader():
    """Dutch for a month is written once, and curves, schedules and limits all know it."""
    assert call("LBP_PV", [110], [["Maanden", "Rente"], [12, 0.1], [24, 0.2]]) == pytest.approx(100)
    months = [["Maanden", "Bedrag"], [1, 0.1], [2, 0.2]]
    assert "maanden" in call("LBP_CHECK", "LBP_PV", months, 0)
    assert "maanden" in call("LBP_CHECK", "LBP_FAM", 1, 0, [1, 1], months)


def test_readers_match_no_patterns_of_their_own():
    """But for the packed heading of one survey, which no other reader will meet."""
    matching = [
        path.name
        for path in (Path(lbp_xl.__file__).parent / "inputs").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Call) and ast.unparse(node.func).startswith("re.")
    ]
    assert matching == ["class_layout.py"]
