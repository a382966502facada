"""What the window loads before it is shown."""

import subprocess
import sys

_LOADED = """
import importlib, sys
from relgui.gui.window import FEATURES
for name in FEATURES:
    importlib.import_module(f"relgui.gui.{name}.feature")
print(*sys.modules)
"""


def test_the_window_loads_no_solver_and_no_heavy_library():
    loaded = subprocess.run([sys.executable, "-c", _LOADED], capture_output=True, text=True, check=True).stdout.split()
    assert "relgui.gui.safety.feature" in loaded
    assert {"relgui.solvers.select", "networkx", "sympy", "scipy"}.isdisjoint(loaded)
