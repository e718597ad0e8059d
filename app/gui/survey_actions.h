#pragma once

#include "app/gui/document.h"
#include "app/gui/workspace.h"
#include "core/workflow/survey_files.h"

namespace transect {

/// Brings surveys and their outlines into the project at their place, or makes one there.
class SurveyActions : public QObject {
    Q_OBJECT

public:
    /// `may_replace` asks about unsaved work, and says whether another project may open.
    SurveyActions(QWidget& window, Workspace& workspace, Document& document,
                  std::function<bool()> may_replace);

    /// Shows how the files are read, and adds them once the user agrees. If some are `earlier`,
    /// they make a new project that compares the rest with those.
    void import(const std::vector<ListedFile>& files, const std::optional<InputFile>& outline,
                const Findings& passed_over = {}, const FileList& earlier = {});
    /// Throws if it is no outline, or one of another place.
    void setOutline(const InputFile& outline);

signals:
    /// With the first of them.
    void imported(const transect::InputFile& file);

private:
    struct Addition;

    void add(Addition addition);
    void chooseOutline();
    void complain(const Error& error);

    QWidget& window_;
    Workspace& workspace_;
    Document& document_;
    std::function<bool()> may_replace_;
};

}  // namespace transect
