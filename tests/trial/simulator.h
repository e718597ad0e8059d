#pragma once

#include <sys/prctl.h>

#include <QNetworkProxy>
#include <QProcess>
#include <QTcpServer>
#include <QTcpSocket>
#include <QTimer>
#include <QUdpSocket>

#include <csignal>

#include "core/io/geodata/frame.h"
#include "core/protocol/ardupilot.h"
#include "core/protocol/nmea.h"
#include "tests/support.h"

namespace transect::testing {

/// ArduPilot Rover's own simulator, with a pilot, a sounder that pings once a second, and a radio
/// that can fail. The radio is a UDP server, as BlueOS's is.
class Simulator : public QObject {
public:
    static constexpr Point kHome{7.5, 46.5};

    /// `parameters` are lines of a parameter file. Each `instance` has ports of its own, and the
    /// second lies `north_m` from the first, facing it. The first's bow points north.
    Simulator(const QString& program, const std::string& model, const std::string& parameters,
              int instance = 0, double north_m = 0)
        : instance_(instance) {
        // A parameter that has been renamed is given under both names.
        const std::string common =
            "FRAME_CLASS 2\nBATT_MONITOR 4\nCRUISE_SPEED 5\nCRUISE_THROTTLE 30\nWP_SPEED 5\n"
            "ATC_SPEED_P 0.1\nATC_STR_RAT_FF 0.75\nARMING_CHECK 0\nFS_GCS_ENABLE 1\n"
            "SERVO1_MIN 1000\nSERVO1_MAX 2000\nSERVO3_MIN 1000\nSERVO3_MAX 2000\n"
            "SERIAL2_PROTOCOL 9\nRNGFND1_TYPE 17\nRNGFND1_ORIENT 25\nRNGFND1_MAX_CM 5000\n"
            "RNGFND1_MAX 50\n"
            "SIM_WIND_SPD 0\n";
        folder_.write("boat.parm", common + parameters);
        QNetworkProxy::setApplicationProxy(QNetworkProxy::NoProxy);
        sounder_port_.listen(QHostAddress::LocalHost, portOf(5763));
        // It must not outlive a trial that is cut short.
        process_.setChildProcessModifier([] { prctl(PR_SET_PDEATHSIG, SIGKILL); });
        process_.setWorkingDirectory(folder_.path("").c_str());
        process_.setStandardOutputFile(QProcess::nullDevice());
        process_.setStandardErrorFile(QProcess::nullDevice());
        const Point home = frame.toSource(Point{0, north_m});
        const std::string words = fmt::format(
            "--model {} --speedup 10 --defaults boat.parm -I{} --serial2 tcpclient:127.0.0.1:{} "
            "--home {},{},500,{}",
            model, instance, portOf(5763), home.y, home.x, 180 * instance);
        process_.start(program, QString::fromStdString(words).split(' '));
        radio_.bind(QHostAddress::LocalHost, radioPort());
        connect(&radio_, &QIODevice::readyRead, this, &Simulator::passUp);
        connect(&telemetry_, &QIODevice::readyRead, this, &Simulator::passDown);
        connect(&pilot_, &QIODevice::readyRead, this, &Simulator::watch);
        connect(&second_, &QTimer::timeout, this, &Simulator::everySecond);
        second_.start(1000);
    }
    ~Simulator() override {
        process_.kill();
        process_.waitForFinished();
    }

    quint16 radioPort() const { return portOf(14550); }
    void setParameter(const char* name, double value) {
        static const mavlink::Layout kParamSet{static_cast<mavlink::Id>(23),
                                               "PARAM_SET",
                                               168,
                                               {{"param_value", 'f', 0, 4},
                                                {"target_system", 'B', 4, 1},
                                                {"param_id", 's', 6, 16},
                                                {"param_type", 'B', 22, 1}}};
        send(mavlink::Message(kParamSet, {}).set("param_value", value).setText("param_id", name));
    }
    void arm(bool on) {
        constexpr int kArmOrDisarm = 400;
        send(mavlink::command(kArmOrDisarm, on ? 1 : 0, 0));
    }
    void setMode(int next) {
        send(mavlink::command(mavlink::kSetMode, mavlink::kCustomMode, next));
    }

    void reboot() {
        constexpr int kReboot = 246;
        send(mavlink::command(kReboot, 1, 0));
        // What it sent before is still on the way.
        QTest::qWait(500);
        has_estimate = is_using_gps_ = false;
        texts.clear();
        track.clear();
    }
    /// From now on it takes only signed messages, but for the pilot's, who is on its first port.
    void turnSigningOn() {
        static const mavlink::Layout kSetUpSigning{static_cast<mavlink::Id>(256),
                                                   "SETUP_SIGNING",
                                                   71,
                                                   {{"initial_timestamp", 'Q', 0, 8},
                                                    {"target_system", 'B', 8, 1},
                                                    {"secret_key", 's', 10, 32}}};
        send(mavlink::Message(kSetUpSigning, {}).setText("secret_key", "a key for this trial"));
    }
    /// As if it were on the other's radio.
    void speakThrough(Simulator& other) { speaker_ = &other; }

    /// The simulated boat goes astern for some metres as it boots, so places are counted from where
    /// it has come to rest, or from where another boat has.
    void countFrom(const Simulator& boat) {
        const Point lon_lat = frame.toSource(position);
        frame = &boat == this ? Frame(Crs::wgs84(), lon_lat) : boat.frame;
        position = frame.toLocal(lon_lat);
        track.clear();
    }

    Frame frame{Crs::wgs84(), kHome};
    bool uplink = true;
    bool downlink = true;
    std::function<double(Point)> depth = [](Point p) { return 8 + p.x / 50 + p.y / 70; };
    int pings = 0;

    // As the pilot sees them.
    bool has_estimate = false;
    bool armed = false;
    int mode = -1;
    Point position;
    double speed_mps = 0;
    Path track;
    std::string texts;

private:
    quint16 portOf(int first) const { return static_cast<quint16>(first + 10 * instance_); }

    void send(mavlink::Message message) {
        message.system = 200;
        message.component = 1;
        message.set("target_system", 1);
        pilot_.write(QByteArray::fromStdString(message.frame()));
    }

    void everySecond() {
        for (const auto& [socket, port] :
             {std::pair(&pilot_, 5760), std::pair(&telemetry_, 5762)}) {
            if (socket->state() == QAbstractSocket::UnconnectedState)
                socket->connectToHost(QHostAddress::LocalHost, portOf(port));
        }
        if (sounder_port_.hasPendingConnections()) sounder_ = sounder_port_.nextPendingConnection();
        if (!pilot_.isValid() || !sounder_) return;
        for (const mavlink::Id id : {mavlink::Id::GlobalPositionInt, mavlink::Id::EkfStatusReport})
            send(mavlink::command(mavlink::kSetMessageInterval, real(static_cast<int>(id)), 1e5));
        sounder_->write(nmea::sentence(fmt::format("SDDPT,{:.2f},0.0", depth(position))).c_str());
        ++pings;
    }

    void passUp() {
        while (radio_.hasPendingDatagrams()) {
            QByteArray bytes(radio_.pendingDatagramSize(), 0);
            radio_.readDatagram(bytes.data(), bytes.size(), nullptr, &station_port_);
            if (uplink) telemetry_.write(bytes);
        }
    }

    void passDown() {
        const QByteArray bytes = telemetry_.readAll();
        if (downlink && speaker_->station_port_ != 0)
            speaker_->radio_.writeDatagram(bytes, QHostAddress::LocalHost, speaker_->station_port_);
    }

    void watch() {
        using mavlink::Id;
        for (const mavlink::Message& message : parser_.feed(pilot_.readAll().toStdString())) {
            if (message.system != 1) continue;
            if (message.id() == Id::StatusText) texts += message.text("text") + "; ";
            if (texts.find("is using GPS") != std::string::npos) is_using_gps_ = true;
            if (message.id() == Id::EkfStatusReport)
                has_estimate =
                    is_using_gps_ && (message.integer("flags") & mavlink::kEkfPosition) != 0;
            if (message.id() == Id::Heartbeat) {
                armed = (message.integer("base_mode") & mavlink::kArmed) != 0;
                mode = message.integer("custom_mode");
            }
            if (message.id() == Id::GlobalPositionInt && has_estimate) {
                position = frame.toLocal(Point{message["lon"], message["lat"]} / 1e7);
                speed_mps = std::hypot(message["vx"], message["vy"]) / 100;
                track.push_back(position);
            }
        }
    }

    int instance_;
    Simulator* speaker_ = this;
    Folder folder_;
    QProcess process_;
    mavlink::Parser parser_;
    bool is_using_gps_ = false;
    quint16 station_port_ = 0;
    QUdpSocket radio_;
    QTcpSocket telemetry_;
    QTcpSocket pilot_;
    QTcpServer sounder_port_;
    QTcpSocket* sounder_ = nullptr;
    QTimer second_;
};

}  // namespace transect::testing
