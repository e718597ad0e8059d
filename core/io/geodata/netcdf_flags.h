#pragma once

#include "core/io/geodata/netcdf_arrays.h"

namespace transect::netcdf {

/// Whether a variable holds flags, and no measurements.
bool holdsFlags(const Array& array);

/// The variables of flags that a variable names as its ancillaries, or that are named after it.
std::vector<Array> flagsOf(const File& file, const Array& variable);

/// Which codes of a variable of flags mark a value as doubtful or bad.
class BadCodes {
public:
    explicit BadCodes(const Array& flags);

    bool contains(double code) const;

private:
    struct Code {
        double value = 0;
        /// The bits that count, or 0 for all.
        std::int64_t mask = 0;
    };

    std::vector<Code> codes_;
};

}  // namespace transect::netcdf
