#include "core/workflow/answers/storage_table.h"

#include "core/base/text.h"
#include "core/io/geodata/contours.h"
#include "core/io/output_file.h"
#include "core/io/table/csv_writer.h"

namespace transect {
namespace {

/// What is left if the water falls by `fall_m`, in metres.
StorageTable::Row storedBelow(const WaterBody& water, double fall_m, double level_sd_m) {
    const AreaSums& sums = *water.sums;
    const auto areaAt = [&](double depth_m) {
        return sums.extentBeyond(water.scale.deeperThan(std::max(0.0, depth_m)));
    };
    // The outline is the edge of the surveyed surface, however shallow the water may be there.
    const Amount area = fall_m > 0 ? areaAt(fall_m) : Amount{water.area_m2};
    const double of_level_m2 =
        level_sd_m > 0 && fall_m > 0
            ? (areaAt(fall_m - level_sd_m).value - areaAt(fall_m + level_sd_m).value) / 2
            : 0;
    const Amount volume = water.volumeBelow(fall_m);
    return {
        .area = Amount::around(area.value, std::hypot(area.sd, of_level_m2), 0, water.area_m2),
        .volume = Amount::around(volume.value, std::hypot(volume.sd, area.value * level_sd_m), 0)};
}

/// The bed may be deeper than the map between the tracks. Below this, next to nothing is left.
double emptyDepthM(const WaterBody& water) {
    constexpr double kLeftShare = 1e-4;
    constexpr double kStepShare = 0.01;
    double depth_m = water.greatest_depth_m;
    for (int step = 0; step * kStepShare < 1; ++step) {
        if (water.volumeBelow(depth_m).value <= kLeftShare * water.volume_m3) break;
        depth_m += kStepShare * water.greatest_depth_m;
    }
    return depth_m;
}

/// Round elevations from the bed up, and then the surface.
std::vector<double> elevationsOf(double surface, double depth, std::optional<double> given_step) {
    constexpr int kUsualRows = 30;
    constexpr double kMostRows = 10'000;
    const double step = given_step.value_or(contourInterval(0, depth, kUsualRows));
    if (depth / step > kMostRows)
        fail("a step of {} would give the stage-storage table more than {} rows; use a larger one",
             step, formatNumber(kMostRows));
    const double first = std::floor((surface - depth) / step);
    std::vector<double> elevations;
    for (int row = 0; (first + row + 1e-6) * step < surface; ++row) {
        // 0.3, and not 0.30000000000000004.
        const double elevation = (first + row) * step;
        elevations.push_back(parseNumber(fmt::format("{:.12g}", elevation)).value_or(elevation));
    }
    elevations.push_back(surface);
    return elevations;
}

}  // namespace

Measures Measures::of(bool is_in_feet) {
    constexpr double kFootM = 0.3048;
    constexpr double kAcreM2 = 43'560 * kFootM * kFootM;
    if (!is_in_feet) return {{1, "m", "m"}, {1, "m²", "m2"}, {1, "m³", "m3"}};
    return {{kFootM, "ft", "ft"},
            {kAcreM2, "acres", "acres"},
            {kAcreM2 * kFootM, "acre-ft", "acre_ft"},
            true};
}

StorageTable storageOf(const WaterBody& water, const Questions& questions, bool is_in_feet) {
    StorageTable table{Measures::of(is_in_feet), questions.pool};
    const Measures& measures = table.measures;
    // The heights of a bed have the water's own at their shore.
    if (!table.pool && water.scale.surface != 0)
        table.pool = water.scale.surface * std::abs(water.scale.unit_m) / measures.length.size;
    const double surface = table.pool.value_or(0);
    const double depth = emptyDepthM(water) / measures.length.size;
    for (const double elevation : elevationsOf(surface, depth, questions.level_step)) {
        const StorageTable::Row row =
            storedBelow(water, (surface - elevation) * measures.length.size, questions.level_sd_m);
        table.rows.push_back({elevation, row.area.times(1 / measures.area.size),
                              row.volume.times(1 / measures.volume.size)});
    }
    return table;
}

Json describeStorage(const StorageTable& table) {
    const Measures& measures = table.measures;
    Json rows = Json::array();
    for (const StorageTable::Row& row : table.rows) {
        Json json{{"elevation_" + measures.length.key, row.elevation}};
        addAmount(json, "area", measures.area.key, row.area);
        addAmount(json, "volume", measures.volume.key, row.volume);
        rows.push_back(json);
    }
    return rows;
}

void writeStorageCsv(const StorageTable& table, const std::filesystem::path& path) {
    const Json rows = describeStorage(table);
    std::vector<std::string> headings;
    for (const auto& item : rows.front().items()) headings.push_back(item.key());
    writeFile(path, [&](std::ostream& out) {
        CsvWriter csv(out, headings);
        for (const Json& row : rows) {
            for (const Json& cell : row) csv.number(cell.get<double>());
            csv.endRow();
        }
    });
}

}  // namespace transect
