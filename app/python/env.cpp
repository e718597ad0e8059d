#include "transect/env.h"

#include "app/python/watch.h"

namespace transect::api::python {
namespace {

/// An Env, and the situation that Python has of it.
class EnvHandle {
public:
    explicit EnvHandle(const Pairs& options)
        : env_(Watch(py::none()).runHere([&](const Progress& progress) {
              return Env(optionsOf(options), progress);
          })) {}
    EnvHandle(const EnvHandle&) = delete;
    EnvHandle& operator=(const EnvHandle&) = delete;
    ~EnvHandle() { now_->situation = nullptr; }

    py::tuple reset(std::optional<int> seed) {
        return advance([&](const Progress& progress) { return env_.reset(seed, progress); });
    }

    py::tuple step(const py::list& list) {
        const std::vector<Order> orders = ordersOf(list);
        const Situation* before = now_->situation;
        try {
            return advance([&](const Progress& progress) { return env_.step(orders, progress); });
        } catch (...) {
            // It lives as long as its episode.
            now_->situation = before;
            throw;
        }
    }

    py::tuple mission() {
        return missionToPython(
            alone([&](const Progress& progress) { return env_.mission(progress); }));
    }

private:
    /// The interpreter's lock is let go of meanwhile, so another thread could come in.
    template <typename Work>
    std::invoke_result_t<Work, Progress> alone(Work work) {
        const std::unique_lock lock(mutex_, std::try_to_lock);
        if (!lock) throw std::runtime_error("another thread is using this Env; give each its own");
        return Watch(py::none()).runHere(work);
    }

    template <typename Work>
    py::tuple advance(Work work) {
        now_->situation = nullptr;
        const Transition made = alone(work);
        now_ = std::make_shared<StepHandle>(StepHandle{&env_.situation()});
        return py::make_tuple(
            now_, made.reward, made.terminated, made.truncated,
            py::make_tuple(bytesOf(made.points), bytesOf(made.map), bytesOf(made.truth)),
            py::make_tuple(made.rmse, made.time_s, made.distance_m, made.samples),
            textsOf(made.warnings));
    }

    Env env_;
    std::mutex mutex_;
    std::shared_ptr<StepHandle> now_ = std::make_shared<StepHandle>();
};

}  // namespace

void bindEnv(py::module_& module) {
    py::class_<EnvHandle>(module, "Env")
        .def(py::init<const Pairs&>())
        .def("reset", &EnvHandle::reset)
        .def("step", &EnvHandle::step)
        .def("mission", &EnvHandle::mission);
}

}  // namespace transect::api::python
