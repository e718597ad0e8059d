#include "app/library/hosting/channel.h"

#include <poll.h>
#include <sys/socket.h>

#include "core/base/error.h"

namespace transect::api {
namespace {

using Length = std::uint32_t;

bool isWorthRetrying() {
    return errno == EINTR || errno == EAGAIN;
}

}  // namespace

void Channel::await(short event, const std::function<void()>& meanwhile) const {
    constexpr int kPatienceMs = 20;
    pollfd waiting{socket_.number(), event, 0};
    while (poll(&waiting, 1, meanwhile ? kPatienceMs : -1) <= 0) {
        if (meanwhile) meanwhile();
    }
}

void Channel::send(const Message& message, const std::function<void()>& meanwhile) const {
    std::vector<std::uint8_t> bytes(sizeof(Length));
    Message::to_cbor(message, bytes);
    if (bytes.size() > std::numeric_limits<Length>::max())
        fail("an algorithm's message is too large");
    const auto length = static_cast<Length>(bytes.size() - sizeof(Length));
    std::memcpy(bytes.data(), &length, sizeof length);
    for (std::span<const std::uint8_t> rest = bytes; !rest.empty();) {
        const ssize_t sent =
            ::send(socket_.number(), rest.data(), rest.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
        if (sent < 0 && !isWorthRetrying()) return;
        if (sent < 0) await(POLLOUT, meanwhile);
        if (sent > 0) rest = rest.subspan(sent);
    }
}

bool Channel::fill(std::span<std::uint8_t> bytes, const std::function<void()>& meanwhile) const {
    while (!bytes.empty()) {
        await(POLLIN, meanwhile);
        const ssize_t count = recv(socket_.number(), bytes.data(), bytes.size(), MSG_DONTWAIT);
        if (count == 0 || (count < 0 && !isWorthRetrying())) return false;
        if (count > 0) bytes = bytes.subspan(count);
    }
    return true;
}

std::optional<Message> Channel::receive(const std::function<void()>& meanwhile) const {
    Length length = 0;
    if (!fill({reinterpret_cast<std::uint8_t*>(&length), sizeof length}, meanwhile))
        return std::nullopt;
    std::vector<std::uint8_t> bytes(length);
    if (!fill(bytes, meanwhile)) return std::nullopt;
    return Message::from_cbor(bytes);
}

void Channel::close() const {
    shutdown(socket_.number(), SHUT_RDWR);
}

}  // namespace transect::api
