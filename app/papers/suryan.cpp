#include <Eigen/Cholesky>

#include "app/papers/trials.h"
#include "core/base/random.h"
#include "core/base/text.h"
#include "core/gp/exact_gp.h"
#include "core/gp/linear_algebra.h"
#include "core/io/any_file.h"
#include "core/workflow/examples.h"
#include "core/workflow/planning.h"
#include "widgets/canvas/plan_scene.h"
#include "widgets/study/study_plots.h"
#include "widgets/style/theme.h"

namespace transect::papers {
namespace {

/// As in the paper, the kernel is learned from the survey, and the noise is the sensor's.
PlanRequest diskCoverRequest(const Project& farm, const Options& options) {
    const Survey survey =
        readSurvey(InputFile(farm.scenario.field->survey), {.crs = farm.scenario.crs});
    Findings unused;
    PlanRequest request = planRequestFor(farm);
    request.prior = planningPrior({.family = &squaredExponential(), .anisotropy = Anisotropy::Off},
                                  earlierSamplesIn(farm, survey), unused, options.progress);
    request.prior->noise_var = square(farm.world->setup.sensor.noise_sd);
    request.max_var = 0.1 * request.prior->kernel.signal_var;
    request.method = "diskcover";
    return request;
}

/// With these, a reader can check the bound with any Gaussian process.
void writeSites(const Report& report, const Observations& sites, const Prior& prior) {
    std::vector<std::vector<double>> rows;
    for (const Observation& site : sites)
        rows.push_back({site.position.x, site.position.y, site.count});
    report.numbers("Fig. 6 sites", {"x", "y", "readings"}, rows);
    report.numbers("Fig. 6 model", {"length_scale", "signal_var", "noise_var"},
                   {{prior.kernel.length_scale, prior.kernel.signal_var, prior.noise_var}});
}

Plan figuresOfTours(Report& report, const Project& farm, PlanRequest request,
                    const Options& options) {
    Plan alone = makePlan(request, options.progress);
    writeSites(report, alone.placement.sites, *request.prior);
    const Scene tour = planScene(farm, request, alone, options.progress);
    request.robots = 3;
    const Plan team = makePlan(request, options.progress);
    const Scene tours = planScene(farm, request, team, options.progress);
    const auto stripped = [](Scene scene, bool keep_sites) {
        MapState map = *scene.snapshot.map;
        if (keep_sites) {
            map.overlay.disks.clear();
            scene.snapshot.robots.clear();
        } else {
            map.overlay.markers.clear();
        }
        scene.snapshot.map = std::make_shared<const MapState>(std::move(map));
        return scene;
    };
    report.maps("Fig. 6",
                "DiskCover's sites, its disks of radius 3 r_max with the whole tour, and that tour "
                "split in three.",
                {{stripped(tour, true), QString("%1 sites").arg(alone.placement.sites.size())},
                 {stripped(tour, false), "One robot"},
                 {stripped(tours, false), "Three robots"}},
                FieldKind::None, {Layer::Overlay, Layer::Routes}, 240);
    report.claim(
        "DiskCover keeps the variance under Δ everywhere", "Lemmas 2 and 3",
        fmt::format("proved at most {} Δ", formatNumber(alone.max_variance / *request.max_var, 2)),
        alone.certified);
    const double share = team.makespanS() / alone.makespanS();
    report.claim("Three robots split the tour evenly", "Fig. 6c",
                 fmt::format("{} of one robot's time", formatNumber(share, 2)), share < 0.4);

    request.method = "tight";
    const Plan fewest = makePlan(request, options.progress);
    const double r_max = alone.placement.disks.front().radius_m / 3;
    Observations ring;
    for (int i = 0; i < 6; ++i) ring.push_back({2 * r_max * direction(i * kPi / 3)});
    const double left =
        exactGp(*request.prior, ring)->predict(std::array{Point{}}).variance[0] / *request.max_var;
    report.claim(
        "Every point needs a site within r_max, which gives the approximation ratios", "Lemma 1",
        fmt::format("six sites at 2 r_max leave {} Δ; tight needs {} sites, and DiskCover {}",
                    formatNumber(left, 2), fewest.placement.sites.size(),
                    alone.placement.sites.size()),
        left > 1);
    return alone;
}

/// Fig. 7, on fields drawn from the model and on the farm's own.
void figureOfConvergence(Report& report, const Project& farm, const Prior& prior,
                         const Observations& sites, const Options& options) {
    constexpr int kTrials = 500;
    const std::vector<Point> grid = farm.world->setup.reachable.spreadPoints(200);
    const std::vector<double> variance = exactGp(prior, sites)->predict(grid).variance;
    std::vector<Point> points = positionsOf(sites);
    points.insert(points.end(), grid.begin(), grid.end());
    const Index n = std::ssize(sites);
    const Index m = std::ssize(grid);
    Matrix joint = Matrix::NullaryExpr(
        n + m, n + m, [&](Index i, Index j) { return prior.kernel(points[i], points[j]); });
    joint.diagonal().array() += 1e-9 * prior.kernel.signal_var;
    const Vector noise_var =
        Vector::NullaryExpr(n, [&](Index i) { return prior.noise_var / sites[i].count; });
    const Matrix noisy = joint.topLeftCorner(n, n) + Matrix(noise_var.asDiagonal());
    const Matrix weights = noisy.llt().solve(joint.topRightCorner(n, m)).transpose();
    const Matrix root = joint.llt().matrixL();

    Random random(options.seed);
    const auto normals = [&](Index count) -> Vector {
        return Vector::NullaryExpr(count, [&] { return random.normal(); });
    };
    const std::vector<double> farm_values = farm.world->truth->at(points, 0);
    const Vector fixed = Eigen::Map<const Vector>(farm_values.data(), n + m).array() - prior.mean;
    const Eigen::Map<const Vector> expected(variance.data(), m);
    Plot plot{"Trials", "Mean difference (%)", {{"Fields drawn from the model", seriesColour(0)}}};
    plot.from_zero = true;
    Vector drawn_squares = Vector::Zero(m);
    Vector farm_squares = Vector::Zero(m);
    const auto squaredErrors = [&](const Vector& field) -> Vector {
        return (weights * (field.head(n) + noise_var.cwiseSqrt().cwiseProduct(normals(n))) -
                field.tail(m))
            .cwiseAbs2();
    };
    for (int trial = 1; trial <= kTrials; ++trial) {
        options.progress.report("Drawing fields", real(trial) / kTrials);
        drawn_squares += squaredErrors(root * normals(n + m));
        farm_squares += squaredErrors(fixed);
        plot.series[0].add(
            trial, 100 * (drawn_squares.array() / (trial * expected.array()) - 1).abs().mean());
    }
    report.plot("Fig. 7",
                "The difference between the empirical MSE and the posterior variance, averaged "
                "over 200 points.",
                plot);
    const QList<double>& gap = plot.series[0].y;
    report.claim(
        "The MSE tends to the posterior variance, on fields drawn from the model", "Fig. 7",
        fmt::format("{:.0f} % apart after 10 trials, {:.0f} % after 500", gap[9], gap.back()),
        gap.back() < gap[9] / 3);
    const double ratio = farm_squares.mean() / kTrials / expected.mean();
    report.claim("It does so on the farm's one field too", "Fig. 7",
                 fmt::format("the MSE is {} the variance", times(ratio)),
                 std::abs(ratio - 1) < 0.2);
}

void figuresOfMissions(Report& report, const Project& farm, const PlanRequest& request,
                       const Options& options) {
    const Prior& prior = *request.prior;
    std::vector<Trials> methods;
    for (const char* algorithm :
         {"diskcover", "greedy-entropy", "greedy-mi", "tight", "lawnmower"}) {
        methods.emplace_back(farm,
                             Method{algorithm,
                                    algorithm,
                                    {{"max_var", *request.max_var},
                                     {"length_scale", prior.kernel.length_scale},
                                     {"signal_var", prior.kernel.signal_var},
                                     {"noise_var", prior.noise_var}},
                                    16},
                             options);
    }
    const MapPanel end{methods[0].end().scene};
    report.maps("Fig. 5a", "The true field.", {end}, FieldKind::Truth);
    report.maps("Fig. 5b", "The map from DiskCover's samples.", {end}, FieldKind::Mean);
    report.maps("Fig. 5c", "Its error.", {end}, FieldKind::Error);

    const auto compare = [&](const char* name, const std::string& what, double Metrics::*figure,
                             double power) {
        Plot plot{"Time (h)", qt(Quantity{what, farm.world->quantity.varianceUnit()}.label())};
        plot.logarithmic = true;
        for (const Trials& method : methods)
            addBandedSeries(plot, method.name(),
                            method.curves(figure, power, &Metrics::time_s, 3600));
        report.plot(name, what + " along one robot's tour. Every method is planned for the same Δ.",
                    plot);
    };
    compare("Fig. 8a", "Mean variance", &Metrics::mean_variance, 1);
    compare("Fig. 8b", "MSE", &Metrics::own_rmse, 2);
    const auto overGreedy = [&](double Metrics::*figure) {
        return methods[0].final(figure) /
               std::min(methods[1].final(figure), methods[2].final(figure));
    };
    const double variance = overGreedy(&Metrics::mean_variance);
    const double error = square(overGreedy(&Metrics::own_rmse));
    report.claim("DiskCover ends at a lower variance and MSE than entropy and MI", "Fig. 8",
                 fmt::format("{} and {} the better one's", times(variance), times(error)),
                 variance < 1 && error < 1);
    const double longer = overGreedy(&Metrics::time_s);
    report.claim("Its tour is on a par with theirs", "Fig. 8",
                 fmt::format("{} as long in time, for the same Δ", times(longer)), longer < 1.5);
}

}  // namespace

void reproduceSuryan(Report& report, const Options& options) {
    Scenario scenario = exampleScenario("farm");
    scenario.settings.erase("fleet.budget_m");
    scenario.settings["fleet.robots"] = 1.0;
    const Project farm = loadProject(scenario);
    const PlanRequest request = diskCoverRequest(farm, options);
    report.paragraph(
        fmt::format("The paper's farm is not public, so this is the example `farm`. Its survey "
                    "gives l = {} m and σ₀ = {} "
                    "(the paper: 8.33 m and 18.87). ω is 0.19, as in the paper, and Δ is 0.1 σ₀².",
                    formatNumber(request.prior->kernel.length_scale),
                    formatNumber(std::sqrt(request.prior->kernel.signal_var))));
    figuresOfMissions(report, farm, request, options);
    const Plan plan = figuresOfTours(report, farm, request, options);
    figureOfConvergence(report, farm, *request.prior, plan.placement.sites, options);
}

}  // namespace transect::papers
