#pragma once

#include <filesystem>
#include <vector>

namespace transect {

/// The file that makes a folder a rosbag2, and stands for it.
constexpr const char* kRosFolderIndex = "metadata.yaml";

/// The files of messages in such a folder, in the order of their recording.
std::vector<std::filesystem::path> partsOfRosFolder(const std::filesystem::path& folder);

}  // namespace transect
