#include "core/gp/minimise.h"

#include <nlopt.h>

#include <algorithm>
#include <exception>
#include <memory>

#include "core/base/numbers.h"

namespace transect {
namespace {

using Objective = std::function<double(std::span<const double>, std::span<double>)>;

struct Run {
    const Objective& objective;
    nlopt_opt optimiser;
    Minimum best;
    std::exception_ptr failure;
};

double evaluate(unsigned size, const double* at, double* gradient, void* data) {
    Run& run = *static_cast<Run*>(data);
    try {
        const double value = run.objective({at, size}, {gradient, gradient ? size : 0});
        if (value < run.best.value) run.best = {{at, at + size}, value};
        return value;
    } catch (...) {
        run.failure = std::current_exception();
        nlopt_force_stop(run.optimiser);
        return 0;
    }
}

Minimum runSearch(nlopt_algorithm algorithm, const Search& search, const Objective& objective) {
    if (search.start.empty()) return {{}, objective({}, {})};
    const std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> optimiser(
        nlopt_create(algorithm, static_cast<unsigned>(search.start.size())), nlopt_destroy);
    Run run{objective, optimiser.get(), {search.start, kInfinity}, nullptr};
    nlopt_set_min_objective(run.optimiser, evaluate, &run);
    nlopt_set_lower_bounds(run.optimiser, search.lower.data());
    nlopt_set_upper_bounds(run.optimiser, search.upper.data());
    nlopt_set_maxeval(run.optimiser, search.most_evaluations);
    nlopt_set_xtol_abs1(run.optimiser, search.tolerance);
    nlopt_set_initial_step1(run.optimiser, search.first_step);
    nlopt_set_vector_storage(run.optimiser, 12);
    std::vector<double> at = search.start;
    double value = 0;
    // The status does not matter: stopped by rounding or by count, the best point seen stands.
    nlopt_optimize(run.optimiser, at.data(), &value);
    if (run.failure) std::rethrow_exception(run.failure);
    return run.best;
}

}  // namespace

void Search::add(double first, double low, double high) {
    start.push_back(std::clamp(first, low, high));
    lower.push_back(low);
    upper.push_back(high);
}

Minimum minimise(const Search& search,
                 const std::function<double(std::span<const double>)>& objective) {
    // BOBYQA needs two dimensions.
    return runSearch(search.start.size() > 1 ? NLOPT_LN_BOBYQA : NLOPT_LN_NELDERMEAD, search,
                     [&](std::span<const double> at, std::span<double>) { return objective(at); });
}

Minimum minimiseWithGradient(const Search& search, const Objective& objective) {
    return runSearch(NLOPT_LD_LBFGS, search, objective);
}

}  // namespace transect
