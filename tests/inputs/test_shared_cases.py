"""The small inputs that are kept with the real data, each with its right outcome."""

from importlib import import_module


def test_every_reading_is_right(data, monkeypatch):
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    monkeypatch.syspath_prepend(data.parent / "cases")
    cases = [case for kind in import_module("readings").KINDS.values() for case in kind]
    assert cases
    assert {case.label: fault for case in cases if (fault := case.fault())} == {}


def test_every_small_plan_is_computed_rightly(data, monkeypatch):
    """The last is that LBP_BUYOUT and a forecast give one event one chance."""
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    monkeypatch.syspath_prepend(data.parent / "cases")
    cases = [case for kind in import_module("methods").KINDS.values() for case in kind]
    assert cases
    assert {case.label: fault for case in cases if (fault := case.fault())} == {}
