#include "core/workflow/mission_export.h"

#include <fmt/chrono.h>

#include "core/base/calendar.h"
#include "core/base/text.h"
#include "core/io/geodata/raster_file.h"
#include "core/io/output_file.h"
#include "core/io/table/csv_writer.h"
#include "core/mission/scoring.h"

namespace transect {
namespace {

template <typename Item>
std::vector<Point> sourcePositions(const Frame& frame, const std::vector<Item>& items) {
    std::vector<Point> points;
    for (const Item& item : items) points.push_back(item.position);
    return frame.toSource(std::move(points));
}

/// "2026-06-14T15:30:00.250Z", or nothing.
std::string utcText(double utc_s) {
    if (!isUtc(utc_s)) return {};
    const long long milliseconds = std::llround(1000 * utc_s);
    return fmt::format("{:%Y-%m-%dT%H:%M:%S}.{:03}Z",
                       fmt::gmtime(static_cast<std::time_t>(milliseconds / 1000)),
                       milliseconds % 1000);
}

/// A row for each event. `addOwn(csv, event)` fills the columns that `own` names. Real robots
/// have their UTC and their name after those.
template <typename Event, typename AddOwn>
std::size_t writeEvents(std::ostream& out, const Frame& frame, const Snapshot& snapshot,
                        std::vector<Event> events, const std::vector<std::string>& own,
                        AddOwn addOwn) {
    std::ranges::stable_sort(events, {}, &Event::time_s);
    const std::vector<Point> points = sourcePositions(frame, events);
    const bool has_utc =
        std::ranges::any_of(snapshot.roll, [](const RollCall& call) { return isUtc(call.utc_s); });
    const bool has_names =
        std::ranges::any_of(snapshot.roll, [](const RollCall& call) { return !call.name.empty(); });
    std::vector<std::string> headings{"time_s", "robot", "x", "y"};
    headings.insert(headings.end(), own.begin(), own.end());
    if (has_utc) headings.emplace_back("utc");
    if (has_names) headings.emplace_back("robot_name");
    CsvWriter csv(out, headings);
    for (std::size_t i = 0; i < events.size(); ++i) {
        const Event& event = events[i];
        csv.number(event.time_s).number(real(event.robot)).number(points[i].x).number(points[i].y);
        addOwn(csv, event);
        if (has_utc) csv.text(utcText(snapshot.utcOf(event.robot, event.time_s)));
        if (has_names) csv.text(snapshot.nameOf(event.robot));
        csv.endRow();
    }
    return csv.rows();
}

std::size_t writeSamples(std::ostream& out, const Frame& frame, const Snapshot& snapshot) {
    return writeEvents(out, frame, snapshot, snapshot.correctedSamples(), {"value"},
                       [](CsvWriter& csv, const Sample& sample) { csv.number(sample.value); });
}

std::size_t writeChannels(std::ostream& out, const Frame& frame, const Snapshot& snapshot) {
    std::vector<ChannelReading> readings(snapshot.readings.begin(), snapshot.readings.end());
    return writeEvents(out, frame, snapshot, std::move(readings), {"reading", "channel", "unit"},
                       [](CsvWriter& csv, const ChannelReading& reading) {
                           csv.number(reading.value);
                           csv.text(reading.channel->name).text(reading.channel->unit);
                       });
}

std::size_t writeTracks(std::ostream& out, const Frame& frame, const Snapshot& snapshot) {
    std::vector<Pose> poses;
    for (const RobotLog& robot : snapshot.robots) {
        for (const Pose& pose : robot.track) {
            const bool repeats = &pose != robot.track.begin() &&
                                 (&pose - 1)->time_s == pose.time_s &&
                                 (&pose - 1)->position == pose.position;
            if (!repeats) poses.push_back(pose);
        }
    }
    return writeEvents(out, frame, snapshot, std::move(poses), {}, [](CsvWriter&, const Pose&) {});
}

std::size_t writeMetrics(std::ostream& out, const Snapshot& snapshot) {
    std::vector<std::string> headings;
    for (const MetricColumn& column : kMetricColumns) headings.emplace_back(column.key);
    for (const Metrics& metrics : snapshot.metrics) {
        for (const Readout& readout : metrics.readouts) {
            if (std::ranges::find(headings, readout.key) == headings.end())
                headings.push_back(readout.key);
        }
    }
    CsvWriter csv(out, headings);
    for (const Metrics& metrics : snapshot.metrics) {
        for (const MetricColumn& column : kMetricColumns) csv.number(metrics.*column.value);
        for (const std::string& key : std::span(headings).subspan(kMetricColumns.size())) {
            const auto found = std::ranges::find(metrics.readouts, key, &Readout::key);
            csv.number(found == metrics.readouts.end() ? kNoValue : found->value);
        }
        csv.endRow();
    }
    return csv.rows();
}

Raster mapOf(const World& world, const Snapshot& snapshot, const std::string& what,
             const Progress& progress) {
    if (what == "truth") {
        if (!snapshot.truth) fail("the mission has no true field, since real robots measured it");
        return world.raster(snapshot.truth->at(world.points, snapshot.time_s));
    }
    if ((what == "map" || what == "map-variance") && !snapshot.samples.empty()) {
        const MapState best = bestMap(world, snapshot, progress).map;
        return what == "map" ? best.mean : best.variance;
    }
    if (!snapshot.map || snapshot.map->mean.values.empty())
        fail("the mission has no samples yet, and so no map");
    return what == "mean" ? snapshot.map->mean : snapshot.map->variance;
}

std::size_t writeCells(std::ostream& out, const Frame& frame, const Raster& raster) {
    const std::vector<Point> points = frame.toSource(raster.grid.centres());
    CsvWriter csv(out, {"x", "y", "value"});
    for (std::size_t cell = 0; cell < points.size(); ++cell) {
        if (!std::isnan(raster.values[cell]))
            csv.row({points[cell].x, points[cell].y, raster.values[cell]});
    }
    return csv.rows();
}

}  // namespace

const std::vector<std::string>& exportKinds() {
    static const std::vector<std::string> kinds{"samples",  "channels", "tracks",
                                                "metrics",  "truth",    "mean",
                                                "variance", "map",      "map-variance"};
    return kinds;
}

std::vector<std::string> exportExtensions(const std::string& what) {
    const auto found = std::ranges::find(exportKinds(), what);
    if (found == exportKinds().end())
        fail("there is nothing called {} to export; use {}", inQuotes(what), joined(exportKinds()));
    const bool is_table = found < std::ranges::find(exportKinds(), "truth");
    if (is_table) return {".csv"};
    return {".csv", ".tif", ".tiff"};
}

std::size_t exportMission(const Project& project, const Snapshot& snapshot, const std::string& what,
                          const std::filesystem::path& path, const Progress& progress) {
    checkOutput(path, exportExtensions(what));
    const Frame& frame = project.frame();
    if (extensionOf(path) != ".csv") {
        const Raster raster = mapOf(*project.world, snapshot, what, progress);
        const Quantity& quantity = project.world->quantity;
        writeGeoTiff(path, raster.grid, frame.localCrs(),
                     {{what, what.ends_with("variance") ? quantity.varianceUnit() : quantity.unit,
                       &raster.values}});
        return spreadOf(raster.values).count;
    }
    std::size_t rows = 0;
    writeFile(path, [&](std::ostream& out) {
        if (what == "samples") {
            rows = writeSamples(out, frame, snapshot);
        } else if (what == "channels") {
            rows = writeChannels(out, frame, snapshot);
        } else if (what == "tracks") {
            rows = writeTracks(out, frame, snapshot);
        } else if (what == "metrics") {
            rows = writeMetrics(out, snapshot);
        } else {
            rows = writeCells(out, frame, mapOf(*project.world, snapshot, what, progress));
        }
    });
    return rows;
}

}  // namespace transect
