#include "core/algorithms/stated_model.h"

#include "core/algorithms/online_mapping.h"
#include "core/model/fit.h"

namespace transect {

Parameters StatedModel::parameters() {
    using P = Parameter;
    return {
        P::number("max_var", "Variance bound", "", 1e-20, 1e20, {},
                  "The variance to stay under everywhere (Δ). By default, a tenth of the signal "
                  "variance."),
        guessedModelParameter("kernel"),
        guessedModelParameter("length_scale"),
        guessedModelParameter("signal_var"),
        guessedModelParameter("noise_var"),
    };
}

StatedModel::StatedModel(const Setup& setup, const Arguments& arguments)
    : prior_(givenPrior(setup, arguments)),
      max_var_(arguments.optional("max_var").value_or(prior_.kernel.signal_var / 10)) {
    prior_.kernel.family = &covarianceNamed(arguments.choice("kernel"));
}

void StatedModel::observe(const Situation& situation) {
    follow(situation, observations_);
}

Prediction StatedModel::predict(std::span<const Point> points) const {
    // Repeated readings at a site are one reading with less noise, which keeps the problem small.
    Observations merged = observations_;
    std::ranges::stable_sort(merged, {}, [](const Observation& reading) {
        return std::pair(reading.position.x, reading.position.y);
    });
    std::size_t kept = 0;
    for (const Observation reading : merged) {
        if (kept == 0 || merged[kept - 1].position != reading.position) {
            merged[kept++] = reading;
        } else {
            merged[kept - 1].value +=
                (reading.value - merged[kept - 1].value) / ++merged[kept - 1].count;
        }
    }
    merged.resize(kept);
    return fitModel(Prior{prior_.kernel, prior_.noise_var, spreadOf(merged).mean}, merged)
        ->predict(points);
}

}  // namespace transect
