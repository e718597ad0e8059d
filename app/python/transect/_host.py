"""The process in which the algorithms of a loaded Python file run. Its argument is the file's name."""
import importlib.util
import linecache
import os
import sys
import traceback
from types import ModuleType

PACKAGE = os.path.dirname(os.path.abspath(__file__))
# Transect passes the file as it was when it was loaded, under this number.
CODE_NUMBER = 4


def import_package() -> ModuleType:
    """This very copy, whatever else is on the path."""
    spec = importlib.util.spec_from_file_location("transect", os.path.join(PACKAGE, "__init__.py"))
    assert spec and spec.loader
    package = sys.modules["transect"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(package)
    return package


def run_file(path: str) -> None:
    with open(CODE_NUMBER, "rb") as file:
        file.seek(0)
        source = importlib.util.decode_source(file.read())
    # With no time, the cache never looks at the file, which may have changed since.
    linecache.cache[path] = (len(source), None, source.splitlines(keepends=True), path)
    module = sys.modules["transect_loaded"] = ModuleType("transect_loaded")
    module.__file__ = path
    sys.argv = [path]
    sys.path.insert(0, os.path.dirname(path))
    exec(compile(source, path, "exec"), vars(module))


def explain(error: BaseException) -> str:
    """The exception in one line, and then the traceback through the user's own code."""
    report = traceback.TracebackException.from_exception(error)
    report.stack[:] = [frame for frame in report.stack if os.path.dirname(frame.filename) != PACKAGE]
    headline = f"{type(error).__name__}: {error}".partition("\n")[0]
    has_details = report.stack or isinstance(error, SyntaxError)
    text = headline + "\n\n" + "".join(report.format()).rstrip() if has_details else str(error)
    return text.encode(errors="replace").decode()


def main() -> None:
    path = sys.argv[1]
    sys.path = [folder for folder in sys.path if folder != PACKAGE]
    import_package()._native.serve(lambda: run_file(path), explain)


if __name__ == "__main__":
    main()
