#include "core/field/field.h"

#include "core/base/parallel.h"
#include "core/base/text.h"

namespace transect {
namespace {

/// The position of something that bounces between two walls.
double bounce(double free, double low, double high) {
    const double lap = std::abs(std::remainder(free - low, 2 * (high - low)));
    return low + lap;
}

bool extends(const FieldRecipe& recipe, const FieldRecipe& earlier) {
    if (earlier.shapes.size() > recipe.shapes.size()) return false;
    FieldRecipe trimmed = recipe;
    trimmed.shapes.resize(earlier.shapes.size());
    return trimmed == earlier;
}

}  // namespace

namespace {

bool mentionsAny(const std::string& name, std::initializer_list<std::string_view> words) {
    const std::string lower = lowercase(name);
    return std::ranges::any_of(
        words, [&](std::string_view word) { return lower.find(word) != std::string::npos; });
}

}  // namespace

bool Quantity::isInPercent() const {
    return unit.find('%') != std::string::npos ||
           mentionsAny(label(), {"percent", "pct", "prozent"});
}

bool Quantity::isShare() const {
    const bool is_named = unit.empty() && mentionsAny(name, {"cover", "fraction", "proportion",
                                                             "share", "probability"});
    // These are percentages too, but may pass 100.
    return (is_named || isInPercent()) &&
           !mentionsAny(label(), {"sat", "oxygen", "slope", "grade", "change"});
}

bool Quantity::isDirection() const {
    const std::string lower = lowercase(name);
    const bool is_named =
        lower.ends_with("dir") || mentionsAny(name, {"direction", "dir_", "dir ", "bearing",
                                                     "heading", "azimuth", "aspect", "richtung"});
    const bool is_in_degrees =
        unit.empty() || unit == "°" || unit == "°T" || lowercase(unit).starts_with("deg");
    return is_named && is_in_degrees;
}

bool Quantity::isDepth() const {
    const std::string lower = lowercase(name);
    // Ping sounders call it the distance.
    const bool is_named =
        lower == "distance" || mentionsAny(name, {"depth", "sounding", "bathy", "tiefe", "profond",
                                                  "profund", "djup", "diepte"});
    return is_named && !mentionsAny(name, {"snow", "soil", "peat", "sediment", "secchi", "optical",
                                           "rain", "root", "thaw"});
}

std::string Quantity::varianceUnit() const {
    if (unit.empty()) return {};
    return unit.find_first_of("/ -") == std::string::npos ? unit + "²" : "(" + unit + ")²";
}

Field::Field(FieldRecipe recipe, const Field* earlier)
    : recipe_(std::move(recipe)), frames_(recipe_.frames) {
    if (frames_.empty())
        frames_ = {std::make_shared<Raster>(Raster::filled({recipe_.bounds, 1, 1}, recipe_.base))};
    std::span<const Shape> pending(recipe_.shapes);
    if (earlier && extends(recipe_, earlier->recipe_)) {
        frames_ = earlier->frames_;
        pending = pending.subspan(earlier->recipe_.shapes.size());
    }
    std::ranges::copy_if(recipe_.shapes, std::back_inserter(moving_), &Shape::moves);
    if (pending.empty()) return;
    for (std::shared_ptr<const Raster>& frame : frames_) {
        Raster painted = onCanvas(*frame);
        for (const Shape& shape : pending) {
            if (!shape.moves()) paint(shape, painted);
        }
        frame = std::make_shared<const Raster>(std::move(painted));
    }
}

Raster Field::onCanvas(const Raster& frame) const {
    const Grid grid = Grid::covering(recipe_.bounds, recipe_.bounds.longerSide() / recipe_.cells);
    if (frame.grid == grid) return frame;
    Raster result = Raster::filled(grid, spreadOf(frame.values).mean);
    if (frame.values.size() == 1) return result;
    parallelChunks(grid.size(), 1 << 14, [&](std::size_t first, std::size_t count) {
        for (std::size_t cell = first; cell < first + count; ++cell) {
            const double value = frame.at(grid.centre(cell));
            if (!std::isnan(value)) result.values[cell] = value;
        }
    });
    return result;
}

const std::shared_ptr<const Raster>& Field::frameAt(double time_s) const {
    const auto elapsed =
        static_cast<std::size_t>(std::max(0, floorToInt(time_s / recipe_.frame_s)));
    return frames_[recipe_.repeat ? elapsed % frames_.size()
                                  : std::min(elapsed, frames_.size() - 1)];
}

double Field::at(Point p, double time_s) const {
    double value = frameAt(time_s)->at(p);
    const Box& bounds = recipe_.bounds;
    for (const Shape& blob : moving_) {
        const Point free = blob.points.front() + time_s * blob.velocity_mps;
        const Point centre{bounce(free.x, bounds.min.x, bounds.max.x),
                           bounce(free.y, bounds.min.y, bounds.max.y)};
        value += (blob.blend == Blend::Subtract ? -blob.value : blob.value) * blob.bell(p, centre);
    }
    return std::clamp(value, recipe_.least, recipe_.most);
}

std::vector<double> Field::at(std::span<const Point> points, double time_s) const {
    std::vector<double> values(points.size());
    parallelChunks(points.size(), 1 << 14, [&](std::size_t first, std::size_t count) {
        for (std::size_t i = first; i < first + count; ++i) values[i] = at(points[i], time_s);
    });
    return values;
}

std::shared_ptr<const Raster> Field::picture(double time_s) const {
    const std::shared_ptr<const Raster>& frame = frameAt(time_s);
    if (moving_.empty() && std::isinf(recipe_.least) && std::isinf(recipe_.most)) return frame;
    if (moving_.empty()) {
        Raster clamped = *frame;
        for (double& value : clamped.values) value = std::clamp(value, recipe_.least, recipe_.most);
        return std::make_shared<const Raster>(std::move(clamped));
    }
    // A moving field is redrawn often, so more coarsely.
    const Grid grid = Grid::withCells(frame->grid.bounds, 256 * 256);
    return std::make_shared<const Raster>(Raster{grid, at(grid.centres(), time_s)});
}

Raster Field::canvas(double time_s) const {
    return onCanvas(*picture(time_s));
}

}  // namespace transect
