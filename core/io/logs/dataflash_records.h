#pragma once

#include "core/io/logs/ardupilot_parameters.h"
#include "core/io/logs/scanners.h"

/// What the records of ArduPilot's DataFlash log mean, whether they come as bytes or as text.
namespace transect {

class DataFlashRecord {
public:
    virtual ~DataFlashRecord() = default;

    virtual const std::string& name() const = 0;
    /// The first of these fields that it has, or NaN.
    virtual double number(std::initializer_list<std::string_view> fields) const = 0;
    virtual std::string_view text(std::string_view field) const = 0;
};

/// Turns a log's records into fixes and readings.
class DataFlashReporter {
public:
    explicit DataFlashReporter(Scan& scan) : scan_(scan) {}

    /// Whether records of this name are always read.
    static bool reads(std::string_view record);

    void take(const DataFlashRecord& record);
    /// Must follow the last record.
    void finish();

private:
    /// What a sounder's RFND record says of its latest ping.
    struct Verdict {
        double time_s = kNoValue;
        bool is_good = true;
        bool is_too_far = false;
    };
    struct Ping {
        double time_s = 0;
        double depth_m = 0;
    };
    struct Sounder {
        Verdict verdict;
        /// A DPTH record has no status, so it waits for the RFND that is nearest in time.
        std::optional<Ping> waiting;
    };
    /// The record and the instance behind an origin's name.
    struct Sender {
        std::string record;
        int instance = 0;
        std::size_t marked_bad = 0;
        std::size_t too_far = 0;
    };

    int instanceOf(const DataFlashRecord& record) const;
    /// Its origin's name.
    std::string enlist(const std::string& record, int instance);
    void report(const std::string& origin, double time_s, std::string_view channel,
                std::string_view unit, double value, int rank = 0);
    void reportDepth(const std::string& record, int instance, Ping ping, const Verdict& verdict);
    void takeFix(const DataFlashRecord& record, double time_s);
    void takeDepth(const DataFlashRecord& record, double time_s);
    /// Old logs have two range finders in one record, and number the fields with `suffix`.
    void takeRange(const DataFlashRecord& record, double time_s, int instance,
                   const std::string& suffix);
    /// Reports the waiting depth, under the sounder's last verdict or under `next`.
    void settle(int instance, const Verdict& next);
    static void tellOfMarks(const Sender& sounder, Survey& survey);

    Scan& scan_;
    ArduPilotParameters parameters_;
    /// The range finders that look down, by instance.
    std::map<int, Sounder> sounders_;
    std::map<std::string, Sender> senders_;
};

}  // namespace transect
