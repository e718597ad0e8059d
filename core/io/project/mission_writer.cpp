#include "core/io/project/mission_writer.h"

#include "core/base/error.h"
#include "core/base/version.h"
#include "core/io/output_file.h"
#include "core/io/project/blobs.h"
#include "core/io/project/scenario_file.h"

namespace transect {
namespace {

constexpr const char* kSchema = R"(
    CREATE TABLE mission (scenario TEXT, ground BLOB, written_by TEXT, stop_reason TEXT);
    CREATE TABLE poses (time_s REAL, robot INTEGER, x REAL, y REAL, heading REAL, distance_m REAL,
                        waypoints_left INTEGER, error_x REAL, error_y REAL, spent_m REAL);
    CREATE TABLE samples (time_s REAL, robot INTEGER, x REAL, y REAL, value REAL);
    CREATE TABLE corrections (time_s REAL, sample INTEGER, x REAL, y REAL);
    CREATE TABLE routes (time_s REAL, robot INTEGER, waypoints BLOB);
    CREATE TABLE metrics (time_s REAL, rmse REAL, own_rmse REAL, mean_variance REAL, max_variance REAL,
                          distance_m REAL, samples REAL, compute_s REAL, readouts BLOB);
    CREATE TABLE maps (time_s REAL, mean BLOB, variance BLOB, overlay BLOB);
    CREATE TABLE edits (time_s REAL, scenario TEXT, ground BLOB);
    CREATE TABLE readings (time_s REAL, robot INTEGER, x REAL, y REAL, value REAL, channel TEXT,
                           unit TEXT);
    CREATE TABLE roll (time_s REAL, robot INTEGER, name TEXT, utc_s REAL);
    CREATE TABLE failures (time_s REAL, robot INTEGER, is_over INTEGER);
)";

/// A mission needs no other file, and so names none of its project's surveys or missions.
std::string textWithoutFieldwork(Scenario scenario) {
    scenario.fieldwork = {.model = scenario.fieldwork.model,
                          .shoreline = scenario.fieldwork.shoreline};
    return scenarioText(scenario);
}

/// A journal left by a crash belongs to the file being replaced, and would corrupt the new one.
void commitDatabase(PendingFile& pending, const std::filesystem::path& path) {
    std::error_code ignored;
    std::filesystem::remove(path.string() + "-journal", ignored);
    pending.commit();
}

Database create(const std::filesystem::path& path, const Scenario& scenario, const Ground& ground) {
    return within(path.string(), [&] {
        PendingFile pending(path);
        {
            Database database(pending.path(), Database::Mode::Write);
            database.execute(fmt::format("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; "
                                         "PRAGMA application_id = {}; PRAGMA user_version = {};",
                                         kMissionApplicationId, kMissionFormat)
                                 .c_str());
            database.execute(kSchema);
            database.prepare("INSERT INTO mission VALUES (?, ?, ?, '')")
                .with(textWithoutFieldwork(scenario), Blob{blobs::encode(ground)},
                      "Transect " + version())
                .step();
        }
        commitDatabase(pending, path);
        return Database(path, Database::Mode::Write);
    });
}

}  // namespace

MissionWriter::MissionWriter(std::filesystem::path path, const Scenario& scenario,
                             const Ground& ground)
    : path_(std::move(path)),
      database_(create(path_, scenario, ground)),
      insert_pose_(database_.prepare("INSERT INTO poses VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)")),
      insert_sample_(database_.prepare("INSERT INTO samples VALUES (?, ?, ?, ?, ?)")),
      insert_reading_(database_.prepare("INSERT INTO readings VALUES (?, ?, ?, ?, ?, ?, ?)")),
      pictures_(ground.pictures.size()) {}

MissionWriter::~MissionWriter() {
    try {
        flush(1);
    } catch (const Error&) {
        // What was flushed before stands, and a destructor has no one to tell.
    }
}

void MissionWriter::queue(const Snapshot& snapshot) {
    // Behind a long lock, maps would fill the memory. This many make some 500 MB.
    constexpr std::size_t kMostCellsQueued = 30'000'000;
    const Snapshot& last = queue_.empty() ? written_ : queue_.back().snapshot;
    const bool has_new_map = snapshot.map && snapshot.map != map_;
    const bool has_new_route =
        !std::ranges::equal(snapshot.robots, last.robots, {}, &RobotLog::route, &RobotLog::route);
    // A snapshot's lists hold those of all before it.
    if (!queue_.empty() && !queue_.back().is_milestone) queue_.pop_back();
    if (has_new_map) {
        const std::size_t maps = std::ranges::count(queue_, true, &Queued::has_new_map);
        if (maps * snapshot.map->mean.values.size() > kMostCellsQueued) dropQueuedMaps();
    }
    map_ = snapshot.map;
    queue_.push_back({snapshot, has_new_map || has_new_route, has_new_map});
}

void MissionWriter::dropQueuedMaps() {
    for (Queued& queued : queue_) {
        queued.snapshot.map.reset();
        queued.has_new_map = false;
    }
}

void MissionWriter::record(const Snapshot& snapshot) {
    // Transect's own readers let go of a short mission within this time.
    constexpr double kBriefWaitS = 0.02;
    queue(snapshot);
    if (snapshot.stop_reason) return flush();
    if (std::chrono::steady_clock::now() - flushed_ < kMissionFlushEvery) return;
    try {
        flush(kBriefWaitS);
    } catch (const DatabaseLocked&) {
        // It stays in the queue.
    }
}

void MissionWriter::flush(double patience_s) {
    if (queue_.empty() && edits_.empty()) return;
    database_.setPatience(patience_s);
    std::exception_ptr failure;
    try {
        writeQueue();
    } catch (const DatabaseLocked& error) {
        failure = std::make_exception_ptr(
            DatabaseLocked(fmt::format("{}: {}", path_.string(), error.what())));
    } catch (const Error& error) {
        failure =
            std::make_exception_ptr(Error(fmt::format("{}: {}", path_.string(), error.what())));
    }
    flushed_ = std::chrono::steady_clock::now();
    if (!failure) return;
    database_.rollBack();
    std::rethrow_exception(failure);
}

void MissionWriter::writeQueue() {
    // Asking for the lock first saves compressing maps that could not be written.
    database_.execute("BEGIN EXCLUSIVE");
    for (const Edit& edit : edits_) {
        database_.prepare("INSERT INTO edits VALUES (?, ?, ?)")
            .with(edit.time_s, edit.scenario, Blob{edit.ground})
            .step();
    }
    const Snapshot* before = &written_;
    for (const Queued& next : queue_) {
        append(*before, next);
        before = &next.snapshot;
    }
    database_.execute("COMMIT");
    if (!queue_.empty()) written_ = queue_.back().snapshot;
    queue_.clear();
    edits_.clear();
}

void MissionWriter::append(const Snapshot& before, const Queued& next) {
    const Snapshot& now = next.snapshot;
    for (int robot = 0; robot < std::ssize(now.robots); ++robot) {
        const RobotLog& log = now.robots[robot];
        const RobotLog known =
            robot < std::ssize(before.robots) ? before.robots[robot] : RobotLog();
        for (const Pose& p : log.track.span().subspan(known.track.size())) {
            insert_pose_
                .with(p.time_s, robot, p.position.x, p.position.y, p.heading, p.distance_m,
                      p.waypoints_left, p.error.x, p.error.y, p.spent_m)
                .step();
        }
        if (log.route && log.route != known.route) {
            database_.prepare("INSERT INTO routes VALUES (?, ?, ?)")
                .with(now.time_s, robot, Blob{blobs::encode(*log.route)})
                .step();
        }
    }
    for (const Sample& s : now.samples.span().subspan(before.samples.size())) {
        insert_sample_.with(s.time_s, s.robot, s.position.x, s.position.y, s.value).step();
    }
    for (const ChannelReading& r : now.readings.span().subspan(before.readings.size())) {
        insert_reading_
            .with(r.time_s, r.robot, r.position.x, r.position.y, r.value, r.channel->name,
                  r.channel->unit)
            .step();
    }
    for (const RollCall& call : now.roll.span().subspan(before.roll.size())) {
        database_.prepare("INSERT INTO roll VALUES (?, ?, ?, ?)")
            .with(call.time_s, call.robot, call.name, call.utc_s)
            .step();
    }
    for (const Failure& failure : now.failures.span().subspan(before.failures.size())) {
        database_.prepare("INSERT INTO failures VALUES (?, ?, ?)")
            .with(failure.time_s, failure.robot, failure.is_over ? 1 : 0)
            .step();
    }
    for (const Correction& c : now.corrections.span().subspan(before.corrections.size())) {
        database_.prepare("INSERT INTO corrections VALUES (?, ?, ?, ?)")
            .with(c.time_s, static_cast<std::int64_t>(c.sample), c.position.x, c.position.y)
            .step();
    }
    for (const Metrics& m : now.metrics.span().subspan(before.metrics.size())) {
        database_.prepare("INSERT INTO metrics VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)")
            .with(m.time_s, m.rmse, m.own_rmse, m.mean_variance, m.max_variance, m.distance_m,
                  m.samples, m.compute_s, Blob{blobs::encode(m.readouts)})
            .step();
    }
    const bool ended = now.stop_reason.has_value();
    if (next.has_new_map) {
        database_.prepare("INSERT INTO maps VALUES (?, ?, ?, ?)")
            .with(now.map->time_s, Blob{blobs::encode(now.map->mean, ended)},
                  Blob{blobs::encode(now.map->variance, ended)},
                  Blob{blobs::encode(now.map->overlay)})
            .step();
    }
    if (ended)
        database_.prepare("UPDATE mission SET stop_reason = ?")
            .with(wordOf(now.stop_reason))
            .step();
}

void MissionWriter::recordEdit(double time_s, const Scenario& scenario, const Ground& ground) {
    const bool has_new_pictures = pictures_ != ground.pictures.size();
    pictures_ = ground.pictures.size();
    edits_.push_back(
        {time_s, textWithoutFieldwork(scenario), has_new_pictures ? blobs::encode(ground) : ""});
}

void copyMission(const std::filesystem::path& from, const std::filesystem::path& to) {
    std::error_code ignored;
    if (std::filesystem::equivalent(from, to, ignored)) return;
    PendingFile pending(to);
    within(to.string(), [&] {
        Database(from, Database::Mode::Read)
            .prepare("VACUUM INTO ?")
            .with(pending.path().string())
            .step();
    });
    commitDatabase(pending, to);
}

}  // namespace transect
