#include "core/base/remedy.h"

namespace transect {

std::optional<Remedy> remedyOf(const std::exception& error) {
    if (const auto* remediable = dynamic_cast<const RemediableError*>(&error))
        return remediable->remedy();
    try {
        std::rethrow_if_nested(error);
    } catch (const std::exception& cause) {
        return remedyOf(cause);
    }
    return std::nullopt;
}

}  // namespace transect
