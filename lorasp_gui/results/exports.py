"""The exports of a result: the workbook and the plan file by the engine process, and the report step by step."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from lorasp.results.result import Result
from lorasp.studies.dossier import ReportSettings
from lorasp.studies.findings import appraised, findings_of
from lorasp_gui.context import Context
from lorasp_gui.results import engine_calls
from lorasp_gui.widgets import save_dialog

RESULT_KINDS = {"xlsx": "Excel workbook", "json": "Plan for the command line"}


def export_result(parent: QWidget, context: Context, today: Result | None, result: Result) -> None:
    if path := save_dialog.ask_save_path(parent, "Export the results", _name(context, "results"), RESULT_KINDS):
        findings = findings_of(context.document.dossier, result, today)
        job = context.start("Exporting", engine_calls.export, findings, path)
        job.finished.connect(lambda written: context.notify(f"Exported to {written}"))


def export_report(parent: QWidget, context: Context, today: Result | None, result: Result) -> None:
    from lorasp_gui.report.dialog import KINDS, ReportDialog
    from lorasp_gui.report.writer import ReportWriter

    document = context.document
    findings = findings_of(document.dossier, result, today)

    def write(settings: ReportSettings, ending: str) -> None:
        if settings != document.dossier.report_settings:
            document.change(replace(document.dossier, report_settings=settings), "Set up the report")
        kinds = {ending: KINDS[ending]} | KINDS
        if path := save_dialog.ask_save_path(parent, "Write the report", _name(context, "report"), kinds):
            job = context.start("Preparing the report", appraised, replace(findings, settings=settings))
            job.finished.connect(lambda found: found.appraisal and ReportWriter(parent, context, found, path))

    dialog = ReportDialog(parent, findings)
    dialog.accepted.connect(lambda: write(dialog.settings, dialog.ending))
    dialog.open()


def _name(context: Context, kind: str) -> str:
    document = context.document
    return f"{document.path.stem if document.path else document.title} {kind}"
