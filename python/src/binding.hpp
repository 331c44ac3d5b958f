#pragma once

#include <bvplab/plugin.hpp>

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <span>

/// The module bvplab._core, which only the package uses. _core.pyi lists what it has.
namespace python {

namespace nb = nanobind;

using Array = nb::ndarray<const double, nb::c_contig, nb::device::cpu>;

inline std::span<const double> span_of(const Array& array) { return {array.data(), array.size()}; }

/// A NumPy array that owns the numbers. Without a shape it has one dimension.
nb::object array_of(std::vector<double> values, std::initializer_list<std::size_t> shape = {});
nb::object array_of(std::span<const double> values, std::initializer_list<std::size_t> shape = {});
/// Both throw std::invalid_argument, naming `what`, for another number of entries.
void require_size(const Array& array, std::size_t size, const char* what);
void copy_into(std::span<double> target, nb::handle array, const char* what);

/// From one of the descriptions that bvplab._adapters makes.
bvplab::Plugin plugin_from(nb::handle description);

void bind_inquiries(nb::module_& module);
void bind_spline(nb::module_& module);
void bind_views(nb::module_& module);

}  // namespace python
