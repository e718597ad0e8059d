#pragma once

#include <QDialog>
#include <QLineEdit>
#include <QPushButton>
#include <QTimer>

#include "core/workflow/outputs.h"
#include "widgets/figure/figures.h"
#include "widgets/jobs/latest_job.h"
#include "widgets/panels/layers_panel.h"
#include "widgets/panels/parameter_form.h"

namespace transect {

/// A view that can be exported. Exactly one of `map`, `plot` and `other` is set.
struct FigureSource {
    QString title;
    std::optional<MapStyle> map;
    std::optional<Plot> plot;
    std::function<Figure()> other;
    /// For a map of other scenes than the one on show.
    std::vector<MapPanel> panels;
};

struct FigureSources {
    std::vector<FigureSource> views;
    Scene scene;
    /// For strips and videos. Empty where there is no mission.
    std::function<Scene(double)> sceneAt;
    double duration_s = 0;
    /// The open files, which no export may replace.
    FileList inputs;
    /// The title of the view to begin with, if not the first.
    QString first;
};

/// Previews a figure at its printed size, and exports it.
class FigureDialog : public QDialog {
    Q_OBJECT

public:
    explicit FigureDialog(FigureSources sources, QWidget* parent = nullptr);

    /// Each gives whether it worked, and else says why in the dialog.
    bool exportTo(const QString& path);
    /// Every view, in the format of `path` and named after it.
    bool exportAll(const QString& path);
    bool exportNumbers(const QString& path);
    void exportVideo(const QString& path);
    /// It stays open while a video is being written, which would else be lost.
    void reject() override;
    bool isBusy() const { return job_.isBusy(); }

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void requireNoVideo() const;
    QLayout* makeControls();
    QLayout* makeButtons();
    const FigureSource& source() const { return sources_.views.at(view_->currentIndex()); }
    Page page() const;
    MapStyle mapStyle() const;
    std::vector<double> stripTimes() const;
    Figure figureOf(const FigureSource& view) const;
    void showSource();
    void preview();
    bool attempt(const QString& done, const std::function<void()>& work);

    FigureSources sources_;
    QComboBox* view_;
    ParameterForm* page_;
    ParameterForm* range_;
    LayersPanel* layers_;
    QLineEdit* times_;
    QWidget* map_controls_;
    QLabel* preview_;
    QLabel* problem_;
    QLabel* note_;
    QPushButton* numbers_ = nullptr;
    QPushButton* video_ = nullptr;
    QTimer redraw_;
    LatestJob job_;
};

}  // namespace transect
