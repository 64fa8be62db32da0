"""Print our side of docs/methods/validation/das.md."""

from itertools import product

from lbp_xl import call
from tests.published.das_tables import FIGURE_4, RFFR_GAP, SENSITIVITY
from tests.solvency.base_case import CELLS, LIMITS, named


def main() -> None:
    for alpha in (1, 1.346, 1.421):
        curve = call("LBP_BANKRUPTCY", *CELLS, named(paths=200_000, multiplier=alpha))
        print(f"Bankrupt at {alpha}:", *(f"{curve[y][1]:.2%}" for y in (15, 20, 25, 30)))
    print(call("LBP_SAM_DETAIL", *CELLS, 0.2, named(paths=200_000))[1])
    print(call("LBP_FAM_DETAIL", *CELLS, LIMITS, named(paths=200_000))[1])
    for threshold in (1.3, 1.1, 1.3 * RFFR_GAP, 1.1 * RFFR_GAP):
        table = call("LBP_INOCULATION", *CELLS, threshold, named(paths=200_000))
        neither = 1 - sum(table[30][1:3])
        print(f"Threshold {threshold:g}: {table[20][1]:.1%} {table[30][2]:.2%} {neither:.2%}")
    for gap, alpha in product((1, RFFR_GAP), FIGURE_4):
        table = call("LBP_INOCULATION", *CELLS, 1.3 * gap, named(paths=200_000, multiplier=alpha))
        shares = *(table[year][1] for year in (10, 20, 30)), 1 - sum(table[30][1:3])
        print(f"Figure 4 at {alpha}, {1.3 * gap:g}:", *(f"{share:.2%}" for share in shares))
    for gap, estimate in product((1, RFFR_GAP), (0.02, 0.03, 0.04)):
        given = named(paths=200_000, multiplier=1.8, inflation_estimate=estimate)
        table = call("LBP_INOCULATION", *CELLS, 1.3 * gap, given)[1:]
        year = next(row[0] for row in table if row[1] >= 0.6)
        print(f"60% sold at {estimate:.0%}, {1.3 * gap:g}:", year)
    for alpha, fractions in ((1, (5, 10, 20, 30, 50, 70, 90)), (1.346, (5, 7.5, 10, 20, 30))):
        cases = (named(paths=50_000, multiplier=alpha, stock_fraction=f / 100) for f in fractions)
        ends = (call("LBP_BANKRUPTCY", *CELLS, given)[30][1] for given in cases)
        print(f"By year 30 at {alpha}:", *(f"{share:.1%}" for share in ends))
    rows = call("LBP_SENSITIVITY", *CELLS, 0.2, LIMITS, named(paths=50_000))[1:]
    ours = {(row[0], row[1]): row for row in rows}
    for name, (settings, *printed) in SENSITIVITY.items():
        print(f"| **{name}** |", *(f"{setting:g} |" for setting in settings))
        for measure, column, figures in zip(("SAM", "FAM"), (2, 4), printed, strict=True):
            found = (ours[name, setting][column] for setting in settings)
            papers = (f"{figure / 1000:.3f}" if figure else "illegible" for figure in figures)
            print(
                f"| {measure} |", *(f"{a} / {b:.3f} |" for a, b in zip(papers, found, strict=True))
            )
    print("Largest standard errors:", *(max(row[column] for row in rows) for column in (3, 5)))


if __name__ == "__main__":
    main()
