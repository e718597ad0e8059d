#include "widgets/tools/lasso.h"

#include "core/geo/region_ops.h"
#include "widgets/tools/drawing_tools.h"

namespace transect {
namespace {

class LassoTool final : public CanvasTool {
public:
    explicit LassoTool(std::function<void(const Ring&, bool)> drawn) : drawn_(std::move(drawn)) {}

    bool press(const Pointer& pointer) override {
        loop_ = {pointer.position};
        return true;
    }
    void move(const Pointer& pointer, bool dragging) override {
        if (dragging) loop_.push_back(pointer.position);
    }
    void release(const Pointer& pointer) override {
        drawn_(std::exchange(loop_, {}), pointer.modifiers.testFlag(Qt::ShiftModifier));
    }
    void paint(QPainter& painter, const Viewport& view) override {
        paintLasso(painter, view.map(loop_));
    }

private:
    std::function<void(const Ring&, bool)> drawn_;
    Ring loop_;
};

}  // namespace

Selection enclosedBy(const Ring& loop, std::size_t count,
                     const std::function<Point(std::size_t)>& placeOf) {
    const Region inside = mend({{loop, {}}}).region;
    Selection enclosed;
    for (std::size_t i = 0; i < count && !inside.empty(); ++i) {
        if (inside.contains(placeOf(i))) enclosed.push_back(i);
    }
    return enclosed;
}

void paintLasso(QPainter& painter, const QPolygonF& loop) {
    QPainterPath path;
    path.addPolygon(loop);
    path.closeSubpath();
    paintGuide(painter, path);
}

std::unique_ptr<CanvasTool> lassoTool(std::function<void(const Ring&, bool)> drawn) {
    return std::make_unique<LassoTool>(std::move(drawn));
}

}  // namespace transect
