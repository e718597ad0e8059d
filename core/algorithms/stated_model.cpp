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
        P::choice("kernel", "Kernel", {"se", "matern52", "matern32", "exponential"},
                  "How smooth the field is, from se (very) to exponential (rough)."),
        P::number("length_scale", "Length scale", "m", 1e-3, 1e8, {},
                  "By default, a tenth of the area's size."),
        P::number("signal_var", "Signal variance", "", 1e-20, 1e20, {},
                  "By default, that of 50 times the sensor's noise."),
        P::number("noise_var", "Noise variance", "", 0, 1e20, {}, "By default, the sensor's."),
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
