"""Getting about in a tree: what is selected where, the arrow keys, folding, and opening a gate as the top."""

from dataclasses import replace
from typing import TYPE_CHECKING, cast

from relgui.drawing.boxes import box_of
from relgui.drawing.geometry import position
from relgui.gui.canvas.surface import Camera
from relgui.kinds.tree.edits import Use
from relgui.kinds.tree.folding import first_outline
from relgui.kinds.tree.outline import Outline, Place
from relgui.model.diagram import Point
from relgui.render.tree.scene import TreeScene

if TYPE_CHECKING:
    from relgui.gui.canvas.view import CanvasView


def tree_scene(view: "CanvasView") -> TreeScene:
    return cast(TreeScene, view.scene)


def current_place(view: "CanvasView") -> Place | None:
    """Where the one selected gate or event is, if the canvas shows a tree."""
    key = view.only_selected
    if not (isinstance(view.scene, TreeScene) and isinstance(key, str)):
        return None
    return next(iter(view.scene.chosen_places(key)), None)


def use_at(scene: TreeScene, place: Place) -> Use:
    """A gate that is opened as the top of the view still feeds its own gate."""
    users = scene.index.users[place.item] if scene.outline.roots and place.item != scene.diagram.top else []
    return Use(place.item, place.gate or next(iter(users), None))


def selected_uses(view: "CanvasView") -> list[Use]:
    """The selected branches that are drawn, from left to right, without those inside another."""
    scene = tree_scene(view)
    places = {place.id: place for key in view.selection if isinstance(key, str) for place in scene.chosen_places(key)}
    inside = set[str | None]()
    for place in scene.router.vertices.values():
        if place.gate in places or place.gate in inside:
            inside.add(place.id)
    return [use_at(scene, place) for place in sorted(places.values(), key=position) if place.id not in inside]


def go_to(view: "CanvasView", place: Place, *, extending: bool = False) -> None:
    view.point_at((*position(place), *position(place)))
    view.document.select({tree_scene(view).owner(place), *(view.selection if extending else ())})
    view.reveal(box_of(place))


def walk(view: "CanvasView", way: Point, *, extending: bool) -> None:
    """Up to the gate, down to its first input, or along the inputs of one gate and on to those of the next."""
    scene = tree_scene(view)
    chosen = [place for key in view.selection if isinstance(key, str) for place in scene.chosen_places(key)]
    if not chosen:
        go_to(view, next(iter(scene.router.vertices.values())))
        return
    here = max(chosen, key=lambda place: (sum(way) * place.index, place.id))
    if way[1] < 0 and here.gate is None and scene.outline.roots:
        above = use_at(scene, here).gate
        open_as_top(view, above if above != scene.diagram.top else None)
        here = next((each for each in scene.places.get(here.item, ()) if each.gate == above), here)
    elif way[1] > 0 and here.role == "folded":
        set_folded(view, here, False)
    places = list(scene.router.vertices.values())
    if way[1] < 0:
        ahead = [place for place in places if place.id == here.gate]
    elif way[1] > 0:
        ahead = scene.places[here.item][:1] if here.role == "transfer" else [p for p in places if p.gate == here.id]
    else:
        depths: dict[str | None, int] = {None: 0}
        for place in places:
            depths[place.id] = depths[place.gate] + 1
        level = [place for place in places if depths[place.id] == depths[here.id]][:: int(way[0])]
        ahead = level[level.index(here) + 1 :]
    if ahead:
        go_to(view, ahead[0], extending=extending)


def show(view: "CanvasView", outline: Outline, anchor: str | None = None) -> None:
    """Fold and unfold. The gate `anchor` stays where it is on the screen; without one, the view starts afresh."""
    scene = tree_scene(view)
    before = scene.router.centre(anchor) if anchor else None
    scene.show(outline)
    if before and anchor in scene.router.vertices:
        (x, y), after = view.camera.centre, scene.router.centre(anchor)
        view.look(Camera((x + after[0] - before[0], y + after[1] - before[1]), *view.camera[1:]))
    view.follow_outline()
    if anchor is None:
        view.fit(readable=True)


def set_folded(view: "CanvasView", place: Place, folded: bool) -> None:
    outline = tree_scene(view).outline
    ids = outline.folded | {place.item} if folded else outline.folded - {place.item}
    show(view, replace(outline, folded=ids), place.id)
    inputs = [each.id for each in view.scene.router.vertices.values() if each.gate == place.id]
    if inputs and view.fitting_zoom(box := view.scene.bounds([place.id, *inputs])) > 1.2 * view.zoom:
        view.reveal(box)


def open_as_top(view: "CanvasView", gate: str | None) -> None:
    """Show this gate's branch alone, or for None the whole tree."""
    show(view, first_outline(tree_scene(view).index, [gate] if gate else []))
