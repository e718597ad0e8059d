#include "app/link/station.h"

#include "core/base/limits.h"
#include "core/base/text.h"

namespace transect {
namespace {

LinkAddress sondeAddress(const LinkAddress& vehicle) {
    const std::string place = vehicle.option("sonde");
    return LinkAddress::parse(place.find("://") != std::string::npos
                                  ? "sonde:" + place
                                  : fmt::format("sonde:serial://{}?baud={}", place,
                                                vehicle.option("sonde_baud", "9600")));
}

std::vector<std::string> complaintsOf(const HelmView& view) {
    std::vector<std::string> list = view.link.cautions;
    const bool is_told_by_alarm = view.textOf(Alarm::LinkLost) == view.link.problem;
    if (!view.link.problem.empty() && !is_told_by_alarm) list.push_back(view.link.problem);
    for (const Alarm alarm : view.alarms)
        list.push_back(fmt::format("ALARM, {}", view.textOf(alarm)));
    if (view.stopped_by)
        list.push_back(
            fmt::format("no longer driven ({}), and waits to be started again", view.whyStopped()));
    if (view.waits_for) list.push_back(fmt::format("gives way to robot {}", *view.waits_for + 1));
    const bool is_awaited = view.halt == Halt::Unconfirmed && !view.isHoldOverdue();
    if (view.halt != Halt::NotAsked && !is_awaited) list.emplace_back(haltText(view.halt));
    return list;
}

}  // namespace

Station::Station(LinkPlugins plugins) : plugins_(std::move(plugins)) {
    thread_.run([this] {
        timer_ = std::make_unique<QTimer>();
        QObject::connect(timer_.get(), &QTimer::timeout, [this] { tick(); });
    });
}

Station::~Station() {
    standDown();
    awaitHolds();
    thread_.run([this] {
        timer_.reset();
        helms_.clear();
    });
}

void Station::connect(const LinkAddress& address, std::optional<int> robot) {
    thread_.run([&] {
        if (in_mission_) fail("robots cannot join while a mission is running");
        if (std::ssize(helms_) >= limits::kRobots)
            fail("there can be at most {} robots", limits::kRobots);
        auto helm = std::make_unique<Helm>(address, [this] { return clock_.seconds(); });
        helm->setFrame(frame_);
        helm->attach(plugins_.open(address, *helm));
        if (address.options.contains("sonde"))
            helm->attach(plugins_.open(sondeAddress(address), *helm));
        helms_.insert(robot ? helms_.begin() + *robot : helms_.end(), std::move(helm));
        timer_->start(20);
    });
}

void Station::standDown() {
    thread_.run([this] {
        for (const auto& helm : helms_) helm->standDown();
    });
}

Halt Station::disconnect(int robot) {
    thread_.run([&] {
        if (in_mission_) fail("robots cannot leave while a mission is running; end it first");
        helms_.at(robot)->standDown();
    });
    awaitHolds();
    return thread_.run([&] {
        const Halt halt = helms_[robot]->view().halt;
        helms_.erase(helms_.begin() + robot);
        return halt;
    });
}

void Station::setFrame(const Frame& frame) {
    thread_.run([&] {
        if (in_mission_) return;
        frame_ = frame;
        for (const auto& helm : helms_) helm->setFrame(frame);
        tick();
    });
}

void Station::tick() {
    tickTogether(helms_, traffic_, clock_.seconds());
}

std::vector<HelmView> Station::views() {
    return thread_.run([this] {
        std::vector<HelmView> list;
        for (const auto& helm : helms_) list.push_back(helm->view());
        return list;
    });
}

Warnings Station::takeNews() {
    return thread_.run([this] {
        Warnings news;
        complaints_.resize(helms_.size());
        for (std::size_t robot = 0; robot < helms_.size(); ++robot) {
            std::vector<std::string> texts = helms_[robot]->takeNotices();
            const std::vector<std::string> known =
                std::exchange(complaints_[robot], complaintsOf(helms_[robot]->view()));
            std::ranges::copy_if(complaints_[robot], std::back_inserter(texts),
                                 [&](const std::string& text) {
                                     return std::ranges::find(known, text) == known.end();
                                 });
            for (const std::string& text : texts)
                news.push_back(fmt::format("Robot {}: {}", robot + 1, text));
        }
        return news;
    });
}

void Station::setOut(void (Helm::*order)(), std::optional<int> only) {
    thread_.run([&] {
        Warnings refusals;
        for (int robot = 0; robot < std::ssize(helms_); ++robot) {
            try {
                if (only.value_or(robot) == robot) std::invoke(order, *helms_[robot]);
            } catch (const Error& error) {
                refusals.push_back(fmt::format("robot {}: {}", robot + 1, error.what()));
            }
        }
        if (!refusals.empty()) throw Error(joined(refusals, "; "));
    });
}

void Station::holdAll() {
    thread_.run([this] {
        for (const auto& helm : helms_) helm->hold();
    });
}

void Station::stopAllMotors() {
    thread_.run([this] {
        for (const auto& helm : helms_) helm->stopMotors();
    });
}

std::vector<std::vector<Check>> Station::checks(const Setup& setup) {
    return thread_.run([&] {
        std::vector<std::vector<Check>> lists;
        for (int robot = 0; robot < std::ssize(helms_); ++robot)
            lists.push_back(helms_[robot]->checks(setup, robot));
        return lists;
    });
}

Warnings Station::outlooks(std::optional<int> only) {
    return thread_.run([&] {
        Warnings lines;
        for (int robot = 0; robot < std::ssize(helms_); ++robot) {
            const std::optional<std::string> outlook = helms_[robot]->outlook();
            if (outlook && only.value_or(robot) == robot)
                lines.push_back(fmt::format("Robot {} {}.", robot + 1, *outlook));
        }
        return lines;
    });
}

int Station::beginMission(const WorldPtr& world, const std::vector<double>& distances_m) {
    return thread_.run([&] {
        if (distances_m.size() != helms_.size())
            fail("the robots have changed since the mission was set up");
        for (int robot = 0; robot < std::ssize(helms_); ++robot)
            helms_[robot]->beginMission(world, robot, distances_m[robot]);
        in_mission_ = true;
        return ++missions_;
    });
}

void Station::endMission(int mission) {
    thread_.run([&] {
        if (mission != missions_ || !in_mission_) return;
        in_mission_ = false;
        for (const auto& helm : helms_) helm->endMission();
    });
}

void Station::awaitHolds() {
    const auto isPending = [](const HelmView& view) {
        return view.link.open && view.link.hold_pending;
    };
    for (const Stopwatch waited; waited.seconds() < 2.5 && std::ranges::any_of(views(), isPending);)
        QThread::msleep(20);
}

Warnings Station::confirmHolds() {
    // A boat that only coasts takes several seconds to be seen at rest.
    constexpr double kPatienceS = 6;
    const auto isAwaited = [](const HelmView& view) { return view.halt == Halt::Unconfirmed; };
    const Stopwatch waited;
    while (waited.seconds() < kPatienceS && std::ranges::any_of(views(), isAwaited))
        QThread::msleep(20);
    Warnings doubts;
    int robot = 0;
    for (const HelmView& view : views()) {
        ++robot;
        if (isInDoubt(view.halt))
            doubts.push_back(fmt::format("Robot {}: {}. Take it over with the transmitter.", robot,
                                         haltText(view.halt)));
    }
    return doubts;
}

}  // namespace transect
