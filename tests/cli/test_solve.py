import io
import json
import math
import os
import subprocess
import sys

import pytest

from relgui.cli import main, progress
from relgui.files.rel_writer import save_project
from relgui.model.law import Law
from relgui.model.project import Project
from tests.drawings import drawn

LIFE = {"life": Law("exponential", rate="lam")}


@pytest.fixture
def pair(tmp_path):
    project = Project(parameters={"lam": 0.001}, diagrams=(drawn("in>A>out in>B>out", A=LIFE, B=LIFE),))
    save_project(project, tmp_path / "pair.rel")
    return str(tmp_path / "pair.rel")


def test_json_holds_the_times_and_each_measure(pair, capsys):
    assert (
        main(["solve", pair, "--json", "--at", "0:1 d:3", "--set", "lam=0.01", "--show", "reliability,mttf,states"])
        == 0
    )
    answer = json.loads(capsys.readouterr().out)
    assert answer["times"] == [0, 12, 24]
    assert answer["reliability"] == pytest.approx([1 - math.expm1(-0.01 * time) ** 2 for time in answer["times"]])
    assert answer["mttf"] == pytest.approx(150)
    assert answer["states"] is None
    assert list(answer) == ["times", "reliability", "mttf", "states"]


def test_json_gives_the_methods_on_request(pair, capsys):
    main(["solve", pair, "--json", "--methods", "--show", "reliability,mttf"])
    methods = json.loads(capsys.readouterr().out)["methods"]
    assert [methods[name].split()[0] for name in ("reliability", "mttf")] == ["exact", "exact"]


def test_infinity_is_a_word(pair, capsys):
    main(["solve", pair, "--json", "--set", "lam=0", "--show", "mttf"])
    assert json.loads(capsys.readouterr().out)["mttf"] == "inf"


def test_the_table_keeps_nines_apart_and_names_its_method(pair, capsys):
    main(["solve", pair, "--at", "0.001"])
    table = capsys.readouterr().out
    assert "0.999999999999" in table
    assert "1500" in table
    assert "Method: exact" in table


def test_the_table_says_which_figures_leave_repair_out(tmp_path, capsys):
    unit = drawn("in>A>out", A={"life": Law("exponential", rate=1), "repair": Law("exponential", rate=9)})
    save_project(Project(diagrams=(unit,)), tmp_path / "unit.rel")
    main(["solve", str(tmp_path / "unit.rel"), "--show", "mttf,steady_availability"])
    assert "Repair is left out of mttf." in capsys.readouterr().out


def test_a_simulated_answer_says_so(pair, capsys):
    main(["solve", pair, "--json", "--simulate", "--show", "mttf"])
    answer = json.loads(capsys.readouterr().out)
    assert answer["methods"]["mttf"].startswith("simulated")
    assert answer["bands"]["mttf"][0] < answer["mttf"] < answer["bands"]["mttf"][1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--show", "mtff"], "Did you mean 'mtt"),
        (["--set", "lamb=1"], "Did you mean 'lam'"),
        (["--set", "lam"], "NAME=VALUE"),
        (["--set", "lam=-1"], "Block 'A'"),
        (["--at", "-5"], "--at"),
        (["--diagram", "Other"], "no diagram 'Other'"),
    ],
)
def test_a_fault_is_one_message_and_status_2(pair, capsys, options, message):
    assert main(["solve", pair, *options]) == 2
    output = capsys.readouterr()
    assert output.out == ""
    assert message in output.err


def test_solving_loads_no_qt(pair):
    code = "import sys, relgui.cli; relgui.cli.main(sys.argv[1:]); sys.exit('PySide6' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code, "solve", pair], capture_output=True, check=False).returncode == 0


@pytest.mark.skipif(sys.platform != "linux", reason="only there can a display be missing")
def test_without_a_display_the_editor_points_to_the_commands():
    bare = {key: value for key, value in os.environ.items() if "DISPLAY" not in key and key != "QT_QPA_PLATFORM"}
    done = subprocess.run([sys.executable, "-m", "relgui"], env=bare, capture_output=True, text=True, check=False)
    assert done.returncode == 2
    assert "relgui solve" in done.stderr
    assert "relgui export" in done.stderr


def test_progress_shows_on_a_terminal_and_is_wiped(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(progress, "SECONDS_UNSEEN", 0)
    terminal, pipe = Terminal(), io.StringIO()
    for stream in (terminal, pipe):
        with progress.TerminalProgress(stream) as listener:
            listener("Simulating", 0.25)
    *_, line, _, wiped, _ = terminal.getvalue().split("\r")
    assert line.startswith("Simulating: 25%")
    assert wiped == " " * len(line)
    assert pipe.getvalue() == ""
