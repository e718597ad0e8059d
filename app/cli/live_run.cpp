#include "app/cli/live_run.h"

#include <nlohmann/json.hpp>

#include "app/cli/headless.h"
#include "app/cli/typed_orders.h"
#include "app/jobs/mission_flags.h"
#include "app/link/live_mission.h"
#include "core/base/text.h"
#include "core/workflow/stepper.h"

namespace transect::cli {
namespace {

constexpr std::string_view kKeysInMission =
    "Enter starts the robots again after an alarm. Type r to bring them home, or b after a fresh "
    "battery, with a number for one robot alone, and then Enter. Type f and a number to leave a "
    "robot's work to the others.";
constexpr std::string_view kKeysAfterMission =
    "The mission is saved, and Transect stays linked. Type r to bring the robots home by water, b "
    "to go on after a fresh battery, or q to leave them, and then Enter. Ctrl-C leaves them too.";

bool isOfOwnSettings(const Check& check) {
    return check.subject == "fence" || check.subject == "failsafe";
}

/// Holds the robots as soon as the user asks, however long a route takes to find.
std::jthread watchForInterrupt(LiveMission& mission, Stepper& stepper) {
    return std::jthread([&mission, &stepper](const std::stop_token& token) {
        while (!token.stop_requested() && !Console::interrupted()) QThread::msleep(20);
        if (!Console::interrupted()) return;
        mission.finish();
        stepper.expectStop();
    });
}

/// The robots' time on the water: a mission, any that go on from it, and their way home.
class LiveRun {
public:
    LiveRun(const Project& project, const LiveOptions& options, Console& console)
        : project_(project), options_(options), console_(console) {
        console_.warn(station_->plugins().problems);
        for (const std::string& link : options.links) station_->connect(LinkAddress::parse(link));
    }

    Json run() {
        awaitPositions();
        runMission(projectAfter(options_.earlier), options_.earlier, options_.fresh_batteries);
        // Ctrl-C has held the robots, and must not set them going.
        const bool returns = options_.at_end == AtEnd::Return && !Console::interrupted();
        if (returns) bringHome();
        if (options_.at_end == AtEnd::Stay && !station_->outlooks().empty()) stayLinked();
        const std::size_t in_doubt = holdAndTell();
        console_.warn(station_->outlooks());
        std::size_t strays = 0;
        for (const HelmView& view : station_->views()) {
            result_["skipped"].push_back(Json(view.skipped));
            result_["holds"].push_back(haltText(view.halt));
            result_["from_home_m"].push_back(view.away_from_home_m.value_or(0));
            if ((returns || options_.return_home) && view.away_from_home_m) ++strays;
        }
        if (strays > 0) console_.warn({"Not every robot has come home."});
        result_["failed"] = std::max(in_doubt, strays);
        return result_;
    }

private:
    int linked() const { return static_cast<int>(options_.links.size()); }

    void awaitPositions() {
        constexpr double kPatienceS = 30;
        const auto hasFix = [](const HelmView& view) { return view.fix.has_value(); };
        for (const Stopwatch waited; waited.seconds() < kPatienceS && !Console::interrupted();
             QThread::msleep(50)) {
            console_.notes(station_->takeNews());
            if (std::ranges::all_of(station_->views(), hasFix)) return;
        }
    }

    /// The answers that the checks rest on come a moment after the first position.
    void awaitChecks(const Setup& setup) {
        constexpr double kPatienceS = 2.5;
        // A long fence takes this long over a poor radio.
        constexpr double kLongestReadingS = 15;
        const auto isSettled = [](const std::vector<Check>& checks) {
            return std::ranges::all_of(checks, [](const Check& check) {
                return check.result == Check::Result::Passed || isOfOwnSettings(check);
            });
        };
        for (const Stopwatch waited; !Console::interrupted(); QThread::msleep(50)) {
            const bool is_asking =
                std::ranges::any_of(station_->views(), &HelmView::is_being_asked);
            if (waited.seconds() > (is_asking ? kLongestReadingS : kPatienceS)) return;
            if (!is_asking && std::ranges::all_of(station_->checks(setup), isSettled)) return;
        }
    }

    Project projectAfter(const Replay* earlier) const {
        return liveProject(project_, *station_, options_.robots.value_or(linked()) - linked(),
                           earlier ? &earlier->project() : nullptr);
    }

    void start(const Project& live) {
        console_.notes(briefing(live, station_->views()));
        int robot = 0;
        for (const std::vector<Check>& checks : station_->checks(live.world->setup)) {
            ++robot;
            for (const Check& check : checks) {
                if (check.result != Check::Result::Passed) {
                    console_.warn({fmt::format("Robot {} fails the {} check: {}.", robot,
                                               check.subject, check.finding)});
                } else if (isOfOwnSettings(check)) {
                    console_.note(fmt::format("Robot {}: {}.", robot, check.finding));
                }
            }
        }
        attempt([this] { station_->startAll(); });
    }

    /// What an alarm forbids is said, and the day goes on.
    void attempt(const std::function<void()>& work) {
        try {
            work();
        } catch (const Error& error) {
            console_.note(error.what());
        }
    }

    void callHome(const std::vector<int>& robots) {
        for (const int robot : robots) attempt([&] { station_->callHome(robot); });
    }

    bool isAnyReturning() const {
        return std::ranges::count(station_->views(), Activity::Returning, &HelmView::activity) > 0;
    }

    void obey(const TypedOrder& order, LiveMission& mission, Engine& engine) {
        using enum TypedOrder::Kind;
        if (order.kind == Start) return start(mission.project());
        if (order.kind == Return) return callHome(order.robots);
        if (order.kind == GiveUp && order.robots.size() == 1)
            return engine.setFailed(order.robots.front(), true);
        if (order.kind != FreshBattery) return console_.note(kKeysInMission);
        for (const int robot : order.robots) mission.freshBattery(robot);
        console_.note("The budget is whole again. Enter starts the robots.");
    }

    /// Until the mission is over, and no robot is still on its way home.
    void drive(Engine& engine, Stepper& stepper, LiveMission& mission, MissionKeeper& keeper) {
        const std::jthread watch = watchForInterrupt(mission, stepper);
        const bool sets_out = result_.is_null() && !Console::interrupted();
        if (sets_out && options_.start) start(mission.project());
        if (sets_out && options_.return_home) callHome(robotsNamed("all", linked()));
        while (!engine.finished() || isAnyReturning()) {
            const std::optional<TypedOrder> order =
                options_.start ? typedOrder(linked()) : std::nullopt;
            if (order && !Console::interrupted()) obey(*order, mission, engine);
            if (options_.return_home && !isAnyReturning()) mission.finish();
            engine.finished() ? QThread::msleep(100) : stepper.step(engine, keeper);
            console_.notes(station_->takeNews());
            console_.warn(keeper.takeNews());
            console_.warn(engine.warnings());
        }
    }

    void runMission(const Project& live, const Replay* earlier, const std::vector<int>& fresh) {
        if (options_.start || options_.return_home) awaitChecks(live.world->setup);
        const std::optional<Snapshot> past = earlier ? std::optional(earlier->end()) : std::nullopt;
        LiveMission mission(station_, live, past ? &*past : nullptr);
        for (const int robot : fresh) mission.freshBattery(robot);
        if (past && options_.start && fresh.empty() && past->stop_reason == StopReason::Budget)
            console_.warn(
                {"The mission ended with its budget used up. After a battery swap, give "
                 "--fresh-battery all."});
        Stepper stepper;
        const Progress progress([&](std::string_view, double) { return !stepper.isOverdue(); });
        const std::unique_ptr<Engine> engine =
            mission.engineMaker()({.past = past ? &*past : nullptr, .progress = progress});
        auto writer = std::make_unique<MissionWriter>(options_.output, live.scenario, *live.ground);
        if (past) earlier->copyUntil(past->time_s, *writer);
        MissionKeeper keeper(std::move(writer), live.scenario, live.ground);
        console_.note(fmt::format("Recording to {}. Ctrl-C ends the mission. {}", options_.output,
                                  options_.start ? kKeysInMission
                                  : options_.return_home
                                      ? "The robots are coming home."
                                      : "Without --start, no robot is commanded."));
        try {
            drive(*engine, stepper, mission, keeper);
        } catch (const std::exception&) {
            holdAndTell();
            console_.warn(station_->outlooks());
            throw;
        }
        station_->standDown();
        const std::filesystem::path file = keeper.flush();
        console_.warn(keeper.takeNews());
        if (file.empty()) {
            holdAndTell();
            fail("{}: the end of the mission could not be written", options_.output);
        }
        result_ = describeMission(live.scenario.algorithm, engine->snapshot());
        result_["file"] = file.string();
    }

    void bringHome() {
        callHome(robotsNamed("all", linked()));
        for (; isAnyReturning() && !Console::interrupted(); QThread::msleep(100))
            console_.notes(station_->takeNews());
    }

    void offerChoices() {
        holdAndTell();
        Console::forgetCtrlC();
        if (Console::interrupted()) return;
        console_.notes(station_->outlooks());
        console_.note(kKeysAfterMission);
    }

    void goOnAfterSwap(const std::vector<int>& robots) {
        if (!options_.start) fail("without --start, the mission does not go on");
        const Replay earlier{InputFile(result_["file"].get<std::string>())};
        runMission(projectAfter(&earlier), &earlier, robots);
    }

    /// So that no link failsafe acts, until the user says otherwise.
    void stayLinked() {
        using enum TypedOrder::Kind;
        offerChoices();
        for (bool was_returning = false; !Console::interrupted(); QThread::msleep(100)) {
            console_.notes(station_->takeNews());
            const std::optional<TypedOrder> order = typedOrder(linked());
            const bool has_arrived = was_returning && !isAnyReturning();
            if (order && order->kind == Quit) return;
            if (order && order->kind == FreshBattery)
                attempt([&] { goOnAfterSwap(order->robots); });
            if (order && order->kind == Return) callHome(order->robots);
            was_returning = isAnyReturning();
            if ((order || has_arrived) && !was_returning) offerChoices();
        }
    }

    /// Returns how many robots are not known to have stopped.
    std::size_t holdAndTell() {
        station_->standDown();
        const Warnings doubts = station_->confirmHolds();
        console_.notes(station_->takeNews());
        console_.warn(doubts);
        return doubts.size();
    }

    const Project& project_;
    const LiveOptions& options_;
    Console& console_;
    std::shared_ptr<Station> station_ = std::make_shared<Station>();
    /// Of the last mission that has ended.
    Json result_;
};

}  // namespace

Json runLive(const Project& project, const LiveOptions& options, Console& console) {
    if (options.robots && *options.robots < std::ssize(options.links))
        throw UsageError("--robots is fewer than the links");
    Console::outliveTerminal();
    const Headless application;
    return LiveRun(project, options, console).run();
}

}  // namespace transect::cli
