#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace transect::practice {

/// The boat's end of a connection. Its address stays the same when it is plugged in again.
class Wire {
public:
    virtual ~Wire() = default;

    /// "serial://PATH" or "ws://HOST:PORT".
    virtual std::string address() const = 0;
    virtual void setPlugged(bool plugged) = 0;
    virtual void write(std::string_view bytes) = 0;
    virtual std::vector<std::string> read() = 0;
};

std::unique_ptr<Wire> pseudoTerminal();
std::unique_ptr<Wire> loopbackWebSocket();

}  // namespace transect::practice
