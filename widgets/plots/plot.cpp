#include "widgets/plots/plot.h"

#include "core/algorithms/registry.h"
#include "core/base/error.h"
#include "core/io/output_file.h"
#include "core/io/table/csv_writer.h"
#include "core/mission/scoring.h"
#include "widgets/style/colour_map.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

/// A readout's plot is found by the first of its readouts' keys.
const Readout* readoutKeyed(const Snapshot& snapshot, const QString& key) {
    if (snapshot.metrics.empty()) return nullptr;
    const std::vector<Readout>& readouts = snapshot.metrics.back().readouts;
    const auto found = std::ranges::find(readouts, key.toStdString(), &Readout::key);
    return found == readouts.end() ? nullptr : &*found;
}

class PlotBuilder {
public:
    PlotBuilder(const Snapshot& snapshot, const Quantity& quantity, double duration_s)
        : snapshot_(snapshot), quantity_(quantity), time_(timeAxis(duration_s)) {
        plot.x_label = time_.label;
        plot.x_reach = duration_s / time_.seconds;
    }

    void label(const std::string& name, const std::string& unit) {
        plot.y_label = qt(Quantity{name, unit}.label());
    }

    void metric(const QString& name, double Metrics::*value, double scale = 1) {
        Series series{name, seriesColour(static_cast<int>(plot.series.size()))};
        for (const Metrics& metrics : snapshot_.metrics) {
            if (std::isfinite(metrics.*value))
                series.add(metrics.time_s / time_.seconds, metrics.*value / scale);
        }
        plot.series.push_back(std::move(series));
    }

    void error(bool with_score) {
        label(with_score ? "RMSE" : "RMSE of own map", quantity_.unit);
        metric("Own map", &Metrics::own_rmse);
        if (!with_score || !snapshot_.stop_reason || snapshot_.metrics.empty() ||
            std::isnan(snapshot_.metrics.back().rmse))
            return;
        plot.series.push_back({"Best map",
                               seriesColour(1),
                               Series::Look::Dots,
                               {snapshot_.time_s / time_.seconds},
                               {snapshot_.metrics.back().rmse}});
    }

    void readings(std::size_t most_points) {
        plot.y_label = qt(quantity_.label());
        const std::size_t each = most_points > 0 ? snapshot_.samples.size() / most_points + 1 : 1;
        std::vector<std::size_t> seen;
        for (const Sample& sample : snapshot_.samples) {
            for (int robot = static_cast<int>(seen.size()); robot <= sample.robot; ++robot) {
                plot.series.push_back({QString("Robot %1").arg(robot + 1), robotColour(robot)});
                seen.push_back(0);
            }
            if (seen[sample.robot]++ % each == 0)
                plot.series[sample.robot].add(sample.time_s / time_.seconds, sample.value);
        }
    }

    void readouts(const std::string& title) {
        plot.y_label = qt(title);
        std::map<std::string, std::size_t> places;
        for (const Metrics& metrics : snapshot_.metrics) {
            for (const Readout& readout : metrics.readouts) {
                if (readout.plot != title) continue;
                const auto [place, is_new] = places.try_emplace(readout.key, plot.series.size());
                if (is_new)
                    plot.series.push_back(
                        {qt(readout.label), seriesColour(static_cast<int>(place->second))});
                plot.series[place->second].add(metrics.time_s / time_.seconds, readout.value);
            }
        }
        // A score of the whole mission has one value, which a line would not show.
        for (Series& series : plot.series) {
            if (series.x.size() == 1) series.look = Series::Look::Dots;
        }
        if (title == kAboveRmse.title || title == kMeanRmse.title) label(title, quantity_.unit);
        plot.logarithmic = title == "Model variance";
        if (plot.logarithmic) label(title, quantity_.varianceUnit());
    }

    Plot plot;

private:
    const Snapshot& snapshot_;
    const Quantity& quantity_;
    TimeAxis time_;
};

}  // namespace

TimeAxis timeAxis(double duration_s) {
    if (duration_s > 5 * 86400) return {86400, "Time (days)"};
    if (duration_s > 3 * 3600) return {3600, "Time (h)"};
    return duration_s > 600 ? TimeAxis{60, "Time (min)"} : TimeAxis{1, "Time (s)"};
}

DistanceAxis distanceAxis(double length_m) {
    // Beyond this, the ticks' labels get too long to read at a glance.
    constexpr double kLongestInMetres = 5000;
    return length_m > kLongestInMetres ? DistanceAxis{1000, "km"} : DistanceAxis{1, "m"};
}

QColor seriesColour(int index) {
    constexpr std::array<QRgb, kSeriesColours> kColours{
        0x3A7CC4, 0xEE6677, 0x228833, 0xCCA520, 0xAA3377, 0x33BBEE, 0x888888, 0xEE7733, 0x6655BB};
    return kColours[index % kColours.size()];
}

QColor algorithmColour(const std::string& name) {
    // The baseline is grey, and those that are most often compared differ most.
    static const std::map<std::string, QRgb> kBuiltIn{
        {"lawnmower", 0x888888}, {"refine", 0x3A7CC4},         {"informative", 0xEE6677},
        {"rag", 0x228833},       {"random", 0xCCA520},         {"dpart", 0xAA3377},
        {"tight", 0x33BBEE},     {"coverage", 0x8C564B},       {"diskcover", 0x332288},
        {"hex", 0x99BB44},       {"greedy-entropy", 0xCC99CC}, {"greedy-mi", 0x006666}};
    constexpr std::array<QRgb, 4> kOthers{0xEE7733, 0x7755DD, 0x11AA99, 0xBB1111};
    if (kBuiltIn.contains(name)) return kBuiltIn.at(name);
    // The rest are in the order of loading.
    const std::vector<std::string> names = algorithmNames();
    const auto place = std::ranges::find(names, name) - names.begin();
    return kOthers[(place - kBuiltIn.size()) % kOthers.size()];
}

void Plot::writeCsv(const std::filesystem::path& path) const {
    const bool banded =
        std::ranges::any_of(series, [](const Series& line) { return !line.low.isEmpty(); });
    std::vector<std::string> headings{"series", x_label.toStdString(), y_label.toStdString()};
    if (banded) headings.insert(headings.end(), {"low", "high"});
    writeFile(path, [&](std::ostream& out) {
        CsvWriter csv(out, headings);
        for (const Series& line : series) {
            for (qsizetype i = 0; i < line.x.size(); ++i) {
                csv.text(line.name.toStdString()).number(line.x[i]).number(line.y[i]);
                if (banded)
                    csv.number(line.low.value(i, kNoValue)).number(line.high.value(i, kNoValue));
                csv.endRow();
            }
        }
    });
}

std::vector<PlotChoice> plotChoices(const Snapshot& snapshot) {
    std::vector<PlotChoice> choices{{"rmse", "Error"},        {"variance", "Variance of own map"},
                                    {"readings", "Readings"}, {"distance_m", "Distance"},
                                    {"samples", "Samples"},   {"compute_s", "Computing time"}};
    if (snapshot.metrics.empty()) return choices;
    // A log or a real mission has no true field to be wrong about.
    if (!snapshot.truth) choices.erase(choices.begin());
    for (const Readout& readout : snapshot.metrics.back().readouts) {
        if (std::ranges::find(choices, qt(readout.plot), &PlotChoice::title) == choices.end())
            choices.push_back({qt(readout.key), qt(readout.plot)});
    }
    return choices;
}

Plot missionPlot(const Snapshot& snapshot, const Quantity& quantity, const QString& key,
                 double duration_s, std::size_t most_points) {
    PlotBuilder builder(snapshot, quantity, std::max(duration_s, snapshot.time_s));
    builder.plot.from_zero = key != "readings";
    if (key == "rmse" || key == "own_rmse" || key == "initial_rmse") {
        builder.error(key == "rmse");
    } else if (key == "variance" || key == "mean_variance" || key == "max_variance") {
        builder.label(key == "variance"        ? "Variance"
                      : key == "mean_variance" ? "Mean variance"
                                               : "Maximum variance",
                      quantity.varianceUnit());
        if (key != "max_variance") builder.metric("Mean", &Metrics::mean_variance);
        if (key != "mean_variance") builder.metric("Maximum", &Metrics::max_variance);
        builder.plot.logarithmic = true;
    } else if (key == "distance_m") {
        const DistanceAxis axis =
            distanceAxis(snapshot.metrics.empty() ? 0 : snapshot.metrics.back().distance_m);
        builder.label("Team's distance", axis.unit);
        builder.metric("Distance", &Metrics::distance_m, axis.metres);
    } else if (key == "samples") {
        builder.label("Samples", "count");
        builder.metric("Samples", &Metrics::samples);
    } else if (key == "compute_s" || key == "time_s") {
        builder.label(key == "time_s" ? "Mission time" : "Computing time", "s");
        builder.metric("Time", key == "time_s" ? &Metrics::time_s : &Metrics::compute_s);
    } else if (key == "readings") {
        builder.readings(most_points);
    } else if (const Readout* readout = readoutKeyed(snapshot, key)) {
        builder.readouts(readout->plot);
    } else {
        QStringList keys{"own_rmse", "mean_variance", "max_variance"};
        for (const PlotChoice& choice : plotChoices(snapshot)) keys << choice.key;
        fail("there is no plot \"{}\"; use {}", key.toStdString(), keys.join(", ").toStdString());
    }
    return std::move(builder.plot);
}

}  // namespace transect
