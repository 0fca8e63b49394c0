from dataclasses import replace

from lorasp_gui.editors.product import ProductPage
from lorasp_gui.editors.tables.grid_editor import EXPORT
from lorasp_gui.widgets import save_dialog
from tests import reference
from tests.spreadsheets import imported


def test_the_exported_product_imports_again_as_the_same_components(open_page, monkeypatch, tmp_path):
    monkeypatch.setattr(save_dialog, "ask_save_path", lambda *_: tmp_path / "product.csv")
    page, case = open_page(ProductPage), reference.case("uneven-tiny")
    first = replace(case.components[0], name="=A1", scrap_rate=0.005, never_fails=False, extra={"Supplier": "007"})
    page.document.edit(case := replace(case, components=(first, *case.components[1:])), "Replace")

    page.editor_of("components").commands[EXPORT].trigger()

    again = imported(tmp_path / "product.csv").case
    assert {row.id: row for row in again.components} == {row.id: row for row in case.components}
