#include "app/gui/hardware_panel.h"

#include <QDateTime>
#include <QFontDatabase>
#include <QLineEdit>
#include <QMessageBox>

#include "app/gui/leaving_dialog.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/plans/plan_files.h"
#include "widgets/panels/forms.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

/// A menu that is filled as it opens, since asking the system for its ports takes a while.
class PortMenu final : public QComboBox {
public:
    explicit PortMenu(std::function<void()> fill) : fill_(std::move(fill)) {}

    void showPopup() override {
        fill_();
        QComboBox::showPopup();
    }

private:
    std::function<void()> fill_;
};

}  // namespace

HardwarePanel::HardwarePanel(Document& document, Playback& playback, const PlanPanel& plans,
                             QWidget* parent)
    : QWidget(parent),
      document_(document),
      playback_(playback),
      plans_(plans),
      address_(new PortMenu([this] { listPorts(); })),
      list_(new QVBoxLayout),
      simulated_(new QSpinBox),
      go_on_(new QCheckBox("Go on with the mission on show")),
      return_all_(new QPushButton("Return all")),
      file_(textLabel("Connecting moves nothing. Start begins the scenario's algorithm.", "note")),
      traffic_(new QPlainTextEdit) {
    QPushButton* start = primaryButton("Start all…");
    auto* end = new QPushButton("End mission");
    end->setObjectName("end");
    simulated_->setRange(0, limits::kRobots - 1);
    simulated_->setToolTip("They measure the scenario's true field, so are for trials only.");
    go_on_->setToolTip("Start keeps its samples and its homes, and drives only what is left.");
    go_on_->setObjectName("go on");
    go_on_->hide();
    return_all_->setObjectName("return all");
    return_all_->setToolTip("Each robot drives to its own berth, round the shoals that are known.");
    return_all_->hide();
    traffic_->setReadOnly(true);
    traffic_->setMaximumBlockCount(500);
    traffic_->setLineWrapMode(QPlainTextEdit::NoWrap);
    traffic_->setFont(QFontDatabase::systemFont(QFontDatabase::FixedFont));
    traffic_->setAccessibleName("Raw traffic");

    auto* options = new QWidget;
    QFormLayout* form = compactForm(options);
    form->addRow("Simulated robots", simulated_);
    auto* body = new QWidget;
    auto* column = new QVBoxLayout(body);
    column->setContentsMargins(10, 4, 10, 8);
    column->addLayout(makeConnectRow());
    column->addLayout(list_);
    for (QWidget* widget : std::initializer_list<QWidget*>{
             file_, section("Mission", options, false), section("Raw traffic", traffic_, false)})
        column->addWidget(widget);
    column->addStretch();
    // These stay in sight however long the list grows.
    QHBoxLayout* commands = rowOf({start, return_all_, end});
    commands->setStretch(0, 1);
    commands->setContentsMargins(10, 8, 10, 2);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->addLayout(commands);
    QHBoxLayout* choice = rowOf({go_on_});
    choice->setContentsMargins(10, 0, 10, 0);
    layout->addLayout(choice);
    layout->addWidget(scrolling(body), 1);

    connect(bar_, &SafetyBar::holdRequested, this, &HardwarePanel::holdAll);
    connect(bar_, &SafetyBar::motorsOffRequested, this, &HardwarePanel::stopAllMotors);
    connect(start, &QPushButton::clicked, this, [this] { attempt([this] { askToStart({}); }); });
    connect(return_all_, &QPushButton::clicked, this,
            [this] { attempt([this] { station().callHome(); }); });
    connect(end, &QPushButton::clicked, this, &HardwarePanel::endMission);
    connect(&document, &Document::changed, this, [this] {
        if (station_ && !playback_.isLive()) station_->setFrame(document_.project().frame());
    });
    connect(&timer_, &QTimer::timeout, this, &HardwarePanel::refresh);
}

HardwarePanel::~HardwarePanel() {
    guard_.reset();
    mission_.reset();
    if (!station_) return;
    station_->standDown();
    station_->awaitHolds();
}

QLayout* HardwarePanel::makeConnectRow() {
    address_->setEditable(true);
    address_->setInsertPolicy(QComboBox::NoInsert);
    address_->setObjectName("address");
    address_->setAccessibleName("Link");
    address_->lineEdit()->setPlaceholderText("Pick a port, or type a link");
    address_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    auto* join = new QPushButton("Connect");
    join->setObjectName("connect");
    auto* ports = new QPushButton("Find ports");
    auto* practice = new QPushButton("Practice boat");
    practice->setMenu(new QMenu(practice));
    for (const std::string& protocol : PracticeBoat::protocols())
        practice->menu()->addAction(qt(protocol), this,
                                    [this, protocol] { addPracticeBoat(qt(protocol)); });
    const auto connectTyped = [this] { connectTo(address_->currentText()); };
    connect(join, &QPushButton::clicked, this, connectTyped);
    connect(address_->lineEdit(), &QLineEdit::returnPressed, this, connectTyped);
    connect(ports, &QPushButton::clicked, address_, &QComboBox::showPopup);
    auto* rows = new QVBoxLayout;
    rows->addWidget(address_);
    rows->addLayout(rowOf({join, ports, practice}));
    return rows;
}

void HardwarePanel::listPorts() {
    const QString typed = address_->currentText();
    address_->clear();
    for (const std::string& address : station().plugins().suggestions())
        address_->addItem(qt(address));
    address_->setCurrentText(typed);
}

Station& HardwarePanel::station() {
    if (station_) return *station_;
    station_ = std::make_shared<Station>();
    station_->setFrame(document_.project().frame());
    if (!station_->plugins().problems.empty())
        emit failed(qt(joined(station_->plugins().problems, "\n")));
    return *station_;
}

void HardwarePanel::attempt(const std::function<void()>& work) {
    try {
        work();
        if (!failure_.isEmpty()) emit calmed(std::exchange(failure_, {}));
    } catch (const Error& error) {
        failure_ = qt(error.what());
        emit failed(failure_);
    }
    refresh();
}

void HardwarePanel::connectTo(const QString& address) {
    attempt([&] { addRobot(LinkAddress::parse(address.trimmed().toStdString()), nullptr); });
}

void HardwarePanel::addPracticeBoat(const QString& protocol) {
    attempt([&] {
        const Project& project = document_.project();
        if (!project.world->truth && !project.scenario.fieldwork.surveys.empty())
            fail(
                "a practice boat sounds the surveys' map, which is not ready; see the Survey page");
        auto boat = std::make_unique<PracticeBoat>(project, protocol.toStdString(),
                                                   static_cast<int>(cards_.size()));
        const LinkAddress address = LinkAddress::parse(boat->address());
        addRobot(address, std::move(boat));
    });
}

void HardwarePanel::addRobot(const LinkAddress& address, std::unique_ptr<PracticeBoat> boat) {
    station().connect(address);
    auto* card = new RobotCard(std::move(boat));
    connect(card, &RobotCard::requested, this, [this, card](RobotCard::Request request) {
        attempt([&] { obey(static_cast<int>(cards_.indexOf(card)), request); });
    });
    connect(card, &RobotCard::optionPicked, this,
            [this, card](const std::string& name, const std::string& value) {
                attempt([&] { changeOption(static_cast<int>(cards_.indexOf(card)), name, value); });
            });
    cards_ << card;
    list_->addWidget(card);
    if (!guard_) guard_ = std::make_unique<SafetyGuard>(*bar_);
    timer_.start(200);
}

void HardwarePanel::changeOption(int robot, const std::string& name, const std::string& value) {
    LinkAddress address = LinkAddress::parse(station().views().at(robot).address);
    address.options[name] = value;
    address.text.erase(std::min(address.text.find('?'), address.text.size()));
    char separator = '?';
    for (const auto& option : address.options)
        address.text += std::exchange(separator, '&') + option.first + "=" + option.second;
    station().disconnect(robot);
    RobotCard* card = cards_.takeAt(robot);
    try {
        station().connect(address, robot);
        cards_.insert(robot, card);
    } catch (const Error&) {
        card->deleteLater();
        throw;
    }
}

void HardwarePanel::obey(int robot, RobotCard::Request request) {
    using Request = RobotCard::Request;
    if (request == Request::Disconnect) return disconnectRobot(robot);
    if (request == Request::Start) return askToStart(robot);
    if (request == Request::FreshBattery) return askToStart(robot, true);
    if (request == Request::Upload) return upload(robot);
    if (request == Request::GiveUp && !playback_.isLive()) fail("no mission is running");
    if (request == Request::GiveUp) return playback_.setFailed(robot, true);
    station().withHelms([&](const Station::Helms& helms) {
        Helm& helm = *helms.at(robot);
        if (request == Request::Hold) helm.hold();
        if (request == Request::StopMotors) helm.stopMotors();
        if (request == Request::Return) helm.returnHome();
    });
}

void HardwarePanel::disconnectRobot(int robot) {
    if (!playback_.isLive()) {
        station().withHelms([&](const Station::Helms& helms) { helms.at(robot)->standDown(); });
        if (!isLeftByChoice(robot, {}, "Disconnect anyway")) return;
    }
    const Halt halt = station().disconnect(robot);
    cards_.takeAt(robot)->deleteLater();
    if (isInDoubt(halt)) fail("robot {} was disconnected: {}", robot + 1, haltText(halt));
}

void HardwarePanel::upload(int robot) {
    const Plan* plan = plans_.plan();
    if (!plan) fail("there is no plan to upload; make one on the Plan page");
    const auto tour = std::ranges::find(plan->tours, robot, &PlannedTour::robot);
    if (tour == plan->tours.end()) fail("the plan has no tour for robot {}", robot + 1);
    if (std::ranges::count(plan->tours, robot, &PlannedTour::robot) > 1)
        fail("the plan has several sorties for robot {}; export it, and load one file at a time",
             robot + 1);
    const LinkAddress address = LinkAddress::parse(station().views().at(robot).address);
    const Frame frame = Georeference(document_.project().frame(), address).earthFrame();
    const PlanRequest& request = plans_.request();
    Warnings warnings;
    const AutopilotMission mission = autopilotMission(*plan, *tour, request, frame, {}, warnings);
    if (request.clearance_m < kRealClearanceM)
        warnings.push_back(fmt::format("The plan keeps only {} m from land.", request.clearance_m));
    if (!frame.datumCaution().empty()) warnings.push_back(frame.datumCaution());
    if (!warnings.empty() && !isConfirmed("Upload the plan", warnings, "Upload it anyway?")) return;
    station().withHelms([&](const Station::Helms& helms) { helms.at(robot)->upload(mission); });
}

bool HardwarePanel::isConfirmed(const QString& title, const Warnings& doubts,
                                const QString& question) {
    QMessageBox box(QMessageBox::Warning, title, qt(joined(doubts, "\n")) + "\n\n" + question,
                    QMessageBox::Yes | QMessageBox::Cancel, this);
    box.setTextFormat(Qt::PlainText);
    box.setDefaultButton(QMessageBox::Cancel);
    return box.exec() == QMessageBox::Yes;
}

Project HardwarePanel::projectToDrive(bool goes_on) {
    if (mission_ && playback_.isLive()) return mission_->project();
    const Project project = liveProject(document_.project(), station(), simulated_->value(),
                                        goes_on ? &playback_.project() : nullptr);
    if (goes_on) playback_.requireFrameOf(project);
    return project;
}

bool HardwarePanel::showsPastOuting() const {
    return playback_.isOver() && !playback_.wholeMission().roll.empty();
}

void HardwarePanel::offerToGoOn() {
    const bool is_offered = playback_.hasMission() && !playback_.isLive() && !cards_.isEmpty();
    go_on_->setVisible(is_offered);
    const QString file = is_offered ? playback_.missionFile() : QString();
    if (std::exchange(offered_file_, file) == file) return;
    // One that a crash has cut off is hardly ever meant to be driven all over again.
    go_on_->setChecked(is_offered && showsPastOuting() && !playback_.wholeMission().stop_reason);
}

std::optional<RobotCard::Budget> HardwarePanel::budgetOf(int robot, const HelmView& view) const {
    const double whole_m = playback_.project().world->setup.budgetOf(robot);
    if (std::isinf(whole_m)) return {};
    if (playback_.isLive()) return RobotCard::Budget{view.spent_m, whole_m};
    if (!showsPastOuting()) return {};
    const Snapshot past = playback_.wholeMission();
    if (past.stop_reason == StopReason::Complete || robot >= std::ssize(past.robots)) return {};
    const LogView<Pose>& track = past.robots[robot].track;
    return RobotCard::Budget{track.empty() ? 0 : track.back().spent_m, whole_m};
}

void HardwarePanel::askToStart(std::optional<int> robot, bool has_fresh_battery) {
    offerToGoOn();
    const bool goes_on = !playback_.isLive() && (go_on_->isChecked() || has_fresh_battery);
    const Project project = projectToDrive(goes_on);
    asked_world_ = project.world;
    asked_robot_ = robot;
    std::vector<std::string> lines = briefing(project, station().views());
    if (goes_on) {
        lines.at(1) += fmt::format(" It goes on with the mission on show, which has {} samples.",
                                   formatNumber(real(playback_.wholeMission().samples.size())));
    } else if (showsPastOuting()) {
        lines.emplace_back("This begins a new mission, and does not go on with the one on show.");
    }
    if (has_fresh_battery)
        lines.at(1) += fmt::format(" Robot {} has its whole budget again.", robot.value() + 1);
    question_ = new StartDialog(lines, window());
    question_->setAttribute(Qt::WA_DeleteOnClose);
    connect(question_, &QDialog::accepted, this, [this, robot, goes_on, has_fresh_battery] {
        const std::optional<int> renewed = has_fresh_battery ? robot : std::nullopt;
        attempt([&] {
            beginMission(goes_on, renewed);
            station().start(robot);
        });
    });
    showChecks();
    question_->open();
}

void HardwarePanel::showChecks() {
    const std::vector<std::vector<Check>> all = station().checks(asked_world_->setup);
    std::map<int, std::vector<Check>> asked;
    for (int robot = 0; robot < std::ssize(all); ++robot) {
        if (asked_robot_.value_or(robot) == robot) asked[robot] = all[robot];
    }
    question_->showChecks(asked);
}

void HardwarePanel::holdAll() {
    if (station_) station_->holdAll();
}

void HardwarePanel::stopAllMotors() {
    if (station_) station_->stopAllMotors();
}

Warnings HardwarePanel::standDown() {
    if (!station_) return {};
    station_->standDown();
    return station_->confirmHolds();
}

Warnings HardwarePanel::outlooks() {
    return station_ ? station_->outlooks() : Warnings();
}

bool HardwarePanel::mayLeaveRobots() {
    return !station_ || isLeftByChoice({}, standDown(), "Close anyway");
}

bool HardwarePanel::isLeftByChoice(std::optional<int> robot, Warnings facts, const QString& leave) {
    std::ranges::copy(station().outlooks(robot), std::back_inserter(facts));
    if (facts.empty()) return true;
    const std::vector<HelmView> views = station().views();
    const auto isAway = [](const HelmView& view) { return view.away_from_home_m.has_value(); };
    const bool can_come_home =
        robot ? isAway(views.at(*robot)) : std::ranges::any_of(views, isAway);
    const Leaving choice = askAboutLeaving(this, facts, can_come_home, leave);
    if (choice == Leaving::BringHome) attempt([&] { station().callHome(robot); });
    return choice == Leaving::Leave;
}

void HardwarePanel::tellOfEnd() {
    Warnings lines = outlooks();
    if (lines.empty()) return;
    std::string choices = "The mission has ended, and Transect stays linked.";
    if (!return_all_->isHidden()) choices += " Return all brings the robots home by water.";
    if (playback_.snapshot().stop_reason == StopReason::Budget)
        choices += " After a swap, Fresh battery goes on with it.";
    lines.insert(lines.begin(), choices);
    emit noted(qt(joined(lines, "\n")));
}

void HardwarePanel::endMission() {
    if (!mission_) return;
    mission_->finish();
    playback_.expectStop();
}

void HardwarePanel::beginMission(bool goes_on, std::optional<int> renewed) {
    if (mission_ && playback_.isLive()) {
        if (renewed) mission_->freshBattery(*renewed);
        return;
    }
    mission_.reset();
    const Project project = projectToDrive(goes_on);
    std::shared_ptr<const Replay> earlier;
    if (goes_on) {
        if (!playback_.hasMission()) fail("no mission is on show; open its file first");
        earlier = std::make_shared<const Replay>(InputFile(playback_.missionFile().toStdString()));
    }
    const Snapshot past = earlier ? earlier->end() : Snapshot();
    mission_ = std::make_unique<LiveMission>(station_, project, earlier ? &past : nullptr);
    // Before the engine's first step, which would else find the budget spent, and end the mission.
    if (renewed) mission_->freshBattery(*renewed);
    const QString path = newMissionFile("");
    playback_.setProject(project);
    playback_.runLive(
        [make = mission_->engineMaker(), earlier, past](const Progress& progress,
                                                        MissionWriter& writer) {
            if (earlier) earlier->copyUntil(past.time_s, writer);
            return make(
                {.map_updates = 600, .past = earlier ? &past : nullptr, .progress = progress});
        },
        path);
    file_->setText("Recorded in " + path);
    emit recording(path);
}

void HardwarePanel::refresh() {
    if (!station_) return;
    const bool has_ended = mission_ && !playback_.isLive();
    if (has_ended) mission_.reset();
    offerToGoOn();
    const std::vector<HelmView> views = station_->views();
    for (int robot = 0; robot < cards_.size(); ++robot)
        cards_[robot]->showRobot(robot, views.at(robot), budgetOf(robot, views.at(robot)));
    return_all_->setVisible(std::ranges::any_of(
        views, [](const HelmView& view) { return view.away_from_home_m.has_value(); }));
    if (guard_) guard_->showRobots(views);
    if (question_) showChecks();
    const bool in_alarm = std::ranges::any_of(views, [](const HelmView& view) {
        return !view.alarms.empty() || view.stopped_by || view.isHoldOverdue();
    });
    if (!in_alarm && !alarm_.isEmpty()) emit calmed(std::exchange(alarm_, {}));
    if (const QString news = qt(joined(station_->takeNews(), "\n")); !news.isEmpty()) {
        if (in_alarm) alarm_ = news;
        in_alarm ? emit alarmed(news) : emit noted(news);
    }
    owes_outlook_ = (owes_outlook_ || has_ended) && !playback_.isLive();
    // Once the holds are confirmed, whose news would else take its place.
    const bool is_settled = std::ranges::count(views, Halt::Unconfirmed, &HelmView::halt) == 0;
    if (is_settled && !in_alarm && std::exchange(owes_outlook_, false)) tellOfEnd();
    QStringList lines;
    station_->withHelms([&](const Station::Helms& helms) {
        for (std::size_t robot = 0; robot < helms.size(); ++robot) {
            for (const std::string& line : helms[robot]->takeTraffic())
                lines << qt(fmt::format("{} {}", robot + 1, line));
        }
    });
    if (traffic_->isVisible() && !lines.isEmpty())
        traffic_->appendPlainText(lines.mid(std::max<qsizetype>(0, lines.size() - 100)).join('\n'));
}

}  // namespace transect
