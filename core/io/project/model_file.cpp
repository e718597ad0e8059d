#include "core/io/project/model_file.h"

#include "core/io/output_file.h"
#include "core/io/project/kernel_sum_json.h"

namespace transect {
namespace {

/// Both in their enums' order.
const std::vector<std::string> kTransformNames{"none", "log", "share", "angle"};
const std::vector<std::string> kBankShapes{"apron", "trough"};
/// Beyond any coordinate, and far from overflowing when squared.
constexpr double kFarM = 1e9;

Json pointJson(Point p) {
    return Json::array({p.x, p.y});
}

Json boxJson(const Box& box) {
    return Json::array({pointJson(box.min), pointJson(box.max)});
}

Box readBox(const JsonField& json) {
    const Path corners = json.points(2);
    const Box box{corners[0], corners[1]};
    if (corners.size() != 2 || box.width() < 0 || box.height() < 0)
        json.reject("its two corners, the south-western first");
    return box;
}

std::vector<double> readNumbers(const JsonField& json, double least, double most) {
    std::vector<double> numbers;
    for (const JsonField& item : json.items()) numbers.push_back(item.number(least, most));
    return numbers;
}

Json transformJson(const Transform& transform) {
    const Transform::Numbers& numbers = transform.numbers();
    return {{"kind", transform.name()},
            {"sign", numbers.sign},
            {"shift", numbers.shift},
            {"whole", numbers.whole},
            {"mean_deg", numbers.mean_deg},
            {"least_deg", numbers.least_deg},
            {"across_share", numbers.across_share}};
}

Transform readTransform(const JsonField& json) {
    json.allowKeys({"kind", "sign", "shift", "whole", "mean_deg", "least_deg", "across_share"});
    const Transform::Numbers numbers{
        static_cast<Transform::Kind>(json.at("kind").choice(kTransformNames)),
        json.at("sign").number(-1, 1),
        json.at("shift").number(0),
        json.at("whole").number(1, 100),
        json.at("mean_deg").number(-360, 360),
        json.at("least_deg").number(-180, 0),
        json.at("across_share").number(0.5, 1)};
    if (std::abs(numbers.sign) != 1) json.at("sign").reject("1 or -1");
    if (numbers.kind == Transform::Kind::Share && numbers.shift == 0)
        json.at("shift").reject("above 0");
    return Transform(numbers);
}

Json memberJson(const WeightedPrior& member) {
    const Prior& prior = member.prior;
    const Setting& setting = member.setting;
    return {{"weight", member.weight},
            {"prior", priorJson(prior)},
            {"broad_share", prior.kernel.broad.share},
            {"broad_length_scales", prior.kernel.broad.length},
            {"track_var", prior.track.variance},
            {"track_length_m", prior.track.length_m},
            {"bank_shape", kBankShapes.at(static_cast<std::size_t>(setting.bank_shape))},
            {"bank_width_m", setting.bank_width_m},
            {"bank_variation", setting.bank_variation}};
}

WeightedPrior readMember(const JsonField& json) {
    json.allowKeys({"weight", "prior", "broad_share", "broad_length_scales", "track_var",
                    "track_length_m", "bank_shape", "bank_width_m", "bank_variation"});
    WeightedPrior member{readPrior(json.at("prior")), json.at("weight").number(1e-9, 1)};
    member.prior.kernel.broad = {json.at("broad_share").number(0, 1),
                                 json.at("broad_length_scales").number(1e-9, 1e9)};
    member.prior.track = {json.at("track_var").number(0),
                          json.at("track_length_m").number(1e-9, kFarM)};
    member.setting = {
        .bank_shape = static_cast<BankShape>(json.at("bank_shape").choice(kBankShapes)),
        .bank_width_m = json.at("bank_width_m").number(1e-9, kFarM),
        .bank_variation = json.at("bank_variation").number(0, 1e6)};
    return member;
}

Json ruleJson(const RoughnessRule& rule) {
    return {{"level", rule.level},
            {"surprise_power", rule.surprise_power},
            {"contrast_power", rule.contrast_power},
            {"apart_m", rule.apart_m}};
}

RoughnessRule readRule(const JsonField& json) {
    json.allowKeys({"level", "surprise_power", "contrast_power", "apart_m"});
    return {json.at("level").number(-50, 50), json.at("surprise_power").number(0, 1),
            json.at("contrast_power").number(0, 1), json.at("apart_m").number(0, kFarM)};
}

Json signsJson(const RoughnessSigns& signs) {
    Json json{{"rule", ruleJson(signs.rule)}};
    for (std::size_t i = 0; i < signs.positions.size(); ++i) {
        const NeighbourCheck& check = signs.checks[i];
        json["checks"].push_back(Json::array({signs.positions[i].x, signs.positions[i].y,
                                              check.error / check.deviation, check.contrast}));
    }
    return json;
}

RoughnessSigns readSigns(const JsonField& json) {
    json.allowKeys({"rule", "checks"});
    RoughnessSigns signs{readRule(json.at("rule"))};
    for (const JsonField& item : json.at("checks").items()) {
        const std::vector<double> numbers = readNumbers(item, -1e50, 1e50);
        if (numbers.size() != 4) item.reject("[x, y, error in deviations, contrast]");
        signs.positions.push_back({numbers[0], numbers[1]});
        signs.checks.push_back({numbers[2], 1, numbers[3]});
    }
    if (signs.checks.size() < 2 || Box::of(signs.positions).diagonal() == 0)
        json.at("checks").reject("a list of checks at two places or more");
    return signs;
}

Json learnedJson(const LearnedModel& model) {
    Json json{{"transform", transformJson(model.transform)},
              {"outline_error_m", model.outline_error_m},
              {"stated_var", model.noise.stated_var},
              {"noise_factors", model.noise.factors}};
    if (std::isfinite(model.lowest)) json["lowest"] = model.lowest;
    if (std::isfinite(model.highest)) json["highest"] = model.highest;
    for (const WeightedPrior& member : model.priors) json["priors"].push_back(memberJson(member));
    if (model.one_part) json["one_part"] = priorJson(*model.one_part);
    json["cautions"] = Json::array();
    for (const Finding& caution : model.cautions)
        json["cautions"].push_back({{"kind", caution.kind}, {"text", caution.text}});
    if (model.variance_rule) json["variance_rule"] = ruleJson(*model.variance_rule);
    if (model.kept_signs) json["signs"] = signsJson(*model.kept_signs);
    writeFurtherInputs(model, json);
    return json;
}

LearnedModel readLearned(const JsonField& json) {
    json.allowKeys({"transform", "outline_error_m", "stated_var", "noise_factors", "lowest",
                    "highest", "priors", "one_part", "cautions", "variance_rule", "signs", "sum",
                    "explanation", "water_level"});
    LearnedModel model{.transform = readTransform(json.at("transform")),
                       .outline_error_m = json.at("outline_error_m").number(0, kFarM),
                       .noise = {json.at("stated_var").number(0),
                                 readNumbers(json.at("noise_factors"), 1e-50, 1e50)}};
    if (const auto lowest = json.find("lowest")) model.lowest = lowest->number();
    if (const auto highest = json.find("highest")) model.highest = highest->number(model.lowest);
    for (const JsonField& member : json.at("priors").items())
        model.priors.push_back(readMember(member));
    constexpr std::size_t kMostPriors = 100;
    if (model.priors.empty() || model.priors.size() > kMostPriors)
        json.at("priors").reject(fmt::format("a list of 1 to {} priors", kMostPriors));
    if (const auto one_part = json.find("one_part")) model.one_part = readPrior(*one_part);
    for (const JsonField& caution : json.at("cautions").items())
        model.cautions.push_back({caution.at("kind").text(), caution.at("text").text()});
    if (const auto rule = json.find("variance_rule")) model.variance_rule = readRule(*rule);
    if (const auto signs = json.find("signs"))
        model.kept_signs = std::make_shared<const RoughnessSigns>(readSigns(*signs));
    readFurtherInputs(json, model);
    return model;
}

}  // namespace

Prior readPrior(const JsonField& json) {
    json.allowKeys(
        {"kernel", "signal_var", "length_scale", "aspect", "angle_rad", "noise_var", "mean"});
    const std::vector<std::string> kernels = covarianceNames();
    const Kernel kernel{&covarianceNamed(kernels[json.at("kernel").choice(kernels)]),
                        json.at("signal_var").number(), json.at("length_scale").number(),
                        json.at("aspect").number(1e-6, 1e6),
                        json.at("angle_rad").number(-1e3, 1e3)};
    const Prior prior{kernel, json.at("noise_var").number(), json.at("mean").number()};
    within(json.path(), [&] { prior.validate(); });
    return prior;
}

Json priorJson(const Prior& prior) {
    const Kernel& kernel = prior.kernel;
    return {{"kernel", kernel.family->name()},
            {"signal_var", kernel.signal_var},
            {"length_scale", kernel.length_scale},
            {"aspect", kernel.aspect},
            {"angle_rad", kernel.angle},
            {"noise_var", prior.noise_var},
            {"mean", prior.mean}};
}

SavedModel readModelFile(const InputFile& file) {
    return within(file.name(), [&] {
        const Json document = readJson(file);
        if (!document.is_object() || !document.contains("transect_model"))
            fail("this is not a model that Transect has saved");
        const JsonField root(document, "");
        root.formatVersion(kModelFormat);
        root.allowKeys({"transect_model", "format", "quantity", "unit", "crs", "middle",
                        "local_bounds", "shore", "open_edges", "through_water", "sensors",
                        "fingerprint", "learned"});
        SavedModel model{.learned = readLearned(root.at("learned")),
                         .has_open_edges = root.at("open_edges").flag(),
                         .through_water = root.at("through_water").flag(),
                         .quantity = {root.at("quantity").text(), root.at("unit").text()},
                         .crs = Crs::parse(root.at("crs").text()),
                         .bounds = readBox(root.at("local_bounds")),
                         .middle = root.at("middle").point(),
                         .fingerprint = root.at("fingerprint").text()};
        if (const auto shore = root.find("shore")) model.shore = shore->number();
        if (!model.shore && model.learned.outline_error_m > 0)
            root.at("learned").at("outline_error_m").reject("0 without a shore");
        for (const JsonField& sensor : root.at("sensors").items())
            model.sensors.push_back(sensor.text());
        return model;
    });
}

void writeModelFile(const SavedModel& model, const std::filesystem::path& path) {
    checkOutput(path, {".json"});
    const Json root{{"transect_model", true},
                    {"format", kModelFormat},
                    {"quantity", model.quantity.name},
                    {"unit", model.quantity.unit},
                    {"crs", model.crs.empty() ? "none" : model.crs.definition()},
                    {"middle", pointJson(model.middle)},
                    {"local_bounds", boxJson(model.bounds)},
                    {"shore", model.shore ? Json(*model.shore) : Json()},
                    {"open_edges", model.has_open_edges},
                    {"through_water", model.through_water},
                    {"sensors", model.sensors},
                    {"fingerprint", model.fingerprint},
                    {"learned", learnedJson(model.learned)}};
    writeFile(path, toReadableText(root) + "\n");
}

}  // namespace transect
