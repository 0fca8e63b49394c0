"""The files that `-o` names: checking a name before the work starts, and writing a study's findings."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from lorasp.case.problems import InputError, refusal
from lorasp.cli import terminal
from lorasp.files import json_text
from lorasp.files.disk import write_bytes
from lorasp.files.paths import behind_links, check_name, is_cut_off, reachable

Finding = TypeVar("Finding")

CASE_ENDINGS = (".lorasp", ".xlsx", ".json")
FINDING_ENDINGS = (".xlsx", ".json")


def ending_of(path: str | None) -> str:
    return Path(path or "").suffix.lower()


def check_output(path: str | None, endings: Sequence[str], *, inputs: Sequence[str] = ()) -> None:
    """Refuses a file that could not be written, or that is one of the `inputs`. None stands for no file."""
    if path is None:
        return
    if ending_of(path) not in endings:
        raise refusal("Nothing is written under this ending.", f"End the name in {' or '.join(endings)}.", source=path)
    if any(_is_same_file(path, source) for source in inputs):
        raise refusal("This would overwrite the input.", "Choose another name.", source=path)
    check_name(path)
    try:
        target, folder = reachable(path), behind_links(path).parent
        if is_cut_off(path):
            raise refusal("Its drive or network share cannot be reached.", "Check the connection.", source=path)
        if not folder.is_dir():
            raise refusal("Its folder does not exist.", "Create the folder, or choose another.", source=path)
        if target.is_dir():
            raise refusal("This is a folder.", "Choose another name.", source=path)
        if not os.access(folder, os.W_OK) or (target.exists() and not os.access(target, os.W_OK)):
            raise refusal("It cannot be written: it is read-only.", "Save it in another place.", source=path)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise refusal(f"It cannot be written: {reason}.", "Choose another name.", source=path) from error


def write_finding(
    path: str | None,
    finding: Finding,
    to_mapping: Callable[[Finding], Mapping[str, Any]],
    write_workbook: Callable[[Finding, str], None],
) -> None:
    """Writes a study's finding as a workbook or as JSON, as the file's name asks. None stands for no file."""
    if path is None:
        return
    if ending_of(path) == ".xlsx":
        write_workbook(finding, path)
    else:
        write_bytes(path, json_text.render(to_mapping(finding)))
    terminal.note(f"Wrote {path}.")


def _is_same_file(first: str, second: str) -> bool:
    try:
        return reachable(first).samefile(reachable(second))
    except (OSError, ValueError):
        return False
