#pragma once

#include <chrono>
#include <mutex>

#include "app/jobs/context.h"
#include "core/io/json_reader.h"

namespace transect::cli {

/// Results go to standard output; progress, warnings and errors to standard error.
class Console final : public Reporter {
public:
    Console();

    /// Draws a bar on a terminal, and cancels on Ctrl-C.
    Progress progress() override;
    /// Whether Ctrl-C was pressed, the terminal closed, or the process asked to end.
    static bool interrupted();
    /// For work that goes on after Ctrl-C, and ends at the next. Any other signal stands.
    static void forgetCtrlC();
    /// For work with real robots, which a broken pipe or Ctrl-Z must not cut short.
    static void outliveTerminal();

    void tell(const Findings& findings) override;
    void note(std::string_view text);
    void notes(const std::vector<std::string>& texts);
    void print(Json result);
    void printError(const std::exception& error);

    bool json = false;

private:
    void clearBar();

    std::mutex mutex_;
    Findings findings_;
    bool is_terminal_;
    bool bar_shown_ = false;
    std::chrono::steady_clock::time_point drawn_ = std::chrono::steady_clock::now();
};

}  // namespace transect::cli
