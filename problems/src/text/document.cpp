#include "limits.hpp"
#include "text/unicode.hpp"

#include <bvplab/internal/document.hpp>
#include <bvplab/internal/spelling.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>

namespace bvplab {
namespace {

bool is_curly_quote(char32_t c) { return c == U'“' || c == U'”' || c == U'„'; }
bool is_digit(char32_t c) { return c >= '0' && c <= '9'; }

/// Whether a name stands in the text other than after a backslash.
bool holds_name(std::u32string_view text, std::u32string_view name) {
    const auto is_letter = [&](std::size_t at) {
        return at < text.size() && (text[at] == '\\' || text[at] == '_' ||
                                    (text[at] < 0x80 && std::isalnum(static_cast<int>(text[at])) != 0));
    };
    for (std::size_t at = text.find(name); at != std::u32string_view::npos; at = text.find(name, at + 1)) {
        if (!is_letter(at - 1) && !is_letter(at + name.size())) return true;
    }
    return false;
}

/// The LaTeX commands that TOML would take for an escape and the rest of a word, as \nu for a new line and u. Each is
/// read so if the file has a name that is this rest, and none that is the command.
std::vector<std::u32string_view> latex_commands_in(std::u32string_view text) {
    using Command = std::pair<std::u32string_view, std::u32string_view>;
    constexpr auto commands = std::to_array<Command>({{U"bar", U"bar"},
                                                      {U"beta", U"β"},
                                                      {U"frac", U"frac"},
                                                      {U"nabla", U"∇"},
                                                      {U"nu", U"ν"},
                                                      {U"rho", U"ρ"},
                                                      {U"right", U"right"},
                                                      {U"tan", U"tan"},
                                                      {U"tanh", U"tanh"},
                                                      {U"tau", U"τ"},
                                                      {U"theta", U"θ"},
                                                      {U"times", U"times"}});
    std::vector<std::u32string_view> meant;
    if (text.find('\\') == std::u32string_view::npos) return meant;
    for (const auto& [command, letter] : commands) {
        if (!holds_name(text, command.substr(1)) || holds_name(text, command) || holds_name(text, letter))
            meant.push_back(command);
    }
    return meant;
}

/// Rewrites as TOML what is nearly TOML. Strings, comments and line numbers stay as they are.
class Tidier {
public:
    explicit Tidier(std::u32string_view text) : text_(text), latex_(latex_commands_in(text)) {}

    std::string run() {
        while (at_ < text_.size()) {
            const char32_t c = text_[at_];
            if (c == '#' || is_at_code_fence()) {
                at_ = std::min(text_.find('\n', at_), text_.size());
            } else if (c == '"' || c == '\'') {
                copy_string(c);
            } else if (is_curly_quote(c)) {
                straighten_string();
            } else if (is_invisible(c)) {
                ++at_;
            } else if (!is_word_character(c)) {
                copy_punctuation(c);
            } else {
                copy_word();
            }
        }
        return to_utf8(tidy_);
    }

    [[nodiscard]] std::size_t line() const { return 1 + std::ranges::count(text_.substr(0, at_), U'\n'); }

private:
    static bool is_word_character(char32_t c) {
        return !is_space(c) && !is_curly_quote(c) &&
               std::u32string_view(U"#\"'=[]{},").find(c) == std::u32string_view::npos;
    }

    [[nodiscard]] bool is_latex(std::u32string_view after_backslash) const {
        const std::u32string_view start = after_backslash.substr(0, 6);
        return std::ranges::count(latex_, start.substr(0, start.find_first_not_of(U"abcdefghijklmnopqrstuvwxyz"))) > 0;
    }

    /// The lines of backquotes round a block that was copied from Markdown.
    [[nodiscard]] bool is_at_code_fence() const {
        return (at_ == 0 || text_[at_ - 1] == '\n') && text_.substr(at_).starts_with(U"```");
    }

    void copy_punctuation(char32_t c) {
        if (c == '\n' || c == '=' || c == ',') dots_ = 0;
        tidy_ += c != '\n' && is_space(c) ? U' ' : c;
        ++at_;
    }

    void copy_string(char32_t quote) {
        const std::u32string triple(3, quote);
        const std::size_t quotes = text_.substr(at_).starts_with(triple) ? 3 : 1;
        std::size_t end = at_ + quotes;
        while (end < text_.size() && !text_.substr(end).starts_with(std::u32string_view(triple).substr(0, quotes)) &&
               (quotes == 3 || text_[end] != '\n')) {
            end += quote == '"' && text_[end] == '\\' ? 2 : 1;
        }
        end = std::min(end + quotes, text_.size());
        while (quotes == 3 && end < text_.size() && text_[end] == quote) ++end;
        for (; at_ < end; ++at_) {
            tidy_ += text_[at_];
            if (quote != '"' || text_[at_] != '\\' || at_ + 1 == end) continue;
            if (is_latex(text_.substr(++at_))) tidy_ += U'\\';
            tidy_ += text_[at_];
        }
    }

    void straighten_string() {
        tidy_ += '"';
        for (++at_; at_ < text_.size() && text_[at_] != '\n'; tidy_ += text_[at_++]) {
            if (text_[at_] == '"' || is_curly_quote(text_[at_])) {
                tidy_ += '"';
                ++at_;
                return;
            }
        }
    }

    /// A bare key or a number.
    void copy_word() {
        std::u32string word;
        for (; at_ < text_.size() && is_word_character(text_[at_]); ++at_) {
            if (!is_invisible(text_[at_])) word += plain_form(text_[at_]) == '-' ? U'-' : text_[at_];
        }
        // toml++ recurses once per part of a dotted key, without a limit.
        dots_ += std::ranges::count(word, U'.');
        if (dots_ > limits::key_parts) throw InputError(fmt::format("a key has over {} parts", limits::key_parts));
        std::size_t next = at_;
        while (next < text_.size() && text_[next] != '\n' && is_space(text_[next])) ++next;
        if (next < text_.size() && text_[next] == '=') {
            const bool needs_quotes = std::ranges::any_of(word, [](char32_t c) { return c > 0x7f; }) &&
                                      word.find_first_of(U".\\") == std::u32string::npos;
            tidy_ += needs_quotes ? U'"' + word + U'"' : word;
            return;
        }
        // TOML wants a digit on both sides of a decimal point.
        const std::size_t point = word.find('.');
        if (point != std::u32string::npos && word.find_first_not_of(U"0123456789.+-eE") == std::u32string::npos) {
            const bool before = point > 0 && is_digit(word[point - 1]);
            const bool after = point + 1 < word.size() && is_digit(word[point + 1]);
            if (before != after) word.insert(before ? point + 1 : point, 1, '0');
        }
        tidy_ += word;
    }

    std::u32string_view text_;
    std::vector<std::u32string_view> latex_;
    std::u32string tidy_;
    std::size_t at_ = 0;
    std::size_t dots_ = 0;
};

std::u32string_view line_of(std::u32string_view text, std::size_t line) {
    for (std::size_t i = 1; i < line && !text.empty(); ++i) {
        text.remove_prefix(std::min(text.find('\n'), text.size() - 1) + 1);
    }
    return text.substr(0, text.find('\n'));
}

/// The line of a region, and a mark under that.
std::string marked(std::u32string_view text, const toml::source_region& region) {
    std::u32string line(line_of(text, region.begin.line));
    std::ranges::replace_if(
        line, [](char32_t c) { return c < ' ' || (c >= 0x7f && c < 0xa0); }, U' ');
    const std::size_t column = std::min<std::size_t>(std::max(region.begin.column, 1U) - 1, line.size());
    const std::size_t first = column - std::min<std::size_t>(column, 70);
    const std::size_t length = region.end.line == region.begin.line && region.end.column > region.begin.column
                                   ? region.end.column - region.begin.column
                                   : 1;
    return fmt::format("\n    {}\n    {}^{}", to_utf8(line.substr(first, 110)), std::string(column - first, ' '),
                       std::string(std::min<std::size_t>(length, 40) - 1, '~'));
}

std::string advice_for(std::u32string_view line, std::size_t column, std::string_view description) {
    if (description.find("redefine") != std::string_view::npos) return "Each name may be given once.";
    if (description.find("unescaped") != std::string_view::npos) return "A closing quote may be missing.";
    if (description.find("escape") != std::string_view::npos) return "Write the mathematics without backslashes.";
    if (column > 0 && column + 1 < line.size() && line[column] == ',' && is_digit(line[column - 1]) &&
        is_digit(line[column + 1])) {
        return "Write a decimal point, not a comma.";
    }
    return "Text, expressions and keys with primes or brackets go in double quotes, and the parts of a list in [ ] "
           "are separated by commas.";
}

std::string advice_on_key(const std::string& key, const toml::node& value, const std::vector<std::string>& known) {
    using Synonym = std::pair<std::string_view, const char*>;
    constexpr auto synonyms = std::to_array<Synonym>({{"bc", "conditions"},
                                                      {"boundary", "conditions"},
                                                      {"domain", "interval"},
                                                      {"range", "interval"},
                                                      {"const", "parameters"},
                                                      {"param", "parameters"},
                                                      {"ode", "equations"},
                                                      {"eq", "equations"}});
    std::string advice = did_you_mean(key, known);
    for (const auto& [start, meant] : synonyms) {
        if (advice.empty() && key.starts_with(start) && std::ranges::count(known, meant) > 0)
            advice = fmt::format(" Did you mean \"{}\"?", meant);
    }
    return advice.empty() && value.is_number() ? " A constant goes below a line [parameters]." : advice;
}

}  // namespace

std::string read_input_file(const std::string& path) {
    std::error_code ignored;
    if (std::filesystem::is_directory(path, ignored)) throw InputError(path + ": this is a folder, not a file");
    std::ifstream stream(path, std::ios::binary);
    if (!stream) throw InputError(fmt::format("{}: cannot be read: {}", path, std::strerror(errno)));
    std::string bytes;
    std::array<char, 16384> block{};
    while (stream && bytes.size() <= limits::file_bytes) {
        stream.read(block.data(), block.size());
        bytes.append(block.data(), static_cast<std::size_t>(stream.gcount()));
    }
    if (stream.bad()) throw InputError(fmt::format("{}: cannot be read: {}", path, std::strerror(errno)));
    if (bytes.size() > limits::file_bytes) {
        throw InputError(
            fmt::format("{}: the file is larger than the limit of {} MiB", path, limits::file_bytes >> 20U));
    }
    return bytes;
}

Document::Document(std::string_view bytes, std::string origin) : origin_(std::move(origin)) {
    std::u32string text;
    try {
        text = decode_text(bytes);
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}:1: {}", origin_, error.what()));
    }
    if (is_legacy_text(bytes))
        hint_ = " (The file is not UTF-8, and was read as Windows-1252. If it is neither, save it as UTF-8.)";
    Tidier tidier(text);
    try {
        tidy_ = tidier.run();
        root_ = toml::parse(tidy_);
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}:{}: {}", origin_, tidier.line(), error.what()));
    } catch (const toml::parse_error& error) {
        const auto place = error.source().begin;
        const std::u32string_view line = line_of(text, place.line);
        const std::size_t column = std::min<std::size_t>(std::max(place.column, 1U) - 1, line.size());
        throw InputError(fmt::format("{}:{}: {}. {}{}{}", origin_, place.line, error.description(),
                                     advice_for(line, column, error.description()), hint_,
                                     marked(text, {place, place, {}})));
    }
}

InputError Document::error(const toml::source_region& place, const std::string& cause) const {
    return InputError(fmt::format("{}:{}: {}{}{}", origin_, std::max(place.begin.line, 1U), cause, hint_,
                                  marked(from_utf8(tidy_).value_or(U""), place)));
}

InputError Document::error(const toml::node& place, const std::string& cause) const {
    return error(place.source(), cause);
}

InputError Document::misplaced(const Item& item, std::string_view table) const {
    return error(item.place,
                 fmt::format("{0} stands below [{1}], which makes it part of that table. Move {0} above the "
                             "first [table] of the file.",
                             item.key, table));
}

std::vector<Document::Item> Document::items(const toml::node& node, std::string_view key) const {
    if (!node.is_table())
        throw error(node, fmt::format("{0} must be a table: a line [{0}], then NAME = VALUE lines", key));
    std::vector<Item> all;
    for (const auto& [name, value] : *node.as_table()) all.push_back({std::string(name.str()), &value, name.source()});
    std::ranges::stable_sort(
        all, [](const Item& a, const Item& b) { return a.value->source().begin < b.value->source().begin; });
    return all;
}

std::string Document::text(const toml::node& node, std::string_view key) const {
    if (!node.is_string()) throw error(node, fmt::format("{} must be text in double quotes", key));
    return node.as_string()->get();
}

std::vector<const toml::node*> Document::elements(const toml::node& node) {
    if (!node.is_array()) return {&node};
    std::vector<const toml::node*> all;
    for (const toml::node& element : *node.as_array()) all.push_back(&element);
    return all;
}

void Document::allow_only(const toml::table& table, const std::vector<std::string>& known) const {
    for (const Item& item : items(table, "")) {
        if (std::ranges::count(known, item.key) > 0) continue;
        throw error(item.place, fmt::format("unknown key \"{}\".{} The keys here are {}.", item.key,
                                            advice_on_key(item.key, *item.value, known), fmt::join(known, ", ")));
    }
}

}  // namespace bvplab
