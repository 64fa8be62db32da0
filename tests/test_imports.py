"""The import contract orders the packages. This looks within them."""

from graphlib import CycleError, TopologicalSorter

import grimp
import pytest


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions count, and so do those that are only for types."""
    graph = grimp.build_graph("lbp_xl", cache_dir=None)
    importers = {each: graph.find_modules_that_directly_import(each) for each in graph.modules}
    try:
        TopologicalSorter(importers).prepare()
    except CycleError as error:
        pytest.fail(" imports ".join(error.args[1]), pytrace=False)
