#include "app/gui/robot_card.h"

#include "core/base/text.h"
#include "core/protocol/ardupilot.h"
#include "widgets/panels/forms.h"
#include "widgets/style/colour_map.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

/// Its mode, speed and position.
std::string motionText(const HelmView& view) {
    std::vector<std::string> parts;
    if (!view.link.mode.empty()) parts.push_back(view.link.mode);
    if (view.speed_mps) parts.push_back(fmt::format("{:.1f} m/s", *view.speed_mps));
    if (view.fix)
        parts.push_back(formatPosition(view.geographic ? Crs::wgs84() : Crs(), *view.fix));
    const bool is_lost = std::ranges::count(view.alarms, Alarm::LinkLost) > 0;
    return (is_lost ? "Last known: " : "") + joined(parts, "  ·  ");
}

std::string stateText(const HelmView& view) {
    if (view.textOf(Alarm::LinkLost) == view.link.problem) return {};
    if (!view.link.open) return view.link.problem.empty() ? "Connecting…" : view.link.problem;
    if (!std::isfinite(view.age_s)) return "Connected. Nothing has been heard yet.";
    std::vector<std::string> parts{fmt::format("Heard {:.1f} s ago", view.age_s),
                                   "Fix: " + (!view.link.fix.empty() ? view.link.fix
                                              : view.fix             ? "yes"
                                                                     : "none")};
    if (view.link.battery_percent) {
        parts.push_back(fmt::format("Battery {:.0f} %", *view.link.battery_percent));
    } else if (view.vehicle.voltage) {
        parts.push_back(fmt::format("Battery {:.1f} V", *view.vehicle.voltage));
    }
    std::size_t skipped = 0;
    for (const auto& entry : view.skipped) skipped += entry.second;
    return fmt::format(
        "{}\n{}\n{}: {} {}  ·  {} samples, {} left out", motionText(view), joined(parts, "  ·  "),
        view.quantity.name, std::isnan(view.reading) ? "–" : formatNumber(view.reading, 4),
        view.quantity.unit, formatNumber(real(view.samples)), formatNumber(real(skipped)));
}

std::string guidanceText(const HelmView& view) {
    if (view.waits_for) return fmt::format("Giving way to robot {}", *view.waits_for + 1);
    if (!view.target || !view.position) return {};
    const Point ahead = *view.target - *view.position;
    return fmt::format("{} {:03}°, {}", view.link.drives ? "Next:" : "Steer",
                       roundToInt(450 - degrees(angleOf(ahead))) % 360,
                       formatDistance(norm(ahead)));
}

QString menuText(const std::string& text) {
    return qt(text).replace("&", "&&");
}

}  // namespace

RobotCard::RobotCard(std::unique_ptr<PracticeBoat> boat, QWidget* parent)
    : QFrame(parent),
      boat_(std::move(boat)),
      swatch_(new QLabel),
      title_(textLabel()),
      alarm_(textLabel({}, "alarm")),
      state_(textLabel()),
      guidance_(textLabel({}, "heading")),
      cautions_(textLabel({}, "problem")),
      budget_(textLabel()) {
    setFrameShape(QFrame::StyledPanel);
    const auto button = [this](const char* text, Request request) {
        auto* made = new QToolButton;
        made->setText(text);
        made->setObjectName(made->text().toLower());
        connect(made, &QToolButton::clicked, this, [this, request] { emit requested(request); });
        return made;
    };
    auto* more = new QToolButton;
    more->setText("More ");
    more->setPopupMode(QToolButton::InstantPopup);
    more->setMenu(new QMenu(more));
    connect(more->menu(), &QMenu::aboutToShow, this, [this, more] { fillMenu(*more->menu()); });
    title_->setWordWrap(false);
    fresh_battery_ = button("Fresh battery", Request::FreshBattery);
    fresh_battery_->setToolTip(
        plainToolTip("It has its whole budget again, and goes on where it left off."));
    fresh_battery_->hide();
    QHBoxLayout* budget = rowOf({budget_, fresh_battery_});
    budget->setStretch(0, 1);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(8, 6, 8, 6);
    layout->setSpacing(4);
    layout->addLayout(rowOf({swatch_, title_, nullptr}));
    for (QLabel* label : {alarm_, state_, guidance_, cautions_}) layout->addWidget(label);
    layout->addLayout(budget);
    layout->addLayout(rowOf({button("Start", Request::Start), button("Hold", Request::Hold),
                             button("Return", Request::Return), nullptr, more}));
}

void RobotCard::showRobot(int robot, const HelmView& view, const std::optional<Budget>& budget) {
    view_ = view;
    QPixmap swatch(12, 12);
    swatch.fill(robotColour(robot));
    swatch_->setPixmap(swatch);
    constexpr std::array kActivities{"waiting", "surveying", "returning"};
    title_->setText(qt(fmt::format("Robot {}{}: {}", robot + 1, boat_ ? " (practice)" : "",
                                   kActivities.at(static_cast<std::size_t>(view.activity)))));
    title_->setToolTip(plainToolTip(qt(view.address)));
    QStringList alarms;
    for (const Alarm alarm : view.alarms) alarms << asSentence(qt(view.textOf(alarm)));
    if (alarms.isEmpty() && view.stopped_by)
        alarms << QString("No longer driven: %1. Press Start to go on.").arg(qt(view.whyStopped()));
    if (view.isHoldOverdue()) alarms << asSentence(haltText(view.halt));
    showText(alarm_, alarms.join(' '));
    state_->setText(qt(stateText(view)));
    const bool has_halted = view.halt != Halt::NotAsked && view.halt != Halt::Unconfirmed;
    showText(guidance_, has_halted ? asSentence(haltText(view.halt)) : qt(guidanceText(view)));
    QStringList cautions;
    for (const std::string& caution : view.link.cautions) cautions << asSentence(qt(caution));
    showText(cautions_, cautions.join(' '));
    showText(budget_, budget ? qt(fmt::format("{} of {} spent", formatDistance(budget->spent_m),
                                              formatDistance(budget->whole_m)))
                             : QString());
    // No battery is changed under way.
    fresh_battery_->setVisible(budget && budget->spent_m > 0 && view.activity == Activity::Waiting);
}

void RobotCard::fillMenu(QMenu& menu) {
    menu.clear();
    qDeleteAll(menu.findChildren<QMenu*>(Qt::FindDirectChildrenOnly));
    const auto offer = [&](const QString& title, const std::string& option,
                           const std::vector<std::string>& choices) {
        if (choices.empty()) return;
        QMenu* list = menu.addMenu(title);
        for (const std::string& choice : choices)
            list->addAction(menuText(choice), this,
                            [this, option, choice] { emit optionPicked(option, choice); });
    };
    const auto topicsOfType = [&](std::initializer_list<std::string_view> endings) {
        std::vector<std::string> names;
        for (const auto& topic : view_.link.topics) {
            if (std::ranges::any_of(endings, [&](std::string_view ending) {
                    return topic.second.ends_with(ending);
                }))
                names.push_back(topic.first);
        }
        return names;
    };
    offer("&Position topic", "fix",
          topicsOfType({"/NavSatFix", "/Odometry", "/PoseStamped", "/PoseWithCovarianceStamped"}));
    offer("&Sensor topic", "value", topicsOfType({""}));
    offer("&Goal topic", "goal", topicsOfType({"PoseStamped"}));
    offer("&Value", "value", view_.channels);
    menu.addAction("Stop its &motors", this, [this] { emit requested(Request::StopMotors); });
    menu.addAction("&Leave its work to the others", this,
                   [this] { emit requested(Request::GiveUp); });
    menu.addAction("&Upload its part of the plan, with a fence", this,
                   [this] { emit requested(Request::Upload); });
    if (boat_) addFaults(*menu.addMenu("&Rehearse a fault"));
    menu.addAction("&Disconnect", this, [this] { emit requested(Request::Disconnect); });
}

void RobotCard::addFaults(QMenu& menu) {
    const auto add = [&](const char* text, bool on,
                         const std::function<void(BoatFaults&, bool)>& set) {
        QAction* action = menu.addAction(text, this, [this, set](bool checked) {
            BoatFaults faults = boat_->faults();
            set(faults, checked);
            boat_->setFaults(faults);
        });
        action->setCheckable(true);
        action->setChecked(on);
    };
    const BoatFaults now = boat_->faults();
    add("Radio silence", now.silent, [](BoatFaults& faults, bool on) { faults.silent = on; });
    add("Poor link", now.jitter_s > 0, &BoatFaults::setPoorLink);
    add("No fix", now.no_fix, [](BoatFaults& faults, bool on) { faults.no_fix = on; });
    add("Silent sensor", now.sensor_silent,
        [](BoatFaults& faults, bool on) { faults.sensor_silent = on; });
    add("Low battery", now.battery_percent < 20,
        [](BoatFaults& faults, bool on) { faults.battery_percent = on ? 10 : 90; });
    add("Dead uplink", now.deaf, [](BoatFaults& faults, bool on) { faults.deaf = on; });
    add("Fouled propeller", now.fouled, [](BoatFaults& faults, bool on) { faults.fouled = on; });
    add("A current", now.current_mps != Point{}, [](BoatFaults& faults, bool on) {
        faults.current_mps = {on ? 0.5 : 0, 0};
    });
    if (!boat_->address().starts_with("mavlink")) return;
    add("Failed position estimate", now.estimate_failed,
        [](BoatFaults& faults, bool on) { faults.estimate_failed = on; });
    const auto fence = now.parameters.find("FENCE_TYPE");
    add("A BlueBoat's fence, 300 m round home",
        fence != now.parameters.end() && mavlink::hasBit(fence->second, mavlink::kHomeCircleFence),
        &BoatFaults::setStockFence);
    const bool armed = boat_->state().armed;
    menu.addAction(armed ? "The pilot disarms it" : "The pilot arms it", this,
                   [this, armed] { boat_->arm(!armed); });
    menu.addAction("It restarts", this, [this] { boat_->reboot(); });
    menu.addAction("The pilot takes over", this, [this] { boat_->switchToManual(); });
}

}  // namespace transect
