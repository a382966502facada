import random

import pytest
from msgspec.structs import replace

from relgui.analysis.solve import solve
from relgui.analysis.systems import find_problems
from relgui.edits.search import index_of, search
from relgui.kinds.blocks.edits.redundancy import add_redundancy
from relgui.model.law import Law
from relgui.model.part import MOST_MEMBERS, CommonCause, ProofTest
from relgui.model.tree import Event, FaultTree, Gate
from relgui.render.picture import Picture
from tests.drawings import drawn
from tests.gui.forms import column_of
from tests.hand import SHIFT, Hand

PUMP = {"life": Law("exponential", rate=0.001)}
PAIR = CommonCause("Pumps", ("A", "B"), beta=0.1)
TRIO = CommonCause("Pumps", ("A", "B", "C"), mgl=(0.1, 0.3))


def pumps(*causes, text="in>A>J1>D>out in>B>J1 in>C>J1", **fields):
    return replace(drawn(text, **dict.fromkeys("ABCD", PUMP) | fields), common_causes=causes)


def on_canvas(user, selection, *keys):
    user.select(*selection)
    user.workbench.focus_canvas()
    user.press(*keys)


def causes(user):
    assert not [
        each for each in find_problems(user.document.project, user.document.diagram.name) if "ause" in each.message
    ]
    return list(user.document.diagram.causes)


def failing(project):
    return pytest.approx(solve(project, None, ["unreliability"], [300])["unreliability"][0], rel=1e-6)


def test_a_cause_is_shared_from_the_context_menu_and_lights_its_members(user):
    hand = Hand(user.workbench)
    hand.show(pumps())
    plain = Picture(hand.diagram).image(600)
    hand.click("A")
    hand.click("B", SHIFT)
    hand.right_click("B")
    hand.choose("Share a cause…")
    user.enter_dialog()
    user.press("Return")
    assert not causes(user)
    user.type("b")
    user.click("Share")
    assert user.document.diagram.causes == (CommonCause("Group", ("A", "B"), beta="b"),)
    assert user.document.project.parameters == {"b": None} and user.document.history.count() == 1
    assert Picture(hand.diagram).image(600) != plain
    hand.click((-500, -500))
    hand.click("A")
    assert hand.view._inks.marks.lit == {"B"}


def test_unlike_members_are_made_alike_and_a_further_one_joins(user):
    tested = {"life": Law("exponential", rate=0.002), "test": ProofTest(100)}
    user.open(pumps(B=tested))
    user.select("A", "B")
    user.run("Insert", "Share a cause…")
    user.enter_dialog()
    user.choose("Make all like", "B")
    user.fill("Beta β", "5 %")
    user.select("A", "C")
    user.run("Insert", "Share a cause…")
    user.enter_dialog()
    user.click("Make alike and share")
    assert causes(user) == [CommonCause("Group", ("A", "B", "C"), beta="5 %")]
    assert all((user.node(id).life, user.node(id).test) == tuple(tested.values()) for id in "ABC")


def test_what_cannot_share_is_refused_by_name(user, dialogs):
    other = CommonCause("Others", ("C", "D"), beta=0.2)
    for diagram, selection in (
        (pumps(), "A"),
        (pumps(PAIR, other), "AC"),
        (pumps(B={"life": None, "diagram": "X"}), "AB"),
    ):
        user.open(diagram)
        user.select(*selection)
        user.run("Insert", "Share a cause…")
    assert ["two or more" in dialogs.shown[0], "'Pumps', 'Others'" in dialogs.shown[1], "'B'" in dialogs.shown[2]] == [
        True
    ] * 3


def test_the_inspector_edits_the_group_and_another_model_gives_the_same_result(user):
    user.open(pumps(replace(TRIO, mgl=None, beta=0.1)))
    beta = failing(user.document.project)
    user.select("A")
    for model in ("Alpha", "Multiple"):
        user.choose("Model of the cause", model)
        assert failing(user.document.project).expected == beta
    user.fill("ρ₃ (γ)", "0.3")
    assert causes(user) == [TRIO]
    mgl = failing(user.document.project)
    user.choose("Model of the cause", "Alpha")
    assert failing(user.document.project).expected == mgl
    user.fill("Group name", "D")
    assert causes(user)[0].name == "Pumps"
    user.fill("Group name", "Trio")
    user.choose("Split", "By probability")
    user.choose("Model of the cause", "Beta")
    user.click("Leave the group")
    assert causes(user) == [CommonCause("Trio", ("B", "C"), beta=pytest.approx(0.1, rel=1e-5), split="probability")]


def test_a_change_to_one_member_reaches_the_others_in_one_step(user):
    hot = PUMP | {"dormant": PUMP["life"], "test": ProofTest(100, "100/2")}
    user.open(pumps(PAIR, A=PUMP | {"test": ProofTest(100)}, B=hot))
    user.select("A")
    user.fill("Life: Rate", "0.002")
    user.fill("Test interval", "200")
    assert user.node("B").life == user.node("B").dormant == user.node("A").life != user.node("C").life
    assert user.node("B").test == ProofTest(200, "200/2")
    assert "'B'" in user.notice and user.document.history.count() == 2


def test_unlike_members_of_a_file_are_made_alike_from_the_inspector(user):
    user.open(pumps(PAIR, B={"life": Law("exponential", rate=0.005)}))
    user.select("B")
    user.click("Make the others like this one")
    assert causes(user) == [PAIR] and user.node("A").life == Law("exponential", rate=0.005)


def test_the_table_is_offered_only_with_a_group_and_edits_and_removes_it(user):
    user.open(pumps(TRIO))
    table = user.panel("common_causes").table
    assert column_of(table, "Members") == ["A, B, C"]
    user.click_cell(table, 0, 3)
    assert user.document.selection == {"A", "B", "C"}
    user.press("F2", "Ctrl+A")
    user.type("0.2; 50 %")
    user.press("Return")
    assert causes(user) == [replace(TRIO, mgl=(0.2, "50 %"))]
    user.click("Remove")
    assert not causes(user) and not user.workbench.frame.offers("common_causes")


def test_a_group_follows_names_deletions_and_copies(user):
    user.open(pumps(TRIO))
    user.select("A")
    user.fill("Name", "Main")
    user.fill("Copies", "2")
    assert causes(user) == [CommonCause("Pumps", ("Main", "B", "C"), mgl=(0.1, 0.3, 1))] and "factors" in user.notice
    on_canvas(user, ["Main"], "Del")
    assert causes(user) == [CommonCause("Pumps", ("B", "C"), mgl=(0.1,))]
    on_canvas(user, "B", "Del")
    assert not causes(user) and "'Pumps' has gone" in user.notice
    user.press(*["Ctrl+Z"] * 4)
    assert causes(user) == [TRIO]


def test_a_repeated_part_is_one_member(user):
    user.open(pumps(replace(TRIO, members=("D", "B", "C")), D={"life": None, "same_as": "A"}))
    assert causes(user) == [TRIO]
    on_canvas(user, "A", "Del")
    assert causes(user)[0].members == ("D", "B", "C")
    user.select("B")
    user.choose("Kind of block", "A repeated")
    user.choose("Same part as", "C")
    assert causes(user) == [CommonCause("Pumps", ("D", "C"), mgl=(0.1,))]


def test_copies_share_a_cause_with_each_other_and_cut_members_go_back(user):
    user.open(pumps(PAIR))
    on_canvas(user, "A", "Ctrl+D")
    assert causes(user) == [PAIR]
    on_canvas(user, "AB", "Ctrl+D")
    assert causes(user) == [PAIR, CommonCause("Pumps 2", ("A 3", "B 2"), beta=0.1)]
    for group in (PAIR, TRIO):
        user.open(pumps(group))
        on_canvas(user, "A", "Ctrl+X", "Ctrl+V")
        (back,) = causes(user)
        assert {*back.members} == {*group.members} and replace(back, members=group.members) == group


def test_groups_and_tests_are_pasted_into_another_project_with_their_parameters(user):
    tested = PUMP | {"test": ProofTest("T", coverage="c")}
    diagram = pumps(replace(TRIO, mgl=("b", "g")), A=tested, B=tested, C=tested)
    user.open(diagram, parameters={"T": 720, "c": 0.9, "b": 0.1, "g": 0.3, "unused": 1})
    on_canvas(user, "AB", "Ctrl+C")
    user.open(pumps(PAIR), parameters={"b": 7}, time_unit="yr")
    on_canvas(user, "", "Ctrl+V")
    assert causes(user) == [PAIR, CommonCause("Pumps 2", ("A 2", "B 2"), mgl=("b_2",))]
    assert user.node("A 2").test == ProofTest("T", coverage="c")
    assert {"b": 7, "b_2": 0.1, "T": "720 h", "c": 0.9}.items() <= user.document.project.parameters.items()


def test_a_whole_group_goes_into_a_sub_diagram_and_back(user, dialogs):
    user.open(pumps(TRIO))
    before = failing(user.document.project)
    on_canvas(user, "AB", "Ctrl+G")
    assert "'Pumps'" in dialogs.shown[0]
    on_canvas(user, "ABC", "Ctrl+G")
    assert not causes(user) and failing(user.document.project).expected == before
    user.press("Ctrl+Shift+G")
    assert causes(user) == [TRIO] and failing(user.document.project).expected == before


def test_spares_and_redundant_copies_join_the_group(user):
    user.open(pumps(PAIR))
    on_canvas(user, "A", "Ctrl+Shift+Down", "Ctrl+Shift+Down")
    assert causes(user)[0].members == ("A", "A 2", "A 3", "B")
    user.open(pumps(replace(PAIR, beta=None, alpha=(0.95, 0.05))))
    project = add_redundancy(user.document.project, user.document.diagram, (), "active", 2)
    assert project.diagram().causes == (CommonCause("Pumps", ("A", "A 2", "B", "B 2"), alpha=(0.95, 0, 0, 0.05)),)


def test_members_and_tests_are_found(user):
    user.open(pumps(replace(PAIR, beta="ccf"), C=PUMP | {"test": ProofTest("period")}))
    index = index_of(user.document.project, "System")
    found = [[each.key for each in search(index, text)] for text in ("pumps", "ccf", "period", "proof test")]
    assert found == [["A", "B"], ["A", "B"], ["C"], ["C"]]


@pytest.mark.parametrize("seed", range(3))
def test_random_edits_leave_no_group_broken(user, seed):
    keys = ["Del", "Ctrl+D", "Ctrl+X", "Ctrl+C", "Ctrl+V", "Ctrl+Shift+V", "Ctrl+Shift+Down", "Ctrl+G", "Ctrl+Shift+G"]
    draw, document = random.Random(seed), user.document
    for _ in range(6):
        user.open(pumps(draw.choice([PAIR, TRIO]), D={"life": None, "same_as": "A"}))
        for _ in range(8):
            blocks = [node.id for node in document.diagram.nodes if node.type == "block"]
            on_canvas(user, draw.sample(blocks, min(len(blocks), draw.randint(1, 3))), draw.choice(keys))
            for diagram in document.project.diagrams:
                members = [id for cause in diagram.causes for id in cause.members]
                assert len(members) == len({*members} & {node.id for node in diagram.nodes if node.life})
                for cause in diagram.causes:
                    size = len(cause.members)
                    assert size > 1 and (cause.beta or size > MOST_MEMBERS or len(cause.mgl) == size - 1)


def test_the_events_of_a_tree_share_a_cause_and_stagger_their_tests_alike(user):
    events = tuple(Event(id, test=ProofTest(90), **PUMP) for id in "ABC")
    user.open(FaultTree("Tree", "G", gates=(Gate("G", "and", inputs=("A", "B", "C")),), events=events))
    user.select("G", *"ABC")
    user.run("Insert", "Share a cause…")
    user.enter_dialog()
    user.fill("Beta β", "0.1")
    user.run("Edit", "Stagger tests")
    user.select("A")
    user.fill("Rate λDU", "2e-6")
    assert {event.life for event in user.document.diagram.events} == {Law("exponential", rate=2e-6)}
    assert [event.test.first for event in user.document.diagram.events] == ["90/3", "2*90/3", None]
    on_canvas(user, "C", "Del")
    on_canvas(user, "AB", "Ctrl+D")
    assert [cause.members for cause in causes(user)] == [("A", "B"), ("A 2", "B 2")]
