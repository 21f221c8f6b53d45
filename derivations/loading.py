"""Finding a derivation: a shipped paper by name, or a user's file."""

import os
import pkgutil
import sys
import traceback
from contextlib import redirect_stdout
from importlib import import_module
from importlib.machinery import SourceFileLoader
from importlib.util import module_from_spec, spec_from_loader
from pathlib import Path
from types import ModuleType

from derivations import papers
from derivations.authoring.derivation import Derivation
from symbolic.errors import InputError, unknown_name


def paper_names() -> list[str]:
    return sorted(module.name for module in pkgutil.iter_modules(papers.__path__))


def load(source: str | os.PathLike[str]) -> Derivation:
    """The derivation of a shipped paper, or of a `.py` file. The file is run as Python."""
    if not isinstance(source, str) or source.endswith(".py"):
        path = Path(source)
        return derivation_in(_run(path), path.stem, str(path))
    if source not in paper_names():
        error = unknown_name("paper", source, paper_names())
        raise InputError(f"{error} For a file of your own, give its path, ending in .py.")
    return derivation_in(import_module(f"{papers.__name__}.{source}"), source, source)


def derivation_in(module: ModuleType, name: str, where: str) -> Derivation:
    """The module's own Derivation, named after the module. A paper that it only loaded is passed over."""
    found = {
        id(value): value
        for value in vars(module).values()
        if isinstance(value, Derivation) and value.name in ("", name)
    }
    if len(found) != 1:
        raise InputError(
            f"{where} holds {len(found) or 'no'} Derivation objects at its top level, and needs exactly one: "
            'd = Derivation("Title"). `derive new FILE.py` writes an example.'
        )
    (derivation,) = found.values()
    derivation.name = name
    return derivation


def _run(path: Path) -> ModuleType:
    if not path.is_file():
        raise InputError(f"There is no file {path}. Check the path, or start one with `derive new {path}`.")
    location = str(path.resolve())
    loader = SourceFileLoader(f"_derivation_{path.stem}".replace(".", "_"), location)
    spec = spec_from_loader(loader.name, loader)
    assert spec is not None
    module = sys.modules[loader.name] = module_from_spec(spec)
    folder = str(path.resolve().parent)
    sys.path.insert(0, folder)
    try:
        # Compiled afresh, as cached bytecode misses a quick edit. Its prints must not mix with results.
        with redirect_stdout(sys.stderr):
            exec(loader.source_to_code(path.read_bytes(), location), vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(_located(error, path, location)) from None
    finally:
        sys.path.remove(folder)
    return module


def _located(error: BaseException, path: Path, location: str) -> str:
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename == location]
    message = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    if frames:
        return f"{path}, line {frames[-1].lineno}: {message}\n    {frames[-1].line}"
    if isinstance(error, SyntaxError) and error.lineno:
        return f"{path}, line {error.lineno}: {error.msg}\n    {(error.text or '').strip()}"
    return f"{path} cannot be read as Python ({message}). Save it as UTF-8 text."
