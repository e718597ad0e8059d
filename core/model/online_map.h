#pragma once

#include "core/gp/sparse_options.h"
#include "core/model/mapper.h"

namespace transect {

class SparseGp;

/// The learning half of Ma et al.'s Algorithm 2: a sparse online model whose hyperparameters are
/// learned again whenever enough of its basis is new.
class OnlineMap final : public Mapper {
public:
    /// The mean of `guess` is replaced by that of the samples. `relearn_at` is the paper's ρ₀.
    OnlineMap(const Prior& guess, const SparseOptions& options, double relearn_at, bool learn);
    ~OnlineMap() override;

    void add(const Observation& observation, double time_s) override;
    void advanceTo(double time_s);
    void clear() override;
    ModelPtr map(const Progress& progress) override;

    /// Whether ρ > ρ₀.
    bool isDueToLearn() const;
    /// Sets ρ to 0, and learns unless the hyperparameters are fixed.
    void relearn();

    bool empty() const { return samples_ == 0; }
    const Prior& prior() const;
    std::vector<Point> basisPoints() const;
    /// Unlike map() it copies nothing, and changes with every sample.
    const Model& model() const;

    /// Algorithm 1. `taken` and the result are indices of `candidates`.
    std::vector<std::size_t> informativeSites(std::span<const Point> candidates, std::size_t count,
                                              std::span<const std::size_t> taken) const;

private:
    Prior guess_;
    SparseOptions options_;
    double relearn_at_;
    bool learn_;
    std::unique_ptr<SparseGp> gp_;
    std::size_t samples_ = 0;
    std::size_t recently_added_ = 0;
};

}  // namespace transect
