"""Checking a call of a public function against its signature and its annotations."""

import inspect
import numbers
import os
import reprlib
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cache, wraps
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np

from .errors import ArgumentError, suggestion

LISTS = (Sequence, Collection, Iterable, list, tuple)
NOUNS = {
    str: "a text",
    float: "a number",
    int: "a whole number",
    bool: "True or False",
    NoneType: "None",
    os.PathLike: "a path",
    Mapping: "a dict",
    np.ndarray: "an array",
}
PLURALS = {str: "texts", float: "numbers", int: "whole numbers"}


def checked(function: Callable[..., Any]) -> Callable[..., Any]:
    """The function, which now meets a wrong call with an `ArgumentError`."""
    signature = inspect.signature(function)
    name = function.__name__
    hints = _hints(signature)
    is_open = any(
        one.kind is one.VAR_KEYWORD and not get_args(one.annotation)
        for one in signature.parameters.values()
    )

    @wraps(function)
    def call(*given: Any, **keywords: Any) -> Any:
        for keyword in keywords:
            if keyword not in hints and not is_open:
                raise _unknown_keyword(name, keyword, hints)
        try:
            signature.bind(*given, **keywords)
        except TypeError as error:
            raise ArgumentError(f"{name}(): {error}", f"Call {_usage(name, signature)}.") from None
        positional = [
            _argument(name, key, value, hints.get(key, Any))
            for key, value in zip(signature.parameters, given, strict=False)
        ]
        named = {
            key: _argument(name, key, value, hints.get(key, Any))
            for key, value in keywords.items()
            if value is not None or key in signature.parameters  # an option of None is not set
        }
        return function(*positional, **named)

    # A type that is named in a text, as Matplotlib's are, is not imported and cannot be looked up.
    call.__annotations__ = {
        key: hint for key, hint in function.__annotations__.items() if not isinstance(hint, str)
    }
    return call


def _hints(signature: inspect.Signature) -> dict[str, Any]:
    """The annotation of each argument, with `**options` spelt out."""
    hints: dict[str, Any] = {}
    for name, one in signature.parameters.items():
        if one.kind is one.VAR_KEYWORD:
            for options in get_args(one.annotation):
                hints |= get_type_hints(options)
        else:
            hints[name] = Any if one.annotation is one.empty else one.annotation
    return hints


def _unknown_keyword(name: str, keyword: str, known: Collection[str]) -> ArgumentError:
    remedy = suggestion(keyword, known, "keywords")
    if "parameters" in known:
        example = f'{name}(cell, {{"{keyword.rstrip("_")}": ...}})'
        remedy += f" A cell's parameters go in a dict, as in {example}."
    return ArgumentError(f"{name}() has no keyword '{keyword}'", remedy)


def _usage(name: str, signature: inspect.Signature) -> str:
    words = []
    for one in signature.parameters.values():
        if one.kind is one.POSITIONAL_OR_KEYWORD:
            words.append(one.name)
        elif one.kind is one.KEYWORD_ONLY and one.default is one.empty:
            words.append(f"{one.name}=...")
    return f"{name}({', '.join(words)}), with anything else as a keyword"


def _argument(function: str, key: str, value: Any, hint: Any) -> Any:
    """The value as the function takes it."""
    choices = _choices(hint)
    if any(get_origin(one) in LISTS for one in choices):
        value = _listed(value)
    if NoneType in choices and isinstance(value, list | tuple) and not value:
        return value if fits(value, hint) else None
    if isinstance(value, float) and value.is_integer() and int in choices:
        value = int(value)
    if fits(value, hint):
        return value
    for choice in choices:  # name the entry at fault
        if get_origin(choice) is Mapping and isinstance(value, Mapping):
            key_hint, entry_hint = get_args(choice)
            for entry, item in value.items():
                _argument(function, f"a key of {key}", entry, key_hint)
                _argument(function, f"{key}[{entry!r}]", item, entry_hint)
    cause = f"in {function}(), {key} cannot be {reprlib.repr(value)}"
    raise ArgumentError(cause, f"Give {_described(hint)}.")


def _listed(value: Any) -> Any:
    """What stands for a list, as one: a generator, an array of names, or several sweeps."""
    if isinstance(value, Iterator):
        return list(value)
    if hasattr(value, "_as_list"):
        return value._as_list()
    if hasattr(value, "__array__") and np.asarray(value).dtype.kind in "UO":
        return np.asarray(value).tolist()
    return value


@cache
def _choices(hint: Any) -> tuple[Any, ...]:
    if get_origin(hint) in (Union, UnionType):
        return get_args(hint)
    return (hint,)


@cache
def _kind(hint: Any) -> Any:
    """The class behind an annotation, such as ndarray behind NDArray[float64]."""
    kind = get_origin(hint) or hint
    if hasattr(kind, "__value__"):  # the alias of a `type` statement
        return _kind(kind.__value__)
    return kind


def fits(value: Any, hint: Any) -> bool:
    """Whether a value serves as this type. Any kind of number or of list serves as another."""
    choices = _choices(hint)
    if type(value) in choices or (isinstance(value, float) and float in choices):
        return True
    return any(_fits_one(value, choice) for choice in choices)


def _fits_one(value: Any, hint: Any) -> bool:
    kind = _kind(hint)
    inner = get_args(hint)
    if kind is Literal:
        return isinstance(value, str | int) and value in inner
    if kind is Any or not isinstance(kind, type):
        return True
    if kind is bool:
        return isinstance(value, int | np.bool_) and value in (0, 1)
    if kind is int:
        return isinstance(value, numbers.Integral)
    if kind is float:
        return _is_numeric(value) and np.ndim(value) == 0
    if kind is np.ndarray:
        return _is_numeric(value)
    if kind in (Mapping, dict) and inner:
        if not isinstance(value, Mapping):
            return False
        return all(fits(key, inner[0]) and fits(item, inner[1]) for key, item in value.items())
    if kind in LISTS and inner:
        return _fits_list(value, kind, inner)
    return isinstance(value, kind)


def _fits_list(value: Any, kind: type, inner: tuple[Any, ...]) -> bool:
    if not isinstance(value, Collection) or getattr(value, "ndim", 1) == 0:
        return False
    if kind is tuple and ... not in inner and len(value) != len(inner):
        return False
    if inner[0] is float:
        return _is_numeric(value) and (kind is not tuple or np.asarray(value).ndim == 1)
    return all(fits(item, inner[0]) for item in value)


def _is_numeric(value: Any) -> bool:
    """Whether it is a real number, or an array of them."""
    if value is None or isinstance(value, str | bytes):
        return False
    try:
        if np.iscomplexobj(value):
            return False
        np.asarray(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        return False
    return True


def _described(hint: Any) -> str:
    *others, last = dict.fromkeys(map(_noun, _choices(hint)))
    return f"{', '.join(others)} or {last}" if others else last


def _noun(hint: Any) -> str:
    kind = _kind(hint)
    inner = get_args(hint)
    if kind is Literal:
        return " or ".join(map(repr, inner))
    if kind is tuple and inner and ... not in inner:
        return f"{len(inner)} {PLURALS.get(inner[0], 'values')}"
    if kind in LISTS and inner:
        return f"a list of {PLURALS.get(inner[0], 'those')}"
    return NOUNS.get(kind) or f"a {getattr(kind, '__name__', kind)}"
