"""The package as a whole: how it imports, and how it is laid out."""

import ast
import inspect
import subprocess
import sys
from pathlib import Path

import sage_hypergeo
from sage_hypergeo.functions import padic, prime_field, rational
from sage_hypergeo.padic.recurrence import TropicalRecurrence

SOURCE = Path(sage_hypergeo.__file__).parent

#: A part may import only those before it.
LAYERS = (
    "limits compat arguments integers parameters series padic modular rational symbolic plots sweeps functions pickling"
)


def python(code, *options):
    command = [sys.executable, *options, "-c", f"import sys; sys.path.insert(0, {str(SOURCE.parent)!r}); {code}"]
    return subprocess.run(command, capture_output=True, text=True, timeout=300)


def test_it_can_be_the_first_import():
    run = python("from sage_hypergeo import *; print(HypergeometricFunction([1/3, 4/3], [2/3]).valuation(11))")
    assert (run.stdout, run.returncode) == ("-Infinity\n", 0), run.stderr


def test_without_sage_the_import_says_what_to_install():
    run = python("import sage_hypergeo", "-I", "-S")
    assert "needs SageMath" in run.stderr and "passagemath" in run.stderr


def test_imports_run_one_way():
    layers = LAYERS.split()
    for path in SOURCE.rglob("*.py"):
        parts = path.relative_to(SOURCE).with_suffix("").parts
        for node in ast.parse(path.read_text()).body if parts != ("__init__",) else ():
            if isinstance(node, ast.ImportFrom) and node.level == len(parts):
                for name in [node.module.split(".")[0]] if node.module else [alias.name for alias in node.names]:
                    assert layers.index(name) < layers.index(parts[0]), f"{path} imports {name}"


def test_every_public_method_has_an_example():
    classes = [rational.OverRationals, padic.OverPadics, prime_field.OverPrimeField, TropicalRecurrence]
    classes += [sage_hypergeo.HypergeometricFunction, sage_hypergeo.HypergeometricFunctions]
    members = [getattr(cls, name) for cls in classes for name in vars(cls) if not name.startswith("_")]
    for member in [*members, *classes, *(getattr(sage_hypergeo, name) for name in sage_hypergeo.__all__)]:
        assert "sage: " in inspect.getdoc(member), member
