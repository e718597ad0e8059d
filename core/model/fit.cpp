#include "core/model/fit.h"

#include "core/gp/exact_gp.h"
#include "core/gp/local_gp.h"
#include "core/gp/tiled_gp.h"

namespace transect {
namespace {

constexpr std::size_t kMostSolvedExactly = 800;

class AveragedModel final : public Model {
public:
    struct Member {
        ModelPtr model;
        double weight = 0;
    };

    explicit AveragedModel(std::vector<Member> members) : members_(std::move(members)) {}

private:
    Prediction predictAt(std::span<const Point> points, const Progress& progress) const override {
        // A running weighted mean and scatter, which loses nothing to a large common offset.
        Prediction result(points.size());
        double seen = 0;
        for (const Member& member : members_) {
            const Prediction part = member.model->predict(points, progress.pinned("Mapping", seen));
            seen += member.weight;
            for (std::size_t i = 0; i < points.size(); ++i) {
                const double step = part.mean[i] - result.mean[i];
                result.mean[i] += member.weight / seen * step;
                result.variance[i] +=
                    member.weight * (part.variance[i] + (1 - member.weight / seen) * square(step));
            }
        }
        return result;
    }

    std::vector<Member> members_;
};

}  // namespace

bool isSolvedExactly(const Prior& prior, std::size_t samples) {
    // Far samples still matter to the smoothest kernel, and its dense grids are cheap.
    return samples <= (prior.kernel.family->isGaussian() ? 3000 : kMostSolvedExactly);
}

ModelPtr fitModel(const Prior& prior, std::span<const Observation> observations, bool exact,
                  const Progress& progress) {
    if (!exact && !isSolvedExactly(prior, observations.size())) return tiledGp(prior, observations);
    return exactGp(prior, observations, exact ? DenseQueries::SolveEach : DenseQueries::Share,
                   progress);
}

bool isSolvedExactly(const WeightedPrior& member, std::size_t samples) {
    // Each pool of a waterway has a solve of its own.
    constexpr std::size_t kMostInWaterway = 400;
    if (member.setting.waterway) return samples <= kMostInWaterway;
    if (!member.setting.isPlain()) return samples <= kMostSolvedExactly;
    return isSolvedExactly(member.prior, samples);
}

ModelPtr fitModel(const PriorMixture& mixture, std::span<const Observation> observations,
                  bool exact, const Progress& progress) {
    std::vector<AveragedModel::Member> members;
    for (const WeightedPrior& member : mixture) {
        const bool is_whole = exact || isSolvedExactly(member, observations.size());
        const ModelPtr model = member.setting.isPlain()
                                   ? fitModel(member.prior, observations, exact, progress)
                                   : localGp(member.prior, member.setting, observations, is_whole);
        members.push_back({model, member.weight});
    }
    if (members.size() == 1) return members.front().model;
    return std::make_shared<AveragedModel>(std::move(members));
}

}  // namespace transect
