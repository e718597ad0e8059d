"""Packs an installation with all that it needs into one archive, which runs from any folder.

Usage: bundle.py BUILD_FOLDER
"""
import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Iterable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
RESOURCES = ROOT / "resources/bundle"
SYSTEM_LIBRARIES = Path("/usr/lib") / sysconfig.get_config_var("MULTIARCH")
PYTHON = f"python{sys.version_info.major}.{sys.version_info.minor}"

C_LIBRARY = re.compile(r"(ld-linux.*|lib(c|crypt|m|mvec|dl|pthread|rt|resolv|util))\.so\.\d+")
# The system's graphics driver is loaded into our process, and may need newer versions of these. So
# the system's own come first, and ours serve only where it has none.
SHARED_WITH_DRIVERS = re.compile(
    r"lib(stdc\+\+|gcc_s|GL|EGL|GLX|OpenGL|GLdispatch|X11.*|Xau|Xdmcp|xcb.*|z|zstd|expat|ffi|fontconfig|freetype)\.so\.\d+"
)
QT_PLUGINS = (
    "platforms/libqxcb.so",
    "platforms/libqoffscreen.so",
    "platforminputcontexts/libcomposeplatforminputcontextplugin.so",
    "xcbglintegrations",
    "imageformats",
    "iconengines",
    "tls",
)
# Each with its place under share/.
DATA = {
    "/usr/share/proj": "proj",
    "/usr/share/gdal": "gdal",
    "/usr/share/xml/udunits": "udunits",
    "/usr/share/X11/xkb": "xkb",
    "/usr/share/fonts/opentype/inter": "fonts/inter",
    "/usr/share/fonts/truetype/dejavu": "fonts/dejavu",
}
UNUSED = shutil.ignore_patterns("__pycache__", "test", "tests", "config-*", "sitecustomize.py", "EXTERNALLY-MANAGED")


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def binaries_in(folder: Path) -> list[Path]:
    def is_binary(path: Path) -> bool:
        with path.open("rb") as file:
            return file.read(4) == b"\x7fELF"

    return [path for path in sorted(folder.rglob("*")) if path.is_file() and not path.is_symlink() and is_binary(path)]


def packages_of(files: Iterable[Path]) -> set[str]:
    # Debian lists some of the libraries in /usr/lib under /lib.
    patterns = ["*" + str(file).removeprefix("/usr") for file in files]
    return {line.split(":")[0] for line in output_of("dpkg-query", "--search", *patterns).splitlines() if not line.startswith("diversion")}


class Bundle:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        # A file of each folder that came from the system, by which its package is found.
        self.borrowed: set[Path] = set()

    def borrow(self, source: Path, place: str) -> None:
        target = self.folder / place
        target.parent.mkdir(parents=True, exist_ok=True)
        if source.is_file():
            shutil.copy2(source, target)
            self.borrowed.add(source.resolve())
            return
        shutil.copytree(source, target, ignore=UNUSED, dirs_exist_ok=True, ignore_dangling_symlinks=True)
        files = [path for path in source.rglob("*") if path.is_file() and not path.is_symlink() and path.suffix != ".pyc"]
        self.borrowed.update({path.parent: path for path in files}.values())

    def add_python(self) -> None:
        """The package's native part fits only one version of Python, which few systems have."""
        self.borrow(Path(sys.executable), "libexec/transect-python")
        self.borrow(Path("/usr/lib") / PYTHON, f"lib/{PYTHON}")
        self.borrow(Path("/usr/lib/python3/dist-packages/numpy"), "lib/python3/dist-packages/numpy")

    def add_plugins_and_data(self) -> None:
        for plugin in QT_PLUGINS:
            self.borrow(SYSTEM_LIBRARIES / "qt6/plugins" / plugin, f"lib/qt6/plugins/{plugin}")
        for source, place in DATA.items():
            self.borrow(Path(source), f"share/{place}")
        shutil.copy(RESOURCES / "fonts.conf", self.folder / "share/fonts")
        shutil.copy(RESOURCES / "qt.conf", self.folder / "libexec")

    def add_libraries(self) -> None:
        found = re.findall(r"(?m)^\t(\S+) => (/\S+)", output_of("ldd", *binaries_in(self.folder)))
        for name, path in dict(found).items():
            if C_LIBRARY.fullmatch(name) or Path(path).resolve().is_relative_to(self.folder):
                continue
            place = f"lib/spare/{name}" if SHARED_WITH_DRIVERS.fullmatch(name) else "lib/borrowed"
            self.borrow(Path(path), f"{place}/{name}")

    def add_launchers(self) -> None:
        for program in ("transect", "transect-cli"):
            (self.folder / "bin" / program).rename(self.folder / "libexec" / program)
        for program in ("transect", "transect-cli", "transect-python"):
            shutil.copy(RESOURCES / "launcher", self.folder / "bin" / program)

    def point_binaries_here(self) -> None:
        # Unlike a RUNPATH, an RPATH goes before LD_LIBRARY_PATH, in which ROS puts libraries of its own.
        for binary in binaries_in(self.folder):
            ways = [os.path.relpath(self.folder / place, binary.parent) for place in ("lib", "lib/transect", "lib/borrowed")]
            output_of("patchelf", "--force-rpath", "--set-rpath", ":".join(f"$ORIGIN/{way}" for way in ways), binary)

    def add_licences(self) -> None:
        licences = self.folder / "share/licences"
        shutil.copytree("/usr/share/common-licenses", licences / "common-licenses")
        packages = sorted(packages_of(self.borrowed))
        for package in packages:
            shutil.copy(f"/usr/share/doc/{package}/copyright", licences / package)
        sources = output_of("dpkg-query", "--show", "--showformat", "${Package}\t${source:Package}\t${source:Version}\n", *packages)
        (licences / "packages.tsv").write_text("package\tsource_package\tsource_version\n" + sources)

    def least_glibc(self) -> str:
        always_loaded = [binary for binary in binaries_in(self.folder) if binary.parent.parent.name != "spare"]
        versions = re.findall(r"GLIBC_2\.(\d+)", output_of("objdump", "--private-headers", *always_loaded))
        return f"2.{max(map(int, versions))}"


def main(build: Path) -> None:
    version = output_of(build / "bin/transect-cli", "--version").split()[-1]
    archive = build / f"transect-{version}-linux-{platform.machine()}.tar.xz"
    with tempfile.TemporaryDirectory(dir=build) as scratch:
        bundle = Bundle(Path(scratch) / f"transect-{version}")
        output_of("cmake", "--install", build, "--strip", "--prefix", bundle.folder)
        bundle.add_python()
        bundle.add_plugins_and_data()
        bundle.add_libraries()
        bundle.add_launchers()
        bundle.point_binaries_here()
        bundle.add_licences()
        needs = (RESOURCES / "README.txt").read_text().format(version=version, glibc=bundle.least_glibc())
        (bundle.folder / "README.txt").write_text(needs)
        packed = Path(scratch) / archive.name
        as_xz = ["--use-compress-program", "xz -T0 -3"]
        output_of("tar", "--create", "--file", packed, *as_xz, "--owner=0", "--group=0", "-C", scratch, bundle.folder.name)
        packed.rename(archive)
    print(f"Wrote {archive}, of {archive.stat().st_size / 1e6:.0f} MB.")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
