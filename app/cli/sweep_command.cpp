#include "app/cli/command.h"
#include "app/cli/headless.h"
#include "core/base/text.h"
#include "core/study/slurm.h"
#include "core/study/sweep.h"
#include "widgets/study/study_plots.h"

namespace transect::cli {
namespace {

namespace fs = std::filesystem;

constexpr int kUsualTasks = 32;

class SweepCommand final : public Command {
public:
    SweepCommand() : Command("sweep", "Run a study: a grid of missions.") {}

    void declare(Flags& flags) override {
        flags
            .add("study", "STUDY.json", file_, "The study's file, or suite for the standard suite.")
            .required();
        flags.add("--baseline", "NAME", baseline_,
                  "The algorithm to compare the others with, in place of the study's.");
        flags.add("--shard", "I/N", shard_,
                  "Do only every N-th run, from the I-th; I counts from 0.");
        flags.addSwitch("--slurm", slurm_, "Run nothing, but write a Slurm job array.");
        flags.add("--tasks", "N", tasks_, "The size of that array. By default, up to 32.");
        flags.addSwitch("--merge", merge_, "Run nothing, but gather the runs that have ended.");
        flags
            .add("-o,--output", "DIR", output_,
                 "The folder for the results. Runs that are in it already are not done again.")
            .required();
    }

    Json run(const Context& context) override {
        const std::optional<Shard> shard = shard_.empty() ? Shard() : Shard::parse(shard_);
        if (!shard)
            throw UsageError(fmt::format("--shard is {}, but must be I/N, with I from 0 to N − 1",
                                         inQuotes(shard_)));
        if (std::ranges::count(std::array{!shard_.empty(), slurm_, merge_}, true) > 1)
            throw UsageError("give only one of --shard, --slurm and --merge");
        if (tasks_ && (!slurm_ || *tasks_ == 0))
            throw UsageError("--tasks needs --slurm, and must be at least 1");

        Study study = readStudy(studyFileNamed(file_));
        if (!baseline_.empty()) chooseBaseline(study, baseline_);
        Warnings warnings;
        if (context.seed && !study.seeds.empty())
            warnings.emplace_back("The study lists its own seeds, so --seed has no effect.");
        if (context.seed && study.seeds.empty()) study.seeds = {*context.seed};
        const StudyFolder folder = StudyFolder::create(study, output_, warnings);
        context.console.warn(warnings);
        if (slurm_) return writeJobs(folder, context);

        const SweepTally tally = merge_ ? SweepTally{.results = writeStudyTables(folder)}
                                        : sweepOrKeep(folder, *shard, context);
        context.console.warn(tally.warnings);
        const StudyResults& results = tally.results;
        const std::size_t pending = folder.runs().size() - results.outcomes.size();
        if (pending == 0 || merge_) {
            const Headless qt;
            for (const StudyFigure& figure : studyFigures(results, folder)) figure.write();
        }
        if (pending > 0 && merge_)
            context.console.warn(
                {fmt::format("{} of the runs have not ended, and are left out.", pending)});
        return {{"runs", merge_ ? results.outcomes.size() : tally.runs},
                {"failed", merge_ ? results.failed() : tally.failed},
                {"resumed", tally.resumed},
                {"pending", pending},
                {"results", (fs::path(output_) / "results.csv").string()},
                {"table", (fs::path(output_) / "table.md").string()}};
    }

private:
    static SweepTally sweepOrKeep(const StudyFolder& folder, Shard shard, const Context& context) {
        try {
            return sweep(folder, shard, context.console.progress());
        } catch (const Cancelled&) {
            fail("interrupted with {} of {} runs done; the same command goes on from there",
                 folder.outcomes().size(), folder.runs().size());
        }
    }

    Json writeJobs(const StudyFolder& folder, const Context& context) const {
        const InputFile study_file = studyFileNamed(file_);
        SlurmJobs jobs{
            {fs::canonical("/proc/self/exe").string(), "sweep",
             study_file.embedded() ? file_ : fs::absolute(file_).string(), "-o",
             folder.path().string()},
            std::min(tasks_.value_or(kUsualTasks), static_cast<int>(folder.runs().size())),
            std::max(1, context.threads.value_or(1))};
        for (const std::string& file : context.loaded)
            jobs.command.insert(jobs.command.end(), {"--load", fs::absolute(file).string()});
        if (!baseline_.empty()) jobs.command.insert(jobs.command.end(), {"--baseline", baseline_});
        if (context.seed)
            jobs.command.insert(jobs.command.end(), {"--seed", std::to_string(*context.seed)});
        return {{"runs", folder.runs().size()},
                {"failed", 0},
                {"tasks", jobs.tasks},
                {"submit", writeSlurmJobs(jobs, output_).string()}};
    }

    std::string file_;
    std::string baseline_;
    std::string shard_;
    bool slurm_ = false;
    std::optional<int> tasks_;
    bool merge_ = false;
    std::string output_;
};

}  // namespace

std::unique_ptr<Command> sweepCommand() {
    return std::make_unique<SweepCommand>();
}

}  // namespace transect::cli
