"""The files that the manual shows for an import in the window do what it says to the example that it names."""

from dataclasses import replace

import pytest

import lorasp
from lorasp.cli.main import main
from lorasp_resources import example_path
from tests.docs import pages


@pytest.mark.parametrize(
    ("page", "example", "failing", "sound"),
    [("confidence.md", "naval-sensor", "TX-1", "DRV-5"), ("history.md", "city-trams", "T-101", "T-102")],
)
def test_failures_lower_an_mtbf_and_their_absence_raises_it(page, example, failing, sound, tmp_path):
    ((name, text),) = pages.files_in(page).items()
    file, path = tmp_path / name, tmp_path / "case.lorasp"
    file.write_text(text, encoding="utf-8")
    case = lorasp.load(example_path(example))
    lorasp.save(replace(case, settings=replace(case.settings, mtbf_error_factor=2)), path)

    assert main(["history", str(path), str(file), "-o", str(path)]) == 0

    before, after = ({row.id: row.mtbf_hours for row in each.components} for each in (case, lorasp.load(path)))
    assert after[failing] < before[failing]
    assert after[sound] > before[sound]
