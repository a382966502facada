"""The stores of decision diagrams."""

import os
from typing import TypeVar

from oxidd.bdd import BDDManager
from oxidd.zbdd import ZBDDManager

Manager = TypeVar("Manager", BDDManager, ZBDDManager)
_STACK_BYTES = 32 << 20


def new_manager(kind: type[Manager], nodes: int, cache: int) -> Manager:
    """A manager with one thread, whose stack is small: the usual 1 GiB counts against a limit on memory.

    Operations recurse on the caller's stack, so this one does not limit the depth of a diagram.
    """
    os.environ.setdefault("OXIDD_STACK_SIZE", str(_STACK_BYTES))
    return kind(nodes, cache, 1)
