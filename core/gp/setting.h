#pragma once

#include <functional>

#include "core/geo/grid.h"
#include "core/geo/shore_distance.h"
#include "core/gp/model.h"
#include "core/gp/waterway.h"

namespace transect {

/// What has to be looked up about a position, once, for any values of a Setting's numbers.
struct Place {
    Point position;
    /// Soft, as ShoreDistance gives it, and 0 on land.
    double shore_m = kInfinity;
    /// The logarithm of the local variance over the typical one.
    double roughness = 0;
    Waterway::Lift lift{};
};

/// How the covariance at a place differs from the kernel's. That of two places is
/// (body₁ body₂ + bank₁ bank₂) times the kernel, whose short features are multiplied by rough₁
/// rough₂.
struct Traits {
    double body = 1;
    double bank = 0;
    double rough = 1;
    /// Further coordinates. The first puts a place at another distance from the shore further off
    /// than one along it, and the others do so with a place across land.
    double shore_lift_m = 0;
    Waterway::Lift water_lift{};
    /// Variance that no other place shares, as a share of the kernel's.
    double own_variance = 0;
    /// The same, of detail that is finer than the readings are close. In a reading it is noise.
    double detail_variance = 0;
};

/// A waterline, at which the field has a known value.
class Shore {
public:
    /// Without `lines`, all of the outline is shore. Throws if they lie nowhere along it.
    Shore(Region water, const std::vector<Path>& lines, double value);

    double value() const { return value_; }
    /// Soft, as ShoreDistance gives it, and 0 on land.
    double distanceM(Point p) const;
    /// To the nearest point of the shore, from either side.
    double plainDistanceM(Point p) const { return distance_.toNearest(p); }
    /// Beyond a dam or an open edge there is more water.
    bool isOnLand(Point p) const;

private:
    bool isShore(Point on_outline) const;

    Region water_;
    bool has_open_edges_;
    ShoreDistance distance_;
    double value_;
    /// No two shores share it, even if one takes the other's address.
    std::uint64_t serial_;
};

/// How a field's variance differs from place to place.
struct LocalRoughness {
    /// The logarithm of the local variance over the typical one.
    Raster logarithm;
    /// Of what a prior takes for noise on typical ground, the share that is the sensor's. The rest
    /// is detail of the field, which grows with the roughness.
    double sensor_share = 1;
    /// Only features shorter than this follow it. If all did, a change of roughness would bend the
    /// field's broad shape.
    double short_m = 1;
};

/// Tracks seldom show which of these a bed has, and the average of both is better than either.
enum class BankShape {
    /// Steep at the waterline, and then ever gentler.
    Apron,
    /// An even slope down to a floor, with contours that follow the shore.
    Trough,
};

/// All that makes a prior differ from place to place. By default nothing does.
struct Setting {
    std::shared_ptr<const Waterway> waterway;

    std::shared_ptr<const Shore> shore;
    BankShape bank_shape = BankShape::Apron;
    /// At this distance from the shore, the field has come half of the way to open water's value.
    double bank_width_m = 1;
    /// How much the bank's steepness varies, beside the field's own variation.
    double bank_variation = 0;

    std::shared_ptr<const LocalRoughness> roughness;
    /// The prior's noise variance over its signal variance, from which the detail follows.
    double noise_ratio = 0;

    bool isPlain() const { return !waterway && !shore && !roughness; }

    Place placeOf(Point p) const;
    std::vector<Place> placesOf(std::span<const Point> points) const;
    Traits traitsAt(const Place& place) const;

    /// From 0 at the shore to 1 in open water.
    double openness(const Place& place) const;
    /// The prior mean at a place, given that of open water.
    double meanAt(const Place& place, double open_mean) const;
};

}  // namespace transect
