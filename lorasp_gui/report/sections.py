"""The report from its first page to its last."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from lorasp.studies.findings import SECTIONS, Findings
from lorasp_gui.report import case_sections, front, plan_sections, study_sections
from lorasp_gui.report.blocks import LINE, Steps
from lorasp_gui.report.page_writer import Heading, Paper
from lorasp_gui.report.tables import write_table

# What writes each section, and the lines that must fit under its heading.
WRITERS: dict[str, tuple[Callable[[Paper, Findings], Steps], float]] = {
    "system": (case_sections.system, 8),
    "candidates": (case_sections.candidates, 3),
    "exclusions": (case_sections.exclusions, 5),
    "decisions": (plan_sections.decisions, 14),
    "equipment": (plan_sections.equipment, 12),
    "spares": (plan_sections.spares, 20),
    "life-cycle": (plan_sections.life_cycle, 14),
    "frontier": (plan_sections.frontier, plan_sections.FRONTIER_LINES + 3),
    "drivers": (plan_sections.drivers, 17),
    "reliability": (plan_sections.reliability, 20),
    "sensitivity": (study_sections.sensitivity, 22),
    "confidence": (study_sections.confidence, 21),
    "simulation": (study_sections.simulation, 22),
    "back-test": (study_sections.back_test, 20),
    "smr": (plan_sections.smr, 10),
    "method": (case_sections.method, 10),
    "inputs": (case_sections.inputs, 16),
}


def slices(paper: Paper, findings: Findings) -> Iterator[float]:
    """After each slice of work, roughly the share that is done. A draft first finds the pages for the contents."""
    draft = Paper(findings, is_draft=True)
    try:
        for _ in _write(draft, findings, ()):
            yield 0.0
    finally:
        draft.finish()
    for _ in _write(paper, findings, draft.headings):
        yield min(1.0, paper.page / draft.page)


def _write(paper: Paper, findings: Findings, headings: Sequence[Heading]) -> Steps:
    yield from front.summary(paper, findings)
    front.contents(paper, findings, headings)
    for number, key in enumerate(findings.sections, start=1):
        write, lines = WRITERS[key]
        if number == 1:
            paper.turn_page()
        paper.section(str(number), SECTIONS[key], lines * LINE)
        yield from write(paper, findings)
    for number, (letter, table, whole) in enumerate(paper.appendices):
        if number == 0:
            paper.turn_page()
        paper.section(letter, table.title, 16 * LINE, prefix="Appendix ")
        paper.paragraph(table.note)
        yield from write_table(paper, table, whole=whole)
