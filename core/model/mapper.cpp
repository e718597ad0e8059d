#include "core/model/mapper.h"

#include "core/model/fit.h"

namespace transect {
namespace {

/// Repeated readings at a site are one reading with less noise, which keeps the problem small.
Observations mergedBySite(Observations readings) {
    std::ranges::stable_sort(readings, {}, [](const Observation& reading) {
        return std::pair(reading.position.x, reading.position.y);
    });
    Observations sites;
    for (const Observation& reading : readings) {
        if (sites.empty() || sites.back().position != reading.position) {
            sites.push_back(reading);
            continue;
        }
        Observation& site = sites.back();
        site.count += 1;
        site.value += (reading.value - site.value) / site.count;
    }
    return sites;
}

}  // namespace

SurveyMapper::SurveyMapper(const ModelSpec& spec, std::span<const Observation> samples,
                           Surroundings surroundings)
    : BatchMapper(samples), spec_(spec), surroundings_(std::move(surroundings)) {}

bool SurveyMapper::canLearn() const {
    constexpr double kOnePositionM = 1e-3;
    return !observations().empty() &&
           Box::of(positionsOf(observations())).diagonal() > kOnePositionM;
}

Prior SurveyMapper::learnPrior(const Progress& progress) const {
    Findings unsaid;
    return learnPriors(observations(), spec_, unsaid, progress).front().prior;
}

ModelPtr SurveyMapper::map(const Progress& progress) {
    findings_.clear();
    learned_ = learnModel(observations(), spec_, surroundings_, findings_, progress);
    return learned_.fit(observations(), progress);
}

ModelPtr StatedMapper::map(const Progress& progress) {
    const Observations sites = mergedBySite(observations());
    return fitModel(Prior{prior_.kernel, prior_.noise_var, spreadOf(sites).mean}, sites, false,
                    progress);
}

}  // namespace transect
