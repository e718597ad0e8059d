// libFuzzer's entry points. The first argument is a folder of inputs, named after the parser.
#include <algorithm>
#include <cstdint>

#include "core/base/error.h"
#include "core/io/output_file.h"
#include "tests/fuzz/targets.h"

namespace {

using namespace transect;
using namespace transect::testing;

const FuzzTarget* target = nullptr;
std::filesystem::path scratch;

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
    scratch = inputs.string() + "-scratch";
    makeFolder(inputs);
    makeFolder(scratch);
    int number = 0;
    for (const std::string& seed : target->seeds())
        writeFile(inputs / fmt::format("seed-{}", ++number), seed);
    return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    try {
        target->parse({reinterpret_cast<const char*>(data), size}, scratch);
    } catch (const Error&) {
        // A refusal is the right answer to most of what the fuzzer makes.
    }
    return 0;
}
