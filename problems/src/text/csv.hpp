#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace bvplab {

/// Two columns of numbers, with the line of each row.
struct Columns {
    std::vector<double> first, second;
    std::vector<std::size_t> lines;
};

/// Reads a table as spreadsheets save it: with commas, semicolons, tabs or spaces between the cells, decimal points or
/// commas, lines above the header, and units in it. `names` are two headers, or none for the first two columns. A row
/// without a second value is passed over. `origin` names the file in messages. Throws InputError.
Columns read_columns(std::string_view bytes, const std::vector<std::string>& names, const std::string& origin);

}  // namespace bvplab
