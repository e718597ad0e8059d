#include <QSerialPortInfo>

#include "app/link/link_plugin.h"
#include "app/plugins/serial/links.h"

namespace transect {

class SerialPlugin final : public QObject, public LinkPlugin {
    Q_OBJECT
    Q_PLUGIN_METADATA(IID TRANSECT_LINK_PLUGIN_IID)
    Q_INTERFACES(transect::LinkPlugin)

public:
    std::vector<std::string> protocols() const override { return {"mavlink", "nmea", "sonde"}; }

    std::vector<std::string> suggestions() const override {
        std::vector<std::string> addresses;
        for (const QSerialPortInfo& port : QSerialPortInfo::availablePorts()) {
            addresses.push_back("mavlink:serial://" + port.systemLocation().toStdString() +
                                "?baud=57600");
            addresses.push_back("nmea:serial://" + port.systemLocation().toStdString() +
                                "?baud=4800");
        }
        addresses.insert(addresses.end(),
                         {"mavlink:udp://127.0.0.1:14550", "mavlink:udpout://192.168.2.2:14550",
                          "mavlink:tcp://127.0.0.1:5760", "nmea:tcp://127.0.0.1:10110"});
        return addresses;
    }

    std::unique_ptr<Link> open(const LinkAddress& address, LinkListener& listener) override {
        return (address.protocol == "mavlink" ? mavlinkLink
                : address.protocol == "nmea"  ? nmeaLink
                                              : sondeLink)(address, listener);
    }
};

}  // namespace transect

#include "serial_plugin.moc"
