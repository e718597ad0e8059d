#include "core/model/cleaning/cleaning.h"

#include <array>

#include "core/geo/point_index.h"
#include "core/model/cleaning/along_tracks.h"
#include "core/model/cleaning/among_neighbours.h"
#include "core/model/cleaning/drawn_shore.h"
#include "core/model/cleaning/frozen_runs.h"
#include "core/model/cleaning/other_passes.h"
#include "core/model/cleaning/out_of_water.h"
#include "core/model/cleaning/patchy_field.h"
#include "core/model/cleaning/stray_fixes.h"

namespace transect {
namespace {

constexpr std::size_t kLeastJudged = 12;

class Cleaner {
public:
    Cleaner(std::span<const RawSample> readings, bool is_depth, std::vector<Fault> known)
        : readings_(readings), surveyed_{is_depth}, verdicts_{std::move(known)} {
        verdicts_.faults.resize(readings.size());
        for (std::size_t i = 0; i < readings.size(); ++i) {
            if (readings[i].is_trusted) verdicts_.faults[i] = Fault::None;
            verdicts_.chances.push_back(verdicts_.faults[i] == Fault::None ? 0 : 1);
        }
    }

    Verdicts run() {
        flag(findStrayFixes(readings_, verdicts_.sound()), Fault::StrayFix);
        for (const Sequence& way : bySensor(readings_, verdicts_.sound()))
            flag(dryByMotion(readings_, way), Fault::OutOfWater);
        const Sequence measured = measuredReadings();
        surveyed_ = Surveyed::of(valuesOf(measured), surveyed_.is_depth);
        if (measured.size() < kLeastJudged || !(surveyed_.deviation > 0)) return verdicts_;
        const Ways ways(readings_, measured);
        spacing_ = ways.spacing();
        // The readings of a cast share a place, and differ because their depths do.
        const bool are_casts = ways.spacing().repeats && !ways.spacing().is_on_tracks;
        if (are_casts && !surveyed_.is_depth) return verdicts_;
        if (areSensorTracks(ways)) {
            judgeTracks(ways);
        } else {
            judgeScattered(measured);
        }
        std::ranges::stable_sort(verdicts_.doubts, {}, [&](const Doubt& doubt) {
            const double depth = std::abs(readings_[doubt.peak].value);
            return std::pair(!doubt.is_shoal, doubt.is_shoal ? depth : -doubt.chance_real);
        });
        return std::move(verdicts_);
    }

private:
    std::vector<double> valuesOf(const Sequence& chosen) const {
        std::vector<double> values;
        for (const std::size_t i : chosen) values.push_back(readings_[i].value);
        return values;
    }

    /// Those still to be judged: neither a limit, nor a point of a drawn shore.
    Sequence measuredReadings() const {
        Sequence measured;
        for (Sequence& way : bySensor(readings_, verdicts_.sound())) {
            std::erase_if(way, [&](std::size_t i) { return readings_[i].limit != Limit::None; });
            if (surveyed_.is_depth) eraseDrawnShore(readings_, way);
            measured.insert(measured.end(), way.begin(), way.end());
        }
        return measured;
    }

    /// Samples for a laboratory are often listed as they were walked to. They are too far apart to
    /// speak for each other, and an extreme one is what the survey is looking for.
    bool areSensorTracks(const Ways& ways) const {
        if (ways.all().empty()) return false;
        if (ways.spacing().is_on_tracks) return true;
        std::vector<double> changes;
        for (const Sequence& way : ways.all()) {
            for (std::size_t k = 1; k < way.size(); ++k)
                changes.push_back(std::abs(readings_[way[k]].value - readings_[way[k - 1]].value));
        }
        constexpr double kSmoothShare = 0.25;
        const bool are_pings = surveyed_.is_depth && isTimed(readings_, ways.all().front());
        return are_pings || median(changes) < kSmoothShare * surveyed_.deviation;
    }

    void judgeTracks(const Ways& ways) {
        flag(findFrozenReadings(readings_, ways), Fault::Frozen);
        std::vector<Trail> trails;
        for (Sequence way : ways.all()) {
            std::erase_if(way, [&](std::size_t i) { return verdicts_.faults[i] != Fault::None; });
            trails.emplace_back(readings_, std::move(way), ways.stepM());
        }
        const FalseKinds kinds = judgeAlongTracks(readings_, ways, trails, surveyed_);
        if (!surveyed_.is_depth && areWildRunsPatches(trails, kinds)) {
            for (Trail& trail : trails) {
                for (Ping& ping : trail.pings) {
                    if (ping.isFalse() && kinds.kindOf(ping) == Fault::Spike) ping.chance_false = 0;
                }
            }
        }
        for (Stretch& stretch : weighStretches(readings_, ways, trails, surveyed_, kinds))
            noteDoubt(
                {std::move(stretch.readings), stretch.peak, stretch.around, stretch.chance_real});
        for (const Trail& trail : trails) {
            const auto isFalse = [&](std::size_t k) {
                return k < trail.pings.size() && isHarmful(trail.pings[k]);
            };
            for (std::size_t k = 0; k < trail.pings.size(); ++k) {
                const bool is_in_run =
                    isFalse(k - 1) || isFalse(k + 1) || trail.starts[k + 1] > trail.starts[k] + 1;
                for (std::size_t r = trail.starts[k]; r < trail.starts[k + 1]; ++r)
                    record(trail.readings[r], trail.pings[k], kinds, is_in_run);
            }
        }
    }

    void judgeScattered(const Sequence& measured) {
        std::vector<Ping> pings;
        for (const std::size_t i : measured)
            pings.push_back({readings_[i].value, readings_[i].raw() == 0});
        const FalseKinds kinds =
            judgeAmongNeighbours(pick(positionsOf(readings_), measured), pings, surveyed_);
        for (std::size_t k = 0; k < measured.size(); ++k) {
            const Ping& ping = pings[k];
            record(measured[k], ping, kinds, false);
            // A lone sounding may have hit a rock, whatever its neighbours say.
            constexpr double kLeastChanceOfRock = 1e-3;
            if (isHarmful(ping) && !ping.is_zero)
                noteDoubt({{measured[k]},
                           measured[k],
                           ping.field.value,
                           std::max(kLeastChanceOfRock, 1 - ping.chance_false)});
        }
    }

    bool isHarmful(const Ping& ping) const {
        // Deep in a run of false pings, the field is too little known to call any of them near it.
        const double error = std::max(std::abs(ping.height()), std::sqrt(ping.field.variance) / 2);
        return ping.isFalse() && error > surveyed_.leastError();
    }

    void record(std::size_t reading, const Ping& ping, const FalseKinds& kinds, bool is_in_run) {
        if (readings_[reading].is_trusted) return;
        verdicts_.chances[reading] = static_cast<float>(ping.chance_false);
        if (!isHarmful(ping)) return;
        const Fault kind = kinds.kindOf(ping);
        verdicts_.faults[reading] = kind == Fault::Spike && is_in_run ? Fault::Burst : kind;
    }

    void noteDoubt(Doubt doubt) {
        // Smaller rises are within what any bed does between two passes.
        constexpr double kShoalShare = 0.75;
        // A missed shoal costs a boat, so a far smaller chance is worth a look.
        constexpr double kLeastChanceOfShoal = 2e-4;
        constexpr double kLeastChance = 0.03;
        constexpr double kCertain = 0.9;
        const RawSample& peak = readings_[doubt.peak];
        const double length_m = Box::of(positionsOf(pick(readings_, doubt.readings))).diagonal();
        // About as wide as it is long, but the next pass would have shown a wider one.
        doubt.reach_m = std::max(spacing_.step_m / 2, std::min(length_m / 2, spacing_.gap_m / 3));
        const double ratio = peak.value / doubt.around;
        doubt.is_shoal = surveyed_.is_depth && ratio > 0 && ratio < kShoalShare;
        const bool is_worth_look =
            doubt.is_shoal ? doubt.chance_real > kLeastChanceOfShoal
                           : doubt.chance_real > kLeastChance && doubt.readings.size() > 2 &&
                                 std::abs(peak.value - doubt.around) > surveyed_.deviation;
        if (is_worth_look && doubt.chance_real < kCertain && !peak.is_trusted)
            verdicts_.doubts.push_back(std::move(doubt));
    }

    void flag(const Sequence& bad, Fault fault) {
        for (const std::size_t i : bad) {
            if (readings_[i].is_trusted) continue;
            verdicts_.faults[i] = fault;
            verdicts_.chances[i] = 1;
        }
    }

    std::span<const RawSample> readings_;
    Surveyed surveyed_;
    SampleSpacing spacing_;
    Verdicts verdicts_;
};

}  // namespace

std::string_view nameOf(Fault fault) {
    constexpr std::array<std::string_view, 11> kNames{"",
                                                      "low confidence",
                                                      "stray fix",
                                                      "zero dropout",
                                                      "frozen value",
                                                      "double echo",
                                                      "spike",
                                                      "burst",
                                                      "near the surface",
                                                      "error code",
                                                      "out of the water"};
    return kNames.at(static_cast<std::size_t>(fault));
}

Sequence Verdicts::sound() const {
    Sequence sound;
    for (std::size_t i = 0; i < faults.size(); ++i) {
        if (faults[i] == Fault::None) sound.push_back(i);
    }
    return sound;
}

Verdicts findFaults(std::span<const RawSample> readings, bool is_depth, std::vector<Fault> known) {
    return Cleaner(readings, is_depth, std::move(known)).run();
}

Verdicts verdictsFor(const ModelSpec& spec, std::span<const RawSample> readings, bool is_depth) {
    if (!spec.cleans()) return {std::vector<Fault>(readings.size())};
    return findFaults(readings, is_depth || spec.isOfDepths());
}

Observations Verdicts::observationsAmong(std::span<const RawSample> readings) const {
    Observations observations;
    for (const std::size_t i : settledOrder(readings)) {
        if (faults[i] == Fault::None) observations.push_back(readings[i].observation());
    }
    measureAlongTracks(observations);
    return observations;
}

}  // namespace transect
