#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/protocol/telemetry.h"

namespace transect::nmea {

/// "$BODY*hh\r\n".
std::string sentence(std::string_view body);
/// "ddmm.mmmmmm,N,dddmm.mmmmmm,E".
std::string positionFields(Point lon_lat);

struct Sentence {
    /// Without the talker: "GGA".
    std::string_view type;
    std::string_view talker;
    std::vector<std::string_view> fields;
    /// From a tag block.
    std::optional<double> epoch_s;
    /// Whether that counts more finely than in whole seconds.
    bool has_fine_epoch = false;
    bool checksum_ok = true;
    bool has_checksum = true;

    std::string_view text(std::size_t i) const {
        return i < fields.size() ? fields[i] : std::string_view();
    }
    /// NaN for an empty field, which means unknown.
    double number(std::size_t i) const;
    /// From four fields: latitude, N or S, longitude, E or W. NaN where they are no position.
    Point position(std::size_t first) const;
};

/// Nothing if the line holds no sentence. The result points into `line`.
std::optional<Sentence> parse(std::string_view line);

/// Turns sentences into fixes and readings. Their times run on across midnight.
class Decoder {
public:
    /// Sentences with an address in `unchecked`, such as "SDDBT", are taken without a checksum.
    explicit Decoder(Telemetry& out, std::set<std::string, std::less<>> unchecked = {})
        : out_(out), unchecked_(std::move(unchecked)) {}

    void line(std::string_view text);
    /// What to add to the times to make them seconds since 1970; 0 until a date has been seen.
    double epochOffsetS() const { return epoch_offset_s_.value_or(0); }
    /// Whether some dates were 1,024 weeks before the others, and have been taken forward.
    bool hasRolledOver() const { return has_rolled_over_; }

private:
    void setClock(const Sentence& sentence);
    /// For a sentence whose only time is that of a tag block in whole seconds.
    void followTag(double tag_s);
    void setEpoch(double epoch_s);
    void report(const Sentence& sentence, Point position, bool valid);
    void report(const Sentence& sentence, std::string_view channel, std::string_view unit,
                double value, int rank = 0);
    void transducers(const Sentence& sentence);

    Telemetry& out_;
    std::set<std::string, std::less<>> unchecked_;
    double clock_s_ = kNoValue;
    std::optional<double> epoch_offset_s_;
    bool has_rolled_over_ = false;
    /// How far the tag blocks' clock was ahead of the receiver's, when a sentence last had both.
    double tag_lead_s_ = 0;
    /// Whether the receiver has given a time between whole seconds.
    bool has_fine_times_ = false;
    double fix_time_s_ = kNoValue;
    /// The sentence that gave the last fix, and whether that was valid.
    std::string told_by_;
    bool told_valid_ = false;
};

}  // namespace transect::nmea
