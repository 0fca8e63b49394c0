"""Putting the report together, from its first page to its last."""

from __future__ import annotations

from collections.abc import Callable, Generator
from typing import TypeVar

from lorasp.report import case_sections, front, plan_sections, study_sections
from lorasp.report.blocks import Block, Blocks, Heading, Paragraph, Report, lines_of
from lorasp.report.material import Material, listed
from lorasp.results import glossary
from lorasp.results.data_tables import Column, DataTable
from lorasp.results.number_formats import Digits, plain_digits
from lorasp.results.wording import shortened
from lorasp.studies.findings import APPENDICES, SECTIONS, Findings, appraised
from lorasp.studies.summary import summary_of

Outcome = TypeVar("Outcome")

WRITERS: dict[str, Callable[[Material], Blocks]] = {
    "system": case_sections.system,
    "candidates": case_sections.candidates,
    "exclusions": case_sections.exclusions,
    "decisions": plan_sections.decisions,
    "equipment": plan_sections.equipment,
    "spares": plan_sections.spares,
    "cost": plan_sections.cost,
    "life-cycle": plan_sections.life_cycle,
    "frontier": plan_sections.frontier,
    "drivers": plan_sections.drivers,
    "reliability": plan_sections.reliability,
    "checks": study_sections.checks,
    "sensitivity": study_sections.sensitivity,
    "confidence": study_sections.confidence,
    "simulation": study_sections.simulation,
    "back-test": study_sections.back_test,
    "smr": plan_sections.smr,
    "method": case_sections.method,
    "inputs": case_sections.inputs,
}


def report_of(findings: Findings, digits: Digits = plain_digits) -> Report:
    """The whole report at once. If the findings lack their runners-up, those are worked out first."""
    return finished(composing(findings if findings.appraisal else appraised(findings), digits))


def finished(steps: Generator[float, None, Outcome]) -> Outcome:
    """Runs work that goes in steps to its end, and returns its outcome."""
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value


def composing(findings: Findings, digits: Digits) -> Generator[float, None, Report]:
    """Puts the report together, and yields after each block so that a window can go on."""
    assert findings.appraisal is not None
    blocks: list[Block] = []
    for block in _blocks(Material(findings, findings.appraisal, summary_of(findings, digits), digits), blocks):
        if not isinstance(block, Paragraph) or block.text or block.lead_in:
            blocks.append(block)
        yield 0.0
    return Report(
        title=front.title(findings),
        author=shortened(findings.settings.author),
        reference=front.reference(findings.settings),
        logo=front.logo(findings.settings),
        blocks=tuple(blocks),
        digits=digits,
    )


def _blocks(material: Material, so_far: list[Block]) -> Blocks:
    yield from front.summary(material)
    yield from front.control(material)
    sections = material.findings.sections
    body, appendices = ([key for key in sections if (key in APPENDICES) == is_last] for is_last in (False, True))
    for number, key in enumerate(body):
        yield Heading(SECTIONS[key], 1, str(number + 1))
        yield from WRITERS[key](material)
    for number, key in enumerate(appendices):
        yield Heading(f"Appendix: {SECTIONS[key]}", 1, chr(ord("A") + number))
        yield from _terms(so_far) if key == "terms" else WRITERS[key](material)


def _terms(blocks: list[Block]) -> Blocks:
    """The glossary's terms that the report uses, and the terms that their explanations use in turn."""
    text = "\n".join(line for block in blocks for line in lines_of(block))
    terms = glossary.terms_in(text.replace("±", "sampling error"))
    terms = glossary.terms_in(f"{' '.join(terms)} {glossary.meaning(*terms)}")
    rows = [(glossary.heading(term), glossary.meaning(term)) for term in terms]
    return listed(DataTable("Terms", (Column("Term"), Column("Meaning")), rows))
