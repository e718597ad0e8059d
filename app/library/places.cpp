#include "app/library/places.h"

#include <dlfcn.h>

#include <cstdlib>

#include "core/base/error.h"

namespace transect::api {
namespace {

namespace fs = std::filesystem;

fs::path findLibraryFolder() {
    Dl_info library{};
    if (dladdr(reinterpret_cast<void*>(&findLibraryFolder), &library) == 0) return {};
    std::error_code gone;
    return fs::canonical(library.dli_fname, gone).parent_path();
}

/// Found at once, since the program may change its working folder later.
const fs::path kLibraryFolder = findLibraryFolder();

fs::path firstOf(std::initializer_list<const char*> folders, const char* name) {
    for (const char* folder : folders) {
        fs::path path = (kLibraryFolder / folder / name).lexically_normal();
        if (fs::exists(path)) return path;
    }
    fail("{} is missing from this installation of Transect, at {}", name, kLibraryFolder.string());
}

}  // namespace

fs::path commandLineProgram() {
    return firstOf({TRANSECT_BIN_FROM_LIB, "../bin"}, "transect-cli");
}

fs::path algorithmHostProgram() {
    return firstOf({"transect"}, "transect-host");
}

std::string pythonProgram() {
    if (const char* named = std::getenv("TRANSECT_PYTHON")) return named;
    if (const char* environment = std::getenv("VIRTUAL_ENV"))
        return std::string(environment) + "/bin/python3";
    return TRANSECT_PYTHON_PROGRAM;
}

fs::path pythonHostScript() {
    return firstOf({TRANSECT_PYTHON_FROM_LIB, "../python/transect"}, "_host.py");
}

}  // namespace transect::api
