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
    /// While a survey or a plan is on show, Play starts that under this name, and the rest waits.
    /// An empty name stands for the mission.
    void setSubject(const QString& play_name);

signals:
    void branchRequested();
    void subjectPlayRequested();

private:
    QAction* command(const char* icon_name, const QString& text, const QKeySequence& keys,
                     const std::function<void()>& run);
    bool followsMission() const { return play_name_.isEmpty() || playback_.isPlaying(); }
    void playOrPause();
    void showState();
    void showTime();
    void jump();

    Playback& playback_;
    QString play_name_;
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
