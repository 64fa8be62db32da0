import gc
import os
import sys
from pathlib import Path

import numba
import pytest

from lbp_xl.compiled.second_core import compiling_too


def sign():
    Path(os.environ["SIGNATURE"]).write_text(str(os.getpid()))


@pytest.fixture
def signature(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", 2)
    monkeypatch.setenv("SIGNATURE", str(tmp_path / "signature"))
    return tmp_path / "signature"


def test_another_process_has_done_the_work_by_the_end(signature):
    with compiling_too(sign):
        assert not gc.isenabled()
    assert int(signature.read_text()) != os.getpid()
    assert gc.isenabled()


def test_it_is_not_misled_by_another_python_s_variables(signature, monkeypatch, tmp_path):
    monkeypatch.setenv("PYTHONHOME", str(tmp_path))  # LibreOffice sets its own
    with compiling_too(sign):
        pass
    assert signature.exists()


def test_a_failure_there_is_silent(signature, monkeypatch, capfd):
    monkeypatch.delenv("SIGNATURE")
    with compiling_too(sign):
        pass
    assert not signature.exists()
    assert capfd.readouterr() == ("", "")


@pytest.mark.usefixtures("signature")
def test_a_failure_here_reaches_the_caller():
    with pytest.raises(KeyboardInterrupt), compiling_too(sign):
        raise KeyboardInterrupt
    assert gc.isenabled()


@pytest.mark.parametrize(
    ("where", "name", "value"),
    [
        (numba.config, "NUMBA_NUM_THREADS", 1),
        (sys, "executable", None),
        (sys, "executable", "soffice.bin"),
    ],
)
def test_nothing_starts_on_one_thread_or_inside_another_program(
    signature, monkeypatch, where, name, value
):
    started = []
    monkeypatch.setattr("subprocess.Popen", lambda *command, **_: started.append(command))
    monkeypatch.setattr(where, name, value)
    with compiling_too(sign):
        pass
    assert not started
