"""Compiles kernels with numba, and keeps their machine code where it cannot go stale.

Numba checks only the file that defines a function, so it would go on running the old code of a
function called from another file. Here each module's cache folder is named after its own source
and that of every engine module it imports.
"""

import hashlib
import os
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])
_ENGINE_IMPORT = re.compile(rb"^from (annuitas\.engine[\w.]*) import", re.MULTILINE)


def compiled(function: Function) -> Function:
    """Compile a kernel that works in the arrays it is given, and cannot allocate."""
    return _compile(function, _nrt=False)


def inlined(function: Function) -> Function:
    """As `compiled`, for a small step of an inner loop."""
    return _compile(function, _nrt=False, forceinline=True)


def allocating(function: Function) -> Function:
    """Compile a kernel that makes arrays of its own."""
    return _compile(function)


def _compile(function: Function, **options: bool) -> Function:
    kernel = numba.njit(nogil=True, error_model="numpy", fastmath={"contract"}, **options)(function)
    folder = _cache_folder(function.__module__)
    if folder is not None and not numba.config.DISABLE_JIT:
        previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            kernel.enable_caching()
        finally:
            numba.config.CACHE_DIR = previous
    return cast(Function, kernel)


@cache
def _cache_folder(module: str) -> Path | None:
    """None where nothing can be written: kernels are then compiled at each start."""
    digest = hashlib.sha256(Path(__file__).read_bytes())
    for name in sorted(_with_imports(module)):
        digest.update(_source(name))
    root = os.environ.get("ANNUITAS_CACHE_DIR") or platformdirs.user_cache_dir("annuitas")
    folder = Path(root) / "kernels" / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    return folder if os.access(folder, os.W_OK) else None


@cache
def _with_imports(module: str) -> frozenset[str]:
    imported = (name.decode() for name in _ENGINE_IMPORT.findall(_source(module)))
    return frozenset([module]).union(*map(_with_imports, imported))


def _source(module: str) -> bytes:
    # Fails on `from package import module`, whose source could not be followed.
    return Path(__file__).parents[1].joinpath(*module.split(".")).with_suffix(".py").read_bytes()
