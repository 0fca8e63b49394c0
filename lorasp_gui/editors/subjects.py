"""Which of the further subjects the editors of a document show."""

from __future__ import annotations

from PySide6.QtCore import QObject, Signal

from lorasp.case.editing.references import new_rows, with_rows
from lorasp.case.fields import Field, Table
from lorasp.case.subjects import Subject, subjects_used
from lorasp_gui.document import Document
from lorasp_gui.editors.column_order import in_entry_order

# The other two show inside the cells that they are about.
SWITCHED = tuple(subject for subject in Subject if subject not in (Subject.PRICE_SHARES, Subject.GUESSES))


class ShownSubjects(QObject):
    """The subjects that the user switched on or the document uses. Clearing a subject's last cell does not hide it."""

    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document, self._seen = document, document.content
        self._shown: set[str] = set[str](subjects_used(self._seen)).intersection(SWITCHED)
        document.changed.connect(self._follow)

    def __contains__(self, subject: str) -> bool:
        return not subject or subject in self._shown

    def fields(self, table: Table) -> list[Field]:
        return in_entry_order(table, (field for field in table.fields if field.subject in self))

    def switch(self, subject: str, is_on: bool) -> None:
        self._shown = self._shown | {subject} if is_on else self._shown - {subject}
        self.changed.emit()

    def _follow(self) -> None:
        """Show the subjects that an edit has begun to use.

        Only changed rows are looked at, since every edit comes here.
        """
        before, self._seen = self._seen, self._document.content
        changes = self._seen
        for table in changes.schema.tables:
            changes = with_rows(changes, table.name, new_rows(before.rows(table.name), changes.rows(table.name)))
        if added := set(subjects_used(changes)).intersection(SWITCHED) - self._shown:
            self._shown |= added
            self.changed.emit()


def shown_subjects(document: Document) -> ShownSubjects:
    """Return the document's one set of shown subjects."""
    known = document.findChild(ShownSubjects)
    return ShownSubjects(document) if known is None else known
