"""The renewal equation to about three digits, in a fifteenth of the time."""

from relgui.core.result import Floats, Method, Result
from relgui.solvers.modes import Modes
from relgui.solvers.rare.unit_flow import UnitFlow
from relgui.solvers.renewal.equation import Renewal
from relgui.solvers.solver import NotCoveredError

_METHOD = Method("numerical", "renewal equation, on a lattice", 1e-3)
_LONGEST_REPAIR = 0.1
"""As a share of the mean life."""


class QuickRenewal(Renewal):
    """It does not estimate its own error: hold it against `Renewal` on a like unit before trusting it."""

    def at(self, times: Floats) -> Result[Modes]:
        try:
            unit = UnitFlow(self.life, self.repair)
            if 0 < unit.repair_left <= _LONGEST_REPAIR * unit.mean_life:
                return Result(unit.at(times), _METHOD)
        except NotCoveredError:
            pass
        return super().at(times)
