#pragma once

#include <exception>
#include <functional>
#include <string_view>
#include <utility>

namespace transect {

/// Thrown out of long work whose progress callback asked it to stop.
class Cancelled : public std::exception {
public:
    const char* what() const noexcept override { return "cancelled"; }
};

/// One callback for both progress and cancelling. It may be called from several threads.
class Progress {
public:
    /// Returns false to cancel.
    using Callback = std::function<bool(std::string_view stage, double fraction)>;

    Progress() = default;
    explicit Progress(Callback callback) : callback_(std::move(callback)) {}

    void report(std::string_view stage, double fraction) const {
        if (callback_ && !callback_(stage, fraction)) throw Cancelled();
    }

    /// For inner work that should be cancellable while the bar shows the outer stage.
    Progress pinned(std::string_view stage, double fraction) const {
        if (!callback_) return {};
        return Progress([callback = callback_, stage, fraction](std::string_view, double) {
            return callback(stage, fraction);
        });
    }

private:
    Callback callback_;
};

}  // namespace transect
