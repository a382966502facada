"""Whatever could change the answer is understood, or is asked with an option that settles it."""

import pytest

from tests.files.samples import blocks, measure, workbook


def table(text):
    return text.replace("|", "\n") + "\n"


def fit_of(project):
    return 1e9 / measure(project, "mttf")


THIRTY_FIT = [
    # Parts that are not fitted.
    *(
        f"Ref,Qty,DNP,FIT|U1,1,{no},30|R5,1,{yes},9"
        for no, yes in zip(["", "", "no", "0", "FALSE"], "x✓Y1X", strict=True)
    ),
    *(f"Ref,Qty,{title},FIT|U1,1,Yes,30|R5,1,No,9" for title in ("Fitted", "Populate", "Fit", "Installed?", "Mount")),
    *(f"Ref,{title},FIT|U1,,30|R5,x,9" for title in ("Do not fit", "Do_Not_Populate", "Not fitted", "nicht bestückt")),
    *(
        f"Ref,Fitted,FIT|U1,{yes},30|R5,{no},9"
        for yes, no in ["10", "✓✗", ("x", ""), ("", "no"), ("Fitted", "Not Fitted")]
    ),
    *(f"Ref,Value,FIT|U1,x,30|R5,{value},9" for value in ("10k (DNP)", "10k DNP", "DNP_10k", "LED red [DNF]", "NOPOP")),
    "Bauteil;Bestückt;FIT|U1;ja;30|R5;nein;9",
    "Reference,Value,Qty,DNP,Exclude from BOM,Exclude from Board,FIT|U1,MCU,1,,,,30|R5,0,1,DNP,,,",
    "Ref,Fitted,FIT|U1,Y,30|R5,N,9|Total,,30",
    "Part,FIT,Load|U1,30,LOAD|R5,9,NO LOAD",
    "Part,FIT,Notes|U1,30,no load current 2 mA|R5,9,no-load",
    "Díl,FIT,Osadit|U1,30,ano|R5,9,ne",
    # Assemblies.
    "Level,Part,Qty,FIT|1,Supply,2,5|2,C1,1,3|2,R1,2,1|1,U1,1,20",
    "Level,Part,Qty,FIT|1,Supply,2,5|2,C1,2,3|2,R1,4,1|1,U1,1,20",
    "Level,Part,Qty,FIT|0,Product,,|.1,Supply,2,|..2,C1,1,3|..2,R1,2,1|.1,U1,1,20|,Total,,30",
    "Lvl,Part,Qty,FIT|1,Rack,2,15|2,Card,3,5|3,C1,1,3|3,R1,2,1",
    "Ebene;Bauteil;Menge;FIT|1;Netzteil;2;5|2;C1;1;|2;R1;2;|1;U1;1;20",
    "Level,Part,Qty,FIT,DNP|1,Extra,1,7,x|2,C1,1,7,|1,U1,1,30,",
    "Level,Part,Qty,FIT|1,Extra,0,7|2,Sub,1,7|3,C1,1,7|1,U1,1,30",
    "Item,Part,Qty,FIT|1,Supply,2,5|1.1,C1,1,3|1.2,R1,2,1|2,U1,1,20",
    "Part,No.,Qty,FIT|Supply,1.0,2,5|C1,1.1,1,3|R1,1.2,2,1|U1,2.0,1,20",
    "Part,Qty,FIT|1 Supply,2,5|1.1 C1,1,3|1.2 R1,2,1|2 U1,1,20",
    "Part,Qty,FIT|Supply,2,5|  C1,1,3|  R1,2,1|U1,1,20",
    "Part,Qty,FIT|Supply,2,5|- C1,1,3|- R1,2,1|U1,1,20",
    "Part,Parent,Qty,FIT|Supply,,2,5|U1,,1,20|C1,Supply,1,3|R1,Supply,2,1",
    "Level,Part,Qty,FIT|0,Total,1,30|1,C1,2,5|1,U1,1,20",
    # Designators.
    *(f'Comment,Designator,FIT|100n,"{cell}",2|MCU,U1,20' for cell in ("C1-C5", "C1, C2 C7-C9", "C1..C4;C9", "C1~5")),
    'Designator,FIT|"C1,2,7-9",2|U1,20',
    'References,Value,FIT|"R1_1,R1_2,R2",1k,10',
    'Part,FIT|"C1,C2,C3",2|4x Relay,6',
    'Part,Used at,FIT|Cap,"C1,C2,C3",10',
    'Designator,Qty,FIT|"C1,C2,C3",,2|"R1,R2",2,12',
    # Sections, totals and headings.
    "Part,Qty,FIT|Power,,|C1,3,2|Logic,,|U1,1,24",
    "Part,FIT|Power:,|C1,6|Logic:,|U1,24",
    "Part,Qty,FIT|C1,3,2||Logic,,|U1,1,24|Not fitted,,|R5,1,9",
    "Group,Part,Qty,FIT|Power,,,|,C1,3,2|Logic,,,|,U1,1,24",
    "Block,FIT|Regulator,22|Clock,5|Monitors total,3|Total,30",
    "Součástka;Počet;FIT|A;2;5|B;1;7|C;1;13|Celkem;;30",
    "Bauteil,Anzahl,Ausfallrate (FIT)|Part,Quantity,Failure rate|Relay,2,15",
    "Part,Quantity,Failure rate|Bauteil,Anzahl,Ausfallrate (FIT)|Relay,2,15",
    "Part,Qty,Failure rate (FIT),|,,Each,Total|Relay,2,15,30",
    "Part,Qty,Failure rate (FIT),,Price|,,Unit,Total,|Relay,2,15,30,4",
    "Part,Qty,Failure rate,|,,Value,Unit|Relay,2,15,FIT",
    "Part,Qty,Reliability data,|,,FIT,MTBF (h)|Relay,2,15,66666667",
    "Component,,Reliability,|Name,Qty,FIT,Source|Relay,2,15,handbook",
    ",,Total|Part,Qty,FIT|Relay,2,30",
    "Part,Qty,Failure|name,,rate|,,FIT|Relay,2,15",
    # Numbers.
    "Part,Qty,MTBF (h)|A,1,100M|B,2,100000k",
    "Part,FIT|A,0.03k",
    "Teil\tMTBF (kh)\tPreis|A\t100.000\t12,50 €|B\t50.000\t3",
    "Part,FIT|A,1.250|B,28.750",
    # Sums by chance.
    "Part,FIT|Pump,5|Valve,10|Motor,15",
    "Part,Type,FIT|Supply,Assembly,10|Drive,Assembly,20",
    # Harmless columns.
    "Part,FIT,In stock,SMD,Contact,Value unit,Notes|K1,10,yes,x,NO,,-|K2,15,no,,NC,,|C1,5,no,x,,nF,",
    "Part,FIT,Exclude from simulation|J1,10,Excluded from simulation|U1,20,",
    "Part,FIT,Package,Price,Manufacturer,RoHS,Mounting|R1,2,0603,#N/A,Acme,Yes,SMD|U1,28,LQFP,3,Fit Ltd,No,THT",
    "Part,Qty,Stock qty,FIT,Value,Rev,Quality level|R1,1,500,2,100,1,2|C1,1,20,28,1nF,1.1,1",
    "Part,Description,FIT,Reference|LM317-5,Relay NC,2,SN29500|RS232-485,Header 2x5,28,IEC 61709",
    "Part,FIT,Voltage,Pins|A,1,5,2|B,2,12,8|C,3,5,3|D,6,3,3|E,18,5,2",
]


@pytest.mark.parametrize("text", THIRTY_FIT)
def test_what_is_understood_needs_no_question(folder, text):
    assert fit_of(folder.read("p.csv", table(text)).project) == pytest.approx(30)


def row(rows, answer):
    return f"--row {rows}={answer}", {"rows": ((str(rows), answer),)}


def column(number, role):
    return f"{number}={role}", {"columns": {str(number): role}}


@pytest.mark.parametrize(
    ("text", "answer", "fit"),
    [
        ("Part\tMTBF (h)|A\t200.000", ("--decimal ,", {"decimal": ","}), 5000),
        ("Part,MTBF (h)|A,200.000", ("--decimal .", {"decimal": "."}), 5e6),
        ("Part\tRev\tMTBF (h)|A\t1.2\t200.000", ("--decimal ,", {"decimal": ","}), 5000),
        ("Part,Failure rate|A,30", ("--unit rate=FIT", {"units": {"rate": "FIT"}}), 30),
        ("Part,λ (per cycle)|A,20|B,10", ("--unit rate=", {"units": {"rate": "FIT"}}), 30),
        ("Ref,Fitted,FIT|U1,Yes,30|R5,,9|R6,No,1", row(3, "part"), 39),
        ("Ref,Populate,FIT|U1,Yes,30|R5,Variant B,9", row(3, "ignore"), 30),
        ("Ref,Note,FIT|U1,,30|R5,DNP in variant B,9", row(3, "part"), 39),
        ("Ref,Value,FIT|U1,MCU,30|R5,10k/NC,9", row(3, "ignore"), 30),
        ('Ref,Qty,FIT|U1,1,30|"R4, R5 (DNP)",2,9', row(3, "ignore"), 30),
        ("Ref,Variant,FIT|U1,A,30|U2,B,9", column(2, "ignore"), 39),
        ("Level,Part,Qty,FIT|1,Supply,2,7|2,C1,1,3", row(2, "assembly"), 6),
        ("Level,Part,Qty,FIT|1,Supply,2,7|2,C1,1,3", row(2, "whole"), 14),
        ("Level,Part,Qty,FIT|1,Supply,2,7|2,C1,1,3", row(2, "part"), 20),
        ("Level,Part,Qty,FIT|1,Supply,2,|2,C1,4,3", row(2, "ignore"), 12),
        ("Level,Part,Qty,FIT|2,C1,1,3|1,Supply,1,3", column(1, "ignore"), 6),
        ("Part,Qty,FIT|Power board,1,5|C1,1,3|R1,2,1", row(2, "ignore"), 5),
        ('Designator,Qty,FIT|"C1,C2,C3",1,2', row(2, "part"), 2),
        ('Designator,FIT|"U1A,U1B",2', row(2, "part"), 2),
        ("Part,FIT|P1-P4,2", row(2, "part"), 2),
        ("Part,Qty,FIT|C1,3,2|Pump,,|U1,1,24", row(3, "ignore"), 30),
        ("Part,Qty,FIT|Channel (x2),,|C1,3,2", row(2, "ignore"), 6),
        ("Block,FIT|Regulator,22|Clock,5|Monitors total,3", row(4, "part"), 30),
        ("Block,FIT|A,22|B,5|C,3|Everything,30", row(5, "ignore"), 30),
        ("Part,FIT,Notes|A,20,datasheet|B,1,5", row(3, "part"), 21),
        ("Part,FIT,Maker|A,20,Acme|B,1,500", row(3, "part"), 21),
        ("Part,MTBF (h),MTTR (h)|A,1e8,2|B,50,000", row(3, "ignore"), 10),
        ("Part,FIT,Unit|A,20,FIT|B,1,#N/A", row(3, "ignore"), 20),
        ("Part,FIT,DNP|A,20,|B,1,#REF!", row(3, "ignore"), 20),
        ("Part,FIT|A,20|#N/A,#N/A|#NV,3", row(3, "ignore"), None),
        ("Part,MTBF (years)|A,6M", row(2, "ignore"), None),
        ("Part,FIT,Price|A,20,3|B,0,5,", row(3, "ignore"), 20),
        ("Part,FIT,Omit|A,20,|B,5,x", column(3, "not-fitted"), 20),
        ("Part,FIT,Include in BOM|A,20,Y|B,5,N", column(3, "fitted"), 20),
        ("Part,FIT,Status|A,20,Active|B,5,Deleted", row(3, "ignore"), 20),
        ("Part,FIT,Type|A,7,Assembly|B,4,Part|C,3,Part", row(2, "ignore"), 7),
        ("Level,Part,FIT,Note|1,Extra,3,DNP in rev B|2,C1,3,", row(2, "assembly"), 3),
        ("Part,Qty,FIT|Supply assembly,2,30|Cap,4,5|FET,1,10|CPU,1,100", row(2, "assembly"), 160),
        ("Part,Qty,FIT|CPU,1,100|Cap,4,5|FET,1,10|Power board,2,30", row(5, "assembly"), 160),
        ("Part,Qty,FIT|Cap,8,5|FET,2,10|Power board,2,30", row(4, "ignore"), 60),
        ("Part,Qty,FIT|Cap,4,5.1|FET,1,10.3|Power board,1,30.5|Fan,1,9", row(4, "whole"), 39.5),
        ("Part,Qty,FIT|Cap,4,5|FET,1,6|Diode,1,4|Supply,1,30|Fan,1,9", row(5, "part"), 69),
        ("Part,FIT|Fan,90|Cap,20.41|FET,10.3|A1,30.71|Lamp,7", row(5, "ignore"), 127.71),
        ("Part,Type,Qty,FIT|PSU,Assembly,2,60|Cap,Part,4,5|FET,Part,1,10|CPU,Part,1,100", row(2, "assembly"), 160),
        ("Part,Type,FIT|PSU,Assembly,45|Cap,Part,20|FET,Part,10", row(2, "ignore"), 30),
        ("Part,FIT,Exclude from board|A,20,|B,5,Excluded from board", row(3, "ignore"), 20),
        ("Part,FIT,Status|A,20,OK|B,5,NF", row(3, "ignore"), 20),
        ("Part,FIT,Remarks|A,20,|B,5,Not used on rev B", row(3, "part"), 25),
        ("Part,FIT,Montaż|A,20,tak|B,5,nie", column(3, "fitted"), 20),
        ("Part,FIT,Rev B|A,20,x|B,5,", column(3, "fitted"), 20),
        ("Part,FIT,Assembly|A,20,no|B,5,yes", column(3, "ignore"), 25),
        ("Part,FIT,Q|A,2,15", column(3, "quantity"), 30),
    ],
)
def test_a_doubt_names_the_option_that_settles_it(folder, text, answer, fit):
    assert answer[0] in folder.refusal("p.csv", table(text))
    if fit:
        assert fit_of(folder.read("p.csv", table(text), **answer[1]).project) == pytest.approx(fit)


@pytest.mark.parametrize("step", [1, -1], ids=["below", "above"])
@pytest.mark.parametrize(
    "rows",
    [
        "Cap,4,5|FET,1,10|*Power board,1,30|MCU,1,100|RAM,2,10|*CPU board,1,120",
        "Cap,1,20|FET,1,10|*Supply,1,30|MCU,1,100|RAM,1,20|*Controller,1,120",
        "Cap,4,5|FET,1,10|*Power board,2,30|MCU,1,70|RAM,2,10|*CPU board,1,90|*Rack,1,150",
        "Cap,4,5|FET,1,10|*Board A,3,30|MCU,1,20|RAM,1,10|*Board B,2,30",
    ],
)
def test_all_assemblies_that_only_their_sums_show_are_asked_about_at_once(folder, rows, step):
    rows = rows.split("|")[::step]
    text = table("|".join(["Part,Qty,FIT", *rows]).replace("*", ""))
    answers = [(str(number), "assembly") for number, each in enumerate(rows, 2) if each.startswith("*")]
    asked = folder.refusal("p.csv", text)
    assert asked.count("=assembly") == len(answers)
    assert all(f"--row {number}=assembly" in asked for number, _ in answers)
    assert fit_of(folder.read("p.csv", text, rows=tuple(answers)).project) == pytest.approx(150)


@pytest.mark.parametrize("figure", [30, 35])
def test_an_assembly_is_found_whether_or_not_its_sum_has_the_part_that_is_left_out(folder, figure):
    text = table(f"Part,Qty,FIT|Cap,4,5|R5,1,5|FET,1,10|Power board,2,{figure}")
    assert "--row 5=assembly" in folder.refusal("p.csv", text, rows=(("3", "ignore"),))
    assert fit_of(folder.read("p.csv", text, rows=(("3", "ignore"), ("5", "assembly"))).project) == pytest.approx(60)


@pytest.mark.parametrize("heading", ["R", "R (ohm)", "r"])
def test_one_letter_is_no_reliability_until_the_user_says_so(folder, heading):
    text = table(f"Line,{heading}|A,0.5|B,0.8")
    assert "may be a resistance" in folder.refusal("p.csv", text)
    assert measure(folder.read("p.csv", text, columns={"2": "reliability"}).project, "reliability", 1) == 0.4


@pytest.mark.parametrize(
    ("cell", "cause"), [('t="e"><f>NA()</f><v>#N/A</v>', "#N/A"), ("><f>A1</f><v></v>", "#NOT CALCULATED")]
)
def test_a_workbooks_error_is_no_empty_cell(folder, cell, cause):
    def texts(number, *words):
        cells = zip("ABC", words, strict=False)
        return "".join(f'<c r="{x}{number}" t="inlineStr"><is><t>{word}</t></is></c>' for x, word in cells)

    rows = (
        f'<row r="1">{texts(1, "Part", "FIT", "MTTR")}</row><row r="2">{texts(2, "A", "5")}<c r="C2" {cell}</c></row>'
    )
    assert cause in folder.refusal("p.xlsx", workbook(Parts=rows))


def test_a_workbook_may_indent_names_or_number_them(folder):
    indented = [["Part", "Qty", "FIT"], ["Supply", 2, 5], ["   C1", 1, 5]]
    numbered = [["Pos", "Part", "Qty", "FIT"], [1, "Supply", 2, 5], [1.1, "C1", 1, 5]]
    for rows in (indented, numbered):
        found = blocks(folder.read("p.xlsx", workbook(Parts=rows)).project)
        assert {name: block.copies for name, block in found.items()} == {"C1": 2}


@pytest.mark.parametrize(("rows", "answer", "cause"), [("x", "part", "names no rows"), ("2", "prat", "mean 'part'")])
def test_a_mistyped_answer_is_refused(folder, rows, answer, cause):
    assert cause in folder.refusal("p.csv", "Part,FIT\nA,1\n", rows=((rows, answer),))
