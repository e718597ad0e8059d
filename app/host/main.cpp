// The process in which the algorithms of a loaded shared library run.
#include <dlfcn.h>

#include <stdexcept>

#include "app/library/hosting/guest.h"

namespace {

void loadLibrary() {
    const std::string path = "/proc/self/fd/" + std::to_string(transect::api::kCodeNumber);
    void* library = dlopen(path.c_str(), RTLD_NOW);
    if (!library) {
        std::string cause = dlerror();
        if (cause.starts_with(path + ": ")) cause.erase(0, path.size() + 2);
        throw std::runtime_error("it cannot be loaded as a shared library: " + cause);
    }
    // A library may also register its algorithms as it is loaded.
    if (void* entry = dlsym(library, "transect_register_algorithms"))
        reinterpret_cast<void (*)()>(entry)();
}

}  // namespace

int main() {
    transect::api::serveAlgorithms(loadLibrary,
                                   [](const std::exception& error) { return error.what(); });
}
