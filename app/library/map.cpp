#include "app/library/convert.h"
#include "core/model/mapper.h"

namespace transect::api {

struct Map::Fit {
    ModelPtr posterior;
    MapOptions model;
    Warnings warnings;
};

Map::Map(std::span<const Sample> samples, const MapOptions& options) {
    if (samples.empty()) fail("a map needs at least one sample");
    Observations observations;
    for (const Sample& sample : samples) {
        if (!std::isfinite(sample.value))
            fail("the value of sample {} is not a number", observations.size());
        observations.push_back({inner(sample.position), sample.value});
    }
    ModelSpec stated{
        {}, options.length_scale_m, options.signal_var, options.noise_var, options.mean};
    if (options.kernel != "auto") stated.family = &covarianceNamed(options.kernel);
    stated.validate();
    SurveyMapper mapper(stated, observations);
    Fit fit{.posterior = mapper.map({}), .warnings = mapper.warnings()};
    const Prior& best = mapper.priors().front().prior;
    fit.model = {std::string(best.kernel.family->name()), best.kernel.length_scale,
                 best.kernel.signal_var, best.noise_var, best.mean};
    fit_ = std::make_shared<const Fit>(std::move(fit));
}

std::vector<Estimate> Map::at(std::span<const Point> points) const {
    return estimatesOf(*fit_->posterior, points);
}

Estimate Map::at(Point point) const {
    return at(std::span(&point, 1)).front();
}

const MapOptions& Map::model() const {
    return fit_->model;
}

const std::vector<std::string>& Map::warnings() const {
    return fit_->warnings;
}

}  // namespace transect::api
