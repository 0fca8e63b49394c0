"""`lorasp evaluate`: the cost and availability of a given plan."""

from __future__ import annotations

import argparse

from lorasp.cli import summary, terminal
from lorasp.cli.arguments import (
    Subparsers,
    add_all,
    add_case,
    add_command,
    add_evaluation,
    add_json,
    add_plan,
)
from lorasp.files.documents import load_case
from lorasp.files.plan_files import load_plan
from lorasp.files.result_json import evaluation_to_mapping
from lorasp.model.checks import checked_model


def add_to(subparsers: Subparsers) -> None:
    parser = add_command(subparsers, "evaluate", run, "Work out the cost and availability of a plan that you give.")
    add_case(parser)
    add_plan(parser)
    add_evaluation(parser)
    add_all(parser)
    add_json(parser)


def run(arguments: argparse.Namespace) -> None:
    from lorasp.model.evaluation import evaluate_plan

    case = load_case(arguments.case)
    _, warnings = checked_model(case)
    evaluation = evaluate_plan(case, load_plan(arguments.plan), arguments.evaluation)
    terminal.print_problems(warnings)
    terminal.warn(notes := (*evaluation.breaches, *evaluation.notes))
    if arguments.json:
        terminal.print_json({**evaluation_to_mapping(evaluation), "warnings": [*map(str, warnings), *notes]})
    else:
        summary.print_evaluation(case, evaluation, whole=arguments.all)
