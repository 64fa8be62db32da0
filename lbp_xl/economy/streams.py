"""Standard normal draws addressed by seed, source of risk, path and year.

A draw depends on its address alone. So any subset of paths can be run again without storing the
rest, threads cannot change a result, and two runs that differ in an assumption, in horizon or in
the number of paths share their random numbers. NumPy's generators cannot be addressed like this,
and do not promise the same normals from one version to the next.

Each path is a SplitMix64 stream (Steele, Lea and Flood 2014), turned into normals by the inverse
distribution function (Wichura 1988, algorithm AS 241).
"""

import math
from enum import IntEnum

import numpy as np

from lbp_xl.compiled.elementary import exp, log
from lbp_xl.compiled.numerics import Floats, Integers, inlined, kernel, transpose


class Risk(IntEnum):
    """First, Z1 to Z4 of Das et al. The numbers enter the draws: never change one.

    Other models number their own risks: present values from 10, optimal policies from 20,
    longevity from 30, and DC plans from 40.
    """

    RETURN = 1
    INFLATION = 2
    AA_RATE = 3
    SPREAD = 4
    # What the ends of a step leave open about the integrals over it, in the market economy.
    INFLATION_WITHIN = 5
    RATE_WITHIN = 6
    SPONSOR = 7
    CONTRIBUTION = 8


def normals(seed: int, risk: int, paths: Integers, years: int) -> Floats:
    """One row of independent standard normals for each of the numbered paths."""
    rows = np.empty((len(paths), years))
    transpose(normals_by_year(seed, risk, paths, years), rows)
    return rows


def normals_by_year(seed: int, risk: int, paths: Integers, years: int) -> Floats:
    """The same draws with a row for each year, the layout in which loops over paths vectorise."""
    draws = np.empty((years, len(paths)))
    _fill(seed, int(risk), paths, draws)
    return draws


@kernel
def lognormals(means: Floats, deviations: Floats, shocks: Floats) -> None:
    """Turn standard normals, a row for each step, into lognormals with these log moments."""
    for step in range(shocks.shape[0]):
        mean, deviation, row = means[step], deviations[step], shocks[step]
        for path in range(len(row)):
            row[path] = exp(mean + deviation * row[path])


# Coefficients of AS 241, highest power first: numerator, then denominator.
# fmt: off
_CENTRE = (
    (2.5090809287301226727e3, 3.3430575583588128105e4, 6.7265770927008700853e4,
     4.5921953931549871457e4, 1.3731693765509461125e4, 1.9715909503065514427e3,
     1.3314166789178437745e2, 3.3871328727963666080),
    (5.2264952788528545610e3, 2.8729085735721942674e4, 3.9307895800092710610e4,
     2.1213794301586595867e4, 5.3941960214247511077e3, 6.8718700749205790830e2,
     4.2313330701600911252e1, 1.0),
)
_TAIL = (
    (7.74545014278341407640e-4, 2.27238449892691845833e-2, 2.41780725177450611770e-1,
     1.27045825245236838258, 3.64784832476320460504, 5.76949722146069140550,
     4.63033784615654529590, 1.42343711074968357734),
    (1.05075007164441684324e-9, 5.47593808499534494600e-4, 1.51986665636164571966e-2,
     1.48103976427480074590e-1, 6.89767334985100004550e-1, 1.67638483018380384940,
     2.05319162663775882187, 1.0),
)
_FAR_TAIL = (
    (2.01033439929228813265e-7, 2.71155556874348757815e-5, 1.24266094738807843860e-3,
     2.65321895265761230930e-2, 2.96560571828504891230e-1, 1.78482653991729133580,
     5.46378491116411436990, 6.65790464350110377720),
    (2.04426310338993978564e-15, 1.42151175831644588870e-7, 1.84631831751005468180e-5,
     7.86869131145613259100e-4, 1.48753612908506148525e-2, 1.36929880922735805310e-1,
     5.99832206555887937690e-1, 1.0),
)
# fmt: on
_CENTRE_WIDTH = 0.425


@inlined
def _polynomial(c: tuple[float, ...], x: float) -> float:
    high = ((c[0] * x + c[1]) * x + c[2]) * x + c[3]
    return (((high * x + c[4]) * x + c[5]) * x + c[6]) * x + c[7]


@inlined
def _rational(coefficients: tuple[tuple[float, ...], ...], x: float) -> float:
    return _polynomial(coefficients[0], x) / _polynomial(coefficients[1], x)


@inlined
def splitmix(state: np.uint64, position: int) -> np.uint64:
    """Output number `position` of the SplitMix64 stream that starts at `state`."""
    bits = state + np.uint64(position + 1) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inlined
def centred_fraction(digits: np.uint64, half_step: float) -> float:
    """The binary fraction with these 52 digits, and half a step more, less one half.

    They are put in a double from 1 to 2: few processors can convert several integers at once.
    """
    from_one: float = np.uint64(digits | np.uint64(0x3FF0000000000000)).view(np.float64)
    return from_one - 1.5 + half_step


@kernel
def _fill(seed: int, risk: int, paths: Integers, draws: Floats) -> None:
    source = splitmix(np.uint64(seed), risk)
    streams = np.empty(len(paths), np.uint64)
    for i in range(len(paths)):
        streams[i] = splitmix(source, paths[i])
    centred = np.empty(len(paths))  # a uniform draw less one half
    for year in range(len(draws)):
        for i in range(len(paths)):
            centred[i] = centred_fraction(splitmix(streams[i], year) >> np.uint64(12), 2.0**-53)
        inverse_normal(centred, draws[year])


@kernel
def inverse_normal(centred: Floats, quantiles: Floats) -> None:
    """Fill `quantiles` with the normal quantiles at probabilities `centred` + 1/2."""
    # Loops with no branch vectorise. So the centre's formula is applied everywhere, and the one
    # draw in seven that lies in a tail is gathered, done again and put back.
    for i in range(len(centred)):
        quantiles[i] = centred[i] * _rational(_CENTRE, 0.180625 - centred[i] * centred[i])
    tails, count = np.empty(len(centred) + 1, np.uint32), np.uint64(0)
    for i in range(len(centred)):
        tails[count] = i
        count += np.uint64(abs(centred[i]) > _CENTRE_WIDTH)
    depths, sizes = np.empty(int(count)), np.empty(int(count))
    for j in range(len(depths)):
        depths[j] = 0.5 - abs(centred[tails[j]])
    for j in range(len(depths)):
        depths[j] = math.sqrt(-log(depths[j]))
        sizes[j] = _rational(_TAIL, depths[j] - 1.6)
    for j in range(len(depths)):
        if depths[j] > 5:
            sizes[j] = _rational(_FAR_TAIL, depths[j] - 5)
        quantiles[tails[j]] = math.copysign(sizes[j], centred[tails[j]])
