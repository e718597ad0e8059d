#include "app/gui/timeline_bar.h"

#include <QProxyStyle>
#include <QToolButton>

#include "core/base/calendar.h"
#include "core/base/text.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

constexpr int kSliderSteps = 10'000;

/// A round step, of which the water column has a hundred or so.
double depthStepM(const SliceRange& range) {
    return roundStepBelow(std::max(range.last.depth_m, 0.1) / 50);
}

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
    addDepthSlider();

    connect(slider_, &QSlider::actionTriggered, this, [this] {
        const double share = real(slider_->sliderPosition()) / kSliderSteps;
        if (!scrubsSurvey()) return playback_.seek(share * playback_.spanS());
        choose({std::round(std::lerp(range_.first.time_s, range_.last.time_s, share)),
                slice_.depth_m});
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

void TimelineBar::addDepthSlider() {
    auto* jumping = new JumpingStyle;
    jumping->setParent(depth_);
    depth_->setStyle(jumping);
    depth_->setObjectName("layer");
    depth_->setAccessibleName("Depth of the layer");
    depth_->setToolTip(depth_->accessibleName());
    depth_->setFixedWidth(160);
    depth_text_->setMinimumWidth(84);
    depth_controls_ = {addSeparator(), addWidget(depth_), addWidget(depth_text_)};
    for (QAction* control : depth_controls_) control->setVisible(false);
    connect(depth_, &QSlider::actionTriggered, this, [this] {
        choose({slice_.time_s, depth_->sliderPosition() * depthStepM(range_)});
    });
}

void TimelineBar::setSlice(const Slice& slice, const SliceRange& range) {
    slice_ = slice;
    range_ = range;
    const bool has_layers = !std::isnan(slice.depth_m);
    for (QAction* control : depth_controls_) control->setVisible(has_layers);
    if (has_layers) depth_->setRange(0, floorToInt(range.last.depth_m / depthStepM(range)));
    if (!followsMission()) showState();
}

void TimelineBar::choose(const Slice& slice) {
    slice_ = slice;
    showSlice();
    emit sliceChosen(slice);
}

void TimelineBar::showSlice() {
    if (!std::isnan(slice_.depth_m)) {
        if (!depth_->isSliderDown())
            depth_->setValue(roundToInt(slice_.depth_m / depthStepM(range_)));
        depth_text_->setText(qt(" " + describeSlice({.depth_m = slice_.depth_m})));
    }
    if (!scrubsSurvey()) return;
    const double elapsed_s = slice_.time_s - range_.first.time_s;
    if (!slider_->isSliderDown())
        slider_->setValue(
            roundToInt(kSliderSteps * elapsed_s / (range_.last.time_s - range_.first.time_s)));
    if (!time_->isModified() || !time_->hasFocus()) time_->setText(qt(formatDuration(elapsed_s)));
    span_->setText(isUtc(slice_.time_s) ? qt(" " + formatMoment(slice_.time_s) + " ") : "");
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
    time_->setEnabled(followsMission() || scrubsSurvey());
    for (QAction* action : {reverse_, back_, reset_})
        action->setEnabled(free && playback_.hasMission());
    stop_->setEnabled(playback_.hasMission() && !playback_.isOver());
    slider_->setEnabled((free && playback_.hasMission()) || scrubsSurvey());
    speed_->setEnabled(free);
    for (int i = 0; i < speed_->count(); ++i) {
        if (speed_->itemData(i).toDouble() <= 1.01 * playback_.speed()) speed_->setCurrentIndex(i);
    }
    showTime();
}

void TimelineBar::showTime() {
    if (!followsMission()) {
        if (!scrubsSurvey()) {
            slider_->setValue(0);
            time_->clear();
            span_->clear();
        }
        showSlice();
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
    if (time_s && scrubsSurvey()) {
        choose({std::min(range_.first.time_s + *time_s, range_.last.time_s), slice_.depth_m});
    } else if (time_s) {
        playback_.seek(*time_s);
    }
    showTime();
}

}  // namespace transect
