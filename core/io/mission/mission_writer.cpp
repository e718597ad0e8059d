#include "core/io/mission/mission_writer.h"

#include "core/base/error.h"
#include "core/io/mission/blobs.h"
#include "core/io/output_file.h"
#include "core/io/scenario_file.h"

namespace transect {
namespace {

constexpr auto kFlushEvery = std::chrono::milliseconds(250);

constexpr const char* kSchema = R"(
    CREATE TABLE mission (scenario TEXT, ground BLOB, written_by TEXT, stop_reason TEXT);
    CREATE TABLE poses (time_s REAL, robot INTEGER, x REAL, y REAL, heading REAL, distance_m REAL,
                        waypoints_left INTEGER, error_x REAL, error_y REAL);
    CREATE TABLE samples (time_s REAL, robot INTEGER, x REAL, y REAL, value REAL);
    CREATE TABLE corrections (time_s REAL, sample INTEGER, x REAL, y REAL);
    CREATE TABLE routes (time_s REAL, robot INTEGER, waypoints BLOB);
    CREATE TABLE metrics (time_s REAL, rmse REAL, own_rmse REAL, mean_variance REAL, max_variance REAL,
                          distance_m REAL, samples REAL, compute_s REAL, readouts BLOB);
    CREATE TABLE maps (time_s REAL, mean BLOB, variance BLOB, overlay BLOB);
    CREATE TABLE edits (time_s REAL, scenario TEXT, ground BLOB);
)";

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
                .with(scenarioText(scenario), Blob{blobs::encode(ground)},
                      "Transect " TRANSECT_VERSION)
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
      insert_pose_(database_.prepare("INSERT INTO poses VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)")),
      insert_sample_(database_.prepare("INSERT INTO samples VALUES (?, ?, ?, ?, ?)")),
      pictures_(ground.pictures.size()) {}

MissionWriter::~MissionWriter() {
    try {
        flush();
    } catch (const Error&) {
        // What was flushed before stands, and a destructor has no one to tell.
    }
}

void MissionWriter::begin() {
    if (!std::exchange(in_transaction_, true)) database_.execute("BEGIN");
}

void MissionWriter::flush() {
    if (std::exchange(in_transaction_, false))
        within(path_.string(), [&] { database_.execute("COMMIT"); });
    flushed_ = std::chrono::steady_clock::now();
}

void MissionWriter::record(const Snapshot& snapshot) {
    within(path_.string(), [&] { append(snapshot); });
    written_ = snapshot;
    if (!snapshot.stop_reason.empty() || std::chrono::steady_clock::now() - flushed_ > kFlushEvery)
        flush();
}

void MissionWriter::append(const Snapshot& now) {
    begin();
    written_.robots.resize(now.robots.size());
    for (int robot = 0; robot < std::ssize(now.robots); ++robot) {
        const RobotLog& log = now.robots[robot];
        for (const Pose& p : log.track.span().subspan(written_.robots[robot].track.size())) {
            insert_pose_
                .with(p.time_s, robot, p.position.x, p.position.y, p.heading, p.distance_m,
                      p.waypoints_left, p.error.x, p.error.y)
                .step();
        }
        if (log.route && log.route != written_.robots[robot].route) {
            database_.prepare("INSERT INTO routes VALUES (?, ?, ?)")
                .with(now.time_s, robot, Blob{blobs::encode(*log.route)})
                .step();
        }
    }
    for (const Sample& s : now.samples.span().subspan(written_.samples.size())) {
        insert_sample_.with(s.time_s, s.robot, s.position.x, s.position.y, s.value).step();
    }
    for (const Correction& c : now.corrections.span().subspan(written_.corrections.size())) {
        database_.prepare("INSERT INTO corrections VALUES (?, ?, ?, ?)")
            .with(c.time_s, static_cast<std::int64_t>(c.sample), c.position.x, c.position.y)
            .step();
    }
    for (const Metrics& m : now.metrics.span().subspan(written_.metrics.size())) {
        database_.prepare("INSERT INTO metrics VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)")
            .with(m.time_s, m.rmse, m.own_rmse, m.mean_variance, m.max_variance, m.distance_m,
                  m.samples, m.compute_s, Blob{blobs::encode(m.readouts)})
            .step();
    }
    const bool ended = !now.stop_reason.empty();
    if (now.map && now.map != written_.map) {
        database_.prepare("INSERT INTO maps VALUES (?, ?, ?, ?)")
            .with(now.map->time_s, Blob{blobs::encode(now.map->mean, ended)},
                  Blob{blobs::encode(now.map->variance, ended)},
                  Blob{blobs::encode(now.map->overlay)})
            .step();
    }
    if (ended) database_.prepare("UPDATE mission SET stop_reason = ?").with(now.stop_reason).step();
}

void MissionWriter::recordEdit(double time_s, const Scenario& scenario, const Ground& ground) {
    within(path_.string(), [&] {
        begin();
        const bool new_pictures =
            std::exchange(pictures_, ground.pictures.size()) != ground.pictures.size();
        database_.prepare("INSERT INTO edits VALUES (?, ?, ?)")
            .with(time_s, scenarioText(scenario), Blob{new_pictures ? blobs::encode(ground) : ""})
            .step();
    });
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
