#include "core/algorithms/online_mapping.h"

#include "core/base/text.h"
#include "core/model/model_spec.h"

namespace transect {
namespace {

Parameter firstGuess(std::string_view name) {
    Parameter parameter = guessedModelParameter(name);
    parameter.label = "First " + lowercase(parameter.label);
    return parameter;
}

}  // namespace

Prior givenPrior(const Setup& setup, const Arguments& arguments) {
    // The sparse model is the paper's, whatever kernel the algorithm takes for a bound.
    ModelSpec given = ModelSpec::of(arguments);
    given.family = nullptr;
    given.mean.reset();
    return given.over(guessPrior(setup));
}

Prior guessPrior(const Setup& setup) {
    const double signal_var = setup.sensor.noise_sd > 0 ? square(50 * setup.sensor.noise_sd) : 1;
    return {{&squaredExponential(), signal_var, setup.scaleM() / 10},
            std::max(square(setup.sensor.noise_sd), 1e-6 * signal_var),
            0};
}

std::vector<Readout> readoutsOf(const Prior& prior) {
    const Kernel& kernel = prior.kernel;
    return {{"length_scale_x", "East", "Length scale (m)", kernel.length_scale},
            {"length_scale_y", "North", "Length scale (m)", kernel.length_scale * kernel.aspect},
            {"signal_var", "Signal", "Model variance", kernel.signal_var},
            {"noise_var", "Noise", "Model variance", prior.noise_var}};
}

Parameters OnlineMapping::withModelParameters(Parameters own) {
    using P = Parameter;
    own.insert(
        own.end(),
        {
            P::integer("max_basis", "Most points kept", 5, 2000, 200,
                       "The most points that the sparse model keeps (the paper's m)."),
            P::number("novelty", "Keep a point if this new", "", 1e-10, 0.9, 0.01,
                      "A sample joins the basis if this share of the signal variance is new (the "
                      "paper's ω)."),
            P::number("rho0", "Learn again if this new", "", 0, 1, 0.6,
                      "The model is learned again, and routes replanned, when this share of the "
                      "basis is new (the paper's ρ₀)."),
            P::flag("learn", "Learn the model", true,
                    "Learn the hyperparameters from the samples, or else keep the first ones."),
            firstGuess("length_scale"),
            firstGuess("signal_var"),
            firstGuess("noise_var"),
            P::number("time_scale_s", "Time scale", "s", 1e-3, 1e12, {},
                      "Puts time into the model: over this time, old samples fade and the variance "
                      "grows back.",
                      "static"),
        });
    return own;
}

OnlineMapping::OnlineMapping(const Setup& setup, const Arguments& arguments)
    : setup_(setup),
      map_(givenPrior(setup, arguments),
           {arguments.integer("max_basis"), arguments.number("novelty"),
            arguments.optional("time_scale_s").value_or(kInfinity)},
           arguments.number("rho0"), arguments.flag("learn")) {
    if (!arguments.has("nowcast") || !arguments.flag("nowcast")) return;
    if (!arguments.flag("learn") || arguments.optional("time_scale_s"))
        fail(
            "a nowcast learns its own time scales, so it cannot go with learn=false or "
            "time_scale_s");
    nowcast_.emplace(setup.surroundings.current_mps);
}

bool OnlineMapping::feedNowcast(const Situation& situation) {
    followMoves(situation, *nowcast_);
    for (const Sample& sample : situation.freshSamples())
        nowcast_->add({.position = sample.position,
                       .value = sample.value,
                       .sensor = static_cast<std::uint16_t>(sample.robot)},
                      sample.time_s);
    nowcast_->advanceTo(situation.time_s);
    return nowcast_->relearnIfDue(situation.progress);
}

std::vector<Order> OnlineMapping::step(const Situation& situation) {
    const bool has_new_nowcast = nowcast_ && feedNowcast(situation);
    if (followsNowcast()) return plan(situation, has_new_nowcast);
    followMoves(situation, map_);
    bool relearned = false;
    for (const Sample& sample : situation.freshSamples()) {
        map_.add({sample.position, sample.value, setup_.readingWeightOf(sample.robot)},
                 sample.time_s);
        if (!map_.isDueToLearn()) continue;
        map_.relearn();
        relearned = true;
        samples_at_learning_ = situation.samples.size();
    }
    map_.advanceTo(situation.time_s);
    // Too long a length scale makes nothing look novel, so ρ alone would never correct it.
    if (situation.samples.size() > 3 * samples_at_learning_ / 2 + 20) {
        map_.relearn();
        samples_at_learning_ = situation.samples.size();
    }
    return plan(situation, relearned);
}

Prediction OnlineMapping::predict(std::span<const Point> points) {
    return followsNowcast() ? nowcast_->map({})->predict(points) : map_.model().predict(points);
}

std::vector<std::size_t> OnlineMapping::informativeSites(std::span<const Point> candidates,
                                                         std::size_t count,
                                                         std::span<const std::size_t> taken) {
    if (followsNowcast()) return nowcast_->informativeSites(candidates, count, taken);
    return map_.informativeSites(candidates, count, taken);
}

Overlay OnlineMapping::overlay() const {
    Overlay overlay;
    if (followsNowcast()) return overlay;
    for (const Point p : map_.basisPoints())
        overlay.markers.push_back({p, Overlay::Marker::Kind::Basis});
    return overlay;
}

std::vector<Readout> OnlineMapping::readouts() const {
    return followsNowcast() ? std::vector<Readout>() : readoutsOf(map_.prior());
}

}  // namespace transect
