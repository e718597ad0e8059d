#include "app/gui/safety_bar.h"

#include <QApplication>
#include <QDialog>
#include <QKeyEvent>
#include <QScreen>

#include "widgets/panels/forms.h"
#include "widgets/style/colour_map.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

/// As markup. None of its words come from a user or a vehicle.
QString summaryOf(int number, const HelmView& robot) {
    const bool is_driven = robot.activity != Activity::Waiting;
    const bool is_lost = std::ranges::count(robot.alarms, Alarm::LinkLost) > 0;
    const bool has_stopped = robot.halt == Halt::KeepingStation || robot.halt == Halt::MotorsOff ||
                             robot.halt == Halt::AtRest;
    QString state = is_driven ? "being driven" : haltText(robot.halt);
    const bool is_awaited = robot.halt == Halt::Unconfirmed && !robot.isHoldOverdue();
    if (is_awaited && !is_driven) state = "asked to hold…";
    if (robot.waits_for) state = QString("giving way to robot %1").arg(*robot.waits_for + 1);
    if (is_lost) state = "link lost, " + state;
    if (has_stopped && !is_driven) state = "✓ " + state;
    if (is_lost || (isInDoubt(robot.halt) && !is_awaited))
        state = QString("<b style='color: %1'>%2</b>").arg(Inks::current().alarm.name(), state);
    return QString("<span style='color: %1'>■</span>&nbsp;Robot&nbsp;%2: %3")
        .arg(robotColour(number).name(), QString::number(number + 1), state);
}

}  // namespace

SafetyBar::SafetyBar(QWidget* parent) : QFrame(parent), robots_(textLabel()) {
    setObjectName("safety");
    setAutoFillBackground(true);
    auto* hold = new QPushButton("Hold all (F12)");
    hold->setObjectName("hold-all");
    hold->setToolTip(plainToolTip("Each robot keeps station under power, if it can."));
    auto* motors = new QPushButton("Stop motors");
    motors->setObjectName("stop-motors");
    motors->setToolTip(
        plainToolTip("Shift+F12. A boat then coasts on, and drifts with wind and current."));
    robots_->setTextFormat(Qt::RichText);
    robots_->setTextInteractionFlags(Qt::NoTextInteraction);
    robots_->setObjectName("confirmed");
    QHBoxLayout* row = rowOf({hold, motors, robots_});
    row->setContentsMargins(8, 5, 8, 5);
    row->setSpacing(10);
    row->setStretch(2, 1);
    setLayout(row);
    connect(hold, &QPushButton::clicked, this, &SafetyBar::holdRequested);
    connect(motors, &QPushButton::clicked, this, &SafetyBar::motorsOffRequested);
    hide();
}

void SafetyBar::showRobots(const std::vector<HelmView>& robots) {
    QStringList parts;
    for (int robot = 0; robot < std::ssize(robots); ++robot)
        parts << summaryOf(robot, robots[robot]);
    robots_->setText(parts.join("&nbsp;&nbsp;&nbsp; "));
    setVisible(!robots.empty());
}

SafetyGuard::SafetyGuard(SafetyBar& bar) : bar_(bar) {
    // The desktop's own file dialogs would keep the keys to themselves.
    QApplication::setAttribute(Qt::AA_DontUseNativeDialogs);
    qApp->installEventFilter(this);
}

void SafetyGuard::showRobots(const std::vector<HelmView>& robots) {
    robots_ = robots;
    bar_.showRobots(robots);
    copies_.removeAll(nullptr);
    for (SafetyBar* copy : copies_) place(*copy);
}

void SafetyGuard::place(SafetyBar& copy) const {
    copy.setGeometry(QRect(bar_.mapToGlobal(QPoint()), bar_.size()));
    copy.showRobots(copy.parentWidget()->isVisible() ? robots_ : std::vector<HelmView>());
}

/// A window manager may put a modal dialog above all else, the copy of the bar too.
void SafetyGuard::moveOffTheBar(QWidget& dialog) const {
    // The frame is not known yet.
    constexpr QMargins kUsualFrame(4, 32, 4, 4);
    const QRect bar(bar_.mapToGlobal(QPoint()), bar_.size());
    QRect framed = dialog.geometry() + kUsualFrame;
    if (robots_.empty() || !dialog.isVisible() || !framed.intersects(bar)) return;
    framed.moveTop(bar.bottom() + 1);
    framed.setBottom(std::min(framed.bottom(), dialog.screen()->availableGeometry().bottom()));
    const QRect below = framed - kUsualFrame;
    if (below.height() >= dialog.minimumHeight()) dialog.setGeometry(below);
}

void SafetyGuard::floatOver(QWidget& dialog) {
    auto* copy = dialog.findChild<SafetyBar*>({}, Qt::FindDirectChildrenOnly);
    if (!copy) {
        // A modal dialog does not block its own children.
        copy = new SafetyBar(&dialog);
        copy->setWindowFlags(Qt::Tool | Qt::FramelessWindowHint | Qt::WindowDoesNotAcceptFocus);
        copy->setAttribute(Qt::WA_ShowWithoutActivating);
        connect(copy, &SafetyBar::holdRequested, &bar_, &SafetyBar::holdRequested);
        connect(copy, &SafetyBar::motorsOffRequested, &bar_, &SafetyBar::motorsOffRequested);
        copies_ << copy;
    }
    // Once the dialog is on the screen, so that the copy lies above it.
    QMetaObject::invokeMethod(
        copy,
        [guard = QPointer(this), copy] {
            if (!guard) return;
            guard->moveOffTheBar(*copy->parentWidget());
            guard->place(*copy);
        },
        Qt::QueuedConnection);
}

bool SafetyGuard::eventFilter(QObject* receiver, QEvent* event) {
    const QEvent::Type type = event->type();
    if (type == QEvent::Show || type == QEvent::Hide) {
        auto* dialog = qobject_cast<QDialog*>(receiver);
        if (dialog && dialog->isModal()) floatOver(*dialog);
    }
    if (type != QEvent::KeyPress && type != QEvent::ShortcutOverride) return false;
    const auto& key = *static_cast<QKeyEvent*>(event);
    if (key.key() != Qt::Key_F12) return false;
    // Accepting the override turns the shortcut into a plain press.
    event->accept();
    if (type == QEvent::ShortcutOverride) return true;
    if (key.modifiers() == Qt::ShiftModifier) {
        emit bar_.motorsOffRequested();
    } else {
        emit bar_.holdRequested();
    }
    return true;
}

}  // namespace transect
