#include "core/io/project/mission_keeper.h"

#include <sys/resource.h>

#include <csignal>

#include "core/base/text.h"
#include "core/io/project/scenario_file.h"
#include "core/workflow/replay.h"
#include "tests/link/pond.h"
#include "tests/support.h"

namespace {

/// Another program that keeps a file open for reading.
class Reader {
public:
    explicit Reader(const std::string& path) : database_(path, Database::Mode::Read) {
        database_.execute("BEGIN; SELECT count(*) FROM samples");
    }

private:
    Database database_;
};

/// No file of this process can grow past `bytes` while it lives, as on a disk that is full.
class FullDisk {
public:
    explicit FullDisk(std::size_t bytes) {
        std::signal(SIGXFSZ, SIG_IGN);
        getrlimit(RLIMIT_FSIZE, &before_);
        const rlimit limit{bytes, before_.rlim_max};
        setrlimit(RLIMIT_FSIZE, &limit);
    }
    ~FullDisk() { setrlimit(RLIMIT_FSIZE, &before_); }

private:
    rlimit before_{};
};

}  // namespace

class MissionKeeperTest : public QObject {
    Q_OBJECT

    std::unique_ptr<MissionWriter> writer() const {
        return std::make_unique<MissionWriter>(path_, project_.scenario, *project_.ground);
    }
    Snapshot measure(int count) {
        for (int i = 0; i < count; ++i)
            samples_.push({1, 0, {500010, 6000010}, real(samples_.size())});
        return {.time_s = 1, .robots = {{LogView<Pose>({Pose{1}})}}, .samples = samples_.view()};
    }
    /// Whether the file has each sample so far, once and in order.
    bool isWhole(const std::filesystem::path& file) const {
        return std::ranges::equal(Replay(InputFile(file)).end().samples, samples_.view(), {},
                                  &Sample::value, &Sample::value);
    }
    bool hasTold(MissionKeeper& keeper, const char* words) {
        news_ += joined(keeper.takeNews());
        return news_.find(words) != std::string::npos;
    }
    std::vector<std::filesystem::path> files() const {
        std::vector<std::filesystem::path> list;
        for (const auto& entry : std::filesystem::directory_iterator(folder_->path("")))
            list.push_back(entry.path());
        std::ranges::sort(list);
        return list;
    }

    const Project project_ = loadProject(parseScenario(kPond));
    std::optional<Folder> folder_;
    std::string path_;
    AppendLog<Sample> samples_;
    std::string news_;

private slots:
    void init() {
        path_ = folder_.emplace().path("day.transect");
        samples_ = {};
        news_.clear();
    }

    void aWriterWaitsOutAReader() {
        const std::unique_ptr<MissionWriter> direct = writer();
        std::optional<Reader> reader(path_);
        direct->record(measure(10));
        VERIFY_REFUSED(direct->flush(0), "locked");
        direct->record(measure(10));
        reader.reset();
        direct->flush();
        QVERIFY(isWhole(path_));
    }

    void behindAReaderAllGoesIntoASpareFile() {
        MissionKeeper keeper(writer(), project_.scenario, project_.ground, {});
        std::optional<Reader> reader(path_);
        keeper.record(measure(100));
        WAIT_FOR(hasTold(keeper, "the whole mission is kept in"));
        QVERIFY(isWhole(files().front()) && files().front() != path_);
        keeper.record(measure(100));
        reader.reset();
        QCOMPARE(keeper.flush(), path_);
        QVERIFY(isWhole(path_) && hasTold(keeper, "is whole again"));
        QCOMPARE(files().size(), 1U);
    }

    void aFullDiskLosesNothingOnceThereIsRoom() {
        MissionKeeper keeper(writer(), project_.scenario, project_.ground, {});
        std::optional<FullDisk> full(std::filesystem::file_size(path_));
        keeper.record(measure(5000));
        const std::filesystem::path nowhere = keeper.flush();
        full.reset();
        QVERIFY(nowhere.empty() && hasTold(keeper, "only in memory"));
        keeper.record(measure(10));
        QCOMPARE(keeper.flush(), path_);
        QVERIFY(isWhole(path_));
    }

    void samplesAreKeptWhereMapsNoLongerFit() {
        MissionKeeper keeper(writer(), project_.scenario, project_.ground, {});
        Raster noise = Raster::filled({{{0, 0}, {1, 1}}, 500, 500}, 0);
        Random random(1);
        for (double& value : noise.values) value = random.normal();
        Snapshot snapshot = measure(100);
        snapshot.map = std::make_shared<const MapState>(MapState{1, noise, noise});
        std::optional<FullDisk> full(std::filesystem::file_size(path_) + 50'000);
        keeper.record(snapshot);
        const std::filesystem::path file = keeper.flush();
        full.reset();
        QCOMPARE(file, path_);
        QVERIFY(isWhole(path_));
    }
};

QTEST_GUILESS_MAIN(MissionKeeperTest)
#include "mission_keeper_test.moc"
