#pragma once

#include <reports/results.hpp>

namespace reports {

struct File {
    std::string path;  ///< Relative to the report's folder.
    std::string contents;
};

/// The files that every report has. Figures go to figures/ and tables to tables/ beside them.
std::vector<std::string> report_file_names();
std::vector<File> make_report(const Results& results);

/// A sentence for each problem and discretization whose observed order is below the declared one.
std::vector<std::string> order_shortfalls(const Results& results);

struct Comparison {
    std::size_t compared = 0;
    std::vector<std::string> worse;
    std::vector<std::string> notes;
};

/// Lost solves, larger errors, lower orders, and slow-downs beyond the measured noise.
Comparison compare(const Results& before, const Results& after);

}  // namespace reports
