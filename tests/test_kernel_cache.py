"""An upgrade must never run old machine code."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import lbp_xl
from lbp_xl.compiled.kernel_cache import _OUTSIDE_THE_ENGINE
from tests.solvency.base_case import CELLS

HELPER = "from lbp_xl.compiled.numerics import inlined\n@inlined\ndef rate(): return {}\n"
CALLER = """from lbp_xl.compiled.numerics import kernel
from lbp_xl.helper import rate
@kernel
def grown(amount): return amount * (1 + rate())
"""
ASK = "from lbp_xl.inner.caller import grown; print(grown(100.0), len(grown.stats.cache_hits))"


@pytest.mark.parametrize("elsewhere", [False, True])
def test_a_changed_helper_is_compiled_afresh_and_the_old_code_is_removed(tmp_path, elsewhere):
    package = tmp_path / "lbp_xl"
    (package / "inner").mkdir(parents=True)
    (package / "compiled").mkdir()
    for name in ("numerics.py", "kernel_cache.py"):
        shutil.copy(Path(lbp_xl.__file__).parent / "compiled" / name, package / "compiled")
    (package / "__init__.py").touch()
    (package / "inner" / "caller.py").write_text(CALLER)
    settings = {"NUMBA_CACHE_DIR": str(tmp_path / "kept") * elsewhere, "PYTHONPATH": str(tmp_path)}

    def release(rate):
        """With the same size and date, so that only the contents tell."""
        (package / "helper.py").write_text(HELPER.format(rate))
        os.utime(package / "helper.py", (0, 1e9))
        command, variables = [sys.executable, "-B", "-c", ASK], os.environ | settings
        return subprocess.check_output(command, cwd=tmp_path, env=variables, text=True).split()

    assert release(0.25) == ["125.0", "0"]
    assert release(0.25) == ["125.0", "1"]
    old = set(tmp_path.rglob("*.nb[ic]"))
    assert release(0.75) == ["175.0", "0"]
    new = set(tmp_path.rglob("*.nb[ic]"))
    assert len(old) == len(new) == 2
    assert not old & new


def test_no_kernel_is_defined_where_edits_are_not_watched():
    package = Path(lbp_xl.__file__).parent
    unwatched = [file for name in _OUTSIDE_THE_ENGINE for file in (package / name).rglob("*.py")]
    compiling = re.compile(r"^@(kernel|inlined|called|merged)$", re.MULTILINE)
    assert unwatched
    assert not [file for file in unwatched if compiling.search(file.read_text("utf-8"))]


def test_a_form_filed_under_anothers_name_is_not_run(tmp_path):
    """As when two processes save at once. Code for doubles would misread an array of singles."""
    ask = (
        "import numpy as np; from lbp_xl.compiled.numerics import transpose; {}"
        "print(len(transpose.stats.cache_hits))"
    )
    use = "a = np.empty((2, 1)); transpose(np.arange(2.0, dtype='{}')[None], a); print(*a.flat); "
    both = ask.format(use.format("f8") + use.format("f4"))
    assert fresh(both, tmp_path) == ["0.0", "1.0", "0.0", "1.0", "0"]
    first, second = sorted(tmp_path.rglob("*transpose*.nbc"))
    shutil.copy(first, second)
    assert fresh(both, tmp_path) == ["0.0", "1.0", "0.0", "1.0", "1"]


def test_a_first_answer_compiles_the_ladder_once_and_the_scenarios_elsewhere(tmp_path):
    ask = (
        "import lbp_xl; from lbp_xl.economy.factors import _accumulate as prices; "
        "from lbp_xl.solvency.kernels.ladder import _project as ladder; "
        f"print(repr(lbp_xl.call('LBP_SAM', *{CELLS}, 0.2)), len(ladder.signatures), "
        "len(prices.stats.cache_hits), len(prices.stats.cache_misses))"
    )
    assert fresh(ask, tmp_path) == [repr(lbp_xl.call("LBP_SAM", *CELLS, 0.2)), "1", "1", "0"]


TRANSPOSE = (
    "import numpy as np; from lbp_xl.compiled.numerics import transpose; {}a = np.empty((2, 1)); "
    "transpose(np.arange(2.0)[None], a); print(a.sum(), len(transpose.stats.cache_hits))"
)


@pytest.mark.parametrize(("suffix", "kept"), [("nbi", 0), ("nbi", 40), ("nbc", 0), ("nbc", 400)])
def test_an_emptied_or_cut_file_is_a_miss_and_is_then_mended(tmp_path, suffix, kept):
    fresh(TRANSPOSE.format(""), tmp_path)
    for file in tmp_path.rglob(f"*.{suffix}"):
        file.write_bytes(file.read_bytes()[:kept])
    assert [fresh(TRANSPOSE.format(""), tmp_path) for _ in "ab"] == [["1.0", "0"], ["1.0", "1"]]


def test_a_cache_that_cannot_be_written_is_a_miss(tmp_path):
    full = "import resource, signal; signal.signal(signal.SIGXFSZ, signal.SIG_IGN); "
    full += "resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10)); "
    assert fresh(TRANSPOSE.format(full), tmp_path) == ["1.0", "0"]
    nowhere = "import tempfile; tempfile.TemporaryFile = lambda dir: open(dir); "
    assert fresh(nowhere + TRANSPOSE.format(""), tmp_path) == ["1.0", "0"]


def fresh(code, folder):
    settings = {"NUMBA_CACHE_DIR": str(folder), "NUMBA_NUM_THREADS": "2"}
    command, root = [sys.executable, "-c", code], Path(lbp_xl.__file__).parents[1]
    return subprocess.check_output(command, cwd=root, env=os.environ | settings, text=True).split()
