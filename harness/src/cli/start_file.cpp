#include "cli/start_file.hpp"

#include "cli/output.hpp"

#include <bvplab/internal/spelling.hpp>
#include <bvplab/outcome.hpp>

#include <fmt/format.h>

#include <cmath>
#include <fstream>
#include <sstream>

namespace harness {
namespace {

using bvplab::InputError;

/// The points have the empty name. A number that is missing is NaN.
using Columns = std::map<std::string, std::vector<double>>;

std::vector<double> numbers_in(const Json& array) {
    std::vector<double> numbers;
    for (const Json& item : array) numbers.push_back(item.is_number() ? item.get<double>() : NAN);
    return numbers;
}

Columns columns_of_json(std::string text, const std::string& file) {
    for (const std::string infinite : {"-1e999", "1e999"}) {
        for (std::size_t at = text.find(infinite); at != std::string::npos; at = text.find(infinite, at))
            text.replace(at, infinite.size(), "null");
    }
    const Json whole = Json::parse(text, nullptr, false);
    const Json* solve = &whole;
    if (whole.contains("solutions") && whole["solutions"].size() > 1)
        throw InputError(fmt::format("{} holds {} solutions. Save the one that you mean as a file of its own.", file,
                                     whole["solutions"].size()));
    for (const char* list : {"solutions", "points"}) {
        for (std::size_t i = 0; whole.contains(list) && whole[list].is_array() && i < whole[list].size(); ++i) {
            if (whole[list][i].contains("values") && !whole[list][i]["values"].empty()) solve = &whole[list][i];
        }
    }
    if (!solve->contains("x") || !solve->contains("values") || !(*solve)["values"].is_object() ||
        (*solve)["values"].empty())
        throw InputError(file + " holds no solution. It takes the --format json or csv of a solve that succeeded.");
    Columns columns{{"", numbers_in((*solve)["x"])}};
    for (const char* group : {"values", "unknowns"}) {
        if (!solve->contains(group)) continue;
        for (const auto& item : (*solve)[group].items()) columns[item.key()] = numbers_in(item.value());
    }
    return columns;
}

Columns columns_of_csv(const std::string& text, const std::string& file) {
    Columns columns;
    Words names;
    std::istringstream lines(text);
    std::size_t number = 0;
    for (std::string line; std::getline(lines, line);) {
        ++number;
        std::erase_if(line, [](char c) { return c == '"' || c == '\r'; });
        if (bvplab::trimmed(line).empty()) continue;
        Words cells = bvplab::split(line, ',');
        for (std::string& cell : cells) cell = bvplab::trimmed(cell);
        if (names.empty()) {
            names = std::move(cells);
            names[0].clear();
            continue;
        }
        if (cells.size() > names.size())
            throw InputError(fmt::format("{}:{}: this row has more cells than the header.", file, number));
        cells.resize(names.size());
        for (std::size_t i = 0; i < cells.size(); ++i)
            columns[names[i]].push_back(bvplab::parse_number(cells[i]).value_or(NAN));
    }
    return columns;
}

}  // namespace

bvplab::Solution read_start(const std::string& file, const bvplab::Problem& problem) {
    std::ostringstream bytes;
    if (!(bytes << std::ifstream(file).rdbuf()))
        throw InputError(fmt::format("--start: {} cannot be read, or is empty.", file));
    const std::string text = bytes.str();
    const std::size_t first = text.find_first_not_of(" \t\r\n\xef\xbb\xbf");
    Columns columns = first != std::string::npos && text[first] == '{' ? columns_of_json(text.substr(first), file)
                                                                       : columns_of_csv(text, file);
    const std::vector<double> x = columns[""];
    std::vector<const std::vector<double>*> states;
    std::vector<const std::vector<double>*> functions;
    for (std::size_t function = 0; function < problem.function_count(); ++function) {
        for (std::size_t state = problem.first_state(function); state < problem.first_state(function + 1); ++state) {
            const std::vector<double>& column = columns[problem.quantity_name(state)];
            if (column.size() == x.size() && !x.empty()) states.push_back(&column);
            if (state > problem.first_state(function)) continue;
            if (states.empty() || states.back() != &column)
                throw InputError(
                    fmt::format("{} has no values of the function {}.", file, problem.quantity_name(state)));
            functions.push_back(&column);
        }
    }
    const auto& used = states.size() == problem.state_count() ? states : functions;
    std::map<double, std::size_t> rows;
    for (std::size_t row = 0; row < x.size(); ++row) {
        if (std::isfinite(x[row]) &&
            std::ranges::all_of(used, [&](const auto* column) { return std::isfinite((*column)[row]); }))
            rows[x[row]] = row;
    }
    if (rows.size() < 2) throw InputError(file + " has values at fewer than two points. Save the solve without --at.");
    std::vector<double> nodes;
    std::vector<double> values;
    for (const auto& [place, row] : rows) {
        nodes.push_back(place);
        for (const auto* column : used) values.push_back((*column)[row]);
    }
    std::vector<double> unknowns;
    for (const bvplab::Unknown& unknown : problem.shape().unknowns) {
        const std::vector<double>& column = columns[unknown.name];
        unknowns.push_back(column.empty() || !std::isfinite(column[0]) ? unknown.start : column[0]);
    }
    return bvplab::Solution::from_nodes(problem, bvplab::Mesh(std::move(nodes)), values, 2, unknowns);
}

}  // namespace harness
