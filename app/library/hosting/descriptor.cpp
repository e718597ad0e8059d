#include "app/library/hosting/descriptor.h"

#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <cstring>

#include "core/base/error.h"

namespace transect::api {

Descriptor::Descriptor(int number) : number_(number) {
    if (number < 0) fail("a file cannot be opened: {}", std::strerror(errno));
}

Descriptor::~Descriptor() {
    if (number_ >= 0) close(number_);
}

Descriptor Descriptor::inMemory(std::string_view content) {
    Descriptor file(memfd_create("transect", MFD_CLOEXEC));
    while (!content.empty()) {
        const ssize_t written = write(file.number(), content.data(), content.size());
        if (written < 0) fail("a file cannot be kept in memory: {}", std::strerror(errno));
        content.remove_prefix(written);
    }
    return file;
}

std::string Descriptor::content() const {
    std::string text;
    std::array<char, 4096> block{};
    while (true) {
        const ssize_t count = pread(number_, block.data(), block.size(), std::ssize(text));
        if (count <= 0) return text;
        text.append(block.data(), count);
    }
}

}  // namespace transect::api
