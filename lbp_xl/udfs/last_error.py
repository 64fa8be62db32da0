"""last-error.txt, in lbp-xl's own folder. It needs only the standard library, so that it can tell
of a package that will not load."""

import os
import sys
import traceback
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

WINDOWS, MAC = "win32", "darwin"


def folder_on(system: str, home: Path, variables: Mapping[str, str]) -> Path:
    """lbp-xl's own. The installer and the add-in, which cannot import this, know it too."""
    if system == WINDOWS:
        return Path(variables.get("LOCALAPPDATA") or home / "AppData/Local") / "lbp-xl"
    if system == MAC:
        return home / "Library/Application Support/lbp-xl"
    return Path(variables.get("XDG_DATA_HOME") or home / ".local/share") / "lbp-xl"


def record(error: BaseException, folder: Path) -> Path:
    path = folder / "last-error.txt"
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        path.write_text("".join(traceback.format_exception(error)), encoding="utf-8")
    return path


def watch() -> None:
    """Record whatever ends this process. One that a spreadsheet starts has no console."""

    def hook(kind: type[BaseException], error: BaseException, where: object) -> None:
        record(error, folder_on(sys.platform, Path.home(), os.environ))
        sys.__excepthook__(kind, error, error.__traceback__)

    sys.excepthook = hook
