#include "core/model/transform_choice.h"

#include "core/base/text.h"

namespace transect {
namespace {

/// Fewer samples cannot tell two transforms apart.
constexpr std::size_t kLeastToCompare = 12;

/// Only a logarithm has room for what lies between a detection limit and 0.
bool hasNonDetects(std::span<const Observation> observations) {
    return std::ranges::count(observations, Limit::Below, &Observation::limit) > 0;
}

Transform askedLogarithm(std::span<const Observation> observations, const ModelSpec& spec) {
    if (const auto logarithm = Transform::logarithmFor(observations, spec.shore)) return *logarithm;
    const Spread values = spreadOf(observations);
    fail("the values run from {} to {}, but a logarithm needs them all on one side of 0",
         formatNumber(values.min), formatNumber(values.max));
}

std::vector<Transform> sharesToTry(std::span<const Observation> observations,
                                   const ModelSpec& spec) {
    const Spread values = spreadOf(observations);
    const double least = std::min(values.min, spec.shore.value_or(values.min));
    const double most = std::max(values.max, spec.shore.value_or(values.max));
    const double whole = spec.whole.value_or(most > 1 ? 100 : 1);
    if (least < 0 || most > whole)
        fail("the values run from {} to {}, but a share lies between 0 and {}", formatNumber(least),
             formatNumber(most), whole);
    // As for a logarithm, values that are next to nothing must not outweigh the rest.
    constexpr double kShiftShare = 0.02;
    const double room = std::min(values.mean, whole - values.mean);
    const Transform nearly_plain = Transform::share(whole, whole);
    if (room <= 0) return {nearly_plain};
    const Transform odds = Transform::share(whole, kShiftShare * room);
    if (hasNonDetects(observations)) return {odds};
    if (observations.size() < kLeastToCompare) return {nearly_plain};
    return {nearly_plain, odds};
}

/// With a logarithm, the numbers may be those of the logarithm, or as a map printed them. A value
/// is always at least 1 more than its logarithm, so the mean tells which.
bool areAsPrinted(const ModelSpec& spec, const Transform& logarithm,
                  std::span<const Observation> observations) {
    const Spread values = spreadOf(observations);
    if (!spec.mean || *spec.mean < values.min || *spec.mean > values.max) return false;
    double mean_log = 0;
    for (const Observation& observation : observations)
        mean_log += logarithm.forward(observation.value) / real(observations.size());
    return std::abs(logarithm.forward(*spec.mean) - mean_log) < std::abs(*spec.mean - mean_log);
}

}  // namespace

std::vector<Transform> transformsToTry(std::span<const Observation> observations,
                                       const ModelSpec& spec, bool is_depth) {
    const Transform none;
    switch (spec.transform) {
        case TransformChoice::None: return {none};
        case TransformChoice::Log: return {askedLogarithm(observations, spec)};
        case TransformChoice::Share: return sharesToTry(observations, spec);
        case TransformChoice::Angle: return {Transform::angleFor(observations)};
        case TransformChoice::Auto: break;
    }
    const std::optional<Transform> logarithm = Transform::logarithmFor(observations);
    if (spec.hasValuesGiven() || is_depth || !logarithm) return {none};
    if (hasNonDetects(observations)) return {*logarithm};
    if (observations.size() < kLeastToCompare || !isSkewed(observations)) return {none};
    return {none, *logarithm};
}

ModelSpec inModelledUnit(ModelSpec spec, const Transform& transform,
                         std::span<const Observation> observations, Findings& findings) {
    if (transform.kind() == Transform::Kind::Log) {
        if (!areAsPrinted(spec, transform, observations)) return spec;
        addFindings(findings,
                    {{"model_in_own_unit",
                      "The given mean lies among the values, and not among their logarithms, so it "
                      "and the variances are taken to be in the file's unit.",
                      Gravity::Note}});
    }
    const double scale = square(transform.slopeAt(spreadOf(observations).mean));
    if (spec.signal_var) *spec.signal_var *= scale;
    if (spec.noise_var) *spec.noise_var *= scale;
    if (spec.mean) spec.mean = transform.forward(*spec.mean);
    if (spec.mean && !std::isfinite(*spec.mean))
        fail("the given mean is no share that the values could have");
    return spec;
}

}  // namespace transect
