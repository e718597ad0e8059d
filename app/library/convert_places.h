#pragma once

#include "core/io/geodata/outline_file.h"
#include "core/io/survey.h"
#include "transect/survey.h"

/// Surveys and outlines, between the library's types and the core's.
namespace transect::api {

transect::Survey inner(const Survey& survey);
/// Without its report.
Survey outer(const transect::Survey& survey);

/// An outline that names no system is taken to be in `usual`.
transect::Outline inner(const Outline& outline, const Crs& usual);
std::vector<Path> shorelineOf(const Outline& outline);

std::vector<std::string> namesOf(const std::vector<std::filesystem::path>& files);

}  // namespace transect::api
