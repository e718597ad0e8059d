#include "core/model/cleaning/confirmation.h"

namespace transect {
namespace {

/// How far off, in gaps between passes, the next pass may find the same feature.
constexpr double kBesideGaps = 1.4;
/// The same for a line that crosses the passes at a slant.
constexpr double kSlantGaps = 2.5;

/// A feature's edge seldom runs square to the passes, so a close pass need agree with only part of
/// it.
constexpr double kPartOfRun = 0.33;
constexpr double kMostOfRun = 0.6;
/// A reading is wild at this share of an excursion's height, and this many of the survey's
/// deviations.
constexpr double kWildShare = 0.2;
constexpr double kWildDeviations = 4;

/// An excursion as a shape on the map.
struct Mark {
    std::size_t peak = 0;
    Point centre;
    /// From its first reading to its last.
    Point span;
    double length_m = 0;
    double height = 0;
    bool is_single = false;
    /// False for what no bed does: a zero, or a sheer pit as deep as a second echo.
    bool could_be_real = true;
};

Mark markOf(std::span<const RawSample> readings, const Excursion& excursion, double step_m,
            const Surveyed& surveyed) {
    const Point first = readings[excursion.readings.front()].position;
    const Point last = readings[excursion.readings.back()].position;
    const RawSample& peak = readings[excursion.peak];
    constexpr double kDeepestPit = 1.75;
    const bool is_echo = peak.raw() == 0 || peak.value / excursion.around > kDeepestPit;
    return {excursion.peak,
            lerp(first, last, 0.5),
            last - first,
            distance(first, last) + step_m,
            peak.value - excursion.around,
            excursion.readings.size() == 1,
            excursion.is_gradual || !(surveyed.is_depth && is_echo)};
}

/// Whether two marks are of about one height. Over metal, a soil meter swings either way.
bool areAlike(const Mark& a, const Mark& b, double most_ratio, bool in_either_sign = false) {
    const double ratio = in_either_sign ? std::abs(a.height / b.height) : a.height / b.height;
    return ratio > 1 / most_ratio && ratio < most_ratio;
}

/// Finds the marks that others confirm. The rules are tight where the marks are short, since among
/// many spikes some always lie near each other.
class Marks {
public:
    Marks(std::vector<Mark> marks, const Tracks& tracks, bool is_depth)
        : marks_(std::move(marks)), tracks_(tracks), is_depth_(is_depth), index_(centres()) {}

    const Mark& operator[](std::size_t i) const { return marks_[i]; }

    bool isConfirmed(const Mark& mark) const {
        if (!mark.could_be_real) return false;
        const double reach_m = std::max(mark.length_m, kSlantGaps * tracks_.gapM());
        return std::ranges::any_of(partnersOf(mark, mark.centre, reach_m), [&](std::size_t i) {
            return areOnePatch(mark, marks_[i]) || areAbreast(mark, marks_[i]) ||
                   areInLine(mark, marks_[i]);
        });
    }

private:
    std::vector<Point> centres() const {
        std::vector<Point> centres;
        for (const Mark& mark : marks_) centres.push_back(mark.centre);
        return centres;
    }

    Sequence partnersOf(const Mark& mark, Point near, double reach_m) const {
        Sequence partners = index_.within(near, reach_m);
        std::erase_if(partners, [&](std::size_t i) {
            return !marks_[i].could_be_real ||
                   !tracks_.areSeparatePasses(mark.peak, marks_[i].peak);
        });
        return partners;
    }

    /// They are no further apart than they are long.
    bool areOnePatch(const Mark& a, const Mark& b) const {
        constexpr double kSlack = 1.1;
        return distance(a.centre, b.centre) < kSlack * std::max(a.length_m, b.length_m) &&
               areAlike(a, b, is_depth_ ? 3 : 6, !is_depth_);
    }

    /// A rock between two passes shows on both, side by side.
    bool areAbreast(const Mark& a, const Mark& b) const {
        if (a.is_single || b.is_single || !(norm(a.span) > 0)) return false;
        const double ahead_m = std::abs(dot(b.centre - a.centre, a.span)) / norm(a.span);
        return distance(a.centre, b.centre) < kBesideGaps * tracks_.gapM() &&
               ahead_m < (a.length_m + b.length_m) / 2 && areAlike(a, b, 2);
    }

    /// A pipe or a wall shows on a third pass too, in line with the two.
    bool areInLine(const Mark& a, const Mark& b) const {
        const bool are_short = a.is_single && b.is_single;
        const double most_ratio = are_short ? 2 : 3;
        if (!areAlike(a, b, most_ratio)) return false;
        const double slack_m = std::max({1.5 * tracks_.stepM(), a.length_m, b.length_m});
        const auto goesOnTo = [&](Point beyond) {
            return std::ranges::any_of(partnersOf(a, beyond, slack_m), [&](std::size_t i) {
                return tracks_.areSeparatePasses(b.peak, marks_[i].peak) &&
                       areAlike(a, marks_[i], most_ratio);
            });
        };
        return goesOnTo(lerp(a.centre, b.centre, -1)) || goesOnTo(lerp(a.centre, b.centre, 2));
    }

    std::vector<Mark> marks_;
    const Tracks& tracks_;
    bool is_depth_;
    PointIndex index_;
};

}  // namespace

OtherPasses::OtherPasses(std::span<const RawSample> readings, const Sequence& chosen,
                         const Tracks& tracks)
    : readings_(readings),
      chosen_(chosen),
      tracks_(tracks),
      index_(pick(positionsOf(readings), chosen)) {}

double OtherPasses::shareAgreed(const Sequence& run, double reach_m, Asked asked,
                                const Agreement& agree) const {
    constexpr std::size_t kMostAsked = 8;
    std::vector<double> answers;
    for (std::size_t k = 0; k < run.size(); k += run.size() / kMostAsked + 1) {
        const std::size_t own = run[k];
        const Point place = readings_[own].position;
        Sequence near = pick(chosen_, index_.within(place, reach_m));
        std::erase_if(near,
                      [&](std::size_t other) { return !tracks_.areSeparatePasses(own, other); });
        const auto distanceOf = [&](std::size_t i) {
            return distance(place, readings_[i].position);
        };
        if (asked == Asked::Nearest && !near.empty())
            near = {std::ranges::min(near, {}, distanceOf)};
        const bool agrees =
            std::ranges::any_of(near, [&](std::size_t other) { return agree(own, other); });
        answers.push_back(agrees ? 1 : 0);
    }
    return spreadOf(answers).mean;
}

bool OtherPasses::readTheSame(const Sequence& run) const {
    Sequence sorted = run;
    std::ranges::sort(sorted);
    const auto areEqual = [&](std::size_t own, std::size_t other) {
        return readings_[own].raw() == readings_[other].raw() &&
               !std::ranges::binary_search(sorted, other);
    };
    return shareAgreed(run, kBesideGaps * tracks_.gapM(), Asked::Any, areEqual) >= kMostOfRun;
}

bool OtherPasses::isBorneOut(const Excursion& excursion, double length_m, bool could_be_real,
                             const Agreement& agree) const {
    const double beside_m = kBesideGaps * tracks_.gapM();
    const double near_m = std::min(length_m + tracks_.stepM(), beside_m);
    if (shareAgreed(excursion.readings, near_m, Asked::Nearest, agree) >= kPartOfRun) return true;
    // A lane that runs along a cliff drops off it and climbs back, and only one side agrees.
    constexpr std::size_t kLeastAlongCliff = 4;
    return could_be_real && excursion.readings.size() >= kLeastAlongCliff &&
           shareAgreed(excursion.readings, beside_m, Asked::Any, agree) >= kMostOfRun;
}

std::vector<bool> OtherPasses::confirm(const std::vector<Excursion>& excursions,
                                       const Surveyed& surveyed) const {
    std::vector<Mark> list;
    std::vector<bool> is_suspect(readings_.size());
    for (const Excursion& excursion : excursions) {
        list.push_back(markOf(readings_, excursion, tracks_.stepM(), surveyed));
        for (const std::size_t i : excursion.readings) is_suspect[i] = !excursion.is_gradual;
    }
    const Marks marks(std::move(list), tracks_, surveyed.is_depth);
    std::vector<bool> is_confirmed;
    for (std::size_t i = 0; i < excursions.size(); ++i) {
        const Excursion& excursion = excursions[i];
        // Another pass agrees if it is nearer to the excursion than to the level around it.
        const auto agree = [&](std::size_t own, std::size_t other) {
            const double value = readings_[other].value;
            return !is_suspect[other] &&
                   std::abs(value - readings_[own].value) < std::abs(value - excursion.around) / 2;
        };
        // Over metal, a soil meter reads wildly on every pass, and never the same twice.
        const Mark& mark = marks[i];
        const double wild =
            std::max(kWildShare * std::abs(mark.height), kWildDeviations * surveyed.deviation);
        const auto isWildToo = [&](std::size_t /*own*/, std::size_t other) {
            return !is_suspect[other] && std::abs(readings_[other].value - excursion.around) > wild;
        };
        const bool is_on_wild_ground =
            !surveyed.is_depth && shareAgreed(excursion.readings, kSlantGaps * tracks_.gapM(),
                                              Asked::Any, isWildToo) >= kMostOfRun;
        is_confirmed.push_back(is_on_wild_ground || marks.isConfirmed(mark) ||
                               isBorneOut(excursion, mark.length_m, mark.could_be_real, agree));
    }
    return is_confirmed;
}

}  // namespace transect
