"""The LBP menu's entry in a profile's settings. LibreOffice must be closed while they change."""

import re
from itertools import groupby
from pathlib import Path
from xml.sax.saxutils import escape

from lbp_xl.errors import require
from lbp_xl.sources import files
from lbp_xl.udfs.button_list import SEND, START, SUPPORT, Button, buttons

SETTINGS = Path("user/registrymodifications.xcu")
SCRIPT = "lbp_xl_menu.py"
_MENUS = "/org.openoffice.Office.Addons/AddonUI/OfficeMenuBar"
# LibreOffice saves each item on a line of its own, with a menu's whole tree inside it.
_OURS = re.compile(
    rb'<item oor:path="%s(?:"><node oor:name="lbp-xl"|/[^"]*lbp-xl).*?</item>\s*' % _MENUS.encode(),
    re.DOTALL,
)
_END = b"</oor:items>"
_EMPTY = b'<oor:items xmlns:oor="http://openoffice.org/2001/registry">' + _END


def _items() -> list[Button]:
    return [button for button in buttons() if not button.excel_only]


def _function(button: Button) -> str:
    return "press_" + re.sub(r"\W", "_", button.tag)


def script() -> str:
    """LibreOffice passes a menu's script no argument, so each item has a function."""
    shared = Path(__file__).with_name("menu_script.py").read_text(encoding="utf-8")
    own = (f"\n\ndef {_function(each)}(*_):\n    press({each.tag!a})\n" for each in _items())
    return "".join([shared, *own, "\n\ng_exportedScripts = ()\n"])


def _node(name: str, title: str, url: str = "", inside: str = "") -> str:
    values = {"Context": "com.sun.star.sheet.SpreadsheetDocument", "Title": title, "URL": url}
    text = "".join(
        f'<prop oor:name="{key}" oor:op="fuse"><value>{escape(value)}</value></prop>'
        for key, value in values.items()
    )
    submenu = f'<node oor:name="Submenu">{inside}</node>' if inside else ""
    return f'<node oor:name="{name}" oor:op="replace">{text}{submenu}</node>'


def _url(button: Button) -> str:
    return f"vnd.sun.star.script:{SCRIPT}${_function(button)}?language=Python&location=user"


def _entry() -> bytes:
    """Items stand in the order of their names. Templates, and each kind's studies, are submenus."""
    nodes = []
    for group, run in groupby(enumerate(_items()), lambda each: each[1].group):
        items = {f"m{place:03}": button for place, button in run}
        inside = "".join(_node(name, each.label, _url(each)) for name, each in items.items())
        plain = group in (START, SEND, SUPPORT)
        nodes.append(inside if plain else _node(min(items), group, inside=inside))
    menu = _node("lbp-xl", "LBP", inside="".join(nodes))
    return f'<item oor:path="{_MENUS}">{menu}</item>\n'.encode()


def _settings(profile: Path) -> bytes:
    return files.read_bytes(profile / SETTINGS) if (profile / SETTINGS).is_file() else _EMPTY


def is_current(profile: Path) -> bool:
    """By its titles and scripts: LibreOffice saves it again in its own manner."""

    def values(entry: bytes) -> set[bytes]:
        return set(re.findall(rb"<value[^>/]*>([^<]+)</value>", entry.replace(b"&apos;", b"'")))

    return values(b"".join(_OURS.findall(_settings(profile)))) == values(_entry())


def _change(profile: Path, entry: bytes) -> None:
    require(
        not (profile / ".lock").exists(),
        "Close LibreOffice, which would undo the change to its menu, and try again. If it is "
        "closed already, start it and close it once.",
    )
    settings = _OURS.sub(b"", _settings(profile))
    require(_END in settings, f"{profile / SETTINGS} is damaged. Start LibreOffice once.")
    files.write_whole(profile / SETTINGS, settings.replace(_END, entry + _END))


def add(profile: Path) -> None:
    if not is_current(profile):
        _change(profile, _entry())


def remove(profile: Path) -> None:
    if _OURS.search(_settings(profile)):
        _change(profile, b"")
