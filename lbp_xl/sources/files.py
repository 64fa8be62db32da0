"""Opening and saving files without harm."""

import io
import math
import os
import re
import secrets
import zipfile
from pathlib import Path

from lbp_xl.errors import InputError, require
from lbp_xl.limits import MAX_FILE_BYTES, MAX_UNPACKED_BYTES

_OLE_SIGNATURE = bytes.fromhex("D0CF11E0A1B11AE1")
_STRICT = b"http://purl.oclc.org/ooxml/"
_STRICT_NAME = re.compile(re.escape(_STRICT) + rb"(spreadsheetml|officeDocument|drawingml)/")
_USUAL_NAME = rb"http://schemas.openxmlformats.org/\1/2006/"


def read_bytes(path: Path) -> bytes:
    limit = f"the limit is {MAX_FILE_BYTES / 1e6:.0f} MB."
    try:
        size = path.stat().st_size
        require(size <= MAX_FILE_BYTES, f"{path.name} is {math.ceil(size / 1e6):,} MB; {limit}")
        with path.open("rb") as file:
            content = file.read(size or MAX_FILE_BYTES + 1)  # a pipe states no size
    except OSError as error:
        locked = isinstance(error, PermissionError) and not path.is_dir()
        hint = " It may be locked: close it wherever it is open, or use a copy." if locked else ""
        raise InputError(f"Cannot read {path}: {error.strerror}.{hint}") from error
    require(len(content) <= MAX_FILE_BYTES, f"{path.name} is too long; {limit}")
    return content


def is_workbook(name: str, content: bytes) -> bool:
    """By what it holds; or by its name, so that a damaged workbook is not tried as text."""
    named = name.lower().endswith((".xlsx", ".xlsm", ".xlsb", ".ods"))
    return named or content.startswith((b"PK\x03\x04", _OLE_SIGNATURE))


def require_workbook(name: str, content: bytes) -> None:
    """Refuse, in plain words, what is not an .xlsx or .xlsm of a safe size."""
    if content.startswith(_OLE_SIGNATURE):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise InputError(
                f"{name} is encrypted. Save a copy with no password or protection label."
            )
        raise InputError(f"{name} is in the old .xls format. Save it as .xlsx.")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            # zipfile unpacks no more than a member's stated size, so a false one gains nothing.
            sizes = {member.filename: member.file_size for member in archive.infolist()}
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise InputError(f"{name} is not an .xlsx or .xlsm workbook, or is cut short.") from error
    for member, format in (("xl/workbook.bin", ".xlsb"), ("content.xml", ".ods")):
        require(member not in sizes, f"{name} is in the {format} format. Save it as .xlsx.")
    unpacked = sum(sizes.values())
    require(
        unpacked <= MAX_UNPACKED_BYTES,
        f"{name} unpacks to {math.ceil(unpacked / 1e8) / 10:,} GB; "
        f"the limit is {MAX_UNPACKED_BYTES / 1e9:g} GB.",
    )


def as_transitional(content: bytes) -> bytes:
    """A workbook saved as Strict Open XML, under the usual format's names for the same parts."""
    with zipfile.ZipFile(io.BytesIO(content)) as strict:
        if "_rels/.rels" not in strict.namelist() or _STRICT not in strict.read("_rels/.rels"):
            return content
        with zipfile.ZipFile(usual := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, True, 1) as archive:
            for name in dict.fromkeys(strict.namelist()):
                archive.writestr(name, _STRICT_NAME.sub(_USUAL_NAME, strict.read(name)))
    return usual.getvalue()


def require_writable(path: Path) -> None:
    """Checked before long work, so that its results are not lost at the end."""
    require(not path.is_dir(), f"{path} is a folder; expected the name of a file to write.")
    require(path.parent.is_dir(), f"Cannot write {path}: there is no folder {path.parent}.")
    require(os.access(path.parent, os.W_OK), f"Cannot write {path}: its folder is read-only.")


def write_whole(path: Path, content: bytes) -> None:
    """Replace a file in one step: whatever happens, it is either as it was or complete."""
    draft = path.with_name(f".lbp-{secrets.token_hex(6)}.part")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        hint = " If it is open in a spreadsheet, close it." if path.exists() else ""
        raise InputError(f"Cannot write {path}: {error.strerror}.{hint}") from error
    finally:
        draft.unlink(missing_ok=True)
