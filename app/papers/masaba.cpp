#include <numeric>

#include "app/papers/trials.h"
#include "core/base/text.h"
#include "core/study/sweep.h"
#include "core/workflow/examples.h"
#include "widgets/study/study_plots.h"
#include "widgets/style/theme.h"

namespace transect::papers {
namespace {

/// The mean of a figure over the groups of one algorithm, or of one value of its parameter.
double meanOf(const StudyResults& results, const std::string& figure, const std::string& algorithm,
              std::optional<double> value = {}, std::optional<int> robots = {}) {
    std::vector<double> means;
    for (const RunGroup& group : results.groups) {
        const StudyRun& run = group.settings;
        if (run.algorithm == algorithm && (!value || run.set.front() == *value) &&
            (!robots || run.robots == *robots))
            means.push_back(group.average(figure).mean);
    }
    return averageOf(means).mean;
}

void figuresOfMaps(Report& report, Options options) {
    options.trials = 1;
    const std::vector<Method> methods{
        {"RAG 0.5", "rag", {{"max_var", 0.5}, {"robots", 6}}, 0},
        {"8 m lanes", "lawnmower", {{"spacing_m", 8}, {"robots", 6}}, 0},
        {"40 m lanes", "lawnmower", {{"spacing_m", 40}, {"robots", 6}}, 0},
        {"DPart 0.5", "dpart", {{"max_var", 0.5}, {"robots", 6}}, 0}};
    std::vector<MapPanel> maps(3 * methods.size());
    std::vector<MapPanel> tracks;
    std::vector<double> errors_on_sf3;
    for (std::size_t field = 0; field < 4; ++field) {
        const Project project = loadProject(exampleScenario(fmt::format("sf{}", field + 1)));
        const QString name = QString("SF%1").arg(field + 1);
        tracks.push_back(
            Trials(project, {name, "rag", {{"max_var", 0.5}, {"robots", 2}}, 0}, options).end());
        for (std::size_t row = 0; field < 3 && row < methods.size(); ++row) {
            const Trials run(project, methods[row], options);
            maps[3 * row + field] = {run.end().scene, name + ", " + run.name()};
            if (field == 2) errors_on_sf3.push_back(run.final(&Metrics::own_rmse));
        }
    }
    report.maps("Fig. 4", "Each method's own map, with six robots.", maps, FieldKind::Mean, {},
                130);
    report.maps("Fig. 5", "RAG's tracks with two robots, over the true field.",
                {tracks.begin(), tracks.end() - 1}, FieldKind::Truth, {Layer::Tracks});
    report.maps("Fig. 5, SF4", "The same on the long lake.", {tracks.back()}, FieldKind::Truth,
                {Layer::Tracks}, Page::kTwoColumnsMm);
    report.claim(
        "RAG maps SF3 best", "Fig. 4",
        fmt::format("own RMSE {:.2f}; 8 m lanes {:.2f}, 40 m lanes {:.2f}, DPart {:.2f}",
                    errors_on_sf3[0], errors_on_sf3[1], errors_on_sf3[2], errors_on_sf3[3]),
        errors_on_sf3[0] == std::ranges::min(errors_on_sf3));

    // The share of the samples where the field is steepest, over that share of the area.
    const Scene& sf2 = tracks[1].scene;
    const auto slope = [&](Point p) {
        const auto rise = [&](Point step) {
            return sf2.snapshot.truth->at(p + step, 0) - sf2.snapshot.truth->at(p - step, 0);
        };
        return std::hypot(rise({5, 0}), rise({0, 5}));
    };
    std::vector<double> slopes;
    for (const Point p : sf2.area.spreadPoints(10'000)) slopes.push_back(slope(p));
    std::ranges::sort(slopes);
    const double steep = slopes[slopes.size() * 85 / 100];
    const double density = real(std::ranges::count_if(sf2.snapshot.samples,
                                                      [&](const Sample& sample) {
                                                          return slope(sample.position) >= steep;
                                                      })) /
                           real(sf2.snapshot.samples.size()) / 0.15;
    report.claim("RAG samples more densely along the fronts", "Fig. 5",
                 times(density) + " on the steepest 15 % of SF2", density > 1.1);
}

void judge(Report& report, const StudyResults& results, const Trials& sized) {
    const auto mean = [&](const char* figure, const char* algorithm,
                          std::optional<double> value = {}) {
        return meanOf(results, figure, algorithm, value);
    };
    const auto ofEach = [&](const char* figure) {
        return fmt::format("RAG {:.2f}, lanes {:.2f}, DPart {:.2f}", mean(figure, "rag"),
                           mean(figure, "lawnmower"), mean(figure, "dpart"));
    };
    report.claim("RAG has the least mean variance", "RAG, then lanes, then DPart",
                 ofEach("mean_variance"),
                 mean("mean_variance", "rag") <
                     std::min(mean("mean_variance", "lawnmower"), mean("mean_variance", "dpart")));
    report.claim("RAG and lanes have a lower RMSE than DPart", "Fig. 6", ofEach("own_rmse"),
                 std::max(mean("own_rmse", "rag"), mean("own_rmse", "lawnmower")) <
                     mean("own_rmse", "dpart"));
    const auto km = [&](const char* algorithm, std::optional<double> value = {}) {
        return mean("distance_m", algorithm, value) / 1000;
    };
    report.claim("RAG drives less than 8 and 10 m lanes", "Fig. 6",
                 fmt::format("{:.1f} km against {:.1f} and {:.1f}", km("rag"), km("lawnmower", 8),
                             km("lawnmower", 10)),
                 km("rag") < km("lawnmower", 10));
    report.claim("It drives less than 20 m lanes and DPart", "Fig. 6",
                 fmt::format("{:.1f} km against {:.1f} and {:.1f}", km("rag"), km("lawnmower", 20),
                             km("dpart")),
                 km("rag") < std::min(km("lawnmower", 20), km("dpart")));
    const double growth =
        meanOf(results, "compute_s", "rag", {}, 6) / meanOf(results, "compute_s", "rag", {}, 2);
    report.claim("Its computing time does not grow with the team", "constant",
                 times(growth) + " from 2 robots to 6", growth < 1.5);
    report.paragraph(
        fmt::format("Lanes sized to RAG's distance (four robots, Δ = 0.5) leave an RMSE of {:.2f} "
                    "under the common model, against RAG's {:.2f}.",
                    sized.final(&Metrics::rmse), meanOf(results, "rmse", "rag", 0.5, 4)));
}

void figuresOfTheStudy(Report& report, const Options& options) {
    Study study = readStudy(InputFile("example:rag-study.json"));
    study.examples = {"sf2"};
    study.seeds.resize(options.trials);
    std::iota(study.seeds.begin(), study.seeds.end(), options.seed);
    Warnings unused;
    const StudyFolder folder = StudyFolder::create(study, report.folder() / "study", unused);
    const SweepTally tally = sweep(folder, {}, options.progress);
    if (tally.failed > 0) fail("{}", joined(tally.warnings, "\n"));
    const StudyResults& results = tally.results;
    const auto show = [&](const char* name, const char* caption, const char* key) {
        report.plot(name, caption, studyPlot(results, "sf2", 0, key));
    };
    show("Fig. 6a", "SF2: the mean variance of each method's own map, with 95 % confidence bands.",
         "mean_variance");
    show("Fig. 6b", "The error of that map.", "own_rmse");
    show("Fig. 6c", "The distance driven.", "distance_m");
    show("Fig. 6d", "The computing time.", "compute_s");
    show("Fig. 6e", "Not in the paper: the error of one common model on each method's samples.",
         "rmse");
    const double budget_m = meanOf(results, "distance_m", "rag", 0.5, 4) / 4;
    judge(report, results,
          Trials(loadProject(exampleScenario("sf2")),
                 {"Sized lanes", "lawnmower", {{"robots", 4}, {"budget_m", budget_m}}, 0, true},
                 options));
}

}  // namespace

void reproduceMasaba(Report& report, const Options& options) {
    report.paragraph(
        "The fields follow the paper's descriptions, since they are not published. Figures of Fig. "
        "6 in the claims are means over the three team sizes, and over the bounds or spacings.");
    figuresOfMaps(report, options);
    figuresOfTheStudy(report, options);
}

}  // namespace transect::papers
