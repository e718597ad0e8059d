#include "app/python/bindings.h"
#include "core/base/version.h"

namespace transect::api::python {
namespace {

void raiseAsValueError(std::exception_ptr thrown) {  // NOLINT(performance-unnecessary-value-param):
                                                     // pybind11's signature
    try {
        std::rethrow_exception(std::move(thrown));
    } catch (const py::builtin_exception&) {
        throw;
    } catch (const std::runtime_error& error) {
        PyErr_SetObject(PyExc_ValueError, textOf(error.what()).ptr());
    }
}

}  // namespace

PYBIND11_MODULE(_native, module) {
    module.attr("version") = version();
    py::register_local_exception_translator(raiseAsValueError);
    bindJobs(module);
    bindAlgorithms(module);
    bindEnv(module);
}

}  // namespace transect::api::python
