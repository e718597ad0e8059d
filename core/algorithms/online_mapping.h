#pragma once

#include "core/mission/algorithm.h"
#include "core/model/nowcast.h"
#include "core/model/online_map.h"

namespace transect {

/// A first guess at a field's model, from the area's size and the sensor's noise alone.
Prior guessPrior(const Setup& setup);

/// That guess, with the length_scale, signal_var and noise_var that the user gave.
Prior givenPrior(const Setup& setup, const Arguments& arguments);

/// The hyperparameters, for plotting.
std::vector<Readout> readoutsOf(const Prior& prior);

/// The base of algorithms that map as Ma et al. do, and differ only in where they go.
class OnlineMapping : public Algorithm {
public:
    /// `own`, followed by the model's parameters.
    static Parameters withModelParameters(Parameters own);

    std::vector<Order> step(const Situation& situation) final;
    Prediction predict(std::span<const Point> points) override;
    Overlay overlay() const override;
    std::vector<Readout> readouts() const override;

protected:
    OnlineMapping(const Setup& setup, const Arguments& arguments);

    /// `relearned` says that ρ passed ρ₀ at this step, so the hyperparameters are new.
    virtual std::vector<Order> plan(const Situation& situation, bool relearned) = 0;

    const Setup& setup() const { return setup_; }
    const OnlineMap& map() const { return map_; }
    /// Algorithm 1, in whichever model is in use. `taken` and the result are indices of
    /// `candidates`.
    std::vector<std::size_t> informativeSites(std::span<const Point> candidates, std::size_t count,
                                              std::span<const std::size_t> taken);

private:
    bool followsNowcast() const { return nowcast_ && nowcast_->hasLearned(); }
    /// Says whether it has learned anew.
    bool feedNowcast(const Situation& situation);

    const Setup& setup_;
    OnlineMap map_;
    /// If it is asked for, it takes the paper's model's place once it has learned.
    std::optional<Nowcast> nowcast_;
    std::size_t samples_at_learning_ = 0;
};

}  // namespace transect
