"""Laws, as the dictionaries that a file holds.

Where two numbers could be swapped, or R taken for Q, they must be given by name.
"""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from relgui.api.arguments import explained, file_keys, list_in, misfit
from relgui.core.expressions import Quantity
from relgui.core.problems import located
from relgui.core.quantities import Scope
from relgui.laws.table import build_life
from relgui.model.law import Law

WrittenLaw: TypeAlias = Mapping[str, Any]


def law_in(law: object, what: str) -> WrittenLaw:
    if not isinstance(law, Mapping) or "law" not in law:
        raise misfit(f"{what} takes a law, such as exponential(0.001), fixed(reliability=0.9) or a fit's .law", law)
    return law


def _law(kind: str, **values: Any) -> WrittenLaw:
    with located(kind):
        values = file_keys(**values)
        quantities = [each for key, value in values.items() for each in (value if key == "rates" else [value])]
        for each in quantities:
            if type(each) not in (int, float, str):
                raise misfit('each value is a number, or text such as "8 h"', each)
        # Text may need the project's parameters, and is checked when the diagram is solved.
        if not any(isinstance(each, str) for each in quantities):
            build_life(Law(kind, **values), Scope())
    return {"law": kind, **values}


@explained
def exponential(rate: Quantity | None = None, *, mean: Quantity | None = None) -> WrittenLaw:
    """The law of a constant rate.

    Args:
        rate: A number per unit of time, or text such as "2/yr", "120 FIT" or "lam".
        mean: The mean time, in place of the rate.

    Raises:
        InputError: Both or neither are given, or a number is out of range.

    >>> relgui.exponential(mean="8 h")
    {'law': 'exponential', 'mean': '8 h'}
    """
    return _law("exponential", rate=rate, mean=mean)


@explained
def fixed(*, reliability: Quantity | None = None, unreliability: Quantity | None = None) -> WrittenLaw:
    """The law of a chance that is the same at every time.

    Args:
        reliability: The chance that the part works.
        unreliability: In its place, the chance that it has failed, or that an event holds.

    Raises:
        InputError: Both or neither are given, or a number is outside 0 to 1.

    >>> relgui.fixed(unreliability=0.01)
    {'law': 'fixed', 'unreliability': 0.01}
    """
    return _law("fixed", reliability=reliability, unreliability=unreliability)


@explained
def weibull(
    *, shape: Quantity, scale: Quantity | None = None, rate: Quantity | None = None, location: Quantity | None = None
) -> WrittenLaw:
    """The law R(t) = exp(−(t/scale)^shape).

    Args:
        shape: Below 1 for early failures, above 1 for wear-out.
        scale: The time by which 63 % have failed.
        rate: In place of the scale, for R(t) = exp(−rate · t^shape).
        location: The time before which nothing fails.

    Raises:
        InputError: A value is missing or out of range.

    >>> relgui.weibull(shape=2, scale="5 yr")
    {'law': 'weibull', 'shape': 2, 'scale': '5 yr'}
    """
    return _law("weibull", shape=shape, scale=scale, rate=rate, location=location)


@explained
def normal(*, mean: Quantity, sd: Quantity) -> WrittenLaw:
    """The normal law. Its mass below 0 has failed at 0.

    Args:
        mean: The mean time.
        sd: Its standard deviation.

    Raises:
        InputError: A value is missing, or not above 0.

    >>> relgui.normal(mean=1000, sd=150)
    {'law': 'normal', 'mean': 1000, 'sd': 150}
    """
    return _law("normal", mean=mean, sd=sd)


@explained
def lognormal(
    *,
    mu: Quantity | None = None,
    sigma: Quantity | None = None,
    mean: Quantity | None = None,
    sd: Quantity | None = None,
    median: Quantity | None = None,
    error_factor: Quantity | None = None,
) -> WrittenLaw:
    """The law of a time whose logarithm is normal, by one of three pairs.

    Args:
        mu, sigma: The mean and the standard deviation of ln t.
        mean, sd: Those of the time itself.
        median, error_factor: The median, and the 95th percentile over the median.

    Raises:
        InputError: The values are not one of these pairs, or out of range.

    >>> relgui.lognormal(median="4 h", error_factor=3)
    {'law': 'lognormal', 'median': '4 h', 'error_factor': 3}
    """
    return _law("lognormal", mu=mu, sigma=sigma, mean=mean, sd=sd, median=median, error_factor=error_factor)


@explained
def gamma(*, shape: Quantity, scale: Quantity) -> WrittenLaw:
    """The gamma law, which is Erlang's for a whole shape.

    Args:
        shape: The number of phases.
        scale: The mean time of each.

    Raises:
        InputError: A value is missing, or not above 0.

    >>> relgui.gamma(shape=2, scale=500)
    {'law': 'gamma', 'shape': 2, 'scale': 500}
    """
    return _law("gamma", shape=shape, scale=scale)


@explained
def hypoexponential(rates: Iterable[Quantity]) -> WrittenLaw:
    """The law of exponential phases in a row.

    Args:
        rates: The rate of each phase.

    Raises:
        InputError: There is no rate, or one is not above 0.

    >>> relgui.hypoexponential([0.002, 0.003])
    {'law': 'hypoexponential', 'rates': [0.002, 0.003]}
    """
    return _law("hypoexponential", rates=list_in(rates))


@explained
def competing(first: WrittenLaw, *others: WrittenLaw) -> WrittenLaw:
    """The law of the first of several causes, as for a bathtub curve.

    Args:
        first, others: The law of each cause.

    Raises:
        InputError: One of them is no law.

    >>> relgui.competing(relgui.exponential(1e-4), relgui.weibull(shape=5, scale=3000))["law"]
    'competing'
    """
    return {"law": "competing", "laws": [law_in(law, "competing") for law in (first, *others)]}


@explained
def constant(duration: Quantity) -> WrittenLaw:
    """The law of a time that never varies. It is meant for repairs.

    Args:
        duration: That time.

    Raises:
        InputError: It is below 0.

    >>> relgui.constant("8 h")
    {'law': 'constant', 'duration': '8 h'}
    """
    return _law("constant", duration=duration)
