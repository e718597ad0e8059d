#include "app/papers/trials.h"

#include <atomic>

#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/workflow/simulation.h"
#include "widgets/study/study_plots.h"
#include "widgets/style/theme.h"

namespace transect::papers {

Trials::Trials(const Project& base, const Method& method, const Options& options)
    : name_(method.name), metrics_(options.trials) {
    const std::string stage = method.name.toStdString();
    std::atomic<int> done = 0;
    const Progress progress([&](std::string_view, double) {
        options.progress.report(stage, real(done.load()) / options.trials);
        return true;
    });
    parallelFor(metrics_.size(), [&](std::size_t trial) {
        Scenario scenario = base.scenario;
        chooseAlgorithm(scenario, method.algorithm);
        scenario.settings["mission.seed"] = options.seed + real(trial);
        Warnings unused;
        for (const auto& [key, value] : method.settings)
            applySetting(scenario, key, fmt::format("{}", value), unused);
        const Project project = buildProject(std::move(scenario), base.ground, &base);
        const auto engine = simulate(project, {.map_updates = method.map_updates,
                                               .progress = progress,
                                               .is_scored = method.is_scored});
        runToEnd(*engine, progress, [&](const Snapshot& now) {
            if (trial == 0 && (moments_.empty() || moments_.back().map != now.map))
                moments_.push_back(now);
        });
        if (trial == 0) project_ = project;
        metrics_[trial] = engine->snapshot().metrics;
        ++done;
    });
}

double Trials::final(double Metrics::*figure) const {
    std::vector<double> values;
    for (const LogView<Metrics>& metrics : metrics_) values.push_back(metrics.back().*figure);
    return averageOf(values).mean;
}

std::vector<Curve> Trials::curves(double Metrics::*figure, double power, double Metrics::*x,
                                  double x_unit) const {
    std::vector<Curve> list;
    for (const LogView<Metrics>& trial : metrics_) {
        Curve& curve = list.emplace_back();
        for (const Metrics& metrics : trial)
            curve.add(metrics.*x / x_unit, std::pow(metrics.*figure, power));
    }
    return list;
}

MapPanel Trials::end() const {
    return {Scene::of(project_, moments_.back()), name_};
}

std::vector<MapPanel> Trials::strip(std::size_t count) const {
    std::vector<MapPanel> panels;
    for (std::size_t i = 1; i <= count; ++i) {
        const Snapshot& moment = moments_[(moments_.size() - 1) * i / count];
        panels.push_back(
            {Scene::of(project_, moment), QString("%1 samples").arg(moment.samples.size())});
    }
    return panels;
}

Plot errorPlot(const std::vector<const Trials*>& methods, const Quantity& quantity, double from) {
    Plot plot{"Samples", qt(Quantity{"MSE", quantity.varianceUnit()}.label())};
    plot.logarithmic = true;
    for (const Trials* method : methods) {
        std::vector<Curve> curves = method->errors();
        for (Curve& curve : curves) {
            const double first = curve.at(from);
            std::erase_if(curve.points, [&](Point point) { return point.x <= from; });
            curve.points.insert(curve.points.begin(), {from, first});
        }
        addBandedSeries(plot, method->name(), curves);
    }
    return plot;
}

std::string times(double ratio) {
    return formatNumber(ratio, 2) + "×";
}

}  // namespace transect::papers
