"""Which plugins a call has."""

import os
import warnings
from functools import lru_cache
from typing import Any

from . import _core
from ._adapters import describe, descriptions_in
from ._flags import items_of

_METHOD_KEYWORDS = ("discretization", "mesh", "nonlinear", "linear")


@lru_cache(maxsize=1)
def _standard_registry(search_path: bytes) -> _core.Registry:
    registry = _core.registry_of([], [])
    for warning in registry.warnings():
        warnings.warn(warning, RuntimeWarning, stacklevel=5)
    return registry


def registry_for(keywords: dict[str, Any]) -> _core.Registry:
    """Takes "plugins" out of the keywords, and puts its name in the place of a method that is given as a class."""
    plugins = items_of(keywords.pop("plugins")) if "plugins" in keywords else []
    for keyword, value in keywords.items():
        if keyword in _METHOD_KEYWORDS and isinstance(value, type):
            plugins += [] if value in plugins else [value]
            keywords[keyword] = describe(value).name
    if not plugins:
        return _standard_registry(_core.plugin_path())
    libraries, descriptions = [], []
    for plugin in plugins:
        if isinstance(plugin, type):
            descriptions.append(describe(plugin))
        elif not isinstance(plugin, (str, os.PathLike)):
            raise ValueError(f"plugins takes paths and classes, not {type(plugin).__name__}.")
        elif (path := os.fsdecode(plugin)).endswith(".py"):
            descriptions += descriptions_in(path)
        else:
            libraries.append(path)
    return _core.registry_of(libraries, descriptions)
