#include "core/link/mavlink/session.h"

#include "core/base/error.h"
#include "core/protocol/ardupilot.h"

namespace transect::mavlink {
namespace {

/// The messages to ask for, with the seconds between them.
constexpr std::array<std::pair<Id, double>, 9> kStreams{{
    {Id::GlobalPositionInt, 0.2},
    {Id::GpsRawInt, 0.5},
    {Id::SysStatus, 0.5},
    {Id::PositionTargetGlobalInt, 0.2},
    {Id::WaterDepth, 0.2},
    {Id::DistanceSensor, 0.2},
    {Id::EkfStatusReport, 0.5},
    {Id::HomePosition, 1},
    // It alone shows the mode and the arming, which must be known quickly.
    {Id::Heartbeat, 0.25},
}};

/// The messages that say how things stand, which a later one makes stale.
constexpr std::array kStates{Id::Heartbeat,         Id::SysStatus,
                             Id::GpsRawInt,         Id::EkfStatusReport,
                             Id::GlobalPositionInt, Id::PositionTargetGlobalInt};

constexpr const char* kSigningText =
    "it signs its messages and ignores Transect's, which are not signed; turn MAVLink signing off "
    "on the vehicle";

Message parameterRequest(const std::string& name) {
    return Message(Id::ParamRequestRead, {{"param_index", -1}}).setText("param_id", name);
}

}  // namespace

Session::Session(const LinkAddress& address, LinkListener& listener,
                 std::shared_ptr<Carrier> carrier)
    : listener_(listener),
      carrier_(std::move(carrier)),
      listen_only_(address.listen_only),
      station_system_(floorToInt(address.number("source_system", 1, 255, kStationSystem))),
      system_(floorToInt(address.number("system", 1, 254, 0))),
      vehicle_(station_system_),
      command_(vehicle_, [this](const Message& message) { send(message); }) {
    if (system_ == station_system_) fail("{}: system and source_system must differ", address.text);
    if (system_ != 0 && !carrier_->claimed.insert(system_).second)
        fail("{}: vehicle {} is connected already", address.text, system_);
}

Session::~Session() {
    carrier_->claimed.erase(system_);
}

void Session::receive(std::string_view bytes) {
    const std::size_t bad_before = parser_.badFrames();
    for (const Message& message : parser_.feed(bytes)) take(message);
    for (std::size_t bad = bad_before; bad < parser_.badFrames(); ++bad) reject("bad checksum");
}

void Session::poll(double now_s) {
    now_s_ = now_s;
    carrier_->poll(now_s);
    if (greetings_.isDue(now_s, 1)) greet();
    command_.poll(now_s);
    advanceUpload();
    if (vehicle_.mode() < 0 || !vehicle_.isInReach(now_s)) return;
    if (streams_.isDue(now_s, 2)) requestStreams();
    if (drives() && uploads_.empty()) requestSettings();
}

void Session::greet() {
    // Heartbeats to a vehicle that cannot be heard would keep its failsafe from acting.
    const bool is_lost = drives() && !vehicle_.isInReach(now_s_);
    if (!listen_only_ && !is_lost) {
        send(Message(Id::Heartbeat, {{"type", kGroundStation},
                                     {"autopilot", kNoAutopilot},
                                     {"system_status", kActive},
                                     {"mavlink_version", 3}}));
    } else if (carrier_->sendsFirst()) {
        // A question changes nothing on the vehicle, and tells a server where to send.
        send(parameterRequest(RoverSettings::parameterNames().front()));
    }
}

bool Session::isHeard(Id id) const {
    constexpr double kSilentS = 2.5;
    return heard_s_.contains(id) && now_s_ - heard_s_.at(id) < kSilentS;
}

bool Session::hasSlowPositions() const {
    // Well above the period that is asked for, and below the autopilot's default of a second.
    constexpr double kSlowGapS = 0.9;
    return has_asked_for_streams_ && arrivals_.positionGapS().value_or(0) > kSlowGapS;
}

void Session::requestStreams() {
    const bool is_content = isHeard(Id::GlobalPositionInt) || streams_.tries < 2;
    if (listen_only_ && is_content && !hasSlowPositions()) return;
    has_asked_for_streams_ = true;
    const bool may_insist = streams_.tries < 6 || streams_.tries % 5 == 0;
    // The first rounds also raise the rates of what already comes.
    const bool raises_all = streams_.tries <= 2 || (may_insist && hasSlowPositions());
    for (const auto& [id, period_s] : kStreams) {
        if ((id == Id::Heartbeat || id == Id::HomePosition) && !drives()) continue;
        if (raises_all || (may_insist && !isHeard(id)))
            send(command(kSetMessageInterval, real(static_cast<int>(id)), 1e6 * period_s));
    }
}

void Session::requestSettings() {
    // The first rounds make up for lost answers, and the later ones follow the pilot's changes.
    constexpr int kFirstRounds = 6;
    constexpr double kLaterPeriodS = 8;
    for (const Message& request : vehicle_.settings.fenceRequests(now_s_)) send(request);
    const bool makes_up = settings_.tries > 0 && settings_.tries < kFirstRounds;
    if (!settings_.isDue(now_s_, makes_up ? 1 : kLaterPeriodS)) return;
    if (settings_.tries >= kFirstRounds) vehicle_.settings.closeQuestions();
    for (const std::string& name : RoverSettings::parameterNames()) {
        if (!makes_up || !vehicle_.settings.parameter(name)) send(parameterRequest(name));
    }
    send(Message(Id::MissionRequestList, {{"mission_type", kFenceList}}));
}

bool Session::wantsSignatures() const {
    // Over USB it signs too, but takes what is not signed.
    constexpr double kLongestSilenceS = 20;
    const bool answers = now_s_ - vehicle_.settings.answeredS() < kLongestSilenceS;
    return vehicle_.signs() && !answers && settings_.tries > 2;
}

void Session::send(Message message) {
    if (message.id() != Id::Heartbeat) {
        message.set("target_system", system_);
        message.set("target_component", component_);
    }
    message.system = static_cast<std::uint8_t>(station_system_);
    message.component = kStationComponent;
    message.sequence = sequence_++;
    if (!carrier_->status().open) return;
    carrier_->write(message.frame());
    listener_.sent(message.describe());
}

void Session::take(const Message& message) {
    const Id id = message.id();
    const bool is_station = id == Id::Heartbeat && message["type"] == kGroundStation;
    if (is_station && message.system == station_system_) namesake_s_ = now_s_;
    const bool is_autopilot =
        id == Id::Heartbeat && !is_station && message["autopilot"] != kNoAutopilot;
    const bool is_vehicle = is_autopilot || id == Id::GlobalPositionInt || id == Id::GpsRawInt;
    if (system_ == 0 && is_vehicle && message.system != 0 &&
        carrier_->claimed.insert(message.system).second)
        system_ = message.system;
    if (system_ == 0 || message.system != system_) return;
    if (is_autopilot || (is_vehicle && component_ == 0)) component_ = message.component;
    listener_.heard(message.describe());
    heard_s_[id] = now_s_;
    if (id == Id::GlobalPositionInt && message.component == component_)
        twins_.take(message, now_s_);
    if (twins_.hearsTwo()) return holdTwins(message);
    if (!isNews(message)) return;
    // On the vehicle's clock, which in a replayed stream runs faster than ours.
    decoder_.take(message, now_s_ + clock_ahead_s_, *this);
    if (id == Id::StatusText) listener_.notice(message.text("text"));
    if (message.component != component_ || (id == Id::Heartbeat && !is_autopilot)) return;
    vehicle_.take(message, now_s_);
    command_.take(message);
    if (!uploads_.empty()) uploads_.front().take(message);
}

void Session::holdTwins(const Message& message) {
    // No order can tell them apart, and neither may drive on to a target that was meant for one.
    const bool is_guided = message.id() == Id::Heartbeat && message["custom_mode"] == kGuided;
    if (is_guided && has_driven_) send(command(kSetMode, kCustomMode, kLoiter));
}

bool Session::isNews(const Message& message) {
    if (message.component != component_) return true;
    const Arrivals::Order order = arrivals_.take(message, now_s_);
    if (order == Arrivals::Order::FirstAfterRestart) {
        // It has forgotten the rates that it was asked for.
        streams_ = {};
        settings_ = {};
    }
    return order != Arrivals::Order::Overtaken || std::ranges::count(kStates, message.id()) == 0;
}

void Session::fix(const Fix& fix) {
    if (std::isfinite(fix.time_s)) clock_ahead_s_ = fix.time_s - now_s_;
    listener_.fix(fix);
}

LinkStatus Session::status() const {
    LinkStatus result = carrier_->status();
    result.drives = drives();
    if (twins_.hearsTwo()) {
        result.open = false;
        result.problem = fmt::format(
            "two vehicles on this link are both system {}, so neither is driven or recorded; give "
            "each its own SYSID_THISMAV (MAV_SYSID), or its own port",
            system_);
        return result;
    }
    if (wantsSignatures()) result.cautions.emplace_back(kSigningText);
    if (hasSlowPositions() && streams_.tries > 3 && !wantsSignatures())
        result.cautions.emplace_back(
            "its positions come once a second or less, though five were asked for; another "
            "station may be setting its rates");
    result.pilot_in_control = command_.halt() == Halt::InOtherHands;
    result.hold_pending = command_.halt() == Halt::Unconfirmed;
    result.battery_percent = vehicle_.batteryPercent();
    if (decoder_.fixType()) result.fix = fixTypeName(*decoder_.fixType());
    const int mode = vehicle_.mode();
    if (mode < 0) return result;
    result.mode = vehicle_.isRover() ? roverModeName(mode) : fmt::format("Mode {}", mode);
    if (vehicle_.isRover() && !vehicle_.isArmed()) result.mode += ", disarmed";
    if (listen_only_) return result;
    if (!vehicle_.isRover()) {
        result.cautions.emplace_back(
            "it is not an ArduPilot rover or boat, so it is not commanded");
        return result;
    }
    if (!vehicle_.isArmed() && drivesItself(mode) && !result.hold_pending)
        result.cautions.push_back(fmt::format(
            "it is disarmed in {}, and may move as soon as it is armed; press Stop motors first",
            roverModeName(mode)));
    const bool is_uncommanded = !has_driven_ && command_.halt() == Halt::NotAsked;
    if (vehicle_.isArmed() && mode == kGuided && is_uncommanded)
        result.cautions.emplace_back(
            "it was in GUIDED before it was connected, and drives on to its last target unwatched; "
            "Hold stops it");
    if (vehicle_.settings.parameter("FS_GCS_ENABLE") == 0)
        result.cautions.emplace_back("its ground-station failsafe is off (FS_GCS_ENABLE)");
    if (command_.targetIsIgnored()) result.cautions.emplace_back("it has not confirmed its target");
    return result;
}

VehicleState Session::state() const {
    VehicleState state = vehicle_.state();
    if (!drives()) return state;
    state.interruption = command_.interruption();
    state.halt = command_.halt();
    state.has_plan = has_plan_;
    if (wantsSignatures()) state.checks = {{"link", Check::Result::Forbids, kSigningText}};
    constexpr double kStillThereS = 5;
    if (now_s_ - namesake_s_ < kStillThereS)
        state.checks.push_back(
            {"failsafe", Check::Result::Failed,
             fmt::format("another station is system {} too, and its heartbeats would hide a dead "
                         "link; close it, or set source_system and SYSID_MYGCS to another id",
                         station_system_)});
    return state;
}

std::map<Alarm, std::string> Session::particulars() const {
    std::map<Alarm, std::string> texts;
    if (twins_.hearsTwo()) texts[Alarm::LinkLost] = status().problem;
    // Its failsafe acts too, if it ignores Transect's heartbeats.
    for (const Alarm alarm : {Alarm::CommandUnanswered, Alarm::Failsafe}) {
        if (vehicle_.signs())
            texts[alarm] = fmt::format(
                "{}; it signs its messages, and may be ignoring Transect's, which are not signed",
                alarmText(alarm));
    }
    if (vehicle_.wasDisarmedByFence())
        texts[Alarm::Disarmed] =
            "it crossed its own fence, which disarmed it (FENCE_ACTION); only its pilot can arm it";
    if (vehicle_.wasTakenOverByFence())
        texts[Alarm::Failsafe] = "it crossed its own fence, which has taken over (FENCE_ACTION)";
    return texts;
}

Safeguards Session::safeguards() const {
    Safeguards known = vehicle_.settings.safeguards();
    const bool may_answer = (drives() || vehicle_.mode() < 0) && !wantsSignatures();
    known.is_being_read = known.is_being_read && may_answer;
    return known;
}

void Session::goTo(const Target& target) {
    if (!drives() || twins_.hearsTwo() || !isPlausibleFix(target.lon_lat)) return;
    has_driven_ = true;
    command_.drive(target);
}

void Session::hold(const Target& /*here*/, bool insist) {
    if (drives()) command_.hold(insist);
}

void Session::stopMotors(const Target& /*here*/) {
    if (drives()) command_.stopMotors();
}

void Session::upload(const std::vector<Target>& mission) {
    if (mission.empty()) fail("the mission is empty");
    AutopilotMission whole{mission.front().lon_lat, mission.back().speed_mps};
    for (const Target& target : std::span(mission).subspan(1))
        whole.stops.push_back({target.lon_lat, target.hold_s});
    store(whole);
}

void Session::store(const AutopilotMission& mission) {
    if (!drives()) fail("missions can be uploaded only to an ArduPilot rover or boat");
    if (twins_.hearsTwo()) throw Error(status().problem);
    if (!uploads_.empty()) fail("an upload is still going on");
    if (vehicle_.mode() == kAuto)
        fail("the vehicle is in AUTO, and would set off on the new mission; hold it first");
    if (!isPlausibleFix(mission.home))
        fail("the scenario has no coordinate system, so the mission has no place on Earth");
    // The fence goes first, so that no mission is stored without it.
    if (!mission.fence.outer.empty()) uploads_.push_back(MissionUpload::ofFence(mission));
    uploads_.push_back(MissionUpload::ofRoute(mission));
    has_plan_ = false;
}

void Session::advanceUpload() {
    if (uploads_.empty()) return;
    MissionUpload& upload = uploads_.front();
    if (const std::optional<Message> next = upload.due(now_s_)) send(*next);
    if (upload.outcome().empty()) return;
    listener_.notice(upload.outcome());
    vehicle_.settings.forgetFence();
    settings_ = {};
    if (!upload.succeeded()) return uploads_.clear();
    uploads_.pop_front();
    has_plan_ = uploads_.empty();
}

}  // namespace transect::mavlink
