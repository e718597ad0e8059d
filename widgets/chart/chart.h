#pragma once

#include "core/workflow/relief.h"
#include "widgets/basemap/backdrop.h"
#include "widgets/canvas/soundings.h"
#include "widgets/figure/figure.h"
#include "widgets/style/colour_map.h"

namespace transect {

/// A label and its text, such as "Area" and "75.4 ha".
using Fact = std::pair<QString, QString>;

/// One sheet for a client: a map in a frame of coordinates, with a panel beside it.
struct Chart {
    QString title;
    QString subtitle;
    std::vector<Fact> facts;
    /// The small print under them.
    QStringList notes;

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
    std::optional<std::pair<Point, double>> deepest;
    /// Drawn as faint dots over the relief.
    std::vector<Point> sample_places;
    /// If there are any, they are drawn in place of the relief.
    std::shared_ptr<const Soundings> soundings;
    std::shared_ptr<const Backdrop> backdrop;

    /// The colour of the band that a value of the relief lies in.
    QRgb colourAt(double value) const;
    QString textOf(double value) const;
};

enum class Paper { A4, A3, Letter };

/// Upright or on its side, whichever shows the area larger.
Page pageFor(const Box& area, Paper paper, double dpi);
/// What the frame shows on such a page, at a round scale.
Viewport chartView(const Box& area, const Page& page);

Figure chartFigure(Chart chart, const Page& page);

}  // namespace transect
