"""The types of kernels' arguments, as JSON.

A number's type is its name, and a record's the full name of the constant that holds its dtype. An
array is such as "int32 2C", for two dimensions in C's order, and then "readonly" if it is. A tuple
is a list, and a named tuple an object whose one key is the full name of its class.
"""

import sys
from importlib import import_module
from typing import Any

import numpy as np
from numba import from_dtype
from numba.core import types


def _named(full_name: str) -> Any:
    module, _, name = full_name.rpartition(".")
    return getattr(import_module(module), name)


def _name_of_record(record: Any) -> str:
    names = [
        f"{module}.{name}"
        for module in list(sys.modules)
        if module.startswith("evolution.")
        for name, value in vars(sys.modules[module]).items()
        if isinstance(value, np.dtype) and value.names and from_dtype(value) == record
    ]
    if not names:
        raise TypeError(f"no constant of the engine holds the dtype of {record}")
    return names[0]  # A module is listed once it is whole, so before any that import from it.


def describe(kind: Any) -> Any:
    """Return one of numba's types as JSON."""
    if isinstance(kind, types.BaseNamedTuple):
        named = kind.instance_class
        return {f"{named.__module__}.{named.__name__}": [describe(each) for each in kind]}
    if isinstance(kind, types.BaseTuple):
        return [describe(each) for each in kind]
    if isinstance(kind, types.Array):
        array = f"{describe(kind.dtype)} {kind.ndim}{kind.layout}"
        return array if kind.mutable else f"{array} readonly"
    return _name_of_record(kind) if isinstance(kind, types.Record) else str(kind)


def type_described(described: Any) -> Any:
    """Return the type for which `describe` gives this."""
    if isinstance(described, dict):
        [(name, fields)] = described.items()
        return types.BaseTuple.from_types([type_described(each) for each in fields], _named(name))
    if isinstance(described, list):
        return types.BaseTuple.from_types([type_described(each) for each in described])
    if " " in described:
        item, shape, *flags = described.split()
        return types.Array(type_described(item), int(shape[:-1]), shape[-1], "readonly" in flags)
    if "." in described:
        return from_dtype(_named(described))
    return types.boolean if described == "bool" else getattr(types, described)
