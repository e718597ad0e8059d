#include "widgets/chart/contour_lines.h"

#include "widgets/style/theme.h"

namespace transect {
namespace {

// In the figure's units.
constexpr int kLabelHeight = 9;
constexpr double kSearchStep = 4;
constexpr double kAirAroundLabel = 7;
/// Between two labels of one level.
constexpr double kLabelsApart = 150;
/// A shorter ring is a speck.
constexpr double kShortestLine = 9;

/// A line on the page, measured along its length.
class MeasuredLine {
public:
    explicit MeasuredLine(QPolygonF points) : points_(std::move(points)), along_{0} {
        for (qsizetype i = 1; i < points_.size(); ++i)
            along_.push_back(along_.back() + QLineF(points_[i - 1], points_[i]).length());
    }

    double length() const { return along_.back(); }
    QPointF at(double along) const {
        const qsizetype next = std::clamp<qsizetype>(after(along), 1, points_.size() - 1);
        const double step = along_[next] - along_[next - 1];
        return QLineF(points_[next - 1], points_[next])
            .pointAt(step > 0 ? (along - along_[next - 1]) / step : 0);
    }
    QPolygonF between(double from, double to) const {
        QPolygonF part({at(from)});
        part << points_.mid(after(from), std::max<qsizetype>(0, after(to) - after(from))) << at(to);
        return part;
    }

private:
    qsizetype after(double along) const {
        return std::ranges::upper_bound(along_, along) - along_.begin();
    }

    QPolygonF points_;
    std::vector<double> along_;
};

struct Label {
    double along = 0;
    QLineF chord;
    /// Higher where the line is straight and its neighbours are far off.
    double merit = 0;
};

class ContourPainter {
public:
    ContourPainter(QPainter& painter, const Chart& chart, const Viewport& view,
                   std::vector<QRectF> taken)
        : painter_(painter), chart_(chart), view_(view), taken_(std::move(taken)) {
        QFont font = drawingFont();
        font.setPixelSize(kLabelHeight);
        font.setItalic(true);
        painter_.setFont(font);
        painter_.setBrush(Qt::NoBrush);
    }

    void paint(const Contour& contour) {
        const MeasuredLine line(view_.map(contour.line));
        if (line.length() < kShortestLine) return;
        const QString text = chart_.textOf(contour.level);
        const double width = QFontMetricsF(painter_.font()).horizontalAdvance(text) + 4;
        const QColor ink = inkOn(chart_.colourAt(contour.level));
        QColor faint = ink;
        faint.setAlpha(isIndex(contour) ? 190 : 130);
        const QPen pen(faint, isIndex(contour) ? 0.85 : 0.5, Qt::SolidLine, Qt::FlatCap,
                       Qt::RoundJoin);
        double drawn = 0;
        for (const Label& label : labelsOn(line, width, contour.level)) {
            paintStretch(line.between(drawn, label.along - width / 2), pen);
            drawn = label.along + width / 2;
            painter_.setPen(ink);
            paintText(label.chord, text);
        }
        paintStretch(line.between(drawn, line.length()), pen);
    }

    /// Every fifth line is stronger, and is labelled first.
    bool isIndex(const Contour& contour) const {
        return std::fmod(std::round(contour.level / chart_.relief->interval), 5) == 0;
    }

private:
    /// Dashed where it is a guess.
    void paintStretch(const QPolygonF& points, const QPen& solid) const {
        constexpr double kDash = 3.5;
        QPen dashed = solid;
        dashed.setDashPattern({kDash / solid.widthF(), 0.75 * kDash / solid.widthF()});
        const auto isGuess = [&](qsizetype i) { return chart_.isGuessAt(view_.unmap(points[i])); };
        for (qsizetype first = 0; first + 1 < points.size();) {
            qsizetype last = first + 1;
            const bool is_guess = isGuess(first);
            while (last + 1 < points.size() && isGuess(last) == is_guess) ++last;
            painter_.setPen(is_guess ? dashed : solid);
            const QPolygonF part = points.mid(first, last - first + 1);
            // The dashes of a mere speck make an empty path, which readers of a PDF complain of.
            if (MeasuredLine(part).length() > solid.widthF()) painter_.drawPolyline(part);
            first = last;
        }
    }

    /// How far it is to the next contour, on the page.
    double roomAt(QPointF at) const {
        const Raster& mean = chart_.relief->mean;
        const Point p = view_.unmap(at);
        const double step_m = kLabelHeight / 2.0 / view_.pixels_per_m;
        const Point rise{mean.at(p + Point{step_m, 0}) - mean.at(p - Point{step_m, 0}),
                         mean.at(p + Point{0, step_m}) - mean.at(p - Point{0, step_m})};
        return kLabelHeight * chart_.relief->interval / norm(rise);
    }

    std::vector<Label> candidatesOn(const MeasuredLine& line, double width) const {
        constexpr double kLeastStraightness = 0.93;
        constexpr double kLeastRoom = 0.45 * kLabelHeight;
        constexpr double kAmpleRoom = 2 * kLabelHeight;
        // A ring that is hardly longer than its label would vanish under it.
        constexpr double kLeastWidthsInLine = 3.5;
        std::vector<Label> candidates;
        if (line.length() < kLeastWidthsInLine * width) return candidates;
        for (int step = 0; 2 * width + step * kSearchStep < line.length(); ++step) {
            const double along = width + step * kSearchStep;
            const QLineF chord(line.at(along - width / 2), line.at(along + width / 2));
            const double straightness = chord.length() / width;
            const double room = roomAt(chord.center());
            const Point place = view_.unmap(chord.center());
            const double to_edge =
                view_.pixels_per_m * distance(place, chart_.relief->area.nearestEdgePoint(place));
            if (straightness >= kLeastStraightness && room >= kLeastRoom &&
                to_edge > kLabelHeight * 0.6)
                candidates.push_back(
                    {along, chord, std::pow(straightness, 8) * std::min(room, kAmpleRoom)});
        }
        std::ranges::stable_sort(candidates, std::greater(), &Label::merit);
        return candidates;
    }

    /// In their order along the line.
    std::vector<Label> labelsOn(const MeasuredLine& line, double width, double level) {
        std::vector<Label> chosen;
        std::vector<QPointF>& of_level = labelled_[level];
        for (const Label& label : candidatesOn(line, width)) {
            const QPointF centre = label.chord.center();
            const double air = kAirAroundLabel;
            const QRectF box = QRectF(label.chord.p1(), label.chord.p2())
                                   .normalized()
                                   .adjusted(-air, -air, air, air);
            // Each line gets one label if it can, even near another of its level.
            const double apart = chosen.empty() ? kLabelsApart / 4 : kLabelsApart;
            const bool is_crowded =
                std::ranges::any_of(taken_,
                                    [&](const QRectF& other) { return other.intersects(box); }) ||
                std::ranges::any_of(of_level, [&](QPointF other) {
                    return QLineF(other, centre).length() < apart;
                });
            if (is_crowded) continue;
            taken_.push_back(box);
            of_level.push_back(centre);
            chosen.push_back(label);
        }
        std::ranges::sort(chosen, {}, &Label::along);
        return chosen;
    }

    void paintText(const QLineF& chord, const QString& text) const {
        painter_.save();
        painter_.translate(chord.center());
        // Never upside down.
        painter_.rotate(-std::remainder(chord.angle(), 180));
        painter_.drawText(
            QRectF(-chord.length(), -kLabelHeight, 2 * chord.length(), 2 * kLabelHeight),
            Qt::AlignCenter, text);
        painter_.restore();
    }

    QPainter& painter_;
    const Chart& chart_;
    const Viewport& view_;
    std::vector<QRectF> taken_;
    std::map<double, std::vector<QPointF>> labelled_;
};

}  // namespace

void paintContourLines(QPainter& painter, const Chart& chart, const Viewport& view,
                       std::vector<QRectF> taken) {
    ContourPainter contours(painter, chart, view, std::move(taken));
    std::vector<const Contour*> ordered;
    for (const Contour& contour : chart.relief->contours) ordered.push_back(&contour);
    std::ranges::stable_sort(ordered, std::greater(), [&](const Contour* contour) {
        return std::pair(contours.isIndex(*contour), contour->line.size());
    });
    for (const Contour* contour : ordered) contours.paint(*contour);
}

}  // namespace transect
