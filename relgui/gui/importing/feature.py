"""The commands that bring other programs' models in, and write models for them."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from relgui.files.foreign.formats import FORMATS, SUFFIXES
from relgui.files.foreign.writing import export_model
from relgui.gui import dialogs
from relgui.gui.workbench import Workbench
from relgui.model.blocks import BlockDiagram
from relgui.model.markov import MarkovGraph


def install(workbench: Workbench) -> None:
    add, document = workbench.commands.add, workbench.document
    add(
        "file.import",
        "&Import…",
        lambda: _import(workbench, workbench.ask_open_paths("Import", _filters())),
        place="File/import",
        shortcut="Ctrl+I",
        icon="file-import-outline",
        tip="Open a parts list, fault tree, network, Markov chain or structure function.",
    )
    add(
        "diagram.from_formula",
        "New diagram from &formula…",
        partial(_from_formula, workbench),
        place="Diagram/generate",
        icon="function-variant",
        tip="Draw a Boolean structure function, such as x1 x2 + x3.",
    )
    add(
        "export.fault_tree",
        "&Fault tree (Open-PSA)…",
        partial(_export, workbench, "Open-PSA fault trees", ".xml"),
        place="File/export/Export",
        tip="Write the block diagram as a fault tree, for another tool to check.",
        enabled=lambda: isinstance(document.diagram, BlockDiagram),
    )
    add(
        "export.chain",
        "&Markov chain (PRISM)…",
        partial(_export, workbench, "PRISM chains", ".tra"),
        place="File/export/Export",
        tip="Write the Markov graph as PRISM's explicit files.",
        enabled=lambda: isinstance(document.diagram, MarkovGraph),
    )
    workbench.file_handlers.append(partial(_import_known, workbench))


def _filters() -> str:
    named = {"Everything that can be imported": SUFFIXES, **FORMATS}
    return ";;".join(f"{title} ({' '.join(f'*{suffix}' for suffix in suffixes)})" for title, suffixes in named.items())


def _import_known(workbench: Workbench, paths: Sequence[Path]) -> bool:
    # Older workbooks are taken too, to be told how to convert them.
    if known := any(path.suffix.lower() in (*SUFFIXES, ".xls", ".ods") for path in paths):
        _import(workbench, paths)
    return known


def _import(workbench: Workbench, paths: Sequence[Path]) -> None:
    from relgui.gui.importing.import_dialog import ImportDialog

    if paths:
        ImportDialog(workbench, paths).open()


def _from_formula(workbench: Workbench) -> None:
    from relgui.gui.importing.formula_dialog import FormulaDialog

    FormulaDialog(workbench).open()


def _export(workbench: Workbench, title: str, suffix: str) -> None:
    document, name = workbench.document, workbench.document.diagram.name
    if path := workbench.ask_save_path("Export", f"{title} (*{suffix})", name + suffix):
        notes = workbench.wait_for("Exporting…", export_model, document.bare_project, name, path)
        if notes:
            dialogs.ask(workbench.window, f"Exported {path.name}.", ["OK"], "\n".join(notes))
        elif notes is not None:
            workbench.notify(f"Exported {path.name}.")
