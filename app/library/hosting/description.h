#pragma once

#include <nlohmann/json.hpp>

#include "app/library/registration.h"

/// How an algorithm's name and parameters are told to the program that has loaded it.
namespace transect::api {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Parameter, name, fallback, min, max, help)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(SwitchParameter, name, fallback, help)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ChoiceParameter, name, words, help)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(AlgorithmInfo, name, summary, parameters, endless)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(AlgorithmDetails, whole_numbers, switches, choices)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Registration, info, details)

}  // namespace transect::api
