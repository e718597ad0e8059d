#pragma once

#include "core/workflow/answers/questions.h"
#include "core/workflow/water_body.h"

namespace transect {

/// Metres, or feet and acres.
struct Measures {
    static Measures of(bool is_in_feet);

    struct Unit {
        /// In metres, or in square or cubic ones.
        double size = 1;
        /// For people, and for the headings of a table.
        std::string symbol;
        std::string key;
    };

    Unit length;
    Unit area;
    Unit volume;
    bool is_in_feet = false;
};

/// How much water there is at each height of its surface, in the unit of `measures`.
struct StorageTable {
    struct Row {
        double elevation = 0;
        Amount area;
        Amount volume;
    };

    Measures measures;
    /// The elevation of the surveyed surface. Nothing where heights are counted from that surface.
    std::optional<double> pool;
    /// From the empty bed up to that surface.
    std::vector<Row> rows;
};

StorageTable storageOf(const WaterBody& water, const Questions& questions, bool is_in_feet);

void writeStorageCsv(const StorageTable& table, const std::filesystem::path& path);
/// A list of its rows, with the keys that the CSV has as headings.
Json describeStorage(const StorageTable& table);

}  // namespace transect
