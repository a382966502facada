"""The common-cause groups of a diagram of any kind: their members, their factors, and what is wrong with them."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from relgui.core.display import count_text, number_text
from relgui.core.expressions import Quantity, bracketed
from relgui.core.problems import InputError, Problem, located, shortened, suggestion
from relgui.core.quantities import PROBABILITY, Scope
from relgui.kinds.checked import CheckedProject
from relgui.laws.families import Exponential
from relgui.model.diagram import Diagram
from relgui.model.law import Law
from relgui.model.part import MOST_MEMBERS, CommonCause

_ALPHA_SUM_SLACK = 0.005


class Group(NamedTuple):
    """A group with its members looked up: blocks or events, and for a repeated part its original."""

    written: CommonCause
    members: tuple[Any, ...]

    @property
    def size(self) -> int:
        """The number of members, with each copy as one."""
        return sum(map(copies_of, self.members))

    @property
    def by_probability(self) -> bool:
        law = self.members[0].life
        return self.written.split == "probability" or (law is not None and law.kind == "fixed")

    def shares(self) -> dict[int, Quantity]:
        """By the size of a set, the share of a member's failures that one such set has. Some may come to 0."""
        size, (beta, mgl, alpha) = self.size, (self.written.beta, self.written.mgl, self.written.alpha)
        if beta is not None:
            return {1: f"1 - {bracketed(beta)}", size: beta}
        factors, shares = [bracketed(each) for each in mgl or alpha or ()], {}
        total = " + ".join(f"{count}*{each}" for count, each in enumerate(factors, 1))
        for count in range(1, size + 1):
            if mgl is not None:
                share = "*".join([*factors[: count - 1], *(f"(1 - {each})" for each in factors[count - 1 : count])])
            else:
                share = f"{count}*{factors[count - 1]}/({total})"
            sets = math.comb(size - 1, count - 1)
            shares[count] = share if sets == 1 else f"{share}/{sets}"
        return dict(shares)


def copies_of(member: Any) -> int:
    return int(getattr(member, "copy_count", 1))


def groups_of(diagram: Diagram) -> list[Group]:
    """The groups with two members or more, of a `counted` diagram. An InputError names one that cannot be read."""
    vertices, groups = {vertex.id: vertex for vertex in diagram.vertices}, []
    for cause in diagram.causes:
        with located(_title(cause)):
            groups.append(_looked_up(cause, vertices))
    return [group for group in groups if group.size > 1]


def cause_problems(diagram: Diagram, project: CheckedProject) -> list[Problem]:
    """Of a `counted` diagram whose own laws and tests have no error. Each selects a member of its group."""
    vertices = {vertex.id: vertex for vertex in diagram.vertices} if diagram.causes else {}
    problems, names, holders = [], set[str](), dict[str, CommonCause]()
    for cause in diagram.causes:
        title, item = _title(cause), next((id for id in cause.members if id in vertices), None)
        try:
            if cause.name in names:
                raise InputError("another group has the same name.")
            names.add(cause.name)
            group = _looked_up(cause, vertices)
            for member in group.members:
                if (other := holders.setdefault(member.id, cause)) is not cause:
                    item = member.id
                    raise InputError(f"{_named(member)} is also in group '{other.name}', but can be in one only.")
            _check_members(group, project)
            _check_factors(group, project.scope)
            _check_ids(group, vertices)
            warnings = _warnings(group, project)
            problems += [Problem("warning", f"{title}: {text}", diagram.name, item) for text in warnings]
        except InputError as error:
            problems.append(Problem("error", f"{title}: {error}", diagram.name, item))
    return [*problems, *_split_test_warnings(diagram, project)]


def _title(cause: CommonCause) -> str:
    return f"Common-cause group '{shortened(cause.name)}'"


def _named(member: Any) -> str:
    return str(member.title[0].lower() + member.title[1:])


def _looked_up(cause: CommonCause, vertices: Mapping[str, Any]) -> Group:
    members: dict[str, Any] = {}
    for id in cause.members:
        if id not in vertices:
            raise InputError(f"its member '{shortened(id)}' does not exist.{suggestion(id, list(vertices)[:1000])}")
        member, seen = vertices[id], {id}
        while (original := getattr(member, "same_as", "")) in vertices and original not in seen:
            member = vertices[original]
            seen.add(original)
        if member.word not in ("block", "event"):
            raise InputError(f"{_named(member)} cannot be a member. Only blocks and events can.")
        if member.id in members:
            raise InputError(f"{_named(member)} is a member twice. A repeated part counts once.")
        members[member.id] = member
    return Group(cause, tuple(members.values()))


def _check_members(group: Group, project: CheckedProject) -> None:
    for member in group.members:
        first = group.members[0]
        if member.diagram is not None:
            raise InputError(f"{_named(member)} stands for a diagram, but a member needs a life law of its own.")
        if member.life is None:
            raise InputError(f"{_named(member)} has no life law.")
        if getattr(member, "short_share", None) is not None:
            raise InputError(f"{_named(member)} can fail short, and a common cause cannot be split by failure mode.")
        alike = {
            "life": _same_law(first.life, member.life, project),
            "repair": _same_law(first.repair, member.repair, project),
            "test": _schedule(first, project) == _schedule(member, project),
        }
        if unlike := next((key for key, same in alike.items() if not same), None):
            rule = "Members need the same life, repair and test, apart from the time of the first test."
            raise InputError(f"'{first.name}' and '{member.name}' differ in their {unlike}. {rule}")
        if member.test is not None and group.by_probability:
            way = "A fixed law is split by probability, which" if member.life.kind == "fixed" else "A probability split"
            raise InputError(f"its members have tests. {way} cannot be used with tests.")


def _same_law(first: Law | None, second: Law | None, project: CheckedProject) -> bool:
    """By value, so that a rate of 0.001 is a mean of 1000."""
    if first is None or second is None or first == second:
        return first == second
    lives = [project.law(law).distribution for law in (first, second)]
    times = np.outer([0.0, *(time for life in lives for time in life.scales())], [0.01, 0.9999, 1.0001]).ravel()
    one, other = (life.curves(times)[:2] for life in lives)
    return first.kind == second.kind and np.allclose(one, other, rtol=1e-11, atol=0)


def _schedule(member: Any, project: CheckedProject) -> tuple[object, ...] | None:
    if member.test is None:
        return None
    test = project.test(member.test)
    return (test.shares, test.interval, test.overhaul, test.duration)


def _check_factors(group: Group, scope: Scope) -> None:
    cause, size = group.written, group.size
    if sum(each is not None for each in (cause.beta, cause.mgl, cause.alpha)) != 1:
        raise InputError("give exactly one of 'beta', 'mgl' and 'alpha'.")
    if cause.beta_detected is not None and cause.beta is None:
        raise InputError("'beta_detected' goes only with 'beta'.")
    for key in cause.QUANTITIES:
        given = getattr(cause, key)
        for factor in given if isinstance(given, tuple) else () if given is None else (given,):
            with located(key):
                scope.decimal(factor, PROBABILITY)
    if cause.beta is not None or size < 2:
        return
    key, factors, wanted = ("alpha", cause.alpha or (), size) if cause.mgl is None else ("mgl", cause.mgl, size - 1)
    if size > MOST_MEMBERS:
        advice = "A group with 'beta' may have any number."
        raise InputError(f"it has {size:,} members, but the limit with '{key}' is {MOST_MEMBERS}. {advice}")
    if len(factors) != wanted:
        raise InputError(f"{key}: {size} members need {count_text(wanted, 'factor')}, but it has {len(factors)}.")
    if key == "alpha" and not any(map(scope.decimal, factors)):
        raise InputError("alpha: the factors are all 0.")
    for share in group.shares().values():
        scope.decimal(share)


def _check_ids(group: Group, vertices: Mapping[str, Any]) -> None:
    """The hidden parts are known by their names, so no drawn one may have such an id."""
    starts = (f"{group.written.name}[", *(f"{member.id}#" for member in group.members if copies_of(member) > 1))
    if taken := next((id for id in vertices if id.startswith(starts)), None):
        raise InputError(f"the id '{shortened(taken)}' looks like one of its own parts. Give that item another id.")


def _warnings(group: Group, project: CheckedProject) -> Iterator[str]:
    cause, scope = group.written, project.scope
    if group.size < 2:
        yield "it has fewer than two members, so it has no effect."
        return
    first = group.members[0]
    if cause.alpha and abs((total := sum(map(scope.value, cause.alpha))) - 1) > _ALPHA_SUM_SLACK:
        yield f"the alpha factors add up to {number_text(total)}, not 1. Only their ratios count."
    if cause.beta_detected is not None and not (first.test and project.test(first.test).shares.detected):
        yield "'beta_detected' has no effect, since diagnostics find none of its members' failures."
    split = sum(bool(scope.decimal(share)) for share in group.shares().values()) > 1
    if split and not group.by_probability and (first.repair or first.test) and _ages(first, project):
        yield f"the members' life is not exponential. {_RENEWED_APART}"


_RENEWED_APART = "Its shares are renewed separately, which changes how often it fails once it has been repaired."


def _split_test_warnings(diagram: Diagram, project: CheckedProject) -> Iterator[Problem]:
    for vertex in diagram.vertices:
        test = getattr(vertex, "test", None)
        if test and vertex.life and sum(map(bool, project.test(test).shares)) > 1 and _ages(vertex, project):
            text = f"{vertex.title}: its test splits a life that is not exponential. {_RENEWED_APART}"
            yield Problem("warning", text, diagram.name, vertex.id)


def _ages(member: Any, project: CheckedProject) -> bool:
    life = project.law(member.life).distribution
    return not isinstance(life, Exponential) and (getattr(life, "shape", None) != 1 or bool(life.kinks()))
