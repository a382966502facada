"""All five laws on 100,000 distinct rows."""

import numpy as np
import pytest

from relgui.analysis.life_data.summary import fits_of
from relgui.files.foreign.lives.fitting import fitted_table
from relgui.files.importing import ImportOptions
from relgui.model.life_data import LifeData


def rows_of(is_inspected):
    draw = np.random.default_rng(1)
    pairs = zip((1000 * draw.weibull(1.7, 100_000)).tolist(), draw.uniform(1, 1500, 100_000).tolist(), strict=True)
    if is_inspected:
        return tuple((life // step * step, (life // step + 1) * step, 1) for life, step in pairs)
    return tuple((life, life, 1) if life < end else (end, None, 1) for life, end in pairs)


@pytest.mark.parametrize("is_inspected", [False, True])
def test_100000_rows(benchmark, is_inspected):
    fits = benchmark.pedantic(fits_of, (LifeData(rows=rows_of(is_inspected)),), rounds=3)
    assert len(fits.fits) == 5
    assert fits.best.values == pytest.approx({"shape": 1.7, "scale": 1000}, rel=0.01)
    assert benchmark.stats["min"] < 1


def test_100000_rows_from_a_file(benchmark, tmp_path):
    lines = (f"{low:.4f},{'S' if high is None else 'F'}\n" for low, high, _ in rows_of(False))
    (path := tmp_path / "lives.csv").write_text("Hours,State\n" + "".join(lines))
    fits = benchmark.pedantic(fitted_table, (path, "weibull", ImportOptions()), rounds=3)
    assert fits.failures + fits.suspensions == 100_000
    assert benchmark.stats["min"] < 1
