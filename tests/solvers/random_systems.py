"""Random mixtures of switches, voters, copies, crews and sub-diagrams."""

from itertools import count

from msgspec.structs import replace

from relgui.model.law import Law
from relgui.model.markov import MarkovGraph, State, Transition
from relgui.model.project import Project
from tests.drawings import drawn
from tests.spared import exponential, gamma, unit, weibull

GRAPH = MarkovGraph(
    "Graph",
    states=(State("new", initial=0.9), State("worn"), State("broken", up=False, initial=0.1)),
    transitions=(
        Transition("new", "worn", 1),
        Transition("worn", "new", 0.5),
        Transition("worn", "broken", 2),
        Transition("broken", "new", 3),
    ),
)
PHASES = [exponential(1), exponential(1), exponential(0.4), gamma(2, 0.6), Law("fixed", reliability=0.7)]
GENERAL = [
    weibull(2, 1),
    weibull(0.6, 1),
    weibull(1.5, 1, location=0.3),
    Law("normal", mean=1, sd=0.6),
    Law("lognormal", mu=0, sigma=0.7),
    Law("fixed", reliability=0.7),
    exponential(1),
]


def random_project(random, lives, repairs=(), depth=2):
    """`random` is a random.Random. Neighbours are often alike, so that they get merged."""
    inner = replace(Drawing(random, lives, repairs, []).diagram(1), name="Inner")
    return Project(diagrams=(Drawing(random, lives, repairs, ["Inner", "Graph"]).diagram(depth), inner, GRAPH))


class Drawing:
    joints = ("series", "parallel", "switch", "switch", "switch", "simplex")

    def __init__(self, random, lives, repairs, diagrams):
        self.random, self.lives, self.repairs, self.diagrams = random, lives, repairs, diagrams
        self.links, self.fields, self.numbers, self.latest = [], {}, count(), None

    def diagram(self, depth):
        self.links.append(f"{self.piece('in', depth, top=True)}>out")
        crews = self.random.choice([None, 1, 1, 2]) if self.repairs else None
        return replace(drawn(" ".join(self.links), **self.fields), crews=crews)

    def piece(self, start, depth, top=False):
        """Draws something after `start`, and gives its last node."""
        random = self.random
        kinds = [*self.joints] + ["block"] * (0 if top else 12)
        kind, number = random.choice(kinds) if depth else "block", next(self.numbers)
        if kind == "block":
            self.fields[f"B{number}"] = self.latest = self.block()
            self.links.append(f"{start}>B{number}")
            return f"B{number}"
        if kind == "series":
            return self.piece(self.piece(start, depth - 1), depth - 1)
        end = {"parallel": "J", "switch": "SW", "simplex": "V", "voter": "V"}[kind] + str(number)
        width = 3 if kind in ("simplex", "voter") else random.choice([2, 2, 3])
        for _ in range(width):
            self.links.append(f"{self.piece(start, depth - 1)}>{end}")
        if kind == "simplex":
            self.fields[end] = {"simplex": True}
        elif kind == "switch":
            self.fields[end] = {
                "need": random.choice([1, width - 1]),
                "success": random.choice([None, 0.8]),
                "life": random.choice([None, None, exponential(0.5)]),
                "delay": random.choice([None, None, 0.2]) if self.repairs else None,
                "keep_age": random.random() < 0.25,
            }
        return end

    def block(self):
        random = self.random
        if self.latest and random.random() < 0.45:
            return self.latest
        if self.diagrams and random.random() < 0.15:
            return {"life": None, "diagram": random.choice(self.diagrams)}
        copies = random.choice([1, 1, 1, 2, 3])
        return unit(
            random.choice(self.lives),
            random.choice([*self.repairs, *self.repairs, None]),
            random.choice([None, None, exponential(0.3), random.choice(self.lives)]),
            copies=copies,
            need=random.randint(1, copies),
            priority=random.choice([0, 0, 1]),
        )
