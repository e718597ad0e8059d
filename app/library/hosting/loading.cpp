#include "app/library/hosting/description.h"
#include "app/library/hosting/host.h"
#include "app/library/job.h"
#include "core/base/digest.h"
#include "core/io/input_file.h"
#include "transect/run.h"

namespace transect::api {
namespace {

LoadedFile readCode(const std::filesystem::path& path) {
    if (path.extension() != ".py" && path.extension() != ".so")
        fail("only a Python file (.py) or a shared library (.so) can be loaded");
    const InputFile file(path.string());
    return {std::filesystem::absolute(path).lexically_normal(), file.head(file.size())};
}

std::vector<std::string> load(const std::filesystem::path& path,
                              const transect::Progress& progress) {
    const auto file = std::make_shared<const LoadedFile>(readCode(path));
    const auto meanwhile = [&] { progress.report("Loading the algorithm", 0); };
    std::vector<Registration> found = Host(*file).call({{"call", "describe"}}, nullptr, meanwhile);
    if (found.empty())
        fail("it registers no algorithm; {}",
             path.extension() == ".py" ? "mark a class with @transect.algorithm(NAME)"
                                       : "call registerAlgorithm() under TRANSECT_ALGORITHMS");
    std::vector<std::string> names;
    for (Registration& registration : found) {
        const std::string name = registration.info.name;
        registration.info.create = [file, name] { return hostedAlgorithm(*file, name); };
        registration.details.version = Digest().add(file->code).text();
        registerFrom(file->path, registration);
        names.push_back(name);
    }
    return names;
}

}  // namespace

std::vector<std::string> loadAlgorithms(const std::filesystem::path& file,
                                        const Progress& progress) {
    return Job(progress).run([&](const JobContext& context) {
        return within(file.string(), [&] { return load(file, context.reporter.progress()); });
    });
}

}  // namespace transect::api
