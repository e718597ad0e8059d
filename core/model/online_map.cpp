#include "core/model/online_map.h"

#include "core/gp/information.h"
#include "core/gp/leave_one_out.h"
#include "core/gp/sparse_gp.h"

namespace transect {
namespace {

constexpr std::size_t kLeastToLearnFrom = 12;

}  // namespace

OnlineMap::OnlineMap(const Prior& guess, const SparseOptions& options, double relearn_at,
                     bool learn)
    : guess_(guess),
      options_(options),
      relearn_at_(relearn_at),
      learn_(learn),
      gp_(std::make_unique<SparseGp>(guess, options)) {}

OnlineMap::~OnlineMap() = default;

void OnlineMap::add(const Observation& observation, double time_s) {
    if (samples_++ == 0) gp_->setPrior({guess_.kernel, guess_.noise_var, observation.value});
    gp_->advanceTo(time_s);
    if (gp_->add(observation)) ++recently_added_;
}

void OnlineMap::advanceTo(double time_s) {
    gp_->advanceTo(time_s);
}

void OnlineMap::clear() {
    gp_ = std::make_unique<SparseGp>(gp_->prior(), options_);
}

ModelPtr OnlineMap::map(const Progress& /*progress*/) {
    return std::make_shared<const SparseGp>(*gp_);
}

bool OnlineMap::isDueToLearn() const {
    const std::size_t size = gp_->basis().size();
    return size >= kLeastToLearnFrom && real(recently_added_) > relearn_at_ * real(size);
}

void OnlineMap::relearn() {
    if (recently_added_ == 0) return;
    recently_added_ = 0;
    Prior prior = gp_->prior();
    prior.mean = gp_->sampleMean();
    if (learn_ && gp_->basis().size() >= kLeastToLearnFrom) {
        Prior expected = guess_;
        expected.mean = prior.mean;
        expected.kernel.signal_var =
            std::max({spreadOf(gp_->basis()).variance, guess_.noise_var, 1e-30});
        expected.noise_var = std::max(guess_.noise_var, 1e-5 * expected.kernel.signal_var);
        prior = learnByLeaveOneOut(prior, expected, gp_->basis());
    }
    gp_->setPrior(prior);
}

const Prior& OnlineMap::prior() const {
    return gp_->prior();
}
std::vector<Point> OnlineMap::basisPoints() const {
    return positionsOf(gp_->basis());
}
const Model& OnlineMap::model() const {
    return *gp_;
}

std::vector<std::size_t> OnlineMap::informativeSites(std::span<const Point> candidates,
                                                     std::size_t count,
                                                     std::span<const std::size_t> taken) const {
    return chooseInformativeSites(gp_->posteriorCovariance(candidates), prior().safeNoiseVar(),
                                  count, taken)
        .sites;
}

}  // namespace transect
