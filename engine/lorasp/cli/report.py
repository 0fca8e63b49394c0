"""`lorasp report`: the documents for a case's plan. It needs no display."""

from __future__ import annotations

import argparse
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from types import ModuleType

from lorasp.case.problems import InputError, refusal
from lorasp.cli import terminal
from lorasp.cli.arguments import PLAN_FILES, Subparsers, add_case, add_command
from lorasp.cli.output_files import check_output, ending_of
from lorasp.cli.today import standing_of
from lorasp.files.csv_export import write_csv
from lorasp.files.disk import write_bytes
from lorasp.files.documents import load_case
from lorasp.files.dossier_file import dossier_in, save_dossier
from lorasp.files.plan_files import load_plan
from lorasp.results.result import Result
from lorasp.results.smr_codes import smr_table
from lorasp.runtime.running import Stop
from lorasp.studies.dossier import REPORT_TEXTS, TODAY, Dossier, ReportSettings
from lorasp.studies.findings import SECTIONS, Findings, appraised, findings_of
from lorasp.studies.pins import without_pins
from lorasp.studies.summary import summary_of
from lorasp.studies.today import today_against

REPORTS = (".pdf", ".docx")
ENDINGS = (*REPORTS, ".xlsx", ".csv", ".lorasp")
_TEXT_HELP = {
    "title": "The report's title. Without one, the case's name is the title.",
    "author": "The report's author.",
    "document_number": "The number under which the report is filed.",
    "revision": "The report's revision, such as B.",
    "prepared_by": "Who prepared the report, for the signature block.",
    "checked_by": "Who checked the report, for the signature block.",
    "approved_by": "Who approved the report, for the signature block.",
}


def add_to(subparsers: Subparsers) -> None:
    parser = add_command(
        subparsers,
        "report",
        run,
        "Write the LORA report, the results workbook or the SMR codes.",
        "The documents are of the case's latest saved run. If that run is missing or out of date, the command first "
        "solves the question that is saved with the case. It needs no display.",
    )
    add_case(parser)
    which = parser.add_mutually_exclusive_group().add_argument
    which("plan", nargs="?", metavar="PLAN", help=f"A plan to report on, in place of the latest run. {PLAN_FILES}")
    which("--run", dest="kept", metavar="NAME", help="Report on the run that is kept with the case under this name.")
    parser.add_argument(
        "-o",
        "--output",
        action="append",
        metavar="FILE",
        help="The file to write. A .pdf or .docx file is the report, .xlsx the results workbook, .csv the SMR codes, "
        "and .lorasp the case with its run and the report's options. You may repeat this option. The default is a PDF "
        "with the name of the case's file.",
    )
    add = parser.add_argument_group("the report", "Each of these defaults to what is saved with the case.").add_argument
    for name in REPORT_TEXTS:
        add(f"--{name.replace('_', '-')}", metavar="TEXT", help=_TEXT_HELP[name])
    add("--logo", metavar="PICTURE", help="The logo for the first page, as a PNG, JPEG or SVG file.")
    add(
        "--sections",
        type=_sections,
        metavar="A,B",
        help=f"Write only these sections after the summary. The sections are {', '.join(SECTIONS)}.",
    )
    add("--without", type=_sections, default=(), metavar="A,B", help="Leave these sections out.")
    add(
        "--longest-first",
        action=argparse.BooleanOptionalAction,
        help="Sort the purchase list by lead time, or else by cash.",
    )


def _sections(text: str) -> tuple[str, ...]:
    keys = tuple(filter(None, map(str.strip, text.lower().split(","))))
    if unknown := [key for key in keys if key not in (*SECTIONS, "summary")]:
        raise argparse.ArgumentTypeError(f"'{unknown[0]}' is no section; choose from {', '.join(SECTIONS)}")
    return keys


def run(arguments: argparse.Namespace) -> None:
    dossier = dossier_in(load_case(arguments.case))
    paths = arguments.output or [str(Path(arguments.case).with_suffix(".pdf"))]
    endings = list(map(ending_of, paths))
    for path, ending in zip(paths, endings, strict=True):
        inputs = (None if ending == ".lorasp" else arguments.case, arguments.plan)  # The case may be saved in place.
        check_output(path, ENDINGS, inputs=list(filter(None, inputs)))
    dossier = replace(dossier, report_settings=_settings(dossier.report_settings, arguments))
    if ".pdf" in endings:
        _printer()
    with terminal.watching("Preparing") as watch:
        if not (arguments.plan or arguments.kept or dossier.current):
            from lorasp.optimise.solving import solve_case

            solved = solve_case(dossier.content, dossier.request, stop=watch.stop, on_progress=watch.on_progress)
            dossier = dossier.with_result(solved)
        result = _result(dossier, arguments, watch.stop)
        findings = findings_of(dossier, result, _today(dossier, result))
        if {*REPORTS, ".xlsx"} & set(endings):
            findings = appraised(findings, stop=watch.stop, on_progress=watch.on_progress)
            if findings.appraisal is None:
                raise KeyboardInterrupt
    terminal.say(summary_of(findings).paragraph)
    for path, ending in zip(paths, endings, strict=True):
        if ending in REPORTS:
            terminal.warn(_write_report(findings, path))
        elif ending == ".xlsx":
            from lorasp.files.workbook.results import write_result_workbook

            write_result_workbook(findings, path)
        elif ending == ".csv":
            write_csv(path, smr_table(result.case, result.plan).with_header())
        else:
            save_dossier(dossier, path)
        terminal.note(f"Wrote {path}.")


def _printer() -> ModuleType:
    """Loads the module that draws the report. It needs Qt, so it is the window's, and is loaded only when needed."""
    without = "A Word file, -o FILE.docx, is also written without that, but then has no charts."
    try:
        printer = import_module("lorasp_gui.report.unattended")
    except ImportError as error:
        remedy = f"Install the system libraries that docs/reference/installation.md names. {without}"
        raise refusal(f"Nothing can be drawn: {error}.", remedy) from error
    if not printer.has_fonts():
        remedy = f"Install one, such as fonts-liberation. {without}"
        raise refusal("Nothing can be drawn: no font is installed.", remedy)
    return printer


def _write_report(findings: Findings, path: str) -> list[str]:
    """Writes the report and returns its warnings. If nothing can be drawn, the file is a Word file without charts.

    A PDF that cannot be drawn has been refused before the work started.
    """
    try:
        printer = _printer()
    except InputError as error:
        from lorasp.report.content import finished, report_of
        from lorasp.report.word import word_file

        write_bytes(path, finished(word_file(report_of(findings), lambda _: None)))
        return [f"The report has no charts. {error.problems[0].message} See docs/reference/installation.md."]
    return printer.write_report(findings, path)


def _settings(saved: ReportSettings, arguments: argparse.Namespace) -> ReportSettings:
    given = {name: getattr(arguments, name) for name in (*REPORT_TEXTS, "longest_first")}
    given["logo"] = arguments.logo and _printer().logo_from(arguments.logo)
    left_out = saved.left_out if arguments.sections is None else SECTIONS.keys() - set(arguments.sections)
    given["left_out"] = tuple(key for key in SECTIONS if key in left_out or key in arguments.without)
    return replace(saved, **{name: value for name, value in given.items() if value is not None})


def _result(dossier: Dossier, arguments: argparse.Namespace, stop: Stop) -> Result:
    if arguments.plan:
        from lorasp.model.compiler import build_model
        from lorasp.model.evaluation import evaluate_plan
        from lorasp.optimise.fit_check import with_fit_checked

        case = without_pins(dossier.content)  # Pins bind only the optimisers.
        evaluation = evaluate_plan(case, load_plan(arguments.plan), dossier.request.evaluation)
        given = Result(case=case, method="plan", status="finished", target=case.target, evaluation=evaluation)
        return with_fit_checked(replace(given, warnings=evaluation.notes), build_model(case), stop)
    runs = {name: run for name, run in dossier.plans.items() if name != TODAY}
    if result := runs.get(arguments.kept) if arguments.kept else dossier.latest:
        return result
    remedy = f"Choose from {', '.join(map(repr, runs))}." if runs else "Leave out --run."
    raise refusal(f"The case has no run '{arguments.kept}'.", remedy, source=arguments.case)


def _today(dossier: Dossier, result: Result) -> Result | None:
    if dossier.today_draft:
        terminal.note(f"note: {standing_of(dossier.today_draft)}")
    try:
        return today_against(dossier.today, result) if dossier.today else None
    except InputError as error:
        terminal.note(f"warning: Today's plan does not fit the case, and is left out. {error.problems[0]}")
        return None
