#pragma once

#include <cstdint>
#include <optional>

#include "core/base/parameter.h"
#include "core/gp/kernel.h"

namespace transect {

enum class Anisotropy { Auto, Off, On };

/// All that is assumed of a field. What is left out is learned.
struct ModelSpec {
    /// From the values of modelParameters().
    static ModelSpec of(const Arguments& arguments);

    const Covariance* family = nullptr;
    std::optional<double> length_scale;
    std::optional<double> signal_var;
    std::optional<double> noise_var;
    std::optional<double> mean;
    /// Auto tries it when neither the kernel nor the length scale is given.
    Anisotropy anisotropy = Anisotropy::Auto;
    /// Never switch to the tiled method.
    bool exact = false;
    std::uint64_t seed = 1;

    void validate() const;
    /// `guess`, with all that is given in its place.
    Prior over(Prior guess) const;
};

/// The one declaration of a model's parameters, from which flags, forms and files come.
const Parameters& modelParameters();

/// One of them, for a model that puts a guess in place of what is left out, and does not learn it.
Parameter guessedModelParameter(std::string_view name);

}  // namespace transect
