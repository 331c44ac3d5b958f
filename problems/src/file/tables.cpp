#include "file/tables.hpp"

#include "limits.hpp"
#include "text/csv.hpp"

#include <bvplab/internal/spelling.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

namespace bvplab {
namespace {

std::size_t choice(const Document& document, const toml::table& table, const char* key,
                   const std::vector<std::string>& choices) {
    const toml::node* node = table.get(key);
    const std::string given = node != nullptr ? document.text(*node, key) : choices[0];
    const auto found = std::ranges::find(choices, given);
    if (found != choices.end()) return static_cast<std::size_t>(found - choices.begin());
    throw document.error(*node, fmt::format("{} must be one of {}, not \"{}\".{}", key, fmt::join(choices, ", "), given,
                                            did_you_mean(given, choices)));
}

Columns listed_columns(const Document& document, const toml::table& table) {
    if (!table.contains("at") || !table.contains("values") || table.contains("columns"))
        throw document.error(table, "a table needs the two lists at and values, or else a file with its columns.");
    Columns columns;
    for (const char* key : {"at", "values"}) {
        for (const toml::node* element : Document::elements(*table.get(key))) {
            const double value = element->is_number() ? element->value_or(double{NAN}) : NAN;
            if (!std::isfinite(value)) throw document.error(*element, fmt::format("{} takes finite numbers.", key));
            (key[0] == 'a' ? columns.first : columns.second).push_back(value);
            if (key[0] == 'a') columns.lines.push_back(element->source().begin.line);
        }
    }
    if (columns.first.size() == columns.second.size()) return columns;
    throw document.error(*table.get("values"), fmt::format("at has {} numbers, but values has {}.",
                                                           columns.first.size(), columns.second.size()));
}

Columns columns_from_file(const Document& document, const toml::table& table, const std::string& path) {
    if (table.contains("at") || table.contains("values"))
        throw document.error(table, "a table takes a file, or the lists at and values, but not both.");
    std::vector<std::string> names;
    if (const toml::node* listed = table.get("columns")) {
        for (const toml::node* name : Document::elements(*listed)) names.push_back(document.text(*name, "a column"));
        if (names.size() != 2)
            throw document.error(*listed, "columns names two: that of the argument, and that of the values.");
    }
    std::error_code ignored;
    if (!std::filesystem::is_regular_file(path, ignored))
        throw document.error(
            *table.get("file"),
            fmt::format("there is no file {}. A table's file is looked for beside the problem file.", path));
    return read_columns(read_input_file(path), names, path);
}

void put_in_rising_order(Columns& columns, const std::string& origin) {
    const std::vector<double>& x = columns.first;
    const bool falls = x.back() < x.front();
    for (std::size_t i = 1; i < x.size(); ++i) {
        const double step = falls ? x[i - 1] - x[i] : x[i] - x[i - 1];
        if (step > 0 && std::isfinite((columns.second[i] - columns.second[i - 1]) / step / step / step) &&
            std::isfinite(step))
            continue;
        throw InputError(fmt::format(
            "{}:{}: {}", origin, columns.lines[i],
            step == 0 ? fmt::format("the table has the point {} twice. For a jump, move one of them a little.", x[i])
            : step < 0
                ? fmt::format("the points of a table must all rise or all fall, but {} follows {}.", x[i], x[i - 1])
                : "the table changes too steeply here for double precision."));
    }
    if (!falls) return;
    std::ranges::reverse(columns.first);
    std::ranges::reverse(columns.second);
}

}  // namespace

std::string Table::range_and_advice() const {
    return fmt::format(
        R"(the table {}, which runs from {:g} to {:g}. Extend it, or give it outside = "constant" or "linear")", name,
        least(), most());
}

Table read_table(const Document& document, const toml::node& node, const std::string& name, const std::string& origin) {
    if (!node.is_table())
        throw document.error(node, fmt::format("a table starts with the line [tables.{}], and its keys follow.", name));
    const toml::table& table = *node.as_table();
    document.allow_only(table, {"at", "values", "file", "columns", "interpolation", "outside"});
    std::string path;
    if (const toml::node* file = table.get("file"))
        path = std::filesystem::path(origin).parent_path() / document.text(*file, "file");
    Columns columns =
        table.contains("file") ? columns_from_file(document, table, path) : listed_columns(document, table);
    if (columns.first.size() < 2)
        throw document.error(node, fmt::format("the table {} needs two or more points.", name));
    if (columns.first.size() > limits::table_rows)
        throw document.error(node,
                             fmt::format("the table {} has more rows than the limit of {}.", name, limits::table_rows));
    put_in_rising_order(columns, path.empty() ? origin : path);
    const auto interpolation =
        static_cast<Piecewise::Interpolation>(choice(document, table, "interpolation", {"pchip", "linear", "spline"}));
    const std::size_t outside = choice(document, table, "outside", {"refuse", "constant", "linear"});
    return {name, fmt::format("{}:{}", origin, node.source().begin.line),
            Piecewise::through(columns.first, columns.second, interpolation,
                               outside == 2 ? Piecewise::Outside::linear : Piecewise::Outside::constant),
            outside == 0, path};
}

}  // namespace bvplab
