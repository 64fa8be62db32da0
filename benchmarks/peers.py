"""Other tools on the base case: 100,000 paths of 30 years, on the one thread that they use."""

from collections.abc import Iterator

import numpy as np
import pyesg
import QuantLib as ql

from benchmarks import numpy_sam
from benchmarks.measure import Figure, in_y, new_seed, on_one_thread, paths, ratio
from benchmarks.solvency import sam

PATHS, YEARS = paths(), 30


def _pyesg() -> object:
    processes = (
        (pyesg.GeometricBrownianMotion(mu=0.07, sigma=0.2), 1.0),
        (pyesg.OrnsteinUhlenbeckProcess(mu=0.025, sigma=0.03, theta=0.6), 0.02),
        (pyesg.OrnsteinUhlenbeckProcess(mu=0.035, sigma=0.02, theta=0.5), 0.04),
    )
    return [each.scenarios(start, 1.0, PATHS, YEARS, new_seed()) for each, start in processes]


def _quantlib() -> None:
    """The paths are drawn and dropped: copying them into Python would take far longer."""
    for process in (
        ql.GeometricBrownianMotionProcess(1.0, 0.07, 0.2),
        ql.OrnsteinUhlenbeckProcess(0.6, 0.03, 0.02, 0.025),
        ql.OrnsteinUhlenbeckProcess(0.5, 0.02, 0.04, 0.035),
    ):
        uniforms = ql.UniformRandomSequenceGenerator(YEARS, ql.UniformRandomGenerator(new_seed()))
        normals = ql.GaussianRandomSequenceGenerator(uniforms)
        generator = ql.GaussianPathGenerator(process, YEARS, YEARS, normals, False)
        for _ in range(PATHS):
            generator.next()


def figures() -> Iterator[Figure]:
    for name, peer in (("pyesg", _pyesg), ("QuantLib", _quantlib)):
        yield Figure(f"{name}, three factors and nothing else", in_y(peer, 5), "Y")
        yield Figure(f"All of `LBP_SAM` over {name}'s time", ratio(sam, peer, 5), "times", 1)
    yield Figure("`LBP_SAM` on one thread", in_y(on_one_thread(sam)), "Y")
    yield Figure("That, over pyesg's time", ratio(on_one_thread(sam), _pyesg, 5), "times", 0.7)
    yield Figure("SAM in NumPy alone", in_y(lambda: numpy_sam.sam(PATHS, new_seed()), 3), "Y")
    gap = np.abs(numpy_sam.sam(PATHS, 1) - sam())
    yield Figure("Its answer differs from ours by", float(gap), "of SAM", at_most=0.002)
