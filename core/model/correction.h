#pragma once

#include <optional>

#include "core/geo/finding.h"
#include "core/gp/model.h"

namespace transect {

/// A refit of more samples than this uses tiles, as any large map does.
constexpr std::size_t kMostRefittedExactly = 3000;

enum class CorrectionMethod { Auto, Taylor, Update, Refit };

/// "auto", "taylor", "update" and "refit", in the enum's order.
const std::vector<std::string>& correctionMethodNames();

struct CorrectionOptions {
    CorrectionMethod method = CorrectionMethod::Auto;
    /// By default, the lowest that meets the tolerance.
    std::optional<int> order;
    /// The error that the series may leave in the mean. By default, 0.001 of the prior deviation.
    std::optional<double> tolerance;
};

struct CorrectedModel {
    ModelPtr model;
    /// Never Auto.
    CorrectionMethod method = CorrectionMethod::Refit;
    /// Of the series, if that was used.
    int order = 0;
    /// How far the mean may be from a refit's, judged from the next terms. 0 for the exact methods.
    double estimated_error = 0;
    std::size_t moved = 0;
    /// For the correction alone, with the first fit in hand.
    double seconds = 0;
    Findings findings;
};

/// The posterior for samples that were fitted at their believed positions, and are now known to
/// have been at `better`.
CorrectedModel correctPositions(const Prior& prior, std::span<const Observation> believed,
                                std::span<const Point> better,
                                const CorrectionOptions& options = {},
                                const Progress& progress = {});

}  // namespace transect
