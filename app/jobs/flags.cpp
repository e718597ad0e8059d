#include "app/jobs/flags.h"

#include "core/base/numbers.h"
#include "core/base/text.h"

namespace transect {
namespace {

[[noreturn]] void reject(const std::string& name, const std::string& text,
                         const std::string& rule) {
    throw UsageError(fmt::format("{}: {} is not {}", name, inQuotes(text), rule));
}

std::string keyOf(const Flag& flag) {
    const std::size_t dashes = flag.name.find("--");
    std::string key = dashes == std::string::npos ? flag.name : flag.name.substr(dashes + 2);
    std::ranges::replace(key, '-', '_');
    return key;
}

}  // namespace

std::string flagOf(std::string key) {
    std::ranges::replace(key, '_', '-');
    return "--" + key;
}

Flag& Flag::required() {
    is_required = true;
    return *this;
}

Flag& Flag::takesSeveral() {
    takes_several = true;
    return *this;
}

Flag& Flag::oneOf(std::vector<std::string> words) {
    choices = std::move(words);
    return *this;
}

void Flag::read(const std::string& text) const {
    if (!choices.empty() && std::ranges::count(choices, text) == 0)
        reject(name, text, "one of " + joined(choices));
    store(text);
}

Flag& Flags::add(const std::string& name, const std::string& shown, std::string& target,
                 const std::string& help) {
    const auto store = [&target](const std::string& text) { target = text; };
    return flags_.emplace_back(Flag{name, shown, help, store});
}

Flag& Flags::add(const std::string& name, const std::string& shown,
                 std::vector<std::string>& target, const std::string& help) {
    const auto store = [&target](const std::string& text) { target.push_back(text); };
    Flag& flag = flags_.emplace_back(Flag{name, shown, help, store, Flag::Kind::Repeated});
    flag.takes_several = !name.starts_with('-');
    return flag;
}

Flag& Flags::add(const std::string& name, const std::string& shown, std::optional<double>& target,
                 const std::string& help) {
    const auto store = [&target, name](const std::string& text) {
        target = parseNumber(text);
        if (!target) reject(name, text, "a number");
    };
    return flags_.emplace_back(Flag{name, shown, help, store});
}

Flag& Flags::add(const std::string& name, const std::string& shown, std::optional<int>& target,
                 const std::string& help) {
    const auto store = [&target, name](const std::string& text) {
        const double number = parseNumber(text).value_or(-1);
        target = floorToInt(number);
        if (number < 0 || *target != number)
            reject(name, text, "a whole number from 0 to 2000000000");
    };
    return flags_.emplace_back(Flag{name, shown, help, store});
}

Flag& Flags::addNumbers(const std::string& name, const std::string& shown, std::size_t count,
                        std::vector<double>& target, const std::string& help) {
    const auto store = [&target, name, shown, count](const std::string& text) {
        for (const std::string_view part : split(text, ','))
            target.push_back(parseNumber(trimmed(part)).value_or(kNoValue));
        if (target.size() != count || spreadOf(target).count != count) reject(name, text, shown);
    };
    return flags_.emplace_back(Flag{name, shown, help, store});
}

void Flags::addSwitch(const std::string& name, bool& target, const std::string& help) {
    const auto store = [&target](const std::string& text) { target = text == "true"; };
    flags_.emplace_back(Flag{name, {}, help, store, Flag::Kind::Switch}).oneOf({"true", "false"});
}

const Flag* Flags::find(const std::string& key) const {
    const auto found = std::ranges::find(flags_, key, keyOf);
    return found == flags_.end() ? nullptr : &*found;
}

void Flags::apply(const std::multimap<std::string, std::string>& options) const {
    for (const auto& [key, value] : options) {
        const Flag* flag = find(key);
        if (flag && flag->kind != Flag::Kind::Repeated && options.count(key) > 1)
            fail("{} takes one value, but has {}", key, options.count(key));
        if (flag) {
            flag->read(value);
        } else if (const Flag* set = find("set")) {
            set->read(key + "=" + value);
        } else {
            std::vector<std::string> keys;
            for (const Flag& known : flags_) keys.push_back(keyOf(known));
            fail("there is no option {}; the options are {}", inQuotes(key), joined(keys));
        }
    }
}

}  // namespace transect
