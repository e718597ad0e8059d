#pragma once

#include "core/model/learned_model.h"

namespace transect {

class ModelledField;
struct DoubtfulPatch;

/// What a learned model believes of a field, given some samples: not only at each place, but at all
/// places together. All is in the samples' own unit.
class Posterior final : public Model {
public:
    /// Each is one possible field, with a value for each point.
    using Draws = std::vector<std::vector<double>>;
    struct Marginals {
        /// Of the transformed values, which are normal.
        Prediction modelled;
        Prediction in_own_unit;
    };

    Posterior(LearnedModel model, std::span<const Observation> observations,
              const Progress& progress = {});

    /// The moment and the depth at which points are taken. At first they are the last sample's
    /// moment, and a depth near the shallowest. Each is NaN if the field does not vary with it.
    const Slice& slice() const { return slice_; }
    Posterior at(const Slice& slice) const;

    Marginals marginals(const Inputs& inputs, const Progress& progress = {}) const;
    /// Row by row. Under a transform it has the marginals' variances, and the correlations of the
    /// transformed values.
    std::vector<double> covariance(std::span<const Point> points,
                                   const Progress& progress = {}) const;
    /// The same seed and points give the same draws, and more draws begin with those of fewer.
    Draws draws(std::span<const Point> points, std::size_t count, std::uint64_t seed,
                const Progress& progress = {}) const;
    Draws drawsAt(const Inputs& inputs, std::size_t count, std::uint64_t seed,
                  const Progress& progress = {}) const;
    /// After each site's count of typical readings, which are taken to confirm the mean.
    Posterior withSites(Observations sites, const Progress& progress = {}) const;
    /// Less sure where cleaning is unsure of the readings. The mean of the modelled field stays.
    Posterior withDoubts(std::span<const DoubtfulPatch> patches) const;

private:
    Prediction predictAt(std::span<const Point> points, const Progress& progress) const override;

    LearnedModel model_;
    Slice slice_;
    std::shared_ptr<const ModelledField> field_;
    /// Only an angle has this second part.
    std::shared_ptr<const ModelledField> along_;
};

using PosteriorPtr = std::shared_ptr<const Posterior>;

}  // namespace transect
