#pragma once

#include <memory>

#include "app/cli/console.h"

namespace transect::cli {

struct Context : JobContext {
    explicit Context(Console& terminal) : JobContext{terminal}, console(terminal) {}

    Console& console;
    /// The files of --load.
    std::vector<std::string> loaded;
};

class Command {
public:
    Command(std::string command_name, std::string command_summary)
        : name(std::move(command_name)), summary(std::move(command_summary)) {}
    virtual ~Command() = default;

    virtual void declare(Flags& flags) = 0;
    /// Returns what to print. A "failed" count above 0 makes the exit status 1.
    virtual Json run(const Context& context) = 0;

    std::string name;
    std::string summary;
};

std::unique_ptr<Command> listCommand();
std::unique_ptr<Command> runCommand();
std::unique_ptr<Command> exportCommand();
std::unique_ptr<Command> inspectCommand();
std::unique_ptr<Command> mapCommand();
std::unique_ptr<Command> changeCommand();
std::unique_ptr<Command> planCommand();
std::unique_ptr<Command> figureCommand();
std::unique_ptr<Command> correctCommand();
std::unique_ptr<Command> recordCommand();
std::unique_ptr<Command> practiceCommand();
std::unique_ptr<Command> sweepCommand();
std::unique_ptr<Command> reproduceCommand();

}  // namespace transect::cli
