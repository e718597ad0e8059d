#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>

#include "core/base/parameter.h"
#include "core/geo/finding.h"
#include "core/geo/region.h"
#include "core/gp/kernel.h"
#include "core/model/inputs.h"

namespace transect {

struct LearnedModel;

enum class Anisotropy { Auto, Off, On };
enum class Cleaning { Auto, Off, On };
enum class TransformChoice { Auto, None, Log, Share, Angle };

/// All that is assumed of a field. What is left out is learned.
struct ModelSpec {
    /// From the values of modelParameters().
    static ModelSpec of(const Arguments& arguments);
    static ModelSpec of(const Settings& settings);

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
    /// The field's value on the waterline.
    std::optional<double> shore;
    TransformChoice transform = TransformChoice::Auto;
    /// What a share is of. By default 100, or 1 if no value is larger.
    std::optional<double> whole;
    /// The column that has each reading's standard deviation, one number for all, or "none". Empty
    /// for a column that is named as such.
    std::string sd;
    /// How far off each position may be, as a standard deviation along each axis.
    double position_sd_m = 0;
    /// The field does not change, whatever the samples' times suggest.
    bool still = false;
    /// The noise is not learned to be less than this.
    double least_noise_var = 0;
    /// One covariance everywhere, in straight lines.
    bool stationary = false;
    Cleaning cleaning = Cleaning::Auto;
    /// Whether land is in the way. Ignoring it is several times quicker.
    bool through_water = true;
    /// Whether a broad part and the tracks' own error are looked for, which takes half as long
    /// again.
    bool has_parts = true;
    /// A saved model to use in place of learning, and that model once it is placed in the local
    /// frame.
    std::filesystem::path file;
    std::shared_ptr<const LearnedModel> given;
    /// Where a project keeps what it has learned. That is used only for the very same samples and
    /// settings.
    std::filesystem::path kept_file;

    /// A model that is given in full stays the textbook's, unless more is asked for by name.
    bool isGivenInFull() const { return family && length_scale && signal_var && noise_var; }
    /// Whether anything is given that a sum of parts has no one of.
    bool describesOnePart() const {
        return family || length_scale || signal_var || noise_var || mean;
    }
    bool mayChange() const { return !still && !stationary && !describesOnePart(); }
    /// Whatever it is called, a field that is 0 on the waterline behaves as a depth does.
    bool isOfDepths() const { return shore == 0.0; }
    /// A variance, a mean or a shore that is given is in the file's unit, so no transform is chosen
    /// unasked.
    bool hasValuesGiven() const { return signal_var || noise_var || mean || shore; }
    bool cleans() const {
        // The step from 359° to 0° would pass for a spike.
        if (transform == TransformChoice::Angle) return false;
        return cleaning == Cleaning::Auto ? !isGivenInFull() : cleaning == Cleaning::On;
    }
    void validate() const;
    /// `guess`, with all that is given in its place.
    Prior over(Prior guess) const;
};

/// What is known of a survey's place and quantity, besides its samples.
struct Surroundings {
    /// Empty if there is no outline.
    Region water;
    /// The parts of the outline that are shore. Empty for all of it.
    std::vector<Path> shoreline;
    bool is_depth = false;
    std::vector<Covariate> covariates;
    /// The water's usual velocity, where that is known.
    Point current_mps;
};

/// The one declaration of a model's parameters, from which flags, forms and files come.
const Parameters& modelParameters();

/// Those of them that make up a Prior.
const Parameters& priorParameters();

/// One of them, for a model that puts a guess in place of what is left out, and does not learn it.
Parameter guessedModelParameter(std::string_view name);

}  // namespace transect
