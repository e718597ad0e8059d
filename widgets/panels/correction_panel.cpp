#include "widgets/panels/correction_panel.h"

#include <QFileDialog>

#include "core/base/stopwatch.h"
#include "core/base/text.h"
#include "core/io/any_file.h"
#include "core/model/fit.h"
#include "core/workflow/position_match.h"
#include "core/workflow/survey_correction.h"
#include "widgets/panels/job_bar.h"

namespace transect {
namespace {

struct Outcome {
    std::shared_ptr<const FittedSurvey> fitted;
    Scene scene;
    QString text;
};

Parameters correctionParameters() {
    using P = Parameter;
    return {
        P::number("east_m", "Offset east", "m", -1e6, 1e6, 0.0, "Moves every sample."),
        P::number("north_m", "Offset north", "m", -1e6, 1e6, 0.0, "Moves every sample."),
        P::choice("method", "Method", correctionMethodNames(),
                  "Auto tries the Taylor series, and falls back on an exact update or a refit.")};
}

Outcome correctWith(const Survey& survey, const FittedSurvey& before, const ModelSpec& model,
                    const std::string& path, const Arguments& arguments, const Progress& progress) {
    FittedSurvey after = before;
    after.warnings.clear();
    std::vector<Point> better = positionsOf(before.observations);
    if (!path.empty()) {
        const Survey improved =
            readSurvey(InputFile(path), {.crs = survey.crs.definition(), .positions_only = true});
        requireSamples(improved, path);
        better = matchPositions(survey, improved, before.frame, after.warnings);
    }
    for (Point& p : better) p += Point{arguments.number("east_m"), arguments.number("north_m")};
    const auto method = static_cast<CorrectionMethod>(
        std::ranges::find(correctionMethodNames(), arguments.choice("method")) -
        correctionMethodNames().begin());
    const CorrectedModel correction = correctSurvey(after, better, model, {method}, true, progress);
    const Stopwatch clock;
    fitModel(after.priors, after.observations, better.size() <= kMostRefittedExactly, progress);
    const double refit_s = clock.seconds();

    // The map before, with the same prior and on the same cells, so that the two can be subtracted.
    Scene scene = sceneOf(after, progress);
    FittedSurvey uncorrected = before;
    uncorrected.boundary = scene.area;
    uncorrected.model = fitModel(after.priors, before.observations);
    const Scene earlier = sceneOf(uncorrected, progress);
    scene.map_before = earlier.snapshot.map;
    scene.believed = earlier.snapshot.samples;
    const std::string how =
        correction.method == CorrectionMethod::Taylor
            ? fmt::format("the series to order {}, within about {}", correction.order,
                          formatNumber(correction.estimated_error, 2))
        : correction.method == CorrectionMethod::Update ? "an exact update"
                                                        : "a refit";
    return {std::make_shared<const FittedSurvey>(std::move(after)), std::move(scene),
            qt(fmt::format("{} samples moved. Corrected by {} in {} ms; a refit takes {} ms. The "
                           "believed track is orange and the corrected one white. "
                           "Layers has the map before, and the change.",
                           formatNumber(real(correction.moved)), how,
                           formatNumber(1000 * correction.seconds), formatNumber(1000 * refit_s)))};
}

}  // namespace

CorrectionPanel::CorrectionPanel(SurveyPanel& survey, QWidget* parent)
    : QWidget(parent),
      survey_(survey),
      file_(textLabel({}, "note")),
      form_(new ParameterForm(correctionParameters())),
      outcome_(textLabel()) {
    auto* choose = new QPushButton("Better positions…");
    QPushButton* run = primaryButton("Correct");
    outcome_->setObjectName("correction");
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->addWidget(form_);
    layout->addLayout(rowOf({choose, run}));
    for (QWidget* widget : std::initializer_list<QWidget*>{file_, new JobBar(job_), outcome_})
        layout->addWidget(widget);
    connect(choose, &QPushButton::clicked, this, [this] {
        setPositionsFile(QFileDialog::getOpenFileName(this, "Choose the better positions"));
    });
    connect(run, &QPushButton::clicked, this, &CorrectionPanel::correct);
    connect(&job_, &LatestJob::failed, &survey, &SurveyPanel::failed);
    connect(&survey, &SurveyPanel::changed, this, [this] {
        if (survey_.fitted() != survey_.uncorrected()) return;
        job_.cancel();
        outcome_->hide();
    });
    setPositionsFile({});
}

void CorrectionPanel::setPositionsFile(const QString& path) {
    path_ = path;
    if (!path.isEmpty()) emit survey_.read(path);
    showText(file_, QFileInfo(path).fileName());
}

void CorrectionPanel::correct() {
    if (!survey_.uncorrected() || survey_.isBusy()) return;
    job_.start(
        [survey = survey_.keptSurvey(), before = survey_.uncorrected(), model = survey_.modelSpec(),
         path = path_.toStdString(), arguments = form_->arguments()](const Progress& progress) {
            return correctWith(survey, *before, model, path, arguments, progress);
        },
        [this](const Outcome& outcome) {
            survey_.showCorrected(outcome.fitted, outcome.scene);
            showText(outcome_, outcome.text);
        });
}

}  // namespace transect
