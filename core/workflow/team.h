#pragma once

#include "core/mission/scenario.h"
#include "core/mission/world.h"

/// How fleet.members becomes part of a world.
namespace transect {

/// One setting of memberParameters() for each robot of the team, with `usual` where it has none.
std::vector<double> valuesForTeam(const Scenario& scenario, const std::string& name, double usual);

/// Exactly their value, if all are the same.
double teamMean(const std::vector<double>& values);

/// Gives the robots their own speeds, budgets and routers, if any of them has a setting. `radii_m`
/// are their turning radii over the ground. The routers of `earlier` are used again if they fit.
void addMembers(const Scenario& scenario, const std::vector<double>& radii_m, const Setup* earlier,
                Setup& setup);

/// Gives them their noise, once the usual one is known, and their times to fail.
void addNoiseAndFailures(const Scenario& scenario, World& world);

/// "members", whose value is the whole list as JSON, or "members.2.speed_mps" or the like, where
/// robots are counted from 1. Either may begin with "fleet.".
bool isMemberSetting(std::string_view key);
void applyMemberSetting(Scenario& scenario, std::string_view key, std::string_view value);

}  // namespace transect
