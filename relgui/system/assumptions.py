"""What the results of a system of components take for granted, in sentences for a report."""

from relgui.system.model import StandbyGroup, SystemModel


def assumptions_of(model: SystemModel) -> list[str]:
    parts, gates = list(model.all_parts()), [group for _, group in model.all_groups()]
    switches = [gate for gate in gates if not gate.simplex]
    plain = [part for part in parts if not isinstance(part.inner, StandbyGroup)]
    repairs = any(part.repair is not None for part in parts)
    sentences = {
        "Every part is new at time 0, and parts fail independently except as stated here.": True,
        "A part that is drawn in several places is one physical part.": any(len(part.origin.ids) > 1 for part in plain),
        "Each copy of a block, and each use of another diagram, is independent of the others.": any(
            part.copies > 1 or part.inner is not None for part in plain
        ),
        "A waiting block fails only by its dormant law. When a running branch fails, the first waiting branch that "
        "still works is switched in.": bool(switches),
        "A spare starts its life as new when it is switched in.": any(not gate.keep_age for gate in switches),
        "Where a switch keeps age, a spare starts at the age that gives the survival it had reached.": any(
            gate.keep_age for gate in switches
        ),
        "A switch-over that does not work is not tried again. A dead switch does not disturb a running branch, and is "
        "not repaired.": any(gate.life is not None or gate.success.written != 1 for gate in switches),
        "The switch-over time is exponential. It is down time in availability, and no failure in reliability.": any(
            gate.delay.written != 0 for gate in switches
        ),
        "At a simplex voter, the first failure also retires one of the two good branches.": len(gates) > len(switches),
        "The system has failed short when shorted blocks alone form a path, and open when no path is left through "
        "blocks that are not open.": model.has_shorts,
        "Reliability and MTTF leave repair out; availability and reliability with repair include it.": repairs,
        "Repair starts as soon as a crew is free, and makes a block as new. Blocks go on ageing and failing while "
        "the system is down.": repairs,
        "A repaired branch waits as a spare, or runs at once if its group is down.": repairs and bool(gates),
        "Crews serve the lowest priority number first, then the order in the file. A repair that is interrupted "
        "resumes where it stopped.": repairs and any(each.crew_limit is not None for each in model.nested()),
    }
    return [sentence for sentence, applies in sentences.items() if applies]
