"""The working of a block diagram: the solver's own reduction, run again with a record kept."""

import numpy as np

from relgui.analysis.block_system import BlockSystem
from relgui.analysis.steps import equations
from relgui.analysis.steps.cast import Cast
from relgui.analysis.steps.equations import Operand
from relgui.analysis.steps.narration import Narrator
from relgui.analysis.steps.step import Step
from relgui.blocks.assembly import Group
from relgui.blocks.compile import Compiler
from relgui.blocks.copies import Copies
from relgui.blocks.evaluation import FIRST_PART
from relgui.blocks.plan import Plan
from relgui.blocks.reduction.trace import Trace
from relgui.laws.bundle import Bundle
from relgui.model.display import natural_order, number_text, probability_text
from relgui.model.latex import number_latex

WHOLE = "system"
_MOST_EVENTS = 1500
_MOST_PARTS_LISTED = 30


def block_steps(system: BlockSystem, time: float) -> list[Step]:
    life, assembly = system.life(), system.assembly
    when = f" at t = {number_text(time)} {system.project.time_unit}" if life.scales() else ""
    if life.method().kind == "simulated":
        text = f"There are no steps to show: the reliability is {life.method()}."
        latex = equations.conclusion(Operand(WHOLE, *life.chances_at(time)))
        return [Step("Simulated", text, latex.replace("=", r"\approx"))]
    if assembly.has_shorts:
        return [_open_and_short(system, time, when)]
    trace, structure = Trace(_MOST_EVENTS), assembly.structure
    compiler = Compiler(structure.parts, trace)
    top = compiler.solve(structure)
    up, down, _ = Bundle([assembly.lives[part] for part in structure.parts]).curves(np.array([time]))
    cast = Cast(assembly, Plan(structure.parts, compiler.builder.decisions(), top).term_chances(up, down)[:, :, 0])
    narrator = Narrator(cast, WHOLE)
    for event in trace.events:
        narrator.tell(event)
    steps = [_parts_step(system, cast, time, when), *narrator.steps]
    if trace.is_full:
        steps.append(Step("And so on", "The rest goes on in the same way, in more steps than anyone would read."))
    whole = cast.operand(top, WHOLE)
    equal = cast.operand(top) if top >= FIRST_PART and cast.knows(top) else None
    latex = rf"{equations.conclusion(whole, equal)} \\ {equations.unreliability(whole)}"
    repair = " Repair plays no part in it." if system.repairable else ""
    text = f"The reliability and the unreliability of the system{when}.{repair} Method: {life.method()}."
    return [*steps, Step(f"Result: R = {probability_text(*whole[1:])}", text, latex)]


def _parts_step(system: BlockSystem, cast: Cast, time: float, when: str) -> Step:
    assembly, lines = system.assembly, []
    parts = assembly.structure.parts
    by_name = sorted(enumerate(parts, FIRST_PART), key=lambda pair: natural_order(cast.name(pair[0])))
    for term, part in by_name[:_MOST_PARTS_LISTED]:
        life = assembly.lives[part]
        unit = Operand("", *life.life.chances_at(time)) if isinstance(life, Copies) else None
        lines.append(equations.part_value(cast.operand(term), life, time, unit))
    sentences = [f"Start from the reliability of each block{when}. Blocks fail independently."]
    if any(isinstance(part.inner, Group) for part in assembly.parts.values()):
        sentences.append("A switch or simplex voter with its branches is solved first, and counts as one block.")
    if any(part.node.diagram is not None for part in assembly.parts.values()):
        sentences.append("A block that stands for a diagram has its steps in that diagram.")
    if len(parts) > len(lines):
        sentences.append(f"The first {len(lines)} of {len(parts):,} are shown.")
    return Step("The blocks", " ".join(sentences), equations.listing(lines))


def _open_and_short(system: BlockSystem, time: float, when: str) -> Step:
    modes = system.failure_modes(np.array([time]))
    assert modes is not None
    whole = Operand(WHOLE, *system.life().chances_at(time))
    opened, short = (number_latex(number_text(float(chance[0]))) for chance in modes.value)
    text = (
        f"The diagram is solved twice{when}: for the chance Qo that no path is left through blocks that are not open, "
        "and for the chance Qs that shorted blocks alone form a path. The two cannot happen together."
    )
    return Step("Open and short", text, rf"{whole.symbol} = 1 - Q_o - Q_s \\ = 1 - {opened} - {short} = {whole.value}")
