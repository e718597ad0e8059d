#pragma once

#include "core/geo/finding.h"
#include "core/io/logs/log_file.h"
#include "core/protocol/telemetry.h"

namespace transect {

/// The names of the origins that a survey is made from. Either may be empty.
struct Sources {
    std::string fixes;
    std::string readings;
};

/// One pass over a log.
struct Scan {
    const InputFile& file;
    Telemetry& out;
    const ReadingOptions& options;
    Findings findings;
    /// To add to the reported times, once the log has shown what it is.
    double time_offset_s = 0;

    /// The names of the topics that could not be decoded, with their types.
    std::map<std::string, std::string> undecoded;
    /// Adds to the finished survey what the log says of its sources. It may be null.
    std::function<void(const Sources&, Survey&)> annotate;

    void reportProgress(std::size_t bytes_read) const {
        options.progress.report("Reading", real(bytes_read) / real(file_bytes + 1));
    }
    void warnOfCut() {
        findings.push_back(
            {"cut_off",
             "The log is cut off, as by a power failure. Everything up to the cut has been read."});
    }

    std::size_t file_bytes = file.size();
};

using Scanner = void (*)(Scan&);
using LogReader = decltype(Format::read);

/// The reader of a log whose scanner reports fixes and readings. `format` is its name in `inspect`.
LogReader logReader(std::string format, Scanner scanner);

/// A format whose files always begin with `mark`.
Format markedFormat(std::string title, const std::string& extension, const std::string& mark,
                    LogReader read);

// The two kinds of file in a rosbag2 folder.
void scanMcap(Scan& scan);
void scanRosDatabase(Scan& scan);

/// The channel that the user asked for, or else the first of depth, temperature, altitude and
/// speed. Empty if there is none.
std::string chooseChannel(const std::vector<std::string>& channels, const ReadingOptions& options,
                          Findings& findings);

/// A window on a file, for formats whose records must be looked at before they are taken.
class ByteStream {
public:
    explicit ByteStream(const Scan& scan) : scan_(scan), input_(scan.file.stream()) {}

    /// The next `count` bytes, or fewer at the end of the file. Valid until the next call.
    std::string_view peek(std::size_t count);
    void skip(std::size_t count);
    std::size_t left() const { return scan_.file_bytes - std::min(taken_, scan_.file_bytes); }

private:
    const Scan& scan_;
    std::unique_ptr<std::istream> input_;
    std::string buffer_;
    std::size_t start_ = 0;
    std::size_t taken_ = 0;
};

}  // namespace transect
