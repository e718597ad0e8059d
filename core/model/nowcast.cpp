#include "core/model/nowcast.h"

#include "core/base/random.h"
#include "core/gp/information.h"
#include "core/model/change.h"

namespace transect {
namespace {

/// So many are summarised in a few hundredths of a second.
constexpr std::size_t kMostKept = 6000;

/// The latest half of those that may be kept, and a fair share of all before them.
Observations withOlderThinned(std::span<const Observation> samples) {
    if (samples.size() <= kMostKept) return {samples.begin(), samples.end()};
    const std::size_t older = samples.size() - kMostKept / 2;
    // A steady stride could fall in step with the robots, and keep only one of them.
    Random random(1);
    Observations kept;
    for (std::size_t i = 0; i < kMostKept / 2; ++i) {
        const std::size_t first = i * older / (kMostKept / 2);
        const std::size_t next = (i + 1) * older / (kMostKept / 2);
        kept.push_back(samples[first + random.below(next - first)]);
    }
    std::ranges::copy(samples.subspan(older), std::back_inserter(kept));
    return kept;
}

}  // namespace

Posterior nowcastOf(LearnedModel model, std::span<const Observation> samples, double time_s,
                    const Progress& progress) {
    // A mission's map then takes about a tenth of a second.
    constexpr std::ptrdiff_t kMostSolved = 600;
    model.most_solved = kMostSolved;
    return Posterior(std::move(model), withOlderThinned(samples), progress).at({time_s});
}

void Nowcast::add(const Observation& observation, double time_s) {
    if (samples_.size() >= 2 * kMostKept) samples_ = withOlderThinned(samples_);
    samples_.push_back(observation);
    samples_.back().time_s = time_s;
    ++added_;
    posterior_.reset();
}

void Nowcast::advanceTo(double time_s) {
    if (std::exchange(time_s_, time_s) != time_s) posterior_.reset();
}

void Nowcast::clear() {
    samples_.clear();
    added_ = 0;
    posterior_.reset();
}

bool Nowcast::relearnIfDue(const Progress& progress) {
    // Fewer samples lie on a few short lines, which cannot tell time from place.
    constexpr std::size_t kLeastToLearn = 60;
    // Learning at each half as many samples again costs three times the last learning in all.
    constexpr double kGrowth = 1.5;
    if (added_ < kLeastToLearn || real(added_) < kGrowth * real(added_at_learning_)) return false;
    if (spreadOf(samples_).variance == 0 || !haveTimes(samples_)) return false;
    added_at_learning_ = added_;
    learned_ = {.priors = {{}}, .sum = learnChange(samples_, current_mps_, progress)};
    posterior_.reset();
    return true;
}

const PosteriorPtr& Nowcast::posterior(const Progress& progress) {
    if (!posterior_)
        posterior_ =
            std::make_shared<const Posterior>(nowcastOf(learned_, samples_, time_s_, progress));
    return posterior_;
}

ModelPtr Nowcast::map(const Progress& progress) {
    return posterior(progress);
}

std::vector<std::size_t> Nowcast::informativeSites(std::span<const Point> candidates,
                                                   std::size_t count,
                                                   std::span<const std::size_t> taken) {
    const std::vector<double> covariance = posterior({})->covariance(candidates);
    const Index size = std::ssize(candidates);
    return chooseInformativeSites(Matrix::Map(covariance.data(), size, size),
                                  learned_.errorVarOf({}), count, taken)
        .sites;
}

}  // namespace transect
