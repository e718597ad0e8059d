#include "app/link/practice/wire.h"

#include <fcntl.h>
#include <termios.h>
#include <unistd.h>

#include <QFile>
#include <QNetworkProxy>
#include <QTemporaryDir>
#include <QWebSocket>
#include <QWebSocketServer>

#include "core/base/error.h"

namespace transect::practice {
namespace {

class PseudoTerminal final : public Wire {
public:
    ~PseudoTerminal() override { close(master_); }

    std::string address() const override { return "serial://" + path().toStdString(); }

    void setPlugged(bool plugged) override {
        if (plugged == (master_ >= 0)) return;
        QFile::remove(path());
        close(std::exchange(master_, -1));
        if (!plugged) return;
        master_ = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
        termios settings{};
        std::array<char, 128> name{};
        if (master_ < 0 || unlockpt(master_) != 0 || tcgetattr(master_, &settings) != 0 ||
            ptsname_r(master_, name.data(), name.size()) != 0 || !QFile::link(name.data(), path()))
            fail("no pseudo-terminal could be made");
        cfmakeraw(&settings);
        tcsetattr(master_, TCSANOW, &settings);
    }

    void write(std::string_view bytes) override {
        // In two pieces, as a real port delivers them. What does not fit is lost, as on a radio.
        for (const std::string_view piece :
             {bytes.substr(0, bytes.size() / 3), bytes.substr(bytes.size() / 3)}) {
            if (::write(master_, piece.data(), piece.size()) < 0) return;
        }
    }

    std::vector<std::string> read() override {
        std::array<char, 4096> buffer{};
        const ssize_t count = ::read(master_, buffer.data(), buffer.size());
        if (count <= 0) return {};
        return {std::string(buffer.data(), count)};
    }

private:
    QString path() const { return folder_.filePath("boat"); }

    QTemporaryDir folder_;
    int master_ = -1;
};

class LoopbackWebSocket final : public QObject, public Wire {
public:
    LoopbackWebSocket() {
        server_.setProxy(QNetworkProxy::NoProxy);
        connect(&server_, &QWebSocketServer::newConnection, this, [this] {
            client_.reset(server_.nextPendingConnection());
            connect(client_.get(), &QWebSocket::textMessageReceived, this,
                    [this](const QString& text) { inbox_.push_back(text.toStdString()); });
        });
    }

    std::string address() const override { return fmt::format("ws://127.0.0.1:{}", port_); }

    void setPlugged(bool plugged) override {
        if (plugged == server_.isListening()) return;
        client_.reset();
        server_.close();
        if (plugged && !server_.listen(QHostAddress::LocalHost, port_))
            fail("the practice boat cannot listen: {}", server_.errorString().toStdString());
        if (plugged) port_ = server_.serverPort();
    }

    void write(std::string_view bytes) override {
        if (client_) client_->sendTextMessage(QString::fromUtf8(bytes.data(), std::ssize(bytes)));
    }
    std::vector<std::string> read() override { return std::exchange(inbox_, {}); }

private:
    QWebSocketServer server_{"Practice boat", QWebSocketServer::NonSecureMode};
    quint16 port_ = 0;
    std::vector<std::string> inbox_;
    std::unique_ptr<QWebSocket> client_;
};

}  // namespace

std::unique_ptr<Wire> pseudoTerminal() {
    return std::make_unique<PseudoTerminal>();
}

std::unique_ptr<Wire> loopbackWebSocket() {
    return std::make_unique<LoopbackWebSocket>();
}

}  // namespace transect::practice
