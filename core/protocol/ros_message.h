#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

namespace transect::ros {

/// "pkg/msg/Type" as "pkg/Type", the form that both versions of ROS take.
std::string plainType(std::string_view type);

/// A message type, for reading its numbers out of ROS 1's or ROS 2's (CDR) serialisation.
class MessageType {
public:
    /// `definition` is the text that a bag carries; without one, the common types are known.
    /// Null if the type cannot be understood.
    static std::unique_ptr<const MessageType> parse(std::string_view type,
                                                    std::string_view definition, bool ros2);

    /// Of every number, such as "pose.position.x". Lists give their first few items.
    const std::vector<std::string>& paths() const { return paths_; }
    /// One for each path; NaN where a list is too short. Throws CutShort if the bytes are too few.
    void read(std::string_view bytes, std::vector<double>& values) const;

private:
    struct Field {
        std::string name;
        std::string type;
        /// 0 for a single value, and -1 for a list that gives its own length.
        long length = 0;
        /// As in Python's struct module; 's' is text and 'm' a message.
        char code = 'm';
        const std::vector<Field>* members = nullptr;
    };
    class Reader;

    void addDefinitions(std::string_view type, std::string_view text);
    bool resolve(std::vector<Field>& fields, const std::string& package, const std::string& prefix,
                 bool listed, int depth);

    bool ros2_ = false;
    std::map<std::string, std::vector<Field>> types_;
    const std::vector<Field>* root_ = nullptr;
    std::vector<std::string> paths_;
    std::size_t steps_ = 0;
};

}  // namespace transect::ros
