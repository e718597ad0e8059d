#include "app/papers/trials.h"
#include "core/base/random.h"
#include "core/base/text.h"
#include "core/geo/point_index.h"
#include "core/io/any_file.h"
#include "core/mission/scoring.h"
#include "core/model/fit.h"
#include "core/model/online_map.h"
#include "core/workflow/examples.h"
#include "widgets/study/study_plots.h"
#include "widgets/style/theme.h"

namespace transect::papers {
namespace {

constexpr double kSamples = 2000;
constexpr double kSamplesInAFrame = 200;

/// The paper's mission on an example or the user's file: one vehicle, 100 basis points, and 2,000
/// samples that cross the sea a dozen times. The field is the first frame unless `changing`.
Project oceanProject(const char* example, const Options& options, bool changing) {
    Scenario scenario = exampleScenario(example);
    if (!options.ocean_file.empty()) {
        const InputFile file(options.ocean_file);
        if (kindOf(file) != FileKind::Raster) fail("{}: this is not a raster", file.name());
        scenario = scenarioFrom(file);
        scenario.field->variable = options.variable;
    }
    scenario.parameters = {{"max_basis", 100.0}, {"grid", 12.0}, {"waypoints", 8.0}};
    scenario.settings["fleet.robots"] = 1.0;
    const Project sized = loadProject(scenario);
    const double spacing_m = sized.world->setup.scaleM() / 160;
    const double period_s = spacing_m / sized.world->setup.vehicle.speed_mps;
    scenario.settings.erase("mission.time_limit_s");
    scenario.settings["sensor.period_s"] = period_s;
    scenario.settings["fleet.budget_m"] = kSamples * spacing_m;
    scenario.field->frame_s = changing ? kSamplesInAFrame * period_s : 1e12;
    scenario.field->repeat = true;
    return buildProject(std::move(scenario), sized.ground, &sized);
}

double meanGap(const std::vector<Point>& sites) {
    const PointIndex index(sites);
    double sum = 0;
    for (const Point site : sites) sum += distance(site, sites[index.nearest(site, 2).back()]);
    return sum / real(sites.size());
}

void figuresOfHyperparameters(Report& report, const Project& ocean, const Options& options) {
    const World& world = *ocean.world;
    Random random(options.seed);
    Observations samples;
    while (samples.size() < 50) {
        const Point p = world.points[random.below(world.points.size())];
        samples.push_back(
            {p, world.truth->at(p, 0) + world.setup.sensor.noise_sd * random.normal()});
    }
    // The paper's θ₀, in which a pixel is the distance between two samples.
    const Prior by_hand{
        {&squaredExponential(), std::exp(2.0), std::exp(1.0) * world.setup.sampleSpacingM()},
        std::exp(-2.0),
        spreadOf(samples).mean};
    Findings unused;
    const Prior learned =
        learnPriors(samples, {.family = &squaredExponential()}, unused).front().prior;
    const std::vector<Point> candidates = world.setup.reachable.spreadPoints(144);
    std::vector<MapPanel> panels;
    std::vector<double> errors;
    std::vector<double> gaps_m;
    for (const Prior& prior : {by_hand, learned}) {
        const Prediction prediction = fitModel(prior, samples)->predict(world.points);
        errors.push_back(
            square(rootMeanSquareError(prediction.mean, world.truth->at(world.points, 0))));
        OnlineMap online(prior, {100, 0.01}, 1, false);
        for (const Observation& sample : samples) online.add(sample, 0);
        const std::vector<Point> sites =
            pick(candidates, online.informativeSites(candidates, 8, {}));
        gaps_m.push_back(meanGap(sites));
        MapState map{0, world.raster(prediction.mean), world.raster(prediction.variance)};
        for (const Point site : sites) map.overlay.markers.push_back({site});
        panels.push_back(
            {Scene::of(ocean, {.map = std::make_shared<const MapState>(std::move(map))}),
             panels.empty() ? "Set by hand" : "Learned"});
    }
    report.maps("Fig. 3a", "The true field.", {{Scene::of(ocean)}}, FieldKind::Truth);
    report.maps("Fig. 3b", "The map from 50 random samples, with two sets of hyperparameters.",
                panels, FieldKind::Mean);
    report.maps("Fig. 4", "The eight most informative sites under each.", panels, FieldKind::None,
                {Layer::Overlay});
    report.claim("Learned hyperparameters map better than ones set by hand", "Fig. 3",
                 times(errors[1] / errors[0]) + " the MSE", errors[1] < errors[0]);
    report.claim("They spread the informative sites further apart", "Fig. 4",
                 times(gaps_m[1] / gaps_m[0]) + " the gap to the nearest", gaps_m[1] > gaps_m[0]);
}

/// `figure` is the number of the paths' figure; that of the maps follows it.
void figuresOfProgress(Report& report, int figure, const Trials& method) {
    const std::string name = method.name().toStdString();
    report.maps(fmt::format("Fig. {}", figure),
                name + ": the track, the plan ahead and the basis points.", method.strip(6),
                FieldKind::None, {Layer::Tracks, Layer::Routes, Layer::Basis, Layer::Robots});
    report.maps(fmt::format("Fig. {}", figure + 1), name + ": the map at those moments.",
                method.strip(6), FieldKind::Mean);
}

/// The mean over the samples from 1,500 on, which evens out the jumps at each frame.
double lateError(const Trials& method) {
    std::vector<double> errors;
    for (int samples = 1500; samples <= kSamples; samples += 25)
        errors.push_back(method.errorAt(samples));
    return averageOf(errors).mean;
}

void figureOfThresholds(Report& report, const Project& ocean, Options options) {
    options.trials = std::min(options.trials, 2);
    std::vector<Trials> thresholds;
    for (int tenths = 1; tenths <= 10; ++tenths)
        thresholds.emplace_back(
            ocean,
            Method{QString("ρ₀ = %1").arg(tenths / 10.0), "informative", {{"rho0", tenths / 10.0}}},
            options);
    std::vector<const Trials*> all;
    double least_fall = kInfinity;
    for (const Trials& threshold : thresholds) {
        all.push_back(&threshold);
        least_fall = std::min(least_fall, threshold.errorAt(100) / threshold.errorAt(kSamples));
    }
    Plot plot = errorPlot(all, ocean.world->quantity);
    for (Series& series : plot.series) series.low = series.high = {};
    report.plot("Fig. 13a",
                "The error for each threshold ρ₀, over two trials. Thresholds that are never "
                "passed give the same curve.",
                plot);
    report.claim("The error falls for every ρ₀", "Fig. 13a",
                 fmt::format("at least {} from 100 to 2,000 samples", times(least_fall)),
                 least_fall > 2);
}

void staticOcean(Report& report, const Options& options) {
    const Project ocean = oceanProject("ocean", options, false);
    const double spacing_m = ocean.world->setup.sampleSpacingM();
    figuresOfHyperparameters(report, ocean, options);
    const Trials informative(ocean, {"Informative", "informative"}, options);
    const Trials fine(ocean, {"Lanes for 1,812", "lawnmower", {{"budget_m", 1812 * spacing_m}}},
                      options);
    const Trials coarse(ocean, {"Lanes for 1,000", "lawnmower", {{"budget_m", 1000 * spacing_m}}},
                        options);
    const Trials random(ocean, {"Random", "random"}, options);
    figuresOfProgress(report, 5, informative);
    figuresOfProgress(report, 7, fine);
    figuresOfProgress(report, 9, coarse);
    figuresOfProgress(report, 11, random);
    figureOfThresholds(report, ocean, options);
    const std::vector all{&informative, &fine, &coarse, &random};
    report.plot("Fig. 13b", "The error of each method, with its 95 % confidence band.",
                errorPlot(all, ocean.world->quantity));
    report.plot("Fig. 13c", "The same, from 800 samples on.",
                errorPlot(all, ocean.world->quantity, 800));
    report.maps("Fig. 14",
                "Informative: the variance. The colours stop short of the largest values.",
                informative.strip(9), FieldKind::Variance);
    report.maps("Fig. 15", "The final variance, likewise.", {informative.end(), random.end()},
                FieldKind::Variance);

    const double reached = informative.errorAt(1000);
    double needed = 0;
    while (needed < kSamples && fine.errorAt(needed) > reached) needed += 10;
    report.claim(
        "Fine lanes need more samples than the informative planner's 1,000 for the same error",
        "1,700", needed < kSamples ? formatNumber(needed) : "they never reach it", needed > 1100);
    const double at_end = fine.errorAt(kSamples) / informative.errorAt(kSamples);
    report.claim("Once they are finished, fine lanes are the most accurate", "Fig. 13c",
                 times(at_end) + " its MSE", at_end < 1);
    const auto beats = [&](const char* what, const char* paper, double ratio) {
        report.claim(what, paper, "its MSE is " + times(ratio) + " theirs", ratio < 1);
    };
    beats("It beats lanes that are sized to the same 1,000 samples", "0.5×",
          reached / coarse.errorAt(1000));
    beats("It beats random sites at 1,000 samples", "Fig. 13b", reached / random.errorAt(1000));
    const double variance =
        informative.final(&Metrics::max_variance) / random.final(&Metrics::max_variance);
    report.claim("It leaves less variance than random sites", "Figs. 14 and 15",
                 times(variance) + " at the worst place", variance < 1);
}

void figuresOfFrames(Report& report, const Project& seasons) {
    const World& world = *seasons.world;
    const double frame_s = *seasons.scenario.field->frame_s;
    const auto error = [&](int frame, int other) {
        return square(rootMeanSquareError(world.truth->at(world.points, (frame + 0.5) * frame_s),
                                          world.truth->at(world.points, (other + 0.5) * frame_s)));
    };
    Plot plot{"Samples",
              qt(Quantity{"MSE", world.quantity.varianceUnit()}.label()),
              {{"From the frame before", seriesColour(1)}, {"From the first", seriesColour(0)}}};
    std::vector<MapPanel> frames;
    for (int frame = 0; frame * kSamplesInAFrame < kSamples; ++frame) {
        for (const double sample : {frame * kSamplesInAFrame, (frame + 1) * kSamplesInAFrame - 1}) {
            plot.series[0].add(sample, error(frame, std::max(0, frame - 1)));
            plot.series[1].add(sample, error(frame, 0));
        }
        if (frame < 9)
            frames.push_back({Scene::of(seasons, {.time_s = (frame + 0.5) * frame_s}),
                              QString("Frame %1").arg(frame + 1)});
    }
    report.maps("Fig. 16", "The field, which changes every 200 samples.", frames, FieldKind::Truth);
    report.plot("Fig. 17a", "How much it changes.", plot);
}

void changingOcean(Report& report, const Options& options) {
    const Project seasons = oceanProject("seasons", options, true);
    if (!seasons.world->truth->changes())
        return report.paragraph(
            "Figs. 16 and 17 are left out, because the file has only one frame.");
    figuresOfFrames(report, seasons);
    const double time_scale_s = 8 * *seasons.scenario.field->frame_s;
    const Trials informative(seasons, {"Informative", "informative"}, options);
    const Trials random(seasons, {"Random", "random"}, options);
    const Trials lanes(seasons, {"Sized lanes", "lawnmower"}, options);
    const Trials fading(
        seasons, {"With time_scale_s", "informative", {{"time_scale_s", time_scale_s}}}, options);
    const Trials nowcast(seasons, {"With nowcast", "informative", {{"nowcast", 1}}}, options);
    const Trials frozen(oceanProject("seasons", options, false),
                        {"On a still field", "informative"}, options);
    const Quantity& quantity = seasons.world->quantity;
    report.plot(
        "Fig. 17b",
        "The error on the changing field. time_scale_s and nowcast are Transect's additions.",
        errorPlot({&informative, &random, &lanes, &fading, &nowcast}, quantity));
    report.plot("Fig. 17c",
                "The last 500 samples, beside the same mission on the first frame alone.",
                errorPlot({&informative, &frozen}, quantity, 1500));
    const double over_random = lateError(informative) / lateError(random);
    report.claim("On a changing field it beats random sites", "Fig. 17b",
                 "its MSE is " + times(over_random) + " theirs", over_random < 1);
    const double over_still = lateError(informative) / lateError(frozen);
    report.claim("There it ends only a little worse than on a still field", "an MSE 0.1 higher",
                 fmt::format("{} the MSE; {} with time_scale_s, and {} with nowcast",
                             times(over_still), times(lateError(fading) / lateError(frozen)),
                             times(lateError(nowcast) / lateError(frozen))),
                 over_still < 3);
}

}  // namespace

void reproduceMaOcean(Report& report, const Options& options) {
    report.paragraph(fmt::format(
        "The field is {}, not the paper's, so errors are compared as ratios. As in the paper, one "
        "vehicle takes 2,000 samples, with 100 basis points, a 12×12 grid and ρ₀ = 0.6. Errors are "
        "geometric means, and maps show the first of {} trials.",
        options.ocean_file.empty() ? "the example `ocean`, and `seasons` where it changes"
                                   : "the given file's",
        options.trials));
    staticOcean(report, options);
    changingOcean(report, options);
}

}  // namespace transect::papers
