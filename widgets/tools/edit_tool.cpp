#include "widgets/tools/drawing_tools.h"

namespace transect {
namespace {

/// Everything that has handles, in the local frame.
struct Sketch {
    std::vector<Polygon> boundary;
    std::vector<Ring> keep_outs;
    Path starts;
    Path depot;
    std::vector<Shape> shapes;
};

/// A list of points in a sketch.
struct Strand {
    enum class Kind { Boundary, KeepOut, Starts, Depot, Shape };

    Kind kind;
    Path* points;
    /// Of the keep-out or the shape.
    int index = 0;
    bool closed = false;
    bool has_edges = true;
};

struct Handle {
    std::size_t strand = 0;
    /// A blob has two more than its one point: the ends of its axes.
    std::size_t point = 0;

    bool operator==(const Handle&) const = default;
};

class EditTool final : public CanvasTool {
public:
    explicit EditTool(DrawingBoard& board) : board_(board) {}

    Qt::CursorShape cursor() const override { return Qt::ArrowCursor; }

    bool press(const Pointer& pointer) override {
        follow();
        held_ = handleAt(pointer);
        changed_ = false;
        if (!held_) held_ = splitEdgeAt(pointer);
        board_.select(held_ && strands_[held_->strand].kind == Strand::Kind::Shape
                          ? strands_[held_->strand].index
                          : -1);
        return held_.has_value();
    }

    void move(const Pointer& pointer, bool dragging) override {
        follow();
        hovered_ = dragging ? held_ : handleAt(pointer);
        if (!dragging || !held_ ||
            (!changed_ &&
             distance(pointer.position, handlesOf(strands_[held_->strand])[held_->point]) <
                 pointer.reach_m / 2))
            return;
        const Strand& strand = strands_[held_->strand];
        changed_ = true;
        if (held_->point < strand.points->size()) {
            (*strand.points)[held_->point] = pointer.position;
            return;
        }
        Shape& blob = sketch_.shapes[strand.index];
        const Point arm = pointer.position - blob.points[0];
        const double length_m = std::max(norm(arm), pointer.reach_m);
        const double across_m = held_->point == 1 ? blob.size_m * blob.aspect : length_m;
        if (held_->point == 1) {
            blob.size_m = length_m;
            blob.angle_deg = std::round(degrees(angleOf(arm)));
        }
        blob.aspect = std::clamp(across_m / blob.size_m, 1e-3, 1e3);
    }

    void release(const Pointer& /*pointer*/) override {
        if (held_ && changed_) commit(strands_[held_->strand], "Move");
    }

    bool key(int key) override {
        follow();
        const std::optional<Handle> target = hovered_ ? hovered_ : held_;
        if ((key != Qt::Key_Delete && key != Qt::Key_Backspace) || !target) return false;
        const Strand strand = strands_[target->strand];
        if (strand.kind == Strand::Kind::Starts && strand.points->size() == 1) return true;
        // An outline that would be left with too few vertices goes altogether.
        if (strand.kind == Strand::Kind::Starts ||
            (strand.has_edges && strand.points->size() > (strand.closed ? 3U : 2U))) {
            strand.points->erase(strand.points->begin() + target->point);
        } else {
            strand.points->clear();
        }
        commit(strand, "Delete");
        return true;
    }

    void paint(QPainter& painter, const Viewport& view) override {
        follow();
        for (std::size_t s = 0; s < strands_.size(); ++s) {
            const Strand& strand = strands_[s];
            const Path handles = handlesOf(strand);
            const bool is_shape = strand.kind == Strand::Kind::Shape;
            if (is_shape || (held_ && held_->strand == s))
                paintGuide(painter, outlineOf(strand, view));
            // A finely drawn shore shows its vertices only where they are far enough apart to pick.
            for (std::size_t i = 0; i < handles.size(); ++i) {
                const bool active =
                    hovered_ == Handle{s, i} || (is_shape && strand.index == board_.selected());
                const bool roomy =
                    handles.size() < 100 ||
                    distance(handles[i], handles[(i + 1) % handles.size()]) * view.pixels_per_m >
                        14;
                if ((active || roomy) && view.rect.contains(view.map(handles[i])))
                    paintHandle(painter, view.map(handles[i]), active);
            }
        }
    }

private:
    /// Takes the sketch from the project again if that has changed.
    void follow() {
        const Project& project = board_.project();
        if (world_ == project.world && density_ == board_.drawsDensity()) return;
        world_ = project.world;
        density_ = board_.drawsDensity();
        hovered_ = held_ = std::nullopt;
        Scenario scenario = project.scenario;
        const Frame& frame = project.frame();
        const Region& from_file = project.ground->outline.empty() ? project.ground->field.outline
                                                                  : project.ground->outline;
        sketch_ = {scenario.boundary.empty() ? from_file.parts() : std::vector<Polygon>(),
                   {},
                   world_->setup.starts,
                   {world_->setup.depot},
                   board_.shapesOf(scenario)};
        for (const Polygon& polygon : scenario.boundary)
            sketch_.boundary.push_back(frame.toLocal(polygon));
        for (const Ring& ring : scenario.keep_outs)
            sketch_.keep_outs.push_back(frame.toLocal(ring));
        // A depot that was never placed waits just beside the first robot, where it can be picked.
        if (!scenario.depot)
            sketch_.depot[0] = world_->setup.router.snap(
                sketch_.depot[0] + Point{world_->setup.area.bounds().longerSide() / 25, 0});

        strands_ = {{Strand::Kind::Starts, &sketch_.starts, 0, false, false},
                    {Strand::Kind::Depot, &sketch_.depot, 0, false, false}};
        for (int i = 0; i < std::ssize(sketch_.shapes); ++i) {
            Shape& shape = sketch_.shapes[i];
            shape.points = frame.toLocal(std::move(shape.points));
            const bool is_line = shape.kind == ShapeKind::Front || shape.kind == ShapeKind::Polygon;
            if (shape.kind != ShapeKind::Stroke)
                strands_.push_back({Strand::Kind::Shape, &shape.points, i,
                                    shape.kind == ShapeKind::Polygon, is_line});
        }
        for (int i = 0; i < std::ssize(sketch_.keep_outs); ++i)
            strands_.push_back({Strand::Kind::KeepOut, &sketch_.keep_outs[i], i, true});
        for (Polygon& polygon : sketch_.boundary) {
            strands_.push_back({Strand::Kind::Boundary, &polygon.outer, 0, true});
            for (Ring& hole : polygon.holes)
                strands_.push_back({Strand::Kind::Boundary, &hole, 0, true});
        }
    }

    const Shape* blobOf(const Strand& strand) const {
        return strand.kind == Strand::Kind::Shape && strand.points->size() == 1
                   ? &sketch_.shapes[strand.index]
                   : nullptr;
    }

    Path handlesOf(const Strand& strand) const {
        const Shape* blob = blobOf(strand);
        if (!blob) return *strand.points;
        const Point centre = blob->points[0];
        const double angle = radians(blob->angle_deg);
        return {centre, centre + blob->size_m * direction(angle),
                centre + blob->size_m * blob->aspect * direction(angle + kPi / 2)};
    }

    QPainterPath outlineOf(const Strand& strand, const Viewport& view) const {
        QPainterPath path;
        if (const Shape* blob = blobOf(strand)) {
            path.addEllipse(QPointF(), blob->size_m * view.pixels_per_m,
                            blob->size_m * blob->aspect * view.pixels_per_m);
            const QPointF centre = view.map(blob->points[0]);
            return QTransform::fromTranslate(centre.x(), centre.y())
                .rotate(-blob->angle_deg)
                .map(path);
        }
        if (strand.has_edges) path.addPolygon(view.map(*strand.points));
        if (strand.closed) path.closeSubpath();
        return path;
    }

    std::optional<Handle> handleAt(const Pointer& pointer) const {
        std::optional<Handle> best;
        double nearest = pointer.reach_m;
        for (std::size_t s = 0; s < strands_.size(); ++s) {
            const Path handles = handlesOf(strands_[s]);
            for (std::size_t i = 0; i < handles.size(); ++i) {
                if (distance(handles[i], pointer.position) < nearest) {
                    nearest = distance(handles[i], pointer.position);
                    best = Handle{s, i};
                }
            }
        }
        return best;
    }

    std::optional<Handle> splitEdgeAt(const Pointer& pointer) {
        for (std::size_t s = 0; s < strands_.size(); ++s) {
            Path& points = *strands_[s].points;
            for (std::size_t i = 0;
                 strands_[s].has_edges && i + (strands_[s].closed ? 0 : 1) < points.size(); ++i) {
                const Point foot =
                    nearestOnSegment(pointer.position, points[i], points[(i + 1) % points.size()]);
                if (distance(foot, pointer.position) > pointer.reach_m / 2) continue;
                points.insert(points.begin() + i + 1, foot);
                changed_ = true;
                return Handle{s, i + 1};
            }
        }
        return std::nullopt;
    }

    void commit(const Strand& strand, const QString& verb) {
        Scenario scenario = board_.project().scenario;
        const Path points = board_.toScenario(*strand.points);
        QString noun;
        if (strand.kind == Strand::Kind::Starts) {
            scenario.starts = points;
            scenario.settings["fleet.robots"] = real(points.size());
            noun = "a start";
        } else if (strand.kind == Strand::Kind::Depot) {
            scenario.depot = points.empty() ? std::nullopt : std::optional(points[0]);
            noun = "the depot";
        } else if (strand.kind == Strand::Kind::KeepOut) {
            scenario.keep_outs[strand.index] = points;
            noun = "a keep-out's vertex";
            std::erase(scenario.keep_outs, Ring());
        } else if (strand.kind == Strand::Kind::Shape) {
            std::vector<Shape>& shapes = board_.shapesOf(scenario);
            shapes[strand.index] = sketch_.shapes[strand.index];
            shapes[strand.index].points = points;
            noun = "a shape";
            if (points.empty()) shapes.erase(shapes.begin() + strand.index);
            if (points.empty()) board_.select(-1);
        } else {
            scenario.boundary.clear();
            scenario.area_file.clear();
            for (const Polygon& polygon : sketch_.boundary) {
                if (polygon.outer.empty()) continue;
                scenario.boundary.push_back({board_.toScenario(polygon.outer), {}});
                for (const Ring& hole : polygon.holes) {
                    if (!hole.empty())
                        scenario.boundary.back().holes.push_back(board_.toScenario(hole));
                }
            }
            noun = "a vertex";
        }
        // If the change is refused, the sketch must go back too.
        world_.reset();
        board_.commit(std::move(scenario), verb + " " + noun);
    }

    DrawingBoard& board_;
    WorldPtr world_;
    bool density_ = false;
    Sketch sketch_;
    std::vector<Strand> strands_;
    std::optional<Handle> hovered_;
    std::optional<Handle> held_;
    bool changed_ = false;
};

}  // namespace

std::unique_ptr<CanvasTool> editTool(DrawingBoard& board) {
    return std::make_unique<EditTool>(board);
}

}  // namespace transect
