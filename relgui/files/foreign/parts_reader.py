"""Reads a parts list: one row for each kind of part."""

import math
import re
from collections.abc import Mapping
from typing import NamedTuple

from relgui.files.cells import Numbers, is_number
from relgui.files.foreign.columns import Header, check_roles, header_of, roles_of
from relgui.files.foreign.figures import Figures, digits_of
from relgui.files.foreign.headings import LIFE_ROLES, REPAIR_ROLES, TIME_POWERS, plain, unit_in
from relgui.files.foreign.reading import Reading, listed
from relgui.files.foreign.sheets import Sheet
from relgui.model.problems import InputError, located, shortened
from relgui.model.progress import report
from relgui.model.project import MOST_COPIES, Law

PREVIEWED_ROWS = 500
_FIGURE_ROLES = ("quantity", *LIFE_ROLES, *REPAIR_ROLES)
_TOTAL = r"(sub-? ?|grand )?tota(ls?|al|le)|sum[sa]?|(zwischen|gesamt)?summe|(ins)?gesamt|somme|σ|∑|итого|合[计計]"
_SUMMARY = rf"{_TOTAL}|mt[bt]f|overall|average|mean|median|m(ax|in)imum"
_SECTION_TOTAL = re.compile(r"^totals? ?(for |of |[:(])|\btotals?\W*$")
_FILLER = r"system|all|of|the|parts?|board|failures?|rates?|λ|fits?|fpmh|h|hours?|years?|per|quantity|qty|in"
_REMARK = re.compile(
    r"#|//|\*|(notes?|sources?|remarks?|comments?|generated|exported|printed|prepared|page|all)\b.*[: ]"
)
_NOT_FITTED = re.compile(r"dn[pfi]|do not (populate|place|fit|install)|not (fitted|populated|installed)", re.IGNORECASE)
_DESIGNATORS = re.compile(r"([A-Z]{1,3})\d+ ?[,;–-]? ?\1\d")
_TIMES = r"(?i:\bin (?P<unit>hours|years|months|weeks|days|minutes))"
_UNITS_IN_WORDS = {
    "rate": r"(?P<unit>\b(FITs?|FPMH)\b|(?i:per (million|billion|10\^[69]) hours|per year))",
    "mtbf": rf"(?i:MT[BT]F)[^,;.]{{0,20}}?{_TIMES}",
    "mttr": rf"(?i:MTTR|repair times?)[^,;.]{{0,20}}?{_TIMES}",
}
_NOTHING = ("-", "–", "—", "n/a", "na")


class Part(NamedTuple):
    """`copies` is None where the list has no quantities, and `rate` where the life is not exponential."""

    row: int
    name: str
    copies: int | None
    life: Law
    repair: Law | None
    rate: float | None


def read_parts(sheet: Sheet, reading: Reading) -> list[Part]:
    header, findings = header_of(sheet.rows), reading.findings
    findings.headings, findings.rows = header.headings, header.body[:PREVIEWED_ROWS]
    findings.roles = roles = roles_of(header, reading)
    check_roles(header, roles, reading)
    places = {role: index for index, role in enumerate(roles) if role != "ignore"}
    figured = [places[role] for role in _FIGURE_ROLES if role in places]
    numbers = sheet.numbers((digits_of(cells[index]) for _, cells in header.body for index in figured), reading)
    rows = _Rows(reading, Figures(reading, _headings(header, places, reading), numbers), numbers)
    headings = [heading.casefold() for heading in header.headings]
    for done, (number, cells) in enumerate(header.body):
        report("Reading parts", done / len(header.body))
        if [cell.casefold() for cell in cells] != headings:
            rows.add(number, {role: cells[index] for role, index in places.items()}, cells)
    parts = rows.finished()
    if "quantity" not in places:
        reading.note("No column gives quantities, so each row is one part.")
        if several := [part.name for part in parts if _DESIGNATORS.match(part.name)]:
            reading.note(f"These rows seem to name several parts, but count once: {listed(several)}.")
    if any(part.rate is None for part in parts):
        reading.note("A reliability is read as a fixed probability, the same at every time.")
    _check_percentages(header, places, sheet, reading)
    return parts


def _headings(header: Header, places: Mapping[str, int], reading: Reading) -> dict[str, str]:
    """The heading of each role. A title or remark such as 'Rates in FIT' lends its unit to one that has none."""
    headings = {role: header.headings[index] for role, index in places.items()}
    title = " ".join(cell for _, cells in header.above for cell in cells if cell)
    if title:
        reading.note(f"'{shortened(title)}' is taken for a title.")
    remarks = [cells[0] for _, cells in header.body if not any(cells[1:]) and _REMARK.match(plain(cells[0]))]
    for role, pattern in _UNITS_IN_WORDS.items():
        stated = re.search(pattern, "; ".join([title, *remarks]))
        if stated and role in headings and role not in reading.options.units and not unit_in(headings[role], role):
            reading.note(
                f"The unit of '{shortened(headings[role])}', {stated['unit']}, is taken from a title or remark."
            )
            headings[role] += f" ({stated['unit']})"
    return headings


def _check_percentages(header: Header, places: Mapping[str, int], sheet: Sheet, reading: Reading) -> None:
    """Under a heading with %, what a sheet shows as 99 % may be there either as 99 or as 0.99."""
    for role in LIFE_ROLES:
        heading = header.headings[places[role]] if role in places and role not in reading.options.units else ""
        if re.search(r"%|per ?cent", plain(heading)) and (role == "reliability" or sheet.shows_percent):
            cells = [cell for _, row in header.body if is_number(cell := row[places[role]])]
            numbers = sheet.numbers(cells, reading)
            if cells and not any(cell.endswith("%") or numbers.decimal(cell) > 1 for cell in cells):
                units = ("%/yr", "1/yr") if role in TIME_POWERS else ("%", "1")
                raise InputError(
                    f"'{shortened(heading)}' is in per cent, but no value in it is above 1. "
                    f"Choose its unit (--unit {role}={units[0]} or --unit {role}={units[1]})."
                )


class _Rows:
    """Tells parts from totals and remarks."""

    def __init__(self, reading: Reading, figures: Figures, numbers: Numbers) -> None:
        self.reading, self.figures, self.numbers = reading, figures, numbers
        self.parts: list[Part] = []
        self.left_out: dict[str, list[str]] = {}
        self.count = 0
        self.rate_of_all = self.rate_of_each = 0.0
        self.reliability = 1.0
        self.before_section = (0.0, 0.0)
        """The two sums of rates at the last total."""

    def add(self, number: int, cells: dict[str, str], whole_row: list[str]) -> None:
        first = next(filter(None, whole_row))
        name = " ".join(cells.get("name", f"Row {number}").split())
        if _is_summary(plain(name)) or (not cells.get("name") and _is_summary(plain(first))):
            return self.leave_out_total(name or first)
        if not any(is_number(digits_of(cells.get(role, ""))) for role in _FIGURE_ROLES) and _REMARK.match(plain(first)):
            return self.leave_out("These rows are remarks, and are left out", first)
        with located(f"row {number} ('{shortened(name)}')" if name and "name" in cells else f"row {number}"):
            may_be_total = not name or re.search(rf"\b({_TOTAL}|system)\b", plain(name))
            has_life = any(map(cells.get, LIFE_ROLES))
            counts_all = len(self.parts) > 2 and has_life and cells.get("quantity") == str(self.count)
            if (may_be_total or counts_all) and self.adds_up(cells):
                return self.leave_out_total(name or f"row {number}")
            if _SECTION_TOTAL.search(plain(name)):
                raise InputError("it is named as a total, but is not the sum of the rows above. Rename or delete it.")
            if not name:
                raise InputError("the part has no name, and the row is not the total of those above.")
            if any(map(_NOT_FITTED.fullmatch, whole_row)):
                return self.leave_out("These parts are marked as not fitted, and are left out", name)
            if "quantity" in cells and sum(map(bool, whole_row)) == 1:
                raise InputError("the row has no figures. If it is a heading or a remark, put # before it.")
            copies = self.copies(cells)
            if copies == 0:
                return self.leave_out("These parts have a quantity of 0, and are left out", name)
            self.take(number, name, copies, cells)
        return None

    def take(self, number: int, name: str, copies: int | None, cells: dict[str, str]) -> None:
        life = self.figures.life(cells, copies or 1)
        if life is None:
            raise InputError("no failure rate, MTBF or reliability is given. An empty cell is never read as 0.")
        given = {role: cell for role, cell in cells.items() if cell.lower() not in _NOTHING}
        repair, rate = self.figures.repair(given), self.figures.rate_of(life)
        if repair is None and any(role in cells for role in REPAIR_ROLES):
            self.leave_out("These parts have no repair time, so they are never repaired", name)
        if len(self.parts) > 2 and rate and math.isclose(rate, self.rate_of_all, rel_tol=1e-4):
            self.leave_out("These rows equal the sum of those above, but are counted as parts", name)
        self.parts.append(Part(number, name, copies, life, repair, rate))
        self.count += copies or 1
        self.rate_of_all += (rate or 0) * (copies or 1)
        self.rate_of_each += rate or 0
        self.reliability *= _reliability(life) ** (copies or 1)

    def copies(self, cells: Mapping[str, str]) -> int | None:
        if "quantity" not in cells:
            return None
        with located("quantity"):
            value = self.numbers.decimal(re.sub(r"(?i)\s*(x|×|pcs\.?|ea)$", "", cells["quantity"]) or cells["quantity"])
            if value != value.to_integral_value() or not 0 <= value <= MOST_COPIES:
                raise InputError(f"'{cells['quantity']}' is not a whole number from 0 to {MOST_COPIES:,}.")
        return int(value)

    def adds_up(self, cells: Mapping[str, str]) -> bool:
        """Whether the row's figures are the sums of those above, as far as it has any."""
        if len(self.parts) < (1 if _SECTION_TOTAL.search(plain(cells.get("name", ""))) else 2):
            return False
        try:
            count = self.copies(cells) if cells.get("quantity") else None
            life = self.figures.life(cells)
        except InputError:
            return False
        if life is None:
            return count == self.count
        if (rate := self.figures.rate_of(life)) is None:
            return math.isclose(1 - _reliability(life), 1 - self.reliability, rel_tol=2e-2)
        sums = (self.rate_of_all, self.rate_of_each)
        of_section = (now - before for now, before in zip(sums, self.before_section, strict=True))
        return any(math.isclose(rate, total, rel_tol=2e-3) for total in (*sums, *of_section) if total)

    def leave_out_total(self, name: str) -> None:
        self.before_section = (self.rate_of_all, self.rate_of_each)
        self.leave_out("These rows are totals, and are left out", name)

    def leave_out(self, reason: str, name: str) -> None:
        self.left_out.setdefault(reason, []).append(name)

    def finished(self) -> list[Part]:
        if not self.parts:
            raise InputError("the list has a header, but no parts.")
        for reason, names in self.left_out.items():
            self.reading.note(f"{reason}: {listed(names)}.")
        return self.parts


def _reliability(life: Law) -> float:
    """That of a fixed law, and 1 for any other."""
    key, value = life.items[0]
    if life.kind != "fixed" or not isinstance(value, int | float):
        return 1.0
    return value if key == "reliability" else 1 - value


def _is_summary(name: str) -> bool:
    """'Total' and 'System MTBF (h)' are; 'Total pressure sensor' is not."""
    if not re.search(_SUMMARY, name):
        return False
    rest, found = re.subn(rf"(?<!\w)({_SUMMARY})(?!\w)", "", name)
    return found > 0 and (name.startswith("sub") or not re.search(r"\w", re.sub(rf"\b({_FILLER})\b", "", rest)))
