"""Random repaired plants, and their state space written out plainly, without any of the solvers."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np
from msgspec import structs
from scipy.linalg import expm

from relgui.model.project import Project
from tests.drawings import drawn
from tests.spared import exponential, unit

SWITCH = "SW"
LAYOUTS = [
    ("in>A>SW in>B>SW SW>C>out", lambda up: up[SWITCH] and up["C"]),
    ("in>A>SW in>B>SW in>C>SW SW>out in>T>out", lambda up: up[SWITCH] or up["T"]),
    ("in>A>SW in>B>SW SW>T>out SW>C>out", lambda up: up[SWITCH] and (up["T"] or up["C"])),
    ("in>A>T>out in>B>U>out", lambda up: (up["A"] and up["T"]) or (up["B"] and up["U"])),
    ("in>A>V in>B>V in>T>V V>C>out", lambda up: up["A"] + up["B"] + up["T"] >= 2 and up["C"]),
]
TRAINS = [("in>P>Q>out", all), ("in>P>out in>Q>out", any)]


@dataclass(frozen=True)
class Block:
    rate: float
    repair: float
    dormant: float = 0.0
    start_failure: float = 0.0
    priority: int = 0


@dataclass(frozen=True)
class Plant:
    """`blocks` are by path. T and U stand for the diagram Train. The blocks in `dead` are down for good."""

    layout: tuple
    train: tuple
    blocks: dict
    order: tuple
    crews: dict
    success: float = 1.0
    delay: float = 0.0
    revert: bool = False
    dead: frozenset = field(default_factory=frozenset)

    @property
    def parts(self):
        return [*self.blocks, *([SWITCH] if self.success < 1 else [])]

    def with_perfect(self, *parts):
        blocks = self.blocks | {part: Block(0, 1) for part in parts if part != SWITCH}
        return replace(self, blocks=blocks, success=1.0 if SWITCH in parts else self.success)

    def with_dead(self, *parts):
        return replace(self, dead=frozenset(parts) - {SWITCH}, success=0.0 if SWITCH in parts else self.success)

    def unrepaired(self):
        return replace(self, blocks={id: replace(each, repair=0) for id, each in self.blocks.items()}, delay=0)

    def project(self, **settings):
        def fields(block):
            start = block.start_failure or None
            dormant = exponential(block.dormant) if block.dormant else None
            return unit(block.rate, block.repair, dormant, priority=block.priority, start_failure=start)

        outer = {id: fields(block) for id, block in self.blocks.items() if "/" not in id}
        outer |= {id: {"life": None, "diagram": "Train"} for id in "TU"}
        outer[SWITCH] = {"success": self.success, "delay": self.delay or None, "revert": self.revert}
        inner = {id[2:]: fields(block) for id, block in self.blocks.items() if id.startswith("T/")}
        train = structs.replace(drawn(self.train[0], **inner), name="Train", crews=self.crews["T/"])
        return Project(
            diagrams=(structs.replace(drawn(self.layout[0], **outer), crews=self.crews[""], **settings), train)
        )

    def is_up(self, state):
        down, active, switching = state
        up = {id: id not in down for id in self.blocks} | {SWITCH: active is not None and not switching}
        return self.layout[1](up | {id: self.train[1](f"{id}/{each}" not in down for each in "PQ") for id in "TU"})

    def moves(self, state):
        """Rate, next state and cause. A state: who is down, the branch in use, and whether it is still coming in."""
        down, active, switching = state
        for id, block in self.blocks.items():
            if id not in down:
                waits = id in self.order and (id != active or switching)
                after = self.demand(down | {id}) if id == active else [(1, (down | {id}, active, switching))]
                yield from (((block.dormant if waits else block.rate) * chance, end, id) for chance, end in after)
            elif id in self.served(down):
                returns = id in self.order and (
                    active is None or switching or (self.reverts and self.order.index(id) < self.order.index(active))
                )
                yield block.repair, (down - {id}, id, False) if returns else (down - {id}, active, switching), id
        if switching:
            yield from ((chance / self.delay, end, None) for chance, end in self.start(down, active))

    @property
    def reverts(self):
        return self.revert and self.success > 0

    def served(self, down):
        queues = defaultdict(list)
        for id in sorted(self.blocks, key=lambda id: self.blocks[id].priority):
            if id in down - self.dead:
                queues[id[:-1]].append(id)
        return [id for place, queue in queues.items() for id in queue[: self.crews[place]]]

    def demand(self, down):
        spare = next((id for id in self.order if id not in down), None)
        if spare is None:
            return [(1, (down, None, False))]
        met = [(1, (down, spare, True))] if self.delay else self.start(down, spare)
        return [(1 - self.success, (down, None, False)), *((self.success * chance, end) for chance, end in met)]

    def start(self, down, spare):
        fails = self.blocks[spare].start_failure
        return [(1 - fails, (down, spare, False)), *((fails * p, end) for p, end in self.demand(down | {spare}))]


class StateSpace:
    def __init__(self, plant):
        self.order = plant.order
        first = plant.order[0] if plant.order else None
        starts = plant.demand(plant.dead) if first in plant.dead else [(1, (plant.dead, first, False))]
        self.states, self.moves = list(dict.fromkeys(state for chance, state in starts if chance)), []
        number = {state: index for index, state in enumerate(self.states)}
        for state in self.states:
            for rate, end, cause in plant.moves(state):
                if rate and end not in number:
                    number[end] = len(self.states)
                    self.states.append(end)
                if rate:
                    self.moves.append((number[state], number[end], rate, cause))
        self.initial, self.generator = np.zeros(len(number)), np.zeros((len(number), len(number)))
        for chance, state in starts:
            if chance:
                self.initial[number[state]] += chance
        for source, target, rate, _ in self.moves:
            self.generator[source, target] += rate
            self.generator[source, source] -= rate
        self.down = np.array([not plant.is_up(state) for state in self.states])

    def long_run(self):
        steps = np.eye(len(self.states)) + self.generator / (1 - 2 * self.generator.min())
        for _ in range(24):
            steps = steps @ steps
            steps /= steps.sum(axis=1, keepdims=True)
        return self.initial @ steps

    def unavailability(self):
        return self.long_run() @ self.down

    def down_at(self, time):
        return self.initial @ expm(self.generator * time) @ self.down

    def entries(self, inside):
        """By cause, how often the long run enters these states."""
        chances, flows = self.long_run(), defaultdict(float)
        for source, target, rate, cause in self.moves:
            flows[cause] += chances[source] * rate * (inside[target] and not inside[source])
        return flows

    def all_down(self, parts):
        """The switch is down while no branch is in use although one works."""
        missed = [{SWITCH} if active is None and set(self.order) - down else set() for down, active, _ in self.states]
        return np.array([down | more >= set(parts) for (down, _, _), more in zip(self.states, missed, strict=True)])


def random_plant(random):
    """`random` is a random.Random. Neighbours are often alike, so that the solvers lump them."""
    layout = random.choice(LAYOUTS)
    order = tuple(id for id in "ABC" if f"{id}>SW" in layout[0])
    blocks = {}
    for id in dict.fromkeys(sign for sign in layout[0] if sign in "ABC"):
        block = Block(random.uniform(0.1, 0.6), random.uniform(0.8, 2), priority=random.choice([0, 0, 1]))
        if id in order:
            block = replace(block, dormant=random.choice([0, 0.1]), start_failure=random.choice([0, 0.2]))
        blocks[id] = blocks["A"] if id == "B" and random.random() < 0.5 else block
    inner = {id: Block(random.uniform(0.1, 0.6), random.uniform(0.8, 2)) for id in "PQ"}
    blocks |= {f"{use}/{id}": block for use in "TU" if use in layout[0] for id, block in inner.items()}
    crews = dict.fromkeys(["T/", "U/"], random.choice([None, 1])) | {"": random.choice([None, None, 1, 2])}
    switch = (random.choice([1, 0.8]), random.choice([0, 0, 0.2]), random.random() < 0.5) if order else ()
    return Plant(layout, random.choice(TRAINS), blocks, order, crews, *switch)
