// libFuzzer's entry points. The first argument is a folder of inputs, named after the parser.
#include <algorithm>
#include <cstdint>

#include "core/algorithms/registry.h"
#include "core/base/error.h"
#include "core/base/random.h"
#include "core/io/json_reader.h"
#include "core/io/output_file.h"
#include "tests/fuzz/targets.h"

namespace {

using namespace transect;
using namespace transect::testing;

const FuzzTarget* target = nullptr;
std::filesystem::path scratch;

void collect(Json& json, std::vector<Json*>& values) {
    values.push_back(&json);
    if (!json.is_structured()) return;
    for (Json& member : json) collect(member, values);
}

/// Changes one value and keeps the syntax, which changing bytes almost never does.
void mutate(Json& document, Random& random) {
    constexpr std::array kEdges{0.0,   -1.0, 1.0, 1e-300, 1e-9, 1e-3, 0.999999,
                                100.0, 1e6,  1e9, -1e9,   2e9,  1e100};
    std::vector<Json*> values;
    collect(document, values);
    Json& value = *values[random.below(values.size())];
    const Json other = *values[random.below(values.size())];
    if (value.is_number() && random.uniform() < 0.9) {
        value = random.uniform() < 0.6 ? kEdges[random.below(kEdges.size())]
                                       : value.get<double>() * std::exp(3 * random.normal());
    } else if (value.is_structured() && !value.empty() && random.uniform() < 0.6) {
        value.erase(std::next(value.begin(), static_cast<long>(random.below(value.size()))));
    } else if (value.is_array()) {
        value.push_back(value.empty() ? other : Json(value.front()));
    } else if (value.is_string() && random.uniform() < 0.8) {
        value = algorithmNames()[random.below(algorithms().size())];
    } else {
        value = other;
    }
}

}  // namespace

extern "C" int LLVMFuzzerInitialize(const int* argc, char*** argv) {
    const std::filesystem::path inputs = *argc > 1 ? (*argv)[1] : "";
    const auto found =
        std::ranges::find(fuzzTargets(), inputs.filename().string(), &FuzzTarget::name);
    if (found == fuzzTargets().end()) {
        for (const FuzzTarget& known : fuzzTargets()) fmt::print("{}\n", known.name);
        std::exit(*argc > 1 ? 2 : 0);
    }
    target = &*found;
    // In memory, since writing each input to a disk would take most of the time.
    scratch = std::filesystem::path("/dev/shm/transect-fuzz") / target->name;
    makeFolder(inputs);
    makeFolder(scratch);
    int number = 0;
    for (const std::string& seed : target->seeds())
        writeFile(inputs / fmt::format("seed-{}", ++number), seed);
    return 0;
}

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t room);

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size,
                                               std::size_t room, unsigned seed) {
    Random random(seed);
    if (size > 0 && data[0] == '{' && random.uniform() < 0.6) {
        Json document = Json::parse(data, data + size, nullptr, false, true);
        if (!document.is_discarded()) {
            mutate(document, random);
            const std::string text = toCompactText(document);
            if (text.size() <= room) return std::ranges::copy(text, data).out - data;
        }
    }
    return LLVMFuzzerMutate(data, size, room);
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    try {
        target->parse({reinterpret_cast<const char*>(data), size}, scratch);
    } catch (const Error&) {
        // A refusal is the right answer to most of what the fuzzer makes.
    }
    return 0;
}
