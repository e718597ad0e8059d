#include "core/protocol/mavlink.h"

#include "core/base/bytes.h"
#include "core/base/numbers.h"
#include "core/base/text.h"

namespace transect::mavlink {
namespace {

constexpr char kVersion1 = '\xFE';
constexpr char kVersion2 = '\xFD';

/// `fields` lists types and names in wire order: "I custom_mode B type autopilot". Text is "s16".
Layout layoutOf(Id id, std::string_view name, std::uint8_t crc_extra, std::string_view fields) {
    Layout layout{id, name, crc_extra};
    Layout::Field next;
    for (const std::string_view word : split(fields, ' ')) {
        const bool is_text = word[0] == 's' && parseNumber(word.substr(1));
        if (is_text || (word.size() == 1 && scalarSize(word[0]) > 0)) {
            next.type = word[0];
            next.size = is_text ? floorToInt(*parseNumber(word.substr(1))) : scalarSize(word[0]);
        } else {
            next.name = word;
            layout.fields.push_back(next);
            next.offset += next.size;
        }
    }
    return layout;
}

const Layout* findLayout(std::uint32_t id) {
    const auto found = std::ranges::find(layouts(), static_cast<Id>(id), &Layout::id);
    return found == layouts().end() ? nullptr : &*found;
}

}  // namespace

const std::vector<Layout>& layouts() {
    static const std::vector<Layout> list{
        layoutOf(Id::Heartbeat, "HEARTBEAT", 50,
                 "I custom_mode B type autopilot base_mode system_status mavlink_version"),
        layoutOf(Id::SysStatus, "SYS_STATUS", 124,
                 "I onboard_control_sensors_present onboard_control_sensors_enabled "
                 "onboard_control_sensors_health H load voltage_battery h current_battery "
                 "H drop_rate_comm errors_comm errors_count1 errors_count2 errors_count3 "
                 "errors_count4 b battery_remaining"),
        layoutOf(Id::SystemTime, "SYSTEM_TIME", 137, "Q time_unix_usec I time_boot_ms"),
        layoutOf(Id::ParamRequestRead, "PARAM_REQUEST_READ", 214,
                 "h param_index B target_system target_component s16 param_id"),
        layoutOf(Id::ParamValue, "PARAM_VALUE", 220,
                 "f param_value H param_count param_index s16 param_id B param_type"),
        layoutOf(Id::GpsRawInt, "GPS_RAW_INT", 24,
                 "Q time_usec i lat lon alt H eph epv vel cog B fix_type satellites_visible"),
        layoutOf(Id::GlobalPositionInt, "GLOBAL_POSITION_INT", 104,
                 "I time_boot_ms i lat lon alt relative_alt h vx vy vz H hdg"),
        layoutOf(Id::MissionRequest, "MISSION_REQUEST", 230,
                 "H seq B target_system target_component mission_type"),
        layoutOf(Id::MissionRequestList, "MISSION_REQUEST_LIST", 132,
                 "B target_system target_component mission_type"),
        layoutOf(Id::MissionCount, "MISSION_COUNT", 221,
                 "H count B target_system target_component mission_type"),
        layoutOf(Id::MissionItemReached, "MISSION_ITEM_REACHED", 11, "H seq"),
        layoutOf(Id::MissionAck, "MISSION_ACK", 153,
                 "B target_system target_component type mission_type"),
        layoutOf(Id::MissionRequestInt, "MISSION_REQUEST_INT", 196,
                 "H seq B target_system target_component mission_type"),
        layoutOf(Id::MissionItemInt, "MISSION_ITEM_INT", 38,
                 "f param1 param2 param3 param4 i x y f z H seq command B target_system "
                 "target_component frame current autocontinue mission_type"),
        layoutOf(Id::CommandInt, "COMMAND_INT", 158,
                 "f param1 param2 param3 param4 i x y f z H command B target_system "
                 "target_component frame current autocontinue"),
        layoutOf(Id::CommandLong, "COMMAND_LONG", 152,
                 "f param1 param2 param3 param4 param5 param6 param7 H command B target_system "
                 "target_component confirmation"),
        layoutOf(Id::CommandAck, "COMMAND_ACK", 143,
                 "H command B result progress i result_param2 B target_system target_component"),
        layoutOf(Id::SetPositionTargetGlobalInt, "SET_POSITION_TARGET_GLOBAL_INT", 5,
                 "I time_boot_ms i lat_int lon_int f alt vx vy vz afx afy afz yaw yaw_rate H "
                 "type_mask B target_system target_component coordinate_frame"),
        layoutOf(Id::PositionTargetGlobalInt, "POSITION_TARGET_GLOBAL_INT", 150,
                 "I time_boot_ms i lat_int lon_int f alt vx vy vz afx afy afz yaw yaw_rate H "
                 "type_mask B coordinate_frame"),
        layoutOf(
            Id::DistanceSensor, "DISTANCE_SENSOR", 85,
            "I time_boot_ms H min_distance max_distance current_distance B type id orientation "
            "covariance f horizontal_fov vertical_fov q0 q1 q2 q3 B signal_quality"),
        layoutOf(Id::EkfStatusReport, "EKF_STATUS_REPORT", 71,
                 "f velocity_variance pos_horiz_variance pos_vert_variance compass_variance "
                 "terrain_alt_variance H flags"),
        layoutOf(Id::HomePosition, "HOME_POSITION", 104,
                 "i latitude longitude altitude f x y z q0 q1 q2 q3 approach_x approach_y "
                 "approach_z"),
        layoutOf(Id::NamedValueFloat, "NAMED_VALUE_FLOAT", 170, "I time_boot_ms f value s10 name"),
        layoutOf(Id::StatusText, "STATUSTEXT", 83, "B severity s50 text H id B chunk_seq"),
        layoutOf(Id::WaterDepth, "WATER_DEPTH", 47,
                 "I time_boot_ms i lat lng f alt roll pitch yaw distance temperature B id healthy"),
    };
    return list;
}

std::uint16_t checksum(std::string_view bytes, std::uint16_t start) {
    unsigned crc = start;
    for (const char byte : bytes) {
        crc ^= static_cast<unsigned char>(byte);
        for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1) ^ ((crc & 1) != 0 ? 0x8408 : 0);
    }
    return static_cast<std::uint16_t>(crc);
}

Message::Message(const Layout& layout, std::string_view payload)
    : layout_(&layout), payload_(payload) {
    payload_.resize(layout.fields.back().offset + layout.fields.back().size);
}

Message::Message(Id id, std::initializer_list<std::pair<std::string_view, double>> values)
    : Message(*findLayout(static_cast<std::uint32_t>(id)), {}) {
    for (const auto& [name, value] : values) set(name, value);
}

const Layout::Field& Message::field(std::string_view name) const {
    const auto found = std::ranges::find(layout_->fields, name, &Layout::Field::name);
    if (found == layout_->fields.end()) fail("{} has no field {}", layout_->name, name);
    return *found;
}

double Message::operator[](std::string_view name) const {
    return ByteReader(std::string_view(payload_).substr(field(name).offset))
        .scalar(field(name).type);
}

int Message::integer(std::string_view name) const {
    return floorToInt((*this)[name]);
}

std::string Message::text(std::string_view name) const {
    const std::string bytes = payload_.substr(field(name).offset, field(name).size);
    return bytes.substr(0, bytes.find('\0'));
}

Message& Message::set(std::string_view name, double value) {
    const Layout::Field& place = field(name);
    ByteWriter bytes;
    place.type == 'f' ? bytes.put(static_cast<float>(value)) : bytes.put(std::llround(value));
    payload_.replace(place.offset, place.size, bytes.bytes, 0, place.size);
    return *this;
}

Message& Message::setText(std::string_view name, std::string_view value) {
    std::string padded(value);
    padded.resize(field(name).size);
    payload_.replace(field(name).offset, padded.size(), padded);
    return *this;
}

std::string Message::frame() const {
    const std::size_t last = payload_.find_last_not_of('\0');
    const std::string payload = payload_.substr(0, last == std::string::npos ? 1 : last + 1);
    const auto id_bits = static_cast<std::uint32_t>(id());
    ByteWriter out;
    out.put(kVersion2)
        .put(static_cast<std::uint8_t>(payload.size()))
        .put(std::uint16_t{0})
        .put(sequence)
        .put(system)
        .put(component);
    out.put(static_cast<std::uint16_t>(id_bits))
        .put(static_cast<std::uint8_t>(id_bits >> 16))
        .bytes += payload;
    return out.put(checksum(out.bytes.substr(1) + static_cast<char>(layout_->crc_extra))).bytes;
}

std::string Message::describe() const {
    std::string line = fmt::format("{} from {}/{}", layout_->name, system, component);
    for (const Layout::Field& f : layout_->fields) {
        if (f.type == 's') line += fmt::format(" {}={}", f.name, inQuotes(text(f.name)));
        if (f.type != 's' && (*this)[f.name] != 0)
            line += fmt::format(f.type == 'f' ? fmt::runtime(" {}={:.6g}") : fmt::runtime(" {}={}"),
                                f.name, (*this)[f.name]);
    }
    return line;
}

Frame readFrame(std::string_view bytes) {
    using Kind = Frame::Kind;
    if (!bytes.empty() && bytes[0] != kVersion1 && bytes[0] != kVersion2) return {Kind::NotAFrame};
    const bool second = !bytes.empty() && bytes[0] == kVersion2;
    const std::size_t header = second ? 10 : 6;
    if (bytes.size() < header) return {Kind::Incomplete};
    const auto byte = [&](std::size_t at) { return static_cast<std::uint8_t>(bytes[at]); };
    // An unknown flag of incompatibility means that the frame must be dropped.
    if (second && byte(2) > 1) return {Kind::NotAFrame};
    const std::size_t checked = header + byte(1);
    const bool is_signed = second && byte(2) == 1;
    const std::size_t size = checked + 2 + (is_signed ? kSignatureBytes : 0);
    if (bytes.size() < size) return {Kind::Incomplete};
    const Layout* layout =
        findLayout(second ? byte(7) + (byte(8) << 8) + (byte(9) << 16) : byte(5));
    if (!layout) return {Kind::Unknown, size};
    const auto extra = static_cast<char>(layout->crc_extra);
    if (checksum({&extra, 1}, checksum(bytes.substr(1, checked - 1))) !=
        byte(checked) + (byte(checked + 1) << 8))
        return {Kind::BadChecksum, size};
    Message message(*layout, bytes.substr(header, byte(1)));
    const std::size_t sender = second ? 4 : 2;
    message.sequence = byte(sender);
    message.system = byte(sender + 1);
    message.component = byte(sender + 2);
    message.is_signed = is_signed;
    return {Kind::Known, size, std::move(message)};
}

std::vector<Message> Parser::feed(std::string_view bytes) {
    pending_ += bytes;
    std::vector<Message> messages;
    std::string_view rest = pending_;
    for (Frame frame = readFrame(rest); frame.kind != Frame::Kind::Incomplete;
         frame = readFrame(rest)) {
        if (frame.message) messages.push_back(std::move(*frame.message));
        // What looks like a frame inside an unknown or a bad one is only part of its payload.
        if (frame.kind == Frame::Kind::BadChecksum && unchecked_bytes_ == 0) ++bad_frames_;
        if (unchecked_bytes_ == 0 && frame.kind != Frame::Kind::NotAFrame)
            unchecked_bytes_ = frame.size;
        unchecked_bytes_ =
            frame.kind == Frame::Kind::Known || unchecked_bytes_ == 0 ? 0 : unchecked_bytes_ - 1;
        // A frame that was not checked may have a false length, and hide good ones behind it.
        rest.remove_prefix(frame.kind == Frame::Kind::Known ? frame.size : 1);
    }
    pending_.erase(0, pending_.size() - rest.size());
    return messages;
}

}  // namespace transect::mavlink
