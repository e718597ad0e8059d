#include "widgets/panels/survey_panel.h"

#include <QInputDialog>

#include "core/base/text.h"
#include "core/workflow/doubtful_stretches.h"
#include "core/workflow/remedies.h"
#include "widgets/figure/slice_files.h"
#include "widgets/panels/job_bar.h"
#include "widgets/panels/model_form.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

constexpr const char* kInvitation =
    "Drop a table, a point file or a vehicle's log on the window, or a folder of them, with its "
    "outline if you have "
    "one. It is mapped with its uncertainty.";

/// About a frame, in which the page is painted.
constexpr int kViewsFollowAfterMs = 16;

QStringList filesOf(const Scenario& scenario) {
    QStringList files;
    for (const SurveySpec& survey : scenario.fieldwork.surveys) files << qt(survey.file);
    return files;
}

bool isOffered(const Remedy& remedy) {
    return remedy.setting == "boundary" || isRemedyOfProject(remedy);
}

FindingList::Questions questionsOf(const GatheredSurvey& gathered) {
    FindingList::Questions questions;
    for (const GatheredSurvey::DoubtfulStretch& doubt : gathered.doubts)
        questions[std::string(findingKindOf(doubt))]
            << "Here " + qt(sentencesOf(doubt, gathered.survey.quantity));
    return questions;
}

/// The shore has a place of its own on the page.
Parameters parametersBesidesShore() {
    Parameters parameters = modelParameters();
    std::erase_if(parameters, [](const Parameter& parameter) { return parameter.name == "shore"; });
    return parameters;
}

}  // namespace

SurveyPanel::SurveyPanel(Saves& saves, std::shared_ptr<SampleTables> tables, QWidget* parent)
    : QWidget(parent),
      saves_(saves),
      tables_(std::move(tables)),
      summary_(textLabel(kInvitation, "note")),
      findings_(new FindingList(isOffered)),
      model_(new ParameterForm(parametersBesidesShore())) {
    auto* open = new QPushButton("Open…");
    replay_->setObjectName("replay");
    replay_->setToolTip("Plays the surveys on the timeline. They need times.");
    validation_text_->setObjectName("validation");
    channel_->setObjectName("channel");
    channel_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);

    auto* results = new QVBoxLayout(results_);
    results->setContentsMargins({});
    for (QLabel* label : {validation_text_, correction_text_}) results->addWidget(label);
    results->addWidget(answers_);

    auto* corrections = new QWidget;
    auto* correction_rows = new QVBoxLayout(corrections);
    correction_rows->setContentsMargins({});
    for (QWidget* row :
         std::initializer_list<QWidget*>{shore_and_levels_, corrections_, crossings_text_})
        correction_rows->addWidget(row);
    auto* model = new QWidget;
    auto* model_rows = new QVBoxLayout(model);
    model_rows->setContentsMargins({});
    model_rows->addWidget(model_text_);
    model_rows->addWidget(further_inputs_);
    model_rows->addWidget(model_);
    model_rows->addWidget(model_file_);

    auto* editors = new QVBoxLayout(editors_);
    editors->setContentsMargins({});
    QFormLayout* quantity = compactForm();
    quantity->addRow("Quantity", channel_);
    editors->addLayout(rowOf({chart_, report_, export_}));
    editors->addWidget(series_);
    editors->addLayout(quantity);
    editors->addWidget(results_);
    editors->addWidget(section("Shore and corrections", corrections));
    editors->addWidget(section("Chart and exports", hand_over_, false));
    editors->addWidget(section("Surveys and their recipes", recipes_));
    editors->addWidget(section("False readings", outliers_));
    editors->addWidget(section("Model", model, false));

    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(10, 8, 10, 8);
    layout->addWidget(summary_);
    layout->addLayout(rowOf({open, outline_, replay_}));
    layout->addWidget(new JobBar(job_, "Mapping the surveys"));
    layout->addWidget(again_);
    layout->addWidget(findings_);
    layout->addWidget(editors_);
    layout->addStretch();

    connect(open, &QPushButton::clicked, this, &SurveyPanel::openRequested);
    connect(replay_, &QPushButton::clicked, this, &SurveyPanel::replayRequested);
    connect(outline_, &QPushButton::clicked, this, &SurveyPanel::outlineRequested);
    connect(again_, &QPushButton::clicked, this, &SurveyPanel::refit);
    connect(&job_, &LatestJob::failed, this, &SurveyPanel::failed);
    connect(&job_, &LatestJob::busyChanged, this, [this](bool busy) {
        // After a failure or a cancel, the map on show is not the project's.
        if (!busy && !is_current_) showMap(nullptr);
        if (!busy) showPreview(std::nullopt);
        showState();
    });
    announcement_.setSingleShot(true);
    connect(&announcement_, &QTimer::timeout, this, &SurveyPanel::announce);
    connectEditors();
    connectExports();
    showState();
}

void SurveyPanel::connectEditors() {
    connect(recipes_, &RecipeList::edited, this, &SurveyPanel::edited);
    connect(shore_and_levels_, &ShoreAndLevels::edited, this, &SurveyPanel::edited);
    connect(shore_and_levels_, &ShoreAndLevels::failed, this, &SurveyPanel::failed);
    connect(corrections_, &SharedCorrections::edited, this, &SurveyPanel::edited);
    connect(hand_over_, &HandOverForm::edited, this, &SurveyPanel::edited);
    connect(answers_, &AnswersPanel::edited, this, &SurveyPanel::edited);
    connect(answers_, &AnswersPanel::failed, this, &SurveyPanel::failed);
    connect(&answers_->keeper(), &AnswerKeeper::changed, this, &SurveyPanel::showFindings);
    connect(findings_, &FindingList::placeChosen, this, &SurveyPanel::placeChosen);
    connect(findings_, &FindingList::remedyChosen, this, &SurveyPanel::applyRemedy);
    connect(findings_, &FindingList::answered, this, &SurveyPanel::settleDoubt);
    connect(further_inputs_, &FurtherInputsForm::edited, this, &SurveyPanel::edited);
    connect(&slice_job_, &LatestJob::failed, this, &SurveyPanel::failed);
    connect(&slice_job_, &LatestJob::busyChanged, this, [this](bool is_busy) {
        if (!is_busy) settleSlice();
    });
    connect(model_file_, &ModelFileRow::edited, this, &SurveyPanel::edited);
    connect(model_file_, &ModelFileRow::saveRequested, this, &SurveyPanel::exportModel);
    connect(outliers_, &OutlierList::chosen, this, &SurveyPanel::exclude);
    connect(channel_, &QComboBox::textActivated, this, [this](const QString& channel) {
        Scenario changed = project_.scenario;
        chooseChannel(changed, channel.toStdString());
        emit edited(changed, "Map " + channel);
    });
    connect(model_, &ParameterForm::edited, this,
            [this](const std::string& name, const Value& value) {
                Scenario changed = project_.scenario;
                store(changed.fieldwork.model, name, value);
                emit edited(changed, describeEdit(modelParameters(), name, value));
            });
}

void SurveyPanel::applyRemedy(Remedy remedy) {
    if (remedy.setting == "boundary") return emit outlineRequested();
    std::vector<std::string> channels;
    for (const GatheredSurvey::Part& part : shown_->gathered.parts)
        channels.push_back(part.channel);
    if (remedy.value == Value()) {
        const QString typed = QInputDialog::getText(this, "Transect", titleOf(remedy) + ":");
        if (typed.isEmpty()) return;
        remedy.value = typed.toStdString();
    }
    try {
        emit edited(withRemedy(project_.scenario, remedy, channels), titleOf(remedy));
    } catch (const Error& error) {
        emit failed(qt(error.what()));
    }
}

void SurveyPanel::settleDoubt(const std::string& kind, std::size_t place, bool is_kept) {
    const GatheredSurvey& gathered = shown_->gathered;
    const auto first = std::ranges::find(gathered.doubts, kind, findingKindOf);
    emit edited(withDoubtSettled(project_.scenario, gathered,
                                 first[static_cast<std::ptrdiff_t>(place)], is_kept),
                is_kept ? "Keep a doubtful stretch" : "Leave out a doubtful stretch");
}

void SurveyPanel::setProject(const Project& project, bool is_new) {
    const Scenario before = std::exchange(project_, project).scenario;
    const Scenario& scenario = project_.scenario;
    model_->setSettings(scenario.fieldwork.model);
    model_file_->setScenario(scenario);
    further_inputs_->setScenario(scenario);
    shore_and_levels_->setProject(project_);
    corrections_->setScenario(scenario);
    hand_over_->setScenario(scenario);
    if (!is_new && haveSameMap(before, scenario)) {
        recipes_->setSurveys(
            scenario, is_current_ ? shown_->gathered.parts : std::vector<GatheredSurvey::Part>());
        answers_->follow(project_, is_current_ ? shown_ : nullptr);
        if (before.fieldwork.output != scenario.fieldwork.output) emit restyled();
        return;
    }
    is_current_ = false;
    recipes_->setSurveys(scenario, {});
    answers_->follow(project_, nullptr);
    const bool is_of_same_samples = !is_new && filesOf(before) == filesOf(scenario) &&
                                    before.fieldwork.channel == scenario.fieldwork.channel;
    if (is_new) channel_->clear();
    if (!is_of_same_samples) showMap(nullptr);
    refit();
}

void SurveyPanel::refit() {
    std::vector<std::filesystem::path> files;
    for (const SurveySpec& survey : project_.scenario.fieldwork.surveys)
        files.push_back(project_.scenario.folder / survey.file);
    tables_->keepOnly(files);
    showPreview(std::nullopt);
    std::function<void(Scene)> on_read = [this, fit = ++fits_](Scene scene) {
        QMetaObject::invokeMethod(this, [this, fit, scene = std::move(scene)] {
            if (fit == fits_ && job_.isBusy()) showPreview(scene);
        });
    };
    if (shown_) on_read = {};
    if (files.empty()) {
        job_.cancel();
    } else {
        job_.start(
            [project = project_, tables = tables_, on_read](const Progress& progress) {
                return std::make_shared<const MappedSurveys>(
                    mapSurveys(project, *tables, progress, on_read));
            },
            [this](std::shared_ptr<const MappedSurveys> mapped) { showMap(std::move(mapped)); });
    }
    showState();
}

void SurveyPanel::showPreview(std::optional<Scene> scene) {
    const bool was_shown = preview() != nullptr;
    preview_ = std::move(scene);
    if (was_shown || preview()) emit previewed();
}

void SurveyPanel::showMap(std::shared_ptr<const MappedSurveys> mapped) {
    if (!mapped && !shown_) return;
    replaced_ = std::exchange(shown_, std::move(mapped));
    is_current_ = shown_ != nullptr;
    slice_job_.cancel();
    slice_ = shown_ ? shown_->fitted.slice() : Slice();
    if (shown_ && shown_->fitted.learned.sum)
        slice_range_ = SliceRange::of(shown_->fitted.observations).withForecast();
    fillPage();
    if (shown_) return announcement_.start(kViewsFollowAfterMs);
    announce();
}

void SurveyPanel::showSlice(const Slice& slice) {
    if (!shown_) return;
    slice_ = slice;
    slice_job_.start(
        [mapped = shown_, slice](const Progress& progress) {
            return std::make_shared<const MappedSurveys>(atSlice(*mapped, slice, progress));
        },
        [this](std::shared_ptr<const MappedSurveys> mapped) {
            shown_ = std::move(mapped);
            answers_->follow(project_, is_current_ ? shown_ : nullptr);
            emit restyled();
        });
}

/// After a slice was cancelled or failed, the sliders go back to the one on show.
void SurveyPanel::settleSlice() {
    if (!shown_) return;
    const Slice asked = std::exchange(slice_, shown_->fitted.slice());
    if (describeSlice(asked) != describeSlice(slice_)) emit restyled();
}

void SurveyPanel::announce() {
    announcement_.stop();
    emit changed();
    // The views have let go of it, and freeing a million soundings takes longer than a frame.
    disposal_.start([last_owner = std::move(replaced_)](const Progress&) { return 0; }, [](int) {});
}

void SurveyPanel::fillPage() {
    // Each part that appears would lay the page out again, with all its wrapped text.
    const std::array layouts{editors_->layout(), layout()};
    for (QLayout* part : layouts) part->setEnabled(false);
    answers_->follow(project_, shown_);
    if (shown_) describe(*shown_);
    showState();
    for (QLayout* part : layouts) part->setEnabled(true);
    // Its scroll area would make it taller only after it had been painted squashed.
    editors_->updateGeometry();
    resize(width(), std::max(height(), heightForWidth(width())));
}

void SurveyPanel::showState() {
    const bool has_surveys = !project_.scenario.fieldwork.surveys.empty();
    if (!shown_) showText(summary_, has_surveys ? "" : kInvitation);
    editors_->setVisible(has_surveys);
    results_->setVisible(shown_ != nullptr);
    if (!shown_) findings_->setFindings({});
    findings_->setEnabled(is_current_);
    again_->setVisible(has_surveys && !is_current_ && !job_.isBusy() && !announcement_.isActive());
    outline_->setEnabled(has_surveys);
    outliers_->setVisible(shown_ != nullptr);
    series_->setVisible(shown_ && shown_->fitted.learned.changes());
    for (QPushButton* button : {chart_, report_, export_, series_, replay_})
        button->setEnabled(is_current_);
}

void SurveyPanel::describe(const MappedSurveys& mapped) {
    const Survey& survey = mapped.gathered.survey;
    const FittedSurvey& fitted = mapped.fitted;
    const std::string skipped =
        survey.skipped.empty() ? "" : " Skipped: " + survey.skippedSummary() + ".";
    const std::string cleaned =
        mapped.gathered.cleaned.empty() ? "" : " Cleaned: " + cleanedSummary(mapped.gathered) + ".";
    showText(summary_,
             qt(fmt::format("{} samples of {}.{}{}", formatNumber(real(survey.samples.size())),
                            survey.quantity.label(), skipped, cleaned)));
    showFindings();
    model_text_->setText(qt(describeModel(fitted)));
    const CrossValidation& validation = fitted.validation.value();
    const std::string rmse = formatNumber(validation.rmse) + " " + fitted.quantity.unit;
    validation_text_->setText(
        qt(fmt::format("With {}: RMSE {}, and {:.0f} % inside the 95 % interval.",
                       validation.method(), trimmed(rmse), 100 * validation.coverage95)));
    showText(correction_text_, qt(mapped.correction));
    showText(crossings_text_, qt(mapped.crossings.summary(fitted.quantity)));
    corrections_->setParts(mapped.gathered.parts);
    shore_and_levels_->showLevels(mapped.gathered);
    recipes_->setSurveys(project_.scenario, mapped.gathered.parts);
    outliers_->setFlagged(mapped);
    offerChannels(mapped.gathered);
}

void SurveyPanel::offerChannels(const GatheredSurvey& gathered) {
    QStringList names;
    QString mapped;
    for (const GatheredSurvey::Part& part : gathered.parts) {
        for (const std::string& channel : part.channels) names << qt(channel);
        if (mapped.isEmpty()) mapped = qt(part.channel);
    }
    names << mapped;
    names.removeDuplicates();
    channel_->clear();
    channel_->addItems(names);
    channel_->setCurrentText(mapped);
    names.removeAll(mapped);
    further_inputs_->offerColumns(names);
}

void SurveyPanel::showFindings() {
    const AnswerKeeper& keeper = answers_->keeper();
    // The advice for one map of all the surveys would erase a change between them.
    const std::shared_ptr<const SurveyResult> subject = keeper.subject();
    if (!is_current_) return;
    validation_text_->setVisible(subject == shown_);
    Findings findings = keeper.answered() ? keeper.answered()->answers.findings : Findings();
    if (subject) addFindings(findings, subject->findings());
    // A refusal to compare has its remedy among these.
    if (!subject)
        std::ranges::copy_if(
            shown_->findings(), std::back_inserter(findings),
            [](const Finding& finding) { return finding.gravity == Gravity::Grave; });
    findings_->setFindings(gravestFirst(findings), questionsOf(shown_->gathered));
}

void SurveyPanel::exclude(const Soundings& soundings, bool are_excluded) {
    const auto count = std::ranges::count(soundings, !are_excluded, &Sounding::isLeftOut);
    if (!shown_ || count == 0) return;
    const QString samples = count == 1 ? "a sample" : QString("%1 samples").arg(count);
    emit edited(withSoundings(project_.scenario, shown_->gathered, soundings, are_excluded),
                (are_excluded ? "Exclude " : "Restore ") + samples);
}

void SurveyPanel::toggleSampleNear(Point place, double reach_m) {
    if (!current() || shown_->flagged.empty()) return;
    const auto distanceTo = [&](const Sounding& sounding) {
        return distance(place, sounding.position);
    };
    const Sounding nearest = std::ranges::min(shown_->flagged, {}, distanceTo);
    if (distanceTo(nearest) <= reach_m) exclude({nearest}, !nearest.isLeftOut());
}

void SurveyPanel::connectExports() {
    export_->setToolTip("The map as a grid, or as contours and bands");
    connect(chart_, &QPushButton::clicked, this, [this] {
        exportMap(askSavePath(this, "Export the chart", "chart",
                              "PDF (*.pdf);;PNG (*.png);;SVG (*.svg)"));
    });
    connect(answers_, &AnswersPanel::storageRequested, this, [this] {
        exportStorage(askSavePath(
            this, "Export the stage-storage table", "storage",
            "Table (*.csv);;Curves, PDF (*.pdf);;Curves, PNG (*.png);;Curves, SVG (*.svg)"));
    });
    connect(answers_, &AnswersPanel::chanceRequested, this, [this] {
        exportChance(askSavePath(
            this, "Export the chance", "chance",
            "Chart, PDF (*.pdf);;Chart, PNG (*.png);;Contours and bands, GeoPackage "
            "(*.gpkg);;Contours and bands, DXF (*.dxf);;Contours and bands, KMZ (*.kmz)"));
    });
    connect(report_, &QPushButton::clicked, this, [this] {
        exportReport(askSavePath(this, "Export the report", "report", "PDF (*.pdf)"));
    });
    series_->setToolTip("The map at each moment, up to the one on show");
    connect(series_, &QPushButton::clicked, this, [this] {
        exportSeries(askSavePath(this, "Export a series of maps", "series",
                                 "NetCDF (*.nc);;Strip of panels, PDF (*.pdf);;Strip of panels, "
                                 "PNG (*.png);;Video (*.mp4)"));
    });
    connect(export_, &QPushButton::clicked, this, [this] {
        exportMap(
            askSavePath(this, "Export the map", "map",
                        "GeoTIFF (*.tif);;Table (*.csv);;Contours and bands, GeoPackage (*.gpkg);;"
                        "Contours and bands, DXF (*.dxf);;Contours and bands, KMZ "
                        "(*.kmz);;Contours, GeoJSON (*.geojson)"));
    });
}

void SurveyPanel::exportSeries(const QString& path) {
    if (path.isEmpty() || !shown_) return;
    const std::filesystem::path file = path.toStdString();
    saves_.add({file},
               [mapped = shown_, choices = mapChoicesOf(output()), file](const Progress& progress) {
                   const FittedSurvey& survey = mapped->fitted;
                   writeSeries(survey, choices, usualMomentsFor(survey, file), file, progress);
                   return Warnings();
               });
}

void SurveyPanel::handOver(const QString& path,
                           Warnings (Deliverables::*write)(const std::filesystem::path&)) {
    if (path.isEmpty()) return;
    const std::shared_ptr<const SurveyResult> subject = answers_->keeper().subject();
    if (current() && !subject) {
        emit failed("The surveys have not been compared. Wait for that, or stop comparing them");
        return;
    }
    if (!current()) {
        emit failed("The map is still being made. Export it once that is done");
        return;
    }
    ChartChoices look = chartChoicesOf(project_.scenario);
    look.paper = hand_over_->paper();
    look.tiles = tiles_;
    const std::filesystem::path file = path.toStdString();
    saves_.add({file}, [subject, scenario = project_.scenario, look, file,
                        write](const Progress& progress) {
        Deliverables files(*subject, mapChoicesOf(scenario.fieldwork.output), look,
                           Questions::of(scenario, subject->fitted.frame), progress);
        return (files.*write)(file);
    });
}

}  // namespace transect
