#pragma once

#include "core/model/posterior.h"

namespace transect {

/// How a field differs between two surveys: the later less the earlier.
///
/// One survey, the reference, gives the field. The other's readings are that field, plus a shift of
/// the whole, plus a smooth change, plus noise. Where the reference has no readings its errors are
/// wide and go together, so a field that stayed the same is not taken for change there.
class ChangeField final : public Model {
public:
    struct Surveys {
        PosteriorPtr reference;
        /// Where the reference was measured.
        std::vector<Point> reference_places;
        bool is_reference_later = false;
        /// The other survey's readings on the ground that both cover, and what it has learned of
        /// their noise.
        Observations readings;
        LearnedModel learned;
        /// A change of depths fades out in the shallows.
        bool are_depths = false;
        /// Of an error that the whole difference shares, and that no reading can show.
        double level_sd = 0;
    };

    explicit ChangeField(const Surveys& surveys, const Progress& progress = {});

    /// As those of a Posterior.
    Posterior::Draws draws(std::span<const Point> points, std::size_t count, std::uint64_t seed,
                           const Progress& progress = {}) const;
    /// The kernel of the change about its shift, which is the mean.
    const Prior& prior() const;

private:
    class Solution;

    Prediction predictAt(std::span<const Point> points, const Progress& progress) const override;

    std::shared_ptr<const Solution> solution_;
};

}  // namespace transect
