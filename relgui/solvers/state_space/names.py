"""Short names for merged units and for states."""

from collections import Counter

from relgui.core.problems import shortened
from relgui.system.model import SystemModel

ALL_WORKING = "All working"
_FAILED = " failed"


class JointNames:
    """Names for pools of like units: a word that all their names share, unless another pool has it."""

    def __init__(self) -> None:
        self._holders: dict[str, list[str]] = {}

    def of(self, names: list[str]) -> str:
        names = list(dict.fromkeys(names))
        shared = set.intersection(*(set(name.lower().split()) for name in names))
        word = " ".join(word for word in names[0].split() if word.lower() in shared)
        if len(word) > 2 and self._holders.setdefault(word.lower(), names) == names:
            return word
        return "/".join(names) if len(names) < 4 else f"{names[0]}…{names[-1]}"


def branch_name(branch: SystemModel) -> str:
    return shortened("+".join(part.name for part in branch.parts.values() if not part.is_set) or "bypass", 30)


def state_names(states: list[list[str]]) -> list[str]:
    """From each state's phrases. They are told apart by a number where blocks share a label."""
    seen: Counter[str] = Counter()
    names = []
    for phrases in states:
        failed = [phrase.removesuffix(_FAILED) for phrase in phrases if phrase.endswith(_FAILED)]
        others = [phrase for phrase in phrases if not phrase.endswith(_FAILED)]
        name = ", ".join([", ".join(failed) + _FAILED, *others] if failed else others) or ALL_WORKING
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return names
