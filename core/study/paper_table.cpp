#include "core/study/paper_table.h"

#include "core/base/text.h"
#include "core/mission/scoring.h"
#include "core/study/comparisons.h"

namespace transect {
namespace {

constexpr double kLevel = 0.05;
constexpr const char* kNone = "–";

int decimalsFor(const Average& average) {
    constexpr int kMostDecimals = 12;
    const double reach = average.high - average.mean;
    // Two digits of the interval, but three where it dwarfs the mean. Without one, three of the
    // mean.
    const double mean = std::abs(average.mean);
    const double last = reach > 0 ? std::clamp(mean / 10, reach / 100, reach / 10) : mean / 100;
    return last > 0 ? std::clamp(-floorToInt(std::log10(last)), 0, kMostDecimals) : 0;
}

std::string fixedText(double value, int decimals) {
    return fmt::format("{}{:.{}f}", value < 0 ? "−" : "", std::abs(value), decimals);
}

using Replacements = std::vector<std::pair<std::string_view, std::string_view>>;

std::string replacedIn(std::string_view text, const Replacements& replacements) {
    std::string result;
    while (!text.empty()) {
        const auto found = std::ranges::find_if(replacements, [&](const auto& replacement) {
            return text.starts_with(replacement.first);
        });
        const bool is_plain = found == replacements.end();
        result += is_plain ? text.substr(0, 1) : found->second;
        text.remove_prefix(is_plain ? 1 : found->first.size());
    }
    return result;
}

std::string inMarkdown(std::string_view text) {
    static const Replacements kSigns{{"\\", "\\\\"}, {"|", "\\|"},  {"*", "\\*"},   {"_", "\\_"},
                                     {"`", "\\`"},   {"<", "&lt;"}, {"&", "&amp;"}, {"](", "]\\("},
                                     {"$", "\\$"},   {"~", "\\~"},  {"\n", " "},    {"\r", " "}};
    return replacedIn(text, kSigns);
}

std::string inLatex(std::string_view text) {
    static const Replacements kSigns{{"\\", "\\textbackslash{}"},
                                     {"{", "\\{"},
                                     {"}", "\\}"},
                                     {"$", "\\$"},
                                     {"&", "\\&"},
                                     {"#", "\\#"},
                                     {" %", "\\,\\%"},
                                     {"%", "\\%"},
                                     {"_", "\\_"},
                                     {"^", "\\^{}"},
                                     {"~", "\\~{}"},
                                     {"<", "$<$"},
                                     {">", "$>$"},
                                     {"|", "$|$"},
                                     {"[", "{[}"},
                                     {"]", "{]}"},
                                     {"*", "{*}"},
                                     {"±", "$\\pm$"},
                                     {"−", "$-$"},
                                     {"–", "--"},
                                     {"µ", "$\\mu$"},
                                     {"μ", "$\\mu$"},
                                     {"²", "$^2$"},
                                     {"³", "$^3$"},
                                     {"°", "$^\\circ$"},
                                     {"\n", " "},
                                     {"\r", " "}};
    return replacedIn(text, kSigns);
}

/// Lays the groups out, and leaves to the caption what all of them share.
class TableMaker {
public:
    explicit TableMaker(const StudyResults& results)
        : results_(results), contrasts_(contrastsOf(results, {})) {
        for (const RunGroup& group : results.groups) {
            const RunGroup* baseline = baselineFor(results, group);
            const RunGroup* head = baseline ? baseline : &group;
            if (!blocks_.contains(head)) heads_.push_back(head);
            blocks_[head].push_back(&group);
        }
        has_problems_ = varies([&](const RunGroup& group) { return problemOf(group); });
        has_scores_ = varies([&](const RunGroup& group) { return scoreOf(group); });
    }

    PaperTable table() const {
        PaperTable table{caption()};
        if (has_problems_) table.headings.emplace_back("Problem");
        if (has_scores_) table.headings.emplace_back("Score");
        table.headings.emplace_back("Algorithm");
        table.label_columns = table.headings.size();
        table.difference_column = table.label_columns + 2;
        const bool has_one_score = !has_scores_ && !heads_.empty();
        table.headings.insert(table.headings.end(),
                              {"Runs", has_one_score ? scoreOf(*heads_.front()) : "Mean",
                               "Difference", "Wins", "p (Holm)", "Coverage", "Log loss"});
        for (const RunGroup* head : heads_) {
            table.rows.push_back(rowOf(*head, true));
            for (const RunGroup* group : blocks_.at(head)) {
                if (group != head) table.rows.push_back(rowOf(*group, false));
            }
        }
        return table;
    }

private:
    template <typename Aspect>
    bool varies(Aspect aspect) const {
        return std::ranges::any_of(results_.groups, [&](const RunGroup& group) {
            return aspect(group) != aspect(results_.groups.front());
        });
    }

    bool isOfProblem(const std::string& key) const {
        const Study::Contest& contest = results_.contest;
        return std::ranges::count(contest.shared, key) > 0 && !contest.baseline.set.contains(key);
    }

    /// Those that are of the problem or those that are not, where the groups differ in them.
    std::string settingsOf(const RunGroup& group, bool of_problem) const {
        std::string text;
        for (const auto& item : group.settings.set.items()) {
            const std::string& key = item.key();
            const auto valueIn = [&](const RunGroup& any) {
                return any.settings.set.value(key, Json());
            };
            if (isOfProblem(key) == of_problem && varies(valueIn))
                text += fmt::format(", {} {}", key, settingText(item.value()));
        }
        return text;
    }

    std::string problemOf(const RunGroup& group) const {
        const int robots = group.settings.robots;
        std::string text = group.settings.scenario;
        if (varies([](const RunGroup& any) { return any.settings.robots; }))
            text += fmt::format(", {} robot{}", robots, robots == 1 ? "" : "s");
        return text + settingsOf(group, true);
    }

    std::string scoreOf(const RunGroup& group) const {
        // A group whose runs have all failed knows neither its goal nor its unit.
        const auto with_trials = std::ranges::find_if(results_.groups, [&](const RunGroup& other) {
            return !other.trials.empty() && other.settings.scenario == group.settings.scenario;
        });
        const bool borrows = group.trials.empty() && with_trials != results_.groups.end();
        const RunGroup& known = borrows ? *with_trials : group;
        const std::string key = scoreKeyOf(results_, known);
        const bool has_unit = isInFieldUnit(key) && !known.trials.empty();
        return Quantity{figureTitle(key), has_unit ? known.trials.front().quantity.unit : ""}
            .label();
    }

    PaperTable::Row rowOf(const RunGroup& group, bool is_head) const {
        PaperTable::Row row{.begins_block = is_head};
        std::vector<std::string>& cells = row.cells;
        if (has_problems_) cells.push_back(is_head ? problemOf(group) : "");
        if (has_scores_) cells.push_back(is_head ? scoreOf(group) : "");
        cells.push_back(group.settings.algorithm + settingsOf(group, false));
        cells.push_back(std::to_string(group.trials.size()));
        if (group.failed > 0) cells.back() += fmt::format(" ({} failed)", group.failed);
        cells.push_back(meanText(group.average(scoreKeyOf(results_, group))));
        const auto contrast = std::ranges::find(contrasts_, &group, &Contrast::group);
        if (contrast != contrasts_.end()) {
            cells.insert(cells.end(),
                         {differenceText(contrast->paired.difference),
                          percentText(contrast->paired.win_rate), pText(contrast->p_holm)});
            row.is_significant = contrast->p_holm < kLevel;
        } else {
            cells.insert(cells.end(),
                         {baselineFor(results_, group) == &group ? "baseline" : kNone, "", ""});
        }
        cells.push_back(percentText(group.average(kCoverage.key).mean));
        const double log_loss = group.average(kLogLoss.key).mean;
        cells.push_back(std::isnan(log_loss) ? kNone : fixedText(log_loss, 2));
        return row;
    }

    /// The scenarios whose seeds all have the same true field.
    std::vector<std::string> unvaried() const {
        std::vector<std::string> names;
        for (const RunGroup& group : results_.groups) {
            const bool is_fixed = !group.trials.empty() && !group.trials.front().is_varied;
            if (is_fixed && std::ranges::count(names, group.settings.scenario) == 0)
                names.push_back(group.settings.scenario);
        }
        return names;
    }

    std::string caption() const {
        std::string text;
        if (!has_problems_ && !heads_.empty()) text = problemOf(*heads_.front()) + ". ";
        text += fmt::format(
            "Means over the seeds, with 95 % intervals. Each difference is from {} on the same "
            "seeds, and wins are the share of seeds with a better score. The p-values are of "
            "paired "
            "t-tests, adjusted by Holm's method for the table's {} comparison{}; differences with "
            "p < "
            "{} are in bold. Coverage is the share of the area inside the final map's 95 % "
            "interval.",
            results_.contest.baseline.algorithm, contrasts_.size(),
            contrasts_.size() == 1 ? "" : "s", kLevel);
        const std::vector<std::string> fixed = unvaried();
        if (fixed.empty()) return text + " Each seed draws its own true field.";
        return text +
               fmt::format(
                   " On {}, every seed has the same true field, so the intervals describe that "
                   "field alone.",
                   joined(fixed));
    }

    const StudyResults& results_;
    std::vector<Contrast> contrasts_;
    /// Each baseline, or group without one, in order; and the groups that stand under each.
    std::vector<const RunGroup*> heads_;
    std::map<const RunGroup*, std::vector<const RunGroup*>> blocks_;
    bool has_problems_ = false;
    bool has_scores_ = false;
};

}  // namespace

std::string meanText(const Average& average) {
    if (average.count == 0) return kNone;
    const int decimals = decimalsFor(average);
    const std::string mean = fixedText(average.mean, decimals);
    return average.count == 1 ? mean
                              : mean + " ± " + fixedText(average.high - average.mean, decimals);
}

std::string differenceText(const Average& difference) {
    if (difference.count < 2) return meanText(difference);
    const int decimals = decimalsFor(difference);
    return fmt::format("{} [{}, {}]", fixedText(difference.mean, decimals),
                       fixedText(difference.low, decimals), fixedText(difference.high, decimals));
}

std::string pText(double p) {
    constexpr double kLeastShown = 0.001;
    if (std::isnan(p)) return kNone;
    return p < kLeastShown ? fmt::format("< {}", kLeastShown) : fmt::format("{:.3f}", p);
}

std::string percentText(double share) {
    return std::isnan(share) ? kNone : fmt::format("{:.0f} %", 100 * share);
}

PaperTable paperTableOf(const StudyResults& results) {
    return TableMaker(results).table();
}

Warnings warningsOfTable(const StudyResults& results) {
    const std::string& score = results.contest.score;
    const bool has_runs = results.failed() < results.outcomes.size();
    if (score.empty() || !has_runs || std::ranges::count(comparedFigures(results), score) > 0)
        return {};
    return {fmt::format("No run has the score {}, so the table is empty. They have {}.",
                        inQuotes(score), joined(comparedFigures(results)))};
}

std::string PaperTable::markdown() const {
    const auto line = [](const std::vector<std::string>& cells) {
        return "| " + joined(cells, " | ") + " |\n";
    };
    std::vector<std::string> cells;
    std::ranges::transform(headings, std::back_inserter(cells), inMarkdown);
    std::string text = line(cells);
    for (std::size_t i = 0; i < cells.size(); ++i) cells[i] = i < label_columns ? "---" : "---:";
    text += line(cells);
    for (const Row& row : rows) {
        std::ranges::transform(row.cells, cells.begin(), inMarkdown);
        if (row.is_significant) cells[difference_column] = "**" + cells[difference_column] + "**";
        text += line(cells);
    }
    return text + "\n" + inMarkdown(caption) + "\n";
}

std::string PaperTable::latex() const {
    const auto line = [](const std::vector<std::string>& cells) {
        return joined(cells, " & ") + " \\\\\n";
    };
    std::vector<std::string> cells;
    std::ranges::transform(headings, std::back_inserter(cells), inLatex);
    std::string text = fmt::format(
        "% Needs \\usepackage{{booktabs}}.\n\\begin{{table*}}\n\\centering\n\\footnotesize\n"
        "\\caption{{{}}}\n\\begin{{tabular}}{{{}{}}}\n\\toprule\n{}",
        inLatex(caption), std::string(label_columns, 'l'),
        std::string(headings.size() - label_columns, 'r'), line(cells));
    for (const Row& row : rows) {
        std::ranges::transform(row.cells, cells.begin(), inLatex);
        if (row.is_significant)
            cells[difference_column] = "\\textbf{" + cells[difference_column] + "}";
        if (row.begins_block) text += "\\midrule\n";
        text += line(cells);
    }
    return text + "\\bottomrule\n\\end{tabular}\n\\end{table*}\n";
}

}  // namespace transect
