#include "paper/paper.hpp"

#include "paper/tables.hpp"
#include "sections.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace reports {
namespace {

constexpr std::size_t few_problems = 3;
/// Beyond this many, nobody would find the one that they want.
constexpr std::size_t most_tables = 60;
constexpr std::size_t most_unfolded = 8;

/// The tables of a sweep, and those of its first function and norm alone.
struct Chapter {
    std::vector<ErrorTable> tables;
    std::vector<ErrorTable> leading;
};

Chapter chapter_of(const Sweep& sweep, const std::vector<Norm>& asked) {
    const std::vector<Norm> norms = asked.empty() ? std::vector(all_norms.begin(), all_norms.end()) : asked;
    Chapter chapter;
    for (const std::string& function : sweep.functions())
        std::ranges::move(tables_of(sweep, function, norms), std::back_inserter(chapter.tables));
    for (std::size_t i = 0; i < norms.size() && chapter.leading.empty(); ++i)
        chapter.leading = tables_of(sweep, sweep.functions()[0], {norms[i]});
    return chapter;
}

/// The comparison of the methods comes first, if there is one.
std::vector<Figure> figures_of(const std::vector<ErrorTable>& tables) {
    std::vector<Figure> figures;
    for (const ErrorTable& table : tables) {
        if (table.counts.size() > 1)
            figures.insert(table.has_maximum ? figures.end() : figures.begin(), figure_of(table));
    }
    figures.resize(std::min(figures.size(), most_unfolded));
    return tidied(std::move(figures));
}

}  // namespace

Paper make_paper(const Analysis& analysis) {
    const std::vector<Sweep> sweeps = sweeps_of(analysis);
    Paper paper{{Section::Role::chapter, "Tables for a paper"}, {}, sweeps.size() <= few_problems};
    std::vector<Chapter> chapters;
    std::size_t total = 0;
    for (const Sweep& sweep : sweeps)
        total += chapters.emplace_back(chapter_of(sweep, analysis.results->norms)).tables.size();
    if (total == 0) return paper;
    const bool is_cut = total > most_tables && analysis.results->norms.empty();
    paper.section.blocks.emplace_back(
        Paragraph{std::string("Each table is also in the folder tables/, as LaTeX, Markdown and CSV.") +
                  (is_cut ? " These are for one function and one norm; --norms asks for the others." : "")});
    std::size_t number = 0;
    for (const Chapter& chapter : chapters) {
        std::size_t place = 0;
        for (const ErrorTable& table : is_cut ? chapter.leading : chapter.tables) {
            const Sheet sheet = sheet_of(table);
            const std::string stem = file_stem(table.name, ++number);
            Table shown = as_table(sheet);
            paper.files.push_back({"tables/" + stem + ".tex", as_latex(sheet, stem)});
            paper.files.push_back({"tables/" + stem + ".md", to_markdown(shown)});
            paper.files.push_back({"tables/" + stem + ".csv", as_csv(sheet)});
            const std::size_t unfolded =
                analysis.results->norms.empty() ? chapter.leading.size() : chapter.tables.size();
            shown.is_folded = !paper.is_focused || place++ >= std::min(unfolded, most_unfolded);
            paper.section.blocks.emplace_back(std::move(shown));
        }
        if (paper.is_focused) std::ranges::move(figures_of(chapter.leading), std::back_inserter(paper.figures));
    }
    for (std::size_t i = 0; i < paper.figures.size(); ++i)
        paper.figures[i].name = "table-" + file_stem(paper.figures[i].name, i + 1);
    return paper;
}

}  // namespace reports
