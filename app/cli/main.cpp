#include <CLI/CLI.hpp>

#include <csignal>

#include "app/cli/command.h"
#include "app/cli/manual.h"
#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/base/version.h"
#include "core/io/geodata/gdal_settings.h"
#include "transect/run.h"

namespace transect::cli {

namespace {

void read(const Flag& flag, const std::string& text) {
    try {
        flag.read(text);
    } catch (const UsageError& error) {
        throw CLI::ValidationError(error.what());
    }
}

CLI::Option* addOption(const Flag& flag, CLI::App& command) {
    if (flag.kind == Flag::Kind::Switch) {
        const auto count = [flag](std::int64_t times) { read(flag, times > 0 ? "true" : "false"); };
        return command.add_flag_function(flag.name, count, flag.help);
    }
    if (flag.kind == Flag::Kind::Single) {
        const auto one = [flag](const std::string& text) { read(flag, text); };
        return command.add_option_function<std::string>(flag.name, one, flag.help)
            ->type_name(flag.shown);
    }
    const auto several = [flag](const std::vector<std::string>& texts) {
        for (const std::string& text : texts) read(flag, text);
    };
    return command.add_option_function<std::vector<std::string>>(flag.name, several, flag.help)
        ->type_name(flag.shown)
        ->allow_extra_args(flag.takes_several);
}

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
    const std::array commands{
        listCommand(),     runCommand(),   exportCommand(),   inspectCommand(), mapCommand(),
        changeCommand(),   planCommand(),  figureCommand(),   correctCommand(), recordCommand(),
        practiceCommand(), sweepCommand(), reproduceCommand()};
    CLI::App app("Transect maps a field with robot teams and Gaussian processes.", "transect-cli");
    app.set_version_flag("--version", "Transect " + version());
    app.require_subcommand(1);
    Console console;
    Context context(console);
    std::vector<std::string> loaded_first;
    for (const auto& command : commands) {
        Flags flags;
        command->declare(flags);
        context.declare(flags);
        flags.add("--load", "FILE.py|FILE.so", context.loaded,
                  "Run this file, and register its algorithms.");
        flags.addSwitch("--json", console.json, "Print one JSON object and nothing else.");
        CLI::App& parser = *app.add_subcommand(command->name, command->summary);
        for (const Flag& flag : flags.all()) addOption(flag, parser)->required(flag.is_required);
    }
    app.add_option("--load", loaded_first, "The same as after the command.")
        ->type_name("FILE.py|FILE.so")
        ->allow_extra_args(false);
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
        context.loaded.insert(context.loaded.begin(), loaded_first.begin(), loaded_first.end());
        for (const std::string& file : context.loaded)
            api::loadAlgorithms(file,
                                [](std::string_view, double) { return !Console::interrupted(); });
        Json result;
        for (const auto& command : commands) {
            if (app.got_subcommand(command->name))
                withThreads(context.threads.value_or(0), [&] { result = command->run(context); });
        }
        console.print(result);
        return result.value("failed", 0) > 0 ? 1 : 0;
    } catch (const UsageError& error) {
        console.printError(error);
        return 2;
    } catch (const std::bad_alloc&) {
        console.printError(Error("there is not enough memory for this job"));
    } catch (const std::exception& error) {
        console.printError(error);
    }
    return 1;
}

}  // namespace
}  // namespace transect::cli

int main(int argc, char** argv) {
    // A file that reaches its size limit should give a message, not end the process.
    std::signal(SIGXFSZ, SIG_IGN);
    transect::keepProjOffline();
    return transect::cli::runProgram(argc, argv);
}
