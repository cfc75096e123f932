"""Unpacks callers' containers, keeping or refusing what `np.asarray` would silently drop.

`np.asarray` would drop a mask, a unit, and the type of each entry where types are mixed.
The containers of pandas, pyarrow, xarray and others are recognised by their attributes, so that
none of those packages is imported.
"""

import array
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from .._algorithms.arrays import Array
from .rationals import LARGEST_WHOLE

# A container from any package, or an entry of one. No static type describes them all.
Foreign: TypeAlias = Any

_BUFFERS = (array.array, memoryview, bytearray)  # sequences that NumPy reads by their item type
_CONTAINER_ATTRIBUTES = ("__array__", "__array_interface__", "__getitem__")
_TO_LIST_METHODS = ("to_pylist", "tolist", "to_list")
_DEEPEST = 64  # NumPy's limit on dimensions, which a list that holds itself would pass


def unpacked(value: object, name: str) -> tuple[object, set[type]]:
    """`value` in a form that `np.asarray` reads faithfully, and the types of its entries.

    The search takes one level of nesting at a time, so that long lists cost little.
    """
    value = _opened(value, name)
    entry_types: set[type] = set()
    has_foreign_containers = False

    level = [value]
    for _ in range(_DEEPEST):
        types = set(map(type, level))
        container_types = {kind for kind in types if _is_container(kind)}
        entry_types |= types - container_types
        if not container_types:
            break
        if not all(issubclass(kind, Sequence | np.ndarray) for kind in container_types):
            has_foreign_containers = True

        containers = [_opened(item, name) for item in level if type(item) in container_types]
        level = []
        for container in containers:
            if not isinstance(container, np.ndarray):
                level.extend(container)
            elif container.dtype.hasobject:
                level.extend(container.flat)
            else:
                entry_types.add(container.dtype.type)

    if has_foreign_containers:
        value = _opened_at_every_depth(value, name)
    return value, entry_types


def entries(value: Foreign, name: str) -> Foreign:
    """Nested lists of the entries, each in its own type."""
    value = _opened(value, name)
    if isinstance(value, np.ndarray) and value.ndim == 0:
        return entries(value[()], name)
    if not _is_container(type(value)):
        return value
    return [entries(item, name) for item in value]


def _is_container(kind: type) -> bool:
    if issubclass(kind, (float, int, np.generic, str, bytes, Mapping)):
        return False
    return any(hasattr(kind, attribute) for attribute in _CONTAINER_ATTRIBUTES)


def _opened_at_every_depth(value: object, name: str) -> object:
    value = _opened(value, name)
    if isinstance(value, Sequence) and _is_container(type(value)):
        return [_opened_at_every_depth(item, name) for item in value]
    return value


def _opened(value: Foreign, name: str) -> Foreign:
    """A container as a sequence or a plain array; anything else as it is."""
    kind = type(value)
    if kind in (np.ndarray, list, tuple) or not _is_container(kind):
        return value
    if isinstance(value, Sequence) and not isinstance(value, _BUFFERS):
        return value

    dtype = getattr(value, "dtype", None)
    if hasattr(dtype, "pyarrow_dtype"):
        # This is a column of pandas that keeps its entries in pyarrow.
        storage: Foreign = getattr(value, "array", value)
        return _opened(storage.__arrow_array__(), name)
    if getattr(dtype, "tz", None):
        # Unless it is given a dtype, pandas makes an object of each time that has a zone.
        return np.asarray(value, f"M8[{value.dtype.unit}]")

    is_pyarrow = hasattr(kind, "to_pylist")
    if is_pyarrow:
        value = _decoded(value)
        holds_lists = hasattr(getattr(value, "type", None), "value_field")
        if holds_lists:
            # NumPy would lose the nulls within the lists.
            return [_opened(row.values, name) for row in value]

    _refuse_units(name, value)
    if not is_pyarrow:  # pyarrow has no units, and warns if it is asked for `data`
        _refuse_wrapped_units(name, value)

    columns = _unlike_columns(value)
    if columns:
        # One array would bring all columns to one type, so the rows are formed entry by entry.
        listed_columns = [entries(column, name) for column in columns]
        return list(zip(*listed_columns, strict=True))

    plain_array = _as_plain_array(value, name)
    return _with_large_integers_restored(plain_array, value)


def _decoded(arrow: Foreign) -> Foreign:
    """Cast pyarrow's dictionaries and extensions to their values, or NumPy would fill in nulls."""
    while True:
        arrow_type = getattr(arrow, "type", None)
        is_dictionary = hasattr(arrow_type, "index_type")
        attribute = "value_type" if is_dictionary else "storage_type"
        inner_type = getattr(arrow_type, attribute, None)
        if inner_type is None:
            return arrow
        arrow = arrow.cast(inner_type)


def _refuse_units(name: str, value: object) -> None:
    """Raise on a unit object, as of astropy, pint or unyt. A text label, as in xarray, passes."""
    for attribute in ("unit", "units"):
        type_name = type(getattr(value, attribute, None)).__name__
        if "Unit" in type_name or "Quantity" in type_name:
            raise TypeError(f"{name} carries units; pass plain numbers, all in one unit")


def _refuse_wrapped_units(name: str, wrapper: object) -> None:
    """Raise if the wrapper, which has no unit itself, holds a quantity that has one."""
    kind = type(wrapper)
    attributes = ["data"]  # where xarray keeps a quantity
    if hasattr(kind, "array"):
        attributes += ["dtype", "values"]  # where a column of pandas keeps one

    for attribute in attributes:
        if hasattr(kind, attribute):
            _refuse_units(name, getattr(wrapper, attribute, None))


def _unlike_columns(value: Foreign) -> list[Foreign]:
    """The columns of a data frame; none if all have one NumPy type, or if it is no frame."""
    kind = type(value)
    is_pyarrow_table = hasattr(kind, "num_columns")
    is_frame = hasattr(kind, "columns") and hasattr(kind, "dtypes")
    if not (is_pyarrow_table or is_frame) or len(value) == 0:
        return []
    if is_pyarrow_table:
        return list(value.columns)

    dtypes = set(value.dtypes)
    if len(dtypes) == 1 and isinstance(dtypes.pop(), np.dtype):
        return []
    if hasattr(kind, "items"):  # iterating over a frame of pandas would give only the labels
        return [column for _, column in value.items()]
    return list(value)


def _as_plain_array(container: Foreign, name: str) -> Array:
    """The container as an `np.ndarray`, unless that would drop a unit or a mask."""
    kind = type(container)
    if hasattr(kind, "__dask_graph__"):
        converted = np.asanyarray(container.compute())
    else:
        converted = np.asanyarray(container)

    if type(converted) is not np.ndarray:
        _refuse_units(name, converted)
        if np.ma.is_masked(converted):
            raise ValueError(f"{name} has masked entries; leave those points out")

    # NumPy wraps an object that it cannot read in an array with no dimensions.
    if converted.ndim == 0 and converted.item() is container:
        raise TypeError(f"{name} must hold numbers, not {kind.__name__}")
    return np.asarray(converted)


def _with_large_integers_restored(converted: Array, column: Foreign) -> Array | list[Foreign]:
    """`converted`; or, if converting may have rounded the column's integers, a list of them.

    A null makes NumPy turn a column of integers into floats, with NaN for the null. That rounds
    the large integers, which the column's own conversion to a list keeps.
    """
    methods = [method for method in _TO_LIST_METHODS if getattr(type(column), method, None)]
    if not methods or converted.dtype != float or converted.ndim != 1:
        return converted

    is_null = np.isnan(converted)
    if not is_null.any() or not (abs(converted) >= LARGEST_WHOLE).any():
        return converted

    restored = list(getattr(column, methods[0])())
    for i in np.flatnonzero(is_null):
        restored[i] = converted[i]
    return restored
