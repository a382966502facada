"""The importances of a model's independent entries, of which some are several components: a group's sets, say."""

from functools import cached_property

import numpy as np

from relgui.core.result import Floats
from relgui.laws.copies import copies_chances
from relgui.laws.integrals import cumulative_hazard
from relgui.logic.sets.importance import Importances
from relgui.system.model import SystemModel

_quietly = np.errstate(divide="ignore", invalid="ignore", over="ignore")


class EntryImportances:
    """`up` and `down` have a row for each part of the structure. Results have one for each of the model's `entries`.

    Several components are perfect together, and fail together. They have no Fussell-Vesely value.
    """

    def __init__(self, model: SystemModel, up: Floats, down: Floats) -> None:
        self._model, self._parts = model, Importances(model.structure, up, down)
        self._entries, numbers = model.entries(), {key: row for row, key in enumerate(model.structure.parts)}
        rows = [[numbers[part.id] for part in parts] for parts in self._entries.values()]
        self._firsts = np.array([each[0] for each in rows], np.intp)
        self.several = {place: each for place, each in enumerate(rows) if len(each) > 1}

    @cached_property
    def down(self) -> Floats:
        """Of a group, the chance that any of its sets has failed."""
        parts, entries, found = self._parts, list(self._entries.values()), {}
        for place, rows in self.several.items():
            first = entries[place][0]
            assert first.cause is not None
            if first.is_set:
                found[place] = -np.expm1(-cumulative_hazard(parts.up[rows], parts.down[rows]).sum(axis=0))
            else:
                found[place] = copies_chances(parts.up[rows[0]], parts.down[rows[0]], len(rows), first.cause.need)[1]
        return self._merged(parts.down, found)

    @cached_property
    def if_perfect(self) -> Floats:
        return self._merged(self._parts.if_perfect, self._best)

    @cached_property
    def saved(self) -> Floats:
        parts = self._parts
        return self._merged(parts.birnbaum * parts.down, {at: parts.unreliability - q for at, q in self._best.items()})

    @cached_property
    def birnbaum(self) -> Floats:
        return self._merged(self._parts.birnbaum, {at: self._worst[at] - q for at, q in self._best.items()})

    @property
    @_quietly
    def criticality(self) -> Floats:
        return np.minimum(self.saved / self._parts.unreliability, 1.0)

    @property
    def fussell_vesely(self) -> Floats:
        return self._merged(self._parts.fussell_vesely, dict.fromkeys(self.several, np.array(np.nan)))

    @property
    @_quietly
    def raw(self) -> Floats:
        return self._merged(self._parts.raw, {at: q / self._parts.unreliability for at, q in self._worst.items()})

    @property
    @_quietly
    def rrw(self) -> Floats:
        return self._parts.unreliability / self.if_perfect

    @cached_property
    def _best(self) -> dict[int, Floats]:
        return {place: self._given(rows, 1.0) for place, rows in self.several.items()}

    @cached_property
    def _worst(self) -> dict[int, Floats]:
        return {place: self._given(rows, 0.0) for place, rows in self.several.items()}

    def _given(self, rows: list[int], working: float) -> Floats:
        up, down = self._parts.up.copy(), self._parts.down.copy()
        up[rows], down[rows] = working, 1 - working
        return self._model.plan.chances(up, down)[1]

    def _merged(self, by_part: Floats, of_several: dict[int, Floats]) -> Floats:
        values: Floats = by_part[self._firsts]
        for place, value in of_several.items():
            values[place] = value
        return values
