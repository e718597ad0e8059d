#include <CLI/CLI.hpp>

#include <csignal>

#include "app/cli/command.h"
#include "app/cli/manual.h"
#include "core/base/parallel.h"
#include "core/base/text.h"

namespace transect::cli {

const Flags::Option& Flags::Option::required() const {
    option_->required();
    return *this;
}

const Flags::Option& Flags::Option::takesSeveral() const {
    option_->allow_extra_args();
    return *this;
}

const Flags::Option& Flags::Option::oneOf(const std::vector<std::string>& choices) const {
    option_->check([choices](const std::string& given) {
        return std::ranges::find(choices, given) != choices.end()
                   ? ""
                   : fmt::format("{} is not one of {}", inQuotes(given), joined(choices));
    });
    return *this;
}

Flags::Option Flags::add(const std::string& name, const std::string& shown, std::string& target,
                         const std::string& help) {
    return Option(app_.add_option_function<std::string>(
                          name, [&target](const std::string& text) { target = text; }, help)
                      ->type_name(shown));
}

Flags::Option Flags::add(const std::string& name, const std::string& shown,
                         std::vector<std::string>& target, const std::string& help) {
    return Option(app_.add_option(name, target, help)
                      ->type_name(shown)
                      ->allow_extra_args(!name.starts_with('-')));
}

Flags::Option Flags::add(const std::string& name, const std::string& shown,
                         std::optional<double>& target, const std::string& help) {
    const auto read = [&target, name](const std::string& text) {
        target = parseNumber(text);
        if (!target) throw CLI::ValidationError(name, inQuotes(text) + " is not a number");
    };
    return Option(app_.add_option_function<std::string>(name, read, help)->type_name(shown));
}

Flags::Option Flags::add(const std::string& name, const std::string& shown,
                         std::optional<int>& target, const std::string& help) {
    const auto read = [&target, name](const std::string& text) {
        const double number = parseNumber(text).value_or(-1);
        target = floorToInt(number);
        if (number < 0 || *target != number)
            throw CLI::ValidationError(
                name, inQuotes(text) + " is not a whole number from 0 to 2000000000");
    };
    return Option(app_.add_option_function<std::string>(name, read, help)->type_name(shown));
}

Flags::Option Flags::addNumbers(const std::string& name, const std::string& shown,
                                std::size_t count, std::vector<double>& target,
                                const std::string& help) {
    const auto read = [&target, name, shown, count](const std::string& text) {
        for (const std::string_view part : split(text, ','))
            target.push_back(parseNumber(trimmed(part)).value_or(kNoValue));
        if (target.size() != count || spreadOf(target).count != count)
            throw CLI::ValidationError(name, inQuotes(text) + " is not " + shown);
    };
    return Option(app_.add_option_function<std::string>(name, read, help)->type_name(shown));
}

void Flags::addSwitch(const std::string& name, bool& target, const std::string& help) {
    app_.add_flag(name, target, help);
}

namespace {

std::vector<CommandHelp> helpOf(const CLI::App& app) {
    std::vector<CommandHelp> commands;
    for (const CLI::App* command : app.get_subcommands({})) {
        commands.push_back({command->get_name(), command->get_description()});
        for (const CLI::Option* option : command->get_options()) {
            CommandHelp::Argument argument{{}, option->get_type_name(), option->get_description()};
            for (const std::string& name : option->get_snames())
                argument.flags.push_back("-" + name);
            for (const std::string& name : option->get_lnames())
                argument.flags.push_back("--" + name);
            commands.back().arguments.push_back(std::move(argument));
        }
    }
    return commands;
}

int runProgram(int argc, char** argv) {
    const std::array commands{listCommand(),     runCommand(),     exportCommand(),
                              inspectCommand(),  mapCommand(),     planCommand(),
                              figureCommand(),   correctCommand(), recordCommand(),
                              practiceCommand(), sweepCommand(),   reproduceCommand()};
    CLI::App app("Transect maps a field with robot teams and Gaussian processes.", "transect-cli");
    app.set_version_flag("--version", "Transect " TRANSECT_VERSION);
    app.require_subcommand(1);
    Console console;
    Context context{console};
    for (const auto& command : commands) {
        Flags flags(*app.add_subcommand(command->name, command->summary));
        command->declare(flags);
        flags.add("--seed", "N", context.seed, "The seed of everything random.");
        flags.add("--threads", "N", context.threads, "Use at most this many threads.");
        flags.addSwitch("--json", console.json, "Print one JSON object and nothing else.");
    }
    // For the build, which installs what these print.
    if (const std::string_view only = argc == 2 ? argv[1] : "";
        only == "--manual" || only == "--completion") {
        fmt::print("{}",
                   only == "--manual" ? manualPage(helpOf(app)) : bashCompletion(helpOf(app)));
        return 0;
    }
    try {
        if (argc > 1 && argv[1][0] != '-' &&
            std::ranges::none_of(commands,
                                 [&](const auto& command) { return command->name == argv[1]; })) {
            throw CLI::ValidationError("there is no command " + inQuotes(argv[1]));
        }
        app.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        return app.exit(error) == 0 ? 0 : 2;
    }

    try {
        Json result;
        for (const auto& command : commands) {
            if (app.got_subcommand(command->name))
                withThreads(context.threads.value_or(0), [&] { result = command->run(context); });
        }
        console.print(result);
        return result.value("failed", 0) > 0 ? 1 : 0;
    } catch (const UsageError& error) {
        console.printError(error.what());
        return 2;
    } catch (const std::bad_alloc&) {
        console.printError("there is not enough memory for this job");
    } catch (const std::exception& error) {
        console.printError(error.what());
    }
    return 1;
}

}  // namespace
}  // namespace transect::cli

int main(int argc, char** argv) {
    // A file that reaches its size limit should give a message, not end the process.
    std::signal(SIGXFSZ, SIG_IGN);
    return transect::cli::runProgram(argc, argv);
}
