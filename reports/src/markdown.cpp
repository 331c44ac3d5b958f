#include "document.hpp"
#include "escape.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace reports {
namespace {

/// GitHub does not render a much larger file.
constexpr std::size_t largest_file = 400'000;

std::string markdown_of(const Paragraph& paragraph) {
    if (paragraph.text.empty()) return {};
    return (paragraph.is_warning ? "**Warning:** " : "") + markdown_text(paragraph.text) + "\n\n";
}

std::string markdown_of(const Bullets& bullets) {
    std::string text;
    for (const std::string& item : bullets.items) text += "- " + markdown_text(item) + "\n";
    return text + "\n";
}

std::string markdown_of(const Table& table) {
    if (table.rows.empty()) return {};
    std::string text = "|";
    std::string rule = "|";
    for (const std::string& column : table.columns) {
        text += " " + markdown_text(column) + " |";
        rule += " --- |";
    }
    text += "\n" + rule + "\n";
    for (const std::vector<Cell>& row : table.rows) {
        for (const Cell& cell : row) text += "| " + markdown_text(cell.text) + " ";
        text += "|\n";
    }
    if (table.is_folded)
        return fmt::format("<details><summary>{}</summary>\n\n{}\n</details>\n\n", xml_text(table.caption), text);
    return (table.caption.empty() ? ""
                                  : markdown_text(table.caption) + (table.caption.ends_with('.') ? "\n\n" : ":\n\n")) +
           text + "\n";
}

std::string markdown_of(const std::vector<Table>& tables) {
    std::string text;
    for (const Table& table : tables) text += markdown_of(table);
    return text;
}

std::string markdown_of(const std::vector<Figure>& figures) {
    std::string text;
    for (const Figure& figure : figures) {
        text += fmt::format("![{}](figures/{}.svg)\n\n{}", markdown_text(figure.chart.title), figure.name,
                            markdown_of(Paragraph{figure.caption}));
    }
    return text;
}

std::string markdown_of(const std::vector<Formula>& formulas) {
    std::string text;
    for (const Formula& formula : formulas) {
        std::string line = formula.text;
        std::ranges::replace_if(
            line, [](char c) { return c == '`' || static_cast<unsigned char>(c) < ' '; }, ' ');
        text += line + "\n";
    }
    return text.empty() ? "" : "```text\n" + text + "```\n\n";
}

std::string written(const Document& document, bool with_folded_tables) {
    std::string text = "# " + markdown_text(document.title) + "\n\n";
    for (const Section& section : document.sections) {
        if (!section.title.empty())
            text += (section.role == Section::Role::chapter ? "## " : "### ") + markdown_text(section.title) + "\n\n";
        for (const Block& block : section.blocks) {
            const auto* table = std::get_if<Table>(&block);
            if (!with_folded_tables && table != nullptr && table->is_folded) continue;
            text += std::visit([](const auto& content) { return markdown_of(content); }, block);
        }
    }
    return text +
           (with_folded_tables ? "" : "The long tables are in report.html, results.csv and the folder tables.\n");
}

}  // namespace

std::string to_markdown(const Table& table) { return markdown_of(table); }

std::string to_markdown(const Document& document) {
    std::string whole = written(document, true);
    return whole.size() <= largest_file ? whole : written(document, false);
}

}  // namespace reports
