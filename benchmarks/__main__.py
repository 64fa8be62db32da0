"""Run every benchmark, or those named, and print a Markdown table."""

import argparse
import importlib
import pkgutil
import sys

import benchmarks
from benchmarks import measure
from benchmarks.measure import Figure

_IN_THE_MANUAL = "waits", "solvency", "schemes", "peers"


def _shown(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _row(figure: Figure, y: float) -> str:
    bounds = ("at least", figure.at_least), ("at most", figure.at_most)
    target = ", ".join(f"{word} {bound:g}" for word, bound in bounds if bound is not None)
    verdict = "" if figure.met or measure.TINY else ": **missed**"
    time = f" ({_shown(figure.value * y)} s)" if figure.unit == "Y" else ""
    return f"| {figure.name} | {_shown(figure.value)} {figure.unit}{time} | {target}{verdict} |"


def main() -> int:
    names = [m.name for m in pkgutil.iter_modules(benchmarks.__path__) if m.name != "__main__"]
    parser = argparse.ArgumentParser("python3 do.py benchmark", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(names))
    parser.add_argument("--tiny", action="store_true", help="only see that each one works")
    parser.add_argument("--table", action="store_true", help="the table of docs/performance.md")
    asked = parser.parse_args()
    measure.TINY = asked.tiny
    if asked.table:
        names, measure.MOST_REPEATS = list(_IN_THE_MANUAL), 5
    y, missed = measure.seconds(measure.yardstick), False
    print(f"Y is {y:.3f} s.\n\n| Measured | Figure | Target |\n|---|---|---|")
    for name in asked.names or names:
        for figure in getattr(importlib.import_module(f"benchmarks.{name}"), "figures", tuple)():
            missed |= not figure.met
            print(_row(figure, y), flush=True)
    return missed and not asked.tiny


if __name__ == "__main__":
    sys.exit(main())
