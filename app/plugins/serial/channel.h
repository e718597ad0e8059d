#pragma once

#include <QIODevice>

#include <functional>
#include <memory>

#include "core/link/carrier.h"

namespace transect {

/// Bytes over a serial port, UDP or TCP. It reopens by itself.
class Channel : public QObject, public Carrier {
    Q_OBJECT

public:
    /// Links to the same place share one channel, as several vehicles share one radio.
    static std::shared_ptr<Channel> to(const LinkAddress& address);

    void poll(double now_s) override;
    LinkStatus status() const override {
        return {.open = isOpen(), .problem = isOpen() ? "" : problem_};
    }
    virtual bool isOpen() const = 0;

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
