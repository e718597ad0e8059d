#include "core/workflow/answers/survey_change.h"

#include "core/base/text.h"
#include "core/field/length_unit.h"
#include "core/geo/point_index.h"
#include "core/geo/region_ops.h"
#include "core/io/any_file.h"
#include "core/io/table/heading.h"
#include "core/model/change_field.h"
#include "core/workflow/prepared_survey.h"
#include "core/workflow/relief.h"
#include "core/workflow/survey_files.h"

namespace transect {
namespace {

/// The project with only those of its surveys.
Scenario withOnly(Scenario scenario, const std::vector<std::string>& files, const char* which) {
    std::erase_if(scenario.fieldwork.surveys, [&](const SurveySpec& survey) {
        return std::ranges::count(files, survey.file) == 0;
    });
    if (scenario.fieldwork.surveys.empty()) fail("no survey is from {} the change", which);
    return scenario;
}

std::string namesOf(const Scenario& scenario) {
    const std::vector<SurveySpec>& surveys = scenario.fieldwork.surveys;
    const std::string first = titleOf(surveys.front().file);
    return surveys.size() == 1 ? first : fmt::format("{} and {} more", first, surveys.size() - 1);
}

/// A sign or a unit that is wrong would pass for a change.
void refuseMismatches(const GatheredSurvey& both) {
    for (const Finding& finding : both.survey.findings) {
        if (finding.kind != "units_differ" && finding.kind != "signs_differ") continue;
        const std::string cause = finding.text.substr(0, finding.text.size() - 1);
        failWith(finding.remedy.value(), "the surveys cannot be compared. {}", cause);
    }
}

double typicalSizeOf(const Survey& survey) {
    std::vector<double> sizes;
    for (const SurveyPoint& sample : survey.samples) sizes.push_back(std::abs(sample.value));
    return median(std::move(sizes));
}

void refuseOtherUnits(const SurveyResult& before, const SurveyResult& after) {
    // Units differ by 10 or more, and few fields change by nearly so much.
    constexpr double kMostRatio = 8;
    const Survey& first = before.gathered.survey;
    const Survey& second = after.gathered.survey;
    if (!first.quantity.unit.empty() && !second.quantity.unit.empty()) {
        if (lowercase(first.quantity.unit) == lowercase(second.quantity.unit)) return;
        fail("{} is in {} and {} is in {}, and the one cannot be converted to the other",
             namesOf(before.scenario), first.quantity.unit, namesOf(after.scenario),
             second.quantity.unit);
    }
    const double ratio = typicalSizeOf(second) / typicalSizeOf(first);
    if (ratio > 0 && std::isfinite(ratio) && std::max(ratio, 1 / ratio) > kMostRatio)
        fail(
            "{} reads {} times what {} does, and not both name their unit, so their units may "
            "differ; put the unit in each heading, as in \"{} (mg/kg)\"",
            namesOf(after.scenario), formatNumber(ratio, 2), namesOf(before.scenario),
            first.quantity.name);
}

/// The steps that give one survey's values the other's sign and unit. `usual_unit` is that of
/// lengths which name none, if that is known.
void addStepsToMatch(const Survey& first, const Survey& second, const std::string& usual_unit,
                     std::vector<Step>& recipe) {
    const bool has_own_sign = std::ranges::count(recipe, "sign", &Step::kind) > 0;
    if (first.quantity.isDepth() && sideOf(first) * sideOf(second) < 0 && !has_own_sign)
        addStep(recipe, {"sign"});
    const auto unitOf = [&](const Survey& survey) {
        return survey.quantity.unit.empty() ? usual_unit : survey.quantity.unit;
    };
    const std::optional<double> wanted_m = metresIn(unitOf(first));
    const std::optional<double> own_m = metresIn(unitOf(second));
    if (!wanted_m || !own_m || wanted_m == own_m) return;
    for (const std::string& unit : lengthUnits()) {
        if (metresIn(unit) == wanted_m) return recipe.push_back({"unit", {{"unit", unit}}});
    }
}

/// Reads and cleans each side alone, so that no change is taken for a fault.
ComparedSurveys prepareSides(const SurveyResult& both, const ModelSpec& model, SampleTables& tables,
                             const Progress& progress) {
    const MapOutput& output = both.scenario.fieldwork.output;
    for (const std::string& file : output.before) {
        if (std::ranges::count(output.after, file) > 0)
            fail("{} is both before and after; a change needs two surveys", titleOf(file));
    }
    ComparedSurveys sides{{withOnly(both.scenario, output.before, "before")},
                          {withOnly(both.scenario, output.after, "after")}};
    const auto prepare = [&](SurveyResult& side) {
        side.gathered = prepareSurveys(side.scenario, model, tables, progress);
        requireSamples(side.gathered.survey, namesOf(side.scenario));
    };
    prepare(sides.before);
    const Survey& first = sides.before.gathered.survey;
    Scenario& later = sides.after.scenario;
    later.fieldwork.channel = first.channel();
    within(namesOf(later), [&] { prepare(sides.after); });

    // A unit that is given for one survey says nothing of those that name none.
    const bool is_unit_given = std::ranges::any_of(
        both.gathered.parts,
        [](const GatheredSurvey::Part& part) { return part.corrections.contains("from_unit"); });
    const Scenario as_given = later;
    for (SurveySpec& spec : later.fieldwork.surveys)
        addStepsToMatch(first, sides.after.gathered.survey, is_unit_given ? "m" : "", spec.recipe);
    if (later != as_given) prepare(sides.after);
    refuseOtherUnits(sides.before, sides.after);
    Quantity& quantity = sides.before.gathered.survey.quantity;
    if (quantity.unit.empty()) quantity.unit = sides.after.gathered.survey.quantity.unit;
    sides.after.gathered.survey.quantity = quantity;
    return sides;
}

void placeAsIn(const FittedSurvey& both, SurveyResult& side) {
    const Survey& survey = side.gathered.survey;
    side.fitted = {.frame = both.frame,
                   .quantity = survey.quantity,
                   .observations = localObservations(survey, both.frame),
                   .boundary = both.boundary,
                   .surroundings = both.surroundings,
                   .sensors = survey.robots};
}

/// Beyond a survey's outer tracks the bed may fall away unseen, which would pass for a change.
Region enclosedBySamples(FittedSurvey survey) {
    constexpr double kMarginShare = 0.08;
    survey.boundary = {};
    return surveyedGround(survey, kMarginShare);
}

/// Inside an outline that is all within reach of a sample, and else what the samples enclose.
Region groundOf(FittedSurvey survey, std::optional<double> reach_m) {
    if (survey.boundary.empty() && !reach_m) return enclosedBySamples(survey);
    const Region outline = std::exchange(survey.boundary, {});
    if (!reach_m) reach_m = usualReachM(survey, 0);
    survey.boundary = outline;
    return mappedArea(survey, {.reach_m = reach_m});
}

Observations readingsOn(const Region& ground, Observations readings) {
    std::erase_if(readings,
                  [&](const Observation& reading) { return !ground.contains(reading.position); });
    return readings;
}

void requireOverlap(const Region& shared, const ComparedSurveys& sides) {
    // With fewer, a change could not be told from the noise.
    constexpr std::size_t kLeastReadings = 5;
    const Observations& first = sides.before.fitted.observations;
    const Observations& second = sides.after.fitted.observations;
    const std::size_t fewest =
        std::min(readingsOn(shared, first).size(), readingsOn(shared, second).size());
    if (fewest >= kLeastReadings) return;
    const std::string names =
        namesOf(sides.before.scenario) + " and " + namesOf(sides.after.scenario);
    if (!shared.empty())
        fail(
            "{} hardly overlap: one has only {} readings on the ground that both cover, and a "
            "change needs {}",
            names, fewest, kLeastReadings);
    const PointIndex index(positionsOf(first));
    double apart_m = kInfinity;
    for (const Observation& reading : second)
        apart_m = std::min(apart_m, index.distanceToNearest(reading.position));
    fail("{} do not overlap: their nearest readings lie {} apart", names, formatDistance(apart_m));
}

/// How far it is from a place to the nearest reading, on average.
double emptinessOf(const FittedSurvey& survey, const Region& ground) {
    const PointIndex index(positionsOf(survey.observations));
    std::vector<double> distances_m;
    for (const Point p : ground.spreadPoints(1000))
        distances_m.push_back(index.distanceToNearest(p));
    return spreadOf(distances_m).mean;
}

std::shared_ptr<const ChangeField> modelChange(const ComparedSurveys& sides, const Region& shared,
                                               double level_sd_m, const Progress& progress) {
    if (level_sd_m > 0 && !sides.unit_m)
        fail("an error of the draft or the water level is for depths and heights, and not for {}",
             sides.before.fitted.quantity.name);
    const bool is_later_fuller =
        emptinessOf(sides.after.fitted, shared) < emptinessOf(sides.before.fitted, shared);
    const FittedSurvey& reference = is_later_fuller ? sides.after.fitted : sides.before.fitted;
    const FittedSurvey& other = is_later_fuller ? sides.before.fitted : sides.after.fitted;
    Observations readings = readingsOn(shared, other.observations);
    std::erase_if(readings, [&](const Observation& reading) {
        return !other.learned.usesSampleAt(reading.position);
    });
    // Where most would go, as beside a single track, the reference's wide errors there must serve.
    const Observations enclosed = readingsOn(enclosedBySamples(reference), readings);
    if (2 * enclosed.size() > readings.size()) readings = enclosed;
    if (readings.size() < 2 || Box::of(positionsOf(readings)).diagonal() == 0)
        fail("the surveys share too few places in the water to show a change");
    return std::make_shared<const ChangeField>(
        ChangeField::Surveys{
            .reference = reference.posterior(progress),
            .reference_places = positionsOf(reference.observations),
            .is_reference_later = is_later_fuller,
            .readings = std::move(readings),
            .learned = other.learned,
            .are_depths = sides.depth_unit_m.has_value(),
            // Each of the two surveys has that error.
            .level_sd = std::numbers::sqrt2 * level_sd_m / sides.unit_m.value_or(1)},
        progress);
}

/// The files and the readings of both sides, for a report's lists.
void joinSides(const ComparedSurveys& sides, SurveyResult& change) {
    change.scenario = sides.before.scenario;
    change.gathered = sides.before.gathered;
    GatheredSurvey& whole = change.gathered;
    GatheredSurvey later = sides.after.gathered;
    const int first_source = static_cast<int>(whole.parts.size());
    const auto adoptInto = [&](std::vector<SurveyPoint>& to, std::vector<SurveyPoint> samples) {
        std::vector<Point> positions = Survey{.samples = samples}.samplePositions();
        reproject(positions, later.survey.crs, whole.survey.crs);
        for (std::size_t i = 0; i < samples.size(); ++i) {
            samples[i].position = positions[i];
            samples[i].source += first_source;
        }
        to.insert(to.end(), samples.begin(), samples.end());
    };
    adoptInto(whole.survey.samples, later.survey.samples);
    adoptInto(whole.excluded, later.excluded);
    std::vector<SurveyPoint> cleaned;
    std::ranges::transform(later.cleaned, std::back_inserter(cleaned),
                           &GatheredSurvey::Cleaned::sample);
    std::vector<SurveyPoint> adopted;
    adoptInto(adopted, cleaned);
    for (std::size_t i = 0; i < adopted.size(); ++i)
        whole.cleaned.push_back({adopted[i], later.cleaned[i].fault});
    for (const auto& [reason, count] : later.survey.skipped) whole.survey.skipped[reason] += count;
    std::ranges::copy(later.parts, std::back_inserter(whole.parts));
    std::ranges::copy(later.levels, std::back_inserter(whole.levels));
    std::ranges::copy(sides.after.scenario.fieldwork.surveys,
                      std::back_inserter(change.scenario.fieldwork.surveys));

    whole.survey.findings.clear();
    for (const auto& [side, which] :
         {std::pair(&sides.before, "Before"), {&sides.after, "After"}}) {
        Findings findings = side->findings();
        for (Finding& finding : findings) finding.text = fmt::format("{}: {}", which, finding.text);
        addLocalFindings(change.fitted.findings, findings, change.fitted.frame);
        std::ranges::copy(side->fitted.observations,
                          std::back_inserter(change.fitted.observations));
    }
}

std::optional<double> metresOfLength(const FittedSurvey& survey) {
    const Quantity& quantity = survey.quantity;
    if (!quantity.unit.empty()) return metresIn(quantity.unit);
    const bool is_length = metresOfDepth(survey) || Heading(quantity.name).isHeight();
    return is_length ? std::optional(1.0) : std::nullopt;
}

}  // namespace

bool asksForChange(const Scenario& scenario) {
    const MapOutput& output = scenario.fieldwork.output;
    return !output.before.empty() || !output.after.empty();
}

SurveyResult compareSurveys(const SurveyResult& both, const ChangeOptions& options,
                            SampleTables& tables, const Progress& progress) {
    refuseMismatches(both.gathered);
    ModelSpec model = options.model;
    // A project keeps the model of all its surveys as one.
    model.kept_file.clear();
    // Each survey stands for one moment. A water level that was learned wrongly for one of them
    // would pass for a change.
    model.still = true;
    ComparedSurveys sides = prepareSides(both, model, tables, progress);
    std::vector<Region> grounds;
    for (SurveyResult* side : {&sides.before, &sides.after}) {
        placeAsIn(both.fitted, *side);
        grounds.push_back(within(namesOf(side->scenario), [&] {
            fitGathered(side->fitted, side->gathered, model, {}, options.validates, progress);
            return groundOf(side->fitted, options.reach_m);
        }));
        if (side->fitted.isOfDirections()) fail("the change of a direction cannot be mapped");
        if (side->fitted.learned.hasDepth())
            fail("a change cannot be mapped in layers; keep the readings of one");
    }
    const Region shared = intersection(grounds[0], grounds[1]);
    requireOverlap(shared, sides);
    std::vector<Polygon> either = grounds[0].parts();
    std::ranges::copy(grounds[1].parts(), std::back_inserter(either));
    sides.covered = both.fitted.boundary.empty() ? mend(either).region : both.fitted.boundary;
    sides.depth_unit_m = metresOfDepth(sides.before.fitted);
    sides.unit_m = metresOfLength(sides.before.fitted);

    const auto field = modelChange(sides, shared, options.level_sd_m, progress);
    SurveyResult change;
    change.fitted = {.frame = both.fitted.frame,
                     .quantity = {"Change", sides.before.fitted.quantity.unit},
                     .boundary = shared,
                     .surroundings = both.fitted.surroundings,
                     .learned = {.priors = {{field->prior()}}},
                     .model = field};
    joinSides(sides, change);
    change.compared = std::make_shared<const ComparedSurveys>(std::move(sides));
    return change;
}

}  // namespace transect
