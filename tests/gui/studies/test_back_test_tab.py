import lorasp
from lorasp_gui.dialogs import questions
from lorasp_gui.studies.back_test import BackTestTab
from lorasp_gui.studies.field_data import FieldDataDialog
from lorasp_resources import example_path
from tests.gui.processes import PATIENCE_MS


def test_the_example_is_fitted_and_back_tested_and_the_fit_undone(make_context, qtbot, settle, monkeypatch):
    monkeypatch.setattr(questions, "file_to_open", lambda *arguments: arguments[-1])  # The one that is suggested.
    qtbot.addWidget(tab := BackTestTab(make_context(case := lorasp.load(example_path("city-trams")))))
    tab.show()
    assert not tab.start_button.isEnabled()

    tab.import_button.click()
    dialog = tab.findChild(FieldDataDialog)
    qtbot.waitUntil(lambda: not dialog.is_busy, timeout=PATIENCE_MS)
    dialog.import_button.click()
    qtbot.waitUntil(tab.start_button.isEnabled, timeout=PATIENCE_MS)
    tab.until.setDate(tab.until.date().addYears(1))
    tab.start_button.click()
    settle(tab.context)

    assert "until 2024-12-31" in tab.verdict.reason.text()
    assert [row[0] for row in tab.views[0].table.rows] == ["Fitted plan", "Ignoring lumps"]
    assert not tab.document.dossier.outdated(tab.test)
    tab.document.undo_stack.undo()
    assert (tab.document.content, tab.document.dossier.history) == (case, None)
    assert "has changed" in tab.notice.text
