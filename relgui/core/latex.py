"""Users' names and numbers as LaTeX. Nothing here needs sympy."""

import re

from relgui.core.display import GREEK

_ESCAPES = {
    **{character: "\\" + character for character in "{}_&%#$"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
}
_ESCAPED = "|".join(map(re.escape, _ESCAPES.values()))
_UNESCAPES = {escape: character for character, escape in _ESCAPES.items()}
TEXT = re.compile(rf"\\text\{{((?:{_ESCAPED}|[^{{}}])*+)\}}")
"""Finds what `text_latex` wrote."""
_GREEK_COMMANDS = {letter: "\\" + name for name, letter in GREEK.items() if name != "lam"}


def text_latex(text: str) -> str:
    """Any text, upright and as it is."""
    return r"\text{" + escaped(" ".join(text.split())) + "}"


def escaped(text: str) -> str:
    return "".join(_ESCAPES.get(character, character) for character in text)


def unescaped(latex: str) -> str:
    return re.sub(_ESCAPED, lambda found: _UNESCAPES[found[0]], latex)


def name_parts(name: str) -> tuple[str, str]:
    """A name as a letter and its subscript: lam_a gives λ and a. A longer word stays whole."""
    if labelled := re.fullmatch(r"(\w)\[(.*)\]", name, re.DOTALL):
        return labelled[1], labelled[2]
    found = re.fullmatch(r"([^\W\d_]+)(?:_(\w+)|([0-9]*))", name)
    if found is None or (found[1] not in GREEK and len(found[1]) > 1):
        return name, ""
    return GREEK.get(found[1], found[1]), found[2] or found[3]


def name_latex(name: str) -> str:
    """A parameter's name as a textbook prints it. `R[Main pump]` is an R with that name under it."""
    letter, subscript = name_parts(name)
    latex = _GREEK_COMMANDS.get(letter) or (letter if re.fullmatch("[A-Za-z]", letter) else text_latex(letter))
    if not subscript:
        return latex
    return f"{latex}_{{{subscript if re.fullmatch('[0-9]+|[A-Za-z]', subscript) else text_latex(subscript)}}}"


def number_latex(text: str) -> str:
    """A number as `display.number_text` or `display.probability_text` wrote it."""
    text = re.sub(r"e\+?(-?)0*([0-9]+)", r" \\times 10^{\1\2}", text.replace("−", "-"))
    return re.sub(r"(?<![0-9.])1 \\times ", "", text).replace("\u202f", r"\,").replace("∞", r"\infty")
