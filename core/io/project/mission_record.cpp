#include "core/io/project/mission_record.h"

#include "core/base/bytes.h"
#include "core/base/limits.h"
#include "core/base/utf8.h"
#include "core/io/project/blobs.h"
#include "core/io/project/mission_writer.h"
#include "core/io/project/scenario_file.h"
#include "core/protocol/ping_filter.h"

namespace transect {
namespace {

/// Reads the header's bytes, so that a file that is not ours is never opened as a database.
/// Returns its format.
std::uint32_t checkHeader(const InputFile& file) {
    const std::string header = file.head(72);
    const auto bigEndianAt = [&](std::size_t offset) {
        return __builtin_bswap32(
            ByteReader(std::string_view(header).substr(offset)).read<std::uint32_t>());
    };
    if (header.size() < 72 || !header.starts_with("SQLite format 3") ||
        bigEndianAt(68) != kMissionApplicationId)
        fail("this is not a Transect mission file");
    if (bigEndianAt(60) > kMissionFormat) {
        fail("the mission has format {}, from a newer Transect; this one reads up to format {}",
             bigEndianAt(60), kMissionFormat);
    }
    return bigEndianAt(60);
}

double timeOf(const Statement& row) {
    if (!(row.number(0) >= 0 && row.number(0) < 1e12)) fail("a time is not a number");
    return row.number(0);
}

int robotOf(const Statement& row) {
    if (row.integer(1) < 0 || row.integer(1) >= limits::kRobots)
        fail("a robot's number is out of range");
    return static_cast<int>(row.integer(1));
}

Point pointOf(const Statement& row, int column) {
    const Point p{row.number(column), row.number(column + 1)};
    if (!(norm(p) < 1e12)) fail("a position is not a number");
    return p;
}

void readEvents(const Database& database, MissionRecord& record) {
    Snapshot& end = record.end;
    std::vector<std::vector<Pose>> tracks;
    // In a file without the column spent_m, the distance takes its place.
    for (Statement row = database.prepare("SELECT *, distance_m FROM poses ORDER BY rowid");
         row.step();) {
        const int robot = robotOf(row);
        tracks.resize(std::max<std::size_t>(tracks.size(), robot + 1));
        tracks[robot].push_back({timeOf(row), robot, pointOf(row, 2), row.number(4), row.number(5),
                                 std::max(0, floorToInt(row.number(6))), pointOf(row, 7),
                                 row.number(9)});
        end.time_s = std::max(end.time_s, timeOf(row));
    }
    for (std::vector<Pose>& track : tracks) end.robots.push_back({LogView(std::move(track))});

    std::vector<Sample> samples;
    for (Statement row = database.prepare("SELECT * FROM samples ORDER BY rowid"); row.step();) {
        samples.push_back({timeOf(row), robotOf(row), pointOf(row, 2), row.number(4)});
        if (!std::isfinite(samples.back().value)) fail("a sample is not a number");
    }
    end.samples = LogView(std::move(samples));

    std::vector<Correction> corrections;
    for (Statement row = database.prepare("SELECT * FROM corrections ORDER BY rowid");
         row.step();) {
        if (row.integer(1) < 0 || row.integer(1) >= std::ssize(end.samples))
            fail("a correction has no sample");
        corrections.push_back(
            {timeOf(row), static_cast<std::size_t>(row.integer(1)), pointOf(row, 2)});
    }
    end.corrections = LogView(std::move(corrections));

    record.routes.resize(end.robots.size());
    for (Statement row = database.prepare("SELECT * FROM routes ORDER BY rowid"); row.step();) {
        if (robotOf(row) < std::ssize(record.routes))
            record.routes[robotOf(row)].push_back(
                {timeOf(row), std::make_shared<const Route>(blobs::decodeRoute(row.bytes(2)))});
    }
}

/// The tables that came with format 2.
void readLogbook(const Database& database, Snapshot& end) {
    std::map<std::pair<std::string, std::string>, std::shared_ptr<const Quantity>> channels;
    std::vector<ChannelReading> readings;
    for (Statement row = database.prepare("SELECT * FROM readings ORDER BY rowid"); row.step();) {
        const Quantity quantity{asUtf8(row.bytes(5)), asUtf8(row.bytes(6))};
        std::shared_ptr<const Quantity>& channel = channels[{quantity.name, quantity.unit}];
        if (!channel) channel = std::make_shared<const Quantity>(quantity);
        readings.push_back({timeOf(row), robotOf(row), pointOf(row, 2), row.number(4), channel});
        if (!std::isfinite(readings.back().value)) fail("a reading is not a number");
    }
    end.readings = LogView(std::move(readings));

    std::vector<RollCall> roll;
    for (Statement row = database.prepare("SELECT * FROM roll ORDER BY rowid"); row.step();)
        roll.push_back({timeOf(row), robotOf(row), asUtf8(row.bytes(2)), row.number(3)});
    end.roll = LogView(std::move(roll));
}

/// Files from before release 0.3 have no such table.
void readFailures(const Database& database, Snapshot& end) {
    if (!database.prepare("SELECT 1 FROM sqlite_master WHERE name = 'failures'").step()) return;
    std::vector<Failure> failures;
    for (Statement row = database.prepare("SELECT * FROM failures ORDER BY rowid"); row.step();)
        failures.push_back({timeOf(row), robotOf(row), row.integer(2) != 0});
    end.failures = LogView(std::move(failures));
}

void readUpdates(const Database& database, MissionRecord& record) {
    std::vector<Metrics> metrics;
    for (Statement row = database.prepare("SELECT * FROM metrics ORDER BY rowid"); row.step();) {
        metrics.push_back({timeOf(row), row.number(1), row.number(2), row.number(3), row.number(4),
                           row.number(5), row.number(6), row.number(7),
                           blobs::decodeReadouts(row.bytes(8))});
        record.end.time_s = std::max(record.end.time_s, timeOf(row));
    }
    record.end.metrics = LogView(std::move(metrics));
    for (Statement row = database.prepare("SELECT * FROM maps ORDER BY rowid"); row.step();) {
        record.maps.push_back({timeOf(row), std::string(row.bytes(1)), std::string(row.bytes(2)),
                               std::string(row.bytes(3))});
    }
    for (Statement row = database.prepare("SELECT * FROM edits ORDER BY rowid"); row.step();) {
        record.edits.push_back({timeOf(row), parseScenario(row.bytes(1))});
        if (!row.bytes(2).empty())
            record.ground.pictures.merge(blobs::decodeGround(row.bytes(2)).pictures);
    }
}

/// Whether one robot's samples are mostly ArduPilot's repeats of its sounder's pings.
bool repeatsPings(const std::vector<Sample>& samples, int robot) {
    // A telemetry radio passes on no more than some 15 of the 50 repeats a second.
    constexpr double kSlowestRepeatsHz = 12;
    // A gap this long is a pause in the readings, and says nothing of their rate.
    constexpr double kPauseS = 5;
    const Sample* last = nullptr;
    double count = 0;
    double equal = 0;
    double span_s = 0;
    for (const Sample& sample : samples) {
        if (sample.robot != robot) continue;
        if (last && sample.time_s - last->time_s < kPauseS) {
            ++count;
            equal += sample.value == last->value ? 1 : 0;
            span_s += sample.time_s - last->time_s;
        }
        last = &sample;
    }
    return span_s > 0 && count > kSlowestRepeatsHz * span_s && equal > count / 2;
}

/// Transect 0.1 recorded each repeat as a sample.
void dropRepeats(MissionRecord& record) {
    // A live mission stamps its samples in batches, so their order is the better clock.
    constexpr double kRepeatS = 0.02;
    const std::vector<RobotLog>& robots = record.end.robots;
    const bool starts_on_the_dot =
        !robots.empty() && !robots.front().track.empty() && robots.front().track[0].time_s == 0;
    const bool is_simulated = record.scenario.field && starts_on_the_dot;
    if (is_simulated || !isFromTheField(record.scenario) || !record.end.corrections.empty()) return;
    std::vector<Sample> samples(record.end.samples.begin(), record.end.samples.end());
    for (int robot = 0; robot < std::ssize(robots); ++robot) {
        if (!repeatsPings(samples, robot)) continue;
        PingFilter pings;
        double clock_s = 0;
        std::vector<Sample> kept;
        for (const Sample& sample : samples) {
            if (sample.robot == robot) clock_s += kRepeatS;
            if (sample.robot != robot || !pings.take(clock_s, sample.value).empty())
                kept.push_back(sample);
        }
        samples = std::move(kept);
    }
    record.repeats = record.end.samples.size() - samples.size();
    record.end.samples = LogView(std::move(samples));
}

}  // namespace

bool isFromTheField(const Scenario& scenario) {
    const Settings& settings = scenario.settings;
    return !scenario.field ||
           (settings.contains("fleet.robots") && settings.contains("fleet.hit_radius_m") &&
            settings.contains("area.clearance_m"));
}

Scenario readMissionScenario(const InputFile& file) {
    checkHeader(file);
    const Database database(file.path(), Database::Mode::Read);
    Statement row = database.prepare("SELECT scenario FROM mission");
    if (!row.step()) fail("it has no scenario");
    return parseScenario(row.bytes(0));
}

MapState MissionRecord::StoredMap::unpack() const {
    MapState map{time_s, blobs::decodeRaster(mean), blobs::decodeRaster(variance),
                 blobs::decodeOverlay(overlay)};
    if (map.mean.grid != map.variance.grid)
        fail("the mission file is damaged: a map and its variance differ in size");
    return map;
}

MissionRecord readMission(const InputFile& file) {
    return within(file.name(), [&] {
        const std::uint32_t format = checkHeader(file);
        return within("the mission file is damaged", [&] {
            Database database(file.path(), Database::Mode::Read);
            database.execute("BEGIN");  // One view of a file that may still be growing.
            MissionRecord record;
            Statement row = database.prepare("SELECT scenario, ground, stop_reason FROM mission");
            if (!row.step()) fail("it has no scenario");
            record.scenario = parseScenario(row.bytes(0));
            record.ground = blobs::decodeGround(row.bytes(1));
            record.end.stop_reason = stopReasonOf(row.bytes(2));
            readEvents(database, record);
            if (format >= 2) readLogbook(database, record.end);
            readFailures(database, record.end);
            readUpdates(database, record);
            dropRepeats(record);
            return record;
        });
    });
}

}  // namespace transect
