"""Minimal sets with spares, their chances, and single points of failure."""

import math
import random
from itertools import combinations, count, permutations, product

import pytest
from msgspec.structs import replace

from relgui.analysis.blocks.lighting import lit_items
from relgui.analysis.blocks.what_if import what_if
from relgui.analysis.sets import minimal_sets, structure_facts
from relgui.analysis.systems import open_system
from relgui.model.law import Law
from relgui.model.markov import MarkovGraph, State, Transition
from relgui.report.structure import cut_set_parts
from tests.drawings import drawn
from tests.spared import exponential, project_of, side_by_side, unit

PAIR = [unit(0.001), unit(0.001)]
MORTAL = {"life": exponential(1e-4)}


def sets_of(project, kind, time=100):
    return {frozenset(each.ids): each.probability for each in minimal_sets(project, None, kind, time=time).sets}


def named(*sets):
    return {frozenset(each.split()) for each in sets}


class Model:
    """A random tree of blocks, rows and gates, and the drawing of it."""

    def __init__(self, seed):
        self.random, self.numbers, self.links, self.fields, self.parts = random.Random(seed), count(), [], {}, []
        self.tree, end = self.grow("in", 3, gate=True)
        self.project = project_of(" ".join([*self.links, f"{end}>out"]), **self.fields)

    def grow(self, start, depth, gate=False):
        choose, number = self.random.choice, next(self.numbers)
        kinds = ["switch", "switch", "simplex", "series", "parallel"] + ["block"] * (0 if gate else 12 - 3 * depth)
        kind = choose(kinds) if depth else "block"
        if kind == "block":
            id = f"B{number}"
            self.fields[id] = unit(choose([1e-4, 1e-3, 1e-2]), dormant=choose([None, 1e-4]))
            self.links.append(f"{start}>{id}")
            self.parts.append(id)
            return (kind, id, 1, []), id
        if kind == "series":
            first, middle = self.grow(start, depth - 1)
            second, end = self.grow(middle, depth - 1)
            return ("vote", end, 2, [first, second]), end
        self.links.append(f"{start}>Jfork{number}")
        grown = [
            self.grow(f"Jfork{number}", depth - 1) for _ in range(3 if kind == "simplex" else choose([2, 2, 3, 4]))
        ]
        id = {"switch": "SW", "simplex": "V", "parallel": "J"}[kind] + str(number)
        need = {"switch": self.random.randint(1, len(grown)), "simplex": 2, "parallel": 1}[kind]
        self.links += [f"{end}>{id}" for _, end in grown]
        if kind != "parallel":
            self.random.shuffle(grown)
            own = choose([{}, MORTAL, {"success": 0.9}, {"success": 1}] if kind == "switch" else [{}, MORTAL])
            settings = {"order": tuple(end for _, end in grown)} if kind == "switch" else {"simplex": True}
            self.fields[id] = {"need": need, **own, **settings}
            if own not in ({}, {"success": 1}):
                self.parts.append(id)
        return ("vote" if kind == "parallel" else kind, id, need, [tree for tree, _ in grown]), id

    def falls(self, order, keep):
        """Whether failures in this order bring it down. Each gate is followed from failure to failure."""
        failed, running = set(), {}

        def works(tree):
            kind, id, need, branches = tree
            sound = [index for index, branch in enumerate(branches) if works(branch)]
            if kind == "block":
                return id not in failed
            if kind == "vote":
                return len(sound) >= need
            before = running.get(id, range(need if kind == "switch" else 3))
            left = [index for index in before if index in sound]
            if kind == "simplex":
                running[id] = [left[keep[id]]] if len(left) == 2 else left
                return bool(running[id]) and id not in failed
            spares = [] if id in failed else [index for index in sound if index not in left]
            running[id] = left + spares[: len(before) - len(left)]
            return len(running[id]) == need

        for part in order:
            failed.add(part)
            if not works(self.tree):
                return True
        return False

    def minimal_sets(self):
        voters = [id for id in self.fields if id.startswith("V")]
        keeps = [dict(zip(voters, kept, strict=True)) for kept in product((0, 1), repeat=len(voters))]
        subsets = [frozenset(some) for size in range(len(self.parts) + 1) for some in combinations(self.parts, size)]
        cuts, paths = set(), set()
        for some in subsets:
            is_minimal = not any(cut <= some for cut in cuts)
            if is_minimal and any(self.falls(order, keep) for order in permutations(some) for keep in keeps):
                cuts.add(some)
        for some in subsets:
            if all(some & cut for cut in cuts) and not any(path <= some for path in paths):
                paths.add(some)
        return cuts, paths


def small_models(wanted):
    return [model for model in map(Model, range(wanted * 3)) if len(model.parts) <= 8][:wanted]


def test_sets_agree_with_following_every_order_of_failures():
    models = small_models(60)
    assert len(models) == 60
    for model in models:
        cuts, paths = model.minimal_sets()
        found, facts = sets_of(model.project, "cuts"), structure_facts(model.project, None)
        assert (set(found), set(sets_of(model.project, "paths"))) == (cuts, paths), model.links
        assert (facts.cut_count, facts.path_count) == (len(cuts), len(paths))
        assert set(facts.single_points) == {part for part in model.parts if {part} in cuts}
        failure = open_system(model.project).life().chances_at(100)[1]
        assert all(chance is None or chance <= failure for chance in found.values())
        if None not in found.values():
            assert sum(found.values()) >= failure * (1 - 1e-9)


@pytest.mark.parametrize("settings", [MORTAL, {"success": 0.99}, {"success": "p"}])
def test_a_switch_is_needed_only_by_its_spares(settings):
    project = side_by_side(PAIR, parameters={"p": 0.5}, **settings)
    assert sets_of(project, "cuts") == dict.fromkeys(named("B0 B1", "B0 SW"))
    assert sets_of(project, "paths") == {
        frozenset(["B0"]): pytest.approx(math.exp(-0.1)),
        frozenset(["B1", "SW"]): None,
    }
    assert "order of the failures" in minimal_sets(project, None, "cuts").note
    assert lit_items(project.diagrams[0], ["B0", "SW"], "cuts") == {"B0", "SW"}
    assert {"B0", "SW", "out"} <= lit_items(project.diagrams[0], ["B0"], "paths")


def test_the_cut_of_a_cold_spare_has_its_true_chance():
    project = project_of("in>A>SW>C>out in>B>SW", A=unit(0.001), B=unit(0.001), C=unit(6e-5), SW={"success": 1})
    found = minimal_sets(project, None, "cuts", time=100)
    assert [each.ids for each in found.sets] == [("C",), ("A", "B")]
    assert found.sets[1].probability == pytest.approx(1 - 1.1 * math.exp(-0.1))


def test_a_dead_switch_leaves_the_running_branch_alone():
    found = what_if(side_by_side(PAIR, **MORTAL), None, {"SW"}, 100)
    assert (found.up, found.failed, [each.ids for each in found.paths.sets]) == (True, {"SW"}, [("B0",)])
    assert "B1" not in found.alive
    assert found.left.value[0] == pytest.approx(math.exp(-0.1))


def test_a_cut_counts_only_open_failures_and_a_short_is_a_single_point():
    diode = {"life": Law("fixed", unreliability=0.5), "short_share": 0.2}
    project = project_of("in>A>out in>B>out", A=diode, B=diode | {"short_share": 0})
    assert sets_of(project, "cuts") == {frozenset("AB"): pytest.approx(0.4 * 0.5)}
    assert structure_facts(project, None).single_points == ("A",)


def test_rounding_never_lifts_a_cut_above_the_system():
    for seed in range(30):
        fields = {id: {"life": Law("fixed", unreliability=random.Random(f"{seed}{id}").random())} for id in "ABCD"}
        project = project_of("in>A>out in>B>out in>C>out in>D>out", **fields)
        assert max(sets_of(project, "cuts").values()) <= open_system(project).life().chances_at(100)[1]


def test_a_cut_above_a_simulated_estimate_is_withheld():
    project = project_of("in>A>out", A=unit(1e-14))
    found = minimal_sets(
        replace(project, diagrams=(replace(project.diagrams[0], simulate=True),)), None, "cuts", time=1
    )
    assert found.sets[0].probability is None
    assert "simulated" in found.note


def chain(*arrows):
    states = (State("new", initial=1), State("worn"), State("dead", up=False))
    return MarkovGraph("Inner", states=states, transitions=tuple(Transition(*ends, rate=0.01) for ends in arrows))


@pytest.mark.parametrize(
    ("inner", "fields", "is_single"),
    [
        (None, {}, True),
        (None, {"copies": 3}, True),
        (None, {"copies": 3, "need": 2}, False),
        (drawn("in>X>out in>Y>out"), {}, False),
        (drawn("in>X>out in>Y>out"), {"copies": 2}, False),
        (drawn("in>Z>X>out Z>Y>out"), {}, True),
        (drawn("in>X>SW>out in>Y>SW", SW=MORTAL), {}, False),
        (chain(("new", "worn"), ("worn", "dead")), {}, False),
        (chain(("new", "worn"), ("worn", "dead"), ("new", "dead")), {}, True),
    ],
)
def test_the_window_and_the_report_agree_on_single_points(inner, fields, is_single):
    others = [replace(inner, name="Inner")] if inner else []
    project = project_of("in>A>out", *others, A=fields | ({"life": None, "diagram": "Inner"} if inner else {}))
    assert structure_facts(project, None).single_points == (("A",) if is_single else ())
    *_, verdict = cut_set_parts(project, project.diagrams[0], "")
    assert verdict.text == ("Single points of failure: A." if is_single else "There is no single point of failure.")
