#include "core/model/fit.h"

#include "core/gp/exact_gp.h"
#include "core/gp/tiled_gp.h"

namespace transect {
namespace {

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
    return samples <= (prior.kernel.family->isGaussian() ? 3000 : 800);
}

ModelPtr fitModel(const Prior& prior, std::span<const Observation> observations, bool exact,
                  const Progress& progress) {
    if (!exact && !isSolvedExactly(prior, observations.size())) return tiledGp(prior, observations);
    return exactGp(prior, observations, exact ? DenseQueries::SolveEach : DenseQueries::Share,
                   progress);
}

ModelPtr fitModel(const PriorMixture& mixture, std::span<const Observation> observations,
                  bool exact, const Progress& progress) {
    std::vector<AveragedModel::Member> members;
    for (const auto& [prior, weight] : mixture)
        members.push_back({fitModel(prior, observations, exact, progress), weight});
    if (members.size() == 1) return members.front().model;
    return std::make_shared<AveragedModel>(std::move(members));
}

}  // namespace transect
