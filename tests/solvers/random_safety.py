"""Random block diagrams and fault trees with proof tests and common causes, and their check against the simulator."""

from collections import defaultdict

from msgspec.structs import replace

from relgui.model.law import Law
from relgui.model.part import CommonCause, ProofTest
from relgui.model.project import Project
from relgui.model.tree import Event, FaultTree, Gate
from tests.solvers.closed_forms import constant
from tests.solvers.random_systems import GRAPH, Drawing
from tests.spared import exponential, gamma, unit, weibull

MEMORYLESS = [exponential(0.3), exponential(0.7)]
ALL_LIVES = [
    *MEMORYLESS,
    gamma(2, 1),
    weibull(2, 2),
    weibull(0.7, 3),
    weibull(1.5, 2, location=0.3),
    Law("normal", mean=2, sd=0.8),
    Law("lognormal", mu=0.5, sigma=0.6),
    Law("competing", laws=(exponential(0.2), weibull(3, 2))),
    Law("fixed", reliability=0.8),
]
ALL_REPAIRS = [exponential(3), constant(0.2), constant(1.1), gamma(2, 0.2), Law("lognormal", mu=-1.5, sigma=0.6)]


def random_blocks(random, lives=ALL_LIVES, repairs=ALL_REPAIRS, tested=0.7, standby=0.25, crews=0.2):
    """`random` is a random.Random. The last three are the chances of a block's test, and of the others in a diagram."""

    def diagram(name, others, depth):
        drawing = _TestedDrawing(random, lives, repairs, others, tested, random.random() < standby)
        limit = random.choice([1, 2]) if random.random() < crews else None
        return _with_groups(random, replace(drawing.diagram(depth), name=name, crews=limit))

    return Project(
        diagrams=(diagram("System", ["Inner", "Graph"], random.choice([1, 2])), diagram("Inner", [], 1), GRAPH)
    )


def random_tree(random, lives=ALL_LIVES, repairs=ALL_REPAIRS, tested=0.5, negated=0.6):
    kinds = [_part(random, lives, repairs, tested) for _ in range(2)]
    events = [Event(f"E{number}", **_staggered(random, random.choice(kinds))) for number in range(random.randint(2, 5))]
    types = ["and", "or", "atleast"] + (["not", "nand", "nor", "xor"] if random.random() < negated else [])
    ids, gates = [event.id for event in events], []
    for number in range(random.randint(1, 4)):
        kind = random.choice(types)
        width = {"not": 1, "xor": 2}.get(kind, min(random.randint(2, 3), len(ids)))
        inputs = (ids[-1], *random.sample(ids[:-1], width - 1))
        gates.append(Gate(f"G{number}", kind, count=2 if kind == "atleast" else None, inputs=inputs))
        ids.append(f"G{number}")
    return Project(diagrams=(_with_groups(random, FaultTree("Tree", top=ids[-1], gates=(*gates,), events=(*events,))),))


class _TestedDrawing(Drawing):
    def __init__(self, random, lives, repairs, diagrams, tested, standby):
        super().__init__(random, lives, repairs, diagrams)
        self.kinds = [_part(random, lives, repairs, tested) for _ in range(2)]
        self.joints = ["series", "parallel", "parallel", "voter"] + ["switch"] * (3 * standby)
        self.standby = standby

    def block(self):
        random = self.random
        if self.diagrams and random.random() < 0.15:
            own = random.choice([{}, {}, random.choice(self.kinds)])
            return own | {"life": None, "diagram": random.choice(self.diagrams)}
        copies = random.choice([1, 1, 1, 1, 2, 3])
        dormant = random.choice([None, exponential(0.2)]) if self.standby else None
        fields = {"copies": copies, "need": random.randint(1, copies), "dormant": dormant}
        return _staggered(random, random.choice(self.kinds)) | fields


def _part(random, lives, repairs, tested):
    fields = unit(random.choice(lives), random.choice([*repairs, *repairs, None, None]))
    if random.random() >= tested:
        return fields
    test = ProofTest(
        random.choice([0.5, 1, 1, 0.75]),
        detected=random.choice([None, None, 0.4, 0.9]),
        coverage=random.choice([None, None, 0.7]),
        overhaul=random.choice([None, 2, 3, 1.25]),
        duration=random.choice([None, None, 0.1]),
    )
    return fields | {"test": test}


def _staggered(random, fields):
    if "test" not in fields:
        return fields
    return fields | {"test": replace(fields["test"], first=random.choice([None, None, 0, 0.25, 0.6, 1.5]))}


def _with_groups(random, diagram):
    alike, groups = defaultdict(list), []
    for each in diagram.vertices:
        if each.word in ("block", "event") and each.life is not None:
            alike[each.life, each.repair, each.test and replace(each.test, first=None)].append(each)
    for (life, _, test), blocks in alike.items():
        members = random.sample(blocks, min(len(blocks), random.randint(2, 3)))
        size = sum(getattr(each, "copies", 1) for each in members)
        if size < 2 or random.random() < 0.3 or (test and life.kind == "fixed"):
            continue
        choices = [{"beta": 0.3}, {"beta": 0.2, "beta_detected": 0.5} if test and test.detected else {"beta": 0.6}]
        if size <= 4:
            choices += [
                {"mgl": (0.4, 0.5, 0.3)[: size - 1]},
                {"alpha": {2: (0.8, 0.2), 3: (0.7, 0.2, 0.1), 4: (0.7, 0.15, 0.1, 0.05)}[size]},
            ]
        split = "probability" if test is None and random.random() < 0.2 else "hazard"
        ids = tuple(each.id for each in members)
        groups.append(CommonCause(f"Group{len(groups)}", ids, split=split, **random.choice(choices)))
    return replace(diagram, common_causes=tuple(groups))
