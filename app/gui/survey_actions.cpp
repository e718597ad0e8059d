#include "app/gui/survey_actions.h"

#include <QFileDialog>

#include "widgets/panels/import_dialog.h"

namespace transect {
namespace {

/// An example that is merely on show is nobody's project, even if a survey lies in it.
bool isUntouchedExample(const Document& document) {
    const Scenario& scenario = document.project().scenario;
    return scenario.folder.empty() && scenario.fieldwork.empty() && document.path().isEmpty() &&
           !document.isModified();
}

/// Throws if the area is of another place.
void checkPlace(const Project& project, const Survey& survey) {
    earlierSamplesIn(project, survey);
}

}  // namespace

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
                           const std::optional<InputFile>& outline) {
    auto* dialog = new ImportDialog(files, workspace_.tables, &window_);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    connect(dialog, &QDialog::accepted, this, [this, dialog, outline] {
        workspace_.notice->hide();
        try {
            if (!add(dialog->specs(), *dialog->survey(), outline)) return;
            workspace_.showPage(workspace_.survey);
            emit imported(InputFile(dialog->specs().front().file));
        } catch (const Error& error) {
            complain(error);
        }
    });
    dialog->open();
}

bool SurveyActions::add(const std::vector<SurveySpec>& specs, const Survey& read,
                        const std::optional<InputFile>& outline) {
    const bool joins = !isUntouchedExample(document_) && isAtPlaceOf(document_.project(), read);
    Scenario scenario =
        joins ? withSurveys(document_.project(), specs, read) : scenarioAround(specs, read);
    if (outline) transect::setOutline(scenario, *outline);
    if (joins) {
        document_.edit(
            scenario,
            specs.size() == 1 ? "Add " + qt(titleOf(specs.front().file)) : "Add the surveys",
            [&](const Project& next) { checkPlace(next, read); });
        return true;
    }
    if (outline) scenario.name = outline->path().stem().string();
    Project project = loadProject(scenario, nullptr, SurveyedField::Later);
    checkPlace(project, read);
    if (!may_replace_()) return false;
    // Looking at a file is no work to be saved, but choosing how to read it is.
    document_.open(std::move(project), {},
                   !specs.front().reading.empty() || !specs.front().recipe.empty());
    return true;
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
