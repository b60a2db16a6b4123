"""
What makes two questions, or two inputs, the same.

The digest of a value covers all that can be reached from it. Data is taken apart as ``pickle`` would, so
types, parents and precisions count, and ``==`` is never asked. The user's functions, classes and modules are
taken apart too: code, defaults, closures, and the globals that the code names. Installed libraries count by
name. What cannot be taken apart is reported, never skipped in silence.
"""

from __future__ import annotations

import copyreg
import dis
import re
import site
import sys
import sysconfig
from collections.abc import Iterator
from functools import cached_property, lru_cache, partial
from hashlib import sha256
from numbers import Number
from pathlib import Path
from types import CodeType, FunctionType, MappingProxyType, MethodType, ModuleType
from typing import Any, NamedTuple

from sage.all import Integer, Rational
from sage.misc.cachefunc import CachedFunction
from sage.misc.lazy_import import LazyImport
from sage.symbolic.expression import Expression

#: Code that names one of these can depend on values that it does not name.
_INDIRECT = frozenset(
    ["eval", "exec", "globals", "sage_eval", "__import__", "import_module", "open", "input", "load", "read_text"]
)

#: What Python itself keeps in a class or a module.
_BOOKKEEPING = re.compile(
    "__(builtins|cached|dict|doc|file|firstlineno|loader|module|path|slotnames|spec|warningregistry|weakref"
    "|annotations|dataclass_fields|dataclass_params)__|_abc_impl"
)

#: Wrappers that only remember the results of their ``__wrapped__``.
LruCache = type(lru_cache(len))


class Identity(NamedTuple):
    """A digest, the parts that it could not cover, and the user's modules that it went through."""

    digest: str
    unknown: list[str]
    modules: list[ModuleType]


def identify(value: object) -> Identity:
    """The identity of a question or an input."""
    walk = _Walk()
    try:
        digest = walk.digest(value)
    except RecursionError:
        return Identity("", ["data that is nested too deeply"], list(walk.modules.values()))
    return Identity(digest.hex(), walk.unknown, list(walk.modules.values()))


@lru_cache(maxsize=1)
def _library_folders() -> tuple[str, ...]:
    paths = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()]
    paths += [path for path in sys.path if Path(path).name in ("site-packages", "dist-packages")]
    return tuple(map(str, map(Path, paths)))


def is_library(module_name: str | None) -> bool:
    """Whether a module is part of Python, Sage, this package or another installed one."""
    if module_name is None or module_name == "__main__":
        return False
    if module_name.partition(".")[0] in ("sage", "sage_hypergeo", *sys.builtin_module_names):
        return True
    return str(getattr(sys.modules.get(module_name), "__file__", None)).startswith(_library_folders())


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    """Those of the code itself, and of the functions and comprehensions inside it."""
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


class _Walk:
    """One pass over a value."""

    def __init__(self) -> None:
        self.unknown: list[str] = []
        self.modules: dict[str, ModuleType] = {}
        self._path: dict[int, int] = {}  # the depth of each object that is being taken apart
        self._code: dict[int, tuple[object, int]] = {}  # functions, classes and modules, numbered as they are met

    def digest(self, value: Any) -> bytes:
        kind = type(value)
        if value is None or value is Ellipsis or kind in (bool, float, complex, str, bytes, bytearray):
            return sha256(repr(value).encode(errors="backslashreplace")).digest()
        if kind in (int, Integer, Rational):
            above, below = value.as_integer_ratio()
            return self.digest((kind.__name__, hex(above), hex(below)).__repr__().encode())
        if id(value) in self._code:
            return self.digest(("code", self._code[id(value)][1]))
        if id(value) in self._path:
            return self.digest(("cycle", len(self._path) - self._path[id(value)]))
        if isinstance(value, (FunctionType, type, ModuleType)) and not _has_library_name(value):
            self._code[id(value)] = value, len(self._code)
        self._path[id(value)] = len(self._path)
        label, parts = self._parts(value)
        digests = [self.digest(part) for part in parts]
        del self._path[id(value)]
        return sha256(label.encode() + b"".join(sorted(digests) if kind in (set, frozenset) else digests)).digest()

    def _parts(self, value: Any) -> tuple[str, Any]:
        """A label for the kind of value, and the values that it consists of."""
        kind = type(value)
        if kind in (tuple, list, set, frozenset):
            return kind.__name__, value
        if kind in (dict, MappingProxyType):
            return "dict", list(value.items())
        if kind is LazyImport:
            return self._parts(value._get_object())
        if isinstance(value, (FunctionType, type, ModuleType)) and _has_library_name(value):
            return "library", [getattr(value, "__module__", None), getattr(value, "__qualname__", value.__name__)]
        if isinstance(value, FunctionType):
            return "function", self._function(value)
        if isinstance(value, CodeType):
            counts = value.co_argcount, value.co_kwonlyargcount, value.co_flags & 0x0C
            handlers = getattr(value, "co_exceptiontable", b"")
            return "code", [value.co_code, value.co_names, value.co_varnames, value.co_consts, counts, handlers]
        if isinstance(value, ModuleType):
            self._note_module(value.__name__)
            return "module", _namespace(value)
        if isinstance(value, type):
            self._note_module(value.__module__)
            return "class", [value.__name__, value.__bases__, *_namespace(value)]
        if isinstance(value, (MethodType, staticmethod, classmethod)):
            return kind.__name__, [value.__func__, getattr(value, "__self__", None)]
        if isinstance(value, (property, cached_property)):
            return "property", [value.fget if isinstance(value, property) else value.func]
        if isinstance(value, (LruCache, CachedFunction)):
            return "cached", [value.f if isinstance(value, CachedFunction) else value.__wrapped__]
        if isinstance(value, Expression):  # its own pickle depends on the order in which variables were made
            if value.operator() is not None:
                return "expression", [value.operator(), *value.operands()]
            return "atom", [value.pyobject() if value.is_numeric() else str(value)]
        return "object", self._reduced(value)

    def _function(self, function: FunctionType) -> list[object]:
        """All that a call of the function can read, apart from its arguments."""
        instructions, scope = list(_instructions(function.__code__)), function.__globals__
        names = sorted({step.argval for step in instructions if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")})
        named = []
        if not is_library(scope.get("__name__")):
            self._note_module(scope.get("__name__"))
            named = [(name, scope[name]) for name in names if name in scope]
            for step in instructions:
                if step.opname.startswith("LOAD_") and step.opname not in ("LOAD_CONST", "LOAD_FAST", "LOAD_DEREF"):
                    if isinstance(step.argval, str) and step.argval in _INDIRECT:
                        self.unknown.append(f"what {function.__name__} gets from {step.argval}()")
                elif step.opname == "IMPORT_NAME" and not is_library(step.argval.partition(".")[0]):
                    self.unknown.append(f"the module {step.argval}, which {function.__name__} imports as it runs")
        cells = []
        for cell in function.__closure__ or ():
            try:
                cells.append([cell.cell_contents])
            except ValueError:  # not yet assigned
                cells.append([])
        return [function.__code__, function.__defaults__, function.__kwdefaults__, vars(function), cells, named]

    def _reduced(self, value: Any) -> list[object]:
        """The parts that ``pickle`` would store."""
        try:
            reducer = copyreg.dispatch_table.get(type(value))
            parts = reducer(value) if reducer else value.__reduce_ex__(4)
            if isinstance(parts, str):  # a global of its module
                module = getattr(value, "__module__", type(value).__module__)
                if not is_library(module):
                    raise TypeError
                return [module, parts]
            return [*parts[:3], *(None if items is None else list(items) for items in parts[3:5])]
        except Exception:  # each library has its own way to refuse
            self.unknown.append(f"an object of type {type(value).__name__}")
            return [type(value).__name__]

    def _note_module(self, name: str | None) -> None:
        if name is not None and name != "__main__" and name in sys.modules and not is_library(name):
            self.modules[name] = sys.modules[name]


def _has_library_name(value: Any) -> bool:
    """Whether a function, class or module is fixed by its name. A closure made by a library is not."""
    if isinstance(value, ModuleType):
        return is_library(value.__name__)
    if isinstance(value, FunctionType):
        found: Any = sys.modules.get(value.__module__)
        for name in value.__qualname__.split("."):
            found = getattr(found, name, None)
        return is_library(value.__module__) and (found is value or not value.__closure__)
    return is_library(value.__module__)


def _namespace(holder: object) -> list[tuple[str, object]]:
    """The attributes of a class or a module, without those that ``from sage.all import *`` put there."""
    everything = vars(sys.modules["sage.all"])
    own = ((name, value) for name, value in vars(holder).items() if not _BOOKKEEPING.fullmatch(name))
    return sorted((item for item in own if everything.get(item[0], holder) is not item[1]), key=lambda item: item[0])


def mark_of_format_1(question: object) -> str:
    """The weaker digest that folders of format 1 hold. It must not change, or they would not resume."""

    def fingerprint(value: Any) -> Any:
        if isinstance(value, partial):
            return fingerprint((value.func, value.args, tuple(value.keywords.items())))
        if isinstance(value, FunctionType):
            named = [value.__globals__.get(name) for name in value.__code__.co_names]
            outside = [*named, *(cell.cell_contents for cell in value.__closure__ or ())]
            plain = (v for v in outside if isinstance(v, (Number, str)))
            return fingerprint((value.__code__, value.__defaults__, *plain))
        if isinstance(value, CodeType):
            return value.co_code, value.co_names, fingerprint(value.co_consts)
        if isinstance(value, tuple):
            return tuple(map(fingerprint, value))
        return value if isinstance(value, (Number, str)) else getattr(value, "__name__", type(value).__name__)

    return sha256(repr(fingerprint(question)).encode()).hexdigest()
