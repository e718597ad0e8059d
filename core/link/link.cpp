#include "core/link/link.h"

#include "core/base/error.h"
#include "core/base/text.h"

namespace transect {

LinkAddress LinkAddress::parse(const std::string& text) {
    const std::size_t colon = text.find(':');
    const std::size_t slashes = text.find("://");
    if (slashes == std::string::npos || colon == slashes)
        fail(
            "{} is not a link, such as mavlink:udp://127.0.0.1:14550 or "
            "nmea:serial:///dev/ttyUSB0?baud=4800",
            inQuotes(text));
    const std::size_t query = std::min(text.find('?', slashes), text.size());
    LinkAddress address{text, text.substr(0, colon), text.substr(colon + 1, slashes - colon - 1),
                        text.substr(slashes + 3, query - slashes - 3)};
    for (const std::string_view option :
         split(std::string_view(text).substr(std::min(query + 1, text.size())), '&')) {
        const std::size_t equals = option.find('=');
        if (option.empty()) continue;
        if (equals == std::string_view::npos ||
            !address.options.emplace(option.substr(0, equals), option.substr(equals + 1)).second)
            fail("{}: {} must be KEY=VALUE, and given once", text, inQuotes(option));
    }
    if (address.transport != "serial") {
        if (address.place.ends_with('/')) address.place.pop_back();
        const std::size_t last = address.place.rfind(':');
        const double port =
            last == std::string::npos ? 0 : parseNumber(address.place.substr(last + 1)).value_or(0);
        address.port = floorToInt(port);
        if (port < 1 || port > 65535 || port != address.port)
            fail("{}: it needs HOST:PORT, with a port from 1 to 65535", text);
        address.place.erase(last);
        std::erase_if(address.place, [](char c) { return c == '[' || c == ']'; });
    }
    if (address.place.empty()) fail("{}: it names no host or device", text);
    return address;
}

std::string LinkAddress::option(const std::string& name, const std::string& fallback) const {
    return options.contains(name) ? options.at(name) : fallback;
}

double LinkAddress::number(const std::string& name, double min, double max, double fallback) const {
    if (!options.contains(name)) return fallback;
    const double value = parseNumber(options.at(name)).value_or(kNoValue);
    if (!(value >= min && value <= max))
        fail("{}: {} is {}, but must be a number from {} to {}", text, name,
             inQuotes(options.at(name)), min, max);
    return value;
}

void LinkAddress::allowOptions(std::vector<std::string> own) const {
    own.insert(own.end(), {"name", "value", "origin", "sonde", "sonde_baud", "timeout_s",
                           "min_battery", "min_voltage", "min_depth_m", "separation_m", "stall_s",
                           "give_up_s", "turn_radius_m"});
    for (const auto& option : options) {
        if (std::ranges::find(own, option.first) == own.end())
            fail("{}: there is no option {}; the options are {}", text, inQuotes(option.first),
                 joined(own));
    }
}

void Link::upload(const std::vector<Target>& /*mission*/) {
    fail("this kind of link cannot store a mission on the vehicle");
}

}  // namespace transect
