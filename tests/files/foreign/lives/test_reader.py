import pytest

from relgui.files.foreign.lives.reader import read_lives
from relgui.files.importing import ImportOptions, previewed
from tests.files.samples import workbook

MIXED = [(120.5, 120.5, 1), (340, 340, 1), (500, None, 1), (610, None, 1)]
GROUPED = [(10, 10, 2), (20, None, 30), (40, 40, 1)]
INSPECTED = [(None, 10, 3), (10, 20, 5), (15, 15, 1), (20, None, 9)]


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (path := tmp_path / "lives.csv").write_text(text.replace("|", "\n"), encoding="utf-8")
        return read_lives(path, ImportOptions(**options))

    return read


def rows_of(outcome):
    assert outcome.error == ""
    return sorted(outcome.table.lives.rows, key=lambda row: row[0] or 0)


@pytest.mark.parametrize(
    "text",
    [
        "Hours,State|120.5,F|340,f|500,S|610,s",
        "120.5,F|340,F|500,S|610,S",
        "120.5|340|500+|610 +",
        "Life|120,5|340|>500|610*",
        "120.5 F|340 F|500 S|610 (S)",
        "120.5, 340, 500+, 610+",
        "120.5 h|340 h|500 h+|610 hours +",
        "Time (h)   Failed|120.5 1|340 1|500 0|610 0",
        "Pump trial 2024,,,|Units on test:,4,,||Serial,Hours,Status,Remarks|7731,120.5,Failed,seal|7733,340,Failed,|"
        "7790,500,Still running,|7802,610,Suspended,moved|Total,1570.5,,|Source: the workshop's log,,,",
        "No.;Betriebsstunden;Ausgefallen|1;120,5;ja|2;340;ja|3;500;nein|4;610;nein",
        "Unit,Age,Censored|11,120.5,0|14,340,0|12,500,1|19,610,1",
        "Running hours,Not failed|120.5,no|340,no|500,yes|610,yes",
        "Time,Uncensored|120.5,TRUE|340,TRUE|500,FALSE|610,FALSE",
        'Time,"Status (0 = failed, 1 = running)"|120.5,0|340,0|500,1|610,1',
        "Time,Status (1=failed 0=suspended)|120.5,1|340,1|500,0|610,0",
        "Time to failure,Suspended|120.5,|340,|500,x|610,x",
        "Time to failure or suspension,F/S|120.5,|340,|500,S|610,S",
        "Failures,Suspensions|120.5,500|340,610",
        "Failure time (h),Suspension time (h)|120.5,|,500|340,|,610",
        "Failed at,Still running|120.5,500|340,610",
        "Hours,Failed,Suspended|120.5,1,0|340,1,0|500,0,1|610,0,1",
        "Hours,Failed,Suspended|120.5,x,|340,x,|500,,x|610,,x",
        "Life,State|(h),|120.5,F|340,F|Life,State|500,S|610,S",
        "Hours,120.5,340,500,610|State,F,F,S,S",
        "Installed,Removed,Hours,Result|2021-03-01,2021-03-06,120.5,F|2021-03-01,2021-03-15,340,F|"
        "2021-04-01,,500,OK|2021-04-01,,610,OK",
        "From,To|120.5,120.5|340,340|500,|610,inf",
        "Number in State,Last Inspected,State F or S,State End Time|"
        "1,120.5,F,120.5|1,340,F,340|1,500,S,500|1,610,S,610",
    ],
)
def test_the_same_lives_in_many_forms(read, text):
    assert rows_of(read(text)) == MIXED


@pytest.mark.parametrize(
    "text",
    [
        "Count,Time,State|2,10,F|30,20,S|1,40,F|0,50,F",
        "10,F,2|20,S,30|40,F,1",
        "Hours,Number failed,Number suspended|10,2,0|20,0,30|40,1,",
        "Hours\tFailed\tQty|10\t1\t2|20\t0\t30|40\t1\t1.0",
        "Cycles,Number of units|10,2|20+,30|40,1",
    ],
)
def test_counts(read, text):
    assert rows_of(read(text)) == GROUPED


@pytest.mark.parametrize(
    "text",
    [
        "From (d),To (d),Count|,10,3|10,20,5|15,15,1|20,,9",
        "Start,End,Frequency|*,10,3|10,20,5|15,15,1|20,*,9",
        "left,right,n|NA,10,3|10,20,5|15,15,1|20,NA,9",
        ",10,3|10,20,5|15,15,1|20,,9",
        "Hours,Count|<10,3|10-20,5|15,1|>20,9",
    ],
)
def test_intervals(read, text):
    assert rows_of(read(text)) == INSPECTED


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Hours,Status|120,1|340,0|500,1", "'Status' does not say whether 1 means"),
        ("Hours,Censor|120,1|340,0|500,1", "'Censor' does not say"),
        ("Hours,Failed/Censored|120,1|340,0|500,1", "does not say"),
        ("Hours,Checked|120,yes|340,no", "'Checked' does not say whether yes"),
        ("120\t1|340\t0|500\t1", "column 2 does not say"),
        ("120,1|340,0|500,1", "one number or two"),
        ("Hours,Status|120,1|340,2|500,2", "'Status'"),
        ("Hours,Lukum|120,4|340,12|500,4", "'Lukum' could be"),
        ("Hours,Tila|120,rikki|340,ehjä|500,rikki|700,ehjä", "'Tila' may say which units have failed"),
        ("Hours,Remarks|120,seal|340,|500,still running", "'Remarks' may say"),
        ("Hours,Cycles|120,4000|340,9000", "'Hours', 'Cycles'"),
        ("Hours,State|120,F|340,Q|500,S", "row 3, 'State': 'Q' is no state"),
        ("Hours,State|120,F|340,|500,F", "the state is missing"),
        ("Hours,State|120,F|,F|500,S", "row 3, 'Hours': the time is missing"),
        ("Hours,State|120,F|340,F|unknown,F", "'unknown' is not a time"),
        ("Hours|120|Suspensions|500", "'Suspensions' is not a time"),
        ("Hours,State|120+,F|340,F", "both failed and suspended"),
        ("Hours|120|-7", "negative"),
        ("Hours;State|1.250;F|340;F", "could mean 1250 or 1.25"),
        ("Hours,Count|120,2.5|340,1", "whole number"),
        ("From,To|20,10|30,40", "ends before it begins"),
        ("Start,End,State|0,10,F|5,40,S", "a suspension has one time"),
        ("120 h|3 d", "different units"),
        ("Installed,Failed|2021-03-01,2021-03-06|2021-03-01,2021-04-06", "dates"),
        ("Hours,State", "no times"),
    ],
)
def test_what_is_in_doubt_is_named(read, text, cause):
    assert cause in read(text).error


def test_options_settle_a_doubt(read):
    assert rows_of(read("Hours,Flag|120.5,0|340,0|500,1|610,1", columns={"flag": "censored"})) == MIXED
    assert rows_of(read("17,25|28,5", decimal=",")) == [(17.25, 17.25, 1), (28.5, 28.5, 1)]


def test_the_sheet_with_the_lives_is_found(tmp_path):
    lives = [["Fans"], ["Hours", "Failed"], [120.5, 1], [340, 1], [500, 0], [610, 0]]
    (path := tmp_path / "log.xlsx").write_bytes(workbook(About=[["Kept by the workshop"]], Log=lives))
    assert rows_of(read_lives(path, ImportOptions())) == MIXED


def test_pasted_cells_keep_their_decimal_commas():
    assert rows_of(read_lives("17,25\r\n28,5\r\n", ImportOptions())) == [(17.25, 17.25, 1), (28.5, 28.5, 1)]


def test_up_times_and_repair_times_have_their_own_units(read):
    lives, repairs = read("Up time (days),Repair time (min)|30,90|50,150|12+,").table
    assert (lives.time_unit, lives.rows) == ("d", ((30, 30, 1), (50, 50, 1), (12, None, 1)))
    assert (repairs.time_unit, repairs.rows) == ("min", ((90, 90, 1), (150, 150, 1)))


def test_a_scaled_unit_is_pointed_out(read):
    table, _, findings = read("Life (1000 h)|3|4.5")
    assert table.lives.time_unit is None
    assert "not in a plain unit" in findings.notes[0]


@pytest.mark.parametrize(
    ("name", "text", "kind"),
    [
        ("a.csv", "Serial,Hours,State\n71,120,F\n72,340,S\n", "table of lives"),
        ("a.csv", "From,To,Count\n,10,3\n10,20,5\n20,,9\n", "table of lives"),
        (
            "a.csv",
            "Line,Near,Far,R,X,Trips,Hours off\nL1,Dam,Inn,0.1,0.4,0.2,5\nL2,Inn,Elm,0.3,0.6,0.7,8\n",
            "parts list",
        ),
        ("a.txt", "120\n340\n500+\n", "table of lives"),
        ("a.csv", "0.5,0.5\n0,1\n", "matrix"),
        ("a.csv", "Part,MTBF (h),Status\nFan,5000,OK\nPump,7000,OK\n", "parts list"),
        ("a.csv", "Part,Life (h),Qty\nFan,5000,2\nPump,7000,1\n", "parts list"),
    ],
)
def test_import_tells_lives_from_models(tmp_path, name, text, kind):
    (path := tmp_path / name).write_text(text)
    _, error, findings = previewed([path], ImportOptions())
    assert findings.kind == kind
    assert ("relgui fit" in (error or "")) == (kind == "table of lives")


@pytest.mark.parametrize("text", ["Hours,State|n/a,F|340,F|500,S", "n/a,F|340,F|500,S", "Hours|about 9|340"])
def test_a_faulty_first_row_is_not_taken_for_the_headings(read, text):
    assert "is not a time" in read(text).error


@pytest.mark.parametrize("heading", ["State", "Censored", "Count"])
def test_a_column_that_has_lost_its_values_is_named(read, heading):
    assert f"'{heading}' is empty" in read(f"Hours,{heading}|120,|340,").error
