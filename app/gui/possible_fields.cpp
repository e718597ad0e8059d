#include "app/gui/possible_fields.h"

#include "core/geo/point_index.h"

namespace transect {
namespace {

/// Enough that the eye does not notice them coming round again.
constexpr std::size_t kPossibleFields = 24;
/// Long enough to take one in, and short enough to remember the last.
constexpr int kShownMs = 600;

/// On the cells where the mean has a value.
std::vector<std::shared_ptr<const Raster>> drawLike(const Raster& mean, const Posterior& posterior,
                                                    const Progress& progress) {
    std::vector<std::size_t> cells;
    for (std::size_t cell = 0; cell < mean.values.size(); ++cell) {
        if (!std::isnan(mean.values[cell])) cells.push_back(cell);
    }
    std::vector<std::shared_ptr<const Raster>> fields;
    for (const std::vector<double>& draw :
         posterior.draws(pick(mean.grid.centres(), cells), kPossibleFields, 1, progress)) {
        Raster field = mean;
        for (std::size_t i = 0; i < cells.size(); ++i) field.values[cells[i]] = draw[i];
        fields.push_back(std::make_shared<const Raster>(std::move(field)));
    }
    return fields;
}

}  // namespace

PossibleFields::PossibleFields() {
    clock_.setInterval(kShownMs);
    connect(&clock_, &QTimer::timeout, this, [this] {
        ++turn_;
        if (!fields_.empty()) emit changed();
    });
    connect(&job_, &LatestJob::failed, this, &PossibleFields::failed);
}

void PossibleFields::follow(const Scene& scene, bool are_wanted) {
    if (!are_wanted && fields_.empty()) {
        // If they were cancelled, asking for them again draws them again.
        job_.cancel();
        posterior_.reset();
    }
    if (!are_wanted || !canShow(scene, FieldKind::Possible)) return clock_.stop();
    if (!clock_.isActive()) clock_.start();
    if (posterior_ == scene.posterior) return;
    posterior_ = scene.posterior;
    fields_.clear();
    job_.start([posterior = posterior_, map = scene.snapshot.map](
                   const Progress& progress) { return drawLike(map->mean, *posterior, progress); },
               [this](std::vector<std::shared_ptr<const Raster>> fields) {
                   fields_ = std::move(fields);
                   emit changed();
               });
}

std::shared_ptr<const Raster> PossibleFields::current() const {
    return fields_.empty() || !clock_.isActive() ? nullptr : fields_[turn_ % fields_.size()];
}

}  // namespace transect
