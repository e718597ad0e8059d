#pragma once

#include <QPainter>

#include <functional>

#include "widgets/canvas/soundings.h"
#include "widgets/style/theme.h"

/// How soundings look, on the map, on their trace and in a report.
namespace transect {

constexpr double kMarkSize = 4.5;

/// Where the sounding with an index lies on the painter's device.
using SoundingPlacer = std::function<QPointF(std::size_t)>;

/// Those in the map as dots, each in the colour of its value, and the marked ones by their reason.
void paintSoundings(QPainter& painter, const QRectF& visible, const Soundings& soundings,
                    const SoundingPlacer& placeOf, const std::function<QRgb(double)>& colourOf);
void paintSelection(QPainter& painter, const QRectF& visible, const Selection& selection,
                    const SoundingPlacer& placeOf);

/// Around the sounding that the pointer is on, in this view or in another.
void paintPointerRing(QPainter& painter, QPointF at);

/// The shape that tells why a sounding is marked. `size` is its radius.
void paintMark(QPainter& painter, QPointF at, Sounding::State state, Fault fault, double size);
/// A line for each kind of mark, downwards from `corner`.
void paintMarkLegend(QPainter& painter, QPointF corner, const std::vector<MarkCount>& marks,
                     const Inks& inks);

}  // namespace transect
