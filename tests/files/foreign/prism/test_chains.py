import os

import pytest

from relgui.core.problems import InputError
from relgui.core.quantities import Scope
from relgui.files.foreign.writing import export_model
from relgui.files.importing import import_files
from relgui.model.markov import MarkovGraph, State, Transition
from relgui.model.project import Project
from tests.files.samples import CHAIN, LABELS, MATRIX, measure, workbook

RATES = {("0", "1"): 0.5, ("1", "0"): 2, ("1", "2"): 0.25, ("2", "1"): 3}


def weights(imported):
    graph = imported.project.diagram()
    return {(a.source, a.target): Scope().value(getattr(a, graph.weight_key)) for a in graph.transitions}


@pytest.mark.parametrize(
    "text",
    [
        CHAIN,
        "3 4\n2 1 3\n0 1 .5\n1 0 2.0\n1 2 2.5E-1\n",
        "3 4\n0 0.5:1\n1 2:0:repair 0.25:2:fail\n2 3:1\n",
        "3 5\n0 1 0.5\n0 0 7\n1 0 2\n1 2 0.25\n2 1 3",
        "\ufeff 3\t4 \r\n\r\n0 1 0,5\r\n1 0 2\r\n1 2 0,25\r\n2 1 3 # back\r\n\r\n",
    ],
    ids=["new header", "old header", "row form", "self-loop", "edited by hand"],
)
def test_every_form_of_a_chain(folder, text):
    folder.write("c.lab", LABELS)
    imported = folder.read("c.tra", text, up="works")
    assert weights(imported) == RATES
    assert [(state.up, state.initial) for state in imported.project.diagram().states] == [(1, 0), (1, 1), (0, 0)]
    assert measure(imported.project, "mttf") == pytest.approx(20)


def test_rows_that_sum_to_one_mean_discrete_time_unless_told_otherwise(folder):
    text = "2 3\n0 0 0.75\n0 1 0.25\n1 1 1\n"
    imported = folder.read("c.tra", text)
    assert imported.project.diagram().time == "discrete"
    assert any("Every row sums to 1" in note for note in imported.notes)
    assert weights(folder.read("c.tra", text, time="continuous")) == {("0", "1"): 0.25}


def test_a_label_file_leads_to_its_chain(folder):
    folder.write("c.tra", CHAIN)
    assert weights(folder.read("c.lab", LABELS)) == RATES


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (CHAIN.replace("3 4", "3 5"), {}, "promises 5 transitions, but the file holds 4"),
        (CHAIN.replace("2 1 3", "2 3 3"), {}, "line 6: there is no state '3'"),
        (CHAIN.replace("2 1 3", "2 1 -3"), {}, "line 6: must be 0 or more"),
        (CHAIN.replace("2 1 3", "2 1"), {}, "line 6: expected a state, a state and a number"),
        (CHAIN.replace("CTMC", "MDP"), {}, "type MDP is not supported"),
        ("2 2 2\n0 0 1 1\n1 0 0 1\n", {}, "this is an MDP"),
        (CHAIN, {"time": "discrete"}, "the file is in continuous time"),
        (CHAIN, {"up": "works"}, "needs the file c.lab"),
    ],
)
def test_faults_in_a_chain_are_named(folder, text, options, cause):
    assert cause in folder.refusal("c.tra", text, **options)


@pytest.mark.parametrize(
    "text",
    [
        MATRIX,
        "Generator;;\n\n;Up;Down\nUp;-0,25;0,25\nDown;2;-2\n",
        "from/to,Down,Up,Sum\nUp,1/4,-1/4,0\nDown,-2,2,0\nTotal,-1.75,1.75,0\n",
        "State,Up,Down,Notes\nUp,0,0.25,checked\nDown,2,0,\n",
        "Up,Down\n,0.25\n2,\n",
        "Up,0,0.25\nDown,2,0\n",
    ],
)
def test_every_form_of_a_matrix(folder, text):
    imported = folder.read("m.csv", text, down="down")
    assert weights(imported) == {("Up", "Down"): 0.25, ("Down", "Up"): 2}
    assert measure(imported.project, "steady_availability") == pytest.approx(8 / 9)


def test_a_bare_matrix_of_probabilities(folder):
    for name, content in (("m.csv", "0.75,0.25\n,1\n"), ("m.xlsx", workbook(P=[[0.75, 0.25], [0, 1]]))):
        project = folder.read(name, content, up="0").project
        assert project.diagram().time == "discrete"
        assert measure(project, "mttf") == pytest.approx(4)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("-1,2\n3,-3\n", "row 1 ('0') sums to 1, not 0"),
        ("0.9,0.2\n0.5,0.5\n", "row 1 ('0') sums to 1.1, not 1"),
        ("0.9,0.5\n0.1,0.5\n", "transpose the matrix"),
        ("0,,1\n1,0,1\n1,1,0\n", "has an empty cell, which is never read as 0"),
        ("-1,1\n-2,2\n", "row 2, from '1' to '0': must be 0 or more"),
        (",A,B\nA,0,1\nC,1,0\n", "a row for 'C', but no column"),
        ("1,2,3\n4,5,6\n", "not a square matrix"),
    ],
)
def test_faults_in_a_matrix_are_named(folder, text, cause):
    assert cause in folder.refusal("m.csv", text)


def graph(time, key, first=0, second=1):
    states = (
        State("a", initial=first, rewards={"jobs": 2, "cost": "k"}),
        State("b", initial=second),
        State("c", up=False),
    )
    arrows = [("a", "b", "k/10"), ("b", "a", 0.125), ("b", "a", 0.25), ("a", "c", "1/3")]
    transitions = tuple(Transition(source, target, **{key: weight}) for source, target, weight in arrows)
    return Project(parameters={"k": 3}, diagrams=(MarkovGraph("G", time, states=states, transitions=transitions),))


@pytest.mark.parametrize("project", [graph("continuous", "rate"), graph("discrete", "probability", 0.5, 0.5)])
def test_an_exported_chain_comes_back_the_same(tmp_path, project):
    export_model(project, None, tmp_path / "g.tra")
    again = import_files([tmp_path / "g.tra"]).project
    assert measure(again, "availability", 4) == pytest.approx(measure(project, "availability", 4), rel=1e-14)
    assert again.diagram().states[0].rewards == {"jobs": 2, "cost": 3}


def test_unequal_initial_states_cannot_be_exported(tmp_path):
    with pytest.raises(InputError, match="cannot weigh initial states"):
        export_model(graph("continuous", "rate", 0.25, 0.75), None, tmp_path / "g.tra")
    assert not list(tmp_path.iterdir())


def test_storms_files(folder):
    folder.write("c.lab", "#DECLARATION\ninit works\n#END\n0 works\n1 init works\n")
    folder.write("c.rew", "0 5\n")
    imported = folder.read("c.tra", "ctmc\n0 1 0.5\n1 0 2\n1 2 0.25\n2 1 3\n", up="works")
    assert weights(imported) == RATES
    assert measure(imported.project, "mttf") == pytest.approx(20)
    assert imported.project.diagram().states[0].rewards == {"reward": 5}
    assert "type mdp is not supported" in folder.refusal("c.tra", "mdp\n0 0 1 1\n")


def test_the_transitions_may_name_the_initial_state(folder):
    text = CHAIN.replace("3 4\n", "3 4\n- 2 -\n")
    assert [state.initial for state in folder.read("c.tra", text).project.diagram().states] == [0, 0, 1]
    folder.write("c.lab", LABELS)
    assert all(word in folder.refusal("c.tra", text, up="wrks") for word in ("--initial", "Did you mean 'works'"))
    assert measure(folder.read("c.tra", text, up="works", initial="1").project, "mttf") == pytest.approx(20)


def test_a_reward_on_transitions_is_earned_at_their_rate(folder):
    folder.write("c.trew", '# Reward structure "cost"\n3 2\n1 0 10\n1 2 100\n')
    assert folder.read("c.tra", CHAIN).project.diagram().states[1].rewards == {"cost on transitions": 45}


def swing(*rewards):
    states = (State("a", initial=1, rewards=dict.fromkeys(rewards, 2)), State("b", up=False))
    return Project(diagrams=(MarkovGraph("G", states=states, transitions=(Transition("a", "b", 1),)),))


def contents(path):
    return {each.name: each.read_text() for each in path.iterdir() if each.is_file()}


def test_an_export_is_as_prism_reads_it(tmp_path):
    export_model(swing("coût (€)", "cout", "rate", "2nd"), None, tmp_path / "g.tra")
    files = contents(tmp_path)
    assert files["g.tra"] == "2 1\n0 1 1.0\n"
    assert files["g.lab"].startswith('0="init" 1="deadlock" 2="up" 3="down"')
    again = import_files([tmp_path / "g.tra"]).project.diagram()
    assert set(again.states[0].rewards) == {"cout", "cout_", "reward_rate", "reward_2nd"}
    assert again.time == "continuous"


def test_an_export_sets_an_earlier_ones_files_aside(tmp_path):
    export_model(swing("a", "b"), None, tmp_path / "g.tra")
    export_model(swing("c"), None, tmp_path / "g.tra")
    assert set(contents(tmp_path)) == {"g.tra", "g.lab", "g.srew", "g1.srew.bak", "g2.srew.bak"}
    assert import_files([tmp_path / "g.tra"]).project.diagram().states[0].rewards == {"c": 2}


def test_an_export_takes_no_file_of_another_chain(tmp_path):
    export_model(swing("a"), None, tmp_path / "g1.tra")
    with pytest.raises(InputError, match=r"belongs to g1\.tra"):
        export_model(swing("a", "b"), None, tmp_path / "g.tra")


@pytest.mark.parametrize(("step", "failing"), [("fsync", 2), *(("replace", number) for number in range(7))])
def test_a_failed_export_changes_no_file(tmp_path, monkeypatch, step, failing):
    export_model(graph("continuous", "rate"), None, tmp_path / "g.tra")
    before, real, calls = contents(tmp_path), getattr(os, step), iter(range(100))

    def faulty(*arguments):
        if next(calls) == failing:
            raise OSError(28, "No space left on device")
        return real(*arguments)

    monkeypatch.setattr(os, step, faulty)
    with pytest.raises(InputError, match="No space left"):
        export_model(swing("c"), None, tmp_path / "g.tra")
    assert contents(tmp_path) == before


def test_storm_rewards_may_be_named_with_their_chain(tmp_path):
    (tmp_path / "c.tra").write_text("ctmc\n0 1 2\n1 0 3\n")
    (tmp_path / "costs.rew").write_text("1 5\n")
    project = import_files([tmp_path / "costs.rew", tmp_path / "c.tra"]).project
    assert [state.rewards for state in project.diagram().states] == [{}, {"reward": 5}]
