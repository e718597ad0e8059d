#include "core/mission/stop_reason.h"

#include <algorithm>
#include <array>

namespace transect {
namespace {

struct StopWord {
    StopReason reason;
    std::string_view word;
};

constexpr std::array<StopWord, 6> kStopWords{{{StopReason::Budget, "budget"},
                                              {StopReason::TimeLimit, "time_limit"},
                                              {StopReason::Complete, "complete"},
                                              {StopReason::Stalled, "stalled"},
                                              {StopReason::Stopped, "stopped"},
                                              {StopReason::Failed, "failed"}}};

}  // namespace

std::string_view wordOf(std::optional<StopReason> reason) {
    return reason ? std::ranges::find(kStopWords, *reason, &StopWord::reason)->word : "";
}

std::optional<StopReason> stopReasonOf(std::string_view word) {
    if (word.empty()) return std::nullopt;
    const auto* known = std::ranges::find(kStopWords, word, &StopWord::word);
    return known == kStopWords.end() ? StopReason::Stopped : known->reason;
}

}  // namespace transect
