#include "app/gui/timeline_bar.h"

#include <QProxyStyle>
#include <QToolButton>

#include "core/base/text.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

constexpr int kSliderSteps = 10'000;

/// A click on the groove goes to that place, as on any timeline.
class JumpingStyle final : public QProxyStyle {
public:
    JumpingStyle() : QProxyStyle("Fusion") {}

    int styleHint(StyleHint hint, const QStyleOption* option, const QWidget* widget,
                  QStyleHintReturn* data) const override {
        return hint == SH_Slider_AbsoluteSetButtons
                   ? static_cast<int>(Qt::LeftButton)
                   : QProxyStyle::styleHint(hint, option, widget, data);
    }
};

}  // namespace

TimelineBar::TimelineBar(Playback& playback, QWidget* parent)
    : QToolBar("Timeline", parent),
      playback_(playback),
      slider_(new QSlider(Qt::Horizontal)),
      time_(new QLineEdit),
      span_(new QLabel),
      speed_(new QComboBox) {
    setObjectName("timeline");
    setMovable(false);
    setIconSize({20, 20});
    toggleViewAction()->setVisible(false);
    play_ = command("play", "Play", Qt::Key_Space, [this] { playOrPause(); });
    reverse_ = command("reverse", "Play backwards", Qt::SHIFT | Qt::Key_Space, [this] {
        playback_.isBackwards() ? playback_.pause() : playback_.play(true);
    });
    back_ = command("step-back", "Step back", Qt::Key_Comma, [this] { playback_.step(true); });
    step_ = command("step", "Step", Qt::Key_Period, [this] { playback_.step(); });
    stop_ =
        command("stop", "End the mission", Qt::CTRL | Qt::Key_Period, [this] { playback_.stop(); });
    reset_ = command("reset", "Reset", Qt::CTRL | Qt::Key_R, [this] { playback_.reset(); });
    branch_ = command("branch", "Branch a simulation from here", Qt::CTRL | Qt::Key_B,
                      [this] { emit branchRequested(); });
    auto* play_button = static_cast<QToolButton*>(widgetForAction(play_));
    play_button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    play_button->setAutoRaise(false);
    play_button->setMinimumWidth(78);

    auto* jumping = new JumpingStyle;
    jumping->setParent(slider_);
    slider_->setStyle(jumping);
    slider_->setRange(0, kSliderSteps);
    slider_->setSingleStep(kSliderSteps / 200);
    slider_->setPageStep(kSliderSteps / 10);
    slider_->setAccessibleName("Time cursor");
    time_->setObjectName("time");
    time_->setAccessibleName("Time");
    time_->setFixedWidth(86);
    time_->setAlignment(Qt::AlignRight);
    time_->setFocusPolicy(Qt::StrongFocus);
    time_->setToolTip("Type a time to jump to it: seconds, m:ss or h:mm:ss");
    span_->setMinimumWidth(84);
    speed_->setObjectName("speed");
    speed_->setAccessibleName("Speed");
    speed_->setToolTip("Speed, as a multiple of real time");
    speed_->setMaxVisibleItems(30);
    for (int power = -1; power <= 6; ++power) {
        for (const double leading : {1, 2, 5})
            speed_->addItem(qt(formatNumber(leading * std::pow(10, power)) + "×"),
                            leading * std::pow(10, power));
    }
    speed_->addItem("Fastest", kInfinity);
    for (QWidget* widget : std::initializer_list<QWidget*>{slider_, time_, span_, speed_})
        addWidget(widget);

    connect(slider_, &QSlider::actionTriggered, this, [this] {
        playback_.seek(playback_.spanS() * slider_->sliderPosition() / kSliderSteps);
    });
    connect(slider_, &QSlider::sliderReleased, this, &TimelineBar::showTime);
    connect(time_, &QLineEdit::returnPressed, this, &TimelineBar::jump);
    connect(speed_, &QComboBox::activated, this,
            [this] { playback_.setSpeed(speed_->currentData().toDouble()); });
    connect(&playback, &Playback::stateChanged, this, &TimelineBar::showState);
    connect(&playback, &Playback::moved, this, &TimelineBar::showTime);
}

QAction* TimelineBar::command(const char* icon_name, const QString& text, const QKeySequence& keys,
                              const std::function<void()>& run) {
    QAction* action = addAction(icon(icon_name), text, keys, this, run);
    action->setObjectName(icon_name);
    action->setToolTip(QString("%1 (%2)").arg(text, keys.toString(QKeySequence::NativeText)));
    commands_ << action;
    return action;
}

void TimelineBar::setSubject(const QString& play_name) {
    if (play_name_ != play_name) {
        play_name_ = play_name;
        showState();
    }
}

void TimelineBar::playOrPause() {
    if (playback_.isPlaying()) return playback_.pause();
    if (followsMission()) return playback_.play();
    emit subjectPlayRequested();
}

void TimelineBar::showState() {
    const bool free = !playback_.isLive() && followsMission();
    play_->setIcon(icon(playback_.isPlaying() ? "pause" : "play"));
    const QString play_name = followsMission() ? "Play" : play_name_;
    play_->setText(playback_.isPlaying() ? "Pause" : play_name);
    play_->setEnabled(!playback_.isLive());
    step_->setEnabled(free);
    time_->setEnabled(followsMission());
    for (QAction* action : {reverse_, back_, reset_})
        action->setEnabled(free && playback_.hasMission());
    stop_->setEnabled(playback_.hasMission() && !playback_.isOver());
    slider_->setEnabled(free && playback_.hasMission());
    speed_->setEnabled(free);
    for (int i = 0; i < speed_->count(); ++i) {
        if (speed_->itemData(i).toDouble() <= 1.01 * playback_.speed()) speed_->setCurrentIndex(i);
    }
    showTime();
}

void TimelineBar::showTime() {
    if (!followsMission()) {
        slider_->setValue(0);
        time_->clear();
        span_->clear();
        return branch_->setEnabled(false);
    }
    const double now_s = playback_.snapshot().time_s;
    if (!slider_->isSliderDown())
        slider_->setValue(roundToInt(kSliderSteps * now_s / playback_.spanS()));
    if (!time_->isModified() || !time_->hasFocus()) time_->setText(qt(formatDuration(now_s)));
    span_->setText(qt(
        fmt::format(" of {}{}", playback_.isOver() ? "" : "~", formatDuration(playback_.spanS()))));
    branch_->setEnabled(playback_.isRecording() ||
                        (playback_.hasMission() && now_s < playback_.furthestS()));
}

void TimelineBar::jump() {
    const std::optional<double> time_s = parseDuration(time_->text().toStdString());
    time_->setModified(false);
    if (time_s) playback_.seek(*time_s);
    showTime();
}

}  // namespace transect
