#pragma once

#include <QButtonGroup>
#include <QComboBox>
#include <QPushButton>

#include "widgets/canvas/map_canvas.h"
#include "widgets/panels/parameter_form.h"
#include "widgets/tools/drawing_board.h"

namespace transect {

/// The drawing tools and their settings. Its tool is on the canvas while the panel shows.
class DrawPanel : public QWidget, public DrawingBoard {
    Q_OBJECT

public:
    explicit DrawPanel(MapCanvas& canvas, QWidget* parent = nullptr);

    void setProject(const Project& project);
    /// By its name in lower case, such as "brush" or "keep-out".
    void addPicture(const QString& path);
    void setBackground(const QString& path);

    const Project& project() const override { return project_; }
    bool drawsDensity() const override { return target_->currentIndex() == 1; }
    Shape newShape(ShapeKind kind) const override;
    Heat heat() const override { return canvas_.heat(); }
    void commit(Scenario scenario, const QString& what) override;
    void select(int shape) override;
    int selected() const override { return selected_; }

signals:
    void edited(const transect::Scenario& scenario, const QString& what);
    /// The user is about to draw on this field, so it should be the one on show.
    void fieldWanted(transect::FieldKind kind);
    void profileDrawn(const transect::Segment& line);

protected:
    void showEvent(QShowEvent* event) override;
    void hideEvent(QHideEvent* event) override;

private:
    QLayout* makeToolButtons();
    QLayout* makeActions();
    void useTool();
    void showSettings();
    void changeSetting(const std::string& name, const Value& value);
    Shape withSettings(Shape shape, const Settings& settings) const;

    MapCanvas& canvas_;
    Project project_;
    std::unique_ptr<CanvasTool> tool_;
    int selected_ = -1;
    /// What new shapes get.
    Settings chosen_;
    std::optional<ShapeKind> form_kind_;
    QButtonGroup tools_;
    QComboBox* target_;
    QLabel* hint_;
    ParameterForm* form_;
    QPushButton* clear_ = new QPushButton("Clear the shapes");
    QPushButton* no_background_ = new QPushButton("Remove the image");
    QPushButton* current_ = new QPushButton;
};

}  // namespace transect
