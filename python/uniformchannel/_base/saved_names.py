"""The names under which classes are saved, which stay the same when their code moves.

A public class is saved under its public name, and a private class under its name in the table
below. A pickle asks the package itself for the class, so it names no private module.
"""

import copyreg
from importlib import import_module
from typing import Any

PACKAGE = "uniformchannel"

PRIVATE_CLASSES = {
    "Axis": "_methods.mixed.axis.Axis",
    "Conditional": "_base.table.Conditional",
    "CranNameError": "_methods.peers.hcr_names.CranNameError",
    "Design": "_base.design.Design",
    "Mixed": "_methods.mixed.data.Mixed",
    "NotCategoricalError": "_data.levels.not_categorical.NotCategoricalError",
    "NotNumericError": "_data.source.NotNumericError",
    "OneClusterError": "_data.counts.sampling.OneClusterError",
    "Strata": "_base.strata.Strata",
    "UnorderedError": "_base.level_positions.UnorderedError",
    "Variable": "_base.variable.Variable",
}
"""Each saved name, and where its class lives now. Users' files hold the names on the left, so
change only the right side when a class is moved or renamed."""

_SAVED_NAMES = {f"{PACKAGE}.{place}": name for name, place in PRIVATE_CLASSES.items()}


def private_name(cls: type) -> str | None:
    """Return the saved name of a class that is in the table, and None for any other."""
    return _SAVED_NAMES.get(f"{cls.__module__}.{cls.__qualname__}")


def saved_class(name: str) -> Any:
    """Return the class, public or private, that is saved under this name."""
    if name in PRIVATE_CLASSES:
        module, _, class_name = PRIVATE_CLASSES[name].rpartition(".")
        return getattr(import_module(f"{PACKAGE}.{module}"), class_name)
    package = import_module(PACKAGE)
    if name not in package.__all__:
        raise AttributeError(f"{PACKAGE} has no {name}. If a later version saved this, upgrade.")
    return getattr(package, name)


def reduced(instance: object, arguments: tuple[Any, ...], state: Any) -> tuple[Any, ...]:
    """Return what `__reduce__` must, for pickle to call `__new__` and then to set the state."""
    cls, package = type(instance), import_module(PACKAGE)
    is_public = getattr(package, cls.__name__, None) is cls
    name = cls.__name__ if is_public else private_name(cls)
    if name is None:  # A user's subclass is saved under its own module, as usual.
        return copyreg.__newobj__, (cls, *arguments), state  # type: ignore[attr-defined]
    return package._saved_object, (name, *arguments), state


class SavedByName:
    """The base of a public class whose pickles must not name its module."""

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced(self, (), self.__getstate__())
