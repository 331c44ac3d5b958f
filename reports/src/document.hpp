#pragma once

#include <reports/results.hpp>

#include <variant>

/// A report as content, which the HTML and the Markdown writer both take. All strings are plain text.
namespace reports {

struct Cell {
    enum class Mood { plain, good, bad, faint };

    std::string text{};
    double rank = NAN;  ///< What to sort by, if not the text.
    Mood mood = Mood::plain;
    std::string hint{};
};

struct Table {
    std::string caption{};
    std::vector<std::string> columns{};
    std::vector<std::vector<Cell>> rows{};  ///< The filter of methods looks at the first cell.
    bool is_folded = false;
    bool is_arranged = false;  ///< Its rows belong together, and are neither sorted nor filtered.
};

struct Figure {
    std::string name;  ///< Of its file, without the extension.
    Chart chart;
    std::string caption{};
};

struct Paragraph {
    std::string text;
    bool is_warning = false;
};

struct Bullets {
    std::vector<std::string> items;
};

using Block = std::variant<Paragraph, Bullets, Table, std::vector<Table>, std::vector<Figure>, std::vector<Formula>>;

struct Section {
    enum class Role { chapter, card, problem, headline };

    Role role;
    std::string title;
    std::vector<Block> blocks{};
};

struct Document {
    std::string title;
    std::vector<Section> sections;
};

std::string to_html(const Document& document);
std::string to_markdown(const Document& document);
std::string to_markdown(const Table& table);

/// Each is a dash for NaN.
Cell error_cell(double error);
Cell time_cell(double seconds);
Cell count_cell(double count);
Cell order_cell(double order);

}  // namespace reports
