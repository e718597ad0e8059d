// ROS 1 bags, and ROS 2's SQLite and MCAP files.
#include <array>

#include "core/base/bytes.h"
#include "core/base/limits.h"
#include "core/base/utf8.h"
#include "core/io/logs/decompress.h"
#include "core/io/logs/scanners.h"
#include "core/io/sqlite.h"
#include "core/protocol/ros_message.h"
#include "core/protocol/ros_telemetry.h"

namespace transect {
namespace {

/// Every bag has these, and none holds a measurement.
bool isHousekeeping(std::string_view type) {
    constexpr std::array kPrefixes{"rcl_interfaces/", "rosbag2_interfaces/", "tf2_msgs/",
                                   "diagnostic_msgs/", "std_msgs/String"};
    return std::ranges::any_of(kPrefixes,
                               [&](const char* prefix) { return type.starts_with(prefix); });
}

/// A log's topics by number. Those of a type that is not understood are noted in the scan.
class Topics {
public:
    explicit Topics(Scan& scan) : scan_(scan) {}

    void defineUnknown(std::int64_t id, std::string_view name, std::string_view type) {
        if (!isHousekeeping(ros::plainType(type))) unknown_[id] = {asUtf8(name), asUtf8(type)};
    }

    void define(std::int64_t id, std::string_view name, std::string_view type,
                std::string_view definition, bool ros2) {
        if (topics_.contains(id)) return;
        is_ros2_ = ros2;
        auto parsed = ros::MessageType::parse(type, definition, ros2);
        if (!parsed) parsed = ros2 ? ros::MessageType::parse(type, {}, true) : nullptr;
        if (!parsed) return defineUnknown(id, name, type);
        topics_.emplace(
            id, Topic{ros::TopicDecoder(std::string(name), parsed->paths()), std::move(parsed)});
    }

    void message(std::int64_t id, double logged_s, std::string_view bytes) {
        const auto topic = topics_.find(id);
        if (topic == topics_.end()) {
            if (unknown_.contains(id)) scan_.undecoded.insert(unknown_.at(id));
            return;
        }
        try {
            // rosbag2 can compress each message by itself.
            const bool is_packed = is_ros2_ && bytes.starts_with(kZstandardMark);
            topic->second.type->read(
                is_packed ? decompress("zstd", bytes, limits::kRecordBytes) : bytes, values_);
        } catch (const Error&) {
            return scan_.out.reject("damaged message");
        }
        topic->second.decoder.take(values_, logged_s, scan_.out);
    }

private:
    struct Topic {
        ros::TopicDecoder decoder;
        std::unique_ptr<const ros::MessageType> type;
    };

    Scan& scan_;
    bool is_ros2_ = false;
    std::map<std::int64_t, std::pair<std::string, std::string>> unknown_;
    std::map<std::int64_t, Topic> topics_;
    std::vector<double> values_;
};

/// The "name=value" fields of a bag's record.
class BagHeader {
public:
    explicit BagHeader(std::string_view bytes) : bytes_(bytes) {}

    std::string_view operator[](std::string_view name) const {
        for (ByteReader in(bytes_); in.left() > 0;) {
            const std::string_view field = in.sized();
            if (field.starts_with(name) && field.substr(name.size()).starts_with('='))
                return field.substr(name.size() + 1);
        }
        return {};
    }
    std::uint32_t number(std::string_view name) const {
        return ByteReader((*this)[name]).read<std::uint32_t>();
    }

private:
    std::string_view bytes_;
};

void takeBagRecord(const BagHeader& header, std::string_view data, Topics& topics) {
    if (header["op"] == "\x07") {
        const BagHeader connection(data);
        topics.define(header.number("conn"), header["topic"], connection["type"],
                      connection["message_definition"], false);
    } else if (header["op"] == "\x02") {
        ByteReader time(header["time"]);
        const double seconds = time.read<std::uint32_t>();
        topics.message(header.number("conn"), seconds + 1e-9 * time.read<std::uint32_t>(), data);
    }
}

class McapReader {
public:
    explicit McapReader(Scan& scan) : topics_(scan) {}

    /// `body` may be cut short, and then gives what it can before throwing.
    void take(std::uint8_t opcode, std::string_view body, bool in_chunk) {
        ByteReader in(body);
        if (opcode == kSchema) {
            Schema& schema = schemas_[in.read<std::uint16_t>()];
            schema.type = in.sized();
            schema.encoding = in.sized();
            schema.definition = schema.encoding.ends_with("msg") ? in.sized() : "";
        } else if (opcode == kChannel) {
            const auto id = in.read<std::uint16_t>();
            const Schema& schema = schemas_[in.read<std::uint16_t>()];
            const std::string_view topic = in.sized();
            const std::string_view encoding = in.sized();
            if (encoding != "cdr" && encoding != "ros1")
                return topics_.defineUnknown(id, topic, schema.type);
            topics_.define(id, topic, schema.type, schema.definition, encoding == "cdr");
        } else if (opcode == kMessage) {
            const auto id = in.read<std::uint16_t>();
            in.take(4);
            const double logged_s = 1e-9 * in.scalar('Q');
            in.take(8);
            topics_.message(id, logged_s, in.take(in.left()));
        } else if (opcode == kChunk && !in_chunk) {
            in.take(16);
            const auto size = in.read<std::uint64_t>();
            in.take(4);
            const std::string_view method = in.sized();
            const std::size_t packed = in.read<std::uint64_t>();
            const std::string records =
                decompress(method, in.take(std::min(packed, in.left())), size);
            for (ByteReader inner(records); inner.left() > 0;) {
                const auto inner_opcode = inner.read<std::uint8_t>();
                take(inner_opcode, inner.take(inner.read<std::uint64_t>()), true);
            }
            if (records.size() < size) throw CutShort();
        }
    }

    enum Opcode : std::uint8_t {
        kFooter = 2,
        kSchema = 3,
        kChannel = 4,
        kMessage = 5,
        kChunk = 6,
        kDataEnd = 15
    };

private:
    struct Schema {
        std::string type;
        std::string encoding;
        std::string definition;
    };

    Topics topics_;
    std::map<int, Schema> schemas_;
};

void scanRosBag(Scan& scan) {
    constexpr std::string_view kMagic = "#ROSBAG V2.0\n";
    ByteStream in(scan);
    if (in.peek(kMagic.size()) != kMagic) fail("only version 2.0 of the bag format can be read");
    in.skip(kMagic.size());
    Topics topics(scan);
    bool cut = false;
    try {
        while (in.left() > 0) {
            const std::size_t header_size = ByteReader(in.peek(4)).read<std::uint32_t>();
            ByteReader start(in.peek(8 + header_size));
            const std::string header_bytes(start.sized());
            std::size_t size = start.read<std::uint32_t>();
            in.skip(8 + header_size);
            const BagHeader header(header_bytes);
            if (header["op"] != "\x05") {
                takeBagRecord(header, ByteReader(in.peek(size)).take(size), topics);
                in.skip(size);
                continue;
            }
            // A chunk that was still open at the cut has no sizes yet. If plain, its records simply
            // follow.
            const bool open = size == 0;
            cut = cut || open || size > in.left();
            if (open && header["compression"] == "none") continue;
            if (open) size = in.left();
            const std::string records = decompress(header["compression"], in.peek(size),
                                                   open ? 64 << 20 : header.number("size"));
            in.skip(size);
            try {
                for (ByteReader inner(records); inner.left() > 0;) {
                    const BagHeader inner_header(inner.sized());
                    takeBagRecord(inner_header, inner.sized(), topics);
                }
                if (!open && records.size() < header.number("size")) throw CutShort();
            } catch (const CutShort&) {
                if (!cut) scan.out.reject("damaged chunk");
            }
        }
    } catch (const CutShort&) {
        cut = true;
    }
    if (cut) scan.warnOfCut();
}

}  // namespace

void scanMcap(Scan& scan) {
    ByteStream in(scan);
    in.skip(8);
    McapReader reader(scan);
    while (in.left() >= 9) {
        ByteReader start(in.peek(9));
        const auto opcode = start.read<std::uint8_t>();
        const std::size_t size = start.read<std::uint64_t>();
        if (opcode == McapReader::kDataEnd || opcode == McapReader::kFooter) return;
        in.skip(9);
        const bool whole = size <= in.left();
        try {
            if (opcode >= McapReader::kSchema && opcode <= McapReader::kChunk &&
                (whole || opcode == McapReader::kChunk))
                reader.take(opcode, in.peek(size), false);
        } catch (const CutShort&) {
            if (whole) scan.out.reject("damaged chunk");
        }
        in.skip(size);
    }
    scan.warnOfCut();
}

void scanRosDatabase(Scan& scan) {
    Database database(scan.file.path(), Database::Mode::Read);
    database.execute("PRAGMA writable_schema = ON");  // Lets a file that is shorter than its header
                                                      // says be read.
    std::map<std::string, std::string, std::less<>> definitions;
    Topics topics(scan);
    within("this is not a ROS 2 bag", [&] {
        if (database.prepare("SELECT 1 FROM sqlite_master WHERE name = 'message_definitions'")
                .step()) {
            for (Statement row =
                     database.prepare("SELECT topic_type, encoded_message_definition FROM "
                                      "message_definitions WHERE encoding = 'ros2msg'");
                 row.step();) {
                definitions.emplace(row.bytes(0), row.bytes(1));
            }
        }
        for (Statement row = database.prepare("SELECT id, name, type FROM topics"); row.step();) {
            topics.define(row.integer(0), row.bytes(1), row.bytes(2),
                          definitions[std::string(row.bytes(2))], true);
        }
    });
    Statement row = database.prepare("SELECT topic_id, timestamp, data FROM messages");
    for (std::size_t bytes_read = 0;; bytes_read += row.bytes(2).size()) {
        try {
            if (!row.step()) return;
        } catch (const Error&) {
            return scan.warnOfCut();
        }
        scan.reportProgress(bytes_read);
        topics.message(row.integer(0), 1e-9 * row.number(1), row.bytes(2));
    }
}

Format rosBagFormat() {
    return markedFormat("ROS 1 bag", ".bag", "#ROSBAG V", logReader("ros1-bag", scanRosBag));
}

Format mcapFormat() {
    return markedFormat("MCAP", ".mcap", "\x89MCAP", logReader("mcap", scanMcap));
}

Format rosDatabaseFormat() {
    return {"ROS 2 bag", FileKind::Log, {".db3"}, logReader("ros2-db3", scanRosDatabase)};
}

}  // namespace transect
