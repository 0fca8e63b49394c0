import pytest

from lorasp.files.csv_export import clipboard_html, clipboard_text, guarded, unguarded, write_csv


@pytest.mark.parametrize("text", ["=1+1", "+31", "-x", "@a", " =1", "\tx", "'=1"])
def test_text_that_a_spreadsheet_would_run_gets_an_apostrophe_that_comes_off_again(text):
    assert guarded(text) == f"'{text}"
    assert unguarded(guarded(text)) == text


def test_a_decimal_comma_goes_with_semicolons_and_numbers_stay_numbers(tmp_path):
    write_csv(tmp_path / "table.csv", [("é;", "=A1", -0.1 - 0.2, 3.0, True, None)], ",")

    assert (tmp_path / "table.csv").read_bytes().decode() == '\ufeff"é;";\'=A1;-0,30000000000000004;3;TRUE;\r\n'


def test_the_clipboard_holds_tabs_and_markup_in_which_text_is_marked_as_text():
    assert clipboard_text([("a\nb", 1.5)]) == '"a\nb"\t1.5\n'
    assert '0;@">&lt;b&gt;</td><td>1.5</td>' in clipboard_html([("<b>", 1.5)])
