"""The sections on how far the plan can be trusted. Each study is written only if it is of this plan."""

from __future__ import annotations

from dataclasses import replace

from lorasp.report.blocks import Blocks, Chart, Paragraph
from lorasp.report.material import Material, listed, titled
from lorasp.results.glossary import meaning
from lorasp.simulation.tables import simulation_tables
from lorasp.studies.history.back_test_result import back_test_tables
from lorasp.studies.sensitivity.sweep_tables import flips_table, sweep_headline, tornado_table
from lorasp.studies.uncertainty.confidence_tables import BAND, confidence_tables


def checks(material: Material) -> Blocks:
    for check in material.summary.checks:
        words = check.in_words if check.has_run else f"{check.verdict}."
        yield Paragraph(words, lead_in=f"{check.name}. {check.question}")


def sensitivity(material: Material) -> Blocks:
    sweep = material.findings.sweep
    assert sweep is not None
    yield Paragraph(sweep_headline(sweep, material.digits))
    yield Chart("tornado", "The yearly cost with each input at its lowest and its highest value", (sweep,))
    yield from listed(material.excerpt(tornado_table(sweep)))
    yield from titled(material.excerpt(flips_table(sweep)))


def confidence(material: Material) -> Blocks:
    study = material.findings.confidence
    assert study is not None
    yield Paragraph(meaning("confidence"))
    yield from (Paragraph(warning, "List Bullet", tone="caution") for warning in study.warnings)
    yield Chart("spread", "The chance of reaching each availability", (study,))
    parts, *others = confidence_tables(study)
    for table in (*others, material.excerpt(parts)):
        if table.title != BAND:
            yield from titled(table)


def simulation(material: Material) -> Blocks:
    study = material.findings.simulation
    assert study is not None
    extent = f"{material.count(study.failures, 'removal')} in {material.count(round(study.years), 'year')}"
    yield Paragraph(f"{meaning('simulation')} This one followed {extent}.")
    if len(study.sites) > 1:
        yield Chart("simulation", "The simulated availability with its sampling error, and the calculated", (study,))
    yield from listed(replace(simulation_tables(study)[0], note=""))


def back_test(material: Material) -> Blocks:
    test = material.findings.back_test
    assert test is not None
    yield Paragraph(
        f"{meaning('back-test')} The history is {test.source}, from {test.start}. The fitted plan was made as this "
        "report's plan was, but without the later period, so it is a test of the method and not of the same stock."
    )
    yield from (Paragraph(warning, "List Bullet", tone="caution") for warning in test.warnings)
    yield Chart("promise", "The fill rate that each plan promised, and the one that it achieved", (test,))
    plans, parts = back_test_tables(test)
    yield from listed(plans)
    yield from titled(material.excerpt(parts))
