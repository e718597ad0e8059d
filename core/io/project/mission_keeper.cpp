#include "core/io/project/mission_keeper.h"

#include <fmt/chrono.h>

namespace transect {
namespace {

namespace fs = std::filesystem;
using Clock = std::chrono::steady_clock;

/// A short read is waited out. A longer one must not hold up the spare file.
constexpr double kUsualPatienceS = 0.2;
constexpr double kLastPatienceS = 15;
/// Trouble that is over sooner than this is not worth a second file.
constexpr auto kSpareAfter = std::chrono::seconds(2);

fs::path unusedName(const fs::path& folder, const fs::path& mission) {
    const std::string stem = fmt::format("{}.spare-{:%Y%m%d-%H%M%S}", mission.stem().string(),
                                         fmt::localtime(std::time(nullptr)));
    fs::path path = folder / (stem + ".transect");
    std::error_code unreadable;
    for (int number = 2; fs::exists(path, unreadable); ++number)
        path = folder / fmt::format("{}-{}.transect", stem, number);
    return path;
}

void discard(std::unique_ptr<MissionWriter> writer) {
    if (!writer) return;
    const fs::path path = writer->path();
    writer.reset();
    std::error_code ignored;
    fs::remove(path, ignored);
}

}  // namespace

MissionKeeper::MissionKeeper(std::unique_ptr<MissionWriter> writer, Scenario scenario,
                             std::shared_ptr<const Ground> ground,
                             std::vector<fs::path> spare_folders)
    : writer_(std::move(writer)),
      scenario_(std::move(scenario)),
      ground_(std::move(ground)),
      spare_folders_(std::move(spare_folders)) {
    spare_folders_.insert(spare_folders_.begin(), fs::absolute(writer_->path()).parent_path());
    thread_ = std::jthread([this](const std::stop_token& token) { run(token); });
}

MissionKeeper::~MissionKeeper() {
    flush();
}

std::vector<fs::path> MissionKeeper::usualSpareFolders() {
    std::vector<fs::path> folders;
    for (const char* variable : {"HOME", "TMPDIR"}) {
        if (const char* folder = std::getenv(variable)) folders.emplace_back(folder);
    }
    folders.insert(folders.end(), {"/var/tmp", "/tmp", "/dev/shm"});
    return folders;
}

void MissionKeeper::record(const Snapshot& snapshot) {
    const std::lock_guard lock(mutex_);
    inbox_.emplace_back([this, snapshot] {
        latest_ = snapshot;
        writer_->queue(snapshot);
    });
}

void MissionKeeper::recordEdit(double time_s, const Scenario& scenario,
                               std::shared_ptr<const Ground> ground) {
    const std::lock_guard lock(mutex_);
    inbox_.emplace_back([this, time_s, scenario, edited = std::move(ground)] {
        writer_->recordEdit(time_s, scenario, *edited);
    });
}

fs::path MissionKeeper::flush() {
    std::unique_lock lock(mutex_);
    const int number = ++flushes_asked_;
    changed_.notify_all();
    changed_.wait(lock, [&] { return flushes_done_ >= number; });
    return whole_file_;
}

Warnings MissionKeeper::takeNews() {
    const std::lock_guard lock(mutex_);
    return std::exchange(news_, {});
}

void MissionKeeper::tell(std::string text) {
    if (text == told_) return;
    told_ = text;
    const std::lock_guard lock(mutex_);
    news_.push_back(std::move(text));
}

void MissionKeeper::run(const std::stop_token& token) {
    while (!token.stop_requested()) {
        std::unique_lock lock(mutex_);
        changed_.wait_for(lock, token, kMissionFlushEvery,
                          [this] { return flushes_asked_ > flushes_done_; });
        const int asked = flushes_asked_;
        const bool is_awaited = asked > flushes_done_;
        const std::deque<std::function<void()>> work = std::exchange(inbox_, {});
        lock.unlock();
        for (const std::function<void()>& piece : work) piece();
        const fs::path whole_file = write(is_awaited);
        lock.lock();
        whole_file_ = whole_file;
        flushes_done_ = asked;
        changed_.notify_all();
    }
}

fs::path MissionKeeper::write(bool is_awaited) {
    std::string problem = tryFile(kUsualPatienceS);
    if (!problem.empty()) {
        if (!failing_since_) failing_since_ = Clock::now();
        if (!is_awaited && Clock::now() - *failing_since_ < kSpareAfter) return {};
        const bool is_kept = trySpare();
        // With the spare file safe, a reader is given time to let go, but only once.
        if (is_awaited && !has_waited_) problem = tryFile(kLastPatienceS);
        has_waited_ = has_waited_ || is_awaited;
        if (!problem.empty() && is_kept) {
            tell(fmt::format("{}. Until it can be written, the whole mission is kept in {}.",
                             problem, spare_->path().string()));
            return spare_->path();
        }
    }
    if (!problem.empty()) {
        tell(problem + ". No spare file can be written either, so the mission is only in memory.");
        return {};
    }
    discard(std::move(spare_));
    if (!told_.empty()) tell(writer_->path().string() + " is whole again.");
    failing_since_.reset();
    has_waited_ = false;
    return writer_->path();
}

std::string MissionKeeper::tryFile(double patience_s) {
    try {
        try {
            writer_->flush(patience_s);
        } catch (const DatabaseLocked&) {
            throw;
        } catch (const Error&) {
            // What room is left goes to the samples.
            writer_->dropQueuedMaps();
            writer_->flush(patience_s);
        }
        return {};
    } catch (const std::exception& error) {
        return error.what();
    }
}

bool MissionKeeper::trySpare() {
    // A map only at the end, so that the spare file stays small.
    Snapshot measured = latest_;
    if (!measured.stop_reason) measured.map.reset();
    const auto writeTo = [&](MissionWriter& writer) {
        writer.queue(measured);
        writer.flush(kUsualPatienceS);
    };
    try {
        if (spare_) {
            writeTo(*spare_);
            return true;
        }
    } catch (const std::exception&) {
        // It stays until another has all that it holds.
    }
    for (const fs::path& folder : spare_folders_) {
        std::unique_ptr<MissionWriter> fresh;
        try {
            fresh = std::make_unique<MissionWriter>(unusedName(folder, writer_->path()), scenario_,
                                                    *ground_);
            writeTo(*fresh);
            discard(std::exchange(spare_, std::move(fresh)));
            return true;
        } catch (const std::exception&) {
            discard(std::move(fresh));
        }
    }
    return false;
}

}  // namespace transect
