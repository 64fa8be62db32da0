"""What lbp-xl keeps in a LibreOffice profile: one Basic module and two scripts."""

import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import ParseError, fromstring
from xml.sax.saxutils import escape

import lbp_xl
from lbp_xl.errors import require
from lbp_xl.formulas.catalogue import FORMULAS
from lbp_xl.sources import files
from lbp_xl.udfs import HOSTED
from lbp_xl.udfs.libreoffice import menu_bar

_HERE = Path(__file__).parent
# Calc finds functions by their plain names in the library Standard alone.
MODULE = Path("user/basic/Standard/LBP_XL.xba")
INDEX = Path("user/basic/Standard/script.xlb")
SCRIPTS = Path("user/Scripts/python")
BRIDGE = SCRIPTS / "lbp_xl_bridge.py"
MENU = SCRIPTS / menu_bar.SCRIPT
_LISTING = f' <library:element library:name="{MODULE.stem}"/>\n'.encode()
_LISTED = re.compile(rb' *<library:element library:name="%s"\s*/>\r?\n?' % MODULE.stem.encode())
_INDEX_END = b"</library:library>"
_START = (
    "import sys; sys.argv[1] in sys.path or sys.path.insert(0, sys.argv[1]); "
    "from lbp_xl.udfs.last_error import watch; watch(); from {} import main; main()"
)


def command(python: Path, module: str = "lbp_xl.udfs.libreoffice.worker") -> list[str]:
    """Runs `main` of this very copy of lbp_xl.

    -I keeps the current folder, where a client's files may be, off Python's path.
    """
    home = Path(lbp_xl.__file__).parent.parent
    return [str(python), "-I", "-c", _START.format(module), str(home)]


def contents(python: Path) -> dict[Path, bytes]:
    """Our files, by their place in a profile."""
    script = (_HERE / "bridge.py").read_text(encoding="utf-8")
    for words in (command(python), command(python, "lbp_xl.udfs.libreoffice.menu")):
        script = script.replace("list[str] = []", f"list[str] = {words!a}", 1)
    module = (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<script:module xmlns:script="http://openoffice.org/2000/script" '
        f'script:name="{MODULE.stem}" script:language="StarBasic">{escape(basic())}</script:module>'
    )
    return {BRIDGE: script.encode(), MENU: menu_bar.script().encode(), MODULE: module.encode()}


def basic() -> str:
    shared = (HOSTED / "libreoffice/LBP_XL.bas").read_text(encoding="utf-8")
    return "\n".join([shared, *_wrappers()])


def _wrappers() -> Iterator[str]:
    # Calc checks no count of arguments, and would drop one too many. The engine refuses it.
    for formula in FORMULAS.values():
        slots = [f"v{number}" for number in range(1, len(formula.arguments) + 2)]
        yield f"' {formula.signature}"
        yield f"Function {formula.name}({', '.join(f'Optional {slot}' for slot in slots)})"
        yield f"    Dim aGiven({len(slots) - 1})"
        for index, slot in enumerate(slots):
            yield f"    If Not IsMissing({slot}) Then LbpKeep aGiven, {index}, {slot}"
        yield f'    {formula.name} = LbpCall("{formula.name}", aGiven)'
        yield "End Function\n"


def listed(profile: Path) -> bool:
    return (profile / INDEX).is_file() and bool(_LISTED.search(files.read_bytes(profile / INDEX)))


def has_module(profile: Path) -> bool:
    """Listed, and with this version's text. LibreOffice may have saved it in its own manner."""
    try:
        text = fromstring((profile / MODULE).read_bytes()).text or ""
    except (OSError, ParseError):
        return False
    return listed(profile) and text.split() == basic().split()


def add(profile: Path, ours: dict[Path, bytes]) -> None:
    """The library's index gains one line. The rest of it, and every other module, stay."""
    index = files.read_bytes(profile / INDEX)
    require(
        _INDEX_END in index or index.rstrip().endswith(b"/>"),
        f"{profile / INDEX} is damaged. Open Tools > Macros in LibreOffice to have it mended.",
    )
    for place, content in ours.items():
        (profile / place).parent.mkdir(parents=True, exist_ok=True)
        files.write_whole(profile / place, content)
    if _LISTED.search(index):
        return
    if _INDEX_END not in index:  # a library with no module is one closed tag
        index = index.rstrip().removesuffix(b"/>") + b">\n" + _INDEX_END
    files.write_whole(profile / INDEX, index.replace(_INDEX_END, _LISTING + _INDEX_END))


def remove(profile: Path) -> list[Path]:
    if listed(profile):
        files.write_whole(profile / INDEX, _LISTED.sub(b"", files.read_bytes(profile / INDEX)))
    found = [profile / place for place in (MODULE, BRIDGE, MENU) if (profile / place).exists()]
    for path in found:
        path.unlink()
    return found
