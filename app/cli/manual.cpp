#include "app/cli/manual.h"

#include "core/algorithms/registry.h"
#include "core/base/text.h"
#include "core/base/version.h"
#include "core/workflow/examples.h"

namespace transect::cli {
namespace {

std::string roff(std::string_view text) {
    std::string escaped = "\\&";
    for (const char c : text) escaped += c == '-' ? "\\-" : c == '\\' ? "\\e" : std::string(1, c);
    return escaped;
}

constexpr std::string_view kPage = R"(.TH TRANSECT\-CLI 1 "" "Transect {}"
.SH NAME
transect\-cli \- map a field with robot teams and Gaussian processes, without a display
.SH SYNOPSIS
.B transect\-cli
.I COMMAND
.RI [ ARGUMENTS ]
.SH DESCRIPTION
Results go to standard output, and progress and warnings to standard error.
An output's format follows its extension, and a file is written whole or not at all.
.SH COMMANDS
{}.SH EXIT STATUS
0 when done, 1 for bad input or a failure, and 2 for wrong usage.
.SH SEE ALSO
.BR transect (1),
and the manual in
.IR share/doc/transect .
)";

constexpr std::string_view kCompletion = R"(# Completion for transect and transect-cli.
_transect() {{
    local word=${{COMP_WORDS[COMP_CWORD]}} choices=
    if [[ ${{1##*/}} == transect-cli && $COMP_CWORD == 1 ]]; then
        choices="{}"
    elif [[ $3 == --example ]]; then
        choices="{}"
    elif [[ $3 == --algorithm ]]; then
        choices="{}"
    elif [[ $word == -* && ${{1##*/}} == transect ]]; then
        choices="--example --algorithm --play --help --version"
    elif [[ $word == -* ]]; then
        case ${{COMP_WORDS[1]}} in
{}        esac
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}}
complete -o default -F _transect transect transect-cli
)";

}  // namespace

std::string manualPage(const std::vector<CommandHelp>& commands) {
    std::string sections;
    for (const CommandHelp& command : commands) {
        sections += fmt::format(".SS {}\n{}\n", command.name, roff(command.summary));
        for (const CommandHelp::Argument& argument : command.arguments) {
            sections += fmt::format(".TP\n\\fB{}\\fR{}\\fI{}\\fR\n{}\n",
                                    roff(joined(argument.flags)), argument.flags.empty() ? "" : " ",
                                    roff(argument.shown), roff(argument.help));
        }
    }
    return fmt::format(kPage, version(), sections);
}

std::string bashCompletion(const std::vector<CommandHelp>& commands) {
    std::vector<std::string> names;
    std::string cases;
    for (const CommandHelp& command : commands) {
        names.push_back(command.name);
        std::vector<std::string> flags;
        for (const CommandHelp::Argument& argument : command.arguments)
            flags.insert(flags.end(), argument.flags.begin(), argument.flags.end());
        cases += fmt::format("        {}) choices=\"{}\" ;;\n", command.name, joined(flags, " "));
    }
    std::vector<std::string> methods;
    for (const AlgorithmInfo& info : algorithms()) methods.push_back(info.name);
    return fmt::format(kCompletion, joined(names, " "), joined(exampleNames(), " "),
                       joined(methods, " "), cases);
}

}  // namespace transect::cli
