"""A released figure moves only by being named as a correction.

A table may grow at its foot or its right, but what a workbook points at stays where it was.
"""

import math
import re
from functools import cache
from pathlib import Path

import pytest

from lbp_xl import call
from lbp_xl.reports.record import RECORD_KEYS
from tests.released.corrected import CORRECTED
from tests.released.recording import HERE, headlines, read_record

RELEASE = "e9f376d"
RECORD = read_record(RELEASE)
_OF_THE_RUN = {"version", *RECORD_KEYS}


def same(now, then):
    if isinstance(now, int | float) and isinstance(then, int | float):
        return math.isclose(now, then, rel_tol=1e-9, abs_tol=1e-12)
    return now == then


def moved_cells(now, then):
    """Each as its row's first cell, then its column's heading."""
    if not isinstance(then, list):
        return [] if same(now, then) else ["the result"]
    kept = {(r, c): value for r, row in enumerate(now) for c, value in enumerate(row)}
    return [
        f"{row[0]} / {then[0][c]}"
        for r, row in enumerate(then)
        for c, value in enumerate(row)
        if not same(kept.get((r, c)), value)
    ]


@cache
def moved(label):
    if label in RECORD["calls"]:
        made = RECORD["calls"][label]
        found = moved_cells(call(made["formula"], *made["arguments"]), made["result"])
    else:
        now = headlines(HERE / RELEASE / f"{label}.xlsx")
        then = RECORD["templates"][label].items()
        own = ((key, value) for key, value in then if key.split("/")[0] not in _OF_THE_RUN)
        found = [key for key, value in own if not same(now.get(key, "gone"), value)]
    return found


@pytest.mark.parametrize("label", [*RECORD["calls"], *RECORD["templates"]])
def test_just_the_figures_that_are_named_as_corrected_have_moved(label):
    named = [figures for each in CORRECTED for call, figures in each.moves if call == label]
    assert [f for f in moved(label) if not any(re.search(each, f) for each in named)] == []
    assert [each for each in named if not any(re.search(each, f) for f in moved(label))] == []


@pytest.mark.parametrize("correction", CORRECTED, ids=lambda each: each.title)
def test_users_are_told_of_each_correction(correction):
    listed = (Path(__file__).parents[2] / "docs" / "corrections.md").read_text(encoding="utf-8")
    assert f"| {correction.title}" in listed
    assert {label for label, _ in correction.moves} <= {*RECORD["calls"], *RECORD["templates"]}


def test_a_moved_a_lost_and_a_shifted_figure_are_noticed():
    then = [["Year", "SAM"], [1, 0.5], [2, 0.6]]
    assert moved_cells([[*row, "new"] for row in [*then, [3, 0.7]]], then) == []
    assert moved_cells([then[0], [1, 0.5000001], then[2]], then) == ["1 / SAM"]
    assert moved_cells(then[:2], then) == ["2 / Year", "2 / SAM"]
    assert moved_cells([then[0], [0, 0.4], *then[1:]], then)
