"""When a large mesh fails, for many sets of failure times at once."""

from collections.abc import Mapping

import numpy as np

from relgui.core.result import Floats
from relgui.logic.structure import Structure, directed

_PART = 1 << 24
"""What a vertex lacks while its part has failed: more than any number of inputs can make up for."""


class ReverseSearch:
    """Goes back in time: parts come alive, the last to fail first, until the sink is reached.

    That passes each link once, where sweeps would go round the loops again and again. `visits` counts the work.
    """

    def __init__(self, structure: Structure) -> None:
        number = {vertex.id: index for index, vertex in enumerate(structure.vertices)}
        self._parts, self._source, self._sink = structure.parts, number[structure.source], number[structure.sink]
        senders = {part: len(number) + index for index, part in enumerate(self._parts)}
        arcs = [(number[source], number[target], 1) for source, target in directed(structure.arcs)]
        arcs += [(senders[part], number[id], _PART) for id, part, _ in structure.vertices if part is not None]
        starts, self._targets, self._amounts = np.array(sorted(arcs)).T
        self._firsts = np.searchsorted(starts, np.arange(len(number) + len(senders) + 1))
        self._needs = np.array([need + _PART * (part is not None) for _, part, need in structure.vertices], np.int32)
        self._needs[self._source] = 0
        self.visits = 0

    def lasting(self, parts: Mapping[str, Floats], count: int) -> Floats:
        """The sink must be reached when all parts work."""
        times = np.column_stack([parts[part] for part in self._parts])
        order, size = np.argsort(-times, axis=1), len(self._needs)
        lacking, revived = np.tile(self._needs, count), np.zeros(count, np.intp)
        histories, senders, going = np.arange(count), np.full(count, self._source), np.ones(count, bool)
        while len(histories):
            counts = self._firsts[senders + 1] - self._firsts[senders]
            arcs = np.arange(counts.sum()) + np.repeat(self._firsts[senders] - np.cumsum(counts) + counts, counts)
            cells = np.repeat(histories, counts) * size + self._targets[arcs]
            waiting = lacking[cells] > 0
            cells = cells[waiting]
            np.subtract.at(lacking, cells, self._amounts[arcs[waiting]].astype(np.int32))
            cells = np.sort(cells[lacking[cells] <= 0])
            histories, senders = np.divmod(cells[np.diff(cells, prepend=-1) > 0], size)
            going[histories[senders == self._sink]] = False
            stalled = going.copy()
            stalled[histories] = False
            resumed, kept = np.flatnonzero(stalled), going[histories]
            senders = np.append(senders[kept], size + order[resumed, revived[resumed]])
            histories = np.append(histories[kept], resumed)
            revived[resumed] += 1
        self.visits += 8 * len(self._targets)
        everyone = np.arange(count)
        return np.where(revived > 0, times[everyone, order[everyone, revived - 1]], np.inf)
