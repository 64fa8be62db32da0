"""Settings of Office and Defender that stop the add-in, as the registry has them."""

import re
from collections.abc import Iterator
from pathlib import Path, PureWindowsPath

from lbp_xl.udfs.setup.machine import Machine

# The first that has a value decides: cloud policy, Group Policy, then the user's own choice.
_OFFICE = (
    r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Cloud\Office\16.0",
    r"HKEY_LOCAL_MACHINE\Software\Policies\Microsoft\Office\16.0",
    r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Office\16.0",
    r"HKEY_CURRENT_USER\Software\Microsoft\Office\16.0",
    r"HKEY_LOCAL_MACHINE\Software\Microsoft\Office\16.0",
)
_POLICIES, _MOST_LOCATIONS = _OFFICE[:3], 20
_EXCEL, _COMMON = r"Excel\Security", r"Common\Security"
_DEFENDER = (
    r"HKEY_LOCAL_MACHINE\SOFTWARE\{}Microsoft\Windows Defender"
    r"\Windows Defender Exploit Guard\ASR\Rules"
)
_INTUNE = r"HKEY_LOCAL_MACHINE\SOFTWARE\Policies\Microsoft\Windows Defender\Policy Manager"
_APP_CONTROL = r"HKEY_LOCAL_MACHINE\SYSTEM\CurrentControlSet\Control\CI\Policy"  # 2 only watches
_BLOCKING = ("1", "6")  # 6 is Defender's "warn", which blocks until the user lifts it
_RULES = {
    "d4f940ab-401b-4efc-aadc-ad5f3c50688a": "Defender is set to block Office from starting "
    "programs, so Excel cannot start Python.",
    "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b": "Defender is set to block Office macros that call "
    "Windows functions, as the add-in does.",
}


def obstacles(machine: Machine, folder: Path, signed: bool) -> Iterator[str]:
    """In words, for an add-in in that folder."""

    def office(key: str, name: str) -> str:
        return _first([machine.registry(rf"{level}\{key}", name) for level in _OFFICE])

    if office("Common", "VbaOff") == "1":
        yield "VBA is turned off for Office (VbaOff)."
    if office(_EXCEL, "DisableAllAddins") == "1":
        yield "Excel is set to disable all add-ins (DisableAllAddins)."
    if office(_EXCEL, "RequireAddinSig") == "1" and not signed:
        yield "Excel is set to load only signed add-ins (RequireAddinSig)."
    untrusted = office(rf"{_EXCEL}\Trusted Locations", "AllLocationsDisabled") == "1"
    if untrusted and not signed:
        yield "Trusted locations are off (AllLocationsDisabled), so its macros may not run."
    if untrusted or not _trusted_by_policy(machine, folder):
        if office(rf"{_COMMON}\Trusted Locations", "Allow User Locations") == "0" and not signed:
            yield "Only locations set by policy are trusted (Allow User Locations): not XLSTART."
        warnings = office(_EXCEL, "VBAWarnings")
        if warnings == "4" or (warnings == "3" and not signed):
            which = "macros" if warnings == "4" else "macros that are not signed"
            yield f"Excel is set to disable {which} (VBAWarnings), so the add-in's may not run."
    if str(machine.registry(_APP_CONTROL, "VerifiedAndReputablePolicyState")) == "1":
        yield "Smart App Control is on, and blocks unsigned files such as SciPy's."
    intune = str(machine.registry(_INTUNE, "ASRRules")).lower()  # one text: id=1|id=2
    for rule, meaning in _RULES.items():
        policy, own = (machine.registry(_DEFENDER.format(at), rule) for at in ("Policies\\", ""))
        if _first([policy, *re.findall(rf"{rule}=(\d+)", intune), own]) in _BLOCKING:
            yield meaning


def _first(values: list[object]) -> str:
    return next((str(value) for value in values if value is not None), "")


def _trusted_by_policy(machine: Machine, folder: Path) -> bool:
    variables = {name.upper(): value for name, value in machine.variables.items()}
    own = PureWindowsPath(folder)
    for key in (
        rf"{level}\{security}\Trusted Locations{every}\Location{number}"
        for level in _POLICIES
        for security, every in ((_EXCEL, ""), (_COMMON, r"\All Applications"))
        for number in range(1, _MOST_LOCATIONS + 1)
    ):
        if written := machine.registry(key, "Path"):
            path = re.sub(r"%(\w+)%", lambda v: variables.get(v[1].upper(), v[0]), str(written))
            below = machine.registry(key, "AllowSubfolders") == 1
            if PureWindowsPath(path) in (own, *(own.parents if below else ())):
                return True
    return False
