#include "core/study/study_tables.h"

#include "core/io/output_file.h"
#include "core/io/table/csv_writer.h"
#include "core/study/comparisons.h"
#include "core/study/paper_table.h"
#include "core/workflow/simulation.h"

namespace transect {
namespace {

using Names = std::vector<std::string>;

template <typename Item>
void addOnce(std::vector<Item>& list, const Item& item) {
    if (std::ranges::find(list, item) == list.end()) list.push_back(item);
}

void addKeys(Names& names, const Json& object) {
    for (const auto& item : object.items()) addOnce(names, item.key());
}

void addCells(CsvWriter& csv, const Json& object, const Names& keys) {
    for (const std::string& key : keys) {
        const Json value = object.value(key, Json());
        if (value.is_number()) {
            csv.number(value.get<double>());
        } else {
            csv.text(value.is_null() ? "" : settingText(value));
        }
    }
}

class Tables {
public:
    Tables(const StudyFolder& folder, const StudyResults& results) : results_(results) {
        for (const StudyRun& run : folder.runs()) addKeys(parameters_, run.set);
        addKeys(figures_, summarise({}));
        for (const RunOutcome& outcome : results.outcomes) addKeys(figures_, outcome.figures);
    }

    void writeRuns(std::ostream& out) const {
        Names last{"seed"};
        for (const std::string& key : figures_) last.push_back(heading(key));
        last.insert(last.end(), {"error", "run"});
        CsvWriter csv(out, headings(last));
        for (const RunOutcome& outcome : results_.outcomes) {
            addSettings(csv, outcome.run).number(outcome.run.seed);
            addCells(csv, outcome.figures, figures_);
            // The letter keeps a spreadsheet from reading the digest as a number.
            csv.text(outcome.error).text("r" + outcome.run.id).endRow();
        }
    }

    void writeSummary(std::ostream& out) const {
        CsvWriter csv(out,
                      headings({"metric", "n", "failed", "mean", "sd", "ci95_low", "ci95_high"}));
        for (const RunGroup& group : results_.groups) {
            for (const std::string& key : figures_) {
                const Average average = group.average(key);
                if (average.count == 0 && key != "rmse") continue;
                addSettings(csv, group.settings)
                    .text(heading(key))
                    .row({real(average.count), real(group.failed), average.mean, average.deviation,
                          average.low, average.high});
            }
        }
    }

    void writeComparisons(std::ostream& out) const {
        CsvWriter csv(out, headings({"baseline", "metric", "n", "difference", "ci95_low",
                                     "ci95_high", "win_rate", "p", "p_holm"}));
        for (const std::string& key : comparedFigures(results_)) {
            for (const Contrast& contrast : contrastsOf(results_, key)) {
                const Average& difference = contrast.paired.difference;
                addSettings(csv, contrast.group->settings)
                    .text(contrast.baseline->settings.variant())
                    .text(heading(key))
                    .row({real(difference.count), difference.mean, difference.low, difference.high,
                          contrast.paired.win_rate, contrast.paired.p, contrast.p_holm});
            }
        }
    }

private:
    /// A learned value, such as noise_var, can share its name with the parameter that it began at.
    std::string heading(const std::string& figure) const {
        return std::ranges::count(parameters_, figure) > 0 ? "final_" + figure : figure;
    }

    Names headings(const Names& last) const {
        Names all{"scenario", "algorithm", "robots"};
        all.insert(all.end(), parameters_.begin(), parameters_.end());
        all.insert(all.end(), last.begin(), last.end());
        return all;
    }

    CsvWriter& addSettings(CsvWriter& csv, const StudyRun& run) const {
        addCells(csv.text(run.scenario).text(run.algorithm).number(run.robots), run.set,
                 parameters_);
        return csv;
    }

    const StudyResults& results_;
    Names parameters_;
    Names figures_;
};

}  // namespace

double figureOf(const RunOutcome& outcome, const std::string& key) {
    const auto found = outcome.figures.find(key);
    return found != outcome.figures.end() && found->is_number() ? found->get<double>() : kNoValue;
}

std::vector<double> RunGroup::values(const std::string& key) const {
    std::vector<double> list;
    for (const RunOutcome& trial : trials) list.push_back(figureOf(trial, key));
    return list;
}

StudyResults StudyResults::of(const StudyFolder& folder) {
    StudyResults results{folder.outcomes()};
    // The seed is the grid's innermost list, so a group's runs stand together.
    for (const RunOutcome& outcome : results.outcomes) {
        if (results.groups.empty() ||
            !results.groups.back().settings.differsOnlyInSeed(outcome.run))
            results.groups.push_back({outcome.run});
        if (outcome.error.empty()) {
            results.groups.back().trials.push_back(outcome);
        } else {
            ++results.groups.back().failed;
        }
    }
    results.contest = folder.study().contest;
    std::string& baseline = results.contest.baseline.algorithm;
    if (!baseline.empty() || folder.runs().empty()) return results;
    const bool has_lawnmower =
        std::ranges::count(folder.runs(), "lawnmower", &StudyRun::algorithm) > 0;
    baseline = has_lawnmower ? "lawnmower" : folder.runs().front().algorithm;
    return results;
}

Names StudyResults::scenarios() const {
    Names names;
    for (const RunGroup& group : groups) addOnce(names, group.settings.scenario);
    return names;
}

std::vector<int> StudyResults::teamSizes() const {
    std::vector<int> sizes;
    for (const RunGroup& group : groups) addOnce(sizes, group.settings.robots);
    return sizes;
}

std::size_t StudyResults::failed() const {
    std::size_t count = 0;
    for (const RunGroup& group : groups) count += group.failed;
    return count;
}

StudyResults writeStudyTables(const StudyFolder& folder) {
    StudyResults results;
    // Else a shard that read early could write late, and drop another's rows.
    folder.exclusively([&] {
        results = StudyResults::of(folder);
        const Tables tables(folder, results);
        writeFile(folder.path() / "results.csv", [&](std::ostream& out) { tables.writeRuns(out); });
        writeFile(folder.path() / "summary.csv",
                  [&](std::ostream& out) { tables.writeSummary(out); });
        writeFile(folder.path() / "comparisons.csv",
                  [&](std::ostream& out) { tables.writeComparisons(out); });
        const PaperTable table = paperTableOf(results);
        writeFile(folder.path() / "table.md", table.markdown());
        writeFile(folder.path() / "table.tex", table.latex());
    });
    return results;
}

}  // namespace transect
