"""Each closed form of a diagram, by the name of its measure."""

from collections import Counter
from collections.abc import Callable
from functools import cached_property, partial

import sympy

from relgui.analysis.formulas.blocks import BlockFormulas
from relgui.analysis.formulas.decays import Decays
from relgui.analysis.formulas.formula import is_block
from relgui.analysis.formulas.polynomials import Leaf, multiplied_out, nested
from relgui.analysis.formulas.tidying import TooLongError, drawn_out, factored, shortest, size_of
from relgui.analysis.systems import checked, generic, open_system
from relgui.core.problems import InputError
from relgui.core.symbols import Expr, NoClosedFormError, Symbols, T, subscripted
from relgui.kinds.registry import kind_of
from relgui.markov.symbolic import ChainFormulas, symbolic_chain
from relgui.model.project import Project
from relgui.solvers.chain_system import ChainSystem
from relgui.solvers.component_system import ComponentSystem
from relgui.system.system import System

_MOST_DIFFERENTIATED_SIZE = 600
_SIMULATED = "The diagram is set to be simulated, so no formula is sought."
_LIKE = sympy.Symbol("R", positive=True)


class Derivation:
    """Made afresh for each formula, so that `conditions` holds only what that one rests on."""

    def __init__(self, project: Project, name: str) -> None:
        self.project, self.diagram = generic(project, name), project.diagram(name)
        self.symbols = Symbols(
            self.project.scope(), [key for key, value in project.parameters.items() if value is None]
        )
        self._sources: list[list[Expr]] = []

    @property
    def conditions(self) -> list[Expr]:
        return list(dict.fromkeys(condition for source in self._sources for condition in source))

    @cached_property
    def system(self) -> System:
        return open_system(self.project, self.diagram.name)

    def measure(self, name: str) -> Expr:
        """One of reliability, mttf, availability, steady_availability, mttff; or as a list, states or steady_states."""
        system = self.system
        formulas: BlockFormulas | ChainFormulas
        if isinstance(system, ComponentSystem):
            if system.model.simulated:
                raise NoClosedFormError(_SIMULATED)
            formulas = BlockFormulas(system, self.symbols)
        else:
            assert isinstance(system, ChainSystem)
            formulas = ChainFormulas(symbolic_chain(system.model.graph, self.symbols), self.symbols)
            name = "mttf" if name == "mttff" else name
        self._sources.append(formulas.conditions)
        return getattr(formulas, name)()

    def hazard(self) -> Expr:
        if self.system.discrete:
            raise NoClosedFormError("In discrete time the hazard is no derivative, and is given only in numbers.")
        reliability = self.measure("reliability")
        if reliability == 0:
            raise NoClosedFormError("The system has failed from the start, so it has no hazard.")
        if size_of(reliability) > _MOST_DIFFERENTIATED_SIZE:
            raise TooLongError
        ages = {age: age.args[1] for age in reliability.atoms(sympy.Max) if age.has(T)}
        self._sources.append([sympy.Gt(T, T - age, evaluate=False) for age in ages.values()])
        reliability = reliability.xreplace(ages)

        def as_sums() -> Expr:
            decays = Decays.of(reliability)
            return self._quotient(decays.fall(), decays)

        return shortest(as_sums, lambda: -reliability.diff(T) / reliability)

    def gain(self, name: str, against: str) -> Expr:
        baseline = Derivation(self.project, against)
        baseline.symbols = self.symbols
        ours, theirs = self.measure(name), baseline.measure(name)
        self._sources.append(baseline.conditions)
        if theirs in (0, sympy.oo) and ours == theirs:
            raise NoClosedFormError(f"There is no ratio: both are {'0' if ours == 0 else 'infinite'}.")
        if theirs == 0:
            return sympy.oo
        if not (ours.has(T) or theirs.has(T)):
            return shortest(lambda: factored(ours / theirs), lambda: ours / theirs)

        def as_sums() -> Expr:
            if size_of(ours / theirs) > _MOST_DIFFERENTIATED_SIZE // 4:
                raise TooLongError
            return self._quotient(Decays.of(ours), Decays.of(theirs))

        return shortest(as_sums, lambda: ours / theirs)

    def polynomial(self, alike: bool) -> Expr:
        """In each block's reliability, or with all `alike` in one R. It needs no laws."""
        model = kind_of(self.diagram).without_laws(self.diagram, checked(self.project))
        if model.simulate:
            raise NoClosedFormError(_SIMULATED)
        if model.has_shorts:
            raise NoClosedFormError("Where blocks can fail short, R is no polynomial in their reliabilities alone.")
        plan, leaves = model.plan, []
        names = Counter(model.parts[key].name for key in plan.parts)
        for part in (model.parts[key] for key in plan.parts):
            if not 1 <= part.need <= part.copies:
                raise InputError(f"{part.origin.vertex.title} needs {part.need} of its {part.copies} copies.")
            own = subscripted("R", part.name if names[part.name] == 1 else f"{part.name} ({part.id})")
            leaves.append(Leaf(_LIKE if alike and is_block(part) else own, part.copies, part.need))
        forms: list[Callable[[], Expr]] = [partial(form, plan, leaves) for form in (multiplied_out, nested)]
        return shortest(*forms, preference=5 if alike else 2)

    def _quotient(self, above: Decays, below: Decays) -> Expr:
        """With the slowest decay cancelled, and common factors drawn out."""
        at_one = {decay: self.symbols.present_value(decay).xreplace({T: sympy.S.One}).evalf() for decay in below.terms}
        slowest = min(at_one, key=lambda decay: sympy.re(at_one[decay]))
        top, bottom = above.slowed_by(slowest), below.slowed_by(slowest)
        if len(bottom.terms) == 1 and not bottom.terms[0].has(T):
            return Decays((decay, each / bottom.terms[0]) for decay, each in top.terms.items()).expression()
        return drawn_out(top.expression()) / drawn_out(bottom.expression())
