#include "widgets/plots/plan_plots.h"

#include "widgets/style/colour_map.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

/// Each robot's sites or metres against time.
Plot progressPlot(const ProjectPlan& made, bool counts_sites) {
    const PlanRequest& request = made.request;
    const double sample_time_s = made.plan.placement.on_the_move ? 0 : request.sample_time_s;
    const TimeAxis axis = timeAxis(made.plan.makespanS());
    Plot plot{.x_label = axis.label,
              .y_label = counts_sites ? "Sites" : "Distance (m)",
              .from_zero = true};
    for (int robot = 0; robot < request.robots; ++robot) {
        Series line{QString("Robot %1").arg(robot + 1), robotColour(robot)};
        double time_s = 0;
        double sites = 0;
        double driven_m = 0;
        for (const PlannedTour& tour : made.plan.tours) {
            if (tour.robot != robot) continue;
            Point last = tour.route.front().position;
            for (const Waypoint& vertex : tour.route) {
                const double leg_m = distance(last, vertex.position);
                last = vertex.position;
                driven_m += leg_m;
                time_s += leg_m / request.speedOf(tour.robot) + vertex.samples * sample_time_s;
                sites += vertex.samples > 0 ? 1 : 0;
                line.add(time_s / axis.seconds, counts_sites ? sites : driven_m);
            }
        }
        plot.series.push_back(std::move(line));
    }
    return plot;
}

Plot variancePlot(const ProjectPlan& made, const Raster& variance) {
    std::vector<double> values = variance.values;
    std::erase_if(values, [](double value) { return std::isnan(value); });
    std::ranges::sort(values);
    const Quantity quantity{"Variance", made.project.world->quantity.varianceUnit()};
    Plot plot{
        .x_label = "Share of the area (%)", .y_label = qt(quantity.label()), .from_zero = true};
    if (values.empty()) return plot;
    Series left{"Left by the plan", seriesColour(0)};
    for (std::size_t percent = 0; percent <= 100; ++percent)
        left.add(real(percent), values[percent * (values.size() - 1) / 100]);
    plot.series = {left};
    if (const std::optional<double> bound = made.request.max_var)
        plot.series.push_back(
            {"Bound", seriesColour(1), Series::Look::Dashed, {0, 100}, {*bound, *bound}});
    return plot;
}

Plot forecastPlot(const Forecast& forecast, const Quantity& quantity) {
    Plot plot{.x_label = "Time (h)",
              .y_label = qt(Quantity{"Expected error", quantity.unit}.label()),
              .series = {{"This plan, broken off", seriesColour(0)},
                         {"A plan for that long", seriesColour(1), Series::Look::Dashed}},
              .from_zero = true};
    for (const Forecast::Step& step : forecast.stopping_early)
        plot.series[0].add(step.hours, step.error);
    for (const Forecast::Step& step : forecast.other_plans)
        plot.series[1].add(step.hours, step.error);
    return plot;
}

}  // namespace

std::vector<PlotChoice> planPlotChoices(const Plan& plan) {
    return {plan.forecast ? PlotChoice{"planned error", "Error against time"}
                          : PlotChoice{"planned sites", "Sites reached"},
            {"planned variance", "Variance left"},
            {"planned distance", "Distance driven"}};
}

Plot planPlot(const ProjectPlan& made, const Raster& variance, const QString& key) {
    if (key == "planned error")
        return forecastPlot(made.plan.forecast.value(), made.project.world->quantity);
    if (key == "planned variance") return variancePlot(made, variance);
    return progressPlot(made, key == "planned sites");
}

}  // namespace transect
