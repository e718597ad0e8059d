#pragma once

#include <filesystem>

/// Where the rest of Transect lies, as seen from this library, in a build or installed.
namespace transect::api {

std::filesystem::path commandLineProgram();
std::filesystem::path algorithmHostProgram();
/// TRANSECT_PYTHON, or that of the active virtual environment, or the one that Transect was built
/// for.
std::string pythonProgram();
/// The script that hosts an algorithm in Python.
std::filesystem::path pythonHostScript();

}  // namespace transect::api
