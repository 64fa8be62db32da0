"""The files of a book: which to run, where each one's results go, and which are already done."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from lbp_xl.book.jobs import Outcome
from lbp_xl.errors import InputError, require
from lbp_xl.reports.saving import holds_results, save_results
from lbp_xl.sources import files

# Formats that cannot be read are listed too, so that they are named and not left out unseen.
_SUFFIXES = (".xlsx", ".xlsm", ".csv", ".tsv", ".txt", ".xls", ".xlsb", ".ods")
_RECEIPTS = ".lbp-xl"


@dataclass(frozen=True)
class Entry:
    """A plan's file, and its results workbook."""

    file: Path
    results: Path
    label: str  # the file's name, or its path if another has that name

    @property
    def _receipt(self) -> Path:
        return self.results.parent / _RECEIPTS / f"{self.results.stem}.json"

    def earlier(self, digest: str) -> Outcome | None:
        """The outcome of the same job, if its results workbook is still as it was written."""
        try:
            kept = json.loads(self._receipt.read_bytes())
            same = (kept["job"], kept["results"]) == (digest, _digest(self.results.read_bytes()))
            return Outcome("", kept["answer"], kept["headline"]) if same else None
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def keep(self, digest: str, outcome: Outcome, force: bool = False) -> list[str]:
        """Gives what to tell the user. The receipt comes last, as it vouches for the results."""
        pdf = (lambda: outcome.pdf) if outcome.pdf else None
        saved = save_results(self.results, outcome.workbook, pdf, force)
        receipt = {"job": digest, "results": _digest(outcome.workbook)}
        said = {"answer": outcome.answer, "headline": outcome.headline}
        files.write_whole(self._receipt, json.dumps(receipt | said).encode())
        return saved.notices


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def plan_files(paths: Sequence[Path], beside: Sequence[Path] = ()) -> list[Path]:
    """Each file once, without results, lock files, or the tables `beside` that options name."""
    found: dict[Path, Path] = {}
    for path in paths:
        for file in _inside(path) if path.is_dir() else [path]:
            found.setdefault(file.resolve(), file)
    others = {path.resolve() for path in beside}
    plans = [file for real, file in found.items() if real not in others and not holds_results(file)]
    require(plans, f"Found no workbook or CSV file to run in {', '.join(map(str, paths))}.")
    return plans


def _inside(folder: Path) -> list[Path]:
    try:
        return [
            file
            for file in sorted(folder.iterdir())
            if file.suffix.lower() in _SUFFIXES
            and not file.name.startswith(("~$", "."))
            and not file.is_dir()
        ]
    except OSError as error:
        raise InputError(f"Cannot read {folder}: {error.strerror}.") from error


def entries(plans: Sequence[Path], folder: Path, beside: Sequence[Path] = ()) -> list[Entry]:
    """Names that differ only in case count as the same, as they do on Windows."""
    try:
        (folder / _RECEIPTS).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {folder}: {error.strerror}.") from error
    taken = {str(file.resolve()).casefold() for file in (*plans, *beside)}
    names = [file.name for file in plans]
    found = []
    for file in plans:
        results, number = folder / f"{file.stem} results.xlsx", 1
        while str(results.resolve()).casefold() in taken:
            number += 1
            results = folder / f"{file.stem} ({number}) results.xlsx"
        taken.add(str(results.resolve()).casefold())
        found.append(Entry(file, results, file.name if names.count(file.name) == 1 else str(file)))
    return found
