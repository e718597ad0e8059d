#pragma once

#include <QStringList>

#include "app/link/link_plugin.h"
#include "core/base/error.h"

namespace transect {

struct LinkPlugins {
    /// Every plugin in the folders. Each that fails to load gets a line in `problems`.
    static LinkPlugins load(const QStringList& folders = usualFolders());
    /// Those of TRANSECT_PLUGIN_PATH, and then the one beside Transect's own libraries.
    static QStringList usualFolders();

    std::unique_ptr<Link> open(const LinkAddress& address, LinkListener& listener) const;
    std::vector<std::string> suggestions() const;

    std::vector<LinkPlugin*> plugins;
    Warnings problems;
};

}  // namespace transect
