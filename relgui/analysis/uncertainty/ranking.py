"""Which inputs cause the spread of a result."""

from itertools import combinations_with_replacement

import numpy as np
from scipy.special import ndtri
from scipy.stats import rankdata

from relgui.analysis.uncertainty.draws import Draws
from relgui.core.result import Floats

_DEGREE = 3


def input_shares(samples: Floats, draws: Draws) -> Floats:
    """For each input, the share of the variance that it explains alone (a first-order Sobol index).

    The variance is that of the samples' normal scores, so that no long tail and no choice of scale decides it.
    """
    samples = samples[~np.isnan(samples)]
    if not len(samples) or np.allclose(samples, samples[0], rtol=1e-9, atol=0):
        return np.zeros(len(draws.inputs))
    ranked, shares = ndtri((rankdata(samples) - 0.5) / len(samples)), []
    ranked -= ranked.mean()
    for rows in draws.rows:
        scores = draws.scores(len(samples))[rows]
        powers = combinations_with_replacement([np.ones(len(samples)), *scores], _DEGREE)
        terms = np.array([np.prod(factors, axis=0) for factors in powers]).T
        left = ranked - terms @ np.linalg.lstsq(terms, ranked, rcond=None)[0]
        shares.append(1 - (left @ left) / (len(samples) - terms.shape[1]) / ranked.var(ddof=1))
    return np.maximum(shares, 0.0)
