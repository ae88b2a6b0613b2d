"""Notes: sentences for the user, each with a kind for programs."""

from collections.abc import Iterable, Mapping
from typing import Any


class Note(str):
    """A sentence that goes with a result. It is a string, and it also has a `kind`.

    The wording of a note may change from one release to the next, but its kind does not. So a
    program should test the kind.

    Attributes
    ----------
    kind : a short name, such as "sparse_table" or "dropped_rows". It is "other" for a note that
        was saved before notes had kinds.

    Examples
    --------
    >>> from uniformchannel import count_table
    >>> [note.kind for note in count_table(["a", "b", None], [1, 2, 2]).notes]
    ['dropped_rows']
    """

    kind: str

    def __new__(cls, text: str, kind: str = "other") -> "Note":
        note = super().__new__(cls, text)
        note.kind = kind
        return note

    def __reduce__(self) -> tuple[type, tuple[str, str]]:
        return Note, (str(self), self.kind)


def kinds_of(notes: Iterable[str]) -> tuple[str, ...]:
    """Return the kind of each note. A user may have put plain strings among them."""
    return tuple(getattr(note, "kind", "other") for note in notes)


def with_note_kinds(fields: Mapping[str, Any]) -> dict[str, Any]:
    """Add `note_kinds` beside `notes`, for JSON and R, whose strings cannot carry a kind."""
    if "notes" not in fields:
        return dict(fields)
    return {**fields, "note_kinds": kinds_of(fields["notes"])}
