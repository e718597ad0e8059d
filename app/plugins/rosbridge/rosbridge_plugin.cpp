#include <nlohmann/json.hpp>

#include <QNetworkProxy>
#include <QWebSocket>

#include "app/link/link_plugin.h"
#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/link/leg_pieces.h"
#include "core/link/vehicle_link.h"
#include "core/protocol/rosbridge.h"

namespace transect {
namespace {

/// The topic of "/topic" or "/topic.field.path".
std::string topicOf(const std::string& channel) {
    const std::string topic = channel.substr(0, channel.find_first_of(".:"));
    return topic.empty() || topic.starts_with('/') ? topic : "/" + topic;
}

class RosLink final : public QObject, public VehicleLink, private Telemetry {
public:
    RosLink(const LinkAddress& address, LinkListener& listener)
        : listener_(listener),
          fix_topic_(topicOf(address.option("fix", "/fix"))),
          battery_topic_(topicOf(address.option("battery"))),
          goal_topic_(address.listen_only ? "" : topicOf(address.option("goal"))),
          frame_(address.option("frame", "map")),
          has_origin_(address.options.contains("origin")) {
        address.allowOptions({"fix", "goal", "goal_type", "frame", "battery", "max_leg_m"});
        if (address.transport != "ws" && address.transport != "wss")
            fail("{}: the transport must be ws or wss", address.text);
        const std::string goal_type = address.option("goal_type", "pose");
        if (goal_type != "geo" && goal_type != "pose")
            fail("{}: goal_type must be pose or geo", address.text);
        geo_goals_ = hasGeoGoals(address);
        for (const std::string& topic :
             {fix_topic_, battery_topic_,
              address.options.contains("sonde") ? "" : topicOf(address.option("value", "depth"))}) {
            if (!topic.empty()) heard_s_[topic] = -kInfinity;
        }
        url_.setScheme(QString::fromStdString(address.transport));
        url_.setHost(QString::fromStdString(address.place));
        url_.setPort(address.port);
        socket_.setProxy(QNetworkProxy::NoProxy);
        socket_.setMaxAllowedIncomingMessageSize(limits::kRecordBytes);
        connect(&socket_, &QWebSocket::connected, this, &RosLink::greet);
        connect(&socket_, &QWebSocket::textMessageReceived, this,
                [this](const QString& text) { take(text.toStdString()); });
        connect(
            &socket_, qOverload<QAbstractSocket::SocketError>(&QWebSocket::error), this,
            [this] { problem_ = (url_.toString() + ": " + socket_.errorString()).toStdString(); });
    }
    ~RosLink() override { socket_.disconnect(this); }

    void poll(double now_s) override {
        now_s_ = now_s;
        // A connection that has gone dead does not say so.
        const double patience_s = socket_.state() == QAbstractSocket::UnconnectedState ? 1 : 10;
        if (now_s - alive_s_ > patience_s) {
            alive_s_ = now_s;
            socket_.abort();
            socket_.open(url_);
        }
        if (!isOpen()) return;
        // The server reports no errors, and misses some publishers that start late.
        for (auto& [topic, heard_s] : heard_s_) {
            if (now_s - heard_s < 4) continue;
            if (std::isfinite(heard_s)) send({{"op", "unsubscribe"}, {"topic", topic}});
            send({{"op", "subscribe"}, {"topic", topic}});
            heard_s = now_s;
            latches_.noteSubscription(topic, now_s);
        }
        if (goal_ && now_s >= goal_due_s_) publishGoal();
    }

    LinkStatus status() const override {
        LinkStatus result{.open = isOpen(),
                          .problem = isOpen() ? "" : problem_,
                          .drives = drives(),
                          .hold_pending = goal_ && !driving_,
                          .mode = !drives()  ? "Receive only"
                                  : driving_ ? "Sending goals"
                                             : "No goal",
                          .fix = fix_,
                          .battery_percent = battery_percent_,
                          .topics = topics_};
        if (!goal_topic_.empty() && !drives())
            result.cautions.emplace_back(
                geo_goals_
                    ? "it is not commanded, since goals in degrees need a NavSatFix or "
                      "origin=LON,LAT"
                    : "it is not commanded until the link states the map frame's origin=LON,LAT");
        return result;
    }

    VehicleState state() const override { return {.voltage = voltage_}; }

    void goTo(const Target& target) override { setGoal(target, true); }
    void hold(const Target& here, bool insist) override {
        if (insist || was_driven_) setGoal(here, false);
    }

private:
    bool isOpen() const { return socket_.state() == QAbstractSocket::ConnectedState; }
    bool drives() const {
        return !goal_topic_.empty() && (has_origin_ || geo_goals_ == geographic_);
    }

    void send(const Json& message) {
        const std::string text = toCompactText(message);
        socket_.sendTextMessage(QString::fromStdString(text));
        socket_.flush();
        listener_.sent(text);
    }

    void greet() {
        for (auto& topic : heard_s_) topic.second = -kInfinity;
        // A goal from before the break may no longer be safe.
        goal_.reset();
        send({{"op", "call_service"},
              {"id", "topics"},
              {"service", "/rosapi/topics"},
              {"args", Json::object()}});
        if (!goal_topic_.empty())
            send({{"op", "advertise"},
                  {"topic", goal_topic_},
                  {"type",
                   geo_goals_ ? "geographic_msgs/GeoPoseStamped" : "geometry_msgs/PoseStamped"}});
    }

    void setGoal(const Target& target, bool driving) {
        driving_ = driving;
        was_driven_ = was_driven_ || driving;
        goal_.reset();
        if (!drives() || !isOpen() || !isFinite(geo_goals_ ? target.lon_lat : target.metres))
            return;
        goal_ = target;
        repeats_left_ = 1;
        publishGoal();
    }

    void publishGoal() {
        const Json position = geo_goals_
                                  ? Json{{"latitude", goal_->lon_lat.y},
                                         {"longitude", goal_->lon_lat.x},
                                         {"altitude", 0}}
                                  : Json{{"x", goal_->metres.x}, {"y", goal_->metres.y}, {"z", 0}};
        const Json orientation{{"x", 0},
                               {"y", 0},
                               {"z", std::sin(goal_->heading / 2)},
                               {"w", std::cos(goal_->heading / 2)}};
        // With a frame alone in the header, the server adds the stamp in its own version's form.
        send({{"op", "publish"},
              {"topic", goal_topic_},
              {"msg",
               {{"header", {{"frame_id", frame_}}},
                {"pose", {{"position", position}, {"orientation", orientation}}}}}});
        // Nothing confirms a goal, and a subscriber may have been late for the first.
        goal_due_s_ = now_s_ + 0.7;
        if (repeats_left_-- == 0) goal_.reset();
    }

    void take(const std::string& frame) {
        alive_s_ = now_s_;
        try {
            Json message = reader_.read(frame);
            const std::string topic = topicOf(ros::textAt(message, "topic"));
            if (ros::textAt(message, "op") == "service_response") takeTopics(message["values"]);
            if (ros::textAt(message, "op") != "publish" || !heard_s_.contains(topic)) return;
            listener_.heard(frame);
            if (latches_.isDeliveredAgain(topic, message["msg"], now_s_)) return;
            heard_s_[topic] = now_s_;
            const double voltage = ros::numberAt(message["msg"], "voltage");
            if (topic == battery_topic_ && voltage > 0) voltage_ = voltage;
            if (const double share = ros::numberAt(message["msg"], "percentage");
                topic == battery_topic_ && share >= 0)
                battery_percent_ = 100 * share;
            reader_.decode(topic, message["msg"], *this);
        } catch (const std::exception&) {
            reject("damaged message");
        }
    }

    void takeTopics(const Json& values) {
        if (!values.contains("topics")) return;
        const auto names = values.at("topics").get<std::vector<std::string>>();
        const auto types = values.at("types").get<std::vector<std::string>>();
        topics_.clear();
        for (std::size_t i = 0; i < names.size(); ++i) topics_.emplace_back(names[i], types.at(i));
    }

    void fix(const Fix& fix) override {
        if (fix.origin.name != fix_topic_) return;
        geographic_ = fix.geographic;
        fix_ = !fix.valid ? "None" : fix.geographic ? "Satellite" : "Local";
        listener_.fix(fix);
    }
    void reading(const Reading& reading) override { listener_.reading(reading); }
    void reject(std::string_view reason) override { listener_.reject(reason); }

    LinkListener& listener_;
    std::string fix_topic_;
    std::string battery_topic_;
    std::string goal_topic_;
    std::string frame_;
    bool has_origin_;
    bool geo_goals_ = false;
    bool geographic_ = true;
    QUrl url_;
    ros::BridgeReader reader_;
    ros::LatchFilter latches_;
    /// By topic; or when it was last subscribed to.
    std::map<std::string, double> heard_s_;
    std::vector<std::pair<std::string, std::string>> topics_;
    std::string problem_;
    std::string fix_;
    std::optional<double> battery_percent_;
    std::optional<double> voltage_;
    double now_s_ = 0;
    double alive_s_ = -kInfinity;
    std::optional<Target> goal_;
    double goal_due_s_ = 0;
    int repeats_left_ = 0;
    bool driving_ = false;
    bool was_driven_ = false;
    QWebSocket socket_;
};

}  // namespace

class RosbridgePlugin final : public QObject, public LinkPlugin {
    Q_OBJECT
    Q_PLUGIN_METADATA(IID TRANSECT_LINK_PLUGIN_IID)
    Q_INTERFACES(transect::LinkPlugin)

public:
    std::vector<std::string> protocols() const override { return {"ros"}; }
    std::vector<std::string> suggestions() const override {
        return {"ros:ws://127.0.0.1:9090?fix=/fix&value=/depth&goal=/goal_pose"};
    }
    std::unique_ptr<Link> open(const LinkAddress& address, LinkListener& listener) override {
        return std::make_unique<RosLink>(address, listener);
    }
};

}  // namespace transect

#include "rosbridge_plugin.moc"
