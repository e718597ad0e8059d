#include "core/algorithms/stated_model.h"

#include "core/algorithms/online_mapping.h"

namespace transect {

Parameters StatedModel::parameters() {
    using P = Parameter;
    return {
        P::number("max_var", "Variance bound", "", 1e-20, 1e20, {},
                  "The variance to stay under everywhere (Δ). By default, a tenth of the signal "
                  "variance."),
        guessedModelParameter("kernel"),
        guessedModelParameter("length_scale"),
        guessedModelParameter("signal_var"),
        guessedModelParameter("noise_var"),
    };
}

StatedModel::StatedModel(const Setup& setup, const Arguments& arguments)
    : StatedMapper(ModelSpec::of(arguments).over(guessPrior(setup))),
      max_var_(arguments.optional("max_var").value_or(prior().kernel.signal_var / 10)) {}

}  // namespace transect
