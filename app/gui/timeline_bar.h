#pragma once

#include <QComboBox>
#include <QLabel>
#include <QLineEdit>
#include <QSlider>
#include <QToolBar>

#include "app/gui/playback.h"
#include "core/workflow/moments.h"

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
    /// While a survey that changes or has depth is on show, the cursor and a second slider choose
    /// its moment and its layer. Each is NaN where the survey does not vary with it.
    void setSlice(const Slice& slice, const SliceRange& range);

signals:
    void sliceChosen(const transect::Slice& slice);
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
    bool scrubsSurvey() const { return !followsMission() && !std::isnan(slice_.time_s); }
    void addDepthSlider();
    void showSlice();
    void choose(const Slice& slice);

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
    Slice slice_;
    SliceRange range_;
    QSlider* depth_ = new QSlider(Qt::Horizontal);
    QLabel* depth_text_ = new QLabel;
    QList<QAction*> depth_controls_;
};

}  // namespace transect
