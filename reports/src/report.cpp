#include "sections.hpp"

#include <reports/report.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace reports {

std::vector<std::string> report_file_names() {
    return {"report.html", "report.md", "results.csv", "convergence.csv", "convergence.tex"};
}

std::vector<File> make_report(const Results& results) {
    const Analysis analysis(results);
    Document document{results.title.empty() ? "bvplab study" : results.title, summary_sections(analysis)};
    document.sections.push_back(matrix_section(analysis));
    document.sections.push_back(overview_section(analysis));
    document.sections.push_back({Section::Role::chapter, "The problems"});
    for (std::size_t i = 0; i < analysis.problems.size(); ++i)
        document.sections.push_back(problem_section(analysis, analysis.problems[i], i + 1));

    const std::vector<std::string> names = report_file_names();
    std::vector<File> files{{names[0], to_html(document)},
                            {names[1], to_markdown(document)},
                            {names[2], results_csv(analysis)},
                            {names[3], convergence_csv(analysis)},
                            {names[4], convergence_latex(analysis)}};
    for (const Section& section : document.sections) {
        for (const Block& block : section.blocks) {
            const auto* figures = std::get_if<std::vector<Figure>>(&block);
            if (figures == nullptr) continue;
            for (const Figure& figure : *figures)
                files.push_back({"figures/" + figure.name + ".svg", to_svg({&figure.chart, 1})});
        }
    }
    return files;
}

std::vector<std::string> order_shortfalls(const Results& results) {
    std::vector<std::string> shortfalls;
    const Analysis analysis(results);
    for (const ProblemResults& problem : analysis.problems) {
        for (const Group& group : problem.groups) {
            const Series* usual = group.representative();
            const auto has_failed = [](const Series& series) {
                return std::ranges::any_of(series.fixed, &Record::has_failed);
            };
            const auto solved = usual == nullptr ? 0 : std::ranges::count_if(usual->fixed, &Record::is_solved);
            if (solved < 2 && std::ranges::any_of(group.series, has_failed)) {
                shortfalls.push_back(
                    fmt::format("{} shows no order on {}, because its runs fail", group.discretization, problem.name));
            }
            if (usual == nullptr) continue;
            const Record& finest = *usual->finest();
            const bool is_low_at_nodes =
                judge_order(usual->order(&Record::error_nodes), finest.declared_order_nodes) == Verdict::lower;
            if (group.verdict() != Verdict::lower && !is_low_at_nodes) continue;
            const bool by_nodes = group.verdict() != Verdict::lower;
            shortfalls.push_back(fmt::format("{} shows order {:.2f}{} on {}, and declares {:g}", group.discretization,
                                             *usual->order(by_nodes ? &Record::error_nodes : &Record::error),
                                             by_nodes ? " at the nodes" : "", problem.name,
                                             by_nodes ? finest.declared_order_nodes : finest.declared_order));
        }
    }
    return shortfalls;
}

}  // namespace reports
