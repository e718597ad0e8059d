#pragma once

#include <QColor>
#include <QList>

#include <filesystem>

#include "core/mission/snapshot.h"

namespace transect {

struct Series {
    enum class Look { Line, Dashed, Dots };

    QString name;
    QColor colour;
    Look look = Look::Line;
    QList<double> x;
    QList<double> y;
    /// A band around the line; empty for none.
    QList<double> low;
    QList<double> high;

    void add(double at, double value) {
        x << at;
        y << value;
    }
};

/// The numbers and labels of a chart, apart from any drawing.
struct Plot {
    QString x_label;
    QString y_label;
    std::vector<Series> series;
    bool logarithmic = false;
    bool from_zero = false;
    /// The x axis reaches at least this far, so that it holds still while a mission plays.
    double x_reach = 0;
    /// Names for the whole numbers on the x axis, where it lists things.
    QStringList categories;

    /// A field over the plot's plane, whose y runs downwards as a depth does.
    struct Shading {
        Raster values;
        QString label;
    };
    std::optional<Shading> shading;

    /// Long form, series,x,y, with names as plain text.
    void writeCsv(const std::filesystem::path& path) const;
};

constexpr int kSeriesColours = 9;

/// The colour of the n-th curve that is not a robot's.
QColor seriesColour(int index);

/// The same for an algorithm wherever it is shown.
QColor algorithmColour(const std::string& name);

/// The unit that suits a mission's length.
struct TimeAxis {
    double seconds;
    const char* label;
};
TimeAxis timeAxis(double duration_s);

/// The unit that suits a distance: metres or kilometres.
struct DistanceAxis {
    double metres;
    const char* unit;

    QString label(const QString& name) const { return name + " (" + unit + ")"; }
};
DistanceAxis distanceAxis(double length_m);

struct PlotChoice {
    QString key;
    QString title;
};

/// The plots that a mission has. A key is a metric's, "variance", "readings", or an algorithm's
/// own.
std::vector<PlotChoice> plotChoices(const Snapshot& snapshot);

/// One mission's curves. Throws if there is no such plot. With `most_points`, long series are
/// thinned.
Plot missionPlot(const Snapshot& snapshot, const Quantity& quantity, const QString& key,
                 double duration_s = 0, std::size_t most_points = 0);

}  // namespace transect
