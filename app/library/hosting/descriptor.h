#pragma once

#include <string>
#include <utility>

namespace transect::api {

/// An open file or socket, which it closes.
class Descriptor {
public:
    /// Throws, with the system's reason, if the number is that of a call which failed.
    explicit Descriptor(int number);
    Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
    ~Descriptor();

    /// A file that has no name, and lies in memory.
    static Descriptor inMemory(std::string_view content = {});

    int number() const { return number_; }
    /// All that the file holds.
    std::string content() const;

private:
    int number_;
};

}  // namespace transect::api
