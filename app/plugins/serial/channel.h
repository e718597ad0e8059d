#pragma once

#include <QIODevice>

#include <functional>
#include <memory>
#include <set>

#include "core/link/link.h"

namespace transect {

/// Bytes over a serial port, UDP or TCP. It reopens by itself.
class Channel : public QObject {
    Q_OBJECT

public:
    /// Links to the same place share one channel, as several vehicles share one radio.
    static std::shared_ptr<Channel> to(const LinkAddress& address);

    void poll(double now_s);
    /// Bytes are dropped while it is closed: a late command is worse than none.
    virtual void write(std::string_view bytes) = 0;
    virtual bool isOpen() const = 0;
    LinkStatus status() const { return {.open = isOpen(), .problem = isOpen() ? "" : problem_}; }

    /// The vehicles on it that links have taken, by their numbers in the protocol.
    std::set<int> claimed;

signals:
    void received(const QByteArray& bytes);
    /// The next bytes may begin in the middle of a message.
    void interrupted();

protected:
    virtual void open() = 0;
    void failWith(const QString& cause);

private:
    std::string name_;
    std::string problem_;
    double tried_s_ = -kInfinity;
};

}  // namespace transect
