#include "app/plugins/serial/channel.h"

#include <QNetworkDatagram>
#include <QNetworkProxy>
#include <QSerialPort>
#include <QTcpSocket>
#include <QUdpSocket>

#include "core/base/error.h"

namespace transect {
namespace {

class SerialChannel final : public Channel {
public:
    explicit SerialChannel(const LinkAddress& address)
        : port_(QString::fromStdString(address.place)) {
        port_.setBaudRate(floorToInt(
            address.number("baud", 50, 4e6, address.protocol == "mavlink" ? 57600 : 4800)));
        connect(&port_, &QIODevice::readyRead, this, [this] { emit received(port_.readAll()); });
        connect(&port_, &QSerialPort::errorOccurred, this,
                [this](QSerialPort::SerialPortError error) {
                    if (error == QSerialPort::NoError || broken_) return;
                    broken_ = true;
                    failWith(port_.errorString());
                    QMetaObject::invokeMethod(
                        this,
                        [this] {
                            if (broken_ && port_.isOpen()) port_.close();
                        },
                        Qt::QueuedConnection);
                });
    }
    void write(std::string_view bytes) override {
        // A port that nobody drains would hold commands back for later.
        if (!isOpen() || port_.bytesToWrite() > 4096) return;
        port_.write(bytes.data(), std::ssize(bytes));
        port_.flush();
    }
    bool isOpen() const override { return port_.isOpen() && !broken_; }

private:
    void open() override {
        if (port_.isOpen()) port_.close();
        broken_ = false;
        port_.open(QIODevice::ReadWrite);
    }

    bool broken_ = false;
    QSerialPort port_;
};

/// Listens on the given address alone, and answers whoever sends.
class UdpChannel final : public Channel {
public:
    explicit UdpChannel(const LinkAddress& address)
        : host_(address.place == "localhost" ? "127.0.0.1" : QString::fromStdString(address.place)),
          port_(static_cast<quint16>(address.port)) {
        if (host_.isNull())
            fail(
                "{}: a udp link listens, so it needs one of this computer's own IP addresses; to "
                "send first, use udpout",
                address.text);
        socket_.setProxy(QNetworkProxy::NoProxy);
        connect(&socket_, &QIODevice::readyRead, this, [this] {
            while (socket_.hasPendingDatagrams()) {
                const QNetworkDatagram datagram = socket_.receiveDatagram();
                if (!datagram.isValid()) return;
                const std::pair sender(datagram.senderAddress(), datagram.senderPort());
                peers_.removeAll(sender);
                peers_.prepend(sender);
                peers_.resize(std::min<qsizetype>(peers_.size(), 32));
                emit received(datagram.data());
            }
        });
    }
    void write(std::string_view bytes) override {
        for (const auto& peer : peers_)
            socket_.writeDatagram(bytes.data(), std::ssize(bytes), peer.first,
                                  static_cast<quint16>(peer.second));
    }
    bool isOpen() const override { return socket_.state() == QAbstractSocket::BoundState; }

private:
    void open() override {
        if (!socket_.bind(host_, port_, QAbstractSocket::DontShareAddress))
            return failWith(socket_.errorString());
        socket_.setSocketOption(QAbstractSocket::ReceiveBufferSizeSocketOption, 8 << 20);
    }

    QHostAddress host_;
    quint16 port_;
    QList<std::pair<QHostAddress, int>> peers_;
    QUdpSocket socket_;
};

/// Sends to a server, such as BlueOS's, which answers from the same address. It hears no one else.
class UdpClientChannel final : public Channel {
public:
    explicit UdpClientChannel(const LinkAddress& address)
        : host_(QString::fromStdString(address.place)), port_(static_cast<quint16>(address.port)) {
        socket_.setProxy(QNetworkProxy::NoProxy);
        connect(&socket_, &QIODevice::readyRead, this, [this] {
            // Reading also clears the error that a server's absence leaves on the socket. Without a
            // size, Qt would not try to read then, and would never tell of a datagram again.
            constexpr qint64 kLargestDatagram = 65'535;
            do {
                const QNetworkDatagram datagram = socket_.receiveDatagram(kLargestDatagram);
                if (!datagram.isValid()) return;
                emit received(datagram.data());
            } while (socket_.hasPendingDatagrams());
        });
        connect(&socket_, &QAbstractSocket::errorOccurred, this, [this] {
            if (!isOpen()) failWith(socket_.errorString());
        });
    }
    ~UdpClientChannel() override { socket_.disconnect(this); }
    void write(std::string_view bytes) override {
        if (isOpen()) socket_.write(bytes.data(), std::ssize(bytes));
    }
    bool isOpen() const override { return socket_.state() == QAbstractSocket::ConnectedState; }
    bool sendsFirst() const override { return true; }

private:
    void open() override {
        if (socket_.state() == QAbstractSocket::HostLookupState) return;
        socket_.abort();
        socket_.connectToHost(host_, port_);
    }

    QString host_;
    quint16 port_;
    QUdpSocket socket_;
};

class TcpChannel final : public Channel {
public:
    explicit TcpChannel(const LinkAddress& address)
        : host_(QString::fromStdString(address.place)), port_(static_cast<quint16>(address.port)) {
        socket_.setProxy(QNetworkProxy::NoProxy);
        connect(&socket_, &QIODevice::readyRead, this,
                [this] { emit received(socket_.readAll()); });
        connect(&socket_, &QAbstractSocket::errorOccurred, this,
                [this] { failWith(socket_.errorString()); });
    }
    ~TcpChannel() override { socket_.disconnect(this); }
    void write(std::string_view bytes) override {
        if (!isOpen()) return;
        socket_.write(bytes.data(), std::ssize(bytes));
        socket_.flush();
    }
    bool isOpen() const override { return socket_.state() == QAbstractSocket::ConnectedState; }

private:
    void open() override {
        if (socket_.state() != QAbstractSocket::UnconnectedState && ++waits_ % 5 != 0) return;
        socket_.abort();
        socket_.connectToHost(host_, port_);
    }

    QString host_;
    quint16 port_;
    int waits_ = 0;
    QTcpSocket socket_;
};

}  // namespace

std::shared_ptr<Channel> Channel::to(const LinkAddress& address) {
    thread_local std::map<std::string, std::weak_ptr<Channel>> channels;
    const std::string name = address.port == 0 ? address.place
                                               : fmt::format("{}://{}:{}", address.transport,
                                                             address.place, address.port);
    std::shared_ptr<Channel> channel = channels[name].lock();
    if (channel) return channel;
    if (address.transport == "serial") channel = std::make_shared<SerialChannel>(address);
    if (address.transport == "udp") channel = std::make_shared<UdpChannel>(address);
    if (address.transport == "udpout") channel = std::make_shared<UdpClientChannel>(address);
    if (address.transport == "tcp") channel = std::make_shared<TcpChannel>(address);
    if (!channel) fail("{}: the transport must be serial, udp, udpout or tcp", address.text);
    channel->name_ = name;
    channels[name] = channel;
    return channel;
}

void Channel::poll(double now_s) {
    if (isOpen() || now_s - tried_s_ < 1) return;
    tried_s_ = now_s;
    open();
}

void Channel::failWith(const QString& cause) {
    problem_ = name_ + ": " + cause.toStdString();
    emit interrupted();
}

}  // namespace transect
