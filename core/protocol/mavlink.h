#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace transect::mavlink {

enum class Id : std::uint32_t {
    Heartbeat = 0,
    SysStatus = 1,
    SystemTime = 2,
    ParamRequestRead = 20,
    ParamValue = 22,
    GpsRawInt = 24,
    GlobalPositionInt = 33,
    MissionRequest = 40,
    MissionRequestList = 43,
    MissionCount = 44,
    MissionItemReached = 46,
    MissionAck = 47,
    MissionRequestInt = 51,
    MissionItemInt = 73,
    CommandInt = 75,
    CommandLong = 76,
    CommandAck = 77,
    SetPositionTargetGlobalInt = 86,
    PositionTargetGlobalInt = 87,
    DistanceSensor = 132,
    EkfStatusReport = 193,
    HomePosition = 242,
    NamedValueFloat = 251,
    StatusText = 253,
    WaterDepth = 11038,
};

/// A message's layout on the wire.
struct Layout {
    struct Field {
        std::string_view name;
        /// As in Python's struct module; 's' is text.
        char type = 'B';
        std::size_t offset = 0;
        std::size_t size = 0;
    };

    Id id;
    std::string_view name;
    std::uint8_t crc_extra = 0;
    std::vector<Field> fields;
};

/// Those that Transect knows. Any other message cannot be checked, and is passed over.
const std::vector<Layout>& layouts();

class Message {
public:
    explicit Message(Id id, std::initializer_list<std::pair<std::string_view, double>> values = {});
    /// A payload may be trimmed, or longer than is known.
    Message(const Layout& layout, std::string_view payload);

    const Layout& layout() const { return *layout_; }
    Id id() const { return layout_->id; }
    double operator[](std::string_view field) const;
    int integer(std::string_view field) const;
    std::string text(std::string_view field) const;
    Message& set(std::string_view field, double value);
    Message& setText(std::string_view field, std::string_view value);

    /// As a MAVLink 2 frame.
    std::string frame() const;
    /// One line for people.
    std::string describe() const;

    std::uint8_t system = 0;
    std::uint8_t component = 0;
    std::uint8_t sequence = 0;
    /// It came with a signature, which Transect neither checks nor makes.
    bool is_signed = false;

private:
    const Layout::Field& field(std::string_view name) const;

    const Layout* layout_;
    std::string payload_;
};

/// They follow the checksum of a signed frame.
constexpr std::size_t kSignatureBytes = 13;

/// CRC-16/MCRF4XX.
std::uint16_t checksum(std::string_view bytes, std::uint16_t start = 0xFFFF);

/// What lies at the start of some bytes.
struct Frame {
    enum class Kind { Known, Unknown, BadChecksum, NotAFrame, Incomplete };

    Kind kind = Kind::NotAFrame;
    std::size_t size = 0;
    std::optional<Message> message;
};

/// MAVLink 1 or 2, signed or not.
Frame readFrame(std::string_view bytes);

/// Finds the messages in a stream that may be split anywhere, and damaged.
class Parser {
public:
    std::vector<Message> feed(std::string_view bytes);
    std::size_t badFrames() const { return bad_frames_; }

private:
    std::string pending_;
    std::size_t bad_frames_ = 0;
    std::size_t unchecked_bytes_ = 0;
};

}  // namespace transect::mavlink
