#include "core/model/model_spec.h"

#include "core/base/error.h"

namespace transect {
namespace {

std::vector<std::string> kernelChoices() {
    std::vector<std::string> choices = covarianceNames();
    choices.insert(choices.begin(), "auto");
    return choices;
}

}  // namespace

const Parameters& priorParameters() {
    using P = Parameter;
    static const Parameters parameters{
        P::choice("kernel", "Kernel", kernelChoices(),
                  "How smooth the field is, from se (very) to exponential (rough)."),
        P::choice("anisotropy", "Anisotropy", {"auto", "off", "on"},
                  "Whether to learn a direction with a longer length scale."),
        P::number("length_scale", "Length scale", "m", 1e-6, 1e9, {},
                  "How far apart two places still resemble each other.", "learned"),
        P::number("signal_var", "Signal variance", "", 1e-30, 1e30, {},
                  "The field's prior variance.", "learned"),
        P::number("noise_var", "Noise variance", "", 0, 1e30, {}, "The variance of a reading.",
                  "learned"),
        P::number("mean", "Mean", "", -1e30, 1e30, {}, "The field's prior mean.", "learned"),
    };
    return parameters;
}

const Parameters& modelParameters() {
    using P = Parameter;
    static const Parameters parameters = [] {
        Parameters list{
            P::number("shore", "Value at the shore", "", -1e30, 1e30, {},
                      "The outline is the waterline, where the field has this value: 0 for depths.",
                      "free"),
            P::choice("clean", "Cleaning", {"auto", "off", "on"},
                      "Whether to leave out false readings. Auto does, unless the model is given "
                      "in full."),
            P::choice("transform", "Transform", {"auto", "none", "log", "share", "angle"},
                      "Model the logarithm, a share from 0 to 100 % or to 1, or degrees round a "
                      "circle. Auto goes by the unit and the name, and takes the logarithm if that "
                      "predicts better."),
            P::text("sd", "Deviation of a reading",
                    "The column that has each reading's standard deviation, one number for all, or "
                    "none.",
                    "learned"),
            P::number("position_sd_m", "Deviation of a position", "m", 0, 1e6, {},
                      "How far off the positions may be. The map is then less sure where the field "
                      "is steep.",
                      "none"),
            P::flag(
                "still", "Still", false,
                "The field does not change while it is measured, and nor does the water's level."),
            P::flag("stationary", "Stationary", false,
                    "One covariance everywhere, in straight lines, even across land."),
        };
        list.insert(list.end(), priorParameters().begin(), priorParameters().end());
        return list;
    }();
    return parameters;
}

Parameter guessedModelParameter(std::string_view name) {
    Parameter parameter = parameterNamed(modelParameters(), name);
    if (name == "kernel")
        return Parameter::choice(parameter.name, parameter.label, covarianceNames(),
                                 parameter.help);
    parameter.unset_text = "auto";
    if (name == "length_scale") parameter.help += " By default, a tenth of the area's size.";
    if (name == "signal_var") parameter.help += " By default, that of 50 times the sensor's noise.";
    if (name == "noise_var") parameter.help += " By default, the sensor's.";
    return parameter;
}

ModelSpec ModelSpec::of(const Arguments& arguments) {
    // An algorithm declares only those of the parameters that its model has.
    const auto number = [&](const std::string& name) {
        return arguments.has(name) ? arguments.optional(name) : std::nullopt;
    };
    const auto choice = [&](const std::string& name) {
        return arguments.has(name) ? arguments.choice(name) : "auto";
    };
    ModelSpec spec{.length_scale = number("length_scale"),
                   .signal_var = number("signal_var"),
                   .noise_var = number("noise_var"),
                   .mean = number("mean")};
    if (choice("kernel") != "auto") spec.family = &covarianceNamed(choice("kernel"));
    if (choice("anisotropy") == "on") spec.anisotropy = Anisotropy::On;
    if (choice("anisotropy") == "off") spec.anisotropy = Anisotropy::Off;
    spec.shore = number("shore");
    if (choice("clean") == "on") spec.cleaning = Cleaning::On;
    if (choice("clean") == "off") spec.cleaning = Cleaning::Off;
    if (choice("transform") == "none") spec.transform = TransformChoice::None;
    if (choice("transform") == "log") spec.transform = TransformChoice::Log;
    if (choice("transform") == "share") spec.transform = TransformChoice::Share;
    if (choice("transform") == "angle") spec.transform = TransformChoice::Angle;
    if (arguments.has("sd")) spec.sd = toText(arguments.value("sd"));
    spec.position_sd_m = number("position_sd_m").value_or(0);
    spec.stationary = arguments.has("stationary") && arguments.flag("stationary");
    spec.still = arguments.has("still") && arguments.flag("still");
    return spec;
}

ModelSpec ModelSpec::of(const Settings& settings) {
    return of(Arguments(modelParameters(), settings));
}

void ModelSpec::validate() const {
    Prior{{&squaredExponential(), signal_var.value_or(1), length_scale.value_or(1)},
          noise_var.value_or(0),
          mean.value_or(0)}
        .validate();
    if (anisotropy == Anisotropy::On && length_scale) {
        fail("anisotropy learns two length scales, so it cannot be combined with a given one");
    }
    if (transform == TransformChoice::Angle && shore) fail("a direction has no value at the shore");
    if (transform == TransformChoice::Angle && cleaning == Cleaning::On)
        fail("directions cannot be cleaned");
    if (noise_var && !sd.empty() && sd != "none")
        fail(
            "a reading's deviation and the noise variance say the same thing; give only one of "
            "them");
}

Prior ModelSpec::over(Prior guess) const {
    Kernel& kernel = guess.kernel;
    if (family) kernel.family = family;
    kernel.length_scale = length_scale.value_or(kernel.length_scale);
    kernel.signal_var = signal_var.value_or(kernel.signal_var);
    guess.noise_var = noise_var.value_or(guess.noise_var);
    guess.mean = mean.value_or(guess.mean);
    return guess;
}

}  // namespace transect
