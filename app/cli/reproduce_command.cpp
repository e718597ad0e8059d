#include "app/cli/command.h"
#include "app/cli/headless.h"
#include "app/papers/papers.h"

namespace transect::cli {
namespace {

struct Paper {
    std::string name;
    std::string citation;
    std::vector<void (*)(papers::Report&, const papers::Options&)> experiments;
};

const std::vector<Paper>& allPapers() {
    static const std::vector<Paper> list{
        {"qureshi",
         "Qureshi, Ogri, Volle and Kamalapurkar: A Taylor Series Approach to Correct Localization "
         "Errors in Robotic Field Mapping using Gaussian Processes",
         {papers::reproduceQureshi}},
        {"suryan",
         "Suryan and Tokekar: Learning a Spatial Field in Minimum Time with a Team of Robots",
         {papers::reproduceSuryan}},
        {"ma",
         "Ma, Liu, Heidarsson and Sukhatme: Data-Driven Learning and Planning for Environmental "
         "Sampling",
         {papers::reproduceMaOcean, papers::reproduceMaLake}},
        {"masaba",
         "Masaba and Quattrini Li: Multi-Robot Adaptive Sampling based on Mixture of Experts "
         "Approach to Modeling Non-Stationary Spatial Fields",
         {papers::reproduceMasaba}}};
    return list;
}

class ReproduceCommand final : public Command {
public:
    ReproduceCommand() : Command("reproduce", "Rerun the experiments of the four papers.") {}

    void declare(Flags& flags) override {
        std::vector<std::string> names;
        for (const Paper& paper : allPapers()) names.push_back(paper.name);
        flags
            .add("name", "NAME", name_,
                 "One paper: qureshi, suryan, ma or masaba. By default, all.")
            .oneOf(names);
        flags.add("--roms", "FILE", options_.ocean_file,
                  "An ocean model's output, or any raster, as the field for ma.");
        flags.add("--value", "NAME", options_.variable, "That file's variable.");
        flags.add("--trials", "N", trials_,
                  "Seeds for each method that is compared. By default, 5.");
        flags
            .add("-o,--output", "DIR", output_,
                 "It gets a folder for each paper, with report.md, figures and tables.")
            .required();
    }

    Json run(const Context& context) override {
        if (!options_.ocean_file.empty() && !name_.empty() && name_ != "ma")
            throw UsageError("--roms is for the paper ma");
        if (!options_.variable.empty() && options_.ocean_file.empty())
            throw UsageError("--value needs --roms");
        options_.trials = trials_.value_or(options_.trials);
        if (options_.trials < 1 || options_.trials > 1000)
            throw UsageError("--trials must be from 1 to 1000");
        // A wrong name should not wait for the papers that come first.
        if (!options_.ocean_file.empty())
            options_.ocean_file = InputFile(options_.ocean_file).name();
        options_.seed = context.seed.value_or(options_.seed);
        options_.progress = context.console.progress();
        const Headless qt;
        Json result;
        for (const Paper& paper : allPapers()) {
            if (!name_.empty() && name_ != paper.name) continue;
            papers::Report report(std::filesystem::path(output_) / paper.name, paper.citation);
            for (const auto experiment : paper.experiments) experiment(report, options_);
            result[paper.name] = {{"claims", report.finish()},
                                  {"report", (report.folder() / "report.md").string()}};
        }
        return result;
    }

private:
    std::string name_;
    std::optional<int> trials_;
    std::string output_;
    papers::Options options_;
};

}  // namespace

std::unique_ptr<Command> reproduceCommand() {
    return std::make_unique<ReproduceCommand>();
}

}  // namespace transect::cli
