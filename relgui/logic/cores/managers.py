"""The stores of decision diagrams."""

import os
from typing import TypeVar

from oxidd.bdd import BDDManager
from oxidd.util import DDMemoryError
from oxidd.zbdd import ZBDDManager

Manager = TypeVar("Manager", BDDManager, ZBDDManager)
_STACK_BYTES = 32 << 20


def new_manager(kind: type[Manager], nodes: int, cache: int) -> Manager:
    """A manager with one thread, whose stack is small: the usual 1 GiB counts against a limit on memory.

    Operations recurse on the caller's stack, so this one does not limit the depth of a diagram.
    """
    os.environ.setdefault("OXIDD_STACK_SIZE", str(_STACK_BYTES))
    return kind(nodes, cache, 1)


class NodeStore:
    """A manager of BDDs whose work is counted alike on every machine.

    oxidd collects garbage in a thread of its own once it is 95 % full, at a pace that differs from run to run. So
    garbage is collected here before that, and an operation that gets so far counts as out of memory.
    """

    def __init__(self, nodes: int, cache: int) -> None:
        self.manager = new_manager(BDDManager, int(1.1 * nodes), cache)
        self._most, self._collect_at = nodes, 0.8 * nodes
        self._held = self._collections = 0

    def made(self) -> int:
        """How many nodes have been made since the last call."""
        before, self._held = self._held, self.manager.approx_num_inner_nodes()
        if self._held > self._most or self.manager.gc_count() > self._collections:
            raise DDMemoryError
        made = self._held - before
        if self._held > self._collect_at:
            self.manager.gc()
            self._held, self._collections = self.manager.approx_num_inner_nodes(), self.manager.gc_count()
            self._collect_at = max(0.8 * self._most, (self._held + self._most) / 2)
        return made
