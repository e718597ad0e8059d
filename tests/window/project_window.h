#pragma once

#include <QMimeData>

#include "app/gui/main_window.h"
#include "tests/window/window_support.h"
#include "widgets/panels/import_dialog.h"

namespace transect::testing {

/// The main window, and what a user does with a project in it.
class ProjectWindow {
protected:
    void start(const QStringList& files = {}) {
        window_ = std::make_unique<MainWindow>();
        window_->launch(files, "strait", {}, false);
        window_->show();
        REQUIRE(QTest::qWaitForWindowExposed(window_.get()));
    }
    void drop(const QStringList& paths) {
        QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
        QList<QUrl> urls;
        for (const QString& path : paths) urls << QUrl::fromLocalFile(path);
        QMimeData files;
        files.setUrls(urls);
        QDragEnterEvent enter({300, 300}, Qt::CopyAction, &files, Qt::LeftButton, {});
        QDropEvent release({300, 300}, Qt::CopyAction, &files, Qt::LeftButton, {});
        QCoreApplication::sendEvent(window_.get(), &enter);
        QCoreApplication::sendEvent(window_.get(), &release);
    }
    void importSurvey(const QStringList& paths) {
        drop(paths);
        acceptImport();
    }
    void acceptImport() {
        auto* dialog = window_->findChild<ImportDialog*>();
        REQUIRE(dialog);
        WAIT_FOR(dialog->survey() != nullptr);
        keepPicture(*dialog, "import");
        click(*dialog, "primary");
        awaitMap();
    }
    void awaitMap() {
        WAIT_FOR(!views().survey->isBusy());
        if (!views().survey->current()) qWarning("%s", qPrintable(views().notice->text()));
        REQUIRE(views().survey->current());
    }
    static void type(const QWidget& parent, const QString& name, const QString& text) {
        auto* editor = parent.findChild<QLineEdit*>(name);
        REQUIRE(editor);
        editor->selectAll();
        QTest::keyClicks(editor, text);
        QTest::keyClick(editor, Qt::Key_Enter);
    }
    static void choose(const QWidget& parent, const QString& name, const QString& text) {
        auto* menu = parent.findChild<QComboBox*>(name);
        REQUIRE(menu && menu->findText(text) >= 0);
        menu->setCurrentText(text);
        emit menu->activated(menu->currentIndex());
        emit menu->textActivated(text);
    }
    QAction& action(const QString& name) const {
        auto* found = window_->findChild<QAction*>(name);
        REQUIRE(found);
        return *found;
    }
    const FittedSurvey& fitted() { return views().survey->current()->fitted; }
    Workspace& views() { return window_->workspace(); }
    Playback& playback() { return window_->playback(); }
    QUndoStack& history() { return window_->document().history(); }
    const Project& project() { return window_->document().project(); }

    Folder folder_;
    std::unique_ptr<MainWindow> window_;
};

}  // namespace transect::testing
