#pragma once

#include "core/protocol/telemetry.h"

namespace transect {

/// For a Telemetry that also wants the echoes from under a sounder's least range. They are too
/// rough to map, and so are reported as bad readings, but they show that the bed is very near.
class CloseEchoListener {
public:
    virtual ~CloseEchoListener() = default;

    /// `depth` has the value that the sounder gave.
    virtual void closeEcho(const Reading& depth) = 0;
};

inline void reportCloseEcho(const Reading& depth, Telemetry& out) {
    if (auto* listener = dynamic_cast<CloseEchoListener*>(&out)) listener->closeEcho(depth);
}

}  // namespace transect
