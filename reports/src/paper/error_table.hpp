#pragma once

#include "document.hpp"
#include "paper/label.hpp"

namespace reports {

/// Errors against the number of intervals, or against a degree.
struct ErrorTable {
    struct Error {
        double value = NAN;
        double floor = 0;  ///< Below this it is rounding, and gives no rate.
    };
    struct Line {
        std::vector<Label> heads;  ///< One for each of the `sides`.
        std::vector<Error> errors;
    };

    std::string name;  ///< A few words, for its files.
    std::string caption;
    std::vector<Label> sides{};
    Label count_name{};
    std::vector<double> counts{};
    std::vector<Line> lines{};
    /// Each line is a row, with its rates under it. Else it is a column, with its rates beside it.
    bool runs_across = true;
    bool has_rates = true;
    bool has_maximum = false;
    /// With the maximum: also give its rate p as a power of ln(N) / N.
    bool has_logarithm = false;
    std::string subject{};  ///< What tells it from the other tables of its kind, if there are any.

    /// NaN where any line lacks its error, since the largest may be just that one.
    [[nodiscard]] Line maximum() const;
    [[nodiscard]] bool empty() const;
};

/// An ErrorTable as rows and columns.
struct Sheet {
    struct Row {
        std::vector<Label> cells;
        bool is_rate = false;
        bool follows_rule = false;
    };

    std::string caption;
    std::size_t side_columns = 1;
    std::vector<Label> header{};
    std::vector<Row> rows{};
};

Sheet sheet_of(const ErrorTable& table);

Table as_table(const Sheet& sheet);
/// A table environment that needs the package booktabs alone. `label` holds letters, digits and '-'.
std::string as_latex(const Sheet& sheet, const std::string& label);
std::string as_csv(const Sheet& sheet);

}  // namespace reports
