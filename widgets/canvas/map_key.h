#pragma once

#include "widgets/canvas/map_canvas.h"

namespace transect {

/// One item of a map's legend.
struct KeyEntry {
    enum class Shape { Line, Dashes, Dots, Point, Ring, Cross, Square, Area, Hatch, Arrow, Mark };

    QString text;
    Shape shape = Shape::Line;
    QColor colour;
    /// Which mark, for that shape.
    Sounding::State state = Sounding::State::Plain;
    Fault fault = Fault::None;

    bool operator==(const KeyEntry&) const = default;
};

/// For all that is drawn over the field.
std::vector<KeyEntry> keyOf(const Scene& scene, const MapStyle& style);

/// In rows, from the top left of `rect` on. Returns the height used; with no painter it only
/// measures.
double paintKey(QPainter* painter, const std::vector<KeyEntry>& entries, const QRectF& rect,
                const Inks& inks);

/// The legend under a map, where it hides nothing.
class MapKeyBar : public QWidget {
public:
    explicit MapKeyBar(const MapCanvas& canvas);

    const std::vector<KeyEntry>& entries() const { return entries_; }

protected:
    void paintEvent(QPaintEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;

private:
    QRectF room() const;
    void fitHeight();

    std::vector<KeyEntry> entries_;
};

}  // namespace transect
