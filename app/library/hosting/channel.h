#pragma once

#include <nlohmann/json.hpp>

#include <cstring>
#include <functional>
#include <optional>
#include <span>

#include "app/library/hosting/descriptor.h"

/// A loaded algorithm runs in a process of its own, so that no loop or crash in it can reach the
/// window or the robots. Both ends are of one build, so their messages need no version.
namespace transect::api {

using Message = nlohmann::json;

/// Carries JSON values over a socket.
class Channel {
public:
    explicit Channel(Descriptor socket) : socket_(std::move(socket)) {}

    /// `meanwhile` is called often while either of these waits, and may throw. If the other end has
    /// gone, nothing is sent or received.
    void send(const Message& message, const std::function<void()>& meanwhile = {}) const;
    std::optional<Message> receive(const std::function<void()>& meanwhile = {}) const;

    /// Tells the other end that nothing more will come.
    void close() const;

private:
    void await(short event, const std::function<void()>& meanwhile) const;
    bool fill(std::span<std::uint8_t> bytes, const std::function<void()>& meanwhile) const;

    Descriptor socket_;
};

/// A list of plain structs, as their bytes.
template <typename List>
Message packed(const List& list) {
    const auto* first = reinterpret_cast<const std::uint8_t*>(list.data());
    return Message::binary(std::vector<std::uint8_t>(first, first + std::span(list).size_bytes()));
}

template <typename Item>
std::vector<Item> unpacked(const Message& json) {
    static_assert(std::is_trivially_copyable_v<Item>);
    const std::vector<std::uint8_t>& bytes = json.get_binary();
    std::vector<Item> list(bytes.size() / sizeof(Item));
    if (!list.empty()) std::memcpy(list.data(), bytes.data(), list.size() * sizeof(Item));
    return list;
}

}  // namespace transect::api
