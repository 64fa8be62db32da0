"""The small inputs that are kept with the real data, each with its right outcome."""

from importlib import import_module


def test_every_reading_is_right(data, monkeypatch):
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    monkeypatch.syspath_prepend(data.parent / "cases")
    cases = [case for kind in import_module("readings").KINDS.values() for case in kind]
    assert cases
    assert {case.label: fault for case in cases if (fault := case.fault())} == {}
