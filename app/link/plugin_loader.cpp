#include "app/link/plugin_loader.h"

#include <dlfcn.h>

#include <QDir>
#include <QJsonObject>
#include <QPluginLoader>

#include "core/base/text.h"

namespace transect {

QStringList LinkPlugins::usualFolders() {
    QStringList folders =
        qEnvironmentVariable("TRANSECT_PLUGIN_PATH").split(':', Qt::SkipEmptyParts);
    if (Dl_info library{}; dladdr(reinterpret_cast<void*>(&LinkAddress::parse), &library) != 0)
        folders << QFileInfo(library.dli_fname).dir().filePath("transect-plugins");
    return folders;
}

LinkPlugins LinkPlugins::load(const QStringList& folders) {
    LinkPlugins found;
    for (const QString& folder : folders) {
        for (const QFileInfo& file :
             QDir(folder).entryInfoList({"*.so"}, QDir::Files, QDir::Name)) {
            QPluginLoader loader(file.absoluteFilePath());
            const QString interface = loader.metaData()["IID"].toString();
            const bool foreign = !interface.isEmpty() && interface != TRANSECT_LINK_PLUGIN_IID;
            if (auto* plugin = foreign ? nullptr : qobject_cast<LinkPlugin*>(loader.instance())) {
                found.plugins.push_back(plugin);
            } else {
                const QString cause =
                    foreign ? "It is for " + interface + ", not " TRANSECT_LINK_PLUGIN_IID "."
                            : loader.errorString();
                found.problems.push_back(
                    ("The plugin " + file.fileName() + " was not loaded. " + cause).toStdString());
            }
        }
    }
    return found;
}

std::unique_ptr<Link> LinkPlugins::open(const LinkAddress& address, LinkListener& listener) const {
    std::vector<std::string> known;
    for (LinkPlugin* plugin : plugins) {
        for (const std::string& protocol : plugin->protocols()) {
            if (protocol == address.protocol) return plugin->open(address, listener);
            known.push_back(protocol);
        }
    }
    fail("no plugin speaks {}; the protocols are {}", inQuotes(address.protocol),
         known.empty() ? "none" : joined(known));
}

std::vector<std::string> LinkPlugins::suggestions() const {
    std::vector<std::string> all;
    for (const LinkPlugin* plugin : plugins)
        std::ranges::copy(plugin->suggestions(), std::back_inserter(all));
    return all;
}

}  // namespace transect
