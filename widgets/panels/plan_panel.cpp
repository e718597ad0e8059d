#include "widgets/panels/plan_panel.h"

#include <QMessageBox>
#include <QScrollArea>
#include <QTimer>

#include "core/base/error_bound.h"
#include "core/base/text.h"
#include "core/base/time_in_words.h"
#include "core/workflow/project_surveys.h"
#include "widgets/canvas/plan_scene.h"
#include "widgets/panels/job_bar.h"
#include "widgets/panels/model_form.h"
#include "widgets/style/theme.h"

namespace transect {

namespace {

/// Whether a plan for it could go to an autopilot, with a clearance that nobody has chosen.
bool lacksClearance(const Project& project) {
    return !project.frame().crs().empty() &&
           !project.scenario.settings.contains("area.clearance_m");
}

/// "±0.29 m", or "a variance of 0.022 m²".
std::string boundText(double variance, const Quantity& quantity) {
    const std::string text =
        prefersVariance()
            ? fmt::format("a variance of {} {}", formatNumber(variance, 4), quantity.varianceUnit())
            : fmt::format("±{} {}", formatNumber(errorForVariance(variance), 4), quantity.unit);
    return std::string(trimmed(text));
}

std::string verdictOnBound(const PlanPanel::Result& result) {
    const Plan& plan = result.plan;
    const PlanRequest& request = result.request;
    const char* passed = request.posterior ? "Checked on a grid" : "Certified";
    const std::string model =
        request.posterior ? "This holds under the model that maps the earlier samples."
                          : "This holds under the stated model. " + describeModel(*request.prior);
    return fmt::format(
        "{}: the map is within {} everywhere, against a bound of {}, with {} sites, {} and {}. {}",
        plan.certified ? passed : "Not certified",
        boundText(plan.max_variance, result.scene.quantity),
        boundText(request.max_var.value(), result.scene.quantity),
        formatNumber(real(plan.placement.sites.size())), formatDistance(plan.lengthM()),
        timeInWords(plan.makespanS()), model);
}

std::string verdictOnLines(const PlanPanel::Result& result) {
    const Forecast& forecast = result.plan.forecast.value();
    const std::string after =
        formatNumber(forecast.error_after, 2) + " " + result.scene.quantity.unit;
    return fmt::format(
        "With {} of lines in {}, the model expects the error{} to fall from {} to {}.",
        formatDistance(result.plan.lengthM()), timeInWords(result.plan.makespanS()),
        hasWeights(result.scene) ? " where it matters" : "", formatNumber(forecast.error_before, 2),
        trimmed(after));
}

std::shared_ptr<const PlanPanel::Result> withScene(ProjectPlan made, const Progress& progress) {
    Scene scene = planScene(made.project, made.request, made.plan, progress);
    return std::make_shared<const PlanPanel::Result>(
        PlanPanel::Result{std::move(made), std::move(scene)});
}

/// A project that has just opened learns its quantity only when its surveys have been mapped.
std::shared_ptr<const PlanPanel::Result> withFieldOf(const Project& project,
                                                     const PlanPanel::Result& result) {
    auto labelled = std::make_shared<PlanPanel::Result>(result);
    labelled->project.world = project.world;
    labelled->scene.quantity = project.world->quantity;
    labelled->scene.snapshot.truth = project.world->truth;
    return labelled;
}

}  // namespace

PlanPanel::PlanPanel(Saves& saves, std::shared_ptr<SampleTables> tables, QWidget* parent)
    : QWidget(parent),
      saves_(saves),
      tables_(std::move(tables)),
      method_(new QComboBox),
      earlier_(new QComboBox),
      for_boats_(
          new QCheckBox(QString("Keep %1 m from land, for an autopilot").arg(kRealClearanceM))),
      summary_(textLabel({}, "note")),
      goal_(new GoalForm),
      budget_(new ParameterForm({parameterNamed(refineMethod().parameters, "hours"),
                                 parameterNamed(refineMethod().parameters, "budget_m")})),
      bound_(new ParameterForm({boundAndModelParameters().front()})),
      model_(new ParameterForm(
          Parameters(boundAndModelParameters().begin() + 1, boundAndModelParameters().end()))),
      model_section_(section("Model", model_, false)),
      parameters_(new ParameterForm),
      verdict_(textLabel()),
      findings_(new FindingList([](const Remedy& remedy) { return remedy.setting == "method"; })),
      tours_(readOnlyTable({"Robot", "Sites", "Length", "Time"})),
      outcome_(new QWidget) {
    for (const PlanMethod& method : planMethods()) method_->addItem(qt(method.name));
    method_->setObjectName("method");
    earlier_->addItems({"Nothing", "The surveys", "The mission so far"});
    earlier_->setObjectName("earlier");
    earlier_->setToolTip(
        plainToolTip("Learn the model from these samples, and plan only what they leave."));
    for_boats_->setObjectName("for boats");
    for_boats_->setChecked(true);
    for_boats_->setToolTip(
        plainToolTip("The scenario sets no clearance, and a real boat strays from its legs."));
    verdict_->setObjectName("verdict");
    QPushButton* make = primaryButton("Plan");
    make->setAccessibleName("Plan");
    auto* save = new QPushButton("Export…");
    auto* run = new QPushButton("Run it");
    run->setObjectName("run plan");

    auto* outcome = new QVBoxLayout(outcome_);
    outcome->setContentsMargins({});
    // On a small screen, the buttons would else be below the fold.
    outcome->addLayout(rowOf({save, run, nullptr}));
    // A verdict that rests on a guess must not be read without the warning.
    for (QWidget* widget : std::initializer_list<QWidget*>{findings_, verdict_, tours_})
        outcome->addWidget(widget);
    outcome_->hide();
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(10, 8, 10, 8);
    QFormLayout* choices = compactForm();
    choices->addRow("Method", method_);
    choices->addRow("Start from", earlier_);
    choices->addRow(for_boats_);
    layout->addLayout(choices);
    for (QWidget* widget : std::initializer_list<QWidget*>{
             summary_, goal_, budget_, bound_, model_section_, section("More", parameters_, false),
             make, new JobBar(job_, "Planning"), outcome_,
             textLabel("The team, its speed and any other clearance are the "
                       "scenario's. Drag the depot on the Draw page.",
                       "note")}) {
        layout->addWidget(widget);
    }
    layout->addStretch();

    showMethod();
    connect(method_, &QComboBox::currentIndexChanged, this, &PlanPanel::showMethod);
    connect(earlier_, &QComboBox::currentIndexChanged, this, &PlanPanel::showMethod);
    connect(method_, &QComboBox::activated, this, [this] { is_method_chosen_ = true; });
    connect(budget_, &ParameterForm::edited, this,
            [this](const std::string& name, const Value& value) {
                // The one takes the other's place.
                if (!std::holds_alternative<std::monostate>(value))
                    budget_->setSettings({{name, value}});
            });
    connect(findings_, &FindingList::remedyChosen, this, [this](const Remedy& remedy) {
        method_->setCurrentText(qt(toText(remedy.value)));
        start();
    });
    connect(for_boats_, &QCheckBox::clicked, this, [this] {
        // A plan with the other clearance must not be taken for one with this.
        job_.cancel();
        Scenario without = project_.scenario;
        without.fieldwork.plan.reset();
        emit edited(without, "Drop the plan");
    });
    connect(findings_, &FindingList::placeChosen, this,
            [this](Point place) { emit placeChosen(result_->project.frame().toLocal(place)); });
    connect(make, &QPushButton::clicked, this, &PlanPanel::start);
    connect(run, &QPushButton::clicked, this, &PlanPanel::runRequested);
    connect(save, &QPushButton::clicked, this, [this] {
        exportPlan(askSavePath(this, "Export the plan", "survey",
                               "QGroundControl (*.plan);;Mission Planner (*.waypoints);;GPX "
                               "(*.gpx);;KML (*.kml);;GeoJSON (*.geojson);;Table (*.csv)"));
    });
    connect(&job_, &LatestJob::failed, this, &PlanPanel::failed);
}

bool PlanPanel::plansLines() const {
    return !planMethods().at(method_->currentIndex()).isForBound();
}

void PlanPanel::showMethod() {
    const PlanMethod& method = planMethods().at(method_->currentIndex());
    summary_->setText(qt(method.summary));
    Parameters more = planParameters(method);
    if (plansLines())
        std::erase_if(more, [&](const Parameter& parameter) {
            return findParameter(method.parameters, parameter.name) != nullptr;
        });
    parameters_->setParameters(more);
    goal_->setVisible(plansLines());
    budget_->setVisible(plansLines());
    const bool takes_model = !plansLines() || earlier_->currentIndex() == 0;
    bound_->setVisible(takes_model);
    model_section_->setVisible(takes_model);
}

void PlanPanel::offerLines(bool are_on_the_move) {
    if (is_method_chosen_ || project_.scenario.fieldwork.plan) return;
    method_->setCurrentText(qt((are_on_the_move ? refineMethod() : planMethods().front()).name));
}

void PlanPanel::setProject(const Project& project, bool is_new) {
    const GoalSpec had_goal = project_.world ? project_.world->setup.goal : GoalSpec();
    const Scenario before = std::exchange(project_, project).scenario;
    const Scenario& scenario = project_.scenario;
    bound_->setQuantity(project.world->quantity);
    goal_->setQuantity(project.world->quantity);
    if (is_new || had_goal != project.world->setup.goal) goal_->setGoal(project.world->setup.goal);
    for_boats_->setVisible(lacksClearance(project));
    if (is_new) {
        is_method_chosen_ = false;
        if (plansLines()) offerLines(false);
    }
    if (is_new || before.fieldwork.surveys.empty() != scenario.fieldwork.surveys.empty()) {
        using enum PlanChoices::Start;
        earlier_->setCurrentIndex(
            static_cast<int>(scenario.fieldwork.surveys.empty() ? Nothing : Surveys));
    }
    const std::optional<SavedPlan>& saved = scenario.fieldwork.plan;
    const bool has_same_samples = haveSameMap(before, scenario);
    // A plan that is being made was asked for the project as it was.
    if (is_new || !has_same_samples || !haveSameFleet(before, scenario)) job_.cancel();
    if (!saved) return setResult(nullptr);
    const bool is_outdated =
        saved->choices.start == PlanChoices::Start::Surveys && !has_same_samples;
    if (is_new || is_outdated || !result_ || result_->saved != *saved) return restore();
    if (result_->scene.quantity != project.world->quantity)
        setResult(withFieldOf(project, *result_));
}

void PlanPanel::offerMission(const QString& file, double time_s) {
    mission_file_ = file;
    mission_time_s_ = time_s;
}

PlanChoices PlanPanel::choices() const {
    const bool keeps_clear = lacksClearance(project_) && for_boats_->isChecked();
    PlanChoices chosen{method_->currentText().toStdString(), parameters_->settings(),
                       model_->settings(),
                       keeps_clear ? kRealClearanceM : project_.world->setup.clearance_m,
                       static_cast<PlanChoices::Start>(earlier_->currentIndex())};
    chosen.model.insert(bound_->settings().begin(), bound_->settings().end());
    if (bound_->isHidden()) chosen.model.clear();
    if (plansLines()) {
        chosen.parameters.insert(budget_->settings().begin(), budget_->settings().end());
        chosen.parameters["goal"] = goal_->goal().name;
        if (goal_->goal().level) chosen.parameters["level"] = *goal_->goal().level;
    }
    if (chosen.start == PlanChoices::Start::Mission) {
        chosen.mission = mission_file_.toStdString();
        chosen.mission_time_s = mission_time_s_;
    }
    return chosen;
}

void PlanPanel::showChoices(const PlanChoices& choices) {
    method_->setCurrentText(qt(choices.method));
    parameters_->setSettings(choices.parameters);
    bound_->setSettings(choices.model);
    model_->setSettings(choices.model);
    if (plansLines()) {
        budget_->setSettings(choices.parameters);
        const Arguments asked(planParameters(refineMethod()), choices.parameters);
        goal_->setGoal({asked.choice("goal"), asked.optional("level")});
    }
    earlier_->setCurrentIndex(static_cast<int>(choices.start));
    if (lacksClearance(project_)) for_boats_->setChecked(choices.clearance_m > 0);
}

void PlanPanel::start() {
    const PlanChoices chosen = choices();
    if (chosen.start == PlanChoices::Start::Mission && chosen.mission.empty()) {
        emit failed("The mission has no samples yet");
        return;
    }
    job_.start(
        [project = project_, chosen, tables = tables_](const Progress& progress) {
            return withScene(planProject(project, chosen, *tables, progress), progress);
        },
        [this](std::shared_ptr<const Result> result) { keep(std::move(result)); });
}

void PlanPanel::keep(std::shared_ptr<const Result> result) {
    Scenario scenario = project_.scenario;
    scenario.fieldwork.plan = result->saved;
    setResult(std::move(result));
    emit edited(scenario, "Plan with " + qt(result_->request.method));
    // Wrapped text takes several turns of the event loop to find its height.
    constexpr int kLaidOutAfterMs = 50;
    QTimer::singleShot(kLaidOutAfterMs, this, &PlanPanel::scrollToOutcome);
}

void PlanPanel::scrollToOutcome() {
    for (QWidget* outer = parentWidget(); outer; outer = outer->parentWidget()) {
        auto* area = qobject_cast<QScrollArea*>(outer);
        if (!area) continue;
        area->ensureVisible(0, verdict_->mapTo(this, verdict_->rect().bottomLeft()).y(), 0, 4);
        area->ensureVisible(0, outcome_->y(), 0, 4);
    }
}

void PlanPanel::restore() {
    setResult(nullptr);
    showChoices(project_.scenario.fieldwork.plan->choices);
    job_.start(
        [project = project_, tables = tables_](const Progress& progress) {
            return withScene(restorePlan(project, *tables, progress), progress);
        },
        [this](const std::shared_ptr<const Result>& result) {
            // An undo may have taken the plan away meanwhile.
            if (project_.scenario.fieldwork.plan == result->saved)
                setResult(withFieldOf(project_, *result));
        });
}

void PlanPanel::setResult(std::shared_ptr<const Result> result) {
    if (!result && !result_) return;
    result_ = std::move(result);
    outcome_->setVisible(result_ != nullptr);
    if (result_) {
        const Plan& plan = result_->plan;
        verdict_->setText(qt(plan.forecast ? verdictOnLines(*result_) : verdictOnBound(*result_)));
        tours_->setColumnHidden(1, plan.forecast.has_value());
        findings_->setFindings(plan.findings);
        QList<QStringList> rows;
        for (const PlannedTour& tour : plan.tours)
            rows << QStringList{QString::number(tour.robot + 1), QString::number(tour.sites),
                                qt(formatDistance(tour.length_m)), qt(timeInWords(tour.time_s))};
        setRows(tours_, rows);
        for (int row = 0; row < rows.size(); ++row)
            tours_->item(row, 0)->setData(Qt::DecorationRole, robotColour(plan.tours[row].robot));
        fitHeight(tours_, 6);
    }
    emit changed();
}

bool PlanPanel::mayReplace(const PlanFiles& made, const QString& chosen) {
    // The file dialog has asked about the name that was typed, but knows of no others.
    QStringList names;
    for (const PlanFiles::File& file : made.files) {
        if (std::filesystem::exists(file.path) && file.path != chosen.toStdString())
            names << qt(file.path.filename().string());
    }
    if (names.isEmpty()) return true;
    QMessageBox question(QMessageBox::Warning, "Export the plan",
                         "These files exist already. Replace them?\n\n" + names.join('\n'),
                         QMessageBox::Yes | QMessageBox::Cancel, this);
    question.setTextFormat(Qt::PlainText);
    question.setDefaultButton(QMessageBox::Cancel);
    return question.exec() == QMessageBox::Yes;
}

void PlanPanel::exportPlan(const QString& path) {
    if (path.isEmpty()) return;
    try {
        const PlanFiles made = planFiles(result_->plan, result_->request, result_->project.frame(),
                                         path.toStdString());
        if (!mayReplace(made, path)) return;
        FileList files;
        for (const PlanFiles::File& file : made.files) files.push_back(file.path);
        saves_.add(files, [made](const Progress&) {
            made.write();
            return made.warnings;
        });
    } catch (const Error& error) {
        emit failed(qt(error.what()));
    }
}

}  // namespace transect
