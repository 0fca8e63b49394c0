"""The front pages: the answer in plain words, and then the signatures and the contents."""

from __future__ import annotations

import base64
from collections.abc import Iterator
from datetime import date

from lorasp._version import __version__
from lorasp.case.phrases import in_a_series
from lorasp.report import prose
from lorasp.report.blocks import Blocks, Chart, Contents, Heading, KeyFigures, Paragraph, Signatures
from lorasp.report.material import Material
from lorasp.results import provisioning
from lorasp.results.life_cycle import cash_in_words, life_in_words
from lorasp.results.wording import shortened
from lorasp.studies.decisions import item_tables
from lorasp.studies.dossier import ReportSettings
from lorasp.studies.findings import SECTIONS, Findings

MOST_WARNINGS = 2  # So many fit on page one, and the others follow the contents.
MOST_NAMED = 3  # More equipment than this is counted, and not named.
LONGEST_SENTENCE = 500  # Long names in a sentence must not push the summary off page one.


def title(findings: Findings) -> str:
    return " ".join(shortened(findings.title, 120).split())


def logo(settings: ReportSettings) -> bytes:
    try:
        return base64.b64decode(settings.logo)
    except ValueError:
        return b""


def reference(settings: ReportSettings) -> str:
    parts = {"Document": settings.document_number, "Revision": settings.revision}
    return " · ".join(f"{label} {shortened(' '.join(text.split()), 40)}" for label, text in parts.items() if text)


def summary(material: Material) -> Blocks:
    """Page one: the answer, the key figures, the main decisions and the verdict of each check."""
    settings, summary, today = material.findings.settings, material.summary, date.today()
    yield Paragraph("Level of repair analysis (LORA) report", "Subtitle")
    yield Paragraph(title(material.findings), "Title")
    credits = (reference(settings), shortened(settings.author), f"{today.day} {today:%B %Y}")
    yield Paragraph(" · ".join(filter(None, credits)), "Byline")
    yield Paragraph(summary.headline, "Answer")
    yield Paragraph(summary.aim)
    yield KeyFigures(summary.figures)
    yield from map(_warning, summary.warnings[:MOST_WARNINGS])
    if (more := len(summary.warnings) - MOST_WARNINGS) > 0:
        yield _warning(f"{material.count(more, 'more warning follows', 'more warnings follow')} the contents.")
    yield Heading("The main decisions")
    yield from map(_bullet, _decisions(material))
    yield Heading("How sure is this?")
    for check in summary.checks:
        yield Paragraph(f"{check.verdict}.", "List Bullet", f"{check.name}. {check.question}", check.tone)
    if "decisions" in material.findings.sections:
        yield _warning(item_tables.cheaper_runners_up(material.result, material.appraisal, material.digits))
    yield Heading("Cost and availability")
    if len(summary.plans) > 1:
        yield Chart("plans", "", (summary.plans, material.case.settings.currency))
    yield from map(_bullet, summary.notes)
    if (life_cycle := material.evaluation.life_cycle_cost) is not None:
        life = life_in_words(material.case, material.digits)
        yield _bullet(f"The life-cycle cost is {material.money(life_cycle)}, over {life}.")


def _bullet(text: str) -> Paragraph:
    return Paragraph(shortened(text, LONGEST_SENTENCE), "List Bullet")


def _warning(text: str) -> Paragraph:
    return Paragraph(shortened(text, LONGEST_SENTENCE), "List Bullet", tone="caution")


def _decisions(material: Material) -> Iterator[str]:
    case, evaluation, digits = material.case, material.evaluation, material.digits
    policy = [(words, lrus) for words, lrus, *_ in item_tables.policy_table(material.result, material.appraisal).rows]
    routes = [f"{digits(lrus, 0)} {'is' if lrus == 1 else 'are'} {words.lower()}" for words, lrus in policy if lrus]
    total = sum(lrus for _, lrus in policy)
    if len(routes) == 1:
        yield f"Every line replaceable unit (LRU) is {next(words for words, lrus in policy if lrus).lower()}."
    else:
        yield f"Of the {digits(total, 0)} line replaceable units (LRUs), {in_a_series(routes)}."
    yield _equipment(material)
    if material.findings.has_spares:
        positions = provisioning.positions_by_part(case)
        leads = (provisioning.largest(positions[row.part], "purchase_days") for row in evaluation.purchases if row.buy)
        longest = max(filter(None, leads), default=0)
        lead = f" The longest lead time of a spare is {material.count(round(longest), 'day')}." * bool(longest)
        yield cash_in_words(case, evaluation, digits) + lead


def _equipment(material: Material) -> str:
    installed, cost = material.evaluation.resources, material.money(material.result.cost.resources)
    if not installed:
        return "No support equipment is needed."
    names = {row.id: shortened(row.name or row.id, 60) for row in material.case.resources}
    if len(installed) <= MOST_NAMED:
        units = [f"{row.quantity * row.copies} × {names[row.resource]} at {row.location}" for row in installed]
        return f"The support equipment is {in_a_series(units)}, for {cost} a year."
    places = in_a_series(list(dict.fromkeys(row.location for row in installed)), MOST_NAMED + 1)
    count = material.count(sum(row.quantity * row.copies for row in installed), "unit")
    return f"The support equipment is {count} at {places}, for {cost} a year."


def control(material: Material) -> Blocks:
    """The pages of document control: the signatures, the contents, the scope and the further warnings."""
    findings, settings = material.findings, material.findings.settings
    yield Heading("Approval", 1)
    number, revision = (shortened(text) or "none given" for text in (settings.document_number, settings.revision))
    yield Paragraph(f"Document number: {number}. Revision: {revision}.")
    signers = {"Prepared by": settings.prepared_by, "Checked by": settings.checked_by}
    signers["Approved by"] = settings.approved_by
    yield Signatures(tuple((role, shortened(name, 100)) for role, name in signers.items()))
    if findings.sections:
        yield Heading("Contents", 1)
        yield Contents()
    yield Heading("Scope", 1)
    yield Paragraph(f"{prose.SCOPE} The figures were worked out with LORASP {__version__}.")
    absent: dict[str, list[str]] = {}
    for key, name in SECTIONS.items():
        if key not in findings.sections:
            absent.setdefault(findings.missing.get(key, "left out by the author"), []).append(name)
    yield Paragraph("These sections are not included:" if absent else "")
    yield from (Paragraph(f"{'; '.join(titles)}: {reason}.", "List Bullet") for reason, titles in absent.items())
    if warnings := material.summary.warnings[MOST_WARNINGS:]:
        yield Heading("Further warnings", 1)
        yield from map(_warning, warnings)
