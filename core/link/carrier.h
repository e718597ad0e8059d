#pragma once

#include <set>

#include "core/link/link.h"

namespace transect {

/// What carries a link's bytes, such as a serial port. Several vehicles may share one.
class Carrier {
public:
    virtual ~Carrier() = default;

    virtual void poll(double now_s) = 0;
    /// Bytes are dropped while it is closed: a late command is worse than none.
    virtual void write(std::string_view bytes) = 0;
    virtual LinkStatus status() const = 0;
    /// Whether the other end stays silent until it has been spoken to.
    virtual bool sendsFirst() const { return false; }

    /// The vehicles on it that links have taken, by their numbers in the protocol.
    std::set<int> claimed;
};

}  // namespace transect
