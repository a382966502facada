import io
import zipfile
from decimal import Decimal

import pytest
from msgspec.structs import replace

from relgui.core.problems import InputError
from relgui.core.quantities import Scope
from relgui.files.foreign.headings import role_of, unit_in
from relgui.files.importing import ImportOptions, previewed_cells
from relgui.model.law import Law
from relgui.model.part import CommonCause
from relgui.model.project import Project
from tests.drawings import drawn
from tests.files.samples import PARTS, PARTS_MTTF, blocks, measure, workbook

HEADER = "Part,Quantity,Failure rate (FPMH)\n"
SAME_LISTS = {
    "clean": PARTS,
    "mark and CRLF": "\ufeff" + PARTS.replace("\n", "\r\n"),
    "UTF-16 with tabs": PARTS.replace(",", "\t").encode("utf-16"),
    "old Mac": PARTS.replace("\n", "\r").encode("mac_roman"),
    "European": "Board B;;\n;;\n PART ; qty ;λ [FIT]\nRelay;4;500,0\n\nMémoire;2;1.500\nFan;1;5.000,0\n".encode(
        "utf-16-le"
    ),
    "Windows code page": PARTS.replace(",", ";").replace(".", ",").encode("cp1252"),
    "total": PARTS + "Total,7,10\nSystem MTBF (h),,100000\n",
    "total without a name": PARTS + ",7,\n",
    "total that only its sum betrays": PARTS + "Total cache,,10\n",
    "title that reads like a heading": "Failure rate prediction\n" + PARTS,
    "unit in the title": "All rates in FIT\nPart,Qty,Failure rate\nRelay,4,500\nMémoire,2,1500\nFan,1,5000\n",
    "row of units": "Part,Qty,Failure rate\n,,1/10^6 h\n" + PARTS.removeprefix(HEADER),
    "units twice": HEADER + ",,FPMH\n" + PARTS.removeprefix(HEADER),
    "units in the cells": "Part,Qty,Failure rate\nRelay,4,500 FIT\nMémoire,2,1.5e-6/h\nFan,1,4.38 %/yr\n",
    "column of units": "Part,Qty,Failure rate,Unit\nRelay,4,500,FIT\nMémoire,2,1.5,FPMH\nFan,1,5e-6,1/h\n",
    "rate or MTBF": "Part,Count,FIT,MTBF (h)\nRelay,4,500,2e6\nMémoire,2,1500,\nFan,1,,200000\n",
    "line totals": "No.,Part,Qty,FIT,Total FIT,% of FIT\n1,Relay,4,500,2000,20\n2,Mémoire,2,1500,3000,30\n"
    "3,Fan,1,5000,5000,50\n",
    "only line totals": "Part,Qty,Total FIT\nRelay,4,2000\nMémoire,2,3000\nFan,1,5000\n",
    "header again, and a remark": PARTS.replace("Fan", HEADER + "Fan") + "Source: handbook\n",
    "ruled line": PARTS.replace("Relay", "---,-,-\nRelay"),
    "part not fitted": PARTS + "Spare slot,0,\n",
    "part marked as not fitted": "Part,Q'ty,FIT,Note\nRelay,4,500,\nMémoire,2,1500,\nU9,1,70,DNP\nFan,1,5000,\n",
    "totals of sections": PARTS.replace("Mémoire", "Total for relays,4,2\nMémoire") + "Logic total,3,8\nAverage,,2.3\n",
    "total under another name": PARTS + "Board A,7,10\n",
    "unit in a footnote": "Part,Qty,Failure rate\nRelay,4,500\nMémoire,2,1500\nFan,1,5000\n\nAll rates in FIT\n",
    "units without a heading": "Part,Qty,Failure rate,\nRelay,4,500,FIT\nMémoire,2,1500,FIT\nFan,1,5,FPMH\n",
    "units of the MTBF": "Part,Qty,MTBF,Unit\nRelay,4,2000,khrs\nMémoire,2,666666.666667,hours\nFan,1,0.2,Mh\n",
}


@pytest.mark.parametrize("content", SAME_LISTS.values(), ids=SAME_LISTS)
def test_a_list_means_the_same_however_it_was_saved(folder, content):
    project = folder.read("parts.csv", content).project
    assert {id: block.copies for id, block in blocks(project).items()} == {"Relay": 4, "Mémoire": 2, "Fan": 1}
    assert measure(project, "mttf") == pytest.approx(PARTS_MTTF, rel=1e-9)


@pytest.mark.parametrize(
    ("heading", "role", "one_is"),
    [
        ("Failure Rate [FIT]", "rate", "1e-9"),
        ("failures per million hours", "rate", "1e-6"),
        ("λ (10⁻⁶/h)", "rate", "1e-6"),
        ("λ (×10^-6 h⁻¹)", "rate", "1e-6"),
        ("Lambda (1/10^9 hrs)", "rate", "1e-9"),
        ("Failure rate (1E-6/h)", "rate", "1e-6"),
        ("Failure rate per 1,000,000 hours", "rate", "1e-6"),
        ("Failure rate (f/Mh)", "rate", "1e-6"),
        ("Failure rate (%/1000 h)", "rate", "1e-5"),
        ("Failure rate per unit (per year)", "rate", "1/8760"),
        ("Failure rate at 40 °C (1/h)", "rate", "1"),
        ("Ausfallrate [1/a]", "rate", "1/8760"),
        ("failure_rate_per_day", "rate", "1/24"),
        ("failureRate (FITs)", "rate", "1e-9"),
        ("FailureRateFIT", "rate", "1e-9"),
        ("FIT (60% CL)", "rate", "1e-9"),
        ("MDT (h)", "mttr", "1"),
        ("MTBF (years)", "mtbf", "8760"),
        ("MTBF / h", "mtbf", "1"),
        ("MTTF in khrs", "mtbf", "1000"),
        ("MTBF (10^6 h)", "mtbf", "1e6"),
        ("Mean time to repair (min)", "mttr", "1/60"),
        ("Reliability (%)", "reliability", "0.01"),
    ],
)
def test_headings_give_role_and_unit(heading, role, one_is):
    assert role_of(heading) == role
    assert Scope().value(unit_in(heading, role).quantity(Decimal(1), "h")) == pytest.approx(Scope().value(one_is))


@pytest.mark.parametrize(
    "heading",
    [
        *("Failure rate (per cycle)", "Failure rate (%)", "Failure rate per km per year", "λ (10^-6)", "λ (1/106 h)"),
        *("MTBF (cycles)", "MTBF (FIT)", "Failure rate x 1000", "Failure rate (FIT x 1000)", "λ (kFIT)", "λ per 0.5 h"),
        *("Failure rate ppb/h", "Failure rate µ/h", "Failure rate FPM", "failure rate pmh"),
    ],
)
def test_a_unit_that_is_not_understood_is_never_guessed(heading):
    with pytest.raises(InputError, match="not understood"):
        unit_in(heading, role_of(heading))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (PARTS + "Pump,2,\n", "row 5 ('Pump'): no failure rate"),
        (PARTS + "Pump,7,\n", "row 5 ('Pump'): no failure rate"),
        (PARTS + "Pump,,\n", "row 5 ('Pump'): the row has no figures"),
        (PARTS + "Pump,,3\n", "row 5 ('Pump'): quantity: the cell is empty"),
        (PARTS + "Resistors total,1,3\n", "is not the sum of the rows above"),
        (PARTS + "Pump,2,n/a\n", "'n/a' is not a number"),
        (PARTS + "Pump,2,-1\n", "must be 0 or more"),
        (PARTS + "Pump,2.5,1\n", "not a whole number"),
        (PARTS + "Pump,2,3 apples\n", "'apples' is not a unit"),
        (PARTS + "Pump,2,0,5\n", "row 5 has more cells than the header"),
        (PARTS + ",3,2\n", "row 5: the part has no name"),
        ("Part;Qty;FIT\nRelay;4;1.250\n", "'1.250' could mean 1250 or 1.25"),
        ("Part,FIT,Duty cycle\nRelay,4,0.5\n", "'Duty cycle' may change the answer"),
        ("Part,FIT at 25 C,FIT at 55 C\nRelay,4,8\n", "could each be the Failure rate"),
        ("Part,FIT,MTBF (h)\nRelay,4,1000\n", "its figures give the failure rates"),
        ("Part,Reliability (%)\nRelay,0.99\n", "is in per cent, but no value"),
        ("Part,Price\nRelay,4\nFan,3\n", "is headed as a failure rate"),
        (HEADER, "no parts"),
    ],
)
def test_doubts_are_refused_by_name(folder, content, cause):
    assert cause in folder.refusal("parts.csv", content)


@pytest.mark.parametrize(
    ("heading", "copies"), [("Number of units", 8), ("Part count", 8), ("No.", 8), ("Pin count", 1), ("No. of pins", 1)]
)
def test_only_a_count_of_parts_is_a_quantity(folder, heading, copies):
    assert blocks(folder.read("p.csv", f"Part,{heading},FIT\nA,8,1\n").project)["A"].copies == copies


def test_a_part_may_be_called_total(folder):
    assert "Total pressure sensor" in blocks(folder.read("p.csv", PARTS + "Total pressure sensor,1,2\n").project)


def test_shares_are_given_largest_first(folder):
    project, findings = folder.read("parts.csv", PARTS)
    assert [share.name for share in findings.shares] == ["Fan", "Mémoire", "Relay"]
    assert [share.fraction for share in findings.shares] == pytest.approx([0.5, 0.3, 0.2])
    assert "50.0 %  Fan" in project.diagram().notes[0].text


def test_reliabilities_and_repair_times(folder):
    project = folder.read("p.csv", "Name,Qty,Reliability\nA,2,90 %\nB,1,0.5\n").project
    assert measure(project, "reliability", 1) == pytest.approx(0.405)
    project, findings = folder.read("p.csv", "Name,MTBF,MTTR (d)\nA,216,1\n")
    assert measure(project, "steady_availability") == pytest.approx(0.9)
    assert any("'MTBF' states no unit and is read in hours" in note for note in findings.notes)


def test_columns_and_units_can_be_assigned(folder):
    options = {"columns": {"2": "quantity", "3": "rate"}, "units": {"rate": "FPMH"}}
    project = folder.read("p.csv", PARTS.removeprefix(HEADER), **options).project
    assert measure(project, "mttf") == pytest.approx(PARTS_MTTF)
    project = folder.read("p.csv", "Part,FIT,Duty\nA,1000,0.5\n", columns={"duty": "ignore"}, time_unit="yr").project
    assert measure(project, "mttf") == pytest.approx(1e6 / 8760)


def test_a_spreadsheets_text_file_is_a_table(folder):
    assert len(blocks(folder.read("parts.txt", PARTS.replace(",", "\t")).project)) == 3


def test_a_workbooks_numbers_are_never_ambiguous(folder):
    rows = [["Board"], [], [None, "Part", "FPMH"], [None, "A", 1.125], [None, "B", "0,875"], [None, "Sum", 2]]
    project, findings = folder.read("p.xlsx", workbook(Cover=[["Report"]], Parts=rows))
    assert measure(project, "mttf") == pytest.approx(5e5)
    assert "The sheet 'Parts' is read, and not 'Cover'." in findings.notes


def test_one_of_several_lists_in_a_workbook_must_be_chosen(folder):
    book = workbook(Old=[["Part", "FIT"], ["A", 1]], New=[["Part", "FIT"], ["A", 2]])
    assert "'Old', 'New' each hold a table" in folder.refusal("p.xlsx", book)
    assert blocks(folder.read("p.xlsx", book, sheet="new").project)["A"].life == Law("exponential", rate="2 FIT")


def test_a_list_updates_the_blocks_of_its_names(folder):
    diagram = drawn("in>A>Fan>C>out", A={"label": "RELAY", "need": 2, "copies": 3})
    project, findings = folder.read("p.csv", PARTS, into=Project(diagrams=(diagram,)), update=True)
    before, after = blocks(Project(diagrams=(diagram,))), blocks(project)
    assert after["A"] == replace(before["A"], life=Law("exponential", rate="0.5 FPMH"), copies=4)
    assert after["Fan"].life == Law("exponential", rate="5 FPMH")
    assert after["C"] == before["C"]
    assert "No block is named like these parts: 'Mémoire'." in findings.notes


def test_an_updated_hot_spare_stays_hot(folder):
    law = Law("exponential", rate=1)
    diagram = drawn("in>A>SW>out in>Fan>SW", Fan={"life": law, "dormant": law})
    fan = blocks(folder.read("p.csv", PARTS, into=Project(diagrams=(diagram,)), update=True).project)["Fan"]
    assert fan.life == fan.dormant == Law("exponential", rate="5 FPMH")


def test_an_update_keeps_the_members_of_a_group_alike(folder):
    diagram = replace(drawn("in>Fan>out in>B>out"), common_causes=(CommonCause("Fans", ("Fan", "B"), beta=0.1),))
    project, findings = folder.read("p.csv", PARTS, into=Project(diagrams=(diagram,)), update=True)
    assert blocks(project)["B"].life == blocks(project)["Fan"].life == Law("exponential", rate="5 FPMH")
    assert any("'Fans'" in note for note in findings.notes) and not any("stay" in note for note in findings.notes)
    assert "'Fans'" in folder.refusal("p.csv", HEADER + "Fan,1,5\nB,1,6\n", into=project, update=True)


def test_a_quantity_is_not_applied_to_each_of_several_namesakes(folder):
    project = Project(diagrams=(drawn("in>A>out in>B>out", A={"label": "Relay"}, B={"label": "Relay"}),))
    updated = folder.read("p.csv", PARTS, into=project, update=True).project
    assert [block.copies for block in blocks(updated).values()] == [1, 1]


def test_a_parameter_cannot_capture_a_unit_in_an_update(folder):
    project = Project(parameters={"d": 5}, diagrams=(drawn("in>A>out"),))
    updated = folder.read("p.csv", "Part,Failures per day\nA,2\n", into=project, update=True).project
    assert measure(updated, "mttf") == pytest.approx(12)


def test_pasted_cells_with_a_header_update_one_diagram():
    project = Project(diagrams=(drawn("in>A>out"), replace(drawn("in>A>out"), name="Other")))
    pasted = previewed_cells([["Part", "FIT"], ["a", "1,5"]], ImportOptions(into=project, diagram="Other")).project
    assert pasted.diagrams[0] == project.diagrams[0]
    assert measure(pasted, "mttf", diagram="Other") == pytest.approx(1e9 / 1.5)


def test_a_column_that_may_hold_quantities_is_never_left_out_unasked(folder):
    text = "Line,Part,Usage,Price,FIT\n1,Relay,4,2,500\n2,Mémoire,2,3,1500\n3,Fan,1,9,5000\n"
    with pytest.raises(InputError, match="'Usage' may hold the quantities"):
        folder.read("parts.csv", text)
    project = folder.read("parts.csv", text, columns={"Usage": "quantity"}).project
    assert measure(project, "mttf") == pytest.approx(PARTS_MTTF)


def test_a_title_lends_its_units_to_times(folder):
    project = folder.read("parts.csv", "MTBF in years, MTTR in days;\nPart;MTBF;MTTR\nPump;2;3\n").project
    assert measure(project, "mttf") == pytest.approx(2 * 8760)
    assert measure(project, "mean_down_time") == pytest.approx(72)


def test_the_product_of_the_reliabilities_is_a_total(folder):
    project = folder.read("parts.csv", "Part,Reliability\nA,0.9\nB,0.9\nSystem,0.81\n").project
    assert list(blocks(project)) == ["A", "B"]


def test_a_part_whose_rate_has_a_unit_is_not_taken_for_the_header(folder):
    text = "Pump\t120 FIT\nFan\t80 FIT\n"
    assert "Say which column" in folder.refusal("parts.tsv", text)
    assert list(blocks(folder.read("parts.tsv", text, columns={"2": "rate"}).project)) == ["Pump", "Fan"]


def test_a_rate_that_a_workbook_may_show_as_a_percentage_needs_its_unit(folder):
    plain = workbook(Parts=[["Part", "Failure rate (%/yr)"], ["Fan", 0.02]])
    assert measure(folder.read("parts.xlsx", plain).project, "mttf") == pytest.approx(8760 / 0.0002)
    with zipfile.ZipFile(formatted := io.BytesIO(plain), "a") as archive:
        archive.writestr("xl/styles.xml", '<styleSheet><cellXfs><xf numFmtId="10"/></cellXfs></styleSheet>')
    assert "is in per cent" in folder.refusal("parts.xlsx", formatted.getvalue())
    project = folder.read("parts.xlsx", formatted.getvalue(), units={"rate": "1/yr"}).project
    assert measure(project, "mttf") == pytest.approx(8760 / 0.02)


def test_a_list_on_its_side_is_not_taken_for_a_matrix(folder):
    assert "is headed as a failure rate" in folder.refusal("parts.csv", "Part,R1,C1\nQty,4,2\nFIT,100,50\n")


@pytest.mark.parametrize(
    ("text", "is_off"),
    [
        (PARTS + "Total,7,10\n", False),
        (PARTS + "Total,7,12\n", True),
        (PARTS.replace("Relay", "Total,7,10\nRelay"), False),
        (PARTS.replace("Mémoire", "Subtotal,4,2\nMémoire") + "Subtotal,3,8\nTotal:,7,10\n", False),
        ("Part,Qty,FIT,Total FIT\nRelay,4,500,2000\nFan,1,8000,8000\nTotal,5,8500,10000\n", False),
    ],
)
def test_a_total_is_checked_against_the_parts(folder, text, is_off):
    imported = folder.read("p.csv", text)
    assert measure(imported.project, "mttf") == pytest.approx(PARTS_MTTF)
    assert any("not the sum" in note for note in imported.notes) == is_off
