#pragma once

#include <map>

#include "core/base/progress.h"
#include "core/field/field.h"
#include "core/geo/finding.h"
#include "core/gp/model.h"
#include "core/io/geodata/frame.h"

namespace transect {

enum class DateOrder { Auto, DayFirst, MonthFirst };
enum class DecimalMark { Auto, Point, Comma };

/// A column is given by name, or by number from 1. What is left empty is found from the file.
struct ReadingOptions {
    std::string value;
    std::string x;
    std::string y;
    std::string time;
    /// The column of each reading's depth below the surface. With it, casts are read whole.
    std::string z;
    std::string crs;
    DateOrder date_order = DateOrder::Auto;
    DecimalMark decimal_mark = DecimalMark::Auto;
    /// Readings that the file itself marks as bad are read all the same.
    bool keeps_flagged = false;
    /// Of a workbook, by name or by number from 1.
    std::string sheet;

    /// The time zone of times that name none, such as +02:00 or Europe/Oslo.
    std::string zone;
    /// For files of positions alone: every row with a position is kept, with a value of 0.
    bool positions_only = false;
    /// The caller knows the coordinate system of a file that names none, so nothing is asked.
    bool may_lack_crs = false;
    /// For a gauge's table, which has times and values but no positions.
    bool is_time_series = false;
    Progress progress;
};

struct SurveyPoint {
    /// In the file's coordinates.
    Point position;
    double value = 0;
    /// Seconds since 1970 where the file has dates; NaN where it has no time.
    double time_s = kNoValue;
    /// Its place among the file's data rows, or among a log's readings.
    std::size_t row = 0;
    int robot = 0;
    /// Which of a project's surveys it is from.
    int source = 0;
    /// Seconds since 1970, where they are known. A mission has both this and a clock of its own.
    double utc_s = kNoValue;
    Limit limit = Limit::None;
    /// The user has said that it is true, so cleaning leaves it in.
    bool is_restored = false;
    /// The value as the file has it, once a correction has changed `value`.
    double uncorrected = kNoValue;
    /// Its standard deviation, where that is stated, and else 0.
    float sd = 0;
    /// Below the surface, where depth is an input of the model.
    float depth_m = std::numeric_limits<float>::quiet_NaN();

    double valueAsRead() const { return std::isnan(uncorrected) ? value : uncorrected; }
    void correctTo(double corrected) {
        uncorrected = valueAsRead();
        value = corrected;
    }
};

/// Whether a position can exist in that coordinate system.
bool isInRange(Point position, const Crs& crs);

/// The samples of a table, a point file or a vehicle's log.
struct Survey {
    struct SkippedRow {
        std::size_t line = 0;
        std::string reason;
        std::string text;
    };

    std::string format;
    Crs crs;
    Quantity quantity;
    std::vector<SurveyPoint> samples;
    /// A log's valid fixes. Empty where each sample is its own fix.
    std::vector<SurveyPoint> track;
    /// The number and bounds of the valid positions, with or without a value.
    std::size_t positions = 0;
    Box bounds;
    /// The robots' names, by their numbers. Empty where the file names none.
    std::vector<std::string> robots;
    /// What could be chosen as the value.
    std::vector<std::string> channels;
    /// A workbook's sheets.
    std::vector<std::string> sheets;
    /// The columns that were used, by role: "x", "y", "time" and "value".
    std::map<std::string, std::string> columns;
    std::map<std::string, std::size_t> skipped;
    /// The first few for each reason.
    std::vector<SkippedRow> skipped_rows;
    Findings findings;
    /// Whether a row has one reading of every channel. In a log, each has its own times.
    bool channels_share_rows = true;
    /// Whether its times are written with no zone. They are then in the one that is given, or in
    /// UTC.
    bool has_unzoned_times = false;
    /// Where a log says that its sounder is: metres ahead of the antenna, and to starboard.
    std::optional<Point> sensor_offset_m;

    /// The channel that its values are of.
    const std::string& channel() const {
        return columns.contains("value") ? columns.at("value") : quantity.name;
    }
    void skip(const std::string& reason, std::size_t line = 0, std::string_view text = {}) {
        if (++skipped[reason] <= 20 && line > 0)
            skipped_rows.push_back({line, reason, std::string(text.substr(0, 200))});
    }
    std::vector<Point> samplePositions() const {
        std::vector<Point> points;
        points.reserve(samples.size());
        for (const SurveyPoint& sample : samples) points.push_back(sample.position);
        return points;
    }
    /// "33,966 no fix (0,0); 2 empty value".
    std::string skippedSummary() const;
    std::size_t skippedCount() const;
};

}  // namespace transect
