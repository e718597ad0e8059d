"""Prints the tests that `./dev check` runs for the uncommitted change, or else for the last commit.

Nearly every test can reach the lower layers, so the tests are taken nearest first, for as long as they fit in the time allowed.
"""
import functools
import heapq
import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from sources import BUILD, ROOT, cpp_files, direct_includes

# On two cores, this leaves over half of five minutes for the build and the lint.
ALLOWED_S = 200
# For a test that states no cost. It covers the time to compile one.
USUAL_COST_S = 5
# A test that is itself changed, or that includes a changed file's header, runs whatever it costs.
ALWAYS_WITHIN = 1
# These can change what any test does, and no include leads to them.
COMMON_GROUND = ("CMakeLists.txt", "cmake/", "resources/", "tests/data/")


@dataclass(frozen=True)
class Test:
    name: str
    covers: tuple[Path, ...]
    cost_s: float


def git_paths(command: str, *options: str) -> list[Path]:
    names = subprocess.check_output(["git", command, "-z", *options], cwd=ROOT, text=True)
    return [ROOT / name for name in names.split("\0") if name]


def changed_files() -> list[Path]:
    """Files that were deleted are among them."""
    uncommitted = git_paths("diff", "--name-only", "HEAD") + git_paths("ls-files", "--others", "--exclude-standard")
    return uncommitted or git_paths("show", "--name-only", "--format=", "--first-parent", "HEAD")


def all_tests() -> list[Test]:
    listing = json.loads(subprocess.check_output(["ctest", "--show-only=json-v1"], cwd=BUILD))
    tests = []
    for test in listing["tests"]:
        properties = {entry["name"]: entry["value"] for entry in test["properties"]}
        covers = tuple(ROOT / label for label in properties["LABELS"])
        tests.append(Test(test["name"], covers, properties.get("COST", USUAL_COST_S)))
    return tests


@functools.cache
def steps_from(path: Path) -> list[tuple[int, Path]]:
    """An include is a step. A header and its own source are one, and the other sources that may define its names are a step away."""
    steps = [(1, header) for header in direct_includes(path)]
    if path.suffix == ".h" and not path.is_relative_to(ROOT / "tests"):
        # The installed headers are defined two folders up.
        folder = path.parents[2] if path.parent.parent.name == "include" else path.parent
        definers = [file for file in cpp_files() if file.suffix == ".cpp" and file.is_relative_to(folder) and path in direct_includes(file)]
        steps += [(0 if source.stem == path.stem else 1, source) for source in definers]
    return steps


def distance(test: Test, changed: list[Path]) -> int | None:
    """The fewest steps from what the test covers to a changed file, if any leads there."""
    if any(path.is_relative_to(covered) for path in changed for covered in test.covers):
        return 0
    pending = [(0, file) for file in cpp_files() if any(file.is_relative_to(covered) for covered in test.covers)]
    heapq.heapify(pending)
    seen: set[Path] = set()
    while pending:
        steps, file = heapq.heappop(pending)
        if file in changed:
            return steps
        if file not in seen:
            seen.add(file)
            for step, neighbour in steps_from(file):
                heapq.heappush(pending, (steps + step, neighbour))
    is_common = any(part in str(path.relative_to(ROOT)) for path in changed for part in COMMON_GROUND)
    return sys.maxsize if is_common else None


def choose(tests: list[Test], changed: list[Path]) -> tuple[list[Test], list[Test]]:
    """The tests to run, and the others that can reach the change."""
    distances = {test: steps for test in tests if (steps := distance(test, changed)) is not None}
    chosen: list[Test] = []
    left: list[Test] = []
    for test in sorted(distances, key=lambda test: (distances[test], test.cost_s)):
        fits = sum(other.cost_s for other in chosen) + test.cost_s <= ALLOWED_S
        (chosen if fits or distances[test] <= ALWAYS_WITHIN else left).append(test)
    return chosen, left


def main() -> None:
    chosen, left = choose(all_tests(), changed_files())
    for test in chosen:
        print(test.name)
    if left:
        print("Farther from the change, and left to ./dev test:", *(test.name for test in left), file=sys.stderr)
    if not chosen:
        print("No test can reach the change.", file=sys.stderr)


if __name__ == "__main__":
    main()
