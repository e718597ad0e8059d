#pragma once

#include "core/model/mapper.h"
#include "core/model/posterior.h"

namespace transect {

/// The map of one moment, from the samples up to it, which are in the order of time. Its cost does
/// not grow with their number, since the older ones are thinned.
Posterior nowcastOf(LearnedModel model, std::span<const Observation> samples, double time_s,
                    const Progress& progress = {});

/// Follows a field that changes, and learns how it does as the samples come in. Its memory is
/// bounded.
class Nowcast final : public Mapper {
public:
    /// A current is the first guess of the field's drift.
    explicit Nowcast(Point current_mps) : current_mps_(current_mps) {}

    void add(const Observation& observation, double time_s) override;
    void advanceTo(double time_s);
    void clear() override;
    /// Learns again if enough of the samples are new, and says whether it did.
    bool relearnIfDue(const Progress& progress);

    /// Without that, it has no map.
    bool hasLearned() const { return learned_.sum.has_value(); }
    ModelPtr map(const Progress& progress) override;
    std::size_t samplesKept() const { return samples_.size(); }

    /// As OnlineMap has it.
    std::vector<std::size_t> informativeSites(std::span<const Point> candidates, std::size_t count,
                                              std::span<const std::size_t> taken);

private:
    const PosteriorPtr& posterior(const Progress& progress);

    Point current_mps_;
    Observations samples_;
    double time_s_ = 0;
    std::size_t added_ = 0;
    std::size_t added_at_learning_ = 0;
    LearnedModel learned_;
    /// Null while it is out of date.
    PosteriorPtr posterior_;
};

}  // namespace transect
