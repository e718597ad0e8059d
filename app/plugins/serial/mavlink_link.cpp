#include "app/plugins/serial/channel.h"
#include "app/plugins/serial/links.h"
#include "core/link/mavlink/session.h"

namespace transect {
namespace {

class MavlinkLink final : public QObject, public mavlink::Session {
public:
    MavlinkLink(const LinkAddress& address, LinkListener& listener,
                const std::shared_ptr<Channel>& channel)
        : Session(address, listener, channel) {
        connect(channel.get(), &Channel::received, this, [this](const QByteArray& bytes) {
            receive({bytes.data(), static_cast<std::size_t>(bytes.size())});
        });
    }
};

}  // namespace

std::unique_ptr<Link> mavlinkLink(const LinkAddress& address, LinkListener& listener) {
    address.allowOptions({"baud", "system", "source_system"});
    return std::make_unique<MavlinkLink>(address, listener, Channel::to(address));
}

}  // namespace transect
