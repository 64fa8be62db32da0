"""The computer that is being set up. All that differs between systems is asked of it."""

import os
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from lbp_xl.udfs.last_error import MAC as MAC
from lbp_xl.udfs.last_error import WINDOWS as WINDOWS
from lbp_xl.udfs.last_error import folder_on
from lbp_xl.udfs.libreoffice.headless import find_program


def read_registry(key: str, name: str) -> object:
    """None if there is no such value. The key starts with its hive, such as HKEY_CURRENT_USER."""
    if sys.platform != "win32":
        return None
    import winreg

    hive, _, path = key.partition("\\")
    try:
        with winreg.OpenKey(getattr(winreg, hive), path) as opened:
            return winreg.QueryValueEx(opened, name)[0]
    except OSError:
        return None


@dataclass(frozen=True)
class Machine:
    system: str
    home: Path
    variables: Mapping[str, str]
    python: Path
    libreoffice: Path | None = None
    registry: Callable[[str, str], object] = read_registry

    @classmethod
    def this(cls) -> "Machine":
        return cls(sys.platform, Path.home(), os.environ, Path(sys.executable), find_program())

    def place(self, variable: str, usual: str) -> Path:
        return Path(self.variables.get(variable) or self.home / usual)

    @property
    def folder(self) -> Path:
        """lbp-xl's own."""
        return folder_on(self.system, self.home, self.variables)

    @property
    def settings(self) -> Path:
        """Where programs keep the user's settings."""
        if self.system == WINDOWS:
            return self.place("APPDATA", "AppData/Roaming")
        if self.system == MAC:
            return self.home / "Library/Application Support"
        return self.place("XDG_CONFIG_HOME", ".config")
