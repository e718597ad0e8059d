#include "core/model/cleaning/cleaning.h"

#include <array>

#include "core/model/cleaning/confirmation.h"
#include "core/model/cleaning/scattered_spikes.h"
#include "core/model/cleaning/stray_fixes.h"
#include "core/model/cleaning/stuck_readings.h"

namespace transect {
namespace {

/// The values' deviation, as it would be without a few wild ones.
double robustDeviation(const std::vector<double>& values) {
    constexpr double kTail = 0.1;
    constexpr double kDeviationsBetweenTails = 2.56;
    return (quantile(values, 1 - kTail) - quantile(values, kTail)) / kDeviationsBetweenTails;
}

std::vector<double> valuesOf(std::span<const RawSample> readings, const Sequence& chosen) {
    std::vector<double> values;
    for (const std::size_t i : chosen) values.push_back(readings[i].value);
    return values;
}

/// Samples for a laboratory are often listed as they were walked to. They are too far apart to
/// speak for each other, and an extreme one is what the survey is looking for.
bool areSensorTracks(std::span<const RawSample> readings, const Tracks& tracks,
                     const Surveyed& surveyed) {
    if (tracks.lines().empty()) return false;
    if (tracks.spacing().is_on_tracks) return true;
    std::vector<double> changes;
    for (const Sequence& line : tracks.lines()) {
        for (std::size_t k = 1; k < line.size(); ++k)
            changes.push_back(std::abs(readings[line[k]].value - readings[line[k - 1]].value));
    }
    constexpr double kSmoothShare = 0.25;
    const bool is_timed = std::isfinite(readings[tracks.lines().front().front()].time_s);
    return (is_timed && surveyed.is_depth) || median(changes) < kSmoothShare * surveyed.deviation;
}

class Cleaner {
public:
    Cleaner(std::span<const RawSample> readings, bool is_depth, std::vector<Fault> known)
        : readings_(readings), surveyed_{is_depth}, verdicts_{std::move(known)} {
        verdicts_.faults.resize(readings.size());
        for (std::size_t i = 0; i < readings.size(); ++i) {
            if (readings[i].is_trusted) verdicts_.faults[i] = Fault::None;
        }
    }

    Verdicts run() {
        flag(findStrayFixes(readings_, verdicts_.sound()), Fault::StrayFix);
        Sequence measured = verdicts_.sound();
        std::erase_if(measured, [&](std::size_t i) { return readings_[i].limit != Limit::None; });
        surveyed_.deviation = robustDeviation(valuesOf(readings_, measured));
        const Tracks tracks(readings_, measured);
        if (areSensorTracks(readings_, tracks, surveyed_)) {
            cleanTracks(tracks, measured);
        } else {
            for (const Excursion& spike : findScatteredSpikes(readings_, measured, surveyed_))
                flagExcursion(spike);
        }
        std::ranges::stable_sort(verdicts_.shoals, {}, [&](const Shoal& shoal) {
            return std::abs(readings_[shoal.reading].value);
        });
        return std::move(verdicts_);
    }

private:
    void cleanTracks(const Tracks& tracks, const Sequence& measured) {
        const OtherPasses others(readings_, measured, tracks);
        std::vector<Sequence> lines = tracks.lines();
        for (const Sequence& line : lines) {
            if (surveyed_.is_depth) flag(findDropouts(readings_, line), Fault::Dropout);
        }
        // A sensor stays frozen from one line to the next.
        for (Sequence& way : bySensor(readings_, measured)) {
            eraseFlagged(way);
            for (const Sequence& run : findFrozenRuns(readings_, way, tracks.stepM())) {
                if (!others.readTheSame(run)) flag(run, Fault::Frozen);
            }
        }
        for (Sequence& line : lines) eraseFlagged(line);
        const std::vector<Excursion> excursions = findExcursions(readings_, lines, surveyed_);
        const std::vector<bool> is_confirmed = others.confirm(excursions, surveyed_);
        for (std::size_t i = 0; i < excursions.size(); ++i) {
            if (!is_confirmed[i]) flagExcursion(excursions[i]);
        }
    }

    void flagExcursion(const Excursion& excursion) {
        if (!excursion.is_gradual) flag(excursion.readings, faultOf(excursion));
        // Smaller rises are within what any bed does between two passes.
        constexpr double kShoalShare = 0.75;
        const double depth = readings_[excursion.peak].value;
        const bool is_shoal = surveyed_.is_depth && readings_[excursion.peak].raw() != 0 &&
                              depth / excursion.around > 0 &&
                              depth / excursion.around < kShoalShare;
        if (is_shoal) verdicts_.shoals.push_back({excursion.peak, excursion.around});
    }

    Fault faultOf(const Excursion& excursion) const {
        const RawSample& peak = readings_[excursion.peak];
        if (peak.raw() == 0) return Fault::Dropout;
        // The echo has gone to the bed, up to the surface, and down once more.
        constexpr double kDoubleWithin = 0.25;
        if (surveyed_.is_depth && std::abs(peak.value / excursion.around - 2) < kDoubleWithin)
            return Fault::DoubleEcho;
        return excursion.readings.size() > 1 ? Fault::Burst : Fault::Spike;
    }

    void flag(const Sequence& bad, Fault fault) {
        for (const std::size_t i : bad) {
            if (!readings_[i].is_trusted) verdicts_.faults[i] = fault;
        }
    }

    void eraseFlagged(Sequence& line) const {
        std::erase_if(line, [&](std::size_t i) { return verdicts_.faults[i] != Fault::None; });
    }

    std::span<const RawSample> readings_;
    Surveyed surveyed_;
    Verdicts verdicts_;
};

}  // namespace

std::string_view nameOf(Fault fault) {
    constexpr std::array<std::string_view, 8> kNames{
        "",      "low confidence", "stray fix", "zero dropout", "frozen value", "double echo",
        "spike", "burst"};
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
    for (const std::size_t i : sound()) observations.push_back(readings[i].observation());
    measureAlongTracks(observations);
    return observations;
}

}  // namespace transect
