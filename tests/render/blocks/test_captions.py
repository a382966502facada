from relgui.core.quantities import Scope
from relgui.drawing.boxes import around
from relgui.render.blocks.captions import caption_of
from relgui.render.registry import scene_of
from tests.drawings import drawn


def test_names_keep_clear_of_links_and_inside_the_frame(qapp):
    names = {each: {"label": "North transformer yard"} for each in ("in", "out", "J1", "J2")}
    scene = scene_of(drawn("in>A>J1>C>out in>B>J2>D>out J1=E=J2", **names), Scope())
    scene.work()
    for each in names:
        box = caption_of(scene.item(each), scene.router).box
        assert not list(scene.router.taken.meeting(box)) and not list(scene.router.obstacles.meeting(box))
        assert around([box, scene.frame()]) == scene.frame()
