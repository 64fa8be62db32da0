"""Setting up LibreOffice Calc, beside the user's own macros."""

import shutil
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from lbp_xl.errors import InputError, require
from lbp_xl.sources import files
from lbp_xl.udfs.libreoffice import headless, menu_bar, profile
from lbp_xl.udfs.setup import checks
from lbp_xl.udfs.setup.checks import Check
from lbp_xl.udfs.setup.machine import MAC, WINDOWS, Machine

_TRIAL = """
def work(desktop, formulas):
    book = desktop.loadComponentFromURL("private:factory/scalc", "_blank", 0, ())
    cell = book.Sheets.getByIndex(0).getCellByPosition(0, 0)
    book.Sheets.getByIndex(0).getCellByPosition(1, 0).setValue(125)
    shown = []
    for formula in formulas:
        cell.setFormula(formula)
        shown.append(cell.String)
    book.close(True)
    return shown
"""
_FORMULAS = '=LBP_CHECK("LBP_PV";B1;0.25)', "=ROUND(LBP_PV(B1;0.25);6)"
# On Linux, LibreOffice's Python takes its packages from beside the first python3 on the PATH. If
# that is our environment's it finds no `uno`, and LibreOffice crashes. This file in the environment
# tells it where `uno` is. Only a Python inside another program has no command line.
_POINTER, _POINTS = "lbp-xl-uno.pth", "import sys; sys.orig_argv or sys.path.append({!a})\n"
_WHERE_UNO_IS = """
def work(desktop, job):
    import os, sys, uno
    return ["%d.%d" % sys.version_info[:2], os.path.dirname(uno.__file__)]
"""
_OTHER_PYTHON = (
    "Start LibreOffice from the desktop, or with: PATH=/usr/bin:$PATH soffice. If that Python is "
    "lbp-xl's own, run lbp-xl install."
)


class LibreOffice:
    name = "LibreOffice"
    next_step = "Start Calc afresh. It has an LBP menu, and LBP_ formulas calculate in any sheet."

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        folder = "LibreOffice" if machine.system in (WINDOWS, MAC) else "libreoffice"
        self.profile = machine.settings / folder / "4"

    def found(self) -> bool:
        return self.machine.libreoffice is not None

    def install(self) -> None:
        if not (
            self.profile / profile.INDEX
        ).exists():  # it would overwrite ours as it made its own
            require(
                not (self.profile / ".lock").exists(), "Close LibreOffice, and then install again."
            )
            headless.start(self.profile, "--terminate_after_init")
        require(
            (self.profile / profile.INDEX).exists(),
            f"LibreOffice made no macro library in {self.profile}. Open Tools > Macros in it once, "
            "close it, and install again.",
        )
        menu_bar.add(self.profile)
        profile.add(self.profile, profile.contents(self.machine.python))
        if self._environment():
            with suppress(InputError):  # doctor says why LibreOffice runs no Python
                version, folder = headless.run_script(_WHERE_UNO_IS, None)
                place = self.machine.python.parents[1] / f"lib/python{version}/site-packages"
                checks.write_files({place / _POINTER: _POINTS.format(folder).encode()})

    def _environment(self) -> bool:
        """Whether LibreOffice's Python could take our virtual environment for its own."""
        settings = self.machine.python.parent.parent / "pyvenv.cfg"
        return self.machine.system not in (WINDOWS, MAC) and settings.is_file()

    def uninstall(self) -> list[Path]:
        menu_bar.remove(self.profile)
        pointers = self.machine.python.parent.parent.glob(f"lib/*/site-packages/{_POINTER}")
        return profile.remove(self.profile) + checks.remove_files(pointers)

    def check(self) -> Iterator[Check]:
        wanted = profile.contents(self.machine.python)
        scripts = {self.profile / place: wanted[place] for place in (profile.BRIDGE, profile.MENU)}
        problem = checks.files_problem(scripts)
        if not problem and not profile.has_module(self.profile):
            problem = f"{self.profile / profile.MODULE} is missing, unlisted or out of date."
        yield Check("LibreOffice has the formulas", problem)
        absent = None if menu_bar.is_current(self.profile) else "It is missing or out of date."
        yield Check("LibreOffice has the LBP menu", absent)
        if problem:
            return
        installed = {place: files.read_bytes(self.profile / place) for place in wanted}
        from_here = _trial(installed, same_path=True)
        problem = from_here and _trial(installed, same_path=False)
        yield Check("A cell in LibreOffice gets its answer", problem, headless.NEEDS)
        if from_here and not problem:
            crash = f"It crashes at the first formula, as {shutil.which('python3')} is on the PATH."
            yield Check("LibreOffice can be started from here", crash, _OTHER_PYTHON, certain=False)


def _trial(installed: dict[Path, bytes], same_path: bool) -> str | None:
    """The user's own files, tried in a private profile: an open LibreOffice is left alone."""
    try:
        check, value = headless.run_script(_TRIAL, _FORMULAS, installed, same_path)
    except InputError as error:
        return str(error).removesuffix(headless.NEEDS).strip()
    return None if value == "100" else f"LBP_PV(B1, 25%) gave {value}; expected 100. {check}"
