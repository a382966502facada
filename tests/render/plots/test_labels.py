import relgui
from relgui.analysis.overview.plots import chart_of
from relgui.analysis.systems import open_system


def test_names_too_long_for_a_legend_keep_their_ends(qapp, tmp_path):
    names = [f"Cooling water circulation pump of the northern intake, train {each}" for each in "XYZ"]
    relgui.export(relgui.chain([[0, 1, 0], [1, 0, 1], [0, 1, 0]], names), tmp_path / "a.svg", plot="states")
    text = (tmp_path / "a.svg").read_text("utf-8")
    assert "…" in text and all(f"train {each}<" in text for each in "XYZ")


def test_an_axis_sets_a_symbol_apart_from_its_title():
    project = relgui.build(relgui.block("Valve", relgui.exponential(1e-6), test=relgui.proof_test(8760)))
    system = open_system(project, "System")
    titles = [chart_of(system, name, [1.0, 2.0], None).y_title for name in ("pfd_avg", "availability")]
    assert titles == ["Average PFD (PFDavg)", "Availability A(t)"]
