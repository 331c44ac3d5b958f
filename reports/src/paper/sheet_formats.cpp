#include "escape.hpp"
#include "paper/error_table.hpp"

#include <fmt/format.h>

namespace reports {
namespace {

/// As many columns of errors as the text of an article holds, at the small size.
constexpr std::size_t most_columns = 5;

std::string latex_row(const std::vector<Label>& cells, std::size_t sides, std::size_t first, std::size_t count) {
    std::string row;
    for (std::size_t i = 0; i < sides + count; ++i)
        row += (i > 0 ? " & " : "") + cells[i < sides ? i : first + i - sides].latex;
    return row + " \\\\";
}

std::string tabular(const Sheet& sheet, std::size_t first, std::size_t count) {
    std::string text =
        fmt::format("\\begin{{tabular}}{{{}{}}}\n\\toprule\n{}\n\\midrule\n", std::string(sheet.side_columns, 'l'),
                    std::string(count, 'r'), latex_row(sheet.header, sheet.side_columns, first, count));
    for (const Sheet::Row& row : sheet.rows) {
        const bool ends_pair = row.is_rate && row.cells[0].latex.empty() && &row != &sheet.rows.back();
        text += (row.follows_rule ? "\\midrule\n" : "") + latex_row(row.cells, sheet.side_columns, first, count) +
                (ends_pair ? "[2pt]\n" : "\n");
    }
    return text + "\\bottomrule\n\\end{tabular}\n";
}

}  // namespace

Table as_table(const Sheet& sheet) {
    Table table{sheet.caption};
    table.is_arranged = true;
    for (const Label& label : sheet.header) table.columns.push_back(label.text);
    for (const Sheet::Row& row : sheet.rows) {
        const Cell::Mood mood = row.is_rate        ? Cell::Mood::faint
                                : row.follows_rule ? Cell::Mood::good
                                                   : Cell::Mood::plain;
        std::vector<Cell>& cells = table.rows.emplace_back();
        for (const Label& label : row.cells) cells.push_back({label.text, NAN, mood});
    }
    return table;
}

std::string as_latex(const Sheet& sheet, const std::string& label) {
    std::string text = fmt::format(
        "% Needs \\usepackage{{booktabs}}\n\\begin{{table}}[htbp]\n\\centering\n\\caption{{{}}}\n\\label{{tab:{}}}\n"
        "\\smallskip\n\\small\n\\setlength{{\\tabcolsep}}{{4pt}}\n",
        latex_text(sheet.caption), label);
    // A table that is too wide is continued below itself. An error keeps the rate that stands beside it.
    const std::size_t group = sheet.header.back().text == "rate" ? 2 : 1;
    const std::size_t groups = (sheet.header.size() - sheet.side_columns) / group;
    const std::size_t parts = 1 + (groups - 1) / (most_columns + 1 - group);
    const std::size_t per_part = group * ((groups + parts - 1) / parts);
    for (std::size_t first = sheet.side_columns; first < sheet.header.size(); first += per_part)
        text += (first > sheet.side_columns ? "\\par\\medskip\n" : "") +
                tabular(sheet, first, std::min(per_part, sheet.header.size() - first));
    return text + "\\end{table}\n";
}

std::string as_csv(const Sheet& sheet) {
    std::string text;
    const auto add = [&](const std::vector<Label>& cells) {
        for (std::size_t i = 0; i < cells.size(); ++i) text += cells[i].csv + (i + 1 < cells.size() ? "," : "\n");
    };
    add(sheet.header);
    for (const Sheet::Row& row : sheet.rows) add(row.cells);
    return text;
}

}  // namespace reports
