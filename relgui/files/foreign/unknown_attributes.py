"""Attributes that a reader does not understand, and that might change the answer."""

import re

from relgui.core.problems import shortened
from relgui.files.foreign.headings import plain
from relgui.files.foreign.reading import Reading

_OF_RELIABILITY = re.compile(
    r"fail|reliab|availab|probab|repair|outage|(up|down) ?time|lifetime|mt[bt][fr]|lambda|hazard|weibull|redundan|spare"
    r"|standby|dormant|duty|ccf|common cause|mission|test interval|ausfall|[λμβ]|\b(mdt|fits?|fpmh|prob|rel|avail)\b"
    r"|^rate\b|^(p|q|pf|fr|mu|beta|eta)$"
)


def sounds_like_reliability(name: str) -> bool:
    return _OF_RELIABILITY.search(plain(name.replace("-", " "))) is not None


def is_ignored(name: str, reading: Reading) -> bool:
    """Whether the user has said that an attribute has no bearing. If so, that is noted."""
    if name.casefold() not in map(str.casefold, reading.options.ignore):
        return False
    _offer(name, reading)
    reading.note(f"The attribute '{shortened(name)}' is left out.")
    return True


def ask_to_ignore(name: str, doubt: str, reading: Reading, advice: str = "If it has no bearing, leave it out") -> None:
    _offer(name, reading)
    argument = name if re.fullmatch(r"[\w.:-]{1,60}", name) else f'"{shortened(name)}"'
    reading.ask(f"{doubt} {advice} (--ignore {argument}).")


def _offer(name: str, reading: Reading) -> None:
    # Sorted, so that the list stays the same once its names are ignored.
    reading.findings.choices["ignore"] = sorted({*reading.findings.choices.get("ignore", ()), name})
