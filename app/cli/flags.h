#pragma once

#include <optional>
#include <string>
#include <vector>

namespace CLI {
class App;
class Option;
}  // namespace CLI

namespace transect::cli {

/// Declares a command's arguments. It keeps CLI11, which is slow to compile, out of the commands.
class Flags {
public:
    class Option {
    public:
        explicit Option(CLI::Option* option) : option_(option) {}

        const Option& required() const;
        /// For a list: one use of the flag may give several values, as a shell's pattern does.
        const Option& takesSeveral() const;
        const Option& oneOf(const std::vector<std::string>& choices) const;

    private:
        CLI::Option* option_;
    };

    explicit Flags(CLI::App& app) : app_(app) {}

    /// `shown` stands for the value in the help. A name without dashes is positional.
    Option add(const std::string& name, const std::string& shown, std::string& target,
               const std::string& help);
    Option add(const std::string& name, const std::string& shown, std::vector<std::string>& target,
               const std::string& help);
    Option add(const std::string& name, const std::string& shown, std::optional<double>& target,
               const std::string& help);
    Option add(const std::string& name, const std::string& shown, std::optional<int>& target,
               const std::string& help);
    /// Exactly `count` numbers, with commas between them.
    Option addNumbers(const std::string& name, const std::string& shown, std::size_t count,
                      std::vector<double>& target, const std::string& help);
    void addSwitch(const std::string& name, bool& target, const std::string& help);

private:
    CLI::App& app_;
};

}  // namespace transect::cli
