#pragma once

#include <QAction>

#include "widgets/canvas/canvas_tool.h"
#include "widgets/panels/forms.h"
#include "widgets/trace/trace_view.h"

namespace transect {

/// The trace of a survey, with what is selected on it or on the map, to exclude or to restore.
class TracePanel : public QWidget {
    Q_OBJECT

public:
    explicit TracePanel(QWidget* parent = nullptr);

    /// Null for none. Another trace clears the selection.
    void setTrace(std::shared_ptr<const Trace> trace, const Heat& heat);
    /// Marks the sounding that is nearest to a place on the map, if one is within reach.
    void markNear(Point place, double reach_m);

    /// Null while it is empty.
    const std::shared_ptr<const Selection>& selection() const { return selection_; }
    /// Turns the map's lasso on and off.
    QAction* lassoAction() const { return lasso_; }
    CanvasTool* mapTool() const { return map_tool_.get(); }
    TraceView& view() const { return *view_; }

signals:
    void selectionChanged();
    void chosen(const transect::Soundings& soundings, bool are_excluded);
    /// The place of the sounding under the pointer. Nothing when it has left.
    void hovered(std::optional<transect::Point> place);

private:
    QAction* addCommand(const QString& text, const QString& name, const QKeySequence& key);
    void select(Selection soundings, bool adds);
    void describeSelection();

    std::shared_ptr<const Trace> trace_;
    std::shared_ptr<const Selection> selection_;
    TraceView* view_ = new TraceView;
    QLabel* text_ = textLabel({}, "note");
    QHBoxLayout* bar_ = new QHBoxLayout;
    QAction* lasso_;
    QAction* exclude_;
    QAction* restore_;
    QAction* clear_;
    std::unique_ptr<CanvasTool> map_tool_;
};

}  // namespace transect
