#pragma once

#include "core/gp/likelihood.h"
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
    /// What a search varies besides the length scale and the noise. Each is two numbers.
    enum class Extra { Nothing, Anisotropy, Bank, LocalScales };

    /// `options` outlives it. Every candidate has the waterway, shore and roughness of `setting`.
    PriorSearch(std::span<const Observation> observations, const ModelSpec& options,
                const Setting& setting);

    /// The best of a coarse scan. The likelihood can have several peaks, so searches begin there.
    Candidate scan(const Covariance* family) const;
    /// The same for the bank of a shore.
    Candidate scanBanks(const Covariance* family) const;
    Candidate refine(const Candidate& start, Extra extra, const Progress& progress) const;

private:
    Candidate evaluate(Kernel kernel, double ratio, const Setting& setting) const;
    double bankPenalty(const Setting& setting) const;

    const ModelSpec& options_;
    Setting setting_;
    Likelihood likelihood_;
    double extent_m_;
    /// The bank variation that goes with a width that varies by its own size.
    double whole_bank_variation_ = 1;
};

}  // namespace transect
