#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "transect/algorithm.h"
#include "transect/run.h"

/// The private half of the Python package. Arrays cross as plain buffers, so that one build works
/// with every version of NumPy.
namespace transect::api::python {

namespace py = pybind11;

void bindJobs(py::module_& module);
void bindAlgorithms(py::module_& module);
void bindEnv(py::module_& module);

using Pairs = std::vector<std::pair<std::string, std::string>>;

inline Options optionsOf(const Pairs& pairs) {
    return {pairs.begin(), pairs.end()};
}

py::tuple missionToPython(const Mission& mission);

/// Python can keep it beyond the step for which it is valid.
struct StepHandle {
    const Situation& get() const {
        if (!situation)
            throw std::runtime_error("a situation can be used only during its own step");
        return *situation;
    }

    const Situation* situation = nullptr;
};

/// From the package's list of robots and their goals.
std::vector<Order> ordersOf(const py::handle& list);

/// A copy of a contiguous buffer's bytes.
template <typename Item>
std::vector<Item> listOf(const py::buffer& buffer) {
    const py::buffer_info info = buffer.request();
    const auto* first = static_cast<const Item*>(info.ptr);
    return {first, first + info.size * info.itemsize / sizeof(Item)};
}

template <typename List>
py::bytearray bytesOf(const List& list) {
    return {reinterpret_cast<const char*>(list.data()), std::span(list).size_bytes()};
}

/// A file's name, and so a message, need not be UTF-8.
inline py::str textOf(const std::string& text) {
    return py::bytes(text).attr("decode")("utf-8", "replace");
}

inline py::list textsOf(const std::vector<std::string>& texts) {
    py::list list;
    for (const std::string& text : texts) list.append(textOf(text));
    return list;
}

}  // namespace transect::api::python
