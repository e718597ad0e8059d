#include "app/library/hosting/host.h"

#include <sys/socket.h>
#include <unistd.h>

#include "app/library/hosting/guest.h"
#include "app/library/places.h"
#include "core/base/error.h"

namespace transect::api {
namespace {

/// Time for an algorithm to close its own files.
constexpr double kTimeToEndS = 1;

std::vector<std::string> commandFor(const std::filesystem::path& file) {
    if (file.extension() == ".so") return {algorithmHostProgram()};
    return {pythonProgram(), "-u", pythonHostScript(), file};
}

std::pair<Descriptor, Descriptor> socketPair() {
    std::array<int, 2> ends{-1, -1};
    socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data());
    return {Descriptor(ends[0]), Descriptor(ends[1])};
}

void draw(const std::string& what, std::span<const Point> points, const Message& question,
          const Situation& now) {
    const int robot = question.value("robot", -1);
    if (what == "drawPoints") now.drawPoints(points, robot);
    if (what == "drawLine") now.drawLine(points, robot);
    if (what == "drawArea") now.drawArea(points, robot);
    if (what == "drawCircle") now.drawCircle(points.front(), question.at("number"));
    if (what == "clearDrawing") now.clearDrawing();
}

Message numbersOf(const MapOptions& model) {
    return Message::array({model.kernel, model.length_scale_m.value(), model.signal_var.value(),
                           model.noise_var.value(), model.mean.value()});
}

Message briefOf(const Brief& brief) {
    const std::array<std::optional<double>, 3> numbers{brief.level, brief.period_s,
                                                       brief.time_limit_s};
    return {{"goal", brief.goal}, {"numbers", packed(numbers)}};
}

Message answer(const Message& question, const Situation& now) {
    const std::string what = question.at("ask");
    const std::vector<Point> points = unpacked<Point>(question.at("points"));
    const std::string text = question.value("text", "");
    if (what == "estimate") return packed(now.estimate(points));
    if (what == "model") return numbersOf(now.model());
    if (what == "covariance") return packed(now.covariance(points));
    if (what == "varianceAfter")
        return packed(now.varianceAfter(unpacked<Point>(question.at("sites")), points));
    if (what == "draws") return packed(now.draws(points, question.at("count")));
    if (what == "weights") return packed(now.weights(points));
    if (what == "goals") return packed(now.goals(question.at("robot")));
    if (what == "brief") return briefOf(now.brief());
    if (what == "places") return packed(now.places(question.at("robot"), question.at("count")));
    if (what == "isNavigable") return now.isNavigable(points.at(0));
    if (what == "travelDistanceM") return now.travelDistanceM(points.at(0), points.at(1));
    if (what == "parameter") return now.parameter(text);
    if (what == "choice") return now.choice(text);
    if (what == "seed") return now.seed();
    if (what == "readout") now.readout(text, question.at("number"));
    if (what == "warn") now.warn(text);
    draw(what, points, question, now);
    return nullptr;
}

Message replyTo(const Message& question, const Situation& now) {
    try {
        return {{"result", answer(question, now)}};
    } catch (const Error& error) {
        // It is thrown again over there, where it gets the algorithm's own traceback.
        return {{"failure", error.what()}};
    }
}

class HostedAlgorithm final : public Algorithm {
public:
    HostedAlgorithm(const LoadedFile& file, std::string name)
        : name_(std::move(name)), host_(std::in_place, file) {}

    std::vector<Order> step(const Situation& situation) override {
        if (!host_) fail("{} has been stopped", name_);
        situation_ = &situation;
        const std::span<const Sample> samples = situation.samples();
        const std::size_t kept = keepUpWith(samples);
        const Message result = call({{"call", "step"},
                                     {"algorithm", name_},
                                     {"time_s", situation.timeS()},
                                     {"robots", packed(situation.robots())},
                                     {"abilities", packed(situation.abilities())},
                                     {"own_robot", packed(std::array{situation.ownRobot()})},
                                     {"kept", kept},
                                     {"samples", packed(samples.subspan(kept))}});
        is_done_ = result.at("is_done");
        std::vector<Order> orders;
        for (const Message& order : result.at("orders"))
            orders.push_back({order.at("robot"), unpacked<Point>(order.at("goals"))});
        return orders;
    }

    bool isDone() const override { return is_done_; }

    std::vector<Estimate> predict(std::span<const Point> points) override {
        if (!host_ || !situation_) return {};
        return unpacked<Estimate>(call({{"call", "predict"}, {"points", packed(points)}}));
    }

private:
    /// How many of the samples the other process has already. A correction can move earlier ones.
    std::size_t keepUpWith(std::span<const Sample> samples) {
        std::size_t kept = 0;
        while (kept < std::min(sent_.size(), samples.size()) &&
               sent_[kept].x == samples[kept].position.x &&
               sent_[kept].y == samples[kept].position.y)
            ++kept;
        sent_.resize(kept);
        for (const Sample& sample : samples.subspan(kept)) sent_.push_back(sample.position);
        return kept;
    }

    Message call(const Message& request) {
        try {
            return within(name_, [&] {
                return host_->call(request, situation_, [this] { situation_->checkCancelled(); });
            });
        } catch (...) {
            host_.reset();
            throw;
        }
    }

    std::string name_;
    std::optional<Host> host_;
    /// It is one object for the whole mission, and outlives this.
    const Situation* situation_ = nullptr;
    std::vector<Point> sent_;
    bool is_done_ = false;
};

}  // namespace

Host::Host(const LoadedFile& file) : Host(file, socketPair()) {}

// What the algorithm prints goes to standard error, since standard output may be JSON.
Host::Host(const LoadedFile& file, std::pair<Descriptor, Descriptor> sockets)
    : process_(commandFor(file.path), {{STDOUT_FILENO, STDERR_FILENO},
                                       {kChannelNumber, sockets.second.number()},
                                       {kCodeNumber, Descriptor::inMemory(file.code).number()}}),
      channel_(std::move(sockets.first)) {}

Host::~Host() {
    channel_.close();
    if (!is_busy_) process_.waitFor(kTimeToEndS);
}

Message Host::call(const Message& request, const Situation* situation,
                   const std::function<void()>& meanwhile) {
    is_busy_ = true;
    channel_.send(request, meanwhile);
    while (const std::optional<Message> message = channel_.receive(meanwhile)) {
        if (situation && message->contains("ask")) {
            // A loop that keeps asking never lets the channel wait.
            meanwhile();
            channel_.send(replyTo(*message, *situation), meanwhile);
            continue;
        }
        is_busy_ = false;
        if (message->contains("failure")) throw Error(message->at("failure").get<std::string>());
        return message->at("result");
    }
    process_.waitFor(kTimeToEndS);
    fail("its process {}; what it printed is on standard error",
         process_.badEnding().empty() ? "ended" : process_.badEnding());
}

std::unique_ptr<Algorithm> hostedAlgorithm(const LoadedFile& file, std::string name) {
    return std::make_unique<HostedAlgorithm>(file, std::move(name));
}

}  // namespace transect::api
