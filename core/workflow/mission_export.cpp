#include "core/workflow/mission_export.h"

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

std::size_t writeSamples(std::ostream& out, const Frame& frame, const Snapshot& snapshot) {
    std::vector<Sample> samples = snapshot.correctedSamples();
    std::ranges::stable_sort(samples, {}, &Sample::time_s);
    const std::vector<Point> points = sourcePositions(frame, samples);
    CsvWriter csv(out, {"time_s", "robot", "x", "y", "value"});
    for (std::size_t i = 0; i < samples.size(); ++i)
        csv.row({samples[i].time_s, real(samples[i].robot), points[i].x, points[i].y,
                 samples[i].value});
    return csv.rows();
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
    std::ranges::stable_sort(poses, {}, &Pose::time_s);
    const std::vector<Point> points = sourcePositions(frame, poses);
    CsvWriter csv(out, {"time_s", "robot", "x", "y"});
    for (std::size_t i = 0; i < poses.size(); ++i)
        csv.row({poses[i].time_s, real(poses[i].robot), points[i].x, points[i].y});
    return csv.rows();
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

Raster mapOf(const World& world, const Snapshot& snapshot, const std::string& what) {
    if (what == "truth") {
        if (!snapshot.truth) fail("the mission has no true field, since real robots measured it");
        return world.raster(snapshot.truth->at(world.points, snapshot.time_s));
    }
    if ((what == "map" || what == "map-variance") && !snapshot.samples.empty()) {
        const MapState best = bestMap(world, snapshot);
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
    static const std::vector<std::string> kinds{"samples", "tracks",   "metrics", "truth",
                                                "mean",    "variance", "map",     "map-variance"};
    return kinds;
}

std::vector<std::string> exportExtensions(const std::string& what) {
    const auto found = std::ranges::find(exportKinds(), what);
    if (found == exportKinds().end())
        fail("there is nothing called {} to export; use {}", inQuotes(what), joined(exportKinds()));
    if (found - exportKinds().begin() < 3) return {".csv"};
    return {".csv", ".tif", ".tiff"};
}

std::size_t exportMission(const Project& project, const Snapshot& snapshot, const std::string& what,
                          const std::filesystem::path& path) {
    checkOutput(path, exportExtensions(what));
    const Frame& frame = project.frame();
    if (extensionOf(path) != ".csv") {
        const Raster raster = mapOf(*project.world, snapshot, what);
        const Quantity& quantity = project.world->quantity;
        writeGeoTiff(path, raster.grid, frame.localCrs(),
                     {{what, what.ends_with("variance") ? quantity.varianceUnit() : quantity.unit,
                       &raster.values}});
        return spreadOf(raster.values).count;
    }
    std::size_t rows = 0;
    writeFile(path, [&](std::ostream& out) {
        rows = what == "samples"   ? writeSamples(out, frame, snapshot)
               : what == "tracks"  ? writeTracks(out, frame, snapshot)
               : what == "metrics" ? writeMetrics(out, snapshot)
                                   : writeCells(out, frame, mapOf(*project.world, snapshot, what));
    });
    return rows;
}

}  // namespace transect
