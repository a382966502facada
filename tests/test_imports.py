"""The rules on imports that the check of layers cannot state."""

import ast
from pathlib import Path

import networkx as nx

from relgui.core.deferred import Deferred

ROOT = Path(__file__).parents[1]
TREES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): ast.parse(path.read_bytes())
    for path in (ROOT / "relgui").rglob("*.py")
}
HEAVY = {
    *("numpy", "scipy", "sympy", "mpmath", "networkx", "oxidd", "python_calamine", "charset_normalizer"),
    *("PySide6", "pyqtgraph", "qtawesome", "ziamath"),
}


def imports(node, in_function=False):
    """Each module that is imported at run time, and whether inside a function."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Import):
            yield from ((alias.name, in_function) for alias in child.names)
        elif isinstance(child, ast.ImportFrom):
            names = (f"{child.module}.{alias.name}" for alias in child.names)
            yield from ((name if name in TREES else child.module, in_function) for name in names)
        elif not (isinstance(child, ast.If) and ast.unparse(child.test) == "TYPE_CHECKING"):
            yield from imports(child, in_function or isinstance(child, ast.FunctionDef))


def deferred(tree):
    """The names that are given to a `Deferred`, directly or by way of `Exercise.algebra`."""
    for call in (node for node in ast.walk(tree) if isinstance(node, ast.Call) and node.args):
        prefix = {"Deferred": "", "exercise.algebra": "analysis.steps."}.get(ast.unparse(call.func))
        if prefix is not None and isinstance(call.args[0], ast.Constant):
            yield prefix + call.args[0].value


def test_no_modules_import_each_other_in_a_circle():
    graph = nx.DiGraph((name, other) for name, tree in TREES.items() for other, _ in imports(tree))
    graph.add_edges_from((name, f"relgui.{each.split(':')[0]}") for name in TREES for each in deferred(TREES[name]))
    assert [group for group in nx.strongly_connected_components(graph) if len(group) > 1] == []


def test_an_import_inside_a_function_puts_off_a_heavy_library():
    at_once = nx.DiGraph((name, other) for name, tree in TREES.items() for other, late in imports(tree) if not late)

    def libraries(module):
        loaded = {module, *(nx.descendants(at_once, module) if module in at_once else ())}
        return {name for name in loaded if name.split(".")[0] in HEAVY}

    late = {(name, other) for name, tree in TREES.items() for other, is_late in imports(tree) if is_late}
    ours = sorted((name, other) for name, other in late if other in TREES)
    assert [(name, other) for name, other in ours if libraries(other) <= libraries(name)] == []


def test_every_deferred_name_exists():
    names = [name for tree in TREES.values() for name in deferred(tree)]
    assert names and all(callable(Deferred(name).target) for name in names)
