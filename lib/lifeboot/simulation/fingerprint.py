"""A digest of what some functions compute: their code, and every value that they reach."""

import dis
import functools
import hashlib
import pickle
import sys
import sysconfig
import types
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import cloudpickle
import numpy as np
import scipy

from lifeboot.cache import library_digest

_INSTALLED = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))
_ATOMS = (type(None), bool, int, float, complex, str, bytes, range, slice, type(Ellipsis))


@functools.cache
def _environment() -> tuple[str, ...]:
    library = library_digest(exclude=("cli", "course", "display", "publish"))
    return library, sys.version, np.__version__, scipy.__version__


def fingerprint(thing: object) -> str | None:
    """Return a digest that changes whenever `thing` could behave differently.

    File names and line numbers play no part, so a notebook keeps its cache from run to run.
    None means that some value could not be inspected, and nothing should be cached.
    """
    digest = hashlib.sha256()
    try:
        for token in _tokens((_environment(), thing), {}):
            digest.update(len(token).to_bytes(8, "little") + token)
    except (pickle.PicklingError, TypeError, ValueError, RecursionError, OSError):
        return None
    return digest.hexdigest()


def _tokens(thing: Any, seen: dict[int, tuple[int, object]]) -> Iterator[bytes]:
    yield type(thing).__qualname__.encode()
    if isinstance(thing, _ATOMS):
        yield repr(thing).encode()
    elif isinstance(thing, np.ndarray | np.generic) and thing.dtype != object:
        yield f"{thing.dtype}{thing.shape}".encode() + thing.tobytes()
    elif id(thing) in seen:
        yield str(seen[id(thing)][0]).encode()
    else:
        if not isinstance(thing, tuple | frozenset):
            seen[id(thing)] = len(seen), thing  # the reference keeps the id from being reused
        parts = _parts(thing)
        yield str(len(parts)).encode()
        for part in parts:
            yield from _tokens(part, seen)


def _parts(thing: Any) -> list[Any]:
    """Return the things on which the behaviour of `thing` depends."""
    match thing:
        case tuple() | list():
            return list(thing)
        case set() | frozenset():
            return sorted(thing, key=repr)
        case Mapping():
            return list(thing.items())
        case functools.partial():
            return [thing.func, thing.args, thing.keywords]
        case types.MethodType():
            return [thing.__func__, thing.__self__]
        case types.CodeType():
            return [thing.co_code, thing.co_consts, thing.co_names, thing.co_varnames]
        case types.FunctionType():
            return _function_parts(thing)
        case types.ModuleType() if version := _version(thing.__name__):
            return [version]
        case types.ModuleType():
            return [value for value in vars(thing).items() if not value[0].startswith("__")]
        case type() if version := _version(thing.__module__):
            return [version, thing.__qualname__]
        case type():
            generated = ("__dict__", "__weakref__", "__dataclass_fields__", "_abc_impl")
            return [*thing.__bases__, *(v for v in vars(thing).items() if v[0] not in generated)]
        case property():
            return [thing.fget]
    if hasattr(thing, "__wrapped__"):
        return [thing.__wrapped__]
    home = type(thing).__module__
    if hasattr(thing, "__dict__") and (home.startswith("lifeboot") or not _version(home)):
        return [type(thing), vars(thing)]
    if home.startswith("scipy.stats") and hasattr(thing, "random_state"):
        # A scipy distribution holds NumPy's global random state, which differs in every run.
        family = getattr(thing, "dist", thing)
        if _version(type(family).__module__) and getattr(scipy.stats, family.name, None):
            return [type(family), getattr(thing, "args", ()), getattr(thing, "kwds", {})]
    return [cloudpickle.dumps(thing)]


def _function_parts(function: types.FunctionType) -> list[Any]:
    code, closure = function.__code__, [cell.cell_contents for cell in function.__closure__ or ()]
    parts = [code, function.__defaults__, function.__kwdefaults__, closure]
    if version := _version(function.__globals__.get("__name__", "__main__")):
        return [version, function.__qualname__, *parts]
    names = sorted(_operands(code, "LOAD_GLOBAL", "LOAD_NAME") & function.__globals__.keys())
    imported = sorted(_operands(code, "IMPORT_NAME"))
    own_modules = [sys.modules.get(name) for name in imported if not _version(name)]
    if None in own_modules:
        raise ValueError("the function imports a module that has not been loaded")
    return [*parts, own_modules, *((name, function.__globals__[name]) for name in names)]


def _operands(code: types.CodeType, *operations: str) -> set[str]:
    found = {step.argval for step in dis.get_instructions(code) if step.opname in operations}
    nested = (inner for inner in code.co_consts if isinstance(inner, types.CodeType))
    return found.union(*(_operands(inner, *operations) for inner in nested))


def _version(module: str) -> str | None:
    """Return a module's name and version, if these or the library's digest fix its code."""
    name = module.partition(".")[0]
    package = sys.modules.get(name)
    file = Path(getattr(package, "__file__", None) or "")
    installed = name != "__main__" and any(map(file.is_relative_to, _INSTALLED))
    if installed or name == "lifeboot" or name in sys.stdlib_module_names:
        return f"{module} {getattr(package, '__version__', '')}"
    return None
