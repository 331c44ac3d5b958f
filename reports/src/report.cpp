#include "paper/paper.hpp"
#include "sections.hpp"

#include <reports/report.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace reports {
namespace {

const std::vector<Figure>* figures_in(const Section& section) {
    for (const Block& block : section.blocks) {
        if (const auto* figures = std::get_if<std::vector<Figure>>(&block)) return figures;
    }
    return nullptr;
}

/// The figure that says most of the study as a whole. If only the nonlinear solvers differ, that is their residuals.
/// Else it is that of its first table, or one across the problems, or the first of a problem's that compares methods.
std::vector<Figure> headline(const Analysis& analysis, Paper& paper, const Section& overview,
                             const std::vector<Section>& problems) {
    for (std::size_t i = 0; analysis.discretizations.size() == 1 && i < problems.size(); ++i) {
        for (const Figure& figure : *figures_in(problems[i])) {
            if (figure.name.ends_with("-residuals") && figure.chart.curves.size() > 1) return {figure};
        }
    }
    if (!paper.figures.empty()) {
        std::vector<Figure> first{std::move(paper.figures[0])};
        paper.figures.erase(paper.figures.begin());
        return first;
    }
    const std::vector<Figure>& across = *figures_in(overview);
    const std::vector<Figure> own = problems.empty() ? std::vector<Figure>() : *figures_in(problems[0]);
    if (!across.empty() && (problems.size() > 1 || own.size() < 2)) return {across[across.size() > 2 ? 1 : 0]};
    return own.empty() ? own : std::vector{own[own.size() > 1 ? 1 : 0]};
}

Document document_of(const Analysis& analysis, Paper& paper) {
    std::vector<Section> problems;
    for (std::size_t i = 0; i < analysis.problems.size(); ++i)
        problems.push_back(problem_section(analysis, analysis.problems[i], i + 1));
    Section overview = overview_section(analysis);
    std::vector<Section> sections = summary_sections(analysis);
    if (std::vector<Figure> figure = headline(analysis, paper, overview, problems); !figure.empty())
        sections.insert(sections.begin() + 1, {Section::Role::headline, "", {std::move(figure)}});
    const auto after_summary = std::ssize(sections);
    sections.push_back(matrix_section(analysis));
    sections.push_back(std::move(overview));
    if (!paper.files.empty()) {
        paper.section.blocks.emplace_back(std::move(paper.figures));
        sections.insert(paper.is_focused ? sections.begin() + after_summary : sections.end(), std::move(paper.section));
    }
    sections.push_back({Section::Role::chapter, "The problems"});
    std::ranges::move(problems, std::back_inserter(sections));
    return {analysis.results->title.empty() ? "bvplab study" : analysis.results->title, std::move(sections)};
}

}  // namespace

std::vector<std::string> report_file_names() {
    return {"report.html", "report.md", "results.csv", "convergence.csv", "convergence.tex"};
}

std::vector<File> make_report(const Results& results) {
    const Analysis analysis(results);
    Paper paper = make_paper(analysis);
    const Document document = document_of(analysis, paper);
    const std::vector<std::string> names = report_file_names();
    std::vector<File> files{{names[0], to_html(document)},
                            {names[1], to_markdown(document)},
                            {names[2], results_csv(analysis)},
                            {names[3], convergence_csv(analysis)},
                            {names[4], convergence_latex(analysis)}};
    std::ranges::move(paper.files, std::back_inserter(files));
    std::set<std::string> drawn;
    for (const Section& section : document.sections) {
        const std::vector<Figure>* figures = figures_in(section);
        for (std::size_t i = 0; figures != nullptr && i < figures->size(); ++i) {
            const Figure& figure = (*figures)[i];
            if (drawn.insert(figure.name).second)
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
                judge_order(usual->order(&Record::error_nodes), finest.declared_order_nodes, finest) == Verdict::lower;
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
