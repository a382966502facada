"""Other programs' files as projects."""

from os import PathLike
from typing import Any, get_type_hints

import msgspec
from msgspec.structs import astuple

from relgui.api.arguments import explained, file_keys, list_in, misfit, path_in
from relgui.api.projects import Imported, Model, Project, project_in
from relgui.core.deferred import Deferred
from relgui.core.problems import InputError, suggestion
from relgui.files.foreign.reading import ImportOptions

_import_files = Deferred("files.importing:import_files")
_TYPES = {
    name: type
    for name, type in get_type_hints(ImportOptions).items()
    if name not in ("into", "update", "diagram", "components")
}


@explained
def import_file(
    path: str | PathLike[str],
    *more: str | PathLike[str],
    into: Model | None = None,
    update: Model | None = None,
    **options: Any,
) -> Imported:
    """The model in another program's file, as `relgui import` reads it: its `project`, and `notes` on what was assumed.

    Args:
        path, more: A parts list, a matrix, a network, a PRISM chain, a structure function, or all files of a tree.
        into: A project to add the diagrams to.
        update: A project whose blocks a parts list updates.
        options: The command's, by the same names: `time_unit`, `encoding`, `sheet`, `decimal`, `up`, `down`, `initial`,
            `time`, `between`, `two_way`, `reliability`, `rate`, `top`, `trees_only`, `split`, `histogram` and `ignore`.
            `diagram_kind` is --as. `columns`, `rows` and `units` are dictionaries for --column, --row and --unit.

    Raises:
        InputError: The file cannot be read, or leaves a question open. The message names the option that answers it.

    >>> with open("parts.csv", "w") as file:
    ...     print("Part,Rate", "Fan,400", "Board,600", sep="\\n", file=file)
    >>> found = relgui.import_file("parts.csv", units={"rate": "FIT"})
    >>> round(relgui.solve(found)["mttf"])
    1000000
    """
    if into is not None and update is not None:
        raise InputError("Give either into or update.")
    existing = into if update is None else update
    chosen = ImportOptions(
        into=None if existing is None else project_in(existing),
        update=update is not None,
        **{name: _option(name, value) for name, value in file_keys(**options).items()},
    )
    project, findings = _import_files([path_in(each) for each in (path, *more)], chosen)
    return Imported(Project(*astuple(project)), findings.summary, findings.notes, list(map(str, findings.changes)))


def _option(name: str, value: Any) -> Any:
    if name not in _TYPES:
        raise InputError(f"import_file has no option '{name}'.{suggestion(name, _TYPES)}")
    given = value
    if name == "rows" and isinstance(value, dict):
        given = list(value.items())
    elif name in ("between", "ignore"):
        given = list(map(str, list_in(value)))
    elif name in ("up", "down", "initial"):
        given = ",".join(map(str, list_in(value)))
    try:
        return msgspec.convert(given, _TYPES[name])
    except msgspec.ValidationError:
        raise misfit(f"The option '{name}' takes what `relgui import --help` says", value) from None
