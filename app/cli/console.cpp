#include "app/cli/console.h"

#include <unistd.h>

#include <atomic>
#include <csignal>

#include "app/jobs/finding_text.h"
#include "core/base/text.h"

namespace transect::cli {
namespace {

/// 0 before the first.
std::atomic<int> last_signal = 0;

/// The first signal lets the work wind up and clean up. A second ends the process.
void onSignal(int signal) {
    last_signal = signal;
    // A terminal that closes sends its signal twice.
    std::signal(signal, signal == SIGHUP ? SIG_IGN : SIG_DFL);
}

/// Never fails, since robots must be held and files closed even when nobody reads.
void toErrors(std::string_view text) {
    std::fwrite(text.data(), 1, text.size(), stderr);
}

/// Names from files must not be able to steer the terminal.
std::string printable(std::string_view text) {
    std::string result(text);
    std::ranges::replace_if(
        result, [](char c) { return c >= 0 && c < ' ' && c != '\n'; }, ' ');
    return result;
}

std::string inWords(const Json& value) {
    if (value.is_string()) return value.get<std::string>();
    if (value.is_null()) return "–";
    if (value.is_boolean()) return value.get<bool>() ? "yes" : "no";
    if (value.is_number_float()) return formatNumber(value.get<double>(), 5);
    if (!value.is_structured()) return toCompactText(value);
    std::vector<std::string> parts;
    for (const auto& [key, item] : value.items()) {
        // A list of numbers is coordinates, which need their digits.
        const std::string text = value.is_array() && item.is_number()
                                     ? fmt::format("{:.10g}", item.get<double>())
                                     : inWords(item);
        parts.push_back(value.is_object() ? key + " " + text : text);
    }
    return parts.empty() ? "none" : joined(parts);
}

void printTable(const Json& object, std::size_t indent) {
    std::size_t width = 0;
    for (const auto& entry : object.items()) width = std::max(width, entry.key().size());
    for (const auto& [key, value] : object.items()) {
        const bool nested = value.is_structured() && !value.empty() &&
                            (value.is_object() || value.front().is_structured());
        fmt::print("{}\n", printable(nested ? fmt::format("{:{}}{}", "", indent, key)
                                            : fmt::format("{:{}}{:{}}  {}", "", indent, key, width,
                                                          inWords(value))));
        if (nested) printTable(value, indent + 2);
    }
}

}  // namespace

Console::Console() : is_terminal_(isatty(STDERR_FILENO) != 0) {
    std::signal(SIGINT, onSignal);
    std::signal(SIGTERM, onSignal);
    // Under nohup, the work is meant to outlive its terminal.
    if (std::signal(SIGHUP, onSignal) == SIG_IGN) std::signal(SIGHUP, SIG_IGN);
}

void Console::outliveTerminal() {
    std::signal(SIGPIPE, SIG_IGN);
    // Ctrl-Z would freeze the safety rules while the robots drive on.
    std::signal(SIGTSTP, SIG_IGN);
}

bool Console::interrupted() {
    return last_signal != 0;
}

void Console::forgetCtrlC() {
    int expected = SIGINT;
    if (last_signal.compare_exchange_strong(expected, 0)) std::signal(SIGINT, onSignal);
}

Progress Console::progress() {
    return Progress([this](std::string_view stage, double fraction) {
        const auto now = std::chrono::steady_clock::now();
        const std::lock_guard lock(mutex_);
        if (now - drawn_ > std::chrono::milliseconds(is_terminal_ ? 100 : 10'000)) {
            constexpr int kWidth = 30;
            const std::string bar(std::clamp(floorToInt(fraction * kWidth), 0, kWidth), '#');
            toErrors(fmt::format("{}[{:<{}}] {:3.0f} %  {}{}", is_terminal_ ? "\r\x1b[K" : "", bar,
                                 kWidth, 100 * fraction, stage, is_terminal_ ? "" : "\n"));
            drawn_ = now;
            bar_shown_ = is_terminal_;
        }
        return !interrupted();
    });
}

void Console::clearBar() {
    if (bar_shown_) {
        bar_shown_ = false;
        toErrors("\r\x1b[K");
    }
}

void Console::note(std::string_view text) {
    const std::lock_guard lock(mutex_);
    clearBar();
    toErrors(printable(text) + "\n");
}

void Console::notes(const std::vector<std::string>& texts) {
    for (const std::string& text : texts) note(text);
}

void Console::tell(const Findings& findings) {
    for (const Finding& finding : findings) {
        if (std::ranges::find(findings_, finding) != findings_.end()) continue;
        note("warning: " + messageOf(finding, ArgumentStyle::Flag));
        findings_.push_back(finding);
    }
}

void Console::print(Json result) {
    clearBar();
    if (!json) return printTable(result, 0);
    result["warnings"] = Json::array();
    for (const Finding& finding : findings_)
        result["warnings"].push_back(messageOf(finding, ArgumentStyle::Flag));
    result["findings"] = describeFindings(findings_);
    fmt::print("{}\n", toCompactText(result));
}

void Console::printError(const std::exception& error) {
    const std::string message = messageOf(error, ArgumentStyle::Flag);
    note("error: " + message);
    if (!json) return;
    Json result{{"error", message}};
    if (const std::optional<Remedy> remedy = remedyOf(error)) {
        result["cause"] = error.what();
        result["remedy"] = describeRemedy(*remedy);
    }
    print(result);
}

}  // namespace transect::cli
