#pragma once

#include "core/gp/likelihood.h"
#include "core/gp/minimise.h"
#include "core/model/model_spec.h"

namespace transect {

struct Candidate {
    Prior prior;
    Setting setting;
    /// The log posterior, less one for each parameter that anisotropy adds.
    double score = -kInfinity;
};

/// Searches for the likeliest numbers of a prior. What the options give stays as it is.
class PriorSearch {
public:
    /// What a search varies besides the length scale and the noise.
    /// The broad part keeps its length in metres, and only its size varies.
    enum class Extra { Anisotropy, Bank, Broad, Track };

    /// How many times longer than at its start a track's error may become.
    static constexpr double kMostTrackLengthening = 4;

    /// `options` outlives it. Every candidate has the waterway and the shore of `setting`.
    PriorSearch(std::span<const Observation> observations, const ModelSpec& options,
                const Setting& setting);

    /// The best of a coarse scan. The likelihood can have several peaks, so searches begin there.
    Candidate scan(const Covariance* family) const;
    /// The same for the bank of a shore.
    Candidate scanBanks(const Covariance* family) const;
    Candidate refine(const Candidate& start, const std::vector<Extra>& extras,
                     const Progress& progress) const;
    /// As it is, but for its mean and its signal variance.
    Candidate rescored(const Candidate& candidate) const { return evaluate(shapeOf(candidate)); }

private:
    /// A candidate whose variances are ratios to that of its kernel's fine detail.
    struct Shape {
        Kernel kernel;
        double noise_ratio = 0;
        Setting setting;
        TrackError track;
    };

    static Shape shapeOf(const Candidate& candidate);
    void addToSearch(Extra extra, const Shape& start, Search& search) const;
    /// Takes as many numbers off the front of `at` as addToSearch() added.
    void take(Extra extra, const Shape& start, std::span<const double>& at, Shape& shape) const;
    Candidate evaluate(Shape shape) const;
    double bankPenalty(const Setting& setting) const;

    const ModelSpec& options_;
    Setting setting_;
    Likelihood likelihood_;
    double extent_m_;
    /// The bank variation that goes with a width that varies by its own size.
    double whole_bank_variation_ = 1;
};

}  // namespace transect
