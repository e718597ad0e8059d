#pragma once

#include <string_view>

#include "core/geo/point.h"

namespace transect {

/// Where a fix or a reading came from. Of several origins for one thing, the lowest rank is used.
struct Origin {
    std::string_view name;
    int rank = 0;
};

struct Fix {
    double time_s = 0;
    /// Longitude and latitude if `geographic`, or else metres.
    Point position;
    /// False for a report that there is no fix.
    bool valid = true;
    Origin origin;
    bool geographic = true;
    /// When it was logged, where that is another clock than the sender's.
    double logged_s = kNoValue;
};

struct Reading {
    /// NaN if it has only `logged_s`.
    double time_s = 0;
    std::string_view channel;
    std::string_view unit;
    /// NaN if the sensor says that it is bad.
    double value = 0;
    Origin origin;
    /// It carries no time of its own, and came at some point after `time_s`.
    bool untimed = false;
    double logged_s = kNoValue;
};

/// What the decoders of every protocol report to, for logs and live links alike. The text in a
/// report lasts only for the call.
class Telemetry {
public:
    virtual ~Telemetry() = default;

    virtual void fix(const Fix& fix) = 0;
    virtual void reading(const Reading& reading) = 0;
    /// Something that could not be used, such as a bad checksum.
    virtual void reject(std::string_view reason) = 0;
};

/// Whether two names mean one channel, whatever their case, and with "/", ":" or "." before a
/// field.
inline bool sameChannel(std::string_view a, std::string_view b) {
    const auto plain = [](char c) {
        return c == '/' || c == ':'   ? '.'
               : c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a')
                                      : c;
    };
    for (std::string_view* name : {&a, &b}) {
        if (name->starts_with('/')) name->remove_prefix(1);
    }
    return std::ranges::equal(a, b, {}, plain, plain);
}

/// Whether these could be a real fix's longitude and latitude. Receivers send 0,0 when they have
/// none.
inline bool isPlausibleFix(Point p) {
    return std::abs(p.x) <= 180 && std::abs(p.y) <= 90 && p != Point{};
}

}  // namespace transect
