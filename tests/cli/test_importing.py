import pytest

import lorasp
from lorasp.cli.main import main
from tests import reference
from tests.spreadsheets import column, text_file

BOM = "Level,PN,Name,Qty,MTBF\n0,R,Radar,1,\n1,A,Rack,2,3\n\n1,B,Glue,AR,"


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    """Gives the exit status, all that was printed, and the case if one was written."""
    monkeypatch.setenv("LORASP_HOME", str(tmp_path))

    def run(*arguments):
        (output := tmp_path / "out.lorasp").unlink(missing_ok=True)
        status = main(["import", *map(str, arguments), "-o", str(output)])
        return status, "".join(capsys.readouterr()), lorasp.load(output) if output.exists() else None

    return run


def test_an_open_question_names_its_option_and_writes_nothing(run, tmp_path):
    status, printed, case = run(text_file(tmp_path, BOM))

    assert (status, case) == (2, None)
    assert "parts.csv!E3" in printed and "--unit mtbf_hours=hours" in printed


def test_a_draft_is_written_with_an_account_of_every_row(run, tmp_path):
    status, printed, case = run(
        text_file(tmp_path, BOM), "--unit", "MTBF=y", "--bulk", "--default", "repair_days=2 weeks"
    )

    assert (status, column(case, "mtbf_hours"), column(case, "repair_days")) == (0, [26280, None], [14, None])
    for words in ("Rows imported: 2.", "the system itself (1): row 2.", "empty (1): row 4.", "It is a draft"):
        assert words in printed


def test_choices_are_remembered_on_request_for_files_with_those_headers(run, tmp_path):
    other = text_file(tmp_path, "MTBF;LEVEL;PN;NAME;QTY\n2;1;C;Fan;1", "other.csv")
    run(text_file(tmp_path, BOM), "--unit", "mtbf_hours=days")
    assert run(other)[0] == 2

    run(text_file(tmp_path, BOM), "--unit", "mtbf_hours=days", "--column", "note=Name", "--remember")

    _, printed, case = run(other)
    assert (column(case, "mtbf_hours"), column(case, "note"), "remembered" in printed) == ([48], ["Fan"], True)
    assert run(other, "--fresh")[0] == 2


def test_a_merge_prints_its_changes(run, tmp_path):
    first = reference.case("tiny").components[0]

    status, printed, case = run(
        text_file(tmp_path, f"Id,Price\n{first.id},4321"), "--into", reference.CASES / "tiny.lorasp"
    )

    assert (status, case.components[0].price, case.locations) == (0, 4321, reference.case("tiny").locations)
    assert "4321" in printed and "ready to solve" in printed


def test_a_stock_list_is_filtered_or_else_added_up_with_a_warning(run, tmp_path):
    first, into = reference.case("tiny").components[0].id, ("--into", reference.CASES / "tiny.lorasp")
    path = text_file(tmp_path, f"Id,Grade,On hand\n{first},A,3\n{first},B,2\n{first},C,1")

    status, printed, case = run(path, *into)
    assert (status, case.components[0].owned) == (0, 6)
    assert "warning: parts.csv, column B" in printed and "--where Grade=" in printed and "Not used: Grade." in printed

    status, printed, case = run(path, *into, "--where", "Grade=A", "--where", "grade=b", "--subtract", "Grade=B")
    assert (status, case.components[0].owned, "column B" in printed) == (0, 1, False)
    for words in ("Rows read: 3 = 2 used + 1 left out.", "Grade is 'C' (1): row 4.", "Units owned: 0 before, 1 after."):
        assert words in printed
    assert run(path, *into, "--latest", "Grade")[2].components[0].owned == 1


def test_our_own_workbook_imports_whole(run, tmp_path):
    lorasp.save(reference.case("tiny"), tmp_path / "ours.xlsx")

    assert run(tmp_path / "ours.xlsx")[2] == reference.case("tiny")


@pytest.mark.parametrize(
    ("option", "told"),
    [
        ("--sheet=Other", "There is no sheet 'Other'"),
        ("--column=price=Cost", "There is no column 'Cost'"),
        ("--column=colour=Name", "with a field from"),
        ("--unit=mtbf_hours=miles", "'miles' is no unit"),
        ("--default=price=-1", "out of range"),
        ("--top=Sonar", "Those are: R"),
        ("--form=lcn", "needs a column for: LSA control number"),
        ("--header-row=99", "There is no row 99"),
        ("--encoding=klingon", "not text in the encoding 'klingon'"),
    ],
)
def test_a_wrong_option_is_named_with_what_would_do(run, tmp_path, option, told):
    status, printed, case = run(text_file(tmp_path, BOM), option)

    assert (status, case) == (2, None) and told in printed
