#pragma once

#include "app/papers/papers.h"
#include "core/study/statistics.h"

namespace transect::papers {

struct Method {
    QString name;
    std::string algorithm;
    /// As --set takes them.
    std::vector<std::pair<std::string, double>> settings;
    int map_updates = 40;
    /// The papers judge each method by its own map, so few need the common model's.
    bool is_scored = false;
};

/// One method's missions, a seed each.
class Trials {
public:
    Trials(const Project& base, const Method& method, const Options& options);

    const QString& name() const { return name_; }

    /// The mean of a figure at the missions' ends.
    double final(double Metrics::*figure) const;
    /// `figure` to the given power along `x`, in units of `x_unit`, for each mission.
    std::vector<Curve> curves(double Metrics::*figure, double power = 1,
                              double Metrics::*x = &Metrics::samples, double x_unit = 1) const;
    /// The squared error of the algorithm's own map along the samples taken.
    std::vector<Curve> errors() const { return curves(&Metrics::own_rmse, 2); }

    /// Its geometric mean, as errorPlot() shows it.
    double errorAt(double samples) const {
        return geometricAverageOf(valuesAt(errors(), samples)).mean;
    }

    /// The first mission at its end.
    MapPanel end() const;
    /// The first mission at even steps up to its end, captioned with the samples taken.
    std::vector<MapPanel> strip(std::size_t count) const;

private:
    QString name_;
    Project project_;
    std::vector<Snapshot> moments_;
    std::vector<LogView<Metrics>> metrics_;
};

/// The mean squared errors along the samples taken, with their bands, from `from` samples on.
Plot errorPlot(const std::vector<const Trials*>& methods, const Quantity& quantity,
               double from = 0);

/// "2.1×".
std::string times(double ratio);

}  // namespace transect::papers
