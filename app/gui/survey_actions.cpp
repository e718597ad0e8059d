#include "app/gui/survey_actions.h"

#include <QFileDialog>

#include "widgets/panels/import_dialog.h"

namespace transect {
namespace {

/// Throws if the area is of another place.
void checkPlace(const Project& project, const Survey& survey) {
    // These tell the place as well as a million do, and are projected in a moment.
    constexpr std::size_t kMostChecked = 5000;
    Survey some{.crs = survey.crs};
    for (std::size_t i = 0; i < survey.samples.size();
         i += survey.samples.size() / kMostChecked + 1)
        some.samples.push_back(survey.samples[i]);
    earlierSamplesIn(project, some);
}

void compareWithEarlier(Scenario& scenario, const FileList& earlier) {
    MapOutput& output = scenario.fieldwork.output;
    for (const SurveySpec& survey : scenario.fieldwork.surveys) {
        const bool is_earlier = std::ranges::count(earlier, InputFile(survey.file).path()) > 0;
        (is_earlier ? output.before : output.after).push_back(survey.file);
    }
    if (output.before.empty()) fail("the earlier survey has no samples");
    if (output.after.empty()) fail("the later survey has no samples");
}

}  // namespace

/// Surveys that have been read, and what they make of the open project.
struct SurveyActions::Addition {
    Project open;
    bool may_join = false;
    std::optional<InputFile> outline;
    FileList earlier;
    std::vector<SurveySpec> specs;
    std::shared_ptr<const Survey> read;

    /// Whether they go into the open project, and not into a new one.
    bool joins = false;
    Project next;
    std::optional<Error> problem;

    /// This goes through all the samples, and so takes up to a second.
    void place() {
        problem.reset();
        try {
            joins = may_join && earlier.empty() && isAtPlaceOf(open, *read);
            Scenario scenario =
                joins ? withSurveys(open, specs, *read) : scenarioAround(specs, *read);
            if (outline) transect::setOutline(scenario, *outline);
            if (outline && !joins) scenario.name = outline->path().stem().string();
            if (!earlier.empty()) compareWithEarlier(scenario, earlier);
            next = loadProject(scenario, joins ? &open : nullptr, SurveyedField::Later);
            checkPlace(next, *read);
        } catch (const Error& error) {
            problem = error;
        }
    }
};

SurveyActions::SurveyActions(QWidget& window, Workspace& workspace, Document& document,
                             std::function<bool()> may_replace)
    : window_(window),
      workspace_(workspace),
      document_(document),
      may_replace_(std::move(may_replace)) {
    connect(workspace.survey, &SurveyPanel::outlineRequested, this, &SurveyActions::chooseOutline);
}

void SurveyActions::complain(const Error& error) {
    workspace_.notice->post(NoticeBar::Level::Error, qt(error.what()));
}

void SurveyActions::import(const std::vector<ListedFile>& files,
                           const std::optional<InputFile>& outline, const Findings& passed_over,
                           const FileList& earlier) {
    const Addition asked{document_.project(), !document_.isUntouchedExample(), outline, earlier};
    const auto prepare = [this, asked](const std::vector<SurveySpec>& specs,
                                       std::shared_ptr<const Survey> read) {
        Addition addition = asked;
        addition.specs = specs;
        addition.read = std::move(read);
        addition.place();
        return [this, addition] { add(addition); };
    };
    auto* dialog = new ImportDialog(files, passed_over, workspace_.tables, prepare, &window_);
    if (!earlier.empty()) dialog->setWindowTitle("Import the two surveys");
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->open();
}

void SurveyActions::add(Addition addition) {
    workspace_.notice->hide();
    // A plan or a mission may have joined the project while the dialog was open.
    if (addition.open.scenario != document_.project().scenario) {
        addition.open = document_.project();
        addition.may_join = !document_.isUntouchedExample();
        addition.place();
    }
    if (addition.problem) return complain(*addition.problem);
    const SurveySpec& first = addition.specs.front();
    try {
        if (addition.joins) {
            document_.edit(addition.next.scenario, addition.specs.size() == 1
                                                       ? "Add " + qt(titleOf(first.file))
                                                       : "Add the surveys");
        } else {
            if (!may_replace_()) return;
            // Looking at a file is no work to be saved, but choosing how to read it is.
            document_.open(addition.next, {}, !first.reading.empty() || !first.recipe.empty());
        }
        workspace_.showPage(workspace_.survey);
        emit imported(InputFile(first.file));
    } catch (const Error& error) {
        complain(error);
    }
}

void SurveyActions::setOutline(const InputFile& outline) {
    Scenario scenario = document_.project().scenario;
    transect::setOutline(scenario, outline);
    const std::shared_ptr<const MappedSurveys> mapped = workspace_.survey->shown();
    document_.edit(scenario, "Use the outline " + qt(outline.path().filename().string()),
                   [&](const Project& next) {
                       if (mapped) checkPlace(next, mapped->gathered.survey);
                   });
}

void SurveyActions::chooseOutline() {
    const QString path = QFileDialog::getOpenFileName(
        &window_, "Choose the project's outline", {},
        fileFilter("Outlines", {FileKind::Outline}) + ";;All files (*)");
    try {
        if (!path.isEmpty()) setOutline(InputFile(path.toStdString()));
    } catch (const Error& error) {
        complain(error);
    }
}

}  // namespace transect
