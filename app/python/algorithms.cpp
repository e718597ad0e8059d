#include "app/library/hosting/guest.h"
#include "app/python/watch.h"
#include "transect/algorithm.h"

namespace transect::api::python {
namespace {

/// Drives the package's _Runner, which holds the user's object.
class PythonAlgorithm final : public Algorithm {
public:
    explicit PythonAlgorithm(py::handle create) {
        const py::gil_scoped_acquire locked;
        runner_ = create();
        has_own_map_ = runner_.attr("has_own_map").cast<bool>();
    }

    ~PythonAlgorithm() override {
        const py::gil_scoped_acquire locked;
        runner_ = {};
    }

    std::vector<Order> step(const Situation& situation) override {
        const py::gil_scoped_acquire locked;
        const Watch::Interruptible interruptible;
        const auto handle = std::make_shared<StepHandle>(StepHandle{&situation});
        const auto expire = [](StepHandle* ended) { ended->situation = nullptr; };
        const std::unique_ptr<StepHandle, decltype(expire)> during_step(handle.get(), expire);
        std::vector<Order> orders = ordersOf(runner_.attr("step")(handle));
        is_done_ = runner_.attr("is_done")().cast<bool>();
        return orders;
    }

    bool isDone() const override { return is_done_; }

    std::vector<Estimate> predict(std::span<const Point> points) override {
        if (!has_own_map_) return {};
        const py::gil_scoped_acquire locked;
        const Watch::Interruptible interruptible;
        return listOf<Estimate>(runner_.attr("predict")(bytesOf(points)));
    }

private:
    py::object runner_;
    bool has_own_map_ = false;
    bool is_done_ = false;
};

void declare(const py::handle& parameter, AlgorithmInfo& info, AlgorithmDetails& details) {
    const auto name = parameter.attr("name").cast<std::string>();
    const auto help = parameter.attr("help").cast<std::string>();
    const py::object fallback = parameter.attr("default");
    if (py::isinstance<py::bool_>(fallback))
        return details.switches.push_back({name, fallback.cast<bool>(), help});
    if (py::isinstance<py::str>(fallback))
        return details.choices.push_back(
            {name, parameter.attr("choices").cast<std::vector<std::string>>(), help});
    const Parameter number{name, fallback.cast<double>(), parameter.attr("min").cast<double>(),
                           parameter.attr("max").cast<double>(), help};
    (py::isinstance<py::int_>(fallback) ? details.whole_numbers : info.parameters)
        .push_back(number);
}

void registerClass(const std::string& name, const std::string& summary, const py::list& parameters,
                   bool endless, const std::string& version, py::object create) {
    // The registry keeps it for good, beyond the interpreter's end.
    const py::handle kept = create.release();
    AlgorithmInfo info{.name = name,
                       .summary = summary,
                       .create = [kept] { return std::make_unique<PythonAlgorithm>(kept); },
                       .endless = endless};
    AlgorithmDetails details{.version = version};
    for (const py::handle parameter : parameters) declare(parameter, info, details);
    registerAlgorithm(info, details);
}

void serve(const py::object& load, const py::object& explain) {
    const py::gil_scoped_release unlocked;
    const auto loadFile = [&] {
        const py::gil_scoped_acquire locked;
        load();
    };
    serveAlgorithms(loadFile, [&](const std::exception& error) -> std::string {
        const auto* raised = dynamic_cast<const py::error_already_set*>(&error);
        if (!raised) return error.what();
        const py::gil_scoped_acquire locked;
        if (raised->trace()) PyException_SetTraceback(raised->value().ptr(), raised->trace().ptr());
        return explain(raised->value()).cast<std::string>();
    });
}

py::list robotsOf(const StepHandle& now) {
    py::list robots;
    for (const Robot& robot : now.get().robots())
        robots.append(
            py::make_tuple(robot.position.x, robot.position.y, robot.range_m, robot.needs_goals));
    return robots;
}

py::list abilitiesOf(const StepHandle& now) {
    py::list list;
    for (const Abilities& robot : now.get().abilities())
        list.append(py::make_tuple(robot.speed_mps, robot.budget_m, robot.turn_radius_m,
                                   robot.noise_sd, robot.has_failed));
    return list;
}

py::tuple briefOf(const StepHandle& now) {
    const Brief brief = now.get().brief();
    return py::make_tuple(brief.goal, brief.level, brief.period_s, brief.time_limit_s);
}

/// Asking the model takes time, in which Python's other threads may run.
template <typename Question>
auto askModel(const StepHandle& now, Question question) {
    const Situation& situation = now.get();
    const py::gil_scoped_release unlocked;
    return question(situation);
}

py::tuple modelOf(const StepHandle& now) {
    const MapOptions model =
        askModel(now, [](const Situation& situation) { return situation.model(); });
    return py::make_tuple(model.kernel, model.length_scale_m.value(), model.signal_var.value(),
                          model.noise_var.value(), model.mean.value());
}

py::bytearray covarianceAt(const StepHandle& now, const py::buffer& buffer) {
    const std::vector<Point> points = listOf<Point>(buffer);
    return bytesOf(
        askModel(now, [&](const Situation& situation) { return situation.covariance(points); }));
}

py::bytearray weightsAt(const StepHandle& now, const py::buffer& buffer) {
    const std::vector<Point> points = listOf<Point>(buffer);
    return bytesOf(
        askModel(now, [&](const Situation& situation) { return situation.weights(points); }));
}

py::bytearray varianceAfter(const StepHandle& now, const py::buffer& of_sites,
                            const py::buffer& of_points) {
    const std::vector<Point> sites = listOf<Point>(of_sites);
    const std::vector<Point> points = listOf<Point>(of_points);
    return bytesOf(askModel(
        now, [&](const Situation& situation) { return situation.varianceAfter(sites, points); }));
}

py::bytearray drawsAt(const StepHandle& now, const py::buffer& buffer, std::size_t count) {
    const std::vector<Point> points = listOf<Point>(buffer);
    return bytesOf(
        askModel(now, [&](const Situation& situation) { return situation.draws(points, count); }));
}

py::bytearray estimatesAt(const StepHandle& now, const py::buffer& buffer) {
    const std::vector<Point> points = listOf<Point>(buffer);
    const std::vector<Estimate> estimates =
        askModel(now, [&](const Situation& situation) { return situation.estimate(points); });
    return bytesOf(estimates);
}

}  // namespace

std::vector<Order> ordersOf(const py::handle& list) {
    std::vector<Order> orders;
    for (const auto& [robot, goals] : list.cast<std::vector<std::pair<int, py::buffer>>>())
        orders.push_back({robot, listOf<Point>(goals)});
    return orders;
}

void bindAlgorithms(py::module_& module) {
    using Now = const StepHandle&;
    using Points = const py::buffer&;
    using Text = const std::string&;
    py::class_<StepHandle, std::shared_ptr<StepHandle>> step(module, "Step");
    step.def("time_s", [](Now now) { return now.get().timeS(); });
    step.def("robots", robotsOf);
    step.def("samples", [](Now now) { return bytesOf(now.get().samples()); });
    step.def("estimate", estimatesAt);
    step.def("model", modelOf);
    step.def("covariance", covarianceAt);
    step.def("variance_after", varianceAfter);
    step.def("draws", drawsAt);
    step.def("weights", weightsAt);
    step.def("brief", briefOf);
    step.def("abilities", abilitiesOf);
    step.def("goals", [](Now now, int robot) { return bytesOf(now.get().goals(robot)); });
    step.def("own_robot", [](Now now) { return now.get().ownRobot(); });
    step.def("places",
             [](Now now, int robot, int count) { return bytesOf(now.get().places(robot, count)); });
    step.def("is_navigable", [](Now now, double x, double y) {
        return now.get().isNavigable({x, y});
    });
    step.def("travel_distance_m",
             [](Now now, double from_x, double from_y, double to_x, double to_y) {
                 return now.get().travelDistanceM({from_x, from_y}, {to_x, to_y});
             });
    step.def("parameter", [](Now now, Text name) { return now.get().parameter(name); });
    step.def("choice", [](Now now, Text name) { return now.get().choice(name); });
    step.def("seed", [](Now now) { return now.get().seed(); });
    step.def("draw_points", [](Now now, Points points, int robot) {
        now.get().drawPoints(listOf<Point>(points), robot);
    });
    step.def("draw_line", [](Now now, Points points, int robot) {
        now.get().drawLine(listOf<Point>(points), robot);
    });
    step.def("draw_area", [](Now now, Points points, int robot) {
        now.get().drawArea(listOf<Point>(points), robot);
    });
    step.def("draw_circle", [](Now now, double x, double y, double radius_m) {
        now.get().drawCircle({x, y}, radius_m);
    });
    step.def("clear_drawing", [](Now now) { now.get().clearDrawing(); });
    step.def("readout", [](Now now, Text name, double value) { now.get().readout(name, value); });
    step.def("warn", [](Now now, Text text) { now.get().warn(text); });
    module.def("register", registerClass);
    module.def("serve", serve);
}

}  // namespace transect::api::python
