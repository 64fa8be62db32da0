"""Install, doctor and uninstall, each under a scratch home folder."""

import os
import re
import runpy
import subprocess
import sys
import sysconfig
import zipfile
from dataclasses import replace
from importlib import metadata
from pathlib import Path, PureWindowsPath

import pytest

from lbp_xl import InputError
from lbp_xl.udfs.excel import vba_source
from lbp_xl.udfs.excel.addin import build_addin
from lbp_xl.udfs.libreoffice import headless, menu_bar, profile
from lbp_xl.udfs.setup import checks, engine, excel, hosts
from lbp_xl.udfs.setup.machine import MAC, WINDOWS, Machine
from tools import offline

ROOT = Path(__file__).parents[2]
MY_MENU = (
    b'<oor:items>\n<item oor:path="/org.openoffice.Office.Addons/AddonUI/OfficeMenuBar">'
    b'<node oor:name="mine"/></item>\n</oor:items>'
)
MY_MACRO = (
    b'<script:module xmlns:script="http://openoffice.org/2000/script" script:name="Module1"/>'
)


@pytest.fixture
def home(tmp_path):
    (tmp_path / "Zoë d'Arc").mkdir()
    return tmp_path / "Zoë d'Arc"


def tree(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def download(folder):
    """The install folder with a wheel in it that only points at this checkout and its packages."""
    folder.mkdir()
    for script in (ROOT / "install").glob("*.*"):
        (folder / script.name).write_bytes(script.read_bytes())
    about = {
        "METADATA": "Metadata-Version: 2.1\nName: lbp-xl\nVersion: 0\n",
        "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        "RECORD": "",
    }
    with zipfile.ZipFile(folder / "lbp_xl-0-py3-none-any.whl", "w") as wheel:
        wheel.writestr("lbp.pth", f"{ROOT}\n{sysconfig.get_path('purelib')}\n")
        for name, text in about.items():
            wheel.writestr(f"lbp_xl-0.dist-info/{name}", text)
    return folder


def test_the_script_installs_checks_and_removes_for_real(libreoffice, need, home):
    need(sys.platform == "linux", "The scratch home folder is laid out as on Linux.")
    folder = download(home / "Téléchargé ici")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    variables = {"HOME": str(home), "PATH": path, "LANG": "C.UTF-8", "PIP_NO_INDEX": "1"}

    def run(*words):
        done = subprocess.run(words, env=variables, cwd=home, capture_output=True, text=True)
        return done.returncode, done.stdout + done.stderr

    status, said = run("sh", folder / "install.sh", "--no-compile")
    assert status == 0, said
    assert "WARNING LibreOffice can be started from here" in said  # another environment is first
    assert "ok      A cell in LibreOffice gets its answer" in said
    assert "ok      A new Python finds the engine compiled" in said

    variables["PATH"] = f"{home / '.local/share/lbp-xl/env/bin'}{os.pathsep}{path}"
    status, said = run(home / ".local/bin/lbp-xl", "doctor")
    assert (status, "WARNING" in said) == (0, False), said
    variables["PATH"] = path

    office = home / ".config/libreoffice/4"
    (office / profile.BRIDGE).unlink()
    status, said = run(home / ".local/bin/lbp-xl", "doctor")
    assert status == 1
    assert re.search(r"BROKEN  LibreOffice has.*\n.*is missing\.\n.*run lbp-xl install", said)

    assert run("sh", folder / "uninstall.sh")[0] == 0
    left = [path for path in tree(home) if not path.is_relative_to(folder)]
    assert [path for path in left if "lbp" in path.name.lower()] == []
    assert not (home / ".local/share/lbp-xl").exists()
    assert b"Module1" in (office / profile.INDEX).read_bytes()
    assert not profile.listed(office)
    assert b"lbp" not in (office / menu_bar.SETTINGS).read_bytes()


def test_with_no_python_the_script_asks_for_one(home):
    (home / "dirname").symlink_to("/usr/bin/dirname")
    words = ["/bin/sh", ROOT / "install/install.sh"]
    done = subprocess.run(words, env={"PATH": str(home)}, capture_output=True, text=True)
    assert done.returncode == 1
    assert "python.org" in done.stderr


def test_the_windows_installer_has_windows_line_ends_and_every_label():
    for script in (ROOT / "install").glob("*.cmd"):
        text = script.read_bytes().decode("ascii")
        assert text.count("\n") == text.count("\r\n")
        assert set(re.findall(r"(?:goto |call :)(\w+)", text)) <= set(
            re.findall(r"(?m)^:(\w+)", text)
        )


@pytest.mark.parametrize("system", [WINDOWS, MAC, "linux"])
def test_the_installer_and_the_product_agree_on_the_folder(system, home, monkeypatch):
    own_folder = runpy.run_path(ROOT / "install/bootstrap.py")["own_folder"]
    monkeypatch.setenv("HOME", str(home))
    monkeypatch.setenv("LOCALAPPDATA", str(home / "Local"))
    monkeypatch.setattr(sys, "platform", system)
    assert own_folder() == Machine(system, home, os.environ, Path()).folder


def test_doctor_notices_a_wrong_engine_and_one_that_compiles_each_time(home, monkeypatch):
    import numba

    monkeypatch.setattr(engine, "answer", lambda *call: numba.njit(lambda: 0.51)())
    problem = next(engine.check(Machine("linux", home, {}, Path(sys.executable)))).problem
    assert "came out as 0.51" in problem
    with pytest.raises(SystemExit, match="compiled the engine again"):
        engine.main()


@pytest.fixture
def quick(monkeypatch):
    monkeypatch.setattr(hosts, "warm", lambda progress: None)
    monkeypatch.setattr(engine, "check", lambda machine: ())


def broken(machine):
    return {check.link: check.problem for check in hosts.doctor(machine) if check.problem}


@pytest.mark.parametrize(
    "index",
    [
        b'<library:library library:name="Standard">\r\n'
        b' <library:element library:name="Module1"/>\r\n</library:library>',
        b'<library:library library:name="Standard"/>\n',
    ],
)
def test_the_users_own_macros_are_left_as_they_were(index, home, quick):
    machine = Machine("linux", home, {}, Path(sys.executable), libreoffice=Path("soffice"))
    library = home / ".config/libreoffice/4" / profile.INDEX.parent
    library.mkdir(parents=True)
    (library / "script.xlb").write_bytes(index)
    (library / "Module1.xba").write_bytes(MY_MACRO)
    settings = library.parents[2] / menu_bar.SETTINGS
    settings.write_bytes(MY_MENU)
    hosts.install(machine)
    once = tree(home)
    hosts.install(machine)
    assert tree(home) == once
    assert once[library / "script.xlb"].count(b'"LBP_XL"/>\n</library:library>') == 1
    hosts.uninstall(machine)
    opened = index.replace(b'"Standard"/>\n', b'"Standard">\n</library:library>')
    mine = {library / "Module1.xba": MY_MACRO, settings: MY_MENU}
    assert tree(home) == {library / "script.xlb": opened, **mine}


def test_the_menu_is_not_changed_under_an_open_libreoffice(tmp_path):
    (tmp_path / "user").mkdir()
    menu_bar.add(tmp_path)
    (tmp_path / ".lock").touch()
    menu_bar.add(tmp_path)  # nothing to change
    with pytest.raises(InputError, match="Close LibreOffice"):
        menu_bar.remove(tmp_path)


def test_libreoffice_reads_the_menu_and_saves_it_so_that_it_is_still_known(libreoffice, tmp_path):
    (tmp_path / "user").mkdir()
    menu_bar.add(tmp_path)
    written = (tmp_path / menu_bar.SETTINGS).read_bytes()
    headless.start(tmp_path, "--terminate_after_init")
    saved = (tmp_path / menu_bar.SETTINGS).read_bytes()
    assert (saved != written, menu_bar.is_current(tmp_path)) == (True, True)
    functions = re.findall(r"\.py\$(\w+)", saved.decode())
    assert sorted(functions) == sorted(re.findall(r"def (press_\w+)", menu_bar.script()))
    menu_bar.remove(tmp_path)
    assert b"lbp" not in (tmp_path / menu_bar.SETTINGS).read_bytes()


def test_the_installer_finds_a_package_with_a_lost_or_changed_file(tmp_path):
    bootstrap = runpy.run_path(ROOT / "install/bootstrap.py")
    installed = metadata.distribution("et-xmlfile")
    for file in installed.files:
        if file.hash or file.name == "RECORD":
            (tmp_path / file).parent.mkdir(exist_ok=True, parents=True)
            (tmp_path / file).write_bytes(file.read_binary())
    (copy,) = metadata.distributions(path=[str(tmp_path)])
    assert bootstrap["intact"](copy)
    (tmp_path / "et_xmlfile/xmlfile.py").write_text("")
    assert not bootstrap["intact"](copy)
    (tmp_path / "et_xmlfile/xmlfile.py").unlink()
    assert not bootstrap["intact"](copy)


def test_an_offline_folder_takes_the_other_systems_packages():
    lock = (ROOT / "install/constraints.txt").read_text().splitlines()
    there = {system: offline.applying(lock, system, "3.13") for system in offline.SYSTEMS}
    assert [system for system in there if "pywin32" in there[system]] == ["windows"]
    assert [system for system in there if "appscript" in there[system]] == ["mac"]


def test_with_no_spreadsheet_program_install_says_so(home, quick):
    machine = Machine("linux", home, {}, Path(sys.executable))
    with pytest.raises(InputError, match="neither Excel nor LibreOffice"):
        hosts.install(machine)
    assert list(broken(machine)) == ["A spreadsheet program is installed"]
    assert hosts.uninstall(machine) == []


@pytest.fixture
def windows(home, quick, monkeypatch):
    environment = home / "AppData/Local/lbp-xl/env"
    (environment / "Scripts").mkdir(parents=True)
    dlls = [f"xlwings{bits}-{metadata.version('xlwings')}.dll" for bits in (32, 64)]
    for name in ("Scripts/pythonw.exe", *dlls):
        (environment / name).touch()
    monkeypatch.setattr(checks, "run_problem", lambda command: None)
    registry = {(r"HKEY_CLASSES_ROOT\Excel.Application\CurVer", ""): "Excel.Application.16"}
    python = environment / "Scripts/python.exe"
    return Machine(WINDOWS, home, {}, python, registry=lambda *key: registry.get(key)), registry


def test_windows(windows, home):
    machine, _ = windows
    before = tree(home)
    assert list(broken(machine)) == ["Excel has the add-in"]
    hosts.install(machine)
    addin = home / "AppData/Roaming/Microsoft/Excel/XLSTART/lbp.xlam"
    command = home / "AppData/Local/Microsoft/WindowsApps/lbp-xl.cmd"
    assert tree(home).keys() - before.keys() == {addin, command}
    assert addin.read_bytes() == build_addin(PureWindowsPath(machine.python.with_stem("pythonw")))
    assert broken(machine) == {}
    written = addin.stat().st_ino
    hosts.install(machine)
    assert addin.stat().st_ino == written  # Excel may have it open
    assert "another Python" in str(broken(replace(machine, python=machine.python.parent / "a/b")))
    hosts.uninstall(machine)
    assert tree(home) == before


def test_doctor_on_windows_names_a_lost_dll_and_a_blocking_policy(windows, home):
    machine, registry = windows
    hosts.install(machine)
    next(home.rglob("xlwings64*.dll")).unlink()
    rules = r"HKEY_LOCAL_MACHINE\SOFTWARE\Policies\Microsoft\Windows Defender"
    rules += r"\Windows Defender Exploit Guard\ASR\Rules"
    registry[rules, "d4f940ab-401b-4efc-aadc-ad5f3c50688a"] = "1"
    policy, dll = broken(machine).values()
    assert "block Office from starting programs" in policy
    assert "xlwings64" in dll


@pytest.mark.parametrize(("mode", "blocks"), [(0, False), (1, True), (2, False), (6, True)])
def test_doctor_reads_the_defender_rules_that_intune_sets(windows, mode, blocks):
    machine, registry = windows
    key = r"HKEY_LOCAL_MACHINE\SOFTWARE\Policies\Microsoft\Windows Defender\Policy Manager"
    registry[key, "ASRRules"] = (
        f"9e6c4e1f-7d60-472f-ba1a-a39ef669e4b2=1|D4F940AB-401B-4EFC-AADC-AD5F3C50688A={mode}"
    )
    assert ("Excel and Defender allow it" in broken(machine)) is blocks


POLICY = r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Office\16.0"


@pytest.mark.parametrize(
    ("key", "name", "harmless", "blocking", "lifted_by_trust"),
    [
        (rf"{POLICY}\Common\Security\Trusted Locations", "Allow User Locations", 1, 0, True),
        (rf"{POLICY}\Excel\Security", "VBAWarnings", 2, 3, True),
        (rf"{POLICY}\Excel\Security".replace("ft\\", "ft\\Cloud\\"), "VBAWarnings", 1, 4, True),
        (rf"{POLICY}\Common", "VbaOff", 0, 1, False),
        (rf"{POLICY}\Common".replace("CURRENT_USER", "LOCAL_MACHINE"), "VbaOff", 0, 1, False),
    ],
)
def test_doctor_names_each_office_policy(windows, key, name, harmless, blocking, lifted_by_trust):
    machine, registry = windows
    machine = replace(machine, variables={"APPDATA": str(machine.settings)})
    hosts.install(machine)
    registry[key, name] = harmless
    assert broken(machine) == {}
    registry[key, name] = blocking
    assert name in broken(machine)["Excel and Defender allow it"]
    location = rf"{POLICY}\Excel\Security\Trusted Locations\Location7"
    registry[location, "Path"] = "%AppData%\\Microsoft\\Excel\\XLSTART\\"
    assert (broken(machine) == {}) is lifted_by_trust


def test_the_store_edition_draws_a_warning_and_no_failure(windows, home):
    machine, registry = windows
    registry.clear()
    (home / "AppData/Local/Packages/Microsoft.Office.Desktop_8wekyb3d8bbwe").mkdir(parents=True)
    assert "Warning: Excel from the Microsoft Store" in hosts.install(machine)[-1]
    assert [check.certain for check in hosts.doctor(machine) if check.problem] == [False]


def test_an_add_in_that_it_has_signed_is_kept_while_it_is_current(windows, home, monkeypatch):
    machine, registry = windows
    hosts.install(machine)
    addin = next(home.rglob("lbp.xlam"))
    registry[
        r"HKEY_CURRENT_USER\Software\Microsoft\Office\16.0\Excel\Security", "RequireAddinSig"
    ] = 1
    assert "only signed" in str(broken(machine))
    addin.write_bytes(build_addin())
    with zipfile.ZipFile(addin, "a") as package:
        package.writestr("xl/vbaProjectSignature.bin", "")
    signed = addin.read_bytes()
    hosts.install(machine)
    assert (addin.read_bytes(), broken(machine)) == (signed, {})
    monkeypatch.setattr(excel, "modules", lambda: {"": "Public Function LBP_NEWER()"})
    assert "Excel has the add-in" in broken(machine)


def test_the_add_in_for_any_user_looks_in_the_standard_place(windows):
    python = windows[0].python.with_stem("pythonw").relative_to(windows[0].folder.parent)
    wanted = f'Environ("LOCALAPPDATA") & "\\{PureWindowsPath(python)}"'
    assert wanted in vba_source.modules()["LbpTransport"]


def test_mac(home, quick):
    (home / "Applications/Microsoft Excel.app").mkdir(parents=True)
    python = home / "my python"
    python.write_text('#!/bin/sh\nprintf "%s|" "$@"\n')
    python.chmod(0o755)
    machine, before = Machine(MAC, home, {}, python), tree(home)
    assert "do not" in hosts.install(machine)[0]
    assert broken(machine) == {}
    # The AppleScript's shell command, kept in the foreground.
    script = next(home.rglob("lbp-xl.applescript")).read_text()
    shell = re.search(r'do shell script "(.*) >/dev/null', script)[1].replace('\\"', '"')
    done = subprocess.run(["sh", "-c", shell], env={"HOME": str(home)}, capture_output=True)
    assert done.stdout == b"-I|-m|lbp_xl.udfs.excel.ribbon|"
    (machine.folder / "last-start.txt").write_text("Traceback\nCommandError: -1743")
    assert broken(machine) == {"The last button reached Excel": "CommandError: -1743"}
    hosts.uninstall(machine)
    assert tree(home) == before


def test_someone_elses_command_is_neither_replaced_nor_removed(home, quick):
    (home / "Applications/Microsoft Excel.app").mkdir(parents=True)
    (home / ".local/bin").mkdir(parents=True)
    (home / ".local/bin/lbp-xl").write_text("mine")
    machine = Machine(MAC, home, {}, home / "Library/Application Support/lbp-xl/env/bin/python")
    hosts.install(machine)
    hosts.uninstall(machine)
    assert tree(home) == {home / ".local/bin/lbp-xl": b"mine"}


def test_doctor_knows_smart_app_control(windows):
    machine, registry = windows
    hosts.install(machine)
    state = r"HKEY_LOCAL_MACHINE\SYSTEM\CurrentControlSet\Control\CI\Policy"
    registry[state, "VerifiedAndReputablePolicyState"] = 2
    assert broken(machine) == {}
    registry[state, "VerifiedAndReputablePolicyState"] = 1
    assert "Smart App Control" in broken(machine)["Excel and Defender allow it"]


@pytest.mark.parametrize(
    ("version", "system", "machine", "accepted"),
    [
        ((3, 14), "win-amd64", "ARM64", True),
        ((3, 15), "win-amd64", "AMD64", False),
        ((3, 10), "win-amd64", "AMD64", False),
        ((3, 13), "win-arm64", "ARM64", False),
        ((3, 13), "macosx-10.13-universal2", "arm64", True),
        ((3, 13), "macosx-10.13-universal2", "x86_64", False),
    ],
)
def test_the_installer_accepts_only_what_the_lock_has_wheels_for(
    monkeypatch, version, system, machine, accepted
):
    suitable = runpy.run_path(ROOT / "install/bootstrap.py")["suitable"]
    with monkeypatch.context() as patch:
        patch.setattr("sysconfig.get_platform", lambda: system)
        patch.setattr("platform.machine", lambda: machine)
        patch.setattr("sys.version_info", version)
        patch.setattr("sys.platform", "darwin" if "mac" in system else "win32")
        found = suitable()
    assert found is accepted
