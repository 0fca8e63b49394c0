import json
import os
import signal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import lorasp
from lorasp.cli import terminal
from lorasp.cli.main import build_parser, main
from lorasp.files.documents import load_document
from lorasp.files.dossier_file import load_dossier
from lorasp.files.saved_runs import split_runs, with_runs
from lorasp.results.result import SavedRun
from tests import reference

TINY, PLAN = reference.CASES / "tiny.lorasp", reference.CASES / "tiny.plan.json"
AIRPORTS = reference.CASES.parent / "pooling" / "airports.lorasp"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Returns the exit status, standard output and standard error."""
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: (main(list(map(str, arguments))), *capsys.readouterr())


@pytest.fixture
def as_json(run):
    def answer(*arguments):
        status, out, _ = run(*arguments, "--json")
        assert status == 0
        return json.loads(out, parse_constant=pytest.fail)

    return answer


def saved(name="case.lorasp", **changes):
    """The tiny case with these fields changed in every row of a table."""
    case = reference.case("tiny")
    tables = {table: [replace(row, **values) for row in case.rows(table)] for table, values in changes.items()}
    lorasp.save(replace(case, **tables), name)
    return name


def test_solve_prints_the_keys_of_the_contract(as_json):
    answer = as_json("solve", TINY)

    assert answer.keys() >= {"backorders", "decisions", "stock", "resources", "iterations", "seconds"}
    assert answer["cost"].keys() == {"variable", "resources", "holding", "total"}
    assert (answer["method"], answer["status"] in ("optimal", "within_gap")) == ("joint", True)
    assert answer["lower_bound"] <= answer["cost"]["total"] == pytest.approx(89_143, rel=1e-3)
    assert answer["availability"] >= 0.95
    assert answer["frontier"] and all(isinstance(point["cost"], float) for point in answer["frontier"])


def test_the_summary_leads_with_the_headline_and_progress_goes_elsewhere(run):
    status, out, err = run("solve", TINY, "--compare", "--target", "97%")

    assert status == 0
    assert "a year and gives 97." in out.splitlines()[0]
    assert all(title in out for title in ("Methods", "Decisions", "Resources", "Spares list"))
    assert "%|" in err and "%|" not in out


@pytest.mark.parametrize("name", ["plan.json", "plan.xlsx", "plan.LORASP"])
def test_every_output_is_a_plan(as_json, name):
    solved = as_json("solve", TINY, "-o", name)

    evaluated = as_json("evaluate", TINY, name)

    assert evaluated["cost"] == pytest.approx(solved["cost"])
    assert evaluated["availability"] == pytest.approx(solved["availability"])


def test_solving_into_the_case_keeps_its_named_runs(run):
    case = reference.case("tiny")
    old = lorasp.solve(case, "sequential")
    lorasp.save(with_runs(case, [SavedRun("", old), SavedRun("offer", old)]), "case.lorasp")

    assert run("solve", "case.lorasp", "-o", "case.lorasp")[0] == 0

    again, runs = split_runs(lorasp.load("case.lorasp"))
    assert replace(again, extra={}) == case
    assert load_dossier("case.lorasp").previous.plan == old.plan
    assert [(name.name, name.result.method) for name in runs] == [("", "joint"), ("offer", "sequential")]


def test_evaluate_gives_the_reference_values(as_json):
    answer = as_json("evaluate", TINY, PLAN, "--evaluation", "metric")

    assert answer["backorders"] == pytest.approx(reference.EXPECTED["tiny"]["plan_backorders_poisson"])


def test_a_lora_needs_no_times(run, as_json):
    case = saved(components={"repair_days": None})

    assert (run("check", case)[0], run("check", case, "--method", "lora")[0]) == (2, 0)
    assert as_json("solve", case, "--method", "lora")["availability"] is None
    assert "without spares" in run("solve", case, "--method", "lora")[1]


@pytest.mark.parametrize("command", [["check"], ["solve"], ["solve", "--json"], ["sweep"], ["evaluate"], ["simulate"]])
def test_bad_input_names_the_row_with_status_2(run, command):
    plan = [PLAN] * (command[0] in ("evaluate", "simulate"))

    status, out, err = run(*command, saved(resources={"cost_per_year": -1}), *plan)

    assert status == 2
    assert "error: resources row 3 (R2), cost_per_year: -1 is out of range." in err
    assert out == "" or command == ["check"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["solve", "missing.lorasp"], "cannot be read"),
        (["solve", PLAN], "not a LORASP file"),
        (["solve", AIRPORTS], "lorasp pool"),
        (["solve", TINY, "--target", "95"], "95"),
        (["solve", TINY, "--target", "0"], "0"),
        (["solve", TINY, "--target", "nan"], "is no number"),
        (["solve", TINY, "--gap", "-1"], "gap"),
        (["solve", TINY, "--target", "0.9", "--budget", "5"], "not allowed with"),
        (["solve", "missing.lorasp", "-o", "plan.pdf"], "End the name in"),
        (["solve", "missing.lorasp", "-o", "nowhere/plan.json"], "folder does not exist"),
        (["evaluate", TINY, TINY], "a case without a result"),
        (["simulate", TINY, PLAN, "--seed", "-1"], "no seed"),
        (["simulate", TINY, PLAN, "--precision", "0"], "out of range"),
        (["sweep", TINY, "--vary", "prices=C0,C99"], "There is no 'C99'"),
        (["sweep", TINY, "--scales", "0"], "out of range"),
        (["sweep", TINY, "--workers", "0"], "1 or more"),
        ([], "COMMAND"),
    ],
)
def test_a_faulty_command_gets_a_message_and_status_2(run, arguments, words):
    status, out, err = run(*arguments)

    assert (status, out) == (2, "")
    assert words in err.partition("error:")[2]


def test_results_never_overwrite_the_workbook_of_the_case(run):
    before = Path(saved("case.xlsx")).read_bytes()

    assert run("solve", "case.xlsx", "-o", "./case.xlsx")[0] == 2
    assert Path("case.xlsx").read_bytes() == before


def test_an_unreachable_target_says_what_is_reachable_with_status_3(run):
    status, out, err = run("solve", saved(locations={"stocks_spares": False}), "--json")

    assert (status, out) == (3, "")
    assert err.partition("error:")[2].count("%") >= 1


@pytest.mark.parametrize("source", [TINY, AIRPORTS])
def test_convert_goes_both_ways_without_loss(run, source):
    assert [run(*step)[0] for step in (("convert", source, "a.xlsx"), ("convert", "a.xlsx", "b.lorasp"))] == [0, 0]
    assert run("check", "a.xlsx")[0] == 0
    assert load_document("b.lorasp") == load_document(source)


def test_simulate_gives_both_figures(run, as_json):
    answer = as_json("simulate", TINY, PLAN, "--seed", "3")

    assert answer["backorders"] == pytest.approx(answer["calculated"]["backorders"], rel=0.03)
    assert 0 < answer["half_width"]["backorders"] <= 0.01 * answer["backorders"]
    assert f"{answer['availability']:.2%}" in run("simulate", TINY, PLAN, "--seed", "3")[1]


def test_sweep_draws_a_tornado_and_writes_a_workbook(run):
    status, out, _ = run("sweep", TINY, "--vary", "prices", "--scales", "50%,2", "--bisections", "0", "-o", "s.xlsx")

    assert status == 0
    assert "#|#" in out
    assert Path("s.xlsx").stat().st_size > 0


def test_ctrl_c_keeps_the_best_plan(as_json, monkeypatch):
    def interrupt_at_first_plan(watch, report):
        if report.best is not None and not watch.stopped:
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(terminal.Watch, "on_progress", interrupt_at_first_plan)

    answer = as_json("solve", reference.CASES / "flat-100.lorasp", "--compare")

    assert answer["status"] == "stopped"
    assert answer["availability"] >= 0.95
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_users_text_cannot_steer_the_terminal(run):
    assert "\\x1b[2J" in run("check", saved(resources={"id": "\x1b[2J"}))[2]


def test_output_survives_an_ascii_terminal_and_a_closed_pipe(tmp_path):
    command = [sys.executable, "-m", "lorasp", "check", saved(tmp_path / "ü.lorasp", resources={"id": "試験"})]
    reading, writing = os.pipe()
    os.close(reading)

    done = subprocess.run(
        command, stdout=writing, stderr=subprocess.PIPE, env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    os.close(writing)

    assert done.returncode == 2
    assert rb"\u8a66\u9a13" in done.stderr
    assert b"Traceback" not in done.stderr and b"Broken" not in done.stderr


def test_the_version_is_printed(run):
    assert run("--version") == (0, f"lorasp {lorasp.__version__}\n", "")


def test_short_forms_of_released_flags_keep_their_meaning():
    from lorasp.cli.main import build_parser

    arguments = build_parser().parse_args(["solve", "case.lorasp", "--co", "--s", "0.5", "--conf", "0.9"])

    assert (arguments.compare, arguments.smoothing, arguments.confidence) == (True, 0.5, 0.9)
    arguments = build_parser().parse_args(["simulate", "case.lorasp", "plan.json", "--s", "7", "--e", "exact"])
    assert (arguments.seed, arguments.evaluation) == (7, "exact")


@pytest.mark.parametrize("command", [("evaluate",), ("report", "-o", "codes.csv")])
def test_a_given_plan_with_more_testers_than_there_can_be_is_warned_of(run, command):
    case = reference.case("testers-tiny")
    lorasp.save(replace(case, resources=tuple(replace(row, max_units=1) for row in case.resources)), "case.lorasp")
    plan = json.loads((reference.CASES.with_name("programme") / "testers-tiny.plan.json").read_text())
    Path("plan.json").write_text(json.dumps(plan | {"resources": [row | {"quantity": 2} for row in plan["resources"]]}))

    status, out, err = run(command[0], "case.lorasp", "plan.json", *command[1:])

    assert status == 0 and "The plan has 2 here, and 'At most' is 1." in out + err


def test_every_command_and_option_is_described_in_whole_sentences():
    def texts(parser):
        yield parser.prog, parser.description
        assert parser.format_help()
        for action in parser._actions:
            if isinstance(action.choices, dict) and not action.option_strings:
                for command in action.choices.values():
                    yield from texts(command)
            elif action.dest != "help":
                yield f"{parser.prog} {action.dest}", action.help

    found = list(texts(build_parser()))
    assert len(found) > 150
    assert [name for name, text in found if not (text and text[0].isupper() and text.endswith("."))] == []
