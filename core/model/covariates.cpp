#include "core/model/covariates.h"

#include "core/geo/point_index.h"
#include "core/model/mapper.h"

namespace transect {
namespace {

class MeasuredColumn {
public:
    MeasuredColumn(Observations readings, ModelPtr map)
        : readings_(std::move(readings)), index_(positionsOf(readings_)), map_(std::move(map)) {}

    Prediction at(const Inputs& inputs) const {
        Prediction prediction(inputs.size());
        std::vector<std::size_t> between;
        for (std::size_t i = 0; i < inputs.size(); ++i) {
            prediction.mean[i] = readingAt(inputs, i);
            if (std::isnan(prediction.mean[i])) between.push_back(i);
        }
        if (map_) prediction.scatter(map_->predict(pick(inputs.positions, between)), between);
        return prediction;
    }

private:
    /// Of several at one place, the nearest in depth and then in time. NaN if there is none.
    double readingAt(const Inputs& inputs, std::size_t i) const {
        constexpr double kSamePlaceM = 0.01;
        const std::vector<std::size_t> here = index_.within(inputs.positions[i], kSamePlaceM);
        if (here.empty()) return kNoValue;
        const auto gapTo = [&](std::size_t row) {
            return std::tuple(std::fmax(0.0, std::abs(readings_[row].depth_m - inputs.depths_m[i])),
                              std::fmax(0.0, std::abs(readings_[row].time_s - inputs.times_s[i])),
                              row);
        };
        return readings_[std::ranges::min(here, {}, gapTo)].value;
    }

    Observations readings_;
    PointIndex index_;
    ModelPtr map_;
};

}  // namespace

Covariate griddedCovariate(std::string name, std::shared_ptr<const Raster> band, Region outline) {
    const auto at = [band = std::move(band), outline = std::move(outline)](const Inputs& inputs) {
        Prediction prediction(inputs.size());
        for (std::size_t i = 0; i < inputs.size(); ++i) {
            const Point p = inputs.positions[i];
            prediction.mean[i] = outline.contains(p) ? band->at(p) : kNoValue;
        }
        return prediction;
    };
    return {std::move(name), at};
}

Covariate measuredCovariate(std::string name, const Observations& at_samples,
                            const Observations& beside_samples, const Progress& progress) {
    // A map of hardly more readings than the field's own says nothing new between them.
    constexpr double kLeastShareBeside = 0.1;
    Observations readings = at_samples;
    readings.insert(readings.end(), beside_samples.begin(), beside_samples.end());
    Observations by_place;
    for (const Observation& reading : readings)
        by_place.push_back({reading.position, reading.value});
    SurveyMapper mapper({.has_parts = false}, by_place);
    const bool is_mapped =
        real(beside_samples.size()) > kLeastShareBeside * real(at_samples.size()) &&
        mapper.canLearn();
    const auto column = std::make_shared<const MeasuredColumn>(
        std::move(readings), is_mapped ? mapper.map(progress) : nullptr);
    return {std::move(name), [column](const Inputs& inputs) { return column->at(inputs); },
            !is_mapped};
}

}  // namespace transect
