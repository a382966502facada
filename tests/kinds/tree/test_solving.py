"""Fault trees against the enumeration of their states."""

import math
import random

import numpy as np
import pytest
from msgspec.structs import replace
from pytest import approx
from scipy.linalg import expm

from relgui.analysis.blocks.what_if import what_if
from relgui.analysis.importance import importance_table
from relgui.analysis.measures.table import MEASURES
from relgui.analysis.overview.figures import all_findings
from relgui.analysis.overview.items import item_values
from relgui.analysis.sets import minimal_sets, structure_facts
from relgui.analysis.solve import solve
from relgui.analysis.systems import open_system
from relgui.analysis.tree.lighting import lit_items
from relgui.analysis.tree.what_if import tree_what_if
from relgui.core.display import THIN_SPACE
from relgui.model.components import ComponentType
from relgui.model.law import Law
from relgui.model.part import CommonCause, ProofTest
from relgui.model.tree import Event, FaultTree, Gate
from relgui.report.contents import ReportOptions, make_report
from relgui.report.export import Export
from tests import trees
from tests.drawings import BRIDGE, drawn
from tests.trees import ALL_GATES, COHERENT, chance, chances_at, exponential, holds, project_of, random_tree, written

CASES = [(seed, types) for seed in range(16) for types in (COHERENT, ALL_GATES)]
cases = pytest.mark.parametrize(("seed", "types"), CASES)


def close(value, rel=1e-10):
    return approx(value, rel=rel, abs=0)


@cases
@pytest.mark.parametrize("scale", [1e-3, 1e-11])
def test_chances_and_cuts_agree_with_enumeration(seed, types, scale):
    tree = random_tree(seed, types, scale=scale)
    names = "reliability unreliability gate_probabilities minimal_cuts cut_count rare_event_bound min_cut_bound mttf"
    found, chances = solve(project_of(tree), None, names.split(), [700]), chances_at(tree, 700)
    assert found["unreliability"][0] == close(chance(tree, chances))
    assert found["reliability"][0] == close(chance(tree, chances, holding=False))
    assert solve(project_of(tree), None, ["reliability"], [700])["reliability"] == close(found["reliability"])
    used = [item.id for item in tree.from_below() if isinstance(item, Gate)]
    gates = {id: value[0] for id, value in found["gate_probabilities"].items()}
    assert gates == close({id: chance(tree, chances, id) for id in used})
    cuts = trees.minimal_cuts(tree)
    assert set(map(frozenset, found["minimal_cuts"])) == cuts
    assert found["cut_count"] == len(cuts)
    products = np.array([math.prod(chances[id][1] for id in cut) for cut in cuts])
    assert found["rare_event_bound"][0] == close(min(products.sum(), 1))
    assert found["min_cut_bound"][0] == close(1 if 1 in products else -math.expm1(np.log1p(-products).sum()))
    assert (found["mttf"] is not None) == trees.is_coherent(tree)


@cases
def test_importance_keeps_its_sign(seed, types):
    tree = random_tree(seed, types)
    chances, whole = chances_at(tree, 700), chance(tree, chances_at(tree, 700))
    for row in importance_table(project_of(tree), None, 700).rows:
        failed, perfect = (chance(tree, chances | {row.id: pair}) for pair in ((0, 1), (1, 0)))
        assert row.birnbaum == approx(failed - perfect, abs=1e-14)
        if whole and perfect:
            assert (row.raw, row.rrw) == approx((failed / whole, whole / perfect), abs=1e-12)
        assert math.isnan(row.fussell_vesely) == (not whole or not trees.is_coherent(tree))


def chain_of(tree):
    """The generator over the sets of failed events, and in which of them the top holds."""
    states = trees.subsets(tree)
    rates = np.zeros((len(states), len(states)))
    for row, failed in enumerate(states):
        for event in trees.basic(tree):
            if law := event.repair if event.id in failed else event.life:
                rates[row, states.index(failed ^ {event.id})] = law.values["rate"]
    return rates - np.diag(rates.sum(axis=1)), np.array([holds(tree, failed) for failed in states])


@cases
@pytest.mark.parametrize("repair", [True, False])
def test_every_rise_of_the_top_counts(seed, types, repair):
    tree = random_tree(seed, types, repair)
    (rates, down), size = chain_of(tree), len(trees.subsets(tree))
    rising = rates[:, down].sum(axis=1) * ~down
    names = "unavailability mean_unavailability expected_failures unreliability_with_repair"
    found = solve(project_of(tree), None, [*names.split(), "steady_unavailability", "failure_frequency"], [400])
    counting = expm(400 * np.block([[rates, np.column_stack([rising, down])], [np.zeros((2, size + 2))]]))[0]
    assert found["unavailability"][0] == approx(counting[:size] @ down, abs=1e-13)
    assert found["mean_unavailability"][0] == approx(counting[-1] / 400, abs=1e-13)
    assert found["expected_failures"][0] == approx(counting[-2] + down[0], abs=1e-13)
    assert found["unreliability_with_repair"][0] == approx(expm(400 * rates * ~down[:, None])[0] @ down, abs=1e-13)
    steady = expm(1e6 * rates)[0]
    assert found["steady_unavailability"] == approx(steady @ down, abs=1e-10)
    assert found["failure_frequency"] == approx(steady @ rising, abs=1e-13)
    assert all(result.method.kind != "simulated" for result in found.results.values())
    assert all_findings(open_system(project_of(tree)))[1] == []


@cases
def test_what_if_sets_events_and_turns_house_events(seed, types):
    tree = random_tree(seed, types)
    result = tree_what_if(project_of(tree), None, {"E0", "H0"}, 700)
    assert result.intact.value[1] == close(chance(tree, chances_at(tree, 700)))
    turned = {"E0": lambda event: Event("E0", house=True), "H0": lambda event: replace(event, house=not event.house)}
    tree = replace(tree, events=tuple(turned[each.id](each) if each.id in turned else each for each in tree.events))
    assert result.left.value[1] == close(chance(tree, chances_at(tree, 700)))
    assert result.up != holds(tree, ())
    assert {frozenset(each.ids) for each in result.paths.sets} == trees.minimal_cuts(tree)


def test_an_event_that_has_happened_includes_its_common_cause():
    tree = written("T=and(A B)", causes=[CommonCause("Both", ("A", "B"), beta=1)])
    assert tree_what_if(project_of(tree), None, {"A"}, 100).left.value[1] == close(-math.expm1(-0.1))
    assert tree_what_if(project_of(tree), None, {"A", "B"}, 100).left.value[1] == 1


def test_what_if_reaches_into_a_sub_diagram_and_out_of_a_block():
    inner = written("T=and(A B)", "Inner")
    project = project_of(written("T=or(S C)", S={"diagram": "Inner"}), inner)
    result = tree_what_if(project, None, {"S/A"}, 100)
    assert result.left.value[0] == close(math.exp(-0.2))
    assert {each.ids for each in result.paths.sets} == {("S/B",), ("C",)}
    project = project_of(drawn("in>S>out", S={"life": None, "diagram": "Inner"}), inner)
    assert what_if(project, None, {"S/A"}, 100).left.value[0] == close(math.exp(-0.1))
    assert not what_if(project, None, {"S/A", "S/B"}, 100).up


def test_negations_that_cancel_or_lie_over_house_events_leave_a_life():
    tree = written("T=and(G N) G=nand(X Y) X=not(A) Y=not(B) N=not(H)", H=False)
    assert solve(project_of(tree), None, ["mttf"])["mttf"] == close(500)


def test_what_needs_coherence_is_none_and_says_why():
    names = [
        "density",
        "hazard",
        "mttf",
        "life_variance",
        "b10_life",
        "minimal_paths",
        "path_count",
        "fussell_vesely",
        "outage_share",
    ]
    found = solve(project := project_of(written("T=xor(A B)")), None, [*names, "mttf_formula"], [10])
    assert set(found.results.values()) == {None}
    assert sum("not coherent" in each for each in found.warnings) == len(found.results)
    assert structure_facts(project, None)[:3] == (None, 2, ("A", "B"))


def test_a_cut_may_be_likelier_than_a_top_that_is_not_coherent():
    found = minimal_sets(project_of(written("T=and(A N) N=not(B)")), None, "cuts", time=2000)
    assert [(each.ids, each.probability) for each in found.sets] == [(("A",), close(-math.expm1(-2)))]
    assert "not coherent" in found.note


def test_a_tiny_frequency_that_only_a_repair_brings_about_keeps_its_digits():
    events = {id: {"life": exponential(1e-12), "repair": exponential(1.0)} for id in "ABC"}
    found = solve(project_of(written("T=and(A B N) N=not(C)", **events)), None, ["failure_frequency"])
    down = 1e-12 / (1 + 1e-12)
    assert found["failure_frequency"] == close(down**2 * (1 - down) * (2 + 1e-12), 1e-12)


def test_gates_with_staggered_tests_are_averaged_as_the_top_is():
    tests = {id: ProofTest(1000, first) for id, first in (("A", 500), ("B", 1000))}
    events = {id: {"life": exponential(1e-4), "test": test} for id, test in tests.items()}
    names = ["steady_gate_unavailabilities", "mean_gate_unavailabilities"]
    found = solve(project_of(written("T=xor(G C) G=and(A B)", **events, C=0.0)), None, names, [2500])
    alone = solve(project_of(written("G=and(A B)", **events)), None, ["steady_unavailability", "pfd_avg"], [2500])
    assert found[names[0]] == close(dict.fromkeys("TG", alone["steady_unavailability"]), 1e-7)
    assert found[names[1]]["G"] == close(alone["pfd_avg"], 1e-7)


def test_a_frequency_that_cannot_be_had_is_none_beside_an_exact_unavailability():
    events = {id: {"life": exponential(1e-4), "test": ProofTest(1000)} for id in "AB"}
    names = ["steady_unavailability", "failure_frequency", "mean_up_time"]
    found = solve(project_of(written("T=xor(A B)", **events)), None, names)
    assert found["steady_unavailability"] == close(2 * (-math.expm1(-0.1) / 0.1 + math.expm1(-0.2) / 0.2), 1e-7)
    assert found["failure_frequency"] is found["mean_up_time"] is None
    assert "not coherent" in found.warnings[0]


def test_the_canvas_shows_the_chance_of_holding():
    fixed = {id: {"life": Law("fixed", unreliability=value)} for id, value in (("A", 0.1), ("B", 0.2))}
    values = item_values(open_system(project_of(written("T=or(G H) G=nand(A B)", **fixed, H=False))), None)
    assert values.texts == {"A": "0.1", "B": "0.2", "G": "0.98", "T": "0.98", "H": "0"}
    assert values.meaning == "probability"


def test_a_cut_lights_its_events_and_the_gates_that_lead_up():
    tree = written("T=or(G K) G=and(A B) K=and(L C) L=or(A D)", causes=[CommonCause("Pair", ("A", "B"), beta=0.1)])
    assert lit_items(tree, ["A", "B"], "cuts") == lit_items(tree, ["Pair[A B]"], "cuts") == {"A", "B", "G", "T"}
    assert lit_items(tree, ["B", "C"], "paths") == {"B", "C", "G", "K", "T"}


def test_an_event_stands_for_a_mesh_also_under_negation():
    project = project_of(written("T=not(S)", S={"diagram": "System"}), drawn(BRIDGE))
    assert solve(project, None, ["unreliability"], [0])["unreliability"][0] == close(0.97848)


@pytest.mark.parametrize("kinds", [("or", "and"), ("nor", "nand")])
def test_a_tree_may_be_thousands_deep(kinds):
    count = 3000
    gates = [
        Gate(f"G{at}", kinds[at % 2], inputs=(f"E{at}", f"G{at + 1}" if at < count - 1 else "E")) for at in range(count)
    ]
    events = [Event(id, life=Law("fixed", unreliability=0.5)) for id in ["E", *(f"E{at}" for at in range(count))]]
    project = project_of(FaultTree("Deep", "G0", gates=tuple(gates), events=tuple(events)))
    found = solve(project, None, ["unreliability", "gate_probabilities"], [0])
    # The top's chance solves q = 1 - (1 - q/2)/2, or with negations q = (q/2)/2.
    assert found["unreliability"][0] == approx(2 / 3 if kinds[0] == "or" else 0)
    assert len(found["gate_probabilities"]) == count


@pytest.mark.parametrize("text", ["T=and(A H)", "T=or(H)"])
def test_a_block_may_stand_for_a_tree_whose_top_is_constant(text):
    repaired = {"life": exponential(1e-3), "repair": exponential(0.01)}
    outer = drawn("in>S>out in>B>out", S={"life": None, "diagram": "Tree"}, B=repaired)
    names, events = ["mttf", "mttff", "steady_unavailability"], {"A": repaired} if "A" in text else {}
    never = solve(project_of(outer, written(text, H=False, **events)), None, names)
    assert [never[name] for name in names] == [math.inf, math.inf, 0]
    always = solve(project_of(outer, written(text.replace("and", "or"), H=True, **events)), None, names)
    assert [always[name] for name in names] == close([1000, 1000, 1 / 11])


@pytest.mark.parametrize("simulate", [False, True])
@pytest.mark.parametrize("kind", ["and", "xor"])
def test_an_event_is_the_failure_of_its_diagram_whether_open_or_short(kind, simulate):
    diodes = drawn("in>A>B>out", **{id: {"life": exponential(1e-3), "short_share": 0.4} for id in "AB"})
    tree = written(
        f"T={kind}(S C)", S={"diagram": "System"}, C={"life": exponential(1e-3), "repair": exponential(0.01)}
    )
    found = solve(
        project_of(replace(tree, simulate=simulate), diodes), None, ["unreliability", "unavailability"], [500]
    )
    failed = -math.expm1(-0.5)
    inside = 1 - (1 - 0.6 * failed) ** 2 + (0.4 * failed) ** 2
    for name, own in ("unreliability", failed), ("unavailability", -math.expm1(-5.5) / 11):
        expected = chance(tree, {"S": (1 - inside, inside), "C": (1 - own, own)})
        assert found[name][0] == close(expected, 0.03 if simulate else 1e-12)


def test_under_safety_the_top_shows_the_pfd_and_each_member_its_whole_share():
    events = {id: {"life": exponential(1e-4), "test": ProofTest(1000)} for id in "AB"}
    tree = written("T=and(A B)", causes=[CommonCause("Both", ("A", "B"), beta=0.1)], **events)
    values = item_values(open_system(project_of(tree)), 400)
    shown = {id: float(text.replace(THIN_SPACE, "")) for id, text in values.texts.items()}
    whole, both = (-math.expm1(-0.04 * rate) / (0.04 * rate) for rate in (1, 1.9))
    assert shown == close({"A": 1 - whole, "B": 1 - whole, "T": 1 - 2 * whole + both}, 1e-3)


def test_a_report_lists_gates_bounds_and_tests():
    tested = {"life": exponential(1e-4), "test": ProofTest(777)}
    tree = written("T=or(G C) G=xor(A B)", A=tested | {"component": "Valve"})
    project = replace(project_of(tree), components={"Valve": ComponentType(**tested)})
    text = repr(make_report(project, None, ReportOptions(sections=["all"])).parts)
    assert all(
        words in text
        for words in ("Top event probability", "Min-cut bound", "'Gate'", "interval 777 h", "not coherent")
    )


@pytest.mark.parametrize("house", [True, False])
def test_a_constant_top_has_every_measure(house):
    events = {"A": {"life": exponential(1e-4), "test": ProofTest(1000)}}
    for tree in written("T=or(H)", H=house), written(f"T={'or' if house else 'and'}(A H)", H=house, **events):
        names = [name for name, each in MEASURES.items() if "formula" not in name and not each.base]
        found = solve(project_of(tree), None, names, [100], "Tree")
        assert found["pfd_avg"][0] == found["unreliability"][0] == found["cut_count"] == house


def test_the_usual_measures_say_why_there_is_no_mttf():
    found = solve(project_of(written("T=xor(A B)")))
    assert found["mttf"] is None and "not coherent" in found.warnings[0]


@pytest.mark.parametrize("question", ["reliability", "availability", "safety"])
@pytest.mark.parametrize("seed", range(8))
def test_what_if_gives_every_gate_its_new_probability(seed, question):
    tree = random_tree(seed, repair=True)
    failed = {each.id for each in random.Random(seed).sample(tree.events, min(2, len(tree.events)))}
    found = tree_what_if(project_of(tree), None, failed, 500, question)
    events = [replace(each, house=not each.house) if each.id in failed else each for each in tree.events]
    tree = replace(tree, events=tuple(events))
    nodes, weights = np.polynomial.legendre.leggauss(30)
    times = {"reliability": [500.0], "availability": [np.inf], "safety": 250 * (nodes + 1)}[question]
    chances = {}
    for event in trees.basic(tree):
        rate = event.life.values["rate"]
        total = rate + (0 if question == "reliability" else event.repair.values["rate"])
        down = -rate / total * np.expm1(-total * np.array(times))
        chances[event.id] = (1 - down, down)
    for item in tree.from_below():
        curve = sum(trees.weight(each, chances) * holds(tree, each, item.id) for each in trees.subsets(tree))
        expected = np.average(np.broadcast_to(curve, len(times)), weights=weights if question == "safety" else None)
        assert float(found.values[item.id].replace(THIN_SPACE, "")) == approx(expected, rel=1e-3)


def test_events_with_one_label_are_told_apart_in_tables(qapp, tmp_path):
    alike = {"label": "Valve sticks", "life": exponential(0.001)}
    project, names = project_of(written("T=or(A B)", A=alike, B=alike)), {"Valve sticks (A)", "Valve sticks (B)"}
    assert {row.name for row in importance_table(project, None).rows} == names
    Export(project, tmp_path / "tree.md").run()
    cells = [cell.strip() for cell in (tmp_path / "tree.md").read_text().replace("\\", "").split("|")]
    assert "Valve sticks" not in cells and names <= set(cells)
