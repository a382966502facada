import pytest

from relgui.core.problems import InputError
from relgui.files.text import MOST_BYTES, read_bytes
from tests.files.samples import workbook

PAST_A_LIMIT = {
    "nodes.csv": lambda: "Part,FIT\n" + "a,1\n" * 100_001,
    "cells.csv": lambda: "," * 5_000_001,
    "corner.xlsx": lambda: workbook(S='<row r="1"><c r="A1"><v>1</v></c></row><row><c r="XFD99999"><v>1</v></c></row>'),
    "states.tra": lambda: "1000001 1\n0 1 1\n",
    "nodes.gml": lambda: "graph [" + "node [ id 1 ]" * 100_001,
    "deep.gml": lambda: "a [" * 100,
    "nodes.graphml": lambda: "<graphml>" + '<node id="1"/>' * 100_001,
    "deep.xml": lambda: "<a>" * 2001,
    "deep.txt": lambda: "(" * 2001 + "a" + ")" * 2001,
    "long.txt": lambda: "a+" * 1_000_001,
}


@pytest.mark.parametrize("name", PAST_A_LIMIT)
def test_a_refusal_names_the_limit(folder, name):
    assert "limit" in folder.refusal(name, PAST_A_LIMIT[name]())


def test_a_file_that_is_too_large_is_not_read(tmp_path):
    with (tmp_path / "large.csv").open("wb") as stream:
        stream.truncate(MOST_BYTES + 1)
    with pytest.raises(InputError, match="limit of 200 MB"):
        read_bytes(tmp_path / "large.csv")
