#include "core/model/cleaning/along_tracks.h"

#include "core/base/parallel.h"
#include "core/model/cleaning/lattice.h"

namespace transect {
namespace {

/// Gives the pings that say nothing of the field that between those to either side.
void fillField(Trail& trail, const Habits& habits) {
    std::vector<Ping>& pings = trail.pings;
    const auto isBlind = [&](std::size_t k) { return std::isnan(pings[k].field.value); };
    for (std::size_t first = 0; first < pings.size(); ++first) {
        if (!isBlind(first)) continue;
        std::size_t end = first;
        while (end < pings.size() && isBlind(end)) ++end;
        for (std::size_t k = first; k < end; ++k) {
            // Each side counts by the inverse of its variance, which grows with the distance.
            double sum = 0;
            double weights = 0;
            for (const std::size_t side : {first - 1, end}) {
                if (side >= pings.size()) continue;
                const TrackFilter course(pings[side].field.value, habits.liveliness.noise_var,
                                         habits.liveliness);
                const double steps = std::abs(trail.along[side] - trail.along[k]);
                const double weight = 1 / course.ahead(steps, habits.liveliness).reading.variance;
                sum += weight * pings[side].field.value;
                weights += weight;
            }
            const ExpectedReading of_survey{habits.surveyed.middle, square(habits.surveyed.leap())};
            pings[k].field = weights > 0 ? ExpectedReading{sum / weights, 1 / weights} : of_survey;
        }
        first = end - 1;
    }
}

/// A first guess, for logs in which the bed is the exception: a run of very shallow pings is false
/// if the sounder leaps into it and out of it. It returns whether there are any.
bool suspectSurfaceEchoes(std::vector<Trail>& trails) {
    constexpr double kShallowShare = 0.08;
    constexpr double kLeapRatio = 3;
    std::vector<double> depths;
    for (const Trail& trail : trails) {
        for (const Ping& ping : trail.pings) depths.push_back(std::abs(ping.value));
    }
    // Each counts once, since a code may be most of the log too.
    std::ranges::sort(depths);
    depths.erase(std::unique(depths.begin(), depths.end()), depths.end());
    const double shallow = kShallowShare * quantile(std::move(depths), 0.75);
    std::size_t found = 0;
    for (Trail& trail : trails) {
        std::vector<Ping>& pings = trail.pings;
        const auto isDeep = [&](std::size_t k) {
            return k >= pings.size() || std::abs(pings[k].value) > kLeapRatio * shallow;
        };
        for (Ping& ping : pings) ping.field.value = ping.value;
        for (std::size_t first = 0; first < pings.size(); ++first) {
            std::size_t end = first;
            while (end < pings.size() && std::abs(pings[end].value) < shallow) ++end;
            for (std::size_t k = first; k < end && isDeep(first - 1) && isDeep(end); ++k) {
                pings[k].chance_false = 1;
                pings[k].field.value = kNoValue;
                ++found;
            }
            first = end;
        }
    }
    return found > 0;
}

/// From the pings that are taken as true, or from stretches of them if they are many.
void learnField(const std::vector<Trail>& trails, Habits& habits) {
    constexpr std::size_t kStretch = 200;
    constexpr std::size_t kMostStretches = 50;
    std::vector<double> all;
    std::vector<double> values;
    std::vector<double> steps;
    std::size_t count = 0;
    for (const Trail& trail : trails) count += trail.pings.size();
    const std::size_t every = count / (kStretch * kMostStretches) + 1;
    for (const Trail& trail : trails) {
        double last_along = -1e4;
        for (std::size_t k = 0; k < trail.pings.size(); ++k) {
            const Ping& ping = trail.pings[k];
            if (ping.isFalse() || (ping.is_zero && habits.surveyed.is_depth)) continue;
            all.push_back(ping.value);
            if (all.size() / kStretch % every != 0) continue;
            values.push_back(ping.value);
            steps.push_back(trail.along[k] - std::exchange(last_along, trail.along[k]));
        }
    }
    const Surveyed surveyed = Surveyed::of(all, habits.surveyed.is_depth);
    if (surveyed.deviation > 0) habits.surveyed = surveyed;
    // A coarse sensor flickers by its smallest step, however quiet it is.
    double smallest_step = habits.surveyed.deviation;
    for (std::size_t k = 1; k < values.size(); ++k) {
        if (values[k] != values[k - 1])
            smallest_step = std::min(smallest_step, std::abs(values[k] - values[k - 1]));
    }
    habits.liveliness = learnLiveliness(values, steps, habits.surveyed);
    habits.liveliness.noise_var = std::max(habits.liveliness.noise_var, square(smallest_step / 2));
    habits.surveyed.noise = std::max(std::sqrt(habits.liveliness.noise_var), 1.25 * smallest_step);
}

void learnFaults(const std::vector<Trail>& trails, Habits& habits) {
    std::vector<Ping> examples;
    std::vector<double> true_values;
    // As if one false reading in 500 had been seen already.
    double onsets = 1;

    double locked = 0;
    double readings = 500;
    // As if one run of five second echoes had been seen already.
    double echo_runs = 1;
    double echoes = 5;
    for (const Trail& trail : trails) {
        for (std::size_t k = 0; k < trail.pings.size(); ++k) {
            const Ping& ping = trail.pings[k];
            readings += real(trail.countOf(k));
            if (!ping.isFalse()) true_values.push_back(ping.value);
            if (!ping.isFalse() || std::abs(ping.height()) < habits.surveyed.leastError()) continue;
            const bool begins = k == 0 || !trail.pings[k - 1].isFalse();
            if (begins) ++onsets;
            const bool is_new = begins || trail.leap_chances[k] > 0.5;
            if (is_new) examples.push_back(ping);
            locked += real(trail.countOf(k)) - (is_new ? 1 : 0);
            if (ping.value != 2 * ping.field.value) continue;
            ++echoes;
            if (is_new) ++echo_runs;
        }
    }
    const double trues = real(true_values.size()) + 500;
    habits.rate = onsets / trues;
    // As if ten had been seen already, of which half began a run.
    habits.anew_share = 1 - (onsets + 4) / real(examples.size() + 10);
    habits.locked_share = locked / readings;
    habits.echo_end_chance = std::clamp(echo_runs / echoes, 0.04, 0.4);
    habits.kinds = FalseKinds(habits.surveyed);
    habits.kinds.learn(examples, std::move(true_values));
    habits.code = habits.kinds.commonestCode();
    // A few runs are enough to learn where a sounder hears the surface.
    std::vector<double> surface;
    for (const Ping& example : examples) {
        if (habits.kinds.kindOf(example) == Fault::NearSurface) surface.push_back(example.value);
    }
    if (std::isnan(habits.code) && surface.size() > 1 && habits.locked_share > kLeastLockedShare)
        habits.code = median(std::move(surface));
}

}  // namespace

FalseKinds judgeAlongTracks(std::span<const RawSample> readings, const Ways& ways,
                            std::vector<Trail>& trails, Surveyed& surveyed) {
    // The first round sees the field through its false readings, and so finds only the gross ones.
    constexpr int kMostRounds = 4;
    Habits habits{surveyed, {}, FalseKinds(surveyed)};
    const bool has_suspects = surveyed.is_depth && suspectSurfaceEchoes(trails);
    learnField(trails, habits);
    habits.kinds = FalseKinds(habits.surveyed);
    if (has_suspects) {
        for (Trail& trail : trails) fillField(trail, habits);
        learnFaults(trails, habits);
    }
    std::ptrdiff_t found = 0;
    for (int round = 0; round < kMostRounds; ++round) {
        const CoarseField coarse(readings, ways, trails, habits.surveyed);
        parallelFor(trails.size(), [&](std::size_t t) {
            weighTrail(trails[t], habits, coarse);
            fillField(trails[t], habits);
        });
        const std::ptrdiff_t before = std::exchange(found, 0);
        for (const Trail& trail : trails)
            found += std::ranges::count_if(trail.pings, &Ping::isFalse);
        if (found > 0) learnField(trails, habits);
        learnFaults(trails, habits);
        constexpr double kSettledShare = 0.01;
        if (real(std::abs(found - before)) <= kSettledShare * real(found)) break;
        // A few lone faults have hardly clouded the field, and a large survey is slow to go over.
        constexpr std::size_t kLargeSurvey = 200'000;
        constexpr double kFewShare = 0.02;
        if (readings.size() > kLargeSurvey && real(found) < kFewShare * real(readings.size()))
            break;
    }
    surveyed = habits.surveyed;
    return habits.kinds;
}

}  // namespace transect
