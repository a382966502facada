import json
import math

import pytest

import relgui
from relgui.cli import main


@pytest.fixture
def fit(tmp_path, capsys):
    def fit(text, *words):
        (path := tmp_path / "lives.csv").write_text(text)
        return main(["fit", str(path), *words]), *capsys.readouterr()

    return fit


def test_one_law_as_json(fit):
    status, out, _ = fit("Hours\n100\n300\n600+\n", "--law", "exponential", "--json")
    found, factor = json.loads(out), math.exp(1.959964 / math.sqrt(2))
    assert status == 0
    assert found["law"] == {"law": "exponential", "rate": pytest.approx(0.002)}
    assert found["log_likelihood"] == pytest.approx(2 * math.log(0.002) - 2)
    assert found["bounds"]["rate"] == pytest.approx([0.002 / factor, 0.002 * factor])


def test_all_laws_are_ranked_and_those_without_a_fit_say_why(fit):
    found = json.loads(fit("0\n90\n100\n110\n120\n130\n", "--json")[1])
    assert [each["law"]["law"] for each in found["fits"]] == ["normal", "exponential"]
    assert "time 0" in found["refused"]["weibull"]


def test_up_times_and_repair_times_give_the_working(fit):
    out = fit("Up time (h),Repair time (min)\n300,240\n500,480\n100+,\n")[1]
    assert "MTBF = total up time / failures = 900 h / 2 = 450 h" in out
    assert "450 h / (450 h + 6 h) = 0.986" in out


def test_no_failures_are_refused_with_the_bound(fit):
    status, out, err = fit("Hours,State,Count\n1000,S,10\n", "--law", "weibull")
    assert (status, out) == (2, "")
    assert "nothing has failed" in err and "0.0002996 /h" in err


def test_a_column_can_be_explained(fit):
    table = "Hours,Flag\n100,1\n300,0\n"
    assert fit(table)[0] == 2
    assert "1 failure and 1 suspension" in fit(table, "--column", "Flag=failed")[1]


@pytest.mark.parametrize(
    "lists", [{"failures": [-1]}, {"failures": ["7"]}, {"intervals": [(5, 2)]}, {"law": "bathtub"}]
)
def test_a_script_gets_an_input_error(lists):
    with pytest.raises(relgui.InputError):
        relgui.fit(**lists)
