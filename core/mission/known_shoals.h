#pragma once

#include "core/mission/world.h"

namespace transect {

/// The shallows that a mission's real robots have met, for the way of one that is called home.
class KnownShoals {
public:
    explicit KnownShoals(WorldPtr world)
        : world_(std::move(world)), trails_(world_->setup.robots()) {}

    /// A robot has been here. Each robot's places come in order.
    void pass(int robot, Point place);
    void addShallow(Point place);
    /// In place of those that were fenced off before.
    void setFenced(std::span<const Disk> fenced) { fenced_.assign(fenced.begin(), fenced.end()); }

    /// The turns between `from` and `home`. A robot on a shoal first backs out the way that it
    /// came. It is empty if the shoals leave no way.
    Path wayHome(int robot, Point from, Point home) const;

private:
    double shoalRadiusM() const;
    std::optional<Path> wayRound(std::vector<Disk> shoals, int robot, Point from, Point home) const;

    WorldPtr world_;
    std::vector<Path> trails_;
    std::vector<Disk> sounded_;
    std::vector<Disk> fenced_;
};

}  // namespace transect
