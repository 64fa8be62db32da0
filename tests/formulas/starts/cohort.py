from tests.lives.cases import BOTH

ARGUMENTS = {"age": 100, "probability": 0.5, "measure": "funded status"}
# Short, so that it is quick, and about as likely to fail as not.
_PLAN = {
    "Cohort age": 78,
    "Retirement age": 82,
    "Last age": 104,
    "Cohort size": 100,
    "Cohort service": 30,
    "Cohort assets": 1.0e7,
    "Contribution rate": 0.31,
    "Discount start": 0.08,
    "Discount drift": 0.005,
    "Cohort inflation volatility": 0.03,
    "Mortality noise": 0.2,
    "Noise correlation": 0.5,
    "Second purchase age": 86,
    "Third purchase age": 90,
    "First purchase cover": 5.5,
    "Paths": 200,
    "Cohort glide path": [[78, 0.3, 1], [78, 1.3, 0.2]],
    "Portfolio return": 0.05,
    "Portfolio volatility": 0.1,
}
_COHORTS = [["Age", "Head count", "Pension"], [85, 100, 20_000]]
_IMPROVING = {
    "Base year": 2020,
    "Mortality improvement": 0.01,
    "First year": 2027,
    "Age rating": -1,
}
_FLOWS = ["LBP_COHORT_LIABILITY", "LBP_COHORT_PAYMENTS"]
STARTS = {
    "one cohort": (_PLAN, None),
    "a fixed mix": ({**_PLAN, "Cohort strategy": "fixed mix"}, ["LBP_COHORT_PATH"]),
    "pensioners": ({"Cohorts": _COHORTS}, _FLOWS),
    "a table": ({**_PLAN, "Mortality model": BOTH, **_IMPROVING}, _FLOWS),
}
_ONE_FIGURE = ["LBP_COHORT_SUCCESS", "LBP_COHORT_PATH"]
IDLE = {
    "Second purchase age": (["LBP_COHORT_PATH"], "This path has no surplus to spend."),
    "Second purchase share": (_ONE_FIGURE, "No path on the edge of failing has a surplus."),
    "Liability measure": (["LBP_COHORT_SUCCESS"], "Four working years tip no path's outcome."),
    "Paths": (["LBP_COHORT_PATH"], "It only bounds the number of a path that is asked for."),
    "Table start": (_FLOWS, "No life is younger than the table."),
}
