// Fits a map, plans a survey, steps a mission, and runs the algorithm of curious.cpp beside the
// lawnmower.
#include <transect/env.h>
#include <transect/mission.h>
#include <transect/plan.h>
#include <transect/run.h>

#include <cmath>
#include <iostream>

namespace {

namespace api = transect::api;

void fitMap() {
    std::vector<api::Sample> samples;
    for (int x = 0; x <= 100; x += 10) {
        for (int y = 0; y <= 100; y += 10)
            samples.push_back({{1.0 * x, 1.0 * y}, 5 + std::sin(x / 20.0) * std::cos(y / 30.0)});
    }
    const api::Map map(samples);
    std::cout << "depth at 35, 45: " << map.at({35, 45}).mean << '\n';

    samples[60].value = 50;
    const api::Map pond(
        samples, {}, {.outline = {{{-20, -20}, {120, -20}, {120, 120}, {-20, 120}}}, .shore = 0});
    std::cout << "bank: " << pond.at({-20, 50}).mean << '\n';
    for (const api::CleanedSample& cleaned : pond.cleaned())
        std::cout << "sample " << cleaned.index << " is a " << cleaned.reason << '\n';
}

void planAndMap() {
    const api::Outline pond{.waters = {{{{5, 60}, {5.002, 60}, {5.002, 60.001}, {5, 60.001}}}},
                            .crs = "EPSG:4326"};
    const api::Options model{
        {"kernel", "se"}, {"length_scale", "30"}, {"signal_var", "1"}, {"noise_var", "0.01"}};
    api::Options bounded = model;
    bounded.emplace("max_var", "0.2");
    const api::Plan plan(bounded, pond);
    plan.write("plan.csv");

    api::Survey survey{.crs = pond.crs};
    const api::Tour& tour = plan.tours().front();
    for (std::size_t i = 0; i < tour.points.size(); ++i)
        survey.samples.insert(survey.samples.end(), tour.samples[i], {tour.points[i], 3.0});
    const api::SurveyMap map(survey, pond, model);
    map.write("map.tif");
    std::cout << "variance in a corner: " << map.at(pond.waters[0][0]).variance[0] << '\n';

    try {
        api::simulateMission({{"example", "sf1"}}, [](std::string_view /*stage*/, double fraction) {
            return fraction < 0.01;
        });
    } catch (const api::Cancelled&) {
        std::cout << "a mission was cancelled\n";
    }
}

void stepMission() {
    api::Env env({{"example", "sf1"}, {"robots", "1"}, {"budget_m", "300"}});
    env.reset(1);
    const api::Transition after = env.step({{0, {{380, 380}}}});
    std::cout << "a step read " << after.samples << " times, at "
              << env.situation().abilities().front().speed_mps << " m/s\n";
}

void compareAlgorithms(const std::filesystem::path& library) {
    api::loadAlgorithms(library);
    for (const std::string name : {"curious", "lawnmower"}) {
        const api::MissionResult result =
            api::runMission({.example = "sf1",
                             .algorithm = name,
                             .settings = {{"robots", "2"}, {"budget_m", "1500"}},
                             .output = name + ".transect"});
        std::cout << name << ": RMSE from " << result.figures.at("initial_rmse") << " to "
                  << result.figures.at("rmse") << '\n';
    }
}

}  // namespace

int main(int /*argc*/, char** argv) {
    try {
        fitMap();
        planAndMap();
        stepMission();
        compareAlgorithms(std::filesystem::path(argv[0]).replace_filename("libcurious.so"));
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
