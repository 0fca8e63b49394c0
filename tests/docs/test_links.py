"""Links, pictures and file names in the docs lead somewhere, and the manual keeps to its size."""

import re

import pytest

from tests.docs import pages

MOST_WORDS = 16_000  # An hour's reading.
SOURCE = [
    path
    for folder in ("engine", "lorasp_gui", "packaging", "resources")
    for path in (pages.ROOT / folder).rglob("*.py")
]


def links(page):
    return re.findall(r"\]\((?!https?:)([^)#\s]*)(?:#([^)\s]+))?\)", pages.prose(page))


def targets(*some_pages):
    return {(page.parent / file).resolve() for page in some_pages for file, _ in links(page) if file}


def anchors(page):
    """Return the headings' anchors as GitHub makes them."""
    headings = re.findall(r"^#+ (.+)", pages.prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", pages.ALL, ids=pages.name_of)
def test_no_link_is_broken(page):
    def is_whole(file, anchor):
        target = page.parent / file if file else page
        return target.exists() and (not anchor or anchor in anchors(target))

    assert [f"{file}#{anchor}" for file, anchor in links(page) if not is_whole(file, anchor)] == []


def test_the_docs_link_to_nothing_that_an_installation_lacks():
    assert [path for path in targets(*pages.DOCS.rglob("*.md")) if not path.is_relative_to(pages.DOCS)] == []


def test_the_contents_list_every_page_for_users_and_every_other_file_is_linked():
    contents = pages.DOCS / "README.md"

    assert set(pages.FOR_USERS) - targets(contents) == {contents}
    assert {path for path in pages.DOCS.rglob("*") if path.is_file()} - targets(*pages.ALL) == set()


def test_the_pages_that_the_source_names_exist():
    named = {name for path in SOURCE for name in re.findall(r"docs/[\w/-]+\.md", path.read_text(encoding="utf-8"))}

    assert [name for name in named if not (pages.ROOT / name).exists()] == []


def test_the_manual_can_be_read_in_an_hour():
    assert sum(len(pages.text_of(page).split()) for page in pages.MANUAL) <= MOST_WORDS


def test_the_files_and_names_on_the_map_of_the_code_exist():
    files = [*SOURCE, *(path for folder in ("tests", "benchmarks") for path in (pages.ROOT / folder).rglob("*.py"))]
    paths = "\n".join(f"/{pages.name_of(path)}" for path in files)
    words = set(re.findall(r"\w+", "\n".join(path.read_text(encoding="utf-8") for path in files)))
    named = set(re.findall(r"`([^`]+)`", pages.text_of("development/code-map.md")))

    assert [name for name in named if re.fullmatch(r"[\w/]+(\.py|/)", name) and f"/{name}" not in paths] == []
    assert [name for name in named if re.fullmatch(r"\w+", name) and name not in words] == []
