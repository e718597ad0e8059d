#include "core/workflow/overlap_check.h"

#include "core/base/statistics.h"
#include "core/base/text.h"
#include "core/field/length_unit.h"
#include "core/geo/point_index.h"
#include "core/workflow/remedies.h"

namespace transect {
namespace {

/// Some of one survey's samples, in metres.
struct Sketch {
    std::vector<Point> positions;
    std::vector<const SurveyPoint*> samples;
};

/// A sample, and the nearest one of another survey.
struct Meeting {
    const SurveyPoint* own = nullptr;
    const SurveyPoint* other = nullptr;
    double distance_m = 0;
};

std::vector<Sketch> sketchesOf(const GatheredSurvey& gathered) {
    // Enough to keep a sample near each crossing of two days' tracks.
    constexpr std::size_t kMostSketched = 3000;
    std::vector<Sketch> sketches(gathered.parts.size());
    std::vector<std::size_t> seen(sketches.size());
    std::vector<Point> all;
    for (const SurveyPoint& sample : gathered.survey.samples) {
        const std::size_t stride = gathered.parts[sample.source].samples / kMostSketched + 1;
        // A zero is the same in any unit, and is mostly a dropout.
        if (seen[sample.source]++ % stride != 0 || sample.value == 0) continue;
        sketches[sample.source].positions.push_back(sample.position);
        sketches[sample.source].samples.push_back(&sample);
        all.push_back(sample.position);
    }
    if (all.empty()) return sketches;
    const Frame frame = Frame::around(gathered.survey.crs, all);
    for (Sketch& sketch : sketches) sketch.positions = frame.toLocal(std::move(sketch.positions));
    return sketches;
}

/// The closest pairs of two surveys, nearest first. Empty if they hardly meet.
std::vector<Meeting> meetingsOf(const Sketch& own, const Sketch& other) {
    // A bed changes little over this share of a survey's size.
    constexpr double kFurthestShare = 0.1;
    constexpr std::size_t kLeastMeetings = 8;
    constexpr std::size_t kMostMeetings = 100;
    if (own.samples.empty() || other.samples.empty()) return {};
    const Box own_bounds = Box::of(own.positions);
    const Box other_bounds = Box::of(other.positions);
    const double furthest_m =
        kFurthestShare * std::min(own_bounds.diagonal(), other_bounds.diagonal());
    if (!own_bounds.grown(furthest_m).overlaps(other_bounds)) return {};
    const PointIndex index(other.positions);
    std::vector<Meeting> meetings;
    for (std::size_t i = 0; i < own.samples.size(); ++i) {
        const std::size_t nearest = index.nearest(own.positions[i], 1).front();
        const double distance_m = distance(own.positions[i], other.positions[nearest]);
        if (distance_m <= furthest_m)
            meetings.push_back({own.samples[i], other.samples[nearest], distance_m});
    }
    if (meetings.size() < kLeastMeetings) return {};
    std::ranges::stable_sort(meetings, {}, &Meeting::distance_m);
    meetings.resize(std::clamp(meetings.size() / 4, kLeastMeetings, kMostMeetings));
    return meetings;
}

/// The usual misfit of a rule that gives one survey's values from the other's, as a share of them.
double misfitOf(const std::vector<Meeting>& meetings, double factor, double shift) {
    std::vector<double> misfits;
    for (const Meeting& meeting : meetings)
        misfits.push_back(
            std::abs((factor * meeting.other->value + shift) / meeting.own->value - 1));
    return median(misfits);
}

/// What must be added to `factor` times the other survey's values to give one's own.
double shiftOf(const std::vector<Meeting>& meetings, double factor) {
    std::vector<double> shifts;
    for (const Meeting& meeting : meetings)
        shifts.push_back(meeting.own->value - factor * meeting.other->value);
    return median(shifts);
}

/// Whether one survey reads `factor` times the other, and a step in level alone does not explain
/// it.
bool differByFactor(const std::vector<Meeting>& meetings, double factor) {
    // Neighbouring lanes differ by less than this, and no two units are so near each other.
    constexpr double kMostMisfit = 0.15;
    constexpr double kClearlyBetterShare = 0.5;
    // The water may have risen between the two as well, but not by more than this of its depth.
    constexpr double kMostLevelShare = 0.35;
    const double by_step = misfitOf(meetings, 1, shiftOf(meetings, 1));
    const double by_factor = misfitOf(meetings, factor, 0);
    // On a flat bed both fit, and a step of just that size would be a coincidence.
    if (by_factor < kMostMisfit) return by_step > kClearlyBetterShare * by_factor;
    const double by_both = misfitOf(meetings, factor, shiftOf(meetings, factor));
    return by_factor < kMostLevelShare && by_both < kClearlyBetterShare * by_step;
}

class OverlapCheck {
public:
    OverlapCheck(const std::vector<SurveySpec>& surveys, const GatheredSurvey& gathered,
                 bool is_depth)
        : surveys_(surveys),
          gathered_(gathered),
          is_length_(metresIn(unit()) || (is_depth && unit().empty())) {}

    Findings compare(const std::vector<Meeting>& meetings) const {
        for (const double sign : {1.0, -1.0}) {
            if (differByFactor(meetings, sign))
                return sign > 0 ? Findings() : Findings{ofSign(meetings.front())};
            const std::optional<Finding> of_unit =
                is_length_ ? ofUnit(meetings, sign) : std::nullopt;
            if (of_unit)
                return sign > 0 ? Findings{*of_unit} : Findings{ofSign(meetings.front()), *of_unit};
        }
        return {};
    }

private:
    const std::string& unit() const { return gathered_.survey.quantity.unit; }
    std::string nameOf(const SurveyPoint& sample) const {
        return shortNameOf(surveys_, sample.source);
    }

    Finding ofSign(const Meeting& meeting) const {
        const std::string name = nameOf(*meeting.own);
        return {"signs_differ",
                fmt::format("Where they meet, {} has the values of {} with the opposite sign.",
                            name, nameOf(*meeting.other)),
                Gravity::Grave,
                Remedy{.setting = "sign", .value = "turn", .action = "turn its sign", .file = name},
                {meeting.own->position}};
    }

    std::optional<Finding> ofUnit(const std::vector<Meeting>& meetings, double sign) const {
        const Meeting& first = meetings.front();
        // A file that names no unit is the likelier to be misread.
        std::array suspects{first.own, first.other};
        if (gathered_.parts[first.other->source].unit.empty() &&
            !gathered_.parts[first.own->source].unit.empty())
            std::swap(suspects[0], suspects[1]);
        for (const std::string true_unit : {"ft", "m", "cm", "mm", "fathom"}) {
            for (const SurveyPoint* suspect : suspects) {
                const std::string& stated = gathered_.parts[suspect->source].unit;
                const double excess = metresIn(stated.empty() ? unit() : stated).value_or(1) /
                                      metresIn(true_unit).value();
                const bool is_own = suspect == first.own;
                const bool is_likeliest =
                    stated.empty() || !gathered_.parts[suspects[0]->source].unit.empty();
                if (excess == 1 || !is_likeliest ||
                    !differByFactor(meetings, sign * (is_own ? excess : 1 / excess)))
                    continue;
                const std::string name = nameOf(*suspect);
                const std::string words = pluralOfLength(true_unit);
                return Finding{
                    "units_differ",
                    fmt::format(
                        "Where they meet, {} reads {} times what {} does, so it is probably in {}.",
                        name, formatNumber(excess), nameOf(is_own ? *first.other : *first.own),
                        words),
                    Gravity::Grave,
                    Remedy{.setting = "from_unit",
                           .value = true_unit,
                           .action = "read it as " + words,
                           .file = name},
                    {suspect->position}};
            }
        }
        return std::nullopt;
    }

    const std::vector<SurveySpec>& surveys_;
    const GatheredSurvey& gathered_;
    bool is_length_;
};

}  // namespace

Findings findMismatches(const std::vector<SurveySpec>& surveys, const GatheredSurvey& gathered,
                        bool is_depth) {
    if (gathered.parts.size() < 2) return {};
    const std::vector<Sketch> sketches = sketchesOf(gathered);
    const OverlapCheck check(surveys, gathered, is_depth);
    Findings findings;
    // One comparison ties a survey to the earlier ones, and a folder may hold hundreds.
    for (std::size_t own = 1; own < sketches.size(); ++own) {
        std::vector<Meeting> meetings;
        for (std::size_t other = 0; other < own && meetings.empty(); ++other)
            meetings = meetingsOf(sketches[own], sketches[other]);
        if (meetings.empty()) continue;
        for (const Finding& finding : check.compare(meetings)) {
            if (std::ranges::count(findings, finding.remedy, &Finding::remedy) == 0)
                findings.push_back(finding);
        }
    }
    return findings;
}

}  // namespace transect
