// A table is refused with an InputError, or gives two finite columns of one length.
#include "text/csv.hpp"

#include <bvplab/outcome.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    for (const std::vector<std::string>& names : {std::vector<std::string>(), {"T", "k"}}) {
        try {
            const bvplab::Columns columns =
                bvplab::read_columns({reinterpret_cast<const char*>(data), size}, names, "t");
            const auto is_finite = [](double value) { return std::isfinite(value); };
            if (columns.first.size() != columns.second.size() || columns.first.size() != columns.lines.size() ||
                !std::ranges::all_of(columns.first, is_finite) || !std::ranges::all_of(columns.second, is_finite))
                std::abort();
        } catch (const bvplab::InputError&) {
            continue;
        }
    }
    return 0;
}
