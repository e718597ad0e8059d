#pragma once

#include "core/mission/algorithm.h"
#include "transect/algorithm.h"

namespace transect::api {

/// Throws at a robot or a goal that cannot be.
std::vector<transect::Order> innerOrders(std::span<const Order> orders, const Setup& setup);

/// A user's algorithm as the engine takes it, with an online model of the field.
std::unique_ptr<transect::Algorithm> adapt(std::unique_ptr<api::Algorithm> own, const Setup& setup,
                                           const Arguments& arguments);

}  // namespace transect::api
