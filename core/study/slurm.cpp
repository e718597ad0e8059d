#include "core/study/slurm.h"

#include <fmt/core.h>

#include "core/io/output_file.h"

namespace transect {
namespace {

std::string shellWord(std::string_view text) {
    std::string word = "'";
    for (const char c : text) word += c == '\'' ? std::string("'\\''") : std::string(1, c);
    return word + "'";
}

constexpr const char* kSubmit = R"sh(#!/bin/sh
# Submits the study. Arguments go to sbatch: ./submit.sh --partition=short --time=30
set -eu
cd "$(dirname "$0")"
array=$(sbatch --parsable "$@" array.sbatch)
# "afterany", so that a task that fails does not hold back the results of the rest.
merge=$(sbatch --parsable "$@" --dependency="afterany:${array%%;*}" merge.sbatch)
echo "Submitted the array as job $array, and the merge as job $merge."
)sh";

}  // namespace

std::filesystem::path writeSlurmJobs(const SlurmJobs& jobs, const std::filesystem::path& folder) {
    namespace fs = std::filesystem;
    std::string command = "exec";
    for (const std::string& word : jobs.command) command += " " + shellWord(word);
    writeFile(folder / "array.sbatch",
              fmt::format("#!/bin/sh\n"
                          "#SBATCH --job-name=transect-study\n"
                          "#SBATCH --array=0-{}\n"
                          "#SBATCH --cpus-per-task={}\n"
                          "{} --threads \"${{SLURM_CPUS_PER_TASK:-1}}\" "
                          "--shard \"$SLURM_ARRAY_TASK_ID/{}\"\n",
                          jobs.tasks - 1, jobs.cores_each, command, jobs.tasks));
    writeFile(folder / "merge.sbatch",
              fmt::format("#!/bin/sh\n#SBATCH --job-name=transect-merge\n{} --merge\n", command));
    fs::path submit = folder / "submit.sh";
    writeFile(submit, kSubmit);
    std::error_code no_permissions_here;
    fs::permissions(submit, fs::perms::owner_exec | fs::perms::group_exec, fs::perm_options::add,
                    no_permissions_here);
    return submit;
}

}  // namespace transect
