#include "widgets/canvas/sounding_painter.h"

#include <array>

namespace transect {
namespace {

const QColor kSelectionColour(255, 0, 200);

/// Draws square dots straight into an image, which is some fifty times as fast as QPainter.
class DotPlotter {
public:
    DotPlotter(const QPainter& painter, QImage& image, const QRectF& visible, double size)
        : to_pixels_(painter.deviceTransform()),
          size_(std::max(1, roundToInt(size * to_pixels_.m11()))),
          room_(to_pixels_.mapRect(visible).toRect() & image.rect().adjusted(0, 0, -size_, -size_)),
          width_(image.width()),
          // bits() would copy an image that a painter holds.
          pixels_(reinterpret_cast<QRgb*>(const_cast<uchar*>(image.constBits()))) {}

    void plot(QPointF at, QRgb colour) const {
        const QPointF corner = to_pixels_.map(at) - QPointF(size_, size_) / 2;
        if (!room_.contains(corner)) return;
        QRgb* first = pixels_ + static_cast<qsizetype>(corner.y()) * width_ +
                      static_cast<qsizetype>(corner.x());
        for (qsizetype y = 0; y < size_; ++y)
            std::fill_n(first + y * width_, size_, colour | 0xFF000000U);
    }

private:
    QTransform to_pixels_;
    int size_;
    QRectF room_;
    qsizetype width_;
    QRgb* pixels_;
};

struct Dot {
    QPointF at;
    QRgb colour = 0;
};

/// A dark rim sets the dots off from a map that has their colours. All rims go first, so that a
/// track is one ribbon.
void paintDots(QPainter& painter, const QRectF& visible, const std::vector<Dot>& dots, QRgb rim) {
    constexpr std::size_t kMostSmoothed = 4000;
    constexpr std::size_t kMostAsShapes = 20'000;
    auto* image = dynamic_cast<QImage*>(painter.device());
    if (image && dots.size() > kMostSmoothed) {
        const DotPlotter rims(painter, *image, visible, 4);
        const DotPlotter centres(painter, *image, visible, 2);
        for (const Dot& dot : dots)
            rims.plot(dot.at, rim != 0 ? rim : QColor(dot.colour).darker(150).rgb());
        for (const Dot& dot : dots) centres.plot(dot.at, dot.colour);
        return;
    }
    const double radius = dots.size() > 1000 ? 1.5 : dots.size() > 300 ? 2.2 : 3.2;
    const std::size_t stride = dots.size() / kMostAsShapes + 1;
    painter.setPen(Qt::NoPen);
    painter.setBrush(rim != 0 ? QColor(rim) : QColor(40, 40, 40));
    for (std::size_t i = 0; i < dots.size(); i += stride)
        painter.drawEllipse(dots[i].at, radius + 0.6, radius + 0.6);
    for (std::size_t i = 0; i < dots.size(); i += stride) {
        painter.setBrush(QColor(dots[i].colour));
        painter.drawEllipse(dots[i].at, radius, radius);
    }
}

/// Of a run of like marks that would cover each other, only some are drawn. Their rims would
/// otherwise add up to a black blot.
void paintMarks(QPainter& painter, const Soundings& soundings, const Selection& marked,
                const SoundingPlacer& placeOf) {
    constexpr std::size_t kMostMarks = 5000;
    const double size = marked.size() > 200 ? 3 : kMarkSize;
    std::optional<std::size_t> last;
    const auto coversLast = [&](std::size_t next) {
        const bool is_alike = last && soundings[*last].state == soundings[next].state &&
                              soundings[*last].fault == soundings[next].fault;
        return is_alike && QLineF(placeOf(*last), placeOf(next)).length() < size;
    };
    for (std::size_t k = 0; k < marked.size(); k += marked.size() / kMostMarks + 1) {
        if (coversLast(marked[k])) continue;
        last = marked[k];
        paintMark(painter, placeOf(*last), soundings[*last].state, soundings[*last].fault, size);
    }
}

}  // namespace

void paintSoundings(QPainter& painter, const QRectF& visible, const Soundings& soundings,
                    const SoundingPlacer& placeOf, const std::function<QRgb(double)>& colourOf) {
    std::vector<Dot> dots;
    Selection marked;
    for (std::size_t i = 0; i < soundings.size(); ++i) {
        const QPointF at = placeOf(i);
        if (!visible.contains(at)) continue;
        if (!soundings[i].isLeftOut()) dots.push_back({at, colourOf(soundings[i].value)});
        if (soundings[i].isMarked()) marked.push_back(i);
    }
    painter.setRenderHint(QPainter::Antialiasing);
    paintDots(painter, visible, dots, 0);
    paintMarks(painter, soundings, marked, placeOf);
}

void paintSelection(QPainter& painter, const QRectF& visible, const Selection& selection,
                    const SoundingPlacer& placeOf) {
    std::vector<Dot> dots;
    for (const std::size_t i : selection) {
        if (visible.contains(placeOf(i))) dots.push_back({placeOf(i), kSelectionColour.rgb()});
    }
    paintDots(painter, visible, dots, qRgb(255, 255, 255));
}

void paintPointerRing(QPainter& painter, QPointF at) {
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setBrush(Qt::NoBrush);
    for (const QPen& pen : {QPen(Qt::white, 4), QPen(kSelectionColour, 2)}) {
        painter.setPen(pen);
        painter.drawEllipse(at, 8.0, 8.0);
    }
}

/// Shapes differ as well as colours, for colour-blind eyes and for grey print.
void paintMark(QPainter& painter, QPointF at, Sounding::State state, Fault fault, double size) {
    using State = Sounding::State;
    if (state == State::Doubted || state == State::Restored) {
        painter.setBrush(Qt::NoBrush);
        painter.setPen(
            QPen(state == State::Doubted ? QColor(255, 60, 50) : QColor(0, 170, 90), 1.6));
        return painter.drawEllipse(at, size, size);
    }
    struct Look {
        QRgb colour;
        int corners;
        double turn_deg;
    };
    // In the order of the faults. Those excluded by hand have none.
    constexpr std::array<Look, 11> kLooks{{{0x000000, 4, 45},
                                           {0x999999, 3, 90},
                                           {0xCC79A7, 4, 45},
                                           {0xFFFFFF, 3, -90},
                                           {0x56B4E9, 4, 0},
                                           {0xF0E442, 6, 0},
                                           {0xE0301E, 3, -90},
                                           {0xE69F00, 4, 0},
                                           {0xFFFFFF, 3, 90},
                                           {0x0072B2, 5, -90},
                                           {0x8C510A, 6, 30}}};
    const Look& look = kLooks.at(static_cast<std::size_t>(fault));
    QPolygonF shape;
    for (int corner = 0; corner < look.corners; ++corner) {
        const Point offset =
            size * direction(radians(look.turn_deg) + 2 * kPi * corner / look.corners);
        shape << at + QPointF(offset.x, offset.y);
    }
    painter.setBrush(QColor(look.colour));
    painter.setPen(QPen(look.colour == 0 ? Qt::white : Qt::black, 0.6));
    painter.drawPolygon(shape);
}

void paintMarkLegend(QPainter& painter, QPointF corner, const std::vector<MarkCount>& marks,
                     const Inks& inks) {
    constexpr double kLineHeight = 17;
    constexpr double kIndent = 24;
    painter.setFont(drawingFont());
    for (const MarkCount& mark : marks) {
        const QPointF centre = corner + QPointF(kIndent, kLineHeight) / 2;
        paintMark(painter, centre, mark.example.state, mark.example.fault, kMarkSize);
        painter.setPen(inks.text);
        painter.drawText(QRectF(corner + QPointF(kIndent, 0), QSizeF(1, kLineHeight)),
                         Qt::AlignVCenter | Qt::TextDontClip, qt(mark.label()));
        corner.ry() += kLineHeight;
    }
}

}  // namespace transect
