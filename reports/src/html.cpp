#include "document.hpp"
#include "escape.hpp"
#include "page_assets.hpp"

#include <fmt/format.h>

#include <array>
#include <utility>

namespace reports {
namespace {

/// Long method names may break at their punctuation.
std::string breakable(const std::string& text) {
    std::string html = xml_text(text);
    for (std::size_t at = 0; (at = html.find_first_of(":,", at)) != std::string::npos; at += 6)
        html.insert(at + 1, "<wbr>");
    return html;
}

std::string html_of(const Cell& cell) {
    std::string classes = std::array{"", "good", "bad", "faint"}.at(static_cast<std::size_t>(cell.mood));
    if (character_count(cell.text) > 60) classes += " prose";
    return fmt::format("<td{}{}{}>{}</td>", classes.empty() ? "" : fmt::format(R"( class="{}")", classes),
                       std::isnan(cell.rank) ? "" : fmt::format(R"( data-rank="{:.4g}")", cell.rank),
                       cell.hint.empty() ? "" : fmt::format(R"( title="{}")", xml_text(cell.hint)),
                       xml_text(cell.text));
}

std::string html_of(const Paragraph& paragraph) {
    if (paragraph.text.empty()) return {};
    return fmt::format("<p{}>{}</p>\n", paragraph.is_warning ? R"( class="warning")" : "", xml_text(paragraph.text));
}

std::string html_of(const Bullets& bullets) {
    std::string html = "<ul>";
    for (const std::string& item : bullets.items) html += "<li>" + xml_text(item) + "</li>";
    return html + "</ul>\n";
}

std::string html_of(const Table& table) {
    if (table.rows.empty()) return {};
    std::string html =
        table.is_arranged ? R"(<div class="scroll"><table class="arranged">)" : R"(<div class="scroll"><table>)";
    if (!table.is_folded && !table.caption.empty()) html += "<caption>" + xml_text(table.caption) + "</caption>";
    html += "<thead><tr>";
    for (const std::string& column : table.columns) html += "<th>" + breakable(column) + "</th>";
    html += "</tr></thead><tbody>\n";
    for (const std::vector<Cell>& row : table.rows) {
        html += "<tr>";
        for (const Cell& cell : row) html += html_of(cell);
        html += "</tr>\n";
    }
    html += "</tbody></table></div>\n";
    return table.is_folded ? fmt::format("<details><summary>{}{}</summary>{}</details>\n", xml_text(table.caption),
                                         table.is_arranged ? "" : fmt::format(" ({})", table.rows.size()), html)
                           : html;
}

std::string html_of(const std::vector<Table>& tables) {
    std::string html = R"(<div class="tables">)";
    for (const Table& table : tables) html += html_of(table);
    return html + "</div>\n";
}

std::string html_of(const std::vector<Figure>& figures) {
    std::string html = R"(<div class="figures">)";
    for (const Figure& figure : figures) {
        html += fmt::format("<figure>{}<figcaption>{}</figcaption></figure>\n", to_svg({&figure.chart, 1}),
                            xml_text(figure.caption));
    }
    return html + "</div>\n";
}

std::string html_of(const std::vector<Formula>& formulas) {
    std::string html = R"(<div class="formulas">)";
    for (const Formula& formula : formulas) {
        const bool is_typeset = !formula.mathml.empty() && is_plain_mathml(formula.mathml);
        html += is_typeset ? R"(<math displaystyle="true">)" + formula.mathml + "</math>"
                           : "<code>" + xml_text(formula.text) + "</code>";
    }
    return html + "</div>\n";
}

std::string navigation(const Document& document) {
    std::string html =
        R"(<nav><a href="#section-0">Summary</a> <span id="filters" hidden>)"
        R"(<label>Problems <input id="problem-filter" type="search" placeholder="such as rod"></label> )"
        R"(<label>Methods <input id="method-filter" type="search" placeholder="such as fd, gauss"></label> )"
        R"(<label><input id="trouble-filter" type="checkbox"> only problems with trouble</label></span></nav>)"
        "\n<h1>" +
        xml_text(document.title) + "</h1>\n";
    return html;
}

std::string problem_links(const Document& document) {
    std::string html = R"(<p class="links">)";
    for (std::size_t i = 0; i < document.sections.size(); ++i) {
        const std::string& title = document.sections[i].title;
        if (document.sections[i].role != Section::Role::problem) continue;
        html += fmt::format(R"(<a href="#section-{}">{}</a> )", i, xml_text(title.substr(0, title.find(": "))));
    }
    return html + "</p>\n";
}

}  // namespace

std::string to_html(const Document& document) {
    std::string html = fmt::format(
        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">"
        "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n"
        "<title>{}</title>\n<style>{}</style></head><body>\n{}<main>\n",
        xml_text(document.title), page_style, navigation(document));
    bool has_links = false;
    bool was_on_first_screen = false;
    for (std::size_t i = 0; i < document.sections.size(); ++i) {
        const Section& section = document.sections[i];
        if (section.role == Section::Role::problem && !std::exchange(has_links, true)) html += problem_links(document);
        const bool is_on_first_screen = section.role == Section::Role::card || section.role == Section::Role::headline;
        if (std::exchange(was_on_first_screen, is_on_first_screen) != is_on_first_screen)
            html += is_on_first_screen ? "<div class=\"first-screen\">\n" : "</div>\n";
        html += fmt::format(
            "<section id=\"section-{}\" class=\"{}\">", i,
            std::array{"chapter", "card", "problem", "headline"}.at(static_cast<std::size_t>(section.role)));
        if (!section.title.empty())
            html += fmt::format("<{0}>{1}</{0}>\n", section.role == Section::Role::chapter ? "h2" : "h3",
                                xml_text(section.title));
        for (const Block& block : section.blocks)
            html += std::visit([](const auto& content) { return html_of(content); }, block);
        html += "</section>\n";
    }
    return html + fmt::format("</main>\n<script>{}</script></body></html>\n", page_script);
}

}  // namespace reports
