"""Fault trees as trees, beside the same as block diagrams. RELGUI_FAULT_TREES adds Open-PSA files, as for blocks."""

from time import process_time
from timeit import timeit

import pytest

from relgui.analysis.overview.items import item_values
from relgui.analysis.solve import solve
from relgui.analysis.systems import is_coherent, open_system
from relgui.files.importing import ImportOptions, import_files
from relgui.logic.cores.trees import gate_plan
from relgui.model.tree import FaultTree
from tests.benchmarks.test_blocks import FURTHER_TREES, forget
from tests.logic.generators import fault_tree

trees = pytest.mark.parametrize(
    "tree", [300, 500, 1000, *FURTHER_TREES], ids=lambda tree: getattr(tree, "stem", f"{tree} events")
)


def imported(tree, folder):
    """The project as the importer makes it unasked, and as a tree."""
    if isinstance(tree, int):
        (folder / "tree.xml").write_text(fault_tree(tree))
    paths = [folder / "tree.xml" if isinstance(tree, int) else tree]
    project = import_files(paths).project
    if isinstance(project.diagram(), FaultTree):
        return project, project
    return project, import_files(paths, ImportOptions(diagram_kind="tree")).project


def unreliability(project):
    forget()
    return solve(project, measures=["unreliability"], times=[8760])["unreliability"][0]


def processor_time(project):
    return timeit(lambda: unreliability(project), timer=process_time, number=1)


@trees
def test_a_tree_beside_its_block_diagram(benchmark, tmp_path, tree):
    blocks, project = imported(tree, tmp_path)
    found = benchmark.pedantic(unreliability, (project,), rounds=5)
    if blocks is project:
        assert benchmark.stats["min"] < (10 if is_coherent(project) else 3)
        return
    assert found == pytest.approx(unreliability(blocks), rel=1e-10)
    # By turns and in processor time, so that other work on the machine favours neither.
    rounds = [(processor_time(blocks), processor_time(project)) for _ in range(5)]
    as_blocks, as_tree = map(min, zip(*rounds, strict=True))
    benchmark.extra_info.update(times_as_fast=as_blocks / as_tree)
    # Room for the noise of the clock.
    assert as_tree < 1.1 * as_blocks + 0.002


@trees
def test_the_probability_of_every_gate(benchmark, tmp_path, tree):
    project = imported(tree, tmp_path)[1]

    def values():
        gate_plan.cache_clear()
        return item_values(open_system(project), 8760).texts

    assert benchmark.pedantic(values, rounds=2).keys() == {item.id for item in project.diagram().from_below()}
    assert benchmark.stats["min"] < 5
