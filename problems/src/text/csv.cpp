#include "text/csv.hpp"

#include "text/unicode.hpp"

#include <bvplab/internal/spelling.hpp>
#include <bvplab/outcome.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <optional>

namespace bvplab {
namespace {

using Row = std::vector<std::string>;
constexpr std::size_t none = std::string::npos;

/// A space stands for any run of blanks.
Row cells_of(std::string_view line, char delimiter) {
    Row cells(1);
    bool is_quoted = false;
    for (const char c : line) {
        is_quoted = is_quoted != (c == '"');
        const bool separates = !is_quoted && (c == delimiter || (delimiter == ' ' && c == '\t'));
        if (separates && !(delimiter == ' ' && cells.back().empty())) cells.emplace_back();
        if (!separates && c != '"') cells.back() += c;
    }
    for (std::string& cell : cells) cell = trimmed(cell);
    return cells;
}

/// Whether these marks could all separate thousands, as in 1,234 and 12.345.678.
bool is_grouped(std::string_view digits, char mark) {
    digits.remove_prefix(digits.starts_with('-') || digits.starts_with('+') ? 1 : 0);
    const std::vector<std::string> groups = split(digits, mark);
    const auto is_group = [](const std::string& group) {
        return group.size() == 3 && group.find_first_not_of("0123456789") == none;
    };
    return groups.size() > 1 && !groups[0].empty() && groups[0].size() <= 3 && groups[0][0] != '0' &&
           std::all_of(groups.begin() + 1, groups.end(), is_group);
}

/// With `mark` as the decimal mark. The other, or a space, may separate thousands.
std::optional<double> number_in(std::string cell, char mark) {
    if (is_grouped(std::string_view(cell).substr(0, cell.find(mark)), ' ')) std::erase(cell, ' ');
    const char other = mark == '.' ? ',' : '.';
    if (cell.find(other) != none &&
        (cell.rfind(other) > cell.find(mark) || !is_grouped(std::string_view(cell).substr(0, cell.find(mark)), other)))
        return std::nullopt;
    std::erase(cell, other);
    std::ranges::replace(cell, ',', '.');
    return parse_number(cell.starts_with('+') ? cell.substr(1) : cell);
}

bool is_number(const std::string& cell) { return number_in(cell, '.') || number_in(cell, ','); }
bool holds_data(const Row& row) { return std::ranges::count_if(row, is_number) >= 2; }

/// "T" of "T (K)", "T [K]", "T / K" and "T in K".
std::string without_unit(const std::string& header) {
    return std::string(
        trimmed(std::string_view(header).substr(0, std::min(header.find_first_of("([/,"), header.find(" in ")))));
}

std::string folded(std::string text) {
    std::ranges::transform(text, text.begin(), [](unsigned char c) { return c < 0x80 ? std::tolower(c) : c; });
    return text;
}

class Sheet {
public:
    Sheet(std::string_view bytes, std::string origin) : origin_(std::move(origin)) {
        std::u32string plain;
        try {
            for (const char32_t c : decode_text(bytes)) {
                if (!is_invisible(c))
                    plain += c == '\n' || c == '\t' || c == '"' ? c : is_space(c) ? U' ' : plain_form(c);
            }
        } catch (const InputError& error) {
            throw InputError(fmt::format("{}: {}", origin_, error.what()));
        }
        const std::string text = to_utf8(plain);
        // A comma comes after the others, since it may be a decimal mark among them.
        for (const char delimiter : {';', '\t', ',', ' '}) {
            rows_.clear();
            for (std::size_t first = 0; first < text.size();) {
                const std::size_t end = std::min(text.find('\n', first), text.size());
                rows_.push_back(cells_of(std::string_view(text).substr(first, end - first), delimiter));
                first = end + 1;
            }
            if (std::ranges::count_if(rows_, holds_data) >= 2) return;
        }
        throw InputError(origin_ + ": there must be two or more rows, each with two or more numbers.");
    }

    [[nodiscard]] Columns columns(const std::vector<std::string>& names) const {
        const auto [first_row, places] = names.empty() ? first_two() : by_header(names);
        Columns columns;
        std::vector<std::array<std::string, 2>> cells;
        for (std::size_t row = first_row; row < rows_.size(); ++row) {
            const std::array pair{cell(row, places[0]), cell(row, places[1])};
            if (pair[1].empty() || (cells.empty() && !is_number(pair[0]) && !is_number(pair[1]))) continue;
            cells.push_back(pair);
            columns.lines.push_back(row + 1);
        }
        const char mark = decimal_mark(cells, columns.lines);
        for (std::size_t i = 0; i < 2 * cells.size(); ++i) {
            const std::optional<double> value = number_in(cells[i / 2].at(i % 2), mark);
            if (!value)
                throw error(columns.lines[i / 2], fmt::format("\"{:.40}\" in column {} is no number.",
                                                              cells[i / 2].at(i % 2), places.at(i % 2) + 1));
            (i % 2 == 0 ? columns.first : columns.second).push_back(*value);
        }
        return columns;
    }

private:
    using Start = std::pair<std::size_t, std::array<std::size_t, 2>>;

    [[nodiscard]] InputError error(std::size_t line, const std::string& cause) const {
        return InputError(fmt::format("{}:{}: {}", origin_, line, cause));
    }
    [[nodiscard]] std::string cell(std::size_t row, std::size_t column) const {
        return column < rows_[row].size() ? rows_[row][column] : "";
    }
    [[nodiscard]] std::size_t first_data() const {
        return static_cast<std::size_t>(std::ranges::find_if(rows_, holds_data) - rows_.begin());
    }

    /// Columns that are empty in the first row of numbers do not count.
    [[nodiscard]] Start first_two() const {
        const std::size_t row = first_data();
        std::size_t column = 0;
        while (cell(row, column).empty()) ++column;
        // "1,5,2,7" under a header of two cells is no table of four columns.
        const auto width = [&](std::size_t i) {
            return std::ranges::count_if(rows_[i], [](const std::string& text) { return !text.empty(); });
        };
        for (std::size_t i = row; row > 0 && width(row - 1) > 1 && i < rows_.size(); ++i) {
            if (width(i) > width(row - 1) + 1 || (width(i) > width(row - 1) && !cell(row - 1, column).empty()))
                throw error(
                    i + 1,
                    "this row has more cells than the header. With decimal commas, separate the cells by semicolons.");
        }
        return {row, {column, column + 1}};
    }

    /// The closest kind of likeness decides.
    [[nodiscard]] std::size_t column_named(const std::string& name, std::size_t row) const {
        const std::array<std::string (*)(const std::string&), 3> forms{
            [](const std::string& text) { return text; }, without_unit,
            [](const std::string& text) { return folded(without_unit(text)); }};
        for (std::size_t form = 0; form < forms.size(); ++form) {
            std::vector<std::size_t> found;
            for (std::size_t column = 0; column < rows_[row].size(); ++column) {
                if (forms.at(form)(rows_[row][column]) == (form == 2 ? folded(name) : name)) found.push_back(column);
            }
            if (found.size() > 1)
                throw error(row + 1,
                            fmt::format(R"(the column "{}" may be "{}" or "{}". Give its whole header, or rename one.)",
                                        name, rows_[row][found[0]], rows_[row][found[1]]));
            if (!found.empty()) return found[0];
        }
        return none;
    }

    [[nodiscard]] Start by_header(const std::vector<std::string>& names) const {
        Row headers;
        for (std::size_t row = first_data(); row-- > 0;) {
            const std::array places{column_named(names[0], row), column_named(names[1], row)};
            if (places[0] != none && places[1] != none) return {row + 1, places};
            if (rows_[row].size() >= headers.size() && std::ranges::count(rows_[row], "") < std::ssize(rows_[row]) - 1)
                headers = rows_[row];
        }
        headers.resize(std::min<std::size_t>(headers.size(), 20));
        throw InputError(fmt::format(R"({}: no header above the numbers has the columns "{}" and "{}".{})", origin_,
                                     names[0], names[1],
                                     headers.empty() ? "" : fmt::format(" It has: {}.", fmt::join(headers, "; "))));
    }

    /// A cell that has only one reading decides for all. Without one, a point is a decimal point, but a comma is in
    /// doubt.
    [[nodiscard]] char decimal_mark(const std::vector<std::array<std::string, 2>>& cells,
                                    const std::vector<std::size_t>& lines) const {
        std::size_t in_doubt = none;
        for (std::size_t i = 0; i < 2 * cells.size(); ++i) {
            const std::string& text = cells[i / 2].at(i % 2);
            const bool takes_point = number_in(text, '.').has_value();
            if (takes_point != number_in(text, ',').has_value()) return takes_point ? '.' : ',';
            if (takes_point && in_doubt == none && text.find(',') != none) in_doubt = i;
        }
        if (in_doubt == none) return '.';
        throw error(lines[in_doubt / 2],
                    fmt::format("the comma in {} may be a decimal mark or may separate thousands. Write one number "
                                "with a decimal point, or with another count of decimals.",
                                cells[in_doubt / 2].at(in_doubt % 2)));
    }

    std::string origin_;
    std::vector<Row> rows_;
};

}  // namespace

Columns read_columns(std::string_view bytes, const std::vector<std::string>& names, const std::string& origin) {
    return Sheet(bytes, origin).columns(names);
}

}  // namespace bvplab
