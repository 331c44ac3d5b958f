#include "paper/error_table.hpp"

#include <algorithm>

namespace reports {
namespace {

using Line = ErrorTable::Line;

/// The p with which errors i and i + 1 fall as h^p, for h = 1 / N or ln(N) / N.
double rate_after(const ErrorTable& table, const Line& line, std::size_t i, bool with_logarithm = false) {
    const ErrorTable::Error coarse = line.errors[i];
    const ErrorTable::Error fine = line.errors[i + 1];
    if (!(coarse.value > coarse.floor && fine.value > fine.floor)) return NAN;
    const auto width = [&](double n) { return (with_logarithm ? std::log(n) : 1) / n; };
    const double rate =
        std::log(coarse.value / fine.value) / std::log(width(table.counts[i]) / width(table.counts[i + 1]));
    return std::isfinite(rate) ? rate : NAN;
}

Sheet::Row errors_across(const Line& line) {
    Sheet::Row row{line.heads};
    for (const ErrorTable::Error& error : line.errors) row.cells.push_back(error_label(error.value));
    return row;
}

Sheet::Row rates_across(const ErrorTable& table, const Line& line, Label head, bool with_logarithm = false) {
    Sheet::Row row{std::vector<Label>(table.sides.size()), true};
    row.cells[0] = std::move(head);
    for (std::size_t i = 0; i + 1 < table.counts.size(); ++i)
        row.cells.push_back(rate_label(rate_after(table, line, i, with_logarithm)));
    row.cells.emplace_back();
    return row;
}

void fill_across(const ErrorTable& table, Sheet& sheet) {
    const bool has_rates = table.has_rates && table.counts.size() > 1;
    sheet.side_columns = table.sides.size();
    sheet.header = table.sides;
    for (const double count : table.counts) {
        const Label number = count_label(count);
        sheet.header.push_back({table.count_name.text + " = " + number.text,
                                table.count_name.latex + " = " + number.latex,
                                table.count_name.csv + "=" + number.csv});
    }
    for (const Line& line : table.lines) {
        sheet.rows.push_back(errors_across(line));
        if (has_rates) sheet.rows.push_back(rates_across(table, line, {"", "", "rate"}));
    }
    if (!table.has_maximum) return;
    const Line maximum = table.maximum();
    sheet.rows.emplace_back(errors_across(maximum)).follows_rule = true;
    if (has_rates) sheet.rows.push_back(rates_across(table, maximum, words("uniform rate")));
    if (has_rates && table.has_logarithm)
        sheet.rows.push_back(
            rates_across(table, maximum, {"in N⁻¹ ln N", "in $N^{-1}\\ln N$", "uniform rate in ln(N)/N"}, true));
}

void fill_down(const ErrorTable& table, Sheet& sheet) {
    const bool has_rates = table.has_rates && table.counts.size() > 1;
    sheet.header = {table.count_name};
    for (const Line& line : table.lines) {
        sheet.header.push_back(line.heads[0]);
        if (has_rates) sheet.header.push_back(words("rate"));
    }
    for (std::size_t i = 0; i < table.counts.size(); ++i) {
        std::vector<Label>& cells = sheet.rows.emplace_back(Sheet::Row{{count_label(table.counts[i])}}).cells;
        for (const Line& line : table.lines) {
            cells.push_back(error_label(line.errors[i].value));
            if (has_rates) cells.push_back(i == 0 ? Label() : rate_label(rate_after(table, line, i - 1)));
        }
    }
}

}  // namespace

Line ErrorTable::maximum() const {
    Line largest{std::vector<Label>(sides.size()), lines.at(0).errors};
    largest.heads[0] = words("maximum");
    for (const Line& line : lines) {
        for (std::size_t i = 0; i < counts.size(); ++i) {
            if (std::isnan(line.errors[i].value) || line.errors[i].value > largest.errors[i].value)
                largest.errors[i] = line.errors[i];
        }
    }
    return largest;
}

bool ErrorTable::empty() const {
    return std::ranges::all_of(lines, [](const Line& line) {
        return std::ranges::all_of(line.errors, [](const Error& error) { return std::isnan(error.value); });
    });
}

Sheet sheet_of(const ErrorTable& table) {
    Sheet sheet{table.caption};
    if (table.has_rates && table.counts.size() > 1)
        sheet.caption +=
            table.runs_across ? " A rate is from its column to the next." : " A rate is from the row above.";
    (table.runs_across ? fill_across : fill_down)(table, sheet);
    return sheet;
}

}  // namespace reports
