#include "binding.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace python {

nb::object array_of(std::vector<double> values, std::initializer_list<std::size_t> shape) {
    const std::size_t size = values.size();
    // NumPy takes no null pointer, even for no numbers.
    values.reserve(1);
    auto kept = std::make_unique<std::vector<double>>(std::move(values));
    const nb::capsule owner(kept.get(), [](void* vector) noexcept {
        std::default_delete<std::vector<double>>()(static_cast<std::vector<double>*>(vector));
    });
    double* data = kept.release()->data();
    const bool is_flat = shape.size() == 0;
    return nb::cast(
        nb::ndarray<nb::numpy, double>(data, is_flat ? 1 : shape.size(), is_flat ? &size : shape.begin(), owner));
}

nb::object array_of(std::span<const double> values, std::initializer_list<std::size_t> shape) {
    return array_of(std::vector(values.begin(), values.end()), shape);
}

void require_size(const Array& array, std::size_t size, const char* what) {
    if (array.size() != size)
        throw std::invalid_argument(fmt::format("{} has {} entries, but must have {}", what, array.size(), size));
}

void copy_into(std::span<double> target, nb::handle array, const char* what) {
    const auto numbers = nb::cast<Array>(array);
    require_size(numbers, target.size(), what);
    std::ranges::copy(span_of(numbers), target.begin());
}

}  // namespace python
