#pragma once

#include "core/protocol/mavlink.h"
#include "core/protocol/telemetry.h"

namespace transect::mavlink {

/// Turns one vehicle's messages into fixes and readings.
class VehicleDecoder {
public:
    /// Times are the vehicle's own, and go on rising when it restarts. `logged_s` is passed on.
    void take(const Message& message, double logged_s, Telemetry& out);

    /// Of the last GPS_RAW_INT; 3 is a 3D fix. Nothing if there has been none.
    std::optional<int> fixType() const { return fix_type_; }

private:
    double timeOf(const Message& message, double logged_s);

    std::optional<int> fix_type_;
    double offset_s_ = kNoValue;
};

}  // namespace transect::mavlink
