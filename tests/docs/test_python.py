"""The guide to the Python names: its examples run, and it covers what `lbp_xl` offers."""

import doctest
import inspect
import re
import subprocess
import sys
from operator import attrgetter

import pytest

import lbp_xl


@pytest.fixture(scope="module")
def guide(root):
    return root / "docs" / "how-to" / "python.md"


def test_its_examples_run(guide):
    failed, tried = doctest.testfile(str(guide), module_relative=False, encoding="utf-8")
    assert (failed, tried > 8) == (0, True)


def test_every_name_is_described_with_its_own_parameters(guide):
    described = set()
    for names, words in re.findall(r"^\| (`.*?) \| (.*) \|$", guide.read_text("utf-8"), re.M):
        said = set(re.findall(r"`(\w+)`", words)) - set(lbp_xl.__all__)
        for name in re.findall(r"`(.+?)`", names):
            parameters = inspect.signature(attrgetter(name)(lbp_xl)).parameters
            needed = {n for n, p in parameters.items() if p.default is p.empty}
            assert needed <= said <= set(parameters), name
            described.add(name.partition(".")[0])
    others = {"InputError", "NoAnswer", "__version__", "call", "frame"}
    assert described == set(lbp_xl.__all__) - others


def test_importing_the_package_does_not_import_the_engine():
    code = "import sys, lbp_xl; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
