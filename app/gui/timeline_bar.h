#pragma once

#include <QComboBox>
#include <QLabel>
#include <QLineEdit>
#include <QSlider>
#include <QToolBar>

#include "app/gui/playback.h"

namespace transect {

/// Play, pause, step, reset, speed, and the time cursor.
class TimelineBar : public QToolBar {
    Q_OBJECT

public:
    explicit TimelineBar(Playback& playback, QWidget* parent = nullptr);

    /// For the menu, in order.
    const QList<QAction*>& commands() const { return commands_; }

signals:
    void branchRequested();

private:
    QAction* command(const char* icon_name, const QString& text, const QKeySequence& keys,
                     const std::function<void()>& run);
    void showState();
    void showTime();
    void jump();

    Playback& playback_;
    QList<QAction*> commands_;
    QAction* play_;
    QAction* reverse_;
    QAction* back_;
    QAction* step_;
    QAction* reset_;
    QAction* stop_;
    QAction* branch_;
    QSlider* slider_;
    QLineEdit* time_;
    QLabel* span_;
    QComboBox* speed_;
};

}  // namespace transect
