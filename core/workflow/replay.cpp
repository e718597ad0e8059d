#include "core/workflow/replay.h"

#include <set>

#include "core/algorithms/registry.h"
#include "core/base/text.h"
#include "core/workflow/varied_problem.h"

namespace transect {
namespace {

/// The last item whose time is at most `time_s`, or null.
template <typename Item>
const Item* latest(const std::vector<Item>& items, double time_s) {
    const auto after = std::ranges::upper_bound(items, time_s, {}, &Item::time_s);
    return after == items.begin() ? nullptr : &*(after - 1);
}

}  // namespace

Replay::Replay(const InputFile& file) : record_(readMission(file)), fields_of_(&project_.scenario) {
    record_.scenario.folder = file.path().parent_path();
    for (MissionRecord::Edit& edit : record_.edits) edit.scenario.folder = record_.scenario.folder;
    // A mission by an algorithm that this program lacks can still be looked at.
    Scenario scenario = record_.scenario;
    if (!findAlgorithm(scenario.algorithm)) chooseAlgorithm(scenario, Scenario().algorithm);
    dropStaleSettings(scenario.algorithm, scenario.parameters);
    project_ = within(file.name(), [&] {
        return buildProject(scenario, std::make_shared<const Ground>(record_.ground));
    });
    addFindings(project_.findings, findings());
    truth_ = project_.world->truth;
    density_ = project_.world->density;
    record_.end.robots.resize(
        std::max<std::size_t>(record_.end.robots.size(), project_.world->setup.robots()));
    record_.routes.resize(record_.end.robots.size());
}

Findings Replay::findings() const {
    Findings findings;
    if (algorithm() != project_.scenario.algorithm)
        findings.push_back(
            {"unknown_algorithm",
             fmt::format("The mission's algorithm, {}, is not known here, and nothing has been "
                         "loaded for it. The record is whole, but a new run would use {}.",
                         inQuotes(algorithm()), project_.scenario.algorithm)});
    if (record_.repeats == 0) return findings;
    findings.push_back(
        {"repeated_pings",
         fmt::format("{} of the mission's samples only repeat a ping, and are left out. The maps "
                     "that it stores "
                     "were made with them, so map or replay its samples for better ones.",
                     record_.repeats)});
    return findings;
}

std::vector<double> Replay::updateTimes() const {
    std::vector<double> times;
    for (const MissionRecord::StoredMap& map : record_.maps) times.push_back(map.time_s);
    return times;
}

double Replay::checkedTime(std::optional<double> time_s) const {
    if (time_s && !(*time_s >= 0 && *time_s <= durationS()))
        fail("the time is {} s, but the mission runs from 0 to {} s", *time_s, durationS());
    return time_s.value_or(durationS());
}

const Scenario& Replay::scenarioAt(double time_s) const {
    // An edit comes after the step that ended at its time.
    const MissionRecord::Edit* edit =
        latest(record_.edits, time_s < durationS() ? std::nextafter(time_s, -1.0) : kInfinity);
    return edit ? edit->scenario : project_.scenario;
}

Snapshot Replay::copyUntil(double time_s, MissionWriter& writer) const {
    std::set<double> moments{time_s};
    for (const double update_s : updateTimes()) moments.insert(std::min(update_s, time_s));
    for (const std::vector<MissionRecord::RouteChange>& changes : record_.routes) {
        for (const MissionRecord::RouteChange& change : changes)
            moments.insert(std::min(change.time_s, time_s));
    }
    // The new file's own scenario may have later edits in it, so the first fields are put back.
    if (!record_.edits.empty()) writer.recordEdit(0, project_.scenario, record_.ground);
    for (const MissionRecord::Edit& edit : record_.edits) {
        if (edit.time_s < time_s) writer.recordEdit(edit.time_s, edit.scenario, record_.ground);
    }
    Snapshot past;
    for (const double moment_s : moments) {
        past = at(moment_s);
        past.stop_reason.reset();
        writer.record(past);
    }
    return past;
}

Snapshot Replay::at(double time_s) const {
    const Snapshot& whole = record_.end;
    Snapshot snapshot;
    snapshot.time_s = time_s = std::clamp(time_s, 0.0, durationS());
    for (std::size_t robot = 0; robot < whole.robots.size(); ++robot) {
        const MissionRecord::RouteChange* change = latest(record_.routes[robot], time_s);
        snapshot.robots.push_back(
            {whole.robots[robot].track.until(time_s), change ? change->route : nullptr});
    }
    snapshot.samples = whole.samples.until(time_s);
    snapshot.corrections = whole.corrections.until(time_s);
    snapshot.metrics = whole.metrics.until(time_s);
    snapshot.readings = whole.readings.until(time_s);
    snapshot.roll = whole.roll.until(time_s);
    snapshot.failures = whole.failures.until(time_s);
    if (time_s == durationS()) snapshot.stop_reason = whole.stop_reason;

    const std::lock_guard lock(mutex_);
    if (const MissionRecord::StoredMap* stored = latest(record_.maps, time_s);
        stored != stored_map_) {
        map_ = stored ? std::make_shared<const MapState>(stored->unpack()) : nullptr;
        stored_map_ = stored;
    }
    if (const Scenario& scenario = scenarioAt(time_s); &scenario != fields_of_) {
        const Ground& ground = *project_.ground;
        const Box& bounds = project_.world->setup.area.bounds();
        truth_ = scenario.field ? buildField(drawnFor(scenario, *scenario.field), ground.field,
                                             ground, bounds, truth_.get())
                                : nullptr;
        density_ = scenario.density ? buildField(drawnFor(scenario, *scenario.density),
                                                 ground.density, ground, bounds, density_.get())
                                    : nullptr;
        fields_of_ = &scenario;
    }
    snapshot.map = map_;
    snapshot.truth = truth_;
    snapshot.density = density_;
    return snapshot;
}

}  // namespace transect
