#include "app/library/hosting/guest.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <csignal>
#include <mutex>
#include <thread>

#include "app/library/hosting/channel.h"
#include "app/library/hosting/description.h"
#include "core/base/error.h"

namespace transect::api {
namespace {

/// Passes each question on to the program that runs the mission.
class RemoteSituation final : public Situation {
public:
    explicit RemoteSituation(const Channel& channel) : channel_(channel) {}

    void update(const Message& step) {
        time_s_ = step.at("time_s");
        robots_ = unpacked<Robot>(step.at("robots"));
        abilities_ = unpacked<Abilities>(step.at("abilities"));
        own_robot_ = unpacked<std::optional<int>>(step.at("own_robot")).at(0);
        samples_.resize(step.at("kept"));
        std::ranges::copy(unpacked<Sample>(step.at("samples")), std::back_inserter(samples_));
    }

    double timeS() const override { return time_s_; }
    std::span<const Robot> robots() const override { return robots_; }
    std::span<const Sample> samples() const override { return samples_; }
    std::vector<Estimate> estimate(std::span<const Point> points) const override {
        return unpacked<Estimate>(ask("estimate", points));
    }
    MapOptions model() const override {
        const Message numbers = ask("model");
        return {numbers.at(0).get<std::string>(), numbers.at(1).get<double>(),
                numbers.at(2).get<double>(), numbers.at(3).get<double>(),
                numbers.at(4).get<double>()};
    }
    std::vector<double> covariance(std::span<const Point> points) const override {
        return unpacked<double>(ask("covariance", points));
    }
    std::vector<double> varianceAfter(std::span<const Point> sites,
                                      std::span<const Point> points) const override {
        return unpacked<double>(ask("varianceAfter", points, {{"sites", packed(sites)}}));
    }
    std::vector<double> draws(std::span<const Point> points, std::size_t count) const override {
        return unpacked<double>(ask("draws", points, {{"count", count}}));
    }
    std::vector<double> weights(std::span<const Point> points) const override {
        return unpacked<double>(ask("weights", points));
    }
    Brief brief() const override {
        const Message brief = ask("brief");
        const auto numbers = unpacked<std::optional<double>>(brief.at("numbers"));
        return {brief.at("goal"), numbers.at(0), numbers.at(1), numbers.at(2).value_or(0)};
    }
    std::span<const Abilities> abilities() const override { return abilities_; }
    std::vector<Point> goals(int robot) const override {
        return unpacked<Point>(ask("goals", {}, {{"robot", robot}}));
    }
    std::optional<int> ownRobot() const override { return own_robot_; }
    std::vector<Point> places(int robot, int count) const override {
        return unpacked<Point>(ask("places", {}, {{"robot", robot}, {"count", count}}));
    }
    bool isNavigable(Point point) const override { return ask("isNavigable", {&point, 1}); }
    double travelDistanceM(Point from, Point to) const override {
        return ask("travelDistanceM", std::array{from, to});
    }
    double parameter(const std::string& name) const override {
        return ask("parameter", {}, {{"text", name}});
    }
    std::uint64_t seed() const override { return ask("seed"); }
    std::string choice(const std::string& name) const override {
        return ask("choice", {}, {{"text", name}});
    }
    void drawPoints(std::span<const Point> points, int robot) const override {
        ask("drawPoints", points, {{"robot", robot}});
    }
    void drawLine(std::span<const Point> points, int robot) const override {
        ask("drawLine", points, {{"robot", robot}});
    }
    void drawArea(std::span<const Point> corners, int robot) const override {
        ask("drawArea", corners, {{"robot", robot}});
    }
    void drawCircle(Point centre, double radius_m) const override {
        ask("drawCircle", {&centre, 1}, {{"number", radius_m}});
    }
    void clearDrawing() const override { ask("clearDrawing"); }
    void readout(const std::string& name, double value) const override {
        ask("readout", {}, {{"text", name}, {"number", value}});
    }
    void warn(const std::string& text) const override { ask("warn", {}, {{"text", text}}); }

private:
    Message ask(const char* question, std::span<const Point> points = {},
                Message message = {}) const {
        // An algorithm may ask from several threads of its own.
        const std::lock_guard lock(mutex_);
        message["ask"] = question;
        message["points"] = packed(points);
        channel_.send(message);
        const std::optional<Message> reply = channel_.receive();
        if (!reply) fail("the mission has ended");
        if (reply->contains("failure")) throw Error(reply->at("failure").get<std::string>());
        return reply->at("result");
    }

    const Channel& channel_;
    mutable std::mutex mutex_;
    double time_s_ = 0;
    std::vector<Robot> robots_;
    std::vector<Abilities> abilities_;
    std::optional<int> own_robot_;
    std::vector<Sample> samples_;
};

class Guest {
public:
    explicit Guest(const Channel& channel) : situation_(channel) {}

    Message answer(const Message& call) {
        const std::string name = call.at("call");
        if (name == "describe") return ownRegistrations();
        if (name == "predict")
            return packed(algorithm_->predict(unpacked<Point>(call.at("points"))));
        if (!algorithm_) create(call.at("algorithm"));
        situation_.update(call);
        Message orders = Message::array();
        for (const Order& order : algorithm_->step(situation_))
            orders.push_back({{"robot", order.robot}, {"goals", packed(order.goals)}});
        return {{"orders", orders}, {"is_done", algorithm_->isDone()}};
    }

private:
    void create(const std::string& name) {
        for (const Registration& registration : ownRegistrations()) {
            if (registration.info.name == name) algorithm_ = registration.info.create();
        }
        if (!algorithm_) fail("the file gave no algorithm {} this time", name);
    }

    RemoteSituation situation_;
    std::unique_ptr<Algorithm> algorithm_;
};

/// If the other program is killed, an endless loop here must not live on.
void endWhenAbandoned() {
    std::thread([socket = fcntl(kChannelNumber, F_DUPFD_CLOEXEC, 0)] {
        pollfd waiting{socket, POLLRDHUP, 0};
        while (poll(&waiting, 1, -1) <= 0) continue;
        // Time for an orderly end, if there is going to be one.
        std::this_thread::sleep_for(std::chrono::seconds(2));
        kill(-getpid(), SIGKILL);
    }).detach();
}

}  // namespace

void serveAlgorithms(const std::function<void()>& load,
                     const std::function<std::string(const std::exception&)>& explain) {
    // A process that the algorithm starts must not keep the socket open after a crash here.
    fcntl(kChannelNumber, F_SETFD, FD_CLOEXEC);
    const Channel channel((Descriptor(kChannelNumber)));
    endWhenAbandoned();
    Guest guest(channel);
    bool is_loaded = false;
    while (const std::optional<Message> call = channel.receive()) {
        try {
            if (!std::exchange(is_loaded, true)) load();
            channel.send({{"result", guest.answer(*call)}});
        } catch (const std::exception& error) {
            channel.send({{"failure", explain(error)}});
        }
    }
}

}  // namespace transect::api
