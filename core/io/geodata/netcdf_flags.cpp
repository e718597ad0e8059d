#include "core/io/geodata/netcdf_flags.h"

#include "core/base/text.h"
#include "core/io/no_data.h"

namespace transect::netcdf {
namespace {

bool isNamedForQuality(const Array& array) {
    const std::string name = lowercase(array->GetName());
    return name.ends_with("_qc") || name.find("_qc_") != std::string::npos ||
           name.find("qartod") != std::string::npos ||
           textOf(*array, "standard_name").ends_with("quality_flag");
}

/// The bits of a flag. Fill values and absurd numbers have none.
std::int64_t bitsOf(double code) {
    constexpr double kLargestExact = 9e15;
    return std::abs(code) < kLargestExact ? std::llround(code) : 0;
}

}  // namespace

bool holdsFlags(const Array& array) {
    return isNamedForQuality(array) || array->GetAttribute("flag_values") ||
           array->GetAttribute("flag_masks");
}

std::vector<Array> flagsOf(const File& file, const Array& variable) {
    std::vector<std::string> names{variable->GetName() + "_QC", variable->GetName() + "_qc"};
    for (std::string& name : wordsOfAttribute(variable, "ancillary_variables"))
        names.push_back(std::move(name));
    // Argo and OceanSITES have one flag for both axes.
    if (isLongitude(variable)) names.emplace_back("POSITION_QC");
    std::vector<Array> all;
    for (const std::string& name : names) {
        Array flags = file.root().OpenMDArray(name);
        if (flags && holdsFlags(flags)) all.push_back(std::move(flags));
    }
    return all;
}

BadCodes::BadCodes(const Array& flags) {
    const std::vector<std::string> meanings = wordsOfAttribute(flags, "flag_meanings");
    const std::vector<double> masks = numbersOf(flags, "flag_masks");
    std::vector<double> values = numbersOf(flags, "flag_values");
    if (values.empty()) values = masks;
    if (meanings.empty() || meanings.size() != values.size()) {
        // Argo, OceanSITES and QARTOD all mark a doubtful value with 3, and a bad one with 4.
        if (masks.empty()) codes_ = {{3}, {4}};
        return;
    }
    for (std::size_t i = 0; i < meanings.size(); ++i) {
        if (callsReadingBad(meanings[i]))
            codes_.push_back({values[i], i < masks.size() ? bitsOf(masks[i]) : 0});
    }
}

bool BadCodes::contains(double code) const {
    return std::ranges::any_of(codes_, [&](const Code& bad) {
        if (bad.mask != 0) return (bitsOf(code) & bad.mask) == bitsOf(bad.value);
        // Some files write their flags as the letters of digits.
        return code == bad.value || (code >= '0' && code <= '9' && code - '0' == bad.value);
    });
}

}  // namespace transect::netcdf
