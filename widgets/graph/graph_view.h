#pragma once

#include <QComboBox>
#include <QTableWidget>
#include <QTimer>

#include "core/mission/snapshot.h"
#include "widgets/canvas/navigable_view.h"
#include "widgets/graph/graph_painter.h"

namespace transect {

/// The nearest node whose square holds a place, or -1.
int nodeAt(const Overlay& graph, Point place);

class GraphCanvas : public NavigableView {
    Q_OBJECT

public:
    explicit GraphCanvas(QWidget* parent = nullptr);

    void setGraph(std::shared_ptr<const MapState> map, const Region& area, bool by_forces);
    void setGraphStyle(const GraphStyle& style);

    const Overlay& graph() const { return map_->overlay; }
    const GraphLayout& graphLayout() const { return layout_; }
    const GraphStyle& graphStyle() const { return style_; }

signals:
    void picked(int node);

protected:
    void paintEvent(QPaintEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void showEvent(QShowEvent* event) override;

private:
    void frame();

    std::shared_ptr<const MapState> map_ = std::make_shared<MapState>();
    Region area_;
    GraphLayout layout_;
    GraphStyle style_;
    QTimer springs_;
};

/// Any algorithm's graph overlay, with the details of the chosen node.
class GraphView : public QWidget {
    Q_OBJECT

public:
    explicit GraphView(QWidget* parent = nullptr);

    void setGraph(std::shared_ptr<const MapState> map, const Region& area);
    /// -1 for none. Emits selected() if that is a change.
    void select(int node);
    GraphCanvas& canvas() const { return *canvas_; }

signals:
    void selected(int node);

private:
    void refresh();

    std::shared_ptr<const MapState> map_;
    Region area_;
    int selected_ = -1;
    GraphCanvas* canvas_;
    QComboBox* layout_;
    QComboBox* colour_;
    QTableWidget* details_;
};

}  // namespace transect
