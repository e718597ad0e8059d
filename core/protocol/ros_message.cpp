#include "core/protocol/ros_message.h"

#include "core/base/bytes.h"
#include "core/base/numbers.h"
#include "core/base/text.h"

namespace transect::ros {
namespace {

constexpr long kListItems = 8;

/// The fields of the common ROS 2 messages, for the older .db3 files that carry no definitions.
const std::map<std::string_view, std::string_view> kCommonTypes{
    {"builtin_interfaces/Time", "int32 sec;uint32 nanosec"},
    {"std_msgs/Header", "builtin_interfaces/Time stamp;string frame_id"},
    {"std_msgs/Float32", "float32 data"},
    {"std_msgs/Float64", "float64 data"},
    {"std_msgs/Int8", "int8 data"},
    {"std_msgs/Int16", "int16 data"},
    {"std_msgs/Int32", "int32 data"},
    {"std_msgs/Int64", "int64 data"},
    {"std_msgs/UInt8", "uint8 data"},
    {"std_msgs/UInt16", "uint16 data"},
    {"std_msgs/UInt32", "uint32 data"},
    {"std_msgs/UInt64", "uint64 data"},
    {"std_msgs/MultiArrayDimension", "string label;uint32 size;uint32 stride"},
    {"std_msgs/MultiArrayLayout", "MultiArrayDimension[] dim;uint32 data_offset"},
    {"std_msgs/Float32MultiArray", "MultiArrayLayout layout;float32[] data"},
    {"std_msgs/Float64MultiArray", "MultiArrayLayout layout;float64[] data"},
    {"geometry_msgs/Point", "float64 x;float64 y;float64 z"},
    {"geometry_msgs/Vector3", "float64 x;float64 y;float64 z"},
    {"geometry_msgs/Quaternion", "float64 x;float64 y;float64 z;float64 w"},
    {"geometry_msgs/Pose", "Point position;Quaternion orientation"},
    {"geometry_msgs/Twist", "Vector3 linear;Vector3 angular"},
    {"geometry_msgs/PointStamped", "Header header;Point point"},
    {"geometry_msgs/Vector3Stamped", "Header header;Vector3 vector"},
    {"geometry_msgs/PoseStamped", "Header header;Pose pose"},
    {"geometry_msgs/TwistStamped", "Header header;Twist twist"},
    {"geometry_msgs/PoseWithCovariance", "Pose pose;float64[36] covariance"},
    {"geometry_msgs/TwistWithCovariance", "Twist twist;float64[36] covariance"},
    {"geometry_msgs/PoseWithCovarianceStamped", "Header header;PoseWithCovariance pose"},
    {"nav_msgs/Odometry",
     "Header header;string child_frame_id;geometry_msgs/PoseWithCovariance "
     "pose;geometry_msgs/TwistWithCovariance twist"},
    {"sensor_msgs/NavSatStatus", "int8 status;uint16 service"},
    {"sensor_msgs/NavSatFix",
     "Header header;NavSatStatus status;float64 latitude;float64 longitude;float64 altitude"},
    {"sensor_msgs/Range",
     "Header header;uint8 radiation_type;float32 field_of_view;float32 min_range;float32 "
     "max_range;float32 range"},
    {"sensor_msgs/Temperature", "Header header;float64 temperature;float64 variance"},
    {"sensor_msgs/FluidPressure", "Header header;float64 fluid_pressure;float64 variance"},
    {"sensor_msgs/RelativeHumidity", "Header header;float64 relative_humidity;float64 variance"},
    {"sensor_msgs/Illuminance", "Header header;float64 illuminance;float64 variance"},
    {"sensor_msgs/MagneticField", "Header header;geometry_msgs/Vector3 magnetic_field"},
    {"sensor_msgs/BatteryState",
     "Header header;float32 voltage;float32 temperature;float32 current;float32 charge;float32 "
     "capacity;float32 design_capacity;float32 percentage"},
    {"sensor_msgs/Imu",
     "Header header;geometry_msgs/Quaternion orientation;float64[9] "
     "orientation_covariance;geometry_msgs/Vector3 angular_velocity;"
     "float64[9] angular_velocity_covariance;geometry_msgs/Vector3 linear_acceleration"},
};

const std::map<std::string_view, char> kScalars{
    {"bool", 'B'},   {"byte", 'B'},    {"char", 'B'},    {"int8", 'b'},   {"uint8", 'B'},
    {"int16", 'h'},  {"uint16", 'H'},  {"int32", 'i'},   {"uint32", 'I'}, {"int64", 'q'},
    {"uint64", 'Q'}, {"float32", 'f'}, {"float64", 'd'}, {"string", 's'}};

/// Covariances, images and the like are not worth offering as values.
long shownItems(char code, long length, std::string_view name) {
    if (code == 's' || code == 'm' || code == 'B' || name.ends_with("covariance")) return 0;
    return length < 0 ? kListItems : std::min(length, kListItems);
}

}  // namespace

std::string plainType(std::string_view type) {
    std::string plain(type);
    if (const std::size_t at = plain.find("/msg/"); at != std::string::npos) plain.erase(at, 4);
    return plain;
}

class MessageType::Reader {
public:
    Reader(std::string_view bytes, bool cdr, std::vector<double>& values)
        : in_(bytes), cdr_(cdr), values_(values) {
        if (cdr && in_.take(4)[1] != 1) fail("only little-endian CDR messages can be read");
    }

    void read(const std::vector<Field>& fields, bool keep) {
        if (fields.empty() && cdr_) in_.take(1);
        for (const Field& field : fields) {
            const auto count = static_cast<long>(
                field.length < 0 ? scalar('I') : real(std::max(1L, field.length)));
            if (count > static_cast<long>(in_.left()) + 1 ||
                (budget_ -= field.code == 'm' ? count : 1) < 0)
                throw CutShort();
            if (field.code == 'm' || field.code == 's') {
                for (long i = 0; i < count; ++i)
                    field.code == 'm' ? read(*field.members, keep && field.length == 0)
                                      : skipText();
                continue;
            }
            const long shown = !keep ? 0
                               : field.length == 0
                                   ? 1
                                   : shownItems(field.code, field.length, field.name);
            for (long i = 0; i < shown; ++i)
                values_.push_back(i < count ? scalar(field.code) : kNoValue);
            if (count > shown)
                align(scalarSize(field.code)).take((count - shown) * scalarSize(field.code));
        }
    }

private:
    /// CDR puts each number at a multiple of its size, counted from after its four-byte header.
    ByteReader& align(std::size_t size) {
        if (cdr_) in_.take((size - (in_.offset() - 4) % size) % size);
        return in_;
    }
    double scalar(char code) { return align(scalarSize(code)).scalar(code); }
    void skipText() { align(4).sized(); }

    ByteReader in_;
    bool cdr_;
    std::vector<double>& values_;
    /// Lists of empty messages take no bytes, and must not take for ever.
    long budget_ = 1'000'000 + static_cast<long>(in_.left());
};

void MessageType::addDefinitions(std::string_view type, std::string_view text) {
    std::vector<Field>* fields = &types_[plainType(type)];
    for (std::string_view line :
         split(text, text.find('\n') == std::string_view::npos ? ';' : '\n')) {
        line = trimmed(line.substr(0, line.find('#')));
        if (line.starts_with("MSG:"))
            (fields = &types_[plainType(trimmed(line.substr(4)))])->clear();
        const std::size_t gap = line.find_first_of(" \t");
        if (line.starts_with("MSG:") || gap == std::string_view::npos) continue;
        const std::string_view kind = line.substr(0, gap);
        const std::string_view rest = trimmed(line.substr(gap));
        const std::string_view name = rest.substr(0, rest.find_first_of(" \t="));
        if (trimmed(rest.substr(name.size())).starts_with('=')) continue;  // A constant.
        const std::size_t bracket = kind.find('[');
        const long length =
            bracket == std::string_view::npos
                ? 0
                : floorToInt(std::max(
                      -1.0, parseNumber(kind.substr(bracket + 1, kind.size() - bracket - 2))
                                .value_or(-1)));
        fields->push_back(
            {std::string(name), plainType(kind.substr(0, kind.find_first_of("[<"))), length});
    }
}

bool MessageType::resolve(std::vector<Field>& fields, const std::string& package,
                          const std::string& prefix, bool listed, int depth) {
    for (Field& field : fields) {
        if (depth > 16 || ++steps_ > 20'000) return false;
        if (const auto scalar = kScalars.find(field.type); scalar != kScalars.end()) {
            field.code = scalar->second;
            if (!listed && field.length == 0 && field.code != 's')
                paths_.push_back(prefix + field.name);
            for (long i = 0; !listed && i < shownItems(field.code, field.length, field.name); ++i)
                paths_.push_back(fmt::format("{}{}[{}]", prefix, field.name, i));
            continue;
        }
        const std::string type =
            field.type == "Header"                             ? "std_msgs/Header"
            : field.type == "time" || field.type == "duration" ? "builtin_interfaces/Time"
            : field.type.find('/') == std::string::npos        ? package + "/" + field.type
                                                               : field.type;
        if (!types_.contains(type) && kCommonTypes.contains(type))
            addDefinitions(type, kCommonTypes.at(type));
        if (!types_.contains(type)) return false;
        field.members = &types_.at(type);
        if (!resolve(types_.at(type), type.substr(0, type.find('/')), prefix + field.name + ".",
                     listed || field.length != 0, depth + 1))
            return false;
    }
    return true;
}

std::unique_ptr<const MessageType> MessageType::parse(std::string_view type,
                                                      std::string_view definition, bool ros2) {
    auto result = std::make_unique<MessageType>();
    const std::string name = plainType(type);
    if (definition.empty() && !kCommonTypes.contains(name)) return nullptr;
    result->ros2_ = ros2;
    result->addDefinitions(name, definition.empty() ? std::string(kCommonTypes.at(name))
                                                    : std::string(definition) + "\n");
    result->root_ = &result->types_.at(name);
    if (!result->resolve(result->types_.at(name), name.substr(0, name.find('/')), "", false, 0))
        return nullptr;
    return result;
}

void MessageType::read(std::string_view bytes, std::vector<double>& values) const {
    values.clear();
    Reader(bytes, ros2_, values).read(*root_, true);
}

}  // namespace transect::ros
