#pragma once

#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/base/error.h"

namespace transect {

/// The arguments do not go together. The command line's exit status is 2.
class UsageError : public Error {
public:
    using Error::Error;
};

/// One argument of a job.
struct Flag {
    enum class Kind { Single, Repeated, Switch };

    Flag& required();
    /// For a list: one use of the flag may give several values, as a shell's pattern does.
    Flag& takesSeveral();
    Flag& oneOf(std::vector<std::string> words);

    /// Stores a value. Throws UsageError if it is not of the right kind.
    void read(const std::string& text) const;

    /// Such as "-o,--output". A name without dashes is positional.
    std::string name;
    /// What stands for the value in the help.
    std::string shown;
    std::string help;
    std::function<void(const std::string&)> store;
    Kind kind = Kind::Single;
    bool is_required = false;
    bool takes_several = false;
    std::vector<std::string> choices;
};

/// A job's arguments, declared once for the command line and for the library.
class Flags {
public:
    Flag& add(const std::string& name, const std::string& shown, std::string& target,
              const std::string& help);
    Flag& add(const std::string& name, const std::string& shown, std::vector<std::string>& target,
              const std::string& help);
    Flag& add(const std::string& name, const std::string& shown, std::optional<double>& target,
              const std::string& help);
    Flag& add(const std::string& name, const std::string& shown, std::optional<int>& target,
              const std::string& help);
    /// Exactly `count` numbers, with commas between them.
    Flag& addNumbers(const std::string& name, const std::string& shown, std::size_t count,
                     std::vector<double>& target, const std::string& help);
    void addSwitch(const std::string& name, bool& target, const std::string& help);

    const std::deque<Flag>& all() const { return flags_; }

    /// Reads the library's options, in which --cell-m is "cell_m". Where there is a --set, it gets
    /// those that are no flag.
    void apply(const std::multimap<std::string, std::string>& options) const;

private:
    const Flag* find(const std::string& key) const;

    std::deque<Flag> flags_;
};

/// "--cell-m" for "cell_m".
std::string flagOf(std::string key);

}  // namespace transect
