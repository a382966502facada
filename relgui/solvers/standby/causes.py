"""The life of standby groups that common causes reach into."""

from dataclasses import replace

from relgui.laws.families import Competing
from relgui.laws.life import Life
from relgui.logic.rows import Rows, with_rows
from relgui.logic.structure import reached
from relgui.solvers.solver import LINKED, NotCoveredError, Solver, explained
from relgui.solvers.state_space.building import Builder
from relgui.solvers.state_space.lives import ChainLife
from relgui.solvers.state_space.product import Product
from relgui.solvers.state_space.weights import Numbers
from relgui.system.model import Component, StandbyGroup, SystemModel
from relgui.system.stages import in_series, stages_of


def with_sets_in_series(part: Component, solver: Solver) -> Life | None:
    """Without repair, a set that ends its whole group is no different from a block in series with it."""
    model = part.alone()
    return None if (lifted := lifted_sets(model)) is model else solver.model_life(lifted)


def linked_life(model: SystemModel, solver: Solver) -> Life:
    """Each stage that stays linked is one chain."""
    if not (model := lifted_sets(model)).linked:
        return solver.model_life(model)
    if model.has_shorts:
        raise NotCoveredError("blocks can fail short", LINKED)
    stages, lives = stages_of(model), list[Life]()
    with explained(LINKED):
        for stage in (stage for stage in stages if stage.linked):
            members = Builder(Numbers(solver.scope), repair=False, delay=False).members(stage)
            lives.append(ChainLife(Product(stage.structure, members, None, until_down=True).chain()))
    if free := [stage for stage in stages if not stage.linked]:
        lives.append(solver.model_life(in_series(model, free)))
    return lives[0] if len(lives) == 1 else Competing(tuple(lives))


def lifted_sets(model: SystemModel) -> SystemModel:
    """With the sets that end a group taken out of it and put after it; the model itself if there are none."""
    parts, rows = dict(model.parts), {}
    for key, part in model.parts.items():
        if part.inner and (fatal := [each for each in sorted(part.set_keys) if _ends(part, each)]):
            inside = {each.id: each for each in part.alone().drawn_parts()}
            parts |= {key: _without(part, fatal)} | {each: inside[each] for each in fatal}
            rows[key] = Rows([[key, *fatal]])
    return replace(model, structure=with_rows(model.structure, rows), parts=parts) if rows else model


def _ends(part: Component, key: str) -> bool:
    """Whether the part is down whenever this set is."""
    if not isinstance(group := part.inner, StandbyGroup) or key not in group.set_keys:
        return key in part.set_keys
    left = 0
    for branch in group.branches:
        down = {id for id, each in branch.parts.items() if _ends(each, key)}
        left += branch.structure.sink in reached(branch.structure, down)
    return left < (1 if group.simplex else group.need)


def _without(part: Component, keys: list[str]) -> Component:
    if not isinstance(group := part.inner, StandbyGroup):
        return part
    branches = []
    for branch in group.branches:
        vertices = (each._replace(part=None) if each.part in keys else each for each in branch.structure.vertices)
        parts = {id: _without(each, keys) for id, each in branch.parts.items() if id not in keys}
        branches.append(SystemModel(branch.structure._replace(vertices=tuple(vertices)), parts))
    return replace(part, inner=replace(group, branches=tuple(branches)))
