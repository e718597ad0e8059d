#include "widgets/answers/answers_panel.h"

#include <QFileDialog>

#include "widgets/panels/job_bar.h"

namespace transect {
namespace {

QWidget* columnOf(std::initializer_list<QWidget*> rows) {
    auto* column = new QWidget;
    auto* layout = new QVBoxLayout(column);
    layout->setContentsMargins({});
    for (QWidget* row : rows) layout->addWidget(row);
    return column;
}

QString linesOf(const std::vector<Fact>& facts) {
    QStringList lines;
    for (const auto& [label, text] : facts) lines << label + ": " + text;
    return lines.join('\n');
}

Plot plotOverTime(const Answers& answers) {
    const std::vector<MomentAnswer>& moments = answers.over_time;
    const TimeAxis axis = timeAxis(moments.back().time_s - moments.front().time_s);
    Series share{"Area", seriesColour(0)};
    for (const MomentAnswer& moment : moments) {
        const Amount percent = moment.area_beyond.times(100 / answers.sums->extent());
        share.add((moment.time_s - moments.front().time_s) / axis.seconds, percent.value);
        share.low << percent.low;
        share.high << percent.high;
    }
    return {.x_label = axis.label, .y_label = "Area (%)", .series = {share}, .from_zero = true};
}

std::vector<double> datesOfFiles(const GatheredSurvey& gathered) {
    std::vector<double> dates_s(gathered.parts.size(), kNoValue);
    // A file's samples lie together, so that few need be looked at.
    const std::vector<SurveyPoint>& samples = gathered.survey.samples;
    std::size_t first = 0;
    while (first < samples.size()) {
        const SurveyPoint& sample = samples[first];
        dates_s.at(sample.source) = sample.utc_s;
        first = std::ranges::upper_bound(samples, sample.source, {}, &SurveyPoint::source) -
                samples.begin();
    }
    return dates_s;
}

}  // namespace

AnswersPanel::AnswersPanel(std::shared_ptr<SampleTables> tables, QWidget* parent)
    : QWidget(parent),
      keeper_(std::move(tables)),
      limit_section_(section("Limit and polygon",
                             columnOf({threshold_, limit_note_, polygonRow(), export_chance_}),
                             false)),
      change_section_(
          section("What changed",
                  columnOf({change_form_, new JobBar(keeper_.comparing(), "Comparing the surveys"),
                            change_note_}))),
      volume_section_(section("Unit and errors of volumes", volume_form_, false)),
      storage_section_(section("Stage and storage",
                               columnOf({storage_form_, storage_, export_storage_}), false)) {
    over_time_->setObjectName("area over time");
    over_time_->setFixedHeight(150);
    over_time_->setAttribute(Qt::WA_TransparentForMouseEvents);
    facts_->setObjectName("water");
    beyond_->setObjectName("beyond");
    QFont strong = beyond_->font();
    strong.setWeight(QFont::DemiBold);
    beyond_->setFont(strong);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    for (QWidget* row :
         std::initializer_list<QWidget*>{facts_, beyond_, over_time_, change_section_,
                                         limit_section_, storage_section_, volume_section_})
        layout->addWidget(row);

    connect(&keeper_, &AnswerKeeper::failed, this, &AnswersPanel::failed);
    connect(&keeper_, &AnswerKeeper::changed, this, &AnswersPanel::showAnswers);
    connect(&keeper_, &AnswerKeeper::previewed, this, &AnswersPanel::showFacts);
    connect(change_form_, &ChangeForm::viewChosen, this, &AnswersPanel::showAnswers);
    connect(&overlay_, &AnswerOverlay::swiped, this, &AnswersPanel::changed);
    connect(export_chance_, &QPushButton::clicked, this, &AnswersPanel::chanceRequested);
    connect(export_storage_, &QPushButton::clicked, this, &AnswersPanel::storageRequested);
    connectEditors();
    showAnswers();
}

QWidget* AnswersPanel::polygonRow() {
    auto* load = new QPushButton("Load…");
    draw_->setObjectName("draw polygon");
    draw_->setCheckable(true);
    draw_->setToolTip("Click its corners on the map, and double-click the last");
    clear_->setObjectName("clear polygon");
    auto* row = new QWidget;
    row->setLayout(rowOf({new QLabel("Polygon"), draw_, load, clear_}));
    row->layout()->setContentsMargins({});
    connect(load, &QPushButton::clicked, this, [this] {
        loadPolygon(QFileDialog::getOpenFileName(
            this, "Limit the answers to a polygon", {},
            fileFilter("Outlines", {FileKind::Outline}) + ";;All files (*)"));
    });
    return row;
}

void AnswersPanel::connectEditors() {
    for (const auto& [form, declared] : {std::pair(threshold_, &thresholdParameters()),
                                         {storage_form_, &storageParameters()},
                                         {volume_form_, &volumeParameters()}}) {
        connect(form, &ParameterForm::edited, this,
                [this, declared = declared](const std::string& name, const Value& value) {
                    ask(*declared, name, value);
                });
    }
    connect(change_form_, &ChangeForm::edited, this, &AnswersPanel::edited);
    connect(draw_, &QPushButton::clicked, &overlay_, &AnswerOverlay::setDrawing);
    connect(clear_, &QPushButton::clicked, this, [this] { limitTo({}, {}); });
    connect(&overlay_, &AnswerOverlay::drawn, this, [this](const Ring& corners) {
        draw_->setChecked(false);
        if (!corners.empty()) limitTo({}, project_.frame().toSource(corners));
    });
}

void AnswersPanel::ask(const Parameters& declared, const std::string& name, const Value& value) {
    Scenario changed = project_.scenario;
    Settings& asked = changed.fieldwork.output.asked;
    if (&declared == &thresholdParameters()) asked = withThreshold(asked, std::nullopt);
    store(asked, name, value);
    emit edited(changed, describeEdit(declared, name, value));
}

void AnswersPanel::limitTo(const std::string& file, const Ring& corners) {
    Scenario changed = project_.scenario;
    changed.fieldwork.output.within_file = file;
    changed.fieldwork.output.within = corners;
    emit edited(changed,
                file.empty() && corners.empty() ? "Clear the polygon" : "Limit the answers");
}

void AnswersPanel::loadPolygon(const QString& path) {
    if (!path.isEmpty()) limitTo(path.toStdString(), {});
}

void AnswersPanel::dragLevel(double level, bool is_final) {
    const std::optional<Threshold> asked =
        Questions::of(project_.scenario.fieldwork.output.asked).threshold;
    const Threshold dragged{level, !asked || asked->is_above};
    if (is_final && dragged != asked)
        return ask(thresholdParameters(), dragged.is_above ? "above" : "below", level);
    keeper_.preview(dragged);
}

void AnswersPanel::follow(const Project& project, std::shared_ptr<const MappedSurveys> mapped) {
    project_ = project;
    const Fieldwork& fieldwork = project.scenario.fieldwork;
    const MapOutput& output = fieldwork.output;
    for (ParameterForm* form : {threshold_, storage_form_, volume_form_})
        form->setSettings(output.asked);
    change_form_->setScenario(project.scenario);
    change_section_->setVisible(fieldwork.surveys.size() > 1);
    clear_->setEnabled(!output.within_file.empty() || !output.within.empty());
    if (mapped) change_form_->setDates(datesOfFiles(mapped->gathered));
    if (mapped)
        limit_section_->setVisible(!mapped->fitted.isOfDirections() || level() ||
                                   clear_->isEnabled());
    keeper_.follow(project, std::move(mapped));
}

bool AnswersPanel::offersLevels() const {
    const auto& answered = keeper_.answered();
    return answered && !answered->subject->fitted.isOfDirections() && !showsSwipe();
}

std::optional<double> AnswersPanel::level() const {
    const std::optional<Threshold> asked =
        Questions::of(project_.scenario.fieldwork.output.asked).threshold;
    return asked ? std::optional(asked->level) : std::nullopt;
}

Scene AnswersPanel::sceneOver(const Scene& of_surveys) const {
    const std::shared_ptr<const MappedChange>& change = keeper_.change();
    if (showsSwipe()) return change->swipedAt(overlay_.swipe_x.value_or(0));
    Scene scene = change ? change->difference : of_surveys;
    if (const auto& limit = overlay_.limit) scene.limit_scores = {limit, &limit->scores};
    return scene;
}

void AnswersPanel::showFacts() {
    const auto& answered = keeper_.answered();
    std::vector<Fact> facts;
    std::vector<Fact> beyond;
    if (answered) {
        const Answers& answers = answered->answers;
        const ShownQuantity shown(*answered->subject, answers.questions);
        facts = factsOf(answers, shown);
        beyond = thresholdFacts(answers, shown);
        if (!answers.over_time.empty()) over_time_->setPlot(plotOverTime(answers));
    }
    showText(facts_, linesOf(facts));
    showText(beyond_, linesOf(beyond));
    over_time_->setVisible(answered && !answered->answers.over_time.empty());
    overlay_.limit = answered && !showsSwipe() ? answered->limit : nullptr;
    emit overlay_.changed();
}

void AnswersPanel::showAnswers() {
    const Answers none;
    const Answers& answers = keeper_.answered() ? keeper_.answered()->answers : none;
    const std::shared_ptr<const MappedChange>& change = keeper_.change();
    overlay_.polygon = answers.questions.within;
    if (!showsSwipe()) overlay_.swipe_x.reset();
    if (showsSwipe() && !overlay_.swipe_x)
        overlay_.swipe_x = change->fitted.boundary.bounds().centre().x;
    showFacts();

    limit_note_->setText(
        answers.area_beyond
            ? "The red line is the limit, and the pale band is in doubt. Layers has the chance."
            : "Type a level, or drag along the map's colour bar.");
    export_chance_->setVisible(answers.area_beyond.has_value());
    showText(change_note_, showsSwipe() ? "Drag the line across the map." : "");
    // They stay while a new map is made, so that the field that is being typed in does not vanish.
    if (keeper_.answered() || project_.scenario.fieldwork.surveys.empty()) {
        storage_section_->setVisible(answers.storage.has_value());
        const bool has_volume = answers.water || (answers.change && answers.change->volumes);
        volume_section_->setVisible(has_volume || !volume_form_->settings().empty());
    }
    storage_->setEnabled(answers.storage.has_value());
    if (answers.storage) storage_->setTable(*answers.storage);
    emit changed();
}

}  // namespace transect
