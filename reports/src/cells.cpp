#include "document.hpp"

#include <reports/duration.hpp>

#include <fmt/format.h>

namespace reports {
namespace {

Cell number_cell(double value, std::string text) {
    return std::isnan(value) ? Cell{"–", NAN, Cell::Mood::faint} : Cell{std::move(text), value};
}

}  // namespace

Cell error_cell(double error) { return number_cell(error, fmt::format("{:.1e}", error)); }
Cell count_cell(double count) { return number_cell(count, fmt::format("{:.0f}", count)); }
Cell order_cell(double order) { return number_cell(order, fmt::format("{:.2f}", order)); }
Cell time_cell(double seconds) { return number_cell(seconds, duration_text(seconds)); }

std::string duration_text(double seconds) {
    return seconds < 0.9995e-3 ? fmt::format("{:.3g} µs", 1e6 * seconds)
           : seconds < 0.9995  ? fmt::format("{:.3g} ms", 1e3 * seconds)
                               : fmt::format("{:.3g} s", seconds);
}

}  // namespace reports
