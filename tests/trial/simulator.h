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
    static constexpr quint16 kRadioPort = 14550;

    /// `parameters` are lines of a parameter file. The bow points north.
    Simulator(const QString& program, const std::string& model, const std::string& parameters) {
        const std::string common =
            "FRAME_CLASS 2\nBATT_MONITOR 4\nCRUISE_SPEED 5\nCRUISE_THROTTLE 30\nWP_SPEED 5\n"
            "ATC_SPEED_P 0.1\nATC_STR_RAT_FF 0.75\nARMING_CHECK 0\nFS_GCS_ENABLE 1\n"
            "SERVO1_MIN 1000\nSERVO1_MAX 2000\nSERVO3_MIN 1000\nSERVO3_MAX 2000\n"
            "SERIAL2_PROTOCOL 9\nRNGFND1_TYPE 17\nRNGFND1_ORIENT 25\nRNGFND1_MAX_CM 5000\n"
            "SIM_WIND_SPD 0\n";
        folder_.write("boat.parm", common + parameters);
        QNetworkProxy::setApplicationProxy(QNetworkProxy::NoProxy);
        sounder_port_.listen(QHostAddress::LocalHost, 5763);
        // It must not outlive a trial that is cut short.
        process_.setChildProcessModifier([] { prctl(PR_SET_PDEATHSIG, SIGKILL); });
        process_.setWorkingDirectory(folder_.path("").c_str());
        process_.setStandardOutputFile(QProcess::nullDevice());
        process_.setStandardErrorFile(QProcess::nullDevice());
        process_.start(program, {"--model", model.c_str(), "--speedup", "10", "--defaults",
                                 "boat.parm", "--serial2", "tcpclient:127.0.0.1:5763", "--home",
                                 fmt::format("{},{},500,0", kHome.y, kHome.x).c_str()});
        radio_.bind(QHostAddress::LocalHost, kRadioPort);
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

    const Frame frame{Crs::wgs84(), kHome};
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
    void send(mavlink::Message message) {
        message.system = 200;
        message.component = 1;
        message.set("target_system", 1);
        pilot_.write(QByteArray::fromStdString(message.frame()));
    }

    void everySecond() {
        for (const auto& [socket, port] :
             {std::pair(&telemetry_, 5760), std::pair(&pilot_, 5762)}) {
            if (socket->state() == QAbstractSocket::UnconnectedState)
                socket->connectToHost(QHostAddress::LocalHost, static_cast<quint16>(port));
        }
        if (!sounder_) sounder_ = sounder_port_.nextPendingConnection();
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
        if (downlink && station_port_ != 0)
            radio_.writeDatagram(bytes, QHostAddress::LocalHost, station_port_);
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
