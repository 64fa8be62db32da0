"""Setting up Excel. It opens whatever is in its start-up folder, so the registry is only read."""

import io
import re
import shlex
import sys
import zipfile
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path, PureWindowsPath

from pyopenvba import ExcelFile

from lbp_xl.errors import require
from lbp_xl.sources import files
from lbp_xl.udfs.excel.addin import FILE_NAME, build_addin
from lbp_xl.udfs.excel.vba_source import environment_of, modules
from lbp_xl.udfs.setup import checks, policies
from lbp_xl.udfs.setup.checks import INSTALLER_AGAIN, Check
from lbp_xl.udfs.setup.machine import MAC, WINDOWS, Machine

_MAC_START = "Library/Group Containers/UBF8T346G9.Office/User Content.localized/Startup.localized"
# A Mac's Excel may start programs only through a script in this folder.
_MAC_SCRIPT = "Library/Application Scripts/com.microsoft.Excel/lbp-xl.applescript"
_APPLESCRIPT = rb"""on press(unused)
	do shell script "\"$HOME/Library/Application Support/lbp-xl/press\" >/dev/null 2>&1 &"
	return "started"
end press
"""
_STORE = "Packages/Microsoft.Office.Desktop{}_8wekyb3d8bbwe"
_ASK_IT = "Show this and docs/how-to/it.md to your IT department."
_STORE_DOUBT = "Excel from the Microsoft Store can block COM, which the formulas and buttons need."
_LEAVE_STORE = "If Self-test fails, remove that Office, and install it from your Microsoft account."


class ExcelOnWindows:
    name = "Excel"
    next_step = "Start Excel. On the LBP tab, click Self-test, then New template."

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        if self._from_store():
            self.next_step += f"\nWarning: {_STORE_DOUBT} {_LEAVE_STORE}"
        self.addin = machine.settings / "Microsoft/Excel/XLSTART" / FILE_NAME
        self.python = machine.python.with_name("pythonw.exe")  # which opens no console

    def found(self) -> bool:
        if self.machine.system != WINDOWS:
            return False
        key = self.machine.registry(r"HKEY_CLASSES_ROOT\Excel.Application\CurVer", "")
        return bool(key) or self.addin.parent.parent.is_dir() or self._from_store()

    def _from_store(self) -> bool:
        local = self.machine.folder.parent
        return any((local / _STORE.format(part)).is_dir() for part in ("", ".Excel"))

    def _wanted(self) -> dict[Path, bytes]:
        if self._signed() and self._has_every_function():
            return {self.addin: files.read_bytes(self.addin)}
        return {self.addin: build_addin(PureWindowsPath(ansi_path(self.python)))}

    def _signed(self) -> bool:
        content = files.read_bytes(self.addin) if self.addin.is_file() else b""
        return zipfile.is_zipfile(io.BytesIO(content)) and b"vbaProjectSignature" in content

    def _has_every_function(self) -> bool:
        with ExcelFile(self.addin) as book:
            text = "".join(map(book.get_module, book.module_names()))
        wanted = re.findall(r"Public Function \w+\(", "".join(modules().values()))
        return all(word in text for word in (*wanted, _dll(64)))

    def install(self) -> None:
        checks.write_files(self._wanted())

    def uninstall(self) -> list[Path]:
        return checks.remove_files([self.addin] if self.machine.system == WINDOWS else [])

    def check(self) -> Iterator[Check]:
        yield Check("Excel has the add-in", checks.files_problem(self._wanted()))
        in_force = policies.obstacles(self.machine, self.addin.parent, self._signed())
        yield Check("Excel and Defender allow it", " ".join(in_force) or None, _ASK_IT)
        if self._from_store():
            yield Check("Excel's edition suits it", _STORE_DOUBT, _LEAVE_STORE, certain=False)
        folder = Path(environment_of(PureWindowsPath(self.python)).as_posix())
        lost = [
            path
            for path in (self.python, folder / _dll(32), folder / _dll(64))
            if not path.is_file()
        ]
        yield Check(
            "The add-in can find Python and xlwings' DLLs",
            f"{lost[0]} is missing." if lost else None,
            f"{INSTALLER_AGAIN} If it goes again, antivirus is removing it. {_ASK_IT}",
        )
        yield _starts(self.machine, "The formula server loads")


class ExcelOnMac:
    name = "Excel for Mac"
    next_step = (
        "Start Excel. On the LBP tab, click Self-test, then New template. "
        "On a Mac the buttons work, and LBP_ formulas in cells do not."
    )

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.addin = machine.home / _MAC_START / "Excel" / FILE_NAME
        self.script, self.launcher = machine.home / _MAC_SCRIPT, machine.folder / "press"

    def found(self) -> bool:
        places = Path("/Applications"), self.machine.home / "Applications"
        return self.machine.system == MAC and any(
            (place / "Microsoft Excel.app").exists() for place in places
        )

    def _wanted(self) -> dict[Path, bytes]:
        start = shlex.join([str(self.machine.python), "-I", "-m", "lbp_xl.udfs.excel.ribbon"])
        log = shlex.quote(str(self.machine.folder / "last-start.txt"))
        return {
            self.addin: build_addin(),
            self.script: _APPLESCRIPT,
            self.launcher: f"#!/bin/sh\nexec {start} 2>{log}\n".encode(),
        }

    def install(self) -> None:
        checks.write_files(self._wanted())

    def uninstall(self) -> list[Path]:
        ours = [self.addin, self.script, self.launcher]
        return checks.remove_files(ours if self.machine.system == MAC else [])

    def check(self) -> Iterator[Check]:
        yield Check("Excel has the add-in and its scripts", checks.files_problem(self._wanted()))
        yield _starts(self.machine, "The buttons' Python loads")
        log = self.machine.folder / "last-start.txt"
        said = log.read_text(errors="replace").strip().splitlines() if log.is_file() else []
        yield Check(
            "The last button reached Excel",
            said[-1] if any(line.startswith("Traceback") for line in said) else None,
            "In System Settings > Privacy & Security > Automation, allow the control of Excel. "
            "Then click a button again.",
        )


def _dll(bits: int) -> str:
    return f"xlwings{bits}-{metadata.version('xlwings')}.dll"


def _starts(machine: Machine, link: str) -> Check:
    command = [str(machine.python), "-I", "-m", "lbp_xl.udfs.excel.server"]
    return Check(link, checks.run_problem(command), INSTALLER_AGAIN)


def ansi_path(path: Path) -> str:
    """xlwings' DLL takes a path in the system's code page. If it does not fit, its 8.3 form may."""
    if sys.platform != "win32" or _fits(str(path)):
        return str(path)
    import win32api

    short = str(win32api.GetShortPathName(str(path)))
    require(
        _fits(short),
        f"Excel cannot start {path}: the path has letters that are not in Windows' language for "
        "non-Unicode programs. Change that under Control Panel > Region > Administrative.",
    )
    return short


def _fits(text: str) -> bool:
    return text.encode("mbcs", "replace").decode("mbcs") == text
