"""Large chains: read, A(t) at 200 points to 100 h, the long run and the MTTF, beside SciPy.

RELGUI_CHAINS may name further chains, as FILE.tra=UP_LABEL with commas between.
"""

import os
import re
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import expm_multiply, spsolve

from relgui.analysis import systems
from relgui.analysis.solve import solve
from relgui.files.foreign.reading import ImportOptions
from relgui.files.importing import import_files
from tests.benchmarks.cluster import write_cluster

TIMES = np.linspace(0, 100, 200)
MEASURES = ["availability", "steady_availability", "mttf"]
FURTHER = [each.rpartition("=")[::2] for each in os.environ.get("RELGUI_CHAINS", "").split(",") if each]


def by_relgui(path, up):
    systems.checked.cache_clear()
    solution = solve(import_files([path], ImportOptions(up=up, time="continuous")).project, None, MEASURES, TIMES)
    return np.hstack([solution[measure] for measure in MEASURES])


def by_scipy(path, up_label):
    """For a chain in which every state leads to every other."""
    sources, targets, rates = np.loadtxt(path, skiprows=1, usecols=(0, 1, 2), unpack=True)
    header, *lines = path.with_suffix(".lab").read_text().splitlines()
    size, held = int(sources.max()) + 1, [line.replace(":", "").split() for line in lines]
    initial, up = (np.zeros(size, bool) for _ in range(2))
    for marks, label in ((initial, "init"), (up, up_label)):
        number = re.search(rf'([0-9]+)="{label}"', header)[1]
        marks[[int(state) for state, *labels in held if number in labels]] = True
    moves = csr_array((rates, (sources.astype(int), targets.astype(int))), shape=(size, size))
    generator = moves - diags_array(moves.sum(axis=1))
    flows = generator.T.tocsc()
    curve = expm_multiply(flows.tocsr(), initial * 1.0, TIMES[0], TIMES[-1], len(TIMES)) @ up
    shares = np.append(1, spsolve(flows[1:, 1:], -flows[1:, [0]].toarray()))
    lives = spsolve(generator[up][:, up].tocsc(), -np.ones(up.sum()))
    return np.hstack([curve, shares @ up / shares.sum(), lives @ initial[up]])


def beside_scipy(benchmark, path, up):
    ours = benchmark.pedantic(by_relgui, (path, up), rounds=5, warmup_rounds=1)
    seconds = []
    for _ in range(2):
        start = time.perf_counter()
        theirs = by_scipy(path, up)
        seconds.append(time.perf_counter() - start)
    ratio = min(seconds) / benchmark.stats["min"]
    benchmark.extra_info.update(scipy_seconds=round(min(seconds), 3), times_as_fast=round(ratio, 1))
    np.testing.assert_allclose(ours, theirs, rtol=1e-8)
    return ratio


@pytest.mark.parametrize("racks", [(16, 16), (15, 17)], ids=["like racks", "unlike racks"])
def test_ten_thousand_states_beside_scipy(benchmark, tmp_path, racks):
    """With unlike racks no states can be merged."""
    assert beside_scipy(benchmark, write_cluster(tmp_path, *racks), "up") >= 4


@pytest.mark.parametrize(("path", "up"), FURTHER)
def test_a_further_chain_beside_scipy(benchmark, path, up):
    beside_scipy(benchmark, Path(path), up)


@pytest.mark.skipif(sys.platform != "linux", reason="The peak memory is read from /proc.")
def test_150_000_states_in_a_process_of_their_own(benchmark, tmp_path):
    # Not ru_maxrss, which starts from what the parent process holds.
    code = (
        "import pathlib, sys; from tests.benchmarks.test_markov import by_relgui;"
        "values = by_relgui(pathlib.Path(sys.argv[1]), 'up');"
        "print(open('/proc/self/status').read().partition('VmHWM:')[2].split()[0], *values[-3:-1])"
    )
    command = [sys.executable, "-c", code, write_cluster(tmp_path, 63, 65)]
    output = benchmark.pedantic(subprocess.check_output, (command,), {"cwd": Path(__file__).parents[2]})
    kilobytes, at_the_end, long_run = map(float, output.split())
    benchmark.extra_info.update(megabytes=round(kilobytes / 1024))
    # The two come from different methods, and by 100 h the chain has all but settled.
    assert 1 - at_the_end == pytest.approx(1 - long_run, rel=1e-3)
    assert benchmark.stats["max"] < 30
    assert kilobytes < 2_000_000
