#pragma once

#include <QtPlugin>

#include <memory>

#include "core/link/link.h"

namespace transect {

/// What a plugin implements to add a kind of link. See docs/library.md.
class LinkPlugin {
public:
    virtual ~LinkPlugin() = default;

    /// The words before the first colon of the addresses that it opens.
    virtual std::vector<std::string> protocols() const = 0;
    /// Addresses to offer in a list, such as one for each serial port.
    virtual std::vector<std::string> suggestions() const { return {}; }
    /// Throws transect::Error for a wrong address, but not for a device that is absent just now.
    virtual std::unique_ptr<Link> open(const LinkAddress& address, LinkListener& listener) = 0;
};

}  // namespace transect

/// The number changes whenever this interface or core/link/link.h does.
#define TRANSECT_LINK_PLUGIN_IID "transect.LinkPlugin/1"
Q_DECLARE_INTERFACE(transect::LinkPlugin, TRANSECT_LINK_PLUGIN_IID)
