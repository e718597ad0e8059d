#include "core/study/comparisons.h"

#include "core/mission/scoring.h"

namespace transect {
namespace {

struct Figure {
    std::string key;
    std::string title;
};

const std::vector<Figure>& knownFigures() {
    static const std::vector<Figure> figures = [] {
        std::vector<Figure> list{{"rmse", "RMSE"}, {"own_rmse", "Own RMSE"}};
        for (const ScoreKind& kind : kScoreKinds) list.push_back({kind.key, kind.title});
        list.insert(list.end(), {{"distance_m", "Team's distance (m)"},
                                 {"time_s", "Mission time (s)"},
                                 {"compute_s", "Computing time (s)"},
                                 {"message_bytes", "Bytes by radio"}});
        return list;
    }();
    return figures;
}

bool isBaselineFor(const StudyRun& candidate, const StudyRun& run, const Study::Contest& contest) {
    if (candidate.algorithm != contest.baseline.algorithm || candidate.scenario != run.scenario ||
        candidate.robots != run.robots)
        return false;
    const auto textOf = [](const Json& set, const std::string& key) {
        return settingText(set.value(key, Json()));
    };
    const Json& fixed = contest.baseline.set;
    for (const auto& item : fixed.items()) {
        if (textOf(candidate.set, item.key()) != textOf(fixed, item.key())) return false;
    }
    return std::ranges::all_of(contest.shared, [&](const std::string& key) {
        return fixed.contains(key) || textOf(candidate.set, key) == textOf(run.set, key);
    });
}

PairedDifference pairedOverSeeds(const RunGroup& group, const RunGroup& baseline,
                                 const std::string& key) {
    std::map<int, double> of_baseline;
    for (const RunOutcome& trial : baseline.trials)
        of_baseline[trial.run.seed] = figureOf(trial, key);
    std::vector<double> own;
    std::vector<double> other;
    for (const RunOutcome& trial : group.trials) {
        if (!of_baseline.contains(trial.run.seed)) continue;
        own.push_back(figureOf(trial, key));
        other.push_back(of_baseline[trial.run.seed]);
    }
    PairedDifference paired = pairedDifference(own, other);
    if (key != kCoverage.key) return paired;
    constexpr double kPromised = 0.95;
    for (std::vector<double>* shares : {&own, &other}) {
        for (double& share : *shares) share = std::abs(share - kPromised);
    }
    paired.win_rate = pairedDifference(own, other).win_rate;
    return paired;
}

}  // namespace

const RunGroup* baselineFor(const StudyResults& results, const RunGroup& group) {
    const auto found = std::ranges::find_if(results.groups, [&](const RunGroup& candidate) {
        return isBaselineFor(candidate.settings, group.settings, results.contest);
    });
    return found == results.groups.end() ? nullptr : &*found;
}

std::string scoreKeyOf(const StudyResults& results, const RunGroup& group) {
    if (!results.contest.score.empty()) return results.contest.score;
    return group.trials.empty() ? "rmse" : group.trials.front().score;
}

std::vector<Contrast> contrastsOf(const StudyResults& results, const std::string& key) {
    std::vector<Contrast> contrasts;
    std::vector<double> p_values;
    for (const RunGroup& group : results.groups) {
        const RunGroup* baseline = baselineFor(results, group);
        if (!baseline || baseline == &group) continue;
        const PairedDifference paired =
            pairedOverSeeds(group, *baseline, key.empty() ? scoreKeyOf(results, group) : key);
        if (paired.difference.count == 0) continue;
        contrasts.push_back({&group, baseline, paired});
        p_values.push_back(paired.p);
    }
    const std::vector<double> adjusted = adjustedByHolm(p_values);
    for (std::size_t i = 0; i < contrasts.size(); ++i) contrasts[i].p_holm = adjusted[i];
    return contrasts;
}

std::vector<std::string> comparedFigures(const StudyResults& results) {
    std::vector<std::string> keys;
    for (const Figure& figure : knownFigures()) keys.push_back(figure.key);
    if (std::ranges::count(keys, results.contest.score) == 0) keys.push_back(results.contest.score);
    std::erase_if(keys, [&](const std::string& key) {
        return std::ranges::all_of(results.outcomes, [&](const RunOutcome& outcome) {
            return std::isnan(figureOf(outcome, key));
        });
    });
    return keys;
}

std::string figureTitle(const std::string& key) {
    const auto known = std::ranges::find(knownFigures(), key, &Figure::key);
    return known == knownFigures().end() ? key : known->title;
}

bool isInFieldUnit(const std::string& key) {
    return key.ends_with("rmse");
}

}  // namespace transect
