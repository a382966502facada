import pytest
from oxidd.util import DDMemoryError

from relgui.logic.cores.managers import NodeStore


def pairs(store, size):
    """Any of `size` pairs whose members lie far apart, which takes about 2^(size + 1) nodes. Returns the work."""
    manager, work = store.manager, 0
    variables = [manager.var(number) for number in manager.add_vars(2 * size)]
    function = manager.false()
    for one, other in zip(variables[:size], variables[size:], strict=True):
        function |= one & other
        work += store.made()
    return work


def test_work_is_counted_through_collections_of_garbage():
    roomy, tight = NodeStore(4_000_000, 1024), NodeStore(400_000, 1024)
    work = [sum(pairs(store, 11) for _ in range(150)) for store in (roomy, tight)]
    assert (roomy.manager.gc_count(), tight.manager.gc_count() > 0) == (0, True)
    assert work[1] == pytest.approx(work[0], rel=0.01)


def test_an_operation_that_fills_the_store_is_out_of_memory():
    with pytest.raises(DDMemoryError):
        pairs(NodeStore(400_000, 1024), 19)
