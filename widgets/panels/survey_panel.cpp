#include "widgets/panels/survey_panel.h"

#include <QFileDialog>

#include "core/base/text.h"
#include "core/geo/point_index.h"
#include "widgets/panels/job_bar.h"
#include "widgets/panels/model_form.h"

namespace transect {
namespace {

Plot validationPlot(const CrossValidation& validation, const Quantity& quantity) {
    Series points{"", seriesColour(0), Series::Look::Dots};
    for (std::size_t i = 0; i < validation.points.size();
         i += validation.points.size() / 3000 + 1) {
        points.add(validation.points[i].measured, validation.points[i].predicted);
    }
    Plot plot{qt(Quantity{"Measured", quantity.unit}.label()),
              qt(Quantity{"Predicted", quantity.unit}.label())};
    if (points.x.isEmpty()) return plot;
    const auto [least, most] = std::ranges::minmax(points.x);
    plot.series = {points,
                   {"", QColor(130, 130, 130), Series::Look::Dashed, {least, most}, {least, most}}};
    return plot;
}

}  // namespace

Scene sceneOf(const FittedSurvey& survey, const Progress& progress) {
    const Box samples = Box::of(positionsOf(survey.observations));
    const Region area = survey.boundary.empty()
                            ? Region::of(samples.grown(std::max(1.0, 0.04 * samples.longerSide())))
                            : survey.boundary;
    const Grid grid = Grid::withCells(area.bounds(), 90'000);
    const std::vector<std::size_t> cells = area.cellsOf(grid);
    const Prediction prediction = survey.model->predict(pick(grid.centres(), cells), progress);
    MapState map{0, Raster::filled(grid, kNoValue), Raster::filled(grid, kNoValue)};
    for (std::size_t i = 0; i < cells.size(); ++i) {
        map.mean.values[cells[i]] = prediction.mean[i];
        map.variance.values[cells[i]] = prediction.variance[i];
    }

    Scene scene{survey.frame, survey.quantity, area, area};
    std::vector<Sample> points;
    for (const Observation& observation : survey.observations)
        points.push_back({0, 0, observation.position, observation.value});
    scene.snapshot.samples = LogView(std::move(points));
    scene.snapshot.map = std::make_shared<const MapState>(std::move(map));
    return scene;
}

struct SurveyPanel::Result {
    std::shared_ptr<const FittedSurvey> fitted;
    Scene scene;
    std::vector<std::size_t> flagged;
};

SurveyPanel::SurveyPanel(Saves& saves, QWidget* parent)
    : QWidget(parent),
      saves_(saves),
      name_(textLabel("Map a survey", "heading")),
      summary_(textLabel("Drop a table, a point file or a vehicle's log on the window, and it is "
                         "mapped with its uncertainty.",
                         "note")),
      model_text_(textLabel({}, "note")),
      validation_text_(textLabel()),
      warnings_(textLabel({}, "problem")),
      outlier_text_(textLabel({}, "note")),
      outliers_(readOnlyTable({"Exclude", "Position"})),
      scatter_(new PlotView),
      model_(new ParameterForm(modelParameters())),
      details_(new QWidget) {
    auto* open = new QPushButton("Open…");
    auto* boundary = new QPushButton("Boundary…");
    auto* save = primaryButton("Export…");
    auto* save_plot = new QPushButton("Export plot…");
    auto* replay = new QPushButton("Replay");
    save->setToolTip("The map, as GeoTIFF, a table or contours");
    replay->setObjectName("replay");
    replay->setToolTip("Plays the survey on the timeline. It needs times.");
    validation_text_->setObjectName("validation");
    scatter_->setFixedHeight(190);

    auto* details = new QVBoxLayout(details_);
    details->setContentsMargins({});
    details->addWidget(warnings_);
    details->addWidget(model_text_);
    details->addWidget(validation_text_);
    details->addWidget(scatter_);
    details->addLayout(rowOf({replay, save_plot, nullptr}));
    details->addWidget(section("Outliers", makeOutlierSection()));
    details->addWidget(section("Model", model_, false));
    details_->hide();

    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(10, 8, 10, 8);
    layout->addWidget(name_);
    layout->addWidget(summary_);
    layout->addLayout(rowOf({open, boundary, save}));
    layout->addWidget(new JobBar(job_));
    layout->addWidget(details_);
    layout->addStretch();

    save->setEnabled(false);
    connect(this, &SurveyPanel::changed, save, [save] { save->setEnabled(true); });
    connect(open, &QPushButton::clicked, this, &SurveyPanel::openRequested);
    connect(replay, &QPushButton::clicked, this, &SurveyPanel::replayRequested);
    connect(boundary, &QPushButton::clicked, this, &SurveyPanel::chooseBoundary);
    connect(save_plot, &QPushButton::clicked, this,
            [this] { emit exportRequested(scatter_->plot()); });
    connect(save, &QPushButton::clicked, this, [this] {
        exportMap(askSavePath(this, "Export the map", "map.tif",
                              "GeoTIFF (*.tif);;Table (*.csv);;Contours (*.geojson)"));
    });
    connect(model_, &ParameterForm::edited, this, &SurveyPanel::refit);
    connect(&job_, &LatestJob::failed, this, &SurveyPanel::failed);
}

void SurveyPanel::addSection(QWidget* widget) {
    details_->layout()->addWidget(widget);
}

QWidget* SurveyPanel::makeOutlierSection() {
    auto* exclude = new QPushButton("Exclude all");
    auto* restore = new QPushButton("Restore all");
    exclude->setObjectName("exclude");
    restore->setObjectName("restore");
    outliers_->setObjectName("outliers");
    outliers_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    connect(exclude, &QPushButton::clicked, this, [this] {
        setExcluded({flagged_.begin(), flagged_.end()});
    });
    connect(restore, &QPushButton::clicked, this, [this] { setExcluded({}); });
    connect(outliers_, &QTableWidget::itemChanged, this, [this](const QTableWidgetItem* item) {
        std::set<std::size_t> excluded = excluded_;
        excluded.erase(flagged_[item->row()]);
        if (item->checkState() == Qt::Checked) excluded.insert(flagged_[item->row()]);
        setExcluded(std::move(excluded));
    });
    auto* body = new QWidget;
    auto* layout = new QVBoxLayout(body);
    layout->setContentsMargins({});
    layout->addWidget(outlier_text_);
    layout->addWidget(outliers_);
    layout->addLayout(rowOf({exclude, restore, nullptr}));
    return body;
}

void SurveyPanel::setSurvey(std::shared_ptr<const Survey> survey, const QString& name) {
    // A boundary stays for another day's survey of the same place.
    if (survey_ && !(survey_->crs == survey->crs && survey_->bounds.overlaps(survey->bounds)))
        boundary_.reset();
    survey_ = std::move(survey);
    excluded_.clear();
    details_->hide();
    name_->setText(name);
    const std::string skipped =
        survey_->skipped.empty() ? "" : " Skipped: " + survey_->skippedSummary() + ".";
    summary_->setText(
        qt(fmt::format("{} samples of {}.{}", formatNumber(real(survey_->samples.size())),
                       survey_->quantity.label(), skipped)));
    refit();
}

void SurveyPanel::setBoundary(std::optional<Outline> boundary) {
    try {
        if (survey_) placeSurvey(*survey_, boundary);
    } catch (const Error& error) {
        emit failed(qt(error.what()));
        return;
    }
    boundary_ = std::move(boundary);
    refit();
}

void SurveyPanel::chooseBoundary() {
    const QString path = QFileDialog::getOpenFileName(
        this, "Choose the map's boundary", {},
        fileFilter("Outlines", {FileKind::Outline}) + ";;All files (*)");
    try {
        if (path.isEmpty()) return;
        setBoundary(readOutline(InputFile(path.toStdString())));
        emit read(path);
    } catch (const Error& error) {
        emit failed(qt(error.what()));
    }
}

void SurveyPanel::setExcluded(std::set<std::size_t> excluded) {
    if (std::exchange(excluded_, std::move(excluded)) != excluded_) refit();
}

void SurveyPanel::toggleSampleNear(Point place, double reach_m) {
    if (scene_.flagged.empty() || isBusy()) return;
    const std::size_t nearest = PointIndex(scene_.flagged).nearest(place, 1).front();
    std::set<std::size_t> excluded = excluded_;
    if (excluded.erase(flagged_[nearest]) == 0) excluded.insert(flagged_[nearest]);
    if (distance(place, scene_.flagged[nearest]) <= reach_m) setExcluded(std::move(excluded));
}

Survey SurveyPanel::keptSurvey() const {
    Survey kept = *survey_;
    for (const std::size_t sample : excluded_) kept.samples[sample].value = kNoValue;
    std::erase_if(kept.samples, [](const SurveyPoint& sample) { return std::isnan(sample.value); });
    return kept;
}

void SurveyPanel::refit() {
    if (!survey_) return;
    job_.start(
        [survey = survey_, boundary = boundary_, excluded = excluded_,
         options = modelSpec()](const Progress& progress) {
            FittedSurvey fitted = placeSurvey(*survey, boundary);
            const Observations all = fitted.observations;
            std::vector<std::size_t> kept;
            for (std::size_t i = 0; i < all.size(); ++i) {
                if (!excluded.contains(i)) kept.push_back(i);
            }
            fitted.observations = pick(all, kept);
            fitSurvey(fitted, options, true, progress);
            std::set<std::size_t> flagged = excluded;
            for (const std::size_t outlier :
                 findOutliers(fitted.priors, fitted.observations, progress))
                flagged.insert(kept[outlier]);
            Result result{nullptr, sceneOf(fitted, progress), {flagged.begin(), flagged.end()}};
            result.scene.flagged = positionsOf(pick(all, result.flagged));
            result.fitted = std::make_shared<const FittedSurvey>(std::move(fitted));
            return result;
        },
        [this](Result result) { showResult(std::move(result)); });
}

ModelSpec SurveyPanel::modelSpec() const {
    return ModelSpec::of(model_->arguments());
}

void SurveyPanel::showCorrected(std::shared_ptr<const FittedSurvey> fitted, Scene scene) {
    fitted_ = std::move(fitted);
    scene_ = std::move(scene);
    describeFit();
    emit changed();
}

void SurveyPanel::describeFit() {
    const CrossValidation& validation = *fitted_->validation;
    model_text_->setText(qt(describeModel(fitted_->priors)));
    validation_text_->setText(qt(fmt::format(
        "With {}: RMSE {} {}, and {:.0f} % inside the 95 % interval.", validation.method(),
        formatNumber(validation.rmse), fitted_->quantity.unit, 100 * validation.coverage95)));
    showText(warnings_, qt(joined(fitted_->warnings, "\n")));
    scatter_->setPlot(validationPlot(validation, fitted_->quantity));
}

void SurveyPanel::showResult(Result result) {
    constexpr std::size_t kMostListed = 500;
    fitted_ = result.fitted;
    uncorrected_ = result.fitted;
    scene_ = result.scene;
    flagged_ = result.flagged;
    describeFit();
    outlier_text_->setText(
        flagged_.empty()
            ? "No sample is contradicted by its neighbours."
            : QString(
                  "%1 flagged, %2 excluded. Click a red ring on the map to exclude or restore it.")
                  .arg(flagged_.size())
                  .arg(excluded_.size()));
    QList<QStringList> rows;
    for (const std::size_t i : std::span(flagged_).first(std::min(kMostListed, flagged_.size()))) {
        rows << QStringList{qt(formatNumber(survey_->samples[i].value, 4)),
                            qt(formatPosition(survey_->crs, survey_->samples[i].position))};
    }
    const QSignalBlocker quiet(outliers_);
    setRows(outliers_, rows);
    for (int row = 0; row < rows.size(); ++row)
        outliers_->item(row, 0)->setCheckState(excluded_.contains(flagged_[row]) ? Qt::Checked
                                                                                 : Qt::Unchecked);
    fitHeight(outliers_, 5);
    outliers_->setVisible(!rows.isEmpty());
    details_->show();
    emit changed();
}

void SurveyPanel::exportMap(const QString& path) {
    if (path.isEmpty()) return;
    if (isBusy()) {
        emit failed("The map is still being made. Export it once that is done");
        return;
    }
    const std::filesystem::path file = path.toStdString();
    saves_.add({file}, [fitted = fitted_, file] {
        return writeSurveyMap(*fitted, mapSurvey(*fitted, surveyGrid(*fitted)), file);
    });
}

}  // namespace transect
