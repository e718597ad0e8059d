#include "core/model/cleaning/doubted_field.h"

#include "core/geo/point_index.h"
#include "core/model/modelled_field.h"
#include "core/model/posterior.h"

namespace transect {
namespace {

/// A field with one more independent part for each patch: a bump of unknown height, whose variance
/// is that of the choice between the readings and the field around them.
class DoubtedField final : public ModelledField {
public:
    struct Bump {
        PointIndex readings;
        Box extent;
        double reach_m = 0;
        double deviation = 0;

        double at(Point p) const {
            if (!extent.contains(p)) return 0;
            return deviation * std::exp(-square(readings.distanceToNearest(p) / reach_m) / 2);
        }
    };

    DoubtedField(Ptr field, std::vector<Bump> bumps)
        : field_(std::move(field)), bumps_(std::move(bumps)) {}

    Prediction marginals(const Inputs& inputs, const Progress& progress) const override {
        Prediction prediction = field_->marginals(inputs, progress);
        for (const Bump& bump : bumps_) {
            for (std::size_t i = 0; i < inputs.size(); ++i)
                prediction.variance[i] += square(bump.at(inputs.positions[i]));
        }
        return prediction;
    }

    Index normalsFor(std::size_t points) const override {
        return field_->normalsFor(points) + std::ssize(bumps_);
    }

    Joint joint(const Inputs& inputs, const Matrix& normals,
                const Progress& progress) const override {
        const Index of_field = field_->normalsFor(inputs.size());
        Joint joint = field_->joint(inputs, normals.leftCols(of_field), progress);
        for (Index k = 0; k < std::ssize(bumps_); ++k) {
            for (Index i = 0; i < std::ssize(inputs); ++i) {
                const double height = bumps_[k].at(inputs.positions[i]);
                if (height > 0) joint.errors.col(i) += height * normals.col(of_field + k);
            }
        }
        return joint;
    }

    Ptr withSites(std::span<const Observation> sites, const Progress& progress) const override {
        // A reading on a bump would settle it.
        std::vector<Bump> left = bumps_;
        std::erase_if(left, [&](const Bump& bump) {
            return std::ranges::any_of(sites, [&](const Observation& site) {
                return bump.at(site.position) > bump.deviation / 2;
            });
        });
        return std::make_shared<const DoubtedField>(field_->withSites(sites, progress),
                                                    std::move(left));
    }

private:
    Ptr field_;
    std::vector<Bump> bumps_;
};

}  // namespace

Posterior Posterior::withDoubts(std::span<const DoubtfulPatch> patches) const {
    constexpr double kReachesToNothing = 4;
    std::vector<DoubtedField::Bump> bumps;
    for (const DoubtfulPatch& patch : patches) {
        const double height =
            model_.transform.forward(patch.peak) - model_.transform.forward(patch.around);
        const double deviation =
            std::abs(height) * std::sqrt(patch.chance_real * (1 - patch.chance_real));
        // A value that was left out may be one that the transform cannot take.
        if (!std::isfinite(deviation)) continue;
        bumps.push_back({PointIndex(patch.positions),
                         Box::of(patch.positions).grown(kReachesToNothing * patch.reach_m),
                         patch.reach_m, deviation});
    }
    Posterior doubted = *this;
    doubted.field_ = std::make_shared<const DoubtedField>(field_, std::move(bumps));
    return doubted;
}

}  // namespace transect
