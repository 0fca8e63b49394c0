"""Making small spreadsheets, and importing them."""

import zipfile
from textwrap import dedent

import openpyxl

from lorasp.case.trees import tree_of
from lorasp.importing.choices import Choices
from lorasp.importing.preview import preview_import


def text_file(folder, text, name="parts.csv", encoding="utf-8"):
    path = folder / name
    path.write_bytes(dedent(text).lstrip("\n").encode(encoding))
    return path


def workbook_file(folder, *rows, change=None, name="parts.xlsx", **other_sheets):
    """The rows go to the sheet "Parts", which `change` may then format."""
    workbook = openpyxl.Workbook()
    workbook.active.title = "Parts"
    for title, lines in {"Parts": rows, **other_sheets}.items():
        sheet = workbook[title] if title == "Parts" else workbook.create_sheet(title)
        for line in lines:
            sheet.append(line)
    if change:
        change(workbook["Parts"])
    workbook.save(folder / name)
    return folder / name


def rewrite_parts(path, change):
    """Pass each part of a zip file through `change(name, content)`."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, change(name, content))
    return path


def tried(path, into=None, **choices):
    return preview_import(path, Choices(**choices), into)


def imported(path, into=None, **choices):
    preview = tried(path, into, **choices)
    assert not preview.obstacles, [str(problem) for problem in preview.obstacles]
    return preview.imported


def obstacles(path, into=None, **choices):
    return "\n".join(map(str, tried(path, into, **choices).obstacles))


def warnings(outcome):
    return "\n".join(map(str, outcome.warnings))


def doubts(outcome):
    """The questions that the window asks, and whose answer the command line presumes."""
    return "\n".join(str(question.problem) for question in outcome.questions)


def shape(case, attribute="name"):
    """Such as "Antenna(Motor Feed) Rack"."""
    tree = tree_of(case.components)
    assert len(tree.order) == len(case.components)

    def written(rows):
        return " ".join(
            f"{getattr(case.components[row], attribute)}"
            + (f"({written(below)})" if (below := tree.children[row]) else "")
            for row in rows
        )

    return written(row for row in tree.order if tree.parent[row] < 0)


def column(case, attribute):
    return [getattr(component, attribute) for component in case.components]
