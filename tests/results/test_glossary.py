import runpy
from pathlib import Path

from lorasp.results.glossary import terms_in


def test_the_manual_has_the_current_glossary():
    script = runpy.run_path(Path(__file__).parents[2] / "packaging" / "glossary.py")

    assert script["current"]() == script["PAGE"].read_text(encoding="utf-8"), "Run: python packaging/glossary.py"


def test_terms_are_found_as_whole_words_only():
    text = "Backorders of LRUs by VARI-METRIC, for a model of a spinning pump."

    assert terms_in(text) == ["backorder", "LRU", "VARI-METRIC"]
