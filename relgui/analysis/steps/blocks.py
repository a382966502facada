"""The working of a block diagram: the solver's own reduction, run again with a record kept."""

import numpy as np

from relgui.analysis.steps import equations
from relgui.analysis.steps.equations import Operand
from relgui.analysis.steps.narration import Narrator
from relgui.analysis.steps.step import Step
from relgui.analysis.steps.terms import Terms
from relgui.core.display import natural_order, number_text, probability_text
from relgui.core.latex import number_latex
from relgui.laws.bundle import Bundle
from relgui.laws.copies import Copies
from relgui.logic.compile import Compiler
from relgui.logic.evaluation import FIRST_PART
from relgui.logic.plan import Plan
from relgui.logic.reduction.trace import Trace
from relgui.solvers.component_system import ComponentSystem
from relgui.system.model import ChainModel, StandbyGroup, SystemModel

WHOLE = "system"
_MOST_EVENTS = 1500
_MOST_PARTS_LISTED = 30


def block_steps(system: ComponentSystem, time: float) -> list[Step]:
    life, model = system.life(), system.model
    when = f" at t = {number_text(time)} {system.project.time_unit}" if life.scales() else ""
    if life.method().kind == "simulated":
        text = f"There are no steps to show: the reliability is {life.method()}."
        latex = equations.conclusion(Operand(WHOLE, *life.chances_at(time)))
        return [Step("Simulated", text, latex.replace("=", r"\approx"))]
    if model.has_shorts:
        return [_open_and_short(system, time, when)]
    trace, structure = Trace(_MOST_EVENTS), model.structure
    compiler = Compiler(structure.parts, trace)
    top = compiler.solve(structure)
    up, down, _ = Bundle([system.solver.life_of(model.parts[part]) for part in structure.parts]).curves(
        np.array([time])
    )
    named = Terms(
        model, system.diagram, Plan(structure.parts, compiler.builder.decisions(), top).term_chances(up, down)[:, :, 0]
    )
    narrator = Narrator(named, WHOLE)
    for event in trace.events:
        narrator.tell(event)
    steps = [_parts_step(system, named, time, when), *narrator.steps]
    if trace.is_full:
        steps.append(Step("And so on", "The rest goes on in the same way, in more steps than anyone would read."))
    whole = named.operand(top, WHOLE)
    equal = named.operand(top) if top >= FIRST_PART and named.knows(top) else None
    latex = rf"{equations.conclusion(whole, equal)} \\ {equations.unreliability(whole)}"
    repair = " Repair plays no part in it." if system.repairable else ""
    text = f"The reliability and the unreliability of the system{when}.{repair} Method: {life.method()}."
    return [*steps, Step(f"Result: R = {probability_text(*whole[1:])}", text, latex)]


def _parts_step(system: ComponentSystem, named: Terms, time: float, when: str) -> Step:
    model, lines = system.model, []
    parts = model.structure.parts
    by_name = sorted(enumerate(parts, FIRST_PART), key=lambda pair: natural_order(named.name(pair[0])))
    for term, part in by_name[:_MOST_PARTS_LISTED]:
        life = system.solver.life_of(model.parts[part])
        unit = Operand("", *life.life.chances_at(time)) if isinstance(life, Copies) else None
        lines.append(equations.part_value(named.operand(term), life, time, unit))
    sentences = [f"Start from the reliability of each block{when}. Blocks fail independently."]
    if any(isinstance(part.inner, StandbyGroup) for part in model.parts.values()):
        sentences.append("A switch or simplex voter with its branches is solved first, and counts as one block.")
    if any(isinstance(part.inner, SystemModel | ChainModel) for part in model.parts.values()):
        sentences.append("A block that stands for a diagram has its steps in that diagram.")
    if len(parts) > len(lines):
        sentences.append(f"The first {len(lines)} of {len(parts):,} are shown.")
    return Step("The blocks", " ".join(sentences), equations.listing(lines))


def _open_and_short(system: ComponentSystem, time: float, when: str) -> Step:
    modes = system.failure_modes(np.array([time]))
    assert modes is not None
    whole = Operand(WHOLE, *system.life().chances_at(time))
    opened, short = (number_latex(number_text(float(chance[0]))) for chance in modes.value)
    text = (
        f"The diagram is solved twice{when}: for the chance Qo that no path is left through blocks that are not open, "
        "and for the chance Qs that shorted blocks alone form a path. The two cannot happen together."
    )
    return Step("Open and short", text, rf"{whole.symbol} = 1 - Q_o - Q_s \\ = 1 - {opened} - {short} = {whole.value}")
