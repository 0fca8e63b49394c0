"""Random sequences of what a user does, and of what can go wrong, never leave the window stuck.

LORASP_SEQUENCES=300 runs that many, and adds the steps that take seconds: a killed engine and a sensitivity study.
"""

import contextlib
import os
import random
from dataclasses import replace
from functools import cache
from pathlib import Path

import psutil
import pytest
from PySide6.QtWidgets import QApplication

import lorasp
from lorasp.case.editing.cells import set_cells
from lorasp.case.tables import Case
from lorasp.files.dossier_file import load_dossier, save_dossier
from lorasp.studies.dossier import Dossier
from lorasp.studies.today import evaluated_today, proposed_today
from lorasp_gui.dialogs import questions
from lorasp_gui.dialogs.errors import ErrorDialog
from lorasp_gui.results.plan_views import VIEWS
from lorasp_gui.results.today import TodayView
from lorasp_gui.results.today_dialog import TodayDialog
from lorasp_gui.shell.pages import RESULTS
from lorasp_gui.studies.study_tab import StudyTab
from tests import reference
from tests.gui import jobs
from tests.gui.processes import PATIENCE_MS

DATA = Path(__file__).parents[1] / "data"
HELI = DATA / "window" / "heli.lorasp"
IS_THOROUGH = "LORASP_SEQUENCES" in os.environ
STEPS = 25


@cache
def with_today():
    """Its plan of today is of older data, so that merely opening it starts a job."""
    case = reference.case("tiny")
    run = lorasp.solve(case, frontier=True)
    older = set_cells(case, "components", {0: {"price": 1}})
    return Dossier(content=case, latest=run, today=evaluated_today(older, run.plan))


class User:
    """Each step does nothing where the window does not offer it."""

    def __init__(self, window, engine, qtbot, folder, seed):
        self.window, self.engine, self.qtbot, self.dice = window, engine, qtbot, random.Random(seed)
        self.files = [folder / "saved.lorasp", DATA / "pooling" / "tiny.json"]
        self.files += [HELI, DATA / "released" / "tram-1.lorasp", DATA / "released" / "case-2.lorasp"] * IS_THOROUGH
        save_dossier(with_today(), self.files[0])
        self.files.append(folder / "today.lorasp")
        save_dossier(with_today(), self.files[-1])

    def step(self):
        weights = {self.open: 3 if self.window.document else 100, self.close: 0.5, self.new: 0.3, self.save: 1}
        weights |= {self.edit: 3, self.ask: 2, self.run: 6, self.stop: 3, self.undo: 3, self.study: 3, self.today: 2}
        weights |= {self.explore: 3, self.fail: 1, self.wait: 5, self.finish: 3, self.kill: 0.15 * IS_THOROUGH}
        return self.dice.choices(list(weights), list(weights.values()))[0]

    def open(self):
        self.window.filing.open(self.dice.choice(self.files))

    def close(self):
        self.window.commands.close.trigger()

    def new(self):
        self.window.commands.new_case.trigger()

    def save(self):
        if self.window.document:
            save_dossier(self.window.document.dossier, self.files[0])

    def edit(self):
        if document := self.window.document:
            content = document.content
            edits = [content.with_target(self.dice.choice((0.8, 0.9, 0.97)))]
            if isinstance(content, Case) and content.components:
                cells = ({"price": self.dice.choice((-1, 500, 900))}, {"id": f"X{self.dice.randrange(99)}"})
                edits += [set_cells(content, "components", {0: cell}) for cell in cells]
            document.edit(self.dice.choice(edits), "Edit")

    def ask(self):
        if (document := self.window.document) and isinstance(document.content, Case):
            aims = ({}, {}, {"budget": 1e7}, {"budget": 1}, {"spares_budget": 5e4}, {"confidence": 0.8})
            aim = dict.fromkeys(("budget", "spares_budget", "confidence")) | self.dice.choice(aims)
            method = self.dice.choice(("joint", "joint", "sequential", "lora"))
            document.ask(replace(document.dossier.question, method=method, **aim))

    def run(self):
        self.window.toolbar.run_button.click()

    def stop(self):
        self.window.toolbar.stop_button.click()

    def undo(self):
        commands = self.window.commands
        self.dice.choice((commands.undo, commands.undo, commands.redo)).trigger()

    def study(self):
        if page := self._page("Studies"):
            tab = self.dice.choice([page.simulation, page.confidence] * 3 + [page.sensitivity] * IS_THOROUGH)
            page.simulation.precision.setValue(page.simulation.precision.maximum())
            (tab.start_button if tab.start_button.isEnabled() else tab.stop_button).click()

    def today(self):
        if page := self._page(RESULTS):
            view = page.findChild(TodayView)
            if view.has_content and self.dice.random() < 0.5:
                (view.withdraw_button if page.document.dossier.today else view.discard_button).click()
            elif page.commands.today.isEnabled():
                page.commands.today.trigger()
                self.window.findChildren(TodayDialog)[-1].confirm_button.click()
                self.dice.choice((self.wait, self.finish))()

    def explore(self):
        if page := self._page(RESULTS):
            page.tabs.show_view(self.dice.choice(list(VIEWS)))
            page.tabs.decisions.setCurrentIndex(page.tabs.decisions.lines.index(0, 0))
            self.dice.choice((lambda: page.browser.step(1), page.browser.adopt, page.commands.why.trigger))()

    def fail(self):
        if self.window.document:
            self.window.context.start("Failing", self.dice.choice((jobs.refuse, jobs.divide_by_zero)))

    def kill(self):
        if process_id := self.engine.process_id:
            with contextlib.suppress(psutil.NoSuchProcess):
                psutil.Process(process_id).kill()

    def wait(self):
        self.qtbot.wait(self.dice.choice((1, 5, 30)))

    def finish(self):
        """What takes long is stopped."""
        with contextlib.suppress(self.qtbot.TimeoutError):
            self.qtbot.waitUntil(lambda: not self.engine.jobs, timeout=1500)
        self.stop()
        self.qtbot.waitUntil(lambda: not self.engine.jobs, timeout=PATIENCE_MS)

    def _page(self, name):
        if self.window.document and isinstance(self.window.document.content, Case):
            self.window.workspace.show_page(name)
            return self.window.workspace.page
        return None


def check(window, engine):
    """Against the engine's own list. The jobs of a closed document are silent, and a warm-up is nobody's."""
    work = [job for job in engine.jobs if not job.signalsBlocked() and not job.gives_way]
    commands, workspace = window.commands, window.workspace
    assert window.toolbar.run_button.isEnabled() == commands.run.isEnabled() == bool(workspace and not work)
    assert window.toolbar.stop_button.isEnabled() == commands.stop.isEnabled() == bool(work)
    assert window.status.progress.isVisible() == bool(work)
    while (dialog := QApplication.activeModalWidget()) is not None:
        if isinstance(dialog, ErrorDialog):
            assert "Traceback" not in dialog.details or "divide_by_zero" in dialog.details, dialog.details
        else:
            assert work or dialog.confirm_button.isEnabled()
        dialog.done(0)
    if workspace is None:
        return
    for tab in workspace.findChildren(StudyTab):
        assert tab.stop_button.isEnabled() == (tab.job in work)
    dossier = workspace.document.dossier
    assert not (dossier.today and dossier.today_draft)
    if not work:
        assert window.context.transcript is None
        if (page := workspace.pages.get(RESULTS)) and page.isVisible() and isinstance(dossier.content, Case):
            assert page.commands.excel.isEnabled() == bool(dossier.latest)
            view = page.findChild(TodayView)
            assert "Evaluating" not in view.verdict.text and (dossier.today or view.today is None)


@pytest.mark.parametrize("seed", range(int(os.environ.get("LORASP_SEQUENCES", "4"))))
def test_run_and_stop_follow_the_work_under_way(window, engine, qtbot, tmp_path, monkeypatch, seed):
    monkeypatch.setattr(questions, "about_unsaved", lambda *_: "discard")
    user = User(window, engine, qtbot, tmp_path, seed)
    for _ in range(STEPS):
        step = user.step()
        print(step.__name__)
        step()
        check(window, engine)
    user.finish()
    check(window, engine)


def test_a_file_that_starts_a_job_as_it_opens_leaves_run_ready(window, engine, settle, tmp_path):
    dossier = load_dossier(HELI)
    older = set_cells(dossier.content, "components", {0: {"name": "Before"}})
    save_dossier(dossier.with_today(evaluated_today(older, proposed_today(dossier))), tmp_path / "heli.lorasp")

    window.filing.open(tmp_path / "heli.lorasp")
    assert window.commands.stop.isEnabled() and "today" in window.status.line.text()
    report = window.workspace.page.commands.report
    assert not report.isEnabled()  # It would lack today's plan.
    settle(window.context)

    assert window.commands.run.isEnabled() and report.isEnabled()
    check(window, engine)
