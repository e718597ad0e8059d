#include "widgets/panels/plan_panel.h"

#include <QMessageBox>

#include "core/algorithms/online_mapping.h"
#include "core/algorithms/stated_model.h"
#include "core/base/text.h"
#include "widgets/canvas/plan_scene.h"
#include "widgets/panels/job_bar.h"
#include "widgets/panels/model_form.h"
#include "widgets/style/theme.h"

namespace transect {

namespace {

Parameters boundAndModel() {
    Parameters parameters{parameterNamed(StatedModel::parameters(), "max_var")};
    for (Parameter parameter : modelParameters()) {
        // Without samples it is guessed and not learned, and no variance depends on the mean.
        parameter.unset_text = "auto";
        if (parameter.name != "mean") parameters.push_back(std::move(parameter));
    }
    return parameters;
}

/// Whether a plan for it could go to an autopilot, with a clearance that nobody has chosen.
bool lacksClearance(const Project& project) {
    return !project.frame().crs().empty() &&
           !project.scenario.settings.contains("area.clearance_m");
}

Project withRealClearance(const Project& project) {
    Scenario scenario = project.scenario;
    scenario.settings["area.clearance_m"] = kRealClearanceM;
    return buildProject(std::move(scenario), project.ground, &project);
}

}  // namespace

PlanPanel::PlanPanel(Saves& saves, QWidget* parent)
    : QWidget(parent),
      saves_(saves),
      method_(new QComboBox),
      earlier_(new QComboBox),
      for_boats_(
          new QCheckBox(QString("Keep %1 m from land, for an autopilot").arg(kRealClearanceM))),
      summary_(textLabel({}, "note")),
      model_(new ParameterForm(boundAndModel())),
      parameters_(new ParameterForm),
      verdict_(textLabel()),
      warnings_(textLabel({}, "problem")),
      tours_(readOnlyTable({"Robot", "Sites", "Length", "Time"})),
      outcome_(new QWidget) {
    for (const PlanMethod& method : planMethods()) method_->addItem(qt(method.name));
    method_->setObjectName("method");
    earlier_->addItems({"Nothing", "The open survey", "The mission so far"});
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
    for (QWidget* widget : std::initializer_list<QWidget*>{verdict_, warnings_, tours_})
        outcome->addWidget(widget);
    outcome->addLayout(rowOf({save, run, nullptr}));
    outcome_->hide();
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(10, 8, 10, 8);
    QFormLayout* choices = compactForm();
    choices->addRow("Method", method_);
    choices->addRow("Start from", earlier_);
    choices->addRow(for_boats_);
    layout->addLayout(choices);
    for (QWidget* widget : std::initializer_list<QWidget*>{
             summary_, model_, section("More", parameters_, false), make, new JobBar(job_),
             outcome_,
             textLabel("The team, its speed and any other clearance are the "
                       "scenario's. Drag the depot on the Draw page.",
                       "note")}) {
        layout->addWidget(widget);
    }
    layout->addStretch();

    const auto showMethod = [this] {
        const PlanMethod& method = planMethods().at(method_->currentIndex());
        summary_->setText(qt(method.summary));
        parameters_->setParameters(planParameters(method));
    };
    showMethod();
    connect(method_, &QComboBox::currentIndexChanged, this, showMethod);
    connect(for_boats_, &QCheckBox::toggled, this, [this] {
        job_.cancel();
        setResult(std::nullopt);
    });
    connect(make, &QPushButton::clicked, this, &PlanPanel::start);
    connect(run, &QPushButton::clicked, this, [this] { emit runRequested(scenarioToRun()); });
    connect(save, &QPushButton::clicked, this, [this] {
        exportPlan(askSavePath(this, "Export the plan", "survey",
                               "QGroundControl (*.plan);;Mission Planner (*.waypoints);;GPX "
                               "(*.gpx);;KML (*.kml);;GeoJSON (*.geojson);;Table (*.csv)"));
    });
    connect(&job_, &LatestJob::failed, this, &PlanPanel::failed);
}

void PlanPanel::setProject(const Project& project) {
    Scenario same_algorithm = project.scenario;
    same_algorithm.algorithm = project_.scenario.algorithm;
    same_algorithm.parameters = project_.scenario.parameters;
    const bool is_unchanged = same_algorithm == project_.scenario;
    project_ = project;
    for_boats_->setVisible(lacksClearance(project));
    // Running a plan puts its clearance into the scenario.
    if (is_unchanged || (result_ && project.scenario == scenarioToRun())) return;
    job_.cancel();
    setResult(std::nullopt);
}

Observations PlanPanel::earlierSamples() const {
    if (earlier_->currentIndex() == 2) {
        if (mission_.samples.empty()) fail("the mission has no samples yet");
        return observationsOf(mission_.correctedSamples());
    }
    if (earlier_->currentIndex() == 0) return {};
    if (!survey_) fail("no survey is open; open one on the Survey page first");
    Survey survey{.crs = survey_->frame.localCrs()};
    for (const Observation& observation : survey_->observations)
        survey.samples.push_back({observation.position, observation.value});
    return earlierSamplesIn(project_, survey);
}

void PlanPanel::start() {
    Observations earlier;
    try {
        earlier = earlierSamples();
    } catch (const Error& error) {
        emit failed(qt(error.what()));
        return;
    }
    job_.start(
        [open = project_, keeps_clear = lacksClearance(project_) && for_boats_->isChecked(),
         method = method_->currentText().toStdString(), parameters = parameters_->settings(),
         samples = std::move(earlier), arguments = model_->arguments()](const Progress& progress) {
            const Project project = keeps_clear ? withRealClearance(open) : open;
            Result result{.request = planRequestFor(project), .scenario = project.scenario};
            PlanRequest& asked = result.request;
            asked.method = method;
            asked.parameters = parameters;
            asked.earlier = samples;
            const ModelSpec stated = ModelSpec::of(arguments);
            Warnings warnings;
            asked.prior = asked.earlier.empty()
                              ? stated.over(guessPrior(project.world->setup))
                              : planningPrior(stated, asked.earlier, warnings, progress);
            if (asked.earlier.empty() && !(stated.length_scale && stated.signal_var))
                warnings.emplace_back(
                    "The model is a guess. Give the length scale and signal variance, or start "
                    "from samples.");
            asked.max_var =
                arguments.optional("max_var").value_or(asked.prior->kernel.signal_var / 10);
            result.plan = makePlan(asked, progress);
            result.plan.warnings.insert(result.plan.warnings.end(), warnings.begin(),
                                        warnings.end());
            result.scene = planScene(project, asked, result.plan, progress);
            return result;
        },
        [this](Result result) { setResult(std::move(result)); });
}

void PlanPanel::setResult(std::optional<Result> result) {
    result_ = std::move(result);
    outcome_->setVisible(result_.has_value());
    if (result_) {
        const Plan& plan = result_->plan;
        verdict_->setText(qt(fmt::format(
            "{}: the variance is at most {} everywhere, against a bound of {}, with {} sites. This "
            "holds under the stated model. {}",
            plan.certified ? "Certified" : "Not certified", formatNumber(plan.max_variance, 4),
            formatNumber(*result_->request.max_var, 4),
            formatNumber(real(plan.placement.sites.size())),
            describeModel({{*result_->request.prior}}))));
        showText(warnings_, qt(joined(plan.warnings, "\n")));
        QList<QStringList> rows;
        for (const PlannedTour& tour : plan.tours)
            rows << QStringList{QString::number(tour.robot + 1), QString::number(tour.sites),
                                qt(formatDistance(tour.length_m)), qt(formatDuration(tour.time_s))};
        setRows(tours_, rows);
        for (int row = 0; row < rows.size(); ++row)
            tours_->item(row, 0)->setData(Qt::DecorationRole, robotColour(plan.tours[row].robot));
        fitHeight(tours_, 6);
    }
    emit changed();
}

Scenario PlanPanel::scenarioToRun() const {
    const PlanRequest& request = result_->request;
    const Prior& prior = *request.prior;
    Scenario scenario = result_->scenario;
    scenario.algorithm.clear();
    scenario.parameters = request.parameters;
    scenario.parameters.insert({{"max_var", *request.max_var},
                                {"kernel", std::string(prior.kernel.family->name())},
                                {"length_scale", prior.kernel.shortestLength()},
                                {"signal_var", prior.kernel.signal_var},
                                {"noise_var", prior.noise_var}});
    chooseAlgorithm(scenario, request.method);
    return scenario;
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
        const PlanFiles made =
            planFiles(result_->plan, result_->request, project_.frame(), path.toStdString());
        if (!mayReplace(made, path)) return;
        FileList files;
        for (const PlanFiles::File& file : made.files) files.push_back(file.path);
        saves_.add(files, [made] {
            made.write();
            return made.warnings;
        });
    } catch (const Error& error) {
        emit failed(qt(error.what()));
    }
}

}  // namespace transect
