#include "core/io/project/kernel_sum_json.h"

namespace transect {
namespace {

/// Any scale between these can be squared and divided by.
constexpr double kLeastScale = 1e-12;
constexpr double kLargestScale = 1e15;

const std::array<std::pair<const char*, double Part::*>, 3> kPartScales{
    {{"length_m", &Part::length_m},
     {"duration_s", &Part::duration_s},
     {"thickness_m", &Part::thickness_m}}};

Json partJson(const Part& part) {
    Json json{{"name", part.name},
              {"kernel", part.family->name()},
              {"variance", part.variance},
              {"of_track", part.is_of_track},
              {"spans", part.spans}};
    for (const auto& [key, scale] : kPartScales) {
        if (std::isfinite(part.*scale)) json[key] = part.*scale;
    }
    if (part.grain) json["grain"] = {part.grain->x, part.grain->y};
    if (part.drift_mps) json["drift_mps"] = {part.drift_mps->x, part.drift_mps->y};
    return json;
}

Part readPart(const JsonField& json, std::size_t covariates) {
    json.allowKeys({"name", "kernel", "variance", "of_track", "spans", "length_m", "duration_s",
                    "thickness_m", "grain", "drift_mps"});
    const std::vector<std::string> kernels = covarianceNames();
    Part part{.name = json.at("name").text(),
              .family = &covarianceNamed(kernels[json.at("kernel").choice(kernels)]),
              .variance = json.at("variance").number(1e-100, 1e100),
              .is_of_track = json.at("of_track").flag()};
    for (const auto& [key, scale] : kPartScales) {
        if (const auto given = json.find(key))
            part.*scale = given->number(kLeastScale, kLargestScale);
    }
    for (const JsonField& span : json.at("spans").items())
        part.spans.push_back(span.number(kLeastScale, kLargestScale));
    if (!part.spans.empty() && part.spans.size() != covariates)
        json.at("spans").reject("empty, or have a span for each covariate");
    if (const auto drift = json.find("drift_mps")) part.drift_mps = drift->point();
    if (const auto grain = json.find("grain")) {
        constexpr double kMostGrain = 10;
        part.grain = grain->point();
        if (norm(*part.grain) > kMostGrain) grain->reject("a pair of small numbers");
    }
    return part;
}

Json sumJson(const KernelSum& kernel) {
    Json json{
        {"noise_var", kernel.noise_var}, {"mean", kernel.mean}, {"mean_var", kernel.mean_var}};
    for (const Part& part : kernel.parts) json["parts"].push_back(partJson(part));
    return json;
}

KernelSum readSum(const JsonField& json, std::size_t covariates) {
    constexpr std::size_t kMostParts = 30;
    json.allowKeys({"noise_var", "mean", "mean_var", "parts"});
    KernelSum kernel{.noise_var = json.at("noise_var").number(0, 1e100),
                     .mean = json.at("mean").number(-1e50, 1e50),
                     .mean_var = json.at("mean_var").number(1e-100, 1e100)};
    for (const JsonField& part : json.at("parts").items())
        kernel.parts.push_back(readPart(part, covariates));
    if (kernel.parts.empty() || kernel.parts.size() > kMostParts)
        json.at("parts").reject(fmt::format("a list of 1 to {} parts", kMostParts));
    return kernel;
}

Json explanationJson(const Explanation& explanation) {
    Json json{{"sum", sumJson(explanation.kernel)}, {"gain", explanation.gain}};
    for (std::size_t i = 0; i < explanation.covariates.size(); ++i) {
        const ScaledCovariate& covariate = explanation.covariates[i];
        json["covariates"].push_back({{"name", covariate.source.name},
                                      {"log_floor", covariate.log_floor},
                                      {"mean", covariate.mean},
                                      {"deviation", covariate.deviation},
                                      {"help", covariate.help},
                                      {"squared_slope", explanation.squared_slopes[i]}});
    }
    return json;
}

Explanation readExplanation(const JsonField& json) {
    json.allowKeys({"sum", "gain", "covariates"});
    Explanation explanation{.gain = json.at("gain").number(0, 1)};
    for (const JsonField& item : json.at("covariates").items()) {
        item.allowKeys({"name", "log_floor", "mean", "deviation", "help", "squared_slope"});
        explanation.covariates.push_back({{item.at("name").text()},
                                          item.at("log_floor").number(0),
                                          item.at("mean").number(),
                                          item.at("deviation").number(1e-100),
                                          item.at("help").number()});
        explanation.squared_slopes.push_back(item.at("squared_slope").number(0));
    }
    explanation.kernel = readSum(json.at("sum"), explanation.covariates.size());
    return explanation;
}

SharedLevel readSharedLevel(const JsonField& json) {
    SharedLevel level;
    for (const JsonField& item : json.items()) {
        const std::vector<JsonField> pair = item.items();
        if (pair.size() != 2) item.reject("[time, height]");
        const double time_s = pair[0].number(-kLargestScale, kLargestScale);
        if (!level.empty() && time_s <= level.times_s.back())
            item.reject("later than the one before");
        level.times_s.push_back(time_s);
        level.heights.push_back(pair[1].number(-kLargestScale, kLargestScale));
    }
    if (level.times_s.size() < 2) json.reject("a list of two levels or more");
    return level;
}

}  // namespace

void writeFurtherInputs(const LearnedModel& model, Json& json) {
    if (model.sum) json["sum"] = sumJson(*model.sum);
    if (model.explanation) json["explanation"] = explanationJson(*model.explanation);
    for (std::size_t i = 0; i < model.level.times_s.size(); ++i)
        json["water_level"].push_back(
            Json::array({model.level.times_s[i], model.level.heights[i]}));
}

void readFurtherInputs(const JsonField& json, LearnedModel& model) {
    if (const auto sum = json.find("sum")) model.sum = readSum(*sum, 0);
    if (const auto given = json.find("explanation")) model.explanation = readExplanation(*given);
    if (const auto level = json.find("water_level")) model.level = readSharedLevel(*level);
}

}  // namespace transect
