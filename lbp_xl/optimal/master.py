"""The master problem of column generation: mix known policies, or say where to look for another.

A column is a policy's room under each limit: the limit less its chance of missing that payment.
Either some mix of the columns has room in every year, or there are utilities at which every column
has negative room on balance (Farkas's lemma). The corner of those utilities that a linear
programme gives swings wildly from one round to the next. Their analytic centre does not, and takes
far fewer rounds (Goffin and Vial 2002).

The centre is found by Newton's method on

    pressure * z - sum of log(z - column . utilities) - sum of log(utilities),

with utilities adding up to 1 and the pressure raised until z is negative. The sums are written out
because a BLAS would order them by processor and by thread count.
"""

import math

import numpy as np

from lbp_xl.compiled.numerics import Floats, kernel

_MOST_PRESSURE = 1e16
_CENTRED = 0.25  # Newton's decrement, squared


def centre(columns: Floats, utilities: Floats, pressure: float) -> tuple[bool, float]:
    """Move `utilities` to the centre, and say if there is one. Also gives the pressure reached."""
    level = float(_balances(columns, utilities).max()) + 1 / pressure
    while pressure < _MOST_PRESSURE:
        level = _newton(columns, utilities, level, pressure)
        if level < 0:
            return True, pressure
        shares = 1 / (level - _balances(columns, utilities))
        if _balances(np.ascontiguousarray(columns.T), shares).min() >= 0:
            break  # this mix has room in every year
        pressure *= 1.2
    return False, min(pressure, _MOST_PRESSURE / 2)


def roomiest_mix(columns: Floats) -> Floats:
    """Shares of the columns that leave the most room in the tightest year.

    The simplex method gives a corner, so no more columns are used than there are years.
    """
    from scipy.optimize import linprog

    count, years = columns.shape
    found = linprog(
        np.append(np.zeros(count), -1.0),
        A_ub=np.column_stack([-columns.T, np.ones(years)]),
        b_ub=np.zeros(years),
        A_eq=[np.append(np.ones(count), 0.0)],
        b_eq=[1.0],
        bounds=[*[(0, None)] * count, (None, None)],
        method="highs-ds",
    )
    shares = np.maximum(found.x[:-1], 0.0) if found.success else np.ones(count)
    return np.asarray(shares / math.fsum(shares), np.float64)


@kernel
def _balances(columns: Floats, utilities: Floats) -> Floats:
    balances = np.zeros(len(columns))
    for column in range(len(columns)):
        for year in range(len(utilities)):
            balances[column] += columns[column, year] * utilities[year]
    return balances


@kernel
def _factor(matrix: Floats) -> None:
    """Cholesky's, in place: the upper triangle becomes R, where the matrix was R'R."""
    for i in range(len(matrix)):
        pivot = math.sqrt(max(matrix[i, i], 1e-12))
        row = matrix[i, i:]
        for k in range(len(row)):
            row[k] /= pivot
        row[0] = pivot
        for j in range(i + 1, len(matrix)):
            below, above, weight = matrix[j, j:], matrix[i, j:], matrix[i, j]
            for k in range(len(below)):
                below[k] -= weight * above[k]


@kernel
def _solve(factor: Floats, vector: Floats) -> None:
    for i in range(len(vector)):
        vector[i] /= factor[i, i]
        for j in range(i + 1, len(vector)):
            vector[j] -= factor[i, j] * vector[i]
    for i in range(len(vector) - 1, -1, -1):
        for j in range(i + 1, len(vector)):
            vector[i] -= factor[i, j] * vector[j]
        vector[i] /= factor[i, i]


@kernel
def _curvature(rows: Floats, matrix: Floats) -> None:
    """Add the outer products of the rows, which come in fours, to the upper triangle."""
    for first in range(0, len(rows), 4):
        for i in range(len(matrix)):
            a, b = rows[first, i:], rows[first + 1, i:]
            c, d = rows[first + 2, i:], rows[first + 3, i:]
            wa, wb, wc, wd, line = a[0], b[0], c[0], d[0], matrix[i, i:]
            for k in range(len(line)):
                line[k] += (wa * a[k] + wb * b[k]) + (wc * c[k] + wd * d[k])


@kernel
def _newton(columns: Floats, utilities: Floats, level: float, pressure: float) -> float:
    """Steps are in proportion to each utility, and for z in units of 1 / pressure."""
    count, years = columns.shape
    rows = np.zeros((count + -count % 4, years + 1))
    for _ in range(50):
        balances = _balances(columns, utilities)
        matrix = np.zeros((years + 1, years + 1))
        step, total = np.ones(years + 1), np.zeros(years + 1)
        step[years] = -1.0
        for year in range(years):
            matrix[year, year], total[year] = 1.0, utilities[year]
        for column in range(count):
            weight = 1 / (level - balances[column])
            rows[column, years] = weight / pressure
            for year in range(years):
                rows[column, year] = -weight * columns[column, year] * utilities[year]
            for i in range(years + 1):
                step[i] += rows[column, i]
        _curvature(rows, matrix)
        _factor(matrix)
        _solve(matrix, step)
        _solve(matrix, total)
        gained = per_unit = 0.0
        for year in range(years):
            gained += utilities[year] * step[year]
            per_unit += utilities[year] * total[year]
        for i in range(years + 1):
            step[i] -= gained / per_unit * total[i]

        changes = np.zeros(count + years)  # of each logged quantity, in proportion
        changes[:count] = _balances(rows[:count], step)
        changes[count:] = step[:years]
        rise = float(step[years])
        length, decrement = _step_length(changes, rise)
        if not length:
            break
        for year in range(years):
            utilities[year] *= 1 + length * step[year]
        level += length * rise / pressure
        if decrement < _CENTRED:
            break
    return level


@kernel
def _step_length(changes: Floats, cost: float) -> tuple[float, float]:
    """The longest step, of at most 1, over which the objective still falls; and the decrement."""
    length, decrement = 1.0, 0.0
    for change in changes:
        decrement += change**2
        length = min(length, -0.95 / change) if change < 0 else length
    for _ in range(60):
        slope = cost
        for change in changes:
            slope -= change / (1 + length * change)
        if slope <= 0.1 * decrement:
            return length, decrement
        length *= 0.75
    return 0.0, decrement
