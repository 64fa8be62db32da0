"""The files that a workbook names. A client's could name any on the actuary's computer."""

import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from lbp_xl.cells.grid import Grid
from lbp_xl.reports.template import LAST_VALUATION, LOGO
from lbp_xl.sources import files
from lbp_xl.sources.workbook import NamedInputs

OUTSIDE = "Read from outside the workbook's folder"


def named_path(inputs: NamedInputs, name: str, folder: Path | None) -> Path | None:
    text = inputs.text(name).strip('"')
    return (folder or Path()) / text if text else None


def _is_inside(path: Path, folder: Path) -> bool:
    # First by its name alone, as even to look at a share on another computer signs in to it.
    if not Path(os.path.abspath(path)).is_relative_to(os.path.abspath(folder)):  # noqa: PTH100
        return False
    try:
        return path.resolve().is_relative_to(folder.resolve())
    except (OSError, RuntimeError, ValueError):  # no file has such a name
        return True


def outside_files(inputs: NamedInputs, folder: Path | None) -> Iterator[tuple[str, Path]]:
    """Each input that names a file elsewhere, with that file. An option is the user's own wish."""
    for name in (LOGO, LAST_VALUATION):
        path = named_path(inputs, name, folder)
        if path and inputs[name].origin and not (folder and _is_inside(path, folder)):
            yield name, path


def without_outside_files(inputs: NamedInputs, folder: Path | None) -> NamedInputs:
    cleared = {name: Grid(name, ()) for name, _ in outside_files(inputs, folder)}
    return replace(inputs, grids={**inputs.grids, **cleared})


def read_named_file(inputs: NamedInputs, name: str, folder: Path | None) -> tuple[Path, bytes]:
    path = named_path(inputs, name, folder)
    assert path
    content = files.read_bytes(path)
    if name in dict(outside_files(inputs, folder)):
        label = name.replace("_", " ")
        inputs[name].warn(f"{OUTSIDE}: {path}, as the {label}. Check that it may go in the report.")
    return path, content
