#include "widgets/panels/example_gallery.h"

#include <QDialogButtonBox>
#include <QListWidget>

#include "core/workflow/examples.h"
#include "widgets/canvas/map_canvas.h"
#include "widgets/canvas/survey_scene.h"
#include "widgets/panels/forms.h"

namespace transect {
namespace {

constexpr QSize kThumbnail(168, 118);

}  // namespace

ExampleGallery::ExampleGallery(QWidget* parent) : QDialog(parent), list_(new QListWidget) {
    setWindowTitle("Examples");
    resizeWithinScreen(*this, {980, 600});
    list_->setAccessibleName("Examples");
    list_->setViewMode(QListView::IconMode);
    list_->setMovement(QListView::Static);
    list_->setResizeMode(QListView::Adjust);
    list_->setIconSize(kThumbnail);
    list_->setGridSize(kThumbnail + QSize(20, 44));
    QPixmap blank(kThumbnail);
    blank.fill(Inks::current().land);
    for (const std::string& name : exampleNames())
        new QListWidgetItem(blank, qt(exampleScenario(name).name), list_);

    QLabel* about = textLabel({}, "note");
    about->setMinimumHeight(2 * about->fontMetrics().height() + 4);
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Open | QDialogButtonBox::Cancel);
    auto* layout = new QVBoxLayout(this);
    for (QWidget* widget : std::initializer_list<QWidget*>{list_, about, buttons})
        layout->addWidget(widget);
    connect(list_, &QListWidget::currentRowChanged, this, [about](int row) {
        const Scenario scenario = exampleScenario(exampleNames().at(row));
        about->setText(qt(scenario.description + "\n" + scenario.credit));
    });
    connect(list_, &QListWidget::itemDoubleClicked, this, &QDialog::accept);
    connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    connect(this, &QDialog::accepted, this,
            [this] { emit chosen(qt(exampleNames().at(list_->currentRow()))); });
    list_->setCurrentRow(0);
    drawThumbnail(0);
}

void ExampleGallery::drawThumbnail(int row) {
    if (row == list_->count()) return;
    job_.start(
        [row, inks = Inks::current(), ratio = devicePixelRatioF()](const Progress&) {
            // Mapping a survey takes seconds, for which closing the gallery would have to wait.
            const Project project =
                loadProject(exampleScenario(exampleNames()[row]), nullptr, SurveyedField::Later);
            if (project.scenario.fieldwork.surveys.empty())
                return thumbnailOf(Scene::of(project), kThumbnail, inks, ratio);
            return thumbnailOf(sceneOfSoundings(project, gatherSurveys(project.scenario)),
                               kThumbnail, inks, ratio, MapStyle::bit(Layer::Samples));
        },
        [this, row](const QImage& image) {
            list_->item(row)->setIcon(QPixmap::fromImage(image));
            drawThumbnail(row + 1);
        });
}

}  // namespace transect
