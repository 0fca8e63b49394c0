"""The one home of everything that the user made: the case, the question asked of it, and the runs and studies.

A new kind of study is a field for its settings and one for its findings, which hold their `case`. Both are then
saved (`files.dossier_file`), follow renames (`studies.renames`) and outlast undo, with no further code.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Collection
from dataclasses import dataclass, fields, replace
from typing import Any

from lorasp.case.error_factors import with_factors_of
from lorasp.case.fields import Tables
from lorasp.case.plan import Plan
from lorasp.case.problems import refusal
from lorasp.case.tables import Case
from lorasp.pooling.result import PoolSettings, StudyResult
from lorasp.results.request import METHODS, Request
from lorasp.results.result import TODAY, Result, SavedRun
from lorasp.simulation.estimates import DEFAULT_PRECISION, Simulation
from lorasp.studies.decisions.why_result import Why
from lorasp.studies.history.back_test_result import BackTest
from lorasp.studies.history.kept_history import KeptHistory
from lorasp.studies.renames import following, renames_between
from lorasp.studies.sensitivity.sweep_result import Sweep, SweepSettings
from lorasp.studies.uncertainty.confidence_result import DEFAULT_DRAWS, Confidence

FIRST_QUESTION = Request(compare=True, frontier=True, make_exact=True)
LATEST, PREVIOUS = "Latest run", "Run before"


@dataclass(frozen=True, slots=True, kw_only=True)
class SimulationSettings:
    run: str = LATEST  # The name of the run whose plan is simulated.
    seed: int = 1
    precision: float = DEFAULT_PRECISION


@dataclass(frozen=True, slots=True, kw_only=True)
class ConfidenceSettings:
    run: str = LATEST
    seed: int = 1
    draws: int = DEFAULT_DRAWS


@dataclass(frozen=True, slots=True, kw_only=True)
class ReportSettings:
    title: str = ""  # A blank title stands for the case's name.
    author: str = ""
    document_number: str = ""
    revision: str = ""
    prepared_by: str = ""
    checked_by: str = ""
    approved_by: str = ""
    logo: str = ""  # A PNG picture, in base 64.
    left_out: tuple[str, ...] = ()  # Keys of `findings.SECTIONS`.
    longest_first: bool = False  # The purchase list is sorted by lead time, and not by cash.


# The settings that are typed in, each with its label.
REPORT_TEXTS = {
    name: name.replace("_", " ").capitalize()
    for name in ("title", "author", "document_number", "revision", "prepared_by", "checked_by", "approved_by")
}


@dataclass(frozen=True, kw_only=True)
class Dossier:
    """A case or a pooling study with all the work on it. It is frozen, so that undo can keep the one before."""

    content: Any  # A Case or a pooling Study.
    question: Request = FIRST_QUESTION  # Without a budget, it asks for the target in the content's settings.
    latest: Result | None = None
    previous: Result | None = None  # The run that the latest took the place of.
    runs: tuple[SavedRun, ...] = ()  # The runs that the user has kept under a name.
    today: Result | None = None  # Today's plan as the user confirmed it. `studies.today` sets it against a run.
    today_draft: Plan | None = None  # What the user has given of today's plan until then. It has no figures to quote.
    why: Why | None = None
    sweep_settings: SweepSettings = SweepSettings()  # noqa: RUF009  # It is frozen, as are the other settings.
    sweep: Sweep | None = None
    simulation_settings: SimulationSettings = SimulationSettings()
    simulation: Simulation | None = None
    confidence_settings: ConfidenceSettings = ConfidenceSettings()
    confidence: Confidence | None = None
    history: KeptHistory | None = None  # The history that the case was fitted to.
    back_test: BackTest | None = None
    report_settings: ReportSettings = ReportSettings()
    pool_settings: PoolSettings = PoolSettings()  # noqa: RUF009
    pool_result: StudyResult | None = None

    @property
    def request(self) -> Request:
        """Return the question as a run takes it.

        A LORA has no spares, and a budget has no target to be confident of.
        """
        question = self.question
        if question.method == "lora" or not question.budget is question.spares_budget is None:
            question = replace(question, confidence=None)
        unspent = replace(question, budget=None, spares_budget=None, frontier=False)
        return unspent if question.method == "lora" else question

    @property
    def plans(self) -> dict[str, Result]:
        """Return every run, and today's plan if it is confirmed, by the name that the user knows it by."""
        named = {LATEST: self.latest, PREVIOUS: self.previous, **{run.name: run.result for run in self.runs}}
        return {name: result for name, result in (named | {TODAY: self.today}).items() if result is not None}

    @property
    def result(self) -> Any:
        """Return the latest run of a case or of a pooling study."""
        return self.latest or self.pool_result

    @property
    def current(self) -> Result | None:
        """Return the latest run, unless it is out of date."""
        return None if self.latest is None or self.outdated(self.latest) else self.latest

    def availability_asked(self) -> float:
        """Return the target, or the availability that the budget buys.

        Raises InputError if no run has shown that yet.
        """
        if not self.request.has_budget:
            return float(self.content.target)
        if self.current is None:
            raise refusal("What the budget buys is not known yet.", "Press Run first, or aim for a target.")
        return self.current.target

    def outdated(self, finding: Any) -> str:
        """Say why a run or a study no longer answers the question, as in "the case has changed".

        It gives "" if it still does.
        """
        if isinstance(finding, StudyResult):
            return "" if same_inputs(finding.study, self.content) else "the study has changed"
        if isinstance(finding, Result):
            return _difference(finding.case, question_of(finding), self.content, self.request)
        if isinstance(finding, BackTest) and finding.today != (self.today and self.today.plan):
            return "today's plan has changed"
        if hasattr(finding, "request"):
            return _difference(finding.case, finding.request, self.content, self.request)
        return "" if same_inputs(finding.case, self.content, target=False) else "the case has changed"

    def sweep_of(self, result: Result) -> Sweep | None:
        """Return the sensitivity study, if it is of the case and the question that this run answers."""
        sweep = self.sweep
        return None if not sweep or _difference(result.case, question_of(result), sweep.case, sweep.request) else sweep

    def back_test_of(self, result: Result) -> BackTest | None:
        """Return the back-test, if it is of today's plan, and of the case and the question that this run answers."""
        test = self.back_test
        if not test or test.today != (self.today and self.today.plan):
            return None
        return None if _difference(result.case, question_of(result), test.case, test.request) else test

    def simulation_of(self, result: Result) -> Simulation | None:
        """Return the simulation, if it is of this run's plan."""
        return self.simulation if _is_of(self.simulation, result) else None

    def confidence_of(self, result: Result) -> Confidence | None:
        """Return the confidence study, if it is of this run's plan."""
        return self.confidence if _is_of(self.confidence, result) else None

    def why_of(self, result: Result) -> Why | None:
        """Return what Why has found, if that is about this run's plan."""
        why = self.why
        is_alike = why is not None and (why.method, why.cost) == (result.method, result.cost.total)
        return why if why and is_alike and same_inputs(why.case, result.case) else None

    def with_content(self, content: Tables) -> Dossier:
        """Replace the content. The runs, studies and settings follow any rows that this renames."""
        has_followers = self != Dossier(content=self.content)
        renames = renames_between(self.content, content) if has_followers else {}
        parts = {name: following(getattr(self, name), renames) for name in PARTS} if renames else {}
        return replace(self, content=content, **parts)

    def with_result(self, result: Result | StudyResult) -> Dossier:
        """Take in a new result. The latest run becomes the run before, unless the new one merely repeats it."""
        if isinstance(result, StudyResult):
            return replace(self, pool_result=result)
        repeats = self.latest is None or is_same_run(self.latest, result)
        return replace(self, latest=result, previous=self.previous if repeats else self.latest)

    def answered_by(self, result: Result | StudyResult | None) -> Dossier:
        """Put an earlier result in place of one that is out of date, if the earlier one answers the question."""
        if result is None or self.result is None or self.result is result:
            return self
        return self.with_result(result) if self.outdated(self.result) and not self.outdated(result) else self

    def asking_for(self, result: Result) -> Dossier:
        """Set the question to the method, the budget, the evaluation and the confidence that gave this result."""
        method = result.method if result.method in METHODS else self.question.method
        asked = replace(self.question, method=method, budget=result.budget, evaluation=result.evaluation.formula)
        asked = replace(asked, spares_budget=result.spares_budget, keeps_target=result.keeps_target)
        return replace(self, question=replace(asked, confidence=result.confidence))

    def with_today(self, today: Result | Plan | None) -> Dossier:
        """Set today's plan.

        A Result is the plan as the user has confirmed it, and a bare Plan is a draft. There is never both.
        """
        if isinstance(today, Plan):
            return replace(self, today=None, today_draft=today)
        return replace(self, today=today, today_draft=None)

    def without_plan(self, name: str) -> Dossier:
        """Remove the run, or today's plan, that has this name in `plans`."""
        slots: dict[str, Any] = {LATEST: {"latest": None}, PREVIOUS: {"previous": None}, TODAY: {"today": None}}
        return replace(self, **slots.get(name, {"runs": tuple(run for run in self.runs if run.name != name)}))

    def with_run_renamed(self, old: str, new: str) -> Dossier:
        runs = tuple(replace(run, name=new) if run.name == old else run for run in self.runs)
        settings = {name: getattr(self, name) for name in ("simulation_settings", "confidence_settings")}
        return replace(self, runs=runs, **{name: replace(s, run=new) for name, s in settings.items() if s.run == old})

    def free_name(self, wanted: str) -> str:
        """Return a name for a run to keep. A name that is taken gets a number, so that no run is ever overwritten."""
        return _free_name(wanted, [run.name for run in self.runs])

    def after_step(self, start: Dossier, end: Dossier) -> Dossier:
        """Undo or redo the step from `start` to `end`. What has been run, kept or studied since then stays."""
        untouched = {name: getattr(end, name) for name in PARTS if getattr(self, name) == getattr(start, name)}
        if not untouched.keys() >= _TODAY:  # Otherwise a draft would come back beside a plan that was entered since.
            untouched = {name: part for name, part in untouched.items() if name not in _TODAY}
        since = tuple(run for run in self.runs if run not in start.runs)
        blanks: dict[str, Any] = dict.fromkeys(untouched)
        rest = replace(replace(self, **blanks), runs=since).with_content(end.content)
        runs = end.runs
        for run in rest.runs:
            runs = (*runs, replace(run, name=_free_name(run.name, [other.name for other in runs])))
        return replace(replace(rest, **untouched), runs=runs)


PARTS = tuple(field.name for field in fields(Dossier) if field.name != "content")
_TODAY = {"today", "today_draft"}


def question_of(result: Result) -> Request:
    target = None if result.has_budget else result.target
    asked = Request(method=result.method, target=target, budget=result.budget, evaluation=result.evaluation.formula)
    return replace(asked, confidence=result.confidence, spares_budget=result.spares_budget)


def same_inputs(one: Tables, other: Tables, *, target: bool = True) -> bool:
    """Tell whether two cases or studies have the same inputs.

    What else their files hold does not count, and with `target` false neither do their targets.
    """

    def inputs(document: Any) -> Tables:
        return replace(document if target else document.with_target(0.5), extra={})

    return one is other or inputs(one) == inputs(other)


def sharing_rows(finding: Any, content: Tables) -> Any:
    """Give a finding the content itself in place of an equal copy, so that the two compare quickly after each edit."""
    own: dict[str, Any] = {name: content for name in ("case", "study") if hasattr(finding, name)}
    return replace(finding, **own) if any(same_inputs(getattr(finding, name), content) for name in own) else finding


def is_same_run(one: Result, other: Result) -> bool:
    return one.plan == other.plan and question_of(one) == question_of(other) and same_inputs(one.case, other.case)


def _is_of(found: Simulation | Confidence | None, result: Result) -> bool:
    if found is None or found.evaluation.plan != result.plan:
        return False
    return same_inputs(found.case, with_factors_of(found.case, result.case), target=False)


def _difference(case: Case, answered: Request, content: Case, asked: Request) -> str:
    if not same_inputs(case if answered.confidence else with_factors_of(content, case), content, target=False):
        return "the case has changed"
    if answered.method != asked.method:
        return "the method has changed"
    if asked.method == "lora":
        return ""
    if answered.has_budget != asked.has_budget:
        return "the aim has changed"
    if (answered.budget, answered.spares_budget) != (asked.budget, asked.spares_budget):
        return "the budget has changed"
    if not asked.has_budget and not math.isclose(answered.target or case.target, asked.target or content.target):
        return "the target has changed"
    if answered.confidence != asked.confidence:
        return "the confidence has changed"
    # A run goes on to the exact evaluation by itself where the quicker one proves too hopeful.
    return "" if answered.evaluation in (asked.evaluation, "exact") else "the evaluation has changed"


def _free_name(wanted: str, taken: Collection[str]) -> str:
    names = itertools.chain([wanted], (f"{wanted} ({number})" for number in itertools.count(2)))
    return next(name for name in names if name not in (LATEST, PREVIOUS, TODAY, *taken))
