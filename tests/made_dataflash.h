#pragma once

#include <map>

#include "core/base/bytes.h"
#include "core/base/numbers.h"
#include "core/base/text.h"

namespace transect::testing {

/// One DataFlash log, both as the autopilot's bytes and as a ground station's text.
class DataFlashWriter {
public:
    /// `codes` may have Q, B, L, f and N.
    void define(const std::string& name, const std::string& codes, const std::string& fields) {
        const std::map<char, int> sizes{{'Q', 8}, {'B', 1}, {'L', 4}, {'f', 4}, {'N', 16}};
        int size = 3;
        for (const char code : codes) size += sizes.at(code);
        const auto id = static_cast<char>(layouts_.size() + 1);
        layouts_[name] = {id, codes};
        bytes_ += fmt::format("\xA3\x95\x80{}{}", id, static_cast<char>(size));
        bytes_ += padded(name, 4) + padded(codes, 16) + padded(fields, 64);
        text_ += fmt::format("FMT, {}, {}, {}, {}, {}\n", int{id}, size, name, codes, fields);
    }

    /// The one field of text takes `word`, and has no number.
    void add(const std::string& name, const std::vector<double>& numbers,
             const std::string& word = {}) {
        const auto& [id, codes] = layouts_.at(name);
        ByteWriter out;
        text_ += name;
        auto number = numbers.begin();
        for (const char code : codes) {
            if (code == 'N') {
                out.bytes += padded(word, 16);
                text_ += ", " + word;
                continue;
            }
            if (code == 'Q') out.put(static_cast<std::uint64_t>(*number));
            if (code == 'B') out.put(static_cast<std::uint8_t>(*number));
            if (code == 'L') out.put(roundToInt(1e7 * *number));
            if (code == 'f') out.put(static_cast<float>(*number));
            text_ += fmt::format(", {}", *number++);
        }
        bytes_ += fmt::format("\xA3\x95{}", id) + out.bytes;
        text_ += "\n";
    }

    std::vector<std::string> bothForms() const { return {bytes_, text_}; }

private:
    static std::string padded(std::string text, std::size_t size) {
        text.resize(size);
        return text;
    }

    std::map<std::string, std::pair<char, std::string>> layouts_;
    std::string bytes_;
    std::string text_ = "FMT, 128, 89, FMT, BBnNZ, Type,Length,Name,Format,Columns\n";
};

/// With the records that a boat writes, but for RFND, whose fields have changed over the years.
inline DataFlashWriter boatLog() {
    DataFlashWriter log;
    log.define("PARM", "QNf", "TimeUS,Name,Value");
    log.define("GPS", "QBBLL", "TimeUS,I,Status,Lat,Lng");
    log.define("ATT", "Qf", "TimeUS,Yaw");
    log.define("DPTH", "QBf", "TimeUS,Inst,Depth");
    return log;
}

}  // namespace transect::testing
