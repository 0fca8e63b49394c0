from lorasp.results.glossary import terms_in


def test_terms_are_found_as_whole_words_only():
    text = "Backorders of LRUs by VARI-METRIC, for a model of a spinning pump."

    assert terms_in(text) == ["backorder", "LRU", "VARI-METRIC"]
