#include "core/workflow/position_match.h"

#include "core/base/text.h"
#include "core/protocol/fix_track.h"
#include "core/workflow/survey_fit.h"

namespace transect {
namespace {

/// Times that never move on, as in a table with one date on every row, match nothing.
bool hasTimes(const Survey& survey) {
    std::vector<double> times;
    for (const SurveyPoint& point : survey.samples) times.push_back(point.time_s);
    const Spread spread = spreadOf(times);
    return 2 * spread.count > times.size() && spread.max > spread.min;
}

bool hasUtc(const Survey& survey) {
    return std::ranges::any_of(survey.samples,
                               [](const SurveyPoint& point) { return !std::isnan(point.utc_s); });
}

bool isSameName(const std::string& a, const std::string& b) {
    const std::optional<double> number = parseNumber(trimmed(a));
    if (number) return number == parseNumber(trimmed(b));
    return lowercase(trimmed(a)) == lowercase(trimmed(b));
}

/// The survey's number for each robot of the better positions, which is found by its name.
std::vector<int> numbersInSurvey(const Survey& survey, const Survey& better) {
    if (survey.robots.size() <= 1 && better.robots.size() <= 1) return {0};
    if (better.robots.empty())
        fail("the survey has several robots, so the better positions need a robot column too");
    if (survey.robots.empty())
        fail("the better positions are of several robots, so the survey needs a robot column too");
    std::vector<int> numbers;
    for (const std::string& name : better.robots) {
        const auto found = std::ranges::find_if(
            survey.robots, [&](const std::string& known) { return isSameName(known, name); });
        // A robot that the survey lacks gets a number that no sample has.
        int number = static_cast<int>(found - survey.robots.begin());
        // A mission's robots also go by their numbers, as `export` writes them.
        if (found == survey.robots.end() && survey.format == "mission") {
            for (int robot = 0; robot < std::ssize(survey.robots); ++robot) {
                if (isSameName(std::to_string(robot), name)) number = robot;
            }
        }
        numbers.push_back(number);
    }
    const auto strangers = std::ranges::count(numbers, std::ssize(survey.robots));
    const bool all_are_matched = std::ssize(numbers) - strangers >= std::ssize(survey.robots);
    // Names that differ both ways, as when one file counts from 0 and one from 1, would swap
    // tracks.
    if (strangers > 0 && !all_are_matched)
        fail(
            "the better positions are of the robots {}, but the survey's are {}; give them the "
            "same names",
            joined(better.robots), joined(survey.robots));
    return numbers;
}

}  // namespace

std::vector<Point> matchPositions(const Survey& survey, const Survey& better, const Frame& frame,
                                  Findings& findings) {
    if (survey.crs.empty() && better.crs.geographic)
        fail(
            "the better positions are in longitude and latitude, but the survey is in plain "
            "metres");
    std::vector<Point> matched = positionsOf(localObservations(survey, frame));
    const Box believed = Box::of(matched);
    const std::vector<Point> offered = positionsOf(localObservations(better, frame));
    std::size_t unmatched = 0;
    if (hasTimes(survey) && hasTimes(better)) {
        const std::vector<int> numbers = numbersInSurvey(survey, better);
        const auto clock =
            hasUtc(survey) && hasUtc(better) ? &SurveyPoint::utc_s : &SurveyPoint::time_s;
        std::map<int, std::vector<FixTrack::Entry>> entries;
        for (std::size_t i = 0; i < offered.size(); ++i)
            entries[numbers.at(better.samples[i].robot)].push_back(
                {better.samples[i].*clock, offered[i]});
        std::map<int, FixTrack> tracks;
        for (auto& [robot, list] : entries) tracks.try_emplace(robot, std::move(list), false);
        for (std::size_t i = 0; i < matched.size(); ++i) {
            const auto track = tracks.find(survey.samples[i].robot);
            const auto place = track == tracks.end() ? FixTrack::Refusal::NoFix
                                                     : track->second.at(survey.samples[i].*clock);
            if (const Point* found = std::get_if<Point>(&place)) {
                matched[i] = *found;
            } else {
                ++unmatched;
            }
        }
        if (unmatched == matched.size()) {
            fail(
                "no sample's time lies within the better positions' times ({:.0f} to {:.0f} s "
                "against {:.0f} s and on); check that both use one clock",
                better.samples.front().*clock, better.samples.back().*clock,
                survey.samples.front().*clock);
        }
    } else {
        // Rows that the survey skipped may or may not have a line in the other file.
        const bool one_each = offered.size() == matched.size();
        if (!one_each && (survey.samples.back().row >= offered.size() ||
                          offered.size() > survey.samples.back().row + 1 + survey.skippedCount())) {
            fail(
                "without times in both files, positions are matched by row, but there are {} "
                "samples and {} better positions",
                formatNumber(real(matched.size()), 9), formatNumber(real(offered.size()), 9));
        }
        for (std::size_t i = 0; i < matched.size(); ++i)
            matched[i] = offered[one_each ? i : survey.samples[i].row];
        if (hasTimes(survey) != hasTimes(better))
            findings.push_back(
                {"matched_by_row",
                 "Only one of the files has times, so the positions are matched by row."});
    }
    if (!believed.grown(believed.diagonal() + 100).overlaps(Box::of(matched)))
        fail("the better positions lie nowhere near the survey; check their coordinate system");
    if (unmatched > 0)
        findings.push_back(
            {"unmatched_samples",
             fmt::format(
                 "{} samples have no better position at their time, and stay where they were.",
                 formatNumber(real(unmatched)))});
    return matched;
}

}  // namespace transect
