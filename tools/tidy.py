"""Runs clang-tidy on the sources of each folder as one unit, since nearly all of its time goes into the libraries' headers.

The sources are joined as text, because some checks look only at the main file. A source that passed is skipped until it,
one of its headers, its flags or the checks change.
"""
import hashlib
import json
import os
import re
import shlex
import subprocess
import tempfile
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from sources import BUILD, ROOT, with_includes

CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "transect" / "lint"
CONFIG = ROOT / ".clang-tidy"
# Sources that only another build compiles, such as the example, borrow the flags of this folder.
LENDER_OF_FLAGS = ROOT / "app" / "library"

INCLUDE = re.compile(r"^#include .+", re.MULTILINE)
# What moc writes is not checked, and without it nothing has to be built first.
MOC_INCLUDE = re.compile(r'^#include ".+\.moc"', re.MULTILINE)
MAIN = re.compile(r"^(QTEST_\w*MAIN|int main)\(", re.MULTILINE)
# In one unit, a use in any source would count for these. The check passes over those in classes and functions.
USING_DECLARATION = re.compile(r"^using (?!namespace )[^=;]+;", re.MULTILINE)
COMPILE_ERROR = re.compile(r"^(.+?):\d+:\d+: error: .*\[clang-diagnostic-error\]$", re.MULTILINE)


@dataclass
class Unit:
    """Text for clang-tidy, with the file and the line from which each of its lines came."""

    lines: list[str]
    origins: list[str]

    def add(self, text: str, source: Path, first_line: int = 1) -> None:
        for number, line in enumerate(text.split("\n"), first_line):
            self.lines.append(line)
            self.origins.append(f"{source}:{number}")


def join(sources: list[Path]) -> Unit:
    unit = Unit([], [])
    for index, source in enumerate(sources):
        text = MOC_INCLUDE.sub("", source.read_text())
        if len(sources) == 1 or not source.is_relative_to(ROOT / "tests") or not MAIN.search(text):
            unit.add(text, source)
            continue
        # Each test is a program with names of its own. Its headers come first, to stay outside its namespace.
        for include in INCLUDE.finditer(text):
            unit.add(include[0], source, text.count("\n", 0, include.start()) + 1)
        unit.add(f"namespace program_{index} {{", source)
        unit.add(INCLUDE.sub("", text), source)
        unit.add("}", source)
    return unit


def findings_in(sources: list[Path], flags: list[str]) -> str:
    """What clang-tidy says of the sources as one unit, at their own lines. It is empty if they pass."""
    unit = join(sources)
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as file:
        file.write("\n".join(unit.lines))
        file.flush()
        command = ["clang-tidy", "--quiet", f"--config-file={CONFIG}", file.name, "--", "-ferror-limit=0", *flags]
        result = subprocess.run(command, capture_output=True, text=True)
    if result.returncode == 0:
        return ""
    said = result.stdout or result.stderr or f"clang-tidy ended with the status {result.returncode} in {sources[0].parent}"
    said = re.sub(re.escape(file.name) + r":(\d+)", lambda place: unit.origins[int(place[1]) - 1], said)
    return re.sub(re.escape(str(BUILD)) + r"/views/\w+", str(ROOT), said)


def failures_among(sources: list[Path], flags: list[str]) -> list[Path]:
    """Prints the findings, and gives the sources that cannot be said to pass."""
    findings = findings_in(sources, flags)
    broken = {Path(name) for name in COMPILE_ERROR.findall(findings)}
    if broken and len(sources) > 1:
        # The numerics and the tests are compiled file by file, so their names may clash.
        apart = [source for source in sources if source in broken] or sources
        rest = [source for source in sources if source not in apart]
        print(f"These do not compile with the rest of {sources[0].parent}, so the lint is slower:", *(path.name for path in apart))
        groups = [[source] for source in apart] + ([rest] if rest else [])
        return [source for group in groups for source in failures_among(group, flags)]
    if not findings:
        return []
    print(findings, flush=True)
    return sources


def flags_by_folder() -> dict[Path, list[str]]:
    """The definitions and include paths of all the sources of each folder."""
    found: dict[Path, dict[str, None]] = defaultdict(dict)
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        file = Path(entry["file"])
        if file.parent.name == "Unity":
            file = Path(re.findall(r'^#include "(.+)"', file.read_text(), re.MULTILINE)[0])
        words = shlex.split(entry["command"].replace(" -isystem ", " -isystem"))
        wanted = [word for word in words if word.startswith(("-D", "-I", "-isystem", "-std", "-fPIC")) and "_autogen" not in word]
        found[file.resolve().parent] |= dict.fromkeys(wanted)
    return {folder: list(flags) for folder, flags in found.items()}


def mark_of(source: Path, flags: list[str], settings: bytes) -> Path:
    """The file that exists if the source has passed as it is now."""
    digest = hashlib.sha256(settings + " ".join(flags).replace(str(ROOT), "").encode())
    for file in with_includes(source):
        digest.update(file.read_bytes())
    return CACHE / digest.hexdigest()


def units_of(sources: list[Path]) -> list[list[Path]]:
    """The largest come first, so that no core is left alone with one at the end."""
    units: dict[Path, list[Path]] = defaultdict(list)
    for source in sources:
        stands_alone = USING_DECLARATION.search(source.read_text())
        units[source if stands_alone else source.parent].append(source)
    return sorted(units.values(), key=len, reverse=True)


def check(sources: list[Path]) -> bool:
    known_flags = flags_by_folder()
    flags = {source: known_flags.get(source.parent) or known_flags[LENDER_OF_FLAGS] for source in sources}
    version = subprocess.check_output(["clang-tidy", "--version"]).split(b"Host")[0]
    settings = CONFIG.read_bytes() + Path(__file__).read_bytes() + version
    marks = {source: mark_of(source, flags[source], settings) for source in sources}
    stale = [source for source in sources if not marks[source].exists()]
    CACHE.mkdir(parents=True, exist_ok=True)

    def check_unit(unit: list[Path]) -> Counter[str]:
        failed = failures_among(unit, flags[unit[0]])
        for source in set(unit) - set(failed):
            marks[source].touch()
        return Counter(passed=len(unit) - len(failed), failed=len(failed))

    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        counts: Counter[str] = sum(pool.map(check_unit, units_of(stale)), Counter())
    print(f"clang-tidy: {counts['passed']} passed, {len(sources) - len(stale)} cached, {counts['failed']} in units that failed")
    return counts["failed"] == 0
