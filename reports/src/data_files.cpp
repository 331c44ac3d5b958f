// The results as CSV and LaTeX.
#include "escape.hpp"
#include "sections.hpp"

#include <fmt/format.h>

namespace reports {
namespace {

std::string csv_numbers(std::initializer_list<double> values) {
    std::string text;
    for (const double value : values) text += std::isnan(value) ? "," : fmt::format(",{}", value);
    return text;
}

std::string latex_error(double error) {
    if (std::isnan(error)) return "--";
    const std::string text = fmt::format("{:.2e}", error);
    const std::size_t e = text.find('e');
    return fmt::format("${}\\times10^{{{}}}$", text.substr(0, e), std::stoi(text.substr(e + 1)));
}

std::string latex_order(double order) { return std::isnan(order) ? "--" : fmt::format("${:.2f}$", order); }

double order_at(const Series& series, std::size_t i, double Record::*error) {
    return i == 0 ? NAN : observed_order(*series.fixed[i - 1], *series.fixed[i], error).value_or(NAN);
}

template <class Action>
void for_each_convergence(const Analysis& analysis, const Action& action) {
    for (const ProblemResults& problem : analysis.problems) {
        for (const Group& group : problem.groups) {
            if (const Series* series = group.representative()) action(*series);
        }
    }
}

}  // namespace

std::string results_csv(const Analysis& analysis) {
    std::string text =
        "problem,discretization,nonlinear,linear,status,mesh,tol,intervals,error,error_nodes,error_l2,iterations,"
        "evaluations,seconds,seconds_spread,error_source,message,mesh_family,linear_iterations,checking_seconds\n";
    for (const Record& r : analysis.results->records) {
        text += fmt::format("{},{},{},{},{}{},{},{},{}{}\n", csv_text(r.problem), csv_text(r.bare_discretization),
                            csv_text(r.nonlinear), csv_text(r.linear), r.status,
                            csv_numbers({r.mesh, r.tol, r.intervals, r.error, r.error_nodes, r.error_l2, r.iterations,
                                         r.evaluations, r.seconds, r.seconds_spread}),
                            csv_text(r.error_source), csv_text(r.message), csv_text(r.mesh_family),
                            csv_numbers({r.linear_iterations, r.checking_seconds}));
    }
    return text;
}

std::string convergence_csv(const Analysis& analysis) {
    std::string text =
        "problem,discretization,intervals,error,order,declared_order,error_nodes,order_nodes,declared_order_nodes,"
        "error_l2,order_l2\n";
    for_each_convergence(analysis, [&](const Series& series) {
        for (std::size_t i = 0; i < series.fixed.size(); ++i) {
            const Record& r = *series.fixed[i];
            if (!r.is_solved()) continue;
            text +=
                fmt::format("{},{}{}\n", csv_text(r.problem), csv_text(r.discretization),
                            csv_numbers({r.intervals, r.error, order_at(series, i, &Record::error), r.declared_order,
                                         r.error_nodes, order_at(series, i, &Record::error_nodes),
                                         r.declared_order_nodes, r.error_l2, order_at(series, i, &Record::error_l2)}));
        }
    });
    return text;
}

std::string convergence_latex(const Analysis& analysis) {
    std::string text = "% Relative errors and observed orders. Use \\input, or copy one table; they need no package.\n";
    for_each_convergence(analysis, [&](const Series& series) {
        text += fmt::format(
            "\n\\begin{{center}}\n\\begin{{tabular}}{{rrrrrrr}}\n\\multicolumn{{7}}{{c}}{{{}: {}}} \\\\\n\\hline\n"
            "$N$ & largest error & order & at nodes & order & $L^2$ & order \\\\\n\\hline\n",
            latex_text(series.first->problem), latex_text(series.first->discretization));
        for (std::size_t i = 0; i < series.fixed.size(); ++i) {
            if (!series.fixed[i]->is_solved()) continue;
            text += count_cell(series.fixed[i]->intervals).text;
            for (const auto error : {&Record::error, &Record::error_nodes, &Record::error_l2}) {
                text += fmt::format(" & {} & {}", latex_error(series.fixed[i]->*error),
                                    latex_order(order_at(series, i, error)));
            }
            text += " \\\\\n";
        }
        text += "\\hline\n\\end{tabular}\n\\end{center}\n";
    });
    return text;
}

}  // namespace reports
