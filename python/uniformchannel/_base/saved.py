"""The state that a pickled result holds.

Format 1 held each object's attributes as they were. In format 2, a private dataclass or named tuple
inside a result goes as a dictionary of its saved name (see `saved_names.py`) and its fields.
So a field may be added, with a default on its class, but a field is never renamed.
"""

import dataclasses
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from .messages import InputError
from .notes import restored_notes
from .saved_names import PACKAGE, private_name, saved_class

FORMAT_VERSION = 2

# These keys mark the dictionaries that stand for something else. No field can have such a name.
_PART = ".part"
_READ_ONLY = ".read-only"


def saved_state(result: Any) -> dict[str, Any]:
    attributes: Any = object.__getstate__(result) or {}
    if isinstance(attributes, tuple):  # A user's subclass has slots.
        ordinary, slots = attributes
        attributes = {**(ordinary or {}), **slots}
    return {**_packed(_uncached(type(result), attributes)), "format_version": FORMAT_VERSION}


def restore_state(result: Any, state: Mapping[str, Any]) -> None:
    state = _uncached(type(result), state)
    version = state.pop("format_version", 1)
    if version > FORMAT_VERSION:
        raise InputError(
            f"This {type(result).__name__} was saved in format {version}, and this version of "
            f"{PACKAGE} reads formats up to {FORMAT_VERSION}. Upgrade {PACKAGE} to open it."
        )
    if "notes" in state:
        state["notes"] = restored_notes(state["notes"])
    _set_fields(result, _unpacked(state))


def _uncached(cls: type, attributes: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: value
        for name, value in attributes.items()
        if not isinstance(getattr(cls, name, None), cached_property)
    }


def _packed(value: Any) -> Any:
    cls = type(value)
    if cls in (tuple, list):
        return cls(map(_packed, value))
    if cls is dict:
        return {key: _packed(item) for key, item in value.items()}
    if isinstance(value, np.ndarray) and not value.flags.writeable:  # numpy would forget that
        return {_READ_ONLY: value}
    saved_name = private_name(cls)
    if saved_name is None or isinstance(value, Exception):
        return value
    names = getattr(cls, "_fields", None) or [field.name for field in dataclasses.fields(cls)]
    return {_PART: saved_name, **{name: _packed(getattr(value, name)) for name in names}}


def _unpacked(value: Any) -> Any:
    cls = type(value)
    if cls in (tuple, list):
        return cls(map(_unpacked, value))
    if cls is not dict:
        return value
    if _READ_ONLY in value:
        value[_READ_ONLY].flags.writeable = False
        return value[_READ_ONLY]
    fields = {key: _unpacked(item) for key, item in value.items() if key != _PART}
    if _PART not in value:
        return fields
    part_class = saved_class(value[_PART])
    if issubclass(part_class, tuple):
        return part_class(**fields)
    part = object.__new__(part_class)  # as pickle does, without running its checks again
    _set_fields(part, fields)
    return part


def _set_fields(frozen_instance: Any, fields: Mapping[str, Any]) -> None:
    for name, value in fields.items():
        object.__setattr__(frozen_instance, name, value)
