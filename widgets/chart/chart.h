#pragma once

#include "core/workflow/relief.h"
#include "widgets/basemap/backdrop.h"
#include "widgets/canvas/soundings.h"
#include "widgets/figure/figure.h"
#include "widgets/style/colour_map.h"

namespace transect {

/// A label and its text, such as "Area" and "75.4 ha".
using Fact = std::pair<QString, QString>;

/// Something that a chart marks, and explains in its key.
struct ChartMark {
    enum class Kind { Limit, Doubt, Insignificant, Unsurveyed, Polygon, Guess };

    Kind kind = Kind::Limit;
    QString label;
    Region area;
    std::vector<Path> lines;
};

/// One sheet for a client: a map in a frame of coordinates, with a panel beside it.
struct Chart {
    /// Up to so many samples are each drawn as a disc of its value's colour.
    static constexpr std::size_t kFewSamples = 300;

    QString title;
    QString subtitle;
    std::vector<Fact> facts;
    /// The small print under them.
    QStringList notes;
    /// Who made it, for whom and when.
    std::vector<Fact> signature;
    QImage logo;

    Frame frame;
    /// The system of the coordinates on the frame.
    Crs crs;
    /// The water, where an outline gives it. It may reach beyond what is mapped.
    Region outline;
    std::shared_ptr<const Relief> relief;
    /// The relief's values are shown times this, under this label.
    double factor = 1;
    QString label;
    const ColourMap* colours = nullptr;
    /// Whether the values are those of a bed, which is shaded and has its deepest place marked.
    bool is_bed = false;
    /// Whether the values are degrees round a circle, which the relief lets run on past north.
    bool is_of_directions = false;
    /// Whether the colours run both ways from 0.
    bool is_diverging = false;
    /// Only a chart of water has land around it, and could be taken for one to navigate by.
    bool is_of_water = false;
    bool is_in_feet = false;
    /// The ends of the legend. By default, those of the relief's bands.
    std::optional<std::pair<double, double>> scale;
    std::optional<std::pair<Point, double>> deepest;
    std::vector<ChartMark> marks;
    /// Drawn over the relief.
    Observations samples;
    bool shows_sample_values = true;
    /// If there are any, they are drawn in place of the relief.
    std::shared_ptr<const Soundings> soundings;
    std::shared_ptr<const Backdrop> backdrop;

    /// The colour of the band that a value of the relief lies in.
    QRgb colourAt(double value) const;
    QString textOf(double value, int digits = 6) const;
    std::pair<double, double> legendEnds() const;
    /// Whether the map's 95 % interval there reaches beyond the next contour.
    bool isGuessAt(Point place) const;
};

enum class Paper { A4, A3, Letter };

/// Upright or on its side, whichever shows the area larger.
Page pageFor(const Box& area, Paper paper, double dpi);
/// What the frame shows on such a page, at a round scale.
Viewport chartView(const Box& area, const Page& page);

Figure chartFigure(Chart chart, const Page& page);

}  // namespace transect
